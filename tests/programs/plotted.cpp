// Values for `plot` to draw in gdb.
#include <array>
#include <cstdlib>
#include <iostream>
#include <utility>
#include <vector>

struct Point {
    int id;
    double y, x;
};

int main() {
    const std::vector<Point> ring{{7, 0, 0}, {8, 0, 0.1 + 0.2}, {9, 3, 0}};
    const std::vector<std::vector<std::pair<float, float>>> rings{{{0, 0}, {9, 0}, {0, 9}}, {{1, 1}, {1, 2}, {2, 1}}};
    const std::array<double, 2> tip{5, 6};
    const auto* borrowed = &ring;
    std::cout << borrowed->size() << ring[0].id << ring[0].x << ring[0].y << rings.size() << tip[0] << '\n';
    std::abort();
}
