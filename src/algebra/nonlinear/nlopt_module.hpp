// Minimises a function by one of NLopt's algorithms, with or without derivatives. The nlopt module does the work.
#pragma once

#include "algebra/linear_map.hpp"

#include <cmath>
#include <string>
#include <vector>

namespace ritz {

/// An algorithm, and when it stops. A zero, or an empty array, asks for nothing.
struct NloptMethod {
    /// NLopt's name, such as "LD_LBFGS".
    std::string algorithm;
    double least_cost = -HUGE_VAL;
    double relative_step = 0;
    std::vector<double> absolute_steps;
    double relative_change = 0;
    double absolute_change = 0;
    int most_evaluations = 0;
    double most_seconds = 0;
    int population = 0;
    int stored_gradients = 0;
    double first_step = 0;
};

struct NloptConstraints {
    VectorMap<double> values;
    /// Row after row. Empty if the algorithm needs none.
    VectorMap<double> jacobian;
    /// One for each constraint.
    std::vector<double> tolerances;
};

struct NloptProblem {
    std::function<double(std::span<const double> x)> cost;
    VectorMap<double> gradient;
    std::vector<double> lower, upper;
    /// The first are to be at most zero, and the second zero.
    NloptConstraints inequalities, equalities;
    NloptMethod method;
    /// For an algorithm that calls another.
    NloptMethod inner;
};

enum class NloptEnd { converged, out_of_evaluations, out_of_time, stopped_by_rounding, failed };

struct NloptModule {
    /// `x` is the start, and then the best point, whose `cost` it sets. Throws an Error for a problem that the
    /// algorithm does not take, and whatever the problem's functions throw.
    NloptEnd (*minimise)(const NloptProblem& problem, std::span<double> x, double& cost);
};

} // namespace ritz
