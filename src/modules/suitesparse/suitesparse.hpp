// What the Cholesky and LU solvers share: CHOLMOD's state, the choice of ordering, and the use of memory and cores.
// Both give large factors 64-bit indices, so only memory limits their size.
#pragma once

#include "algebra/dense/blas.hpp"
#include "algebra/direct/factorisation.hpp"

#include <cholmod.h>

namespace ritz {

static_assert(std::is_same_v<SuiteSparse_long, Integer>);

/// A square matrix as SuiteSparse takes it.
template <class Scalar>
struct CompressedColumns {
    std::vector<Integer> starts{0};
    std::vector<Integer> rows;
    std::vector<Scalar> values;

    Integer size() const { return std::ssize(starts) - 1; }
};

/// CHOLMOD's view of one triangle of a symmetric pattern: 1 for the upper, -1 for the lower.
cholmod_sparse symmetric_view(std::vector<Integer>& starts, std::vector<Integer>& rows, int triangle);

class Cholmod {
public:
    Cholmod();
    Cholmod(const Cholmod&) = delete;
    Cholmod& operator=(const Cholmod&) = delete;
    ~Cholmod();

    /// Throws an Error if the last call failed.
    void check() const;

    cholmod_common common{};
};

/// It keeps the state that it was made with alive.
using FactorPtr = std::shared_ptr<cholmod_factor>;
FactorPtr own(cholmod_factor* factor, const std::shared_ptr<Cholmod>& cholmod);

/// The symbolic factorisation of the free block, in the best of the orderings that are worth trying at its size.
/// It reads the lower triangle of the pattern.
FactorPtr order_and_analyse(const SparsityPattern& pattern, const FreeUnknowns& free, const OriginPtr& origin,
                            ThreadPool& pool, const std::shared_ptr<Cholmod>& cholmod);

/// As `malloc`. Page faults take a third of a large factorisation's time, unless its pages are huge ones.
void* allocate_huge(std::size_t bytes);

/// Throws an Error that suggests multigrid if factors of this size cannot fit.
void require_factor_memory(double bytes);
[[noreturn]] void fail_factor_memory();

/// While it lives, the BLAS has the pool's number of threads if a factorisation's blocks are large enough to gain by
/// them, and otherwise one.
class BlasThreads {
public:
    BlasThreads(const ThreadPool& pool, double operations, double factor_entries);

private:
    BlasTurn turn_;
};

template <class Scalar>
std::unique_ptr<Analysis<Scalar>> analyse_cholesky(const SparseMatrix<Scalar>& matrix, const FreeUnknowns& free,
                                                   const SolverOptions& options, ThreadPool& pool);

template <class Scalar>
std::unique_ptr<Analysis<Scalar>> analyse_lu(const SparseMatrix<Scalar>& matrix, const FreeUnknowns& free,
                                             const SolverOptions& options, ThreadPool& pool);

} // namespace ritz
