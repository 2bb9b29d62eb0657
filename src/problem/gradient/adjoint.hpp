// The total derivative of an objective J(u, c) by its controls c, where u solves a problem, by the adjoint method.
//
// With R the residual and g the boundary values, L = J - R(u, c; z) + m . (g(u, c) - u) equals J for any z that is zero
// where the conditions hold, and any m that is zero elsewhere. They are chosen so that dL/du = 0. Then dJ/dc = dL/dc.
#pragma once

#include "problem/gradient/lagrangian.hpp"
#include "problem/gradient/linearisation.hpp"
#include "problem/gradient/tape.hpp"

namespace ritz {

struct TapedObjective {
    Graph graph;
    Tape tape;
    /// Made of constants and parameters.
    Symbol value;
};

template <class Scalar>
struct TapedProblem {
    /// Those that are already assembled are taken as fixed.
    ProblemTerms<Scalar> terms;
    Tape tape;
    /// For each trial space, the real part of the solution, as the graphs read it.
    std::vector<Field> solution;
    /// Whether the terms read the unknown as a field, and not as their trial function.
    bool is_residual = false;
    MovingParts moving;
};

struct Gradient {
    /// As zero_slopes lays them out.
    std::vector<Slope> slopes;
    /// It depends neither on the solution nor on a control.
    bool objective_is_fixed = false;
};

/// The functions that the motion carries are filled in here.
template <class Scalar>
Gradient total_derivative(Workspace& workspace, TapedObjective& objective, TapedProblem<Scalar>& problem,
                          const Linearisation& linearisation, Controls controls);

} // namespace ritz
