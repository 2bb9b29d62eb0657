// Krylov methods for large real systems, on all threads and ranks. Their preconditioner may change from one use to the
// next, and their measure is the true residual, with a weight on each row.
#pragma once

#include "algebra/iterative/vector_space.hpp"
#include "algebra/linear_map.hpp"

namespace ritz {

struct FlexibleSystem {
    const VectorSpace& space;
    VectorMap<double> apply;
    VectorMap<double> precondition;
    std::span<const double> weights;
    /// Is told the weighted norm of the residual after each iteration, and gives the same answer on all ranks.
    std::function<bool(double residual)> goes_on;
};

/// These add to `x` what solves A x = `residual`, until they are told to stop or break down.
/// GMRES starts again after `dimension` iterations, and until then keeps two vectors for each.
void flexible_gmres(const FlexibleSystem& system, std::span<const double> residual, std::span<double> x,
                    std::size_t dimension);
/// For a symmetric definite matrix of either sign.
void flexible_cg(const FlexibleSystem& system, std::vector<double> residual, std::span<double> x);

} // namespace ritz
