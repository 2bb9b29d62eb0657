// The two stages of a direct solver: what follows from a matrix's pattern, and what follows from its values.
// Both deal with the block of the free unknowns only. The suitesparse module implements them.
#pragma once

#include "algebra/solver_options.hpp"
#include "algebra/system/reduction.hpp"
#include "base/thread_pool.hpp"

namespace ritz {

template <class Scalar>
class Factorisation {
public:
    virtual ~Factorisation() = default;
    /// The vectors have the whole matrix's size; only their free entries are read and written.
    virtual void solve(std::span<const Scalar> b, std::span<Scalar> x, Orientation orientation) = 0;
    virtual double bytes() const = 0;
    /// How many solves it took the work of to make it, by counts of operations and never by the clock; 0 if unknown.
    virtual double cost_in_solves() const { return 0; }
};

/// Serves every matrix with the pattern and the free unknowns that it was made from.
template <class Scalar>
class Analysis {
public:
    virtual ~Analysis() = default;
    /// Null if the method does not suit the values: a pivot is zero, or for Cholesky's not positive.
    /// A matrix that is `symmetric` equals its transpose, so half of its factors may do.
    virtual std::unique_ptr<Factorisation<Scalar>> factorise(const SparseMatrix<Scalar>& matrix, bool symmetric) = 0;
};

template <class Scalar>
using Analyser = std::unique_ptr<Analysis<Scalar>> (*)(const SparseMatrix<Scalar>& matrix, const FreeUnknowns& free,
                                                       const SolverOptions& options, ThreadPool& pool);

template <class Scalar>
struct Analysers {
    /// CHOLMOD, for a Hermitian matrix.
    Analyser<Scalar> cholesky;
    /// UMFPACK.
    Analyser<Scalar> lu;
};

struct SuiteSparseModule {
    Analysers<double> real;
    Analysers<Complex> complex;
};

} // namespace ritz
