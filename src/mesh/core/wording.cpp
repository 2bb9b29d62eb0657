#include "mesh/core/wording.hpp"

#include "mesh/core/geometry.hpp"

#include <algorithm>
#include <fmt/core.h>

namespace ritz {

const char* cell_noun(int dimension) {
    return dimension == 1 ? "segment" : dimension == 2 ? "triangle" : "tetrahedron";
}

std::string describe_point(const Point& point, int space_dimension) {
    // sin(pi) should read as 0.
    const double noise = 1e-14 * std::max({std::abs(point.x), std::abs(point.y), std::abs(point.z)});
    const auto clean = [noise](double value) { return std::abs(value) <= noise && std::isfinite(value) ? 0.0 : value; };
    if (space_dimension == 2) return fmt::format("({:g}, {:g})", clean(point.x), clean(point.y));
    return fmt::format("({:g}, {:g}, {:g})", clean(point.x), clean(point.y), clean(point.z));
}

std::string describe_cell(const MeshData& mesh, Index cell) {
    return fmt::format("{} {}, near {},", cell_noun(mesh.dimension), cell,
                       describe_point(cell_centre(mesh, cell), mesh.space_dimension));
}

} // namespace ritz
