// From what a script has said of a `Mat`'s solver to what PETSc is told.
#pragma once

#include "values/petsc/mat.hpp"

namespace ritz {

/// Every `sparams=` so far, and then `latest`. As in FreeFEM, they stay in force for whatever is set up after them.
std::vector<std::string> options_so_far(Session& session, const std::string& latest = {});

/// Without `fields=`, the fields of a matrix of blocks are its rows of blocks. A solver of eigenvalues factorises
/// another matrix, under the prefix "st_", so the blocks' solvers cannot serve it.
template <class Scalar>
KrylovSettings<Scalar> krylov_settings(const Mat<Scalar>& matrix, const MatSettings<Scalar>& settings,
                                       bool is_transformed = false);

/// The prefix of the field that `block` is on the diagonal of `parent`. None if it is not there.
template <class Scalar>
std::optional<std::string> prefix_of_block(const Mat<Scalar>& parent, const Mat<Scalar>& block);

} // namespace ritz
