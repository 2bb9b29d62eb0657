#include "algebra/local_backend.hpp"

#include "algebra/direct/pattern_analysis.hpp"
#include "algebra/iterative/local_iteration.hpp"
#include "algebra/sparse/digests.hpp"
#include "base/assert.hpp"
#include "base/stopwatch.hpp"

namespace ritz {

template <class Scalar>
Factors<Scalar> LocalBackend<Scalar>::factorise(const MatrixShare<Scalar>& matrix, const FreeUnknowns& free,
                                                Structure structure, const SolverOptions& options) {
    RITZ_ASSERT(matrix.is_whole());
    const Stopwatch stopwatch(statistics_.factorisation_seconds);
    const SparseMatrix<Scalar>& entries = *matrix.part();
    CacheKey key(is_complex<Scalar> ? "complex analysis" : "real analysis");
    key.add_list(digest_of(std::as_bytes(std::span(free.rows)), pattern_digest(cache_, entries.pattern)));
    key.add_list(std::array{double(options.method == SolverMethod::umfpack), double(options.pivoting.strategy),
                            options.pivoting.tolerance, options.pivoting.diagonal_tolerance});
    auto analysis = cache_.find<PatternAnalysis<Scalar>>(key);
    Factors<Scalar> factors{.is_first = !analysis};
    if (factors.is_first) {
        analysis = std::make_shared<PatternAnalysis<Scalar>>(options, pool_);
        ++statistics_.analyses;
        constexpr double bytes_per_unknown = 100;
        constexpr double bytes_per_entry = 4;
        cache_.keep(key, analysis,
                    bytes_per_unknown * free.count() + bytes_per_entry * static_cast<double>(entries.values.size()));
    }
    cache_.hold(key, entries.pattern);
    if (!analysis->admits(structure)) return factors;
    factors.factorisation = analysis->factorise(entries, free, structure);
    ++statistics_.factorisations;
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
