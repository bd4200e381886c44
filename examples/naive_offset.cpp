// An offset with a real bug: every corner moves along its bisector, even after its edges are gone.
//
//     c++ -o naive examples/naive_offset.cpp && skelbook compare --program ./naive

#include <complex>
#include <iostream>
#include <sstream>
#include <string>
#include <vector>

using Point = std::complex<double>;

double cross(Point a, Point b) { return std::imag(std::conj(a) * b); }

// Reads a closed ring's coordinates, and writes those of its offset.
void offset_ring(std::istream& in, bool is_hole, double distance) {
    std::vector<Point> ring;
    char mark = ',';
    for (double x, y; mark == ',' && in >> x >> y >> mark;) ring.emplace_back(x, y);
    ring.pop_back();
    const size_t count = ring.size();
    double twice_area = 0;
    for (size_t i = 0; i < count; ++i) twice_area += cross(ring[i], ring[(i + 1) % count]);
    const Point inwards(0, (twice_area > 0) != is_hole ? 1 : -1);
    const auto normal = [&](size_t edge) {
        const Point along = ring[(edge + 1) % count] - ring[edge % count];
        return inwards * along / std::abs(along);
    };
    for (size_t i = 0; i <= count; ++i) {
        const Point sum = normal(i + count - 1) + normal(i);
        const Point moved = ring[i % count] + sum * (2 * distance / std::norm(sum));
        std::cout << moved.real() << ' ' << moved.imag() << (i < count ? ", " : ")");
    }
}

int main() {
    std::cout.precision(17);
    for (std::string line; std::getline(std::cin, line);) {
        std::istringstream in(line);
        double distance;
        in >> distance;
        // All but the coordinates is copied. A ring whose bracket follows another is an outline.
        for (char letter, previous = ' '; in.get(letter); previous = letter) {
            std::cout << letter;
            if (letter == '(' && in.peek() != '(') offset_ring(in, previous != '(', distance);
        }
        std::cout << std::endl;
    }
}
