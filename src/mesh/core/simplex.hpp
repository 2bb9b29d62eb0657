// How the vertices, edges and faces of a simplex are numbered. Scripts see this numbering, so it is FreeFEM's.
// The reference simplex has vertex 0 at the origin and vertex i at the end of axis i.
#pragma once

#include <array>
#include <span>

namespace ritz {

/// The number of entities of `entity_dimension` in a simplex of `dimension`.
constexpr int entity_count(int dimension, int entity_dimension) {
    constexpr std::array<std::array<int, 4>, 4> counts{{{1, 0, 0, 0}, {2, 1, 0, 0}, {3, 3, 1, 0}, {4, 6, 4, 1}}};
    return counts[dimension][entity_dimension];
}

/// The local vertices of an entity. Facet i of a triangle or a tetrahedron is opposite vertex i; facet i of a
/// segment is its vertex i.
inline std::span<const int> entity_vertices(int dimension, int entity_dimension, int entity) {
    static constexpr int all[] = {0, 1, 2, 3};
    static constexpr int triangle_edges[3][2] = {{1, 2}, {2, 0}, {0, 1}};
    static constexpr int tetrahedron_edges[6][2] = {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}};
    static constexpr int tetrahedron_faces[4][3] = {{3, 2, 1}, {0, 2, 3}, {3, 1, 0}, {0, 1, 2}};
    if (entity_dimension == 0) return std::span(all).subspan(entity, 1);
    if (entity_dimension == dimension) return std::span(all).first(dimension + 1);
    if (dimension == 2) return triangle_edges[entity];
    if (entity_dimension == 1) return tetrahedron_edges[entity];
    return tetrahedron_faces[entity];
}

} // namespace ritz
