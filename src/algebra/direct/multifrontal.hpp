// The default direct solver: A = L D U by dense fronts on all threads, with U = L^T or L^* if the matrix allows.
// The bits of its results do not depend on the number of threads.
#pragma once

#include "algebra/direct/factorisation.hpp"
#include "algebra/direct/front_plan.hpp"

namespace ritz {

template <class Scalar>
struct FrontalFactors {
    std::unique_ptr<Factorisation<Scalar>> factorisation;
    /// Why there is none. Otherwise the matrix is not definite as was hoped, or needs pivots far from the planned
    /// order.
    bool is_singular = false;
};

/// Of the block of the free unknowns, for any matrix with the pattern that the plan was made from.
template <class Scalar>
FrontalFactors<Scalar> factorise_fronts(FrontPlan& plan, const SparseMatrix<Scalar>& matrix, Structure structure,
                                        ThreadPool& pool);

} // namespace ritz
