// A problem's equations, weighted by multipliers and summed, as measurements that a tape can differentiate.
#pragma once

#include "problem/gradient/tape.hpp"

namespace ritz {

/// Which parts of a form move with the mesh that is a control.
struct MovingParts {
    std::vector<bool> integrals;
    /// For each of the spaces.
    std::vector<bool> trial, test;
};

/// The functions that a vector holds, one space after another. A complex one has its two `parts` in turn.
std::vector<Field> functions_in(std::span<const double> vector, std::span<const SpacePtr> spaces, int parts);

/// The real part of -(a(u, z) + l(z)), conjugate in z. The fields are the real parts of the functions.
std::vector<Measurement> weighted_integrals(Workspace& workspace, Graph& graph, const Form& form,
                                            const MovingParts& moving, std::span<const Field> u,
                                            std::span<const Field> z);

/// The sum over the constrained degrees of freedom of their multiplier times their boundary value.
std::vector<Measurement> weighted_conditions(Workspace& workspace, const Form& form, const MovingParts& moving,
                                             std::span<const double> multipliers, int parts);

/// The equations of `on`, such as slip, have no term in the sums above. Throws an Error unless they stay as they are.
void require_fixed_equations(Workspace& workspace, Graph& graph, const Form& form, const MovingParts& moving,
                             const Influence& influence, bool by_mesh);

} // namespace ritz
