// Sorts the quantities of the current point into vectors and numbers, and by what they belong to.
#pragma once

#include "symbolic/point_state.hpp"

namespace ritz {

enum class PointVector : std::uint8_t { none, position, normal, surface_normal, tangent };

struct VectorComponent {
    PointVector vector = PointVector::none;
    int axis = 0;
};

constexpr VectorComponent component_of(Quantity quantity) {
    using enum Quantity;
    switch (quantity) {
    case x: return {PointVector::position, 0};
    case y: return {PointVector::position, 1};
    case z: return {PointVector::position, 2};
    case normal_x: return {PointVector::normal, 0};
    case normal_y: return {PointVector::normal, 1};
    case normal_z: return {PointVector::normal, 2};
    case surface_normal_x: return {PointVector::surface_normal, 0};
    case surface_normal_y: return {PointVector::surface_normal, 1};
    case surface_normal_z: return {PointVector::surface_normal, 2};
    case tangent_x: return {PointVector::tangent, 0};
    case tangent_y: return {PointVector::tangent, 1};
    case tangent_z: return {PointVector::tangent, 2};
    default: return {};
    }
}

/// Whether it belongs to the cell that holds the point, and so differs on the other side of a facet.
constexpr bool is_of_cell(Quantity quantity) {
    using enum Quantity;
    const PointVector vector = component_of(quantity).vector;
    return vector == PointVector::surface_normal || vector == PointVector::tangent || quantity == region ||
           quantity == cell_number || quantity == cell_measure || quantity == cell_diameter;
}

} // namespace ritz
