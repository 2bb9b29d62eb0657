// How values and derivatives on the reference simplex become those on a cell, at one point.
#pragma once

#include "element/derivative.hpp"
#include "mesh/core/geometry.hpp"

namespace ritz {

/// With J the Jacobian of the cell's map and K its (pseudo-)inverse, a reference value v becomes:
enum class Mapping : std::uint8_t {
    /// v.
    identity,
    /// J v / det J, which keeps fluxes.
    contravariant,
    /// K^T v, which keeps circulations.
    covariant,
    /// A function as it is, followed by its gradient, covariantly, or on a curve by its slope along the arc length.
    value_and_gradient,
};

class CellMap {
public:
    explicit CellMap(const Simplex& cell);

    /// The weight of a reference component in a component on the cell.
    double push_forward(Mapping mapping, int component, int reference_component) const;
    /// The weight of a component on the cell in a reference component.
    double pull_back(Mapping mapping, int reference_component, int component) const;
    /// The weight of each reference derivative in a derivative on the cell, the map being taken as affine.
    std::array<double, derivative_count> chain_rule(Derivative derivative) const;
    /// On the cell, of a reference coordinate.
    const Point& gradient(int axis) const { return gradients_[axis]; }

private:
    int dimension_;
    std::array<Point, 3> axes_;
    std::array<Point, 3> gradients_;
    double determinant_;
};

} // namespace ritz
