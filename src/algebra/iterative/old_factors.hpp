// Solves a system to the accuracy of a direct solve, by GMRES with the factors of a matrix that was nearly the same.
#pragma once

#include "algebra/backend.hpp"

namespace ritz {

struct OldFactorsOutcome {
    /// Every field has been checked against the system's own equations.
    bool solved = false;
    /// In solves with the factors.
    double work = 0;
};

/// Starts from `x`, which only success changes. It gives up as soon as it foresees more work than `budget`.
template <class Scalar>
OldFactorsOutcome solve_with_old_factors(const LinearSystem<Scalar>& system, Equations<Scalar>& equations,
                                         const ScaledFactors<Scalar>& factors, std::span<Scalar> x, double budget,
                                         ThreadPool& pool);

} // namespace ritz
