// Dirichlet conditions: the degrees of freedom that they hold, their values, and their place in a vector.
#pragma once

#include "fem/form.hpp"
#include "fem/transfer/functionals.hpp"

namespace ritz {

/// What one condition says of one part.
struct PartCondition {
    SpacePart part;
    std::vector<ComplexSymbol> components;
    std::vector<LocalDof> dofs;

    Index number_of(const LocalDof& dof) const { return part.first_dof + part.cell_dofs(dof.cell)[dof.number]; }
};

/// Where they share a degree of freedom, the last one wins.
std::vector<PartCondition> part_conditions(Workspace& workspace, const Form& form);

/// In increasing order.
std::vector<Index> constrained_dofs(Workspace& workspace, const Form& form);

template <class Scalar>
struct Constraint {
    Index dof = 0;
    Scalar value{};
};

/// The values that the Dirichlet conditions give, by increasing degree of freedom of the test spaces.
template <class Scalar>
std::vector<Constraint<Scalar>> constraints(Workspace& workspace, const Graph& graph, const Form& form);

/// Sets the constrained entries to their values, times the penalty if that is not negative.
template <class Scalar>
void apply_conditions(Workspace& workspace, const Graph& graph, const Form& form, std::span<Scalar> vector);

} // namespace ritz
