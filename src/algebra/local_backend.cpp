#include "algebra/local_backend.hpp"

#include "algebra/dense/blas.hpp"
#include "algebra/direct/small_cholesky.hpp"
#include "algebra/iterative/local_iteration.hpp"
#include "algebra/sparse/digests.hpp"
#include "base/assert.hpp"

namespace ritz {
namespace {

template <class Scalar>
const Analysers<Scalar>& analysers() {
    const auto& module = load_blas_module<SuiteSparseModule>("suitesparse");
    if constexpr (is_complex<Scalar>)
        return module.complex;
    else
        return module.real;
}

template <class Scalar>
std::unique_ptr<Analysis<Scalar>> analyse(const SparseMatrix<Scalar>& matrix, const FreeUnknowns& free, bool cholesky,
                                          const SolverOptions& options, ThreadPool& pool) {
    if (!cholesky) return analysers<Scalar>().lu(matrix, free, options, pool);
    if (auto small = analyse_if_small(matrix, free)) return small;
    return analysers<Scalar>().cholesky(matrix, free, options, pool);
}

} // namespace

template <class Scalar>
Factors<Scalar> LocalBackend<Scalar>::factorise(const MatrixShare<Scalar>& matrix, const FreeUnknowns& free,
                                                Structure structure, const SolverOptions& options) {
    RITZ_ASSERT(matrix.is_whole());
    const SparseMatrix<Scalar>& entries = *matrix.part();
    const bool cholesky = structure == Structure::perhaps_definite;
    CacheKey key(is_complex<Scalar> ? "complex analysis" : "real analysis");
    key.add_list(digest_of(std::as_bytes(std::span(free.rows)), pattern_digest(cache_, entries.pattern)));
    key.add_list(std::array{double(cholesky), double(options.pivoting.strategy), options.pivoting.tolerance,
                            options.pivoting.diagonal_tolerance});
    // It holds null once Cholesky's method has failed on a matrix of this pattern, so as not to try the next.
    using Slot = std::unique_ptr<Analysis<Scalar>>;
    std::shared_ptr<Slot> analysis = cache_.find<Slot>(key);
    Factors<Scalar> factors{.is_first = !analysis};
    if (factors.is_first) {
        analysis = std::make_shared<Slot>(analyse(entries, free, cholesky, options, pool_));
        ++statistics_.analyses;
        constexpr double bytes_per_unknown = 200;
        cache_.keep(key, analysis, bytes_per_unknown * free.count());
    }
    cache_.hold(key, entries.pattern);
    if (!*analysis) return factors;
    factors.factorisation = (*analysis)->factorise(entries, structure == Structure::symmetric);
    ++statistics_.factorisations;
    if (cholesky && !factors.factorisation) *analysis = nullptr;
    return factors;
}

template <class Scalar>
std::unique_ptr<Iteration<Scalar>> LocalBackend<Scalar>::prepare_iteration(const MatrixShare<Scalar>& matrix,
                                                                           const Equations<Scalar>& equations,
                                                                           const SolverOptions& options) {
    RITZ_ASSERT(matrix.is_whole());
    return prepare_local_iteration(matrix, equations, options, pool_);
}

template class LocalBackend<double>;
template class LocalBackend<Complex>;

} // namespace ritz
