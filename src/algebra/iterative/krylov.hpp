// Conjugate gradients and GMRES, for operators given as callbacks.
#pragma once

#include "algebra/linear_map.hpp"
#include "base/communicator.hpp"

#include <vector>

namespace ritz {

template <class Scalar>
struct KrylovSystem {
    VectorMap<Scalar> apply;
    /// Optional.
    VectorMap<Scalar> precondition;
    std::span<const Scalar> b;
    /// Unknowns that keep their starting values. Their rows count for nothing, so a penalty fools no stop test.
    std::vector<Index> held;
    /// Optional; asked after each iteration whether `x` is good enough, whatever eps says.
    std::function<bool(Integer iteration, std::span<const Scalar> x, std::span<const Scalar> residual)> stop;
    /// Optional; asked by GMRES after each iteration whether to give up.
    std::function<bool(Integer iterations, double residual)> is_hopeless;
    /// For GMRES: the preconditioner may change from one use to the next. It then acts on the right, and the measure
    /// is the residual itself.
    bool is_flexible = false;
    /// If set, each of these ranks holds a part of every vector, and all must run the method together.
    CommunicatorPtr ranks;

    // These are over all the ranks' parts.

    Scalar product(std::span<const Scalar> left, std::span<const Scalar> right) const;
    double norm(std::span<const Scalar> vector) const;
    double largest(std::span<const Scalar> vector) const;
    bool holds_everywhere(bool claim) const;
};

struct KrylovLimits {
    /// Relative if positive, absolute if negative; each method says of what.
    double eps = 1e-6;
    Integer iterations = 100;
    /// GMRES restarts after this many.
    Integer dimension = 50;
};

enum class KrylovStatus { not_converged, converged, solved_at_start };

struct KrylovResult {
    KrylovStatus status = KrylovStatus::not_converged;
    Integer iterations = 0;
    /// The measure of the residual at the end, and what it had to go below.
    double residual = 0;
    double threshold = 0;
};

/// Whether `apply` may have a constant term. It is then only called near the iterates, and last near the solution.
enum class OperatorKind { linear, affine };

/// Solves apply(x) = b for a Hermitian definite operator. The measure is the product of the residual with its
/// preconditioned self; it must go below eps^2 times the first one, or below -eps.
template <class Scalar>
KrylovResult conjugate_gradients(const KrylovSystem<Scalar>& system, VectorSpan<Scalar> x, const KrylovLimits& limits,
                                 OperatorKind kind = OperatorKind::linear);

/// Solves apply(x) = b. The measure is the norm of the preconditioned residual; it must go below eps times that of
/// the preconditioned right side, or below -eps.
template <class Scalar>
KrylovResult gmres(const KrylovSystem<Scalar>& system, VectorSpan<Scalar> x, const KrylovLimits& limits);

} // namespace ritz
