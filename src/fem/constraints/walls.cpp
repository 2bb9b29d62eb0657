#include "fem/constraints/walls.hpp"

#include "mesh/core/disjoint_sets.hpp"
#include "mesh/core/geometry.hpp"
#include "mesh/core/simplex.hpp"

#include <cmath>
#include <numbers>

namespace ritz {
namespace {

constexpr double degree = std::numbers::pi / 180;
/// Between the angles of a regular octagon and of a decagon, and off any round figure, which rounding would decide.
constexpr double sharp_angle = 40.1 * degree;
/// Two labels meet smoothly up to this angle, plus a multiple of their own bends.
constexpr double slight_angle = 5.1 * degree;
constexpr double bend_margin = 2;

double angle_between(const WallSide& a, const WallSide& b) {
    const double cosine = dot(a.normal, b.normal);
    return std::atan2(length(cross(a.normal, b.normal)), a.is_inner && b.is_inner ? std::abs(cosine) : cosine);
}

} // namespace

double tangent_measure(const Mesh& mesh, CellFacet facet, const Point& reference) {
    const Simplex tangent = tangent_cell(mesh.data(), facet.cell, reference);
    std::vector<Point> corners;
    for (const int vertex : entity_vertices(mesh.dimension(), mesh.dimension() - 1, facet.facet))
        corners.push_back(vertex == 0 ? Point() : tangent.axes[vertex - 1]);
    constexpr Index in_order[] = {0, 1, 2};
    return Simplex(corners, in_order, mesh.dimension() - 1).measure();
}

void Walls::observe(std::span<const WallSide> sides) {
    for (std::size_t later = 1; later < sides.size(); ++later)
        for (const WallSide& earlier : sides.first(later))
            if (const double angle = angle_between(earlier, sides[later]);
                earlier.label == sides[later].label && angle < sharp_angle)
                bends_[earlier.label] = std::max(bend_of(earlier.label), angle);
}

double Walls::bend_of(int label) const {
    const auto found = bends_.find(label);
    return found == bends_.end() ? 0 : found->second;
}

std::vector<Index> Walls::smooth_parts(std::span<const WallSide> sides) const {
    DisjointSets parts(sides.size());
    for (Index later = 1; later < std::ssize(sides); ++later)
        for (Index earlier = 0; earlier < later; ++earlier) {
            const double bend = std::max(bend_of(sides[earlier].label), bend_of(sides[later].label));
            if (angle_between(sides[earlier], sides[later]) < std::min(sharp_angle, slight_angle + bend_margin * bend))
                parts.join(earlier, later);
        }
    return parts.all_lowest();
}

} // namespace ritz
