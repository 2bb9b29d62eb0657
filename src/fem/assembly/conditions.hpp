// Dirichlet conditions: the degrees of freedom that they hold, their values, and their place in a vector.
#pragma once

#include "algebra/sparse/origin.hpp"
#include "fem/form.hpp"
#include "fem/transfer/functionals.hpp"

namespace ritz {

/// What one condition says of one part.
struct PartCondition {
    SpacePart part;
    std::vector<ComplexSymbol> components;
    /// Of the condition, in its form.
    int number = 0;
    std::vector<LocalDof> dofs;

    Index number_of(const LocalDof& dof) const { return part.first_dof + part.cell_dofs(dof.cell)[dof.number]; }
};

/// Where they share a degree of freedom, the last one wins.
std::vector<PartCondition> part_conditions(Workspace& workspace, const Form& form);

/// By increasing degree of freedom. An equation ties one to others, or fixes it, as at a corner.
struct HeldDofs {
    std::vector<Index> fixed;
    std::vector<Tie> ties;
};

HeldDofs held_dofs(Workspace& workspace, const Graph& graph, const Form& form);

template <class Scalar>
struct Constraint {
    Index dof = 0;
    Scalar value{};
};

/// The values that the conditions fix, by increasing degree of freedom of the test spaces.
template <class Scalar>
std::vector<Constraint<Scalar>> constraints(Workspace& workspace, const Graph& graph, const Form& form);

/// Sets the constrained entries to their values, times the penalty if that is not negative.
template <class Scalar>
void apply_conditions(Workspace& workspace, const Graph& graph, const Form& form, std::span<Scalar> vector);

/// Makes the constrained entries of a residual say by how much `u` misses its conditions. Here and above, the load of a
/// tied entry goes to those that it is tied to.
template <class Scalar>
void apply_conditions_to_residual(Workspace& workspace, const Graph& graph, const Form& form, std::span<const Scalar> u,
                                  std::span<Scalar> residual);

} // namespace ritz
