#include "algebra/direct/pattern_analysis.hpp"

#include "algebra/dense/blas.hpp"
#include "algebra/direct/multifrontal.hpp"
#include "algebra/ordering/ordering.hpp"

namespace ritz {
namespace {

template <class Scalar>
Analyser<Scalar> umfpack_analyser() {
    const auto& module = load_blas_module<SuiteSparseModule>("suitesparse");
    if constexpr (is_complex<Scalar>)
        return module.complex;
    else
        return module.real;
}

} // namespace

template <class Scalar>
PatternAnalysis<Scalar>::PatternAnalysis(const SolverOptions& options, ThreadPool& pool)
    : pivoting_(options.pivoting),
      asks_for_umfpack_(options.method == SolverMethod::umfpack || options.pivoting != Pivoting{}), pool_(pool) {}

template <class Scalar>
void PatternAnalysis<Scalar>::plan_fronts(const SparseMatrix<Scalar>& matrix, const FreeUnknowns& free,
                                          bool is_required) {
    // An order for A + A^T wastes much on a nearly triangular matrix, but a small one is done before UMFPACK is loaded.
    constexpr double least_mirrored_share = 0.3;
    constexpr Index always_planned = 2'000;
    const Adjacency graph(*matrix.pattern, free);
    mirrored_share_ = graph.mirrored_share;
    if (is_required || mirrored_share_ >= least_mirrored_share ||
        (free.count() <= always_planned && !asks_for_umfpack_))
        plan_.emplace(plan_elimination(graph, free, matrix.origin, pool_), free, pool_.size());
}

template <class Scalar>
std::unique_ptr<Factorisation<Scalar>>
PatternAnalysis<Scalar>::factorise(const SparseMatrix<Scalar>& matrix, const FreeUnknowns& free, Structure structure) {
    const bool definite = structure == Structure::perhaps_definite;
    const bool unsymmetric = pivoting_.strategy == Pivoting::Strategy::unsymmetric;
    if (!plan_ && (definite || (!umfpack_ && !unsymmetric)))
        plan_fronts(matrix, free,
                    structure != Structure::general || pivoting_.strategy == Pivoting::Strategy::symmetric);
    for (const Structure attempt : {structure, Structure::general}) {
        if (!plan_ || !suits(attempt) || (asks_for_umfpack_ && !definite)) continue;
        FrontalFactors<Scalar> factors = factorise_fronts(*plan_, matrix, attempt, pool_);
        if (factors.factorisation || factors.is_singular) return std::move(factors.factorisation);
        has_failed_[static_cast<int>(attempt)] = true;
        if (definite) return nullptr;
    }
    if (!umfpack_) {
        // Where our own pivots have strayed too far from the diagonal, only a symmetric pattern speaks for keeping to
        // it.
        const bool doubts_diagonal = !asks_for_umfpack_ && mirrored_share_ < 0.9;
        const FrontPlan* const plan = plan_ && !unsymmetric && !doubts_diagonal ? &*plan_ : nullptr;
        umfpack_ = umfpack_analyser<Scalar>()(matrix, free, pivoting_, plan, pool_);
    }
    return umfpack_->factorise(matrix, structure == Structure::symmetric);
}

template class PatternAnalysis<double>;
template class PatternAnalysis<Complex>;

} // namespace ritz
