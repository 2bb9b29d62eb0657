// Chooses the method that factorises a matrix, and keeps what each has learnt of its pattern.
#pragma once

#include "algebra/direct/factorisation.hpp"
#include "algebra/direct/front_plan.hpp"

#include <optional>

namespace ritz {

/// Serves every matrix with one pattern and one set of free unknowns. It tries the cheapest method first: fronts with
/// pivots on the diagonal, then fronts that exchange rows, then UMFPACK. One that has failed is not tried again.
template <class Scalar>
class PatternAnalysis {
public:
    /// If the options name UMFPACK or tune its pivots, it takes every matrix but a definite one.
    PatternAnalysis(const SolverOptions& options, ThreadPool& pool);

    /// False once a matrix has proved not to be definite, for a structure that hopes so.
    bool admits(Structure structure) const { return structure != Structure::perhaps_definite || suits(structure); }
    /// Null if a pivot is zero, or for a definite structure not positive.
    std::unique_ptr<Factorisation<Scalar>> factorise(const SparseMatrix<Scalar>& matrix, const FreeUnknowns& free,
                                                     Structure structure);

private:
    bool suits(Structure structure) const { return !has_failed_[static_cast<int>(structure)]; }
    void plan_fronts(const SparseMatrix<Scalar>& matrix, const FreeUnknowns& free, bool is_required);

    Pivoting pivoting_;
    bool asks_for_umfpack_;
    ThreadPool& pool_;
    double mirrored_share_ = 1;
    std::array<bool, 3> has_failed_{};
    /// Empty for a pattern that is far from symmetric.
    std::optional<FrontPlan> plan_;
    std::unique_ptr<Analysis<Scalar>> umfpack_;
};

extern template class PatternAnalysis<double>;
extern template class PatternAnalysis<Complex>;

} // namespace ritz
