// The two stages of a direct solver: what follows from a matrix's pattern, and what follows from its values.
#pragma once

#include "algebra/solver_options.hpp"
#include "algebra/sparse_matrix.hpp"

namespace ritz {

template <class Scalar>
class Factorisation {
public:
    virtual ~Factorisation() = default;
    /// `b` and `x` do not overlap.
    virtual void solve(std::span<const Scalar> b, std::span<Scalar> x, Orientation orientation) = 0;
    virtual double bytes() const = 0;
};

/// Serves every matrix with the pattern that it was made from.
template <class Scalar>
class Analysis {
public:
    virtual ~Analysis() = default;
    /// Null if the method does not suit the values: a pivot is zero, or for Cholesky's not positive.
    virtual std::unique_ptr<Factorisation<Scalar>> factorise(const SparseMatrix<Scalar>& matrix) = 0;
};

/// CHOLMOD, for a Hermitian matrix.
template <class Scalar>
std::unique_ptr<Analysis<Scalar>> analyse_cholesky(const SparseMatrix<Scalar>& matrix, const SolverOptions& options);

/// UMFPACK.
template <class Scalar>
std::unique_ptr<Analysis<Scalar>> analyse_lu(const SparseMatrix<Scalar>& matrix, const SolverOptions& options);

} // namespace ritz
