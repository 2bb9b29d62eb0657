// Restates an eigenvalue problem in units in which its fields are alike and its operator is not small. ARPACK needs
// both: it starts from entries of one size, and takes any error below 1e-11 or so for small.
#pragma once

#include "algebra/eigen/eigenvalues.hpp"

namespace ritz {

template <class Scalar>
class RescaledProblem {
public:
    /// Applies the operator once, to see its size.
    explicit RescaledProblem(const EigenProblem<Scalar>& original);

    /// Its shift is zero.
    const EigenProblem<Scalar>& problem() const { return problem_; }
    EigenPairs<Scalar> in_original_units(EigenPairs<Scalar> pairs) const;

private:
    EigenProblem<Scalar> problem_;
    Scalar shift_;
    double value_unit_ = 1;
};

/// y = (A - shift B)^-1 B x, or B^-1 A x.
template <class Scalar>
void apply_iterated(const EigenProblem<Scalar>& problem, VectorView<Scalar> x, VectorSpan<Scalar> y);

} // namespace ritz
