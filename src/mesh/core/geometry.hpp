// The shape of one cell: the map from the reference simplex, straight or quadratic, and what follows from it.
#pragma once

#include "mesh/core/mesh.hpp"

#include <array>

namespace ritz {

/// The weights of a simplex's vertices. Those beyond its dimension are zero.
using Barycentric = std::array<double, 4>;

inline Barycentric barycentric(const Point& reference) {
    return {1 - reference.x - reference.y - reference.z, reference.x, reference.y, reference.z};
}

inline Point reference_point(const Barycentric& weights) {
    return {weights[1], weights[2], weights[3]};
}

inline Point reference_vertex(int vertex) {
    return {double(vertex == 1), double(vertex == 2), double(vertex == 3)};
}

/// A straight simplex of dimension 0 to 3, as its first vertex and the vectors from there to the others.
struct Simplex {
    int dimension = 0;
    Point origin;
    std::array<Point, 3> axes;

    Simplex(const std::vector<Point>& points, const Index* vertices, int simplex_dimension)
        : dimension(simplex_dimension), origin(points[vertices[0]]) {
        for (int axis = 0; axis < dimension; ++axis) axes[axis] = points[vertices[axis + 1]] - origin;
    }

    Point position(const Point& reference) const {
        return origin + reference.x * axes[0] + reference.y * axes[1] + reference.z * axes[2];
    }

    /// The length, area or volume; 1 for a point.
    double measure() const;
    /// Of a triangle in the plane or of a tetrahedron: negative if it is reversed.
    double signed_measure() const {
        const Point normal = cross(axes[0], axes[1]);
        return dimension == 2 ? normal.z / 2 : dot(normal, axes[2]) / 6;
    }
    /// The reference coordinates of the projection of `point` onto the simplex's line, plane or space.
    Point coordinates(const Point& point) const;
    /// The reference coordinates of the nearest point of a segment or a triangle.
    Point nearest(const Point& point) const;
};

/// The simplex through a cell's vertices.
inline Simplex straight_cell(const MeshData& mesh, Index cell) {
    return {mesh.vertices, mesh.cells.data() + std::size_t(cell) * (mesh.dimension + 1), mesh.dimension};
}

/// The first-order expansion of a cell's map around `reference`: the axes are the columns of its Jacobian.
Simplex tangent_cell(const MeshData& mesh, Index cell, const Point& reference);

/// The vertex of a cell that is not on one of its facets.
inline int opposite_vertex(int dimension, int facet) {
    return dimension == 1 ? 1 - facet : facet;
}

Point cell_centre(const MeshData& mesh, Index cell);

/// Whether the Jacobian of a curved triangle of the plane is positive all over it.
bool curved_triangle_is_valid(const MeshData& mesh, Index cell);
/// Whether the Jacobian of a curved tetrahedron is positive at the 35 points that cut its edges in four.
bool curved_tetrahedron_is_valid(const MeshData& mesh, Index cell);

} // namespace ritz
