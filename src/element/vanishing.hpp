// Finds the vertices, edges and faces of the reference cell on which a polynomial vanishes.
//
// A sum of monomials gives 1e-16 there, which a penalty of 1e30 makes large, so such values are replaced by 0.
// All of this is decided on the reference cell, and cannot depend on the units of a mesh.
#pragma once

#include "mesh/core/geometry.hpp"

#include <cmath>
#include <cstdint>
#include <span>

namespace ritz {

/// A bit for each entity. Its position is the sum of 2^i over the barycentric coordinates i, of all four, that are
/// zero on the entity.
using EntitySet = std::uint16_t;

/// The rounding of a barycentric coordinate of a point that was placed on an entity.
inline constexpr double on_entity_tolerance = 2e-15;

/// The smallest entity that holds a reference point.
inline EntitySet entity_at(const Point& reference) {
    const Barycentric weights = barycentric(reference);
    int zeros = 0;
    for (int vertex = 0; vertex < 4; ++vertex) zeros |= int(std::abs(weights[vertex]) < on_entity_tolerance) << vertex;
    return static_cast<EntitySet>(1 << zeros);
}

/// For a point that was found by a search: the same, or on the entity that it misses only by the search's rounding.
Point settled_on_entity(const Point& reference);

/// From the values of a polynomial of degree k at the lattice that divides the cell's edges by k. Its points on an
/// entity are that entity's own lattice, and so determine the polynomial there. `entities` are those of the points.
EntitySet vanishing_entities(std::span<const double> values, std::span<const EntitySet> entities);

} // namespace ritz
