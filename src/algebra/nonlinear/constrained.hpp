// Minimises a smooth function under bounds and constraints. The ipopt module does the work.
#pragma once

#include "algebra/linear_map.hpp"
#include "algebra/sparse/sparse_matrix.hpp"
#include "base/error.hpp"

#include <string>
#include <variant>

namespace ritz {

/// Minimise f(x) with x and c(x) between their bounds.
struct ConstrainedProblem {
    using Vector = std::span<const double>;

    std::function<double(Vector x)> cost;
    VectorMap<double> gradient;
    /// Both are empty without constraints.
    VectorMap<double> constraints;
    std::function<MatrixPtr<double>(Vector x)> jacobian;
    /// Of `weight` f + `multipliers` . c; its lower triangle is read. Without it, it is approximated.
    std::function<MatrixPtr<double>(Vector x, double weight, Vector multipliers)> hessian;
    /// Optional: entries that those matrices may come to have, besides the ones at the start.
    PatternPtr jacobian_pattern;
    PatternPtr hessian_pattern;

    /// Beyond 1e19 there is no bound.
    std::vector<double> lower, upper;
    std::vector<double> constraint_lower, constraint_upper;

    /// By Ipopt's names. Those in the text of the options file, if there is one, win.
    std::vector<std::pair<std::string, std::variant<Integer, double, std::string>>> settings;
    std::string settings_file, settings_text;
};

/// A starting point, and then the result. The multipliers are read only for a warm start.
struct ConstrainedPoint {
    std::vector<double> x;
    std::vector<double> lower_multipliers, upper_multipliers;
    std::vector<double> constraint_multipliers;
    double cost = 0;
};

struct IpoptModule {
    /// Returns Ipopt's status: 0 for success.
    int (*minimise)(const ConstrainedProblem& problem, ConstrainedPoint& point);
};

} // namespace ritz
