// Interpolation into a space: of expressions, and of the basis of another space.
#pragma once

#include "algebra/sparse/sparse_matrix.hpp"
#include "fem/transfer/functionals.hpp"
#include "fem/workspace.hpp"

#include <span>
#include <vector>

namespace ritz {

/// `values` has an entry for each component of the space, and may read `coefficients` through a field.
/// Where cells disagree on a degree of freedom, the last one wins. Scalar is double or Complex.
template <class Scalar>
void interpolate(Workspace& workspace, const Graph& graph, std::span<const ComplexSymbol> values, const Space& space,
                 std::span<Scalar> coefficients, DofVisits visits = DofVisits::once);

struct InterpolationOptions {
    bool transpose = false;
    /// Of the source's functions.
    Derivative derivative = Derivative::none;
    /// Points outside the source's mesh give zero, and are not projected.
    bool inside = false;
    /// For each component of the target, a component of the source, or -1 for zero. By default, the same.
    std::vector<int> components;
};

/// Maps coefficients in `source` to those of their interpolant in `target`.
SparseMatrix<double> interpolation_matrix(const Space& target, const Space& source,
                                          const InterpolationOptions& options = {});

/// Maps coefficients in `source` to the values of one component at `points`.
SparseMatrix<double> sampling_matrix(std::span<const Point> points, const Space& source, int component,
                                     const InterpolationOptions& options);

/// For each degree of freedom of `part`, its number in `whole`, a space of the same elements.
/// Cell k of the mesh of `part` is cell parent_cells[k] of the other.
std::vector<Index> restriction(const Space& part, const Space& whole, std::span<const Integer> parent_cells);

} // namespace ritz
