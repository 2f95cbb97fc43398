// Times CGAL's arrangement of circles. Each line of the input is "x y radius", in integers.
// It prints the number of faces, and the least seconds of three runs.
#include <CGAL/Arr_circle_segment_traits_2.h>
#include <CGAL/Arrangement_2.h>
#include <CGAL/Exact_predicates_exact_constructions_kernel.h>

#include <algorithm>
#include <chrono>
#include <iostream>
#include <limits>
#include <vector>

using Kernel = CGAL::Exact_predicates_exact_constructions_kernel;
using Traits = CGAL::Arr_circle_segment_traits_2<Kernel>;

int main() {
    std::vector<Traits::Curve_2> circles;
    double x, y, radius;
    while (std::cin >> x >> y >> radius) {
        // With a rational radius the points of vertical tangency are rational too, which is CGAL's quickest case.
        circles.emplace_back(Kernel::Point_2(x, y), Kernel::FT(radius));
    }
    double least = std::numeric_limits<double>::infinity();
    std::size_t faces = 0;
    for (int run = 0; run < 3; ++run) {
        auto started = std::chrono::steady_clock::now();
        CGAL::Arrangement_2<Traits> arrangement;
        CGAL::insert(arrangement, circles.begin(), circles.end());
        std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - started;
        least = std::min(least, elapsed.count());
        faces = arrangement.number_of_faces();
    }
    std::cout << faces << " " << least << "\n";
}
