// Lets skelbook ask a C++ function: `#include "adapter.hpp"`, then `int main() { serve(my_function); }`.
//
// The function gets the distance and the question's shapes: one, or A and B. A shape is a list of rings,
// and each of a cloud's points is a ring of its own. It returns a flat list of rings, or of lines of two points.
#pragma once
#include <array>
#include <iomanip>
#include <iostream>
#include <sstream>
#include <vector>

using Rings = std::vector<std::vector<std::array<double, 2>>>;

inline void serve(Rings (*solve)(double distance, const std::vector<Rings>& shapes)) {
    for (std::string line; std::getline(std::cin, line);) {
        std::vector<Rings> shapes;
        std::istringstream wkt(line);
        for (std::string part; std::getline(wkt, part, '(');) {
            std::istringstream numbers(part);
            if (part.find(')') != std::string::npos) shapes.back().emplace_back();
            for (double x = 0, y = 0; !shapes.empty() && numbers >> x >> y; numbers.ignore()) shapes.back().back().push_back({x, y});
            if (part.find_first_of("PS") != std::string::npos) shapes.emplace_back();
        }
        std::cout << std::setprecision(17) << "GEOMETRYCOLLECTION (POINT EMPTY";
        for (auto ring : solve(std::stod(line), shapes)) {
            if (ring.size() > 2 && ring.front() != ring.back()) ring.push_back(ring.front());
            for (const auto& at : ring) std::cout << (&at == ring.data() ? ", LINESTRING (" : ", ") << at[0] << ' ' << at[1] << (&at == &ring.back() ? ")" : "");
        }
        std::cout << ')' << std::endl;
    }
}
