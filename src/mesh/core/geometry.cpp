#include "mesh/core/geometry.hpp"

#include "mesh/core/simplex.hpp"
#include "mesh/core/topology.hpp"

#include <algorithm>
#include <limits>

namespace ritz {
namespace {

/// The vector that the Jacobian of `tangent` makes of `direction`.
Point push_forward(const Simplex& tangent, const Point& direction) {
    return direction.x * tangent.axes[0] + direction.y * tangent.axes[1] + direction.z * tangent.axes[2];
}

/// The measure of an entity of a curved cell, by a Gauss rule collapsed onto the simplex.
double curved_measure(const MeshData& mesh, Index cell, int dimension, int entity) {
    constexpr int size = 5;
    constexpr double nodes[size] = {0.046910077030668004, 0.23076534494715845, 0.5, 0.76923465505284155,
                                    0.953089922969332};
    constexpr double weights[size] = {0.11846344252809454, 0.23931433524968324, 64.0 / 225, 0.23931433524968324,
                                      0.11846344252809454};
    constexpr int point_counts[] = {1, size, size * size, size * size * size};
    const std::span<const int> local = entity_vertices(mesh.dimension, dimension, entity);
    const auto direction = [&](int axis) { return reference_vertex(local[axis + 1]) - reference_vertex(local[0]); };
    double sum = 0;
    for (int point = 0; point < point_counts[dimension]; ++point) {
        Point reference = reference_vertex(local[0]);
        double weight = 1;
        double remaining = 1;
        for (int axis = 0, digits = point; axis < dimension; ++axis, digits /= size) {
            reference = reference + remaining * nodes[digits % size] * direction(axis);
            weight *= (axis + 1) * remaining * weights[digits % size];
            remaining *= 1 - nodes[digits % size];
        }
        const Simplex tangent = tangent_cell(mesh, cell, reference);
        Simplex piece = tangent;
        piece.dimension = dimension;
        for (int axis = 0; axis < dimension; ++axis) piece.axes[axis] = push_forward(tangent, direction(axis));
        sum += weight * piece.measure();
    }
    return sum;
}

double clamped_projection(const Point& offset, const Point& axis) {
    const double squared = dot(axis, axis);
    return squared > 0 ? std::clamp(dot(offset, axis) / squared, 0.0, 1.0) : 0;
}

} // namespace

double Simplex::measure() const {
    if (dimension == 0) return 1;
    if (dimension == 1) return length(axes[0]);
    if (dimension == 3) return std::abs(signed_measure());
    const Point normal = cross(axes[0], axes[1]);
    return (normal.x == 0 && normal.y == 0 ? std::abs(normal.z) : length(normal)) / 2;
}

Point Simplex::coordinates(const Point& point) const {
    const Point offset = point - origin;
    if (dimension == 1) return {dot(offset, axes[0]) / dot(axes[0], axes[0])};
    const Point normal = cross(axes[0], axes[1]);
    if (dimension == 2 && normal.x == 0 && normal.y == 0)
        return {cross(offset, axes[1]).z / normal.z, cross(axes[0], offset).z / normal.z};
    const Point& third = dimension == 3 ? axes[2] : normal;
    const Point turned = cross(offset, third);
    const double determinant = dot(normal, third);
    return {-dot(axes[1], turned) / determinant, dot(axes[0], turned) / determinant,
            dimension == 3 ? dot(offset, normal) / determinant : 0};
}

Point Simplex::nearest(const Point& point) const {
    const Point offset = point - origin;
    if (dimension == 1) return {clamped_projection(offset, axes[0])};
    const Point inner = coordinates(point);
    if (inner.x >= 0 && inner.y >= 0 && inner.x + inner.y <= 1) return inner;
    const double across = clamped_projection(offset - axes[0], axes[1] - axes[0]);
    Point best;
    double best_distance = std::numeric_limits<double>::infinity();
    for (const Point& candidate : {Point{clamped_projection(offset, axes[0]), 0},
                                   Point{0, clamped_projection(offset, axes[1])}, Point{1 - across, across}}) {
        const Point gap = position(candidate) - point;
        if (dot(gap, gap) >= best_distance) continue;
        best_distance = dot(gap, gap);
        best = candidate;
    }
    return best;
}

Simplex tangent_cell(const MeshData& mesh, Index cell, const Point& reference) {
    Simplex tangent = straight_cell(mesh, cell);
    if (mesh.edge_nodes.empty()) return tangent;
    // Each edge adds 4 * (its two weights) * (its middle's offset from the chord) to the straight map.
    const Simplex straight = tangent;
    const Barycentric weights = barycentric(reference);
    const int edges = entity_count(mesh.dimension, 1);
    Point position = straight.position(reference);
    for (int edge = 0; edge < edges; ++edge) {
        const std::span<const int> ends = entity_vertices(mesh.dimension, 1, edge);
        const Point chord_middle = straight.position(0.5 * (reference_vertex(ends[0]) + reference_vertex(ends[1])));
        const Point bulge = 4 * (mesh.edge_nodes[std::size_t(cell) * edges + edge] - chord_middle);
        position = position + weights[ends[0]] * weights[ends[1]] * bulge;
        for (int axis = 0; axis < mesh.dimension; ++axis) {
            const auto slope = [axis](int vertex) { return vertex == 0 ? -1.0 : double(vertex == axis + 1); };
            tangent.axes[axis] =
                tangent.axes[axis] + (slope(ends[0]) * weights[ends[1]] + weights[ends[0]] * slope(ends[1])) * bulge;
        }
    }
    tangent.origin = position - push_forward(tangent, reference);
    return tangent;
}

Point cell_centre(const MeshData& mesh, Index cell) {
    const std::size_t width = mesh.dimension + 1;
    Point sum;
    for (std::size_t corner = 0; corner < width; ++corner) sum = sum + mesh.vertices[mesh.cells[cell * width + corner]];
    return 1.0 / double(width) * sum;
}

bool curved_triangle_is_valid(const MeshData& mesh, Index cell) {
    // The Jacobian is quadratic, so it is least at a corner, on an edge, or where its gradient vanishes.
    const auto jacobian = [&](const Point& at) { return tangent_cell(mesh, cell, at).signed_measure(); };
    const auto slope_and_curvature = [&](const Point& from, const Point& to) {
        const double curvature = 4 * (jacobian(from) + jacobian(to) - 2 * jacobian(0.5 * (from + to)));
        return std::pair(jacobian(to) - jacobian(from) - curvature / 2, curvature);
    };
    for (int corner = 0; corner < 3; ++corner) {
        const Point from = reference_vertex(corner);
        const Point to = reference_vertex((corner + 1) % 3);
        const auto [slope, curvature] = slope_and_curvature(from, to);
        const double least = curvature > 0 ? std::clamp(-slope / curvature, 0.0, 1.0) : 0;
        if (!(jacobian(from) > 0 && jacobian(from + least * (to - from)) > 0)) return false;
    }
    const auto [x, xx] = slope_and_curvature({}, {1, 0});
    const auto [y, yy] = slope_and_curvature({}, {0, 1});
    const double xy = (xx + yy - slope_and_curvature({1, 0}, {0, 1}).second) / 2;
    const double determinant = xx * yy - xy * xy;
    if (determinant <= 0) return true;
    const Point least{(xy * y - yy * x) / determinant, (xy * x - xx * y) / determinant};
    return least.x < 0 || least.y < 0 || least.x + least.y > 1 || jacobian(least) > 0;
}

bool curved_tetrahedron_is_valid(const MeshData& mesh, Index cell) {
    constexpr int parts = 4;
    for (int i = 0; i <= parts; ++i)
        for (int j = 0; i + j <= parts; ++j)
            for (int k = 0; i + j + k <= parts; ++k)
                if (!(tangent_cell(mesh, cell, 1.0 / parts * Point{double(i), double(j), double(k)}).signed_measure() >
                      0))
                    return false;
    return true;
}

double Mesh::cell_measure(Index cell) const {
    if (geometry_order() == 2) return curved_measure(data_, cell, dimension(), 0);
    if (dimension() != 2 || space_dimension() != 2) return straight_cell(data_, cell).measure();
    const std::span<const Index> corners = this->cell(cell);
    const Point& origin = vertex(corners[0]);
    return std::abs(cross(vertex(corners[1]) - origin, vertex(corners[2]) - origin).z) / 2;
}

double Mesh::facet_measure(CellFacet facet) const {
    if (geometry_order() == 2) return curved_measure(data_, facet.cell, dimension() - 1, facet.facet);
    return Simplex(data_.vertices, facet_corners(data_, facet).data(), dimension() - 1).measure();
}

double Mesh::cell_diameter(Index cell) const {
    const std::span<const Index> vertices = this->cell(cell);
    double longest = 0;
    for (std::size_t a = 1; a < vertices.size(); ++a)
        for (std::size_t b = 0; b < a; ++b) {
            const Point edge = vertex(vertices[a]) - vertex(vertices[b]);
            longest = std::max(longest, dot(edge, edge));
        }
    return std::sqrt(longest);
}

Point Mesh::facet_normal(CellFacet facet) const {
    const Corners corners = facet_corners(data_, facet);
    const Simplex side(data_.vertices, corners.data(), dimension() - 1);
    Point normal;
    if (dimension() == 1) {
        normal = side.origin - vertex(cell(facet.cell)[opposite_vertex(1, facet.facet)]);
    } else if (dimension() == 2) {
        const Simplex triangle = straight_cell(data_, facet.cell);
        normal =
            cross(side.axes[0], space_dimension() == 2 ? Point{0, 0, 1} : cross(triangle.axes[0], triangle.axes[1]));
    } else {
        // The faces of a tetrahedron turn counterclockwise when seen from inside it.
        normal = cross(side.axes[1], side.axes[0]);
    }
    return 1 / length(normal) * normal;
}

Point Mesh::position(Index cell, const Point& reference) const {
    return tangent_cell(data_, cell, reference).position(reference);
}

} // namespace ritz
