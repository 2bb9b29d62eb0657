// Quadrature rules on the reference simplices: those that scripts name, and generated ones of any degree.
#pragma once

#include "base/point.hpp"

#include <memory>
#include <span>
#include <string_view>
#include <vector>

namespace ritz {

struct QuadratureRule {
    int dimension = 0;
    /// Polynomials up to this degree are integrated exactly.
    int degree = 0;
    std::vector<Point> points;
    /// Fractions of the simplex's measure: they sum to 1.
    std::vector<double> weights;
};

using QuadraturePtr = std::shared_ptr<const QuadratureRule>;

struct QuadratureName {
    std::string_view name;
    int dimension = 0;
    int degree = 0;
    /// The plugin that brings the name in FreeFEM; empty for the core.
    std::string_view plugin;
};

std::span<const QuadratureName> quadrature_names();

/// Throws an Error for a name that is not in quadrature_names().
QuadraturePtr named_quadrature(std::string_view name);

inline constexpr int default_quadrature_order = 6;

/// The rule that `qforder=order` selects. Where FreeFEM has none of degree order - 1, a generated one.
QuadraturePtr quadrature_of_order(int dimension, int order);

/// A collapsed product of Gauss-Jacobi rules, exact up to `degree`.
QuadraturePtr gauss_quadrature(int dimension, int degree);

/// The rule by which degrees of freedom integrate: the smallest one known here with no point on a facet.
QuadraturePtr interior_quadrature(int dimension, int degree);

/// `rule` on each of the simplices that join the centre to a facet, for elements that are polynomials on those.
QuadraturePtr split_quadrature(const QuadratureRule& rule);

/// A script's own rule. `table` has a row for each point: the weight, then `dimension` coordinates.
QuadraturePtr custom_quadrature(int dimension, int degree, std::span<const double> table);

} // namespace ritz
