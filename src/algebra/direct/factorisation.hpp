// The two stages of a direct solver: what follows from a matrix's pattern, and what follows from its values.
// Both deal with the block of the free unknowns only.
#pragma once

#include "algebra/solver_options.hpp"
#include "algebra/system/reduction.hpp"
#include "base/thread_pool.hpp"

namespace ritz {

struct FrontPlan;

/// What a factorisation may assume of the block of the free unknowns.
enum class Structure {
    general,
    /// It equals its transpose.
    symmetric,
    /// It is Hermitian, and its diagonal is positive.
    perhaps_definite,
};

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
    /// Null if a pivot is zero.
    /// A matrix that is `symmetric` equals its transpose, so half of its factors may do.
    virtual std::unique_ptr<Factorisation<Scalar>> factorise(const SparseMatrix<Scalar>& matrix, bool symmetric) = 0;
};

/// With a plan, UMFPACK prefers the diagonal in the plan's order. Without, it follows its unsymmetric strategy.
template <class Scalar>
using Analyser = std::unique_ptr<Analysis<Scalar>> (*)(const SparseMatrix<Scalar>& matrix, const FreeUnknowns& free,
                                                       const Pivoting& pivoting, const FrontPlan* plan,
                                                       ThreadPool& pool);

struct SuiteSparseModule {
    Analyser<double> real;
    Analyser<Complex> complex;
};

} // namespace ritz
