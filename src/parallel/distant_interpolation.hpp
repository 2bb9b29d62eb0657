// Interpolation between meshes that are divided differently. A rank sends each point of its target to the rank whose
// source holds it, or is nearest to it. Any rank's source or target may be empty.
#pragma once

#include "algebra/sparse/sparse_operations.hpp"
#include "base/communicator.hpp"
#include "fem/space/space.hpp"

namespace ritz {

/// The coefficients in `target` of the function that has `values` in each rank's `source`. All ranks call it.
template <class Scalar>
std::vector<Scalar> interpolate_across(const Communicator& ranks, const Space& target, const Space& source,
                                       std::span<const Scalar> values);

/// The same as a matrix, for the listed degrees of freedom of `target`. A row is one of those, and a column the entry
/// of some rank's `source_numbers`. Entries at one place are to be summed.
std::vector<Triplet<double>> interpolation_entries(const Communicator& ranks, const Space& target,
                                                   std::span<const Index> rows, const Space& source,
                                                   std::span<const Index> source_numbers);

} // namespace ritz
