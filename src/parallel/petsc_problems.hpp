// What PETSc's and SLEPc's solvers are asked, beyond linear systems. Vectors are this rank's parts.
#pragma once

#include "parallel/distributed_matrix.hpp"

namespace ritz {

/// Gives a matrix the entries that it has at `x`.
template <class Scalar>
using MatrixUpdate = std::function<void(std::span<const Scalar> x)>;

/// On the unknowns. All ranks give one, or none does.
template <class Scalar>
struct UnknownBounds {
    std::optional<std::vector<Scalar>> lower;
    std::optional<std::vector<Scalar>> upper;
};

/// F(x) = b
template <class Scalar>
struct PetscEquation {
    struct Progress {
        int step;
        double solution_norm, update_norm, residual_norm;
        std::span<const Scalar> solution, update;
    };

    DistributedPtr<Scalar> jacobian;
    MatrixUpdate<Scalar> update_jacobian;
    VectorMap<Scalar> residual;
    std::optional<std::vector<Scalar>> right_side;
    UnknownBounds<Scalar> bounds;
    /// Optional: replaces PETSc's test. Gives a SNESConvergedReason, or 0 to go on.
    std::function<int(const Progress&)> stop_test;
};

/// F(t, x, x') = G(t, x). Without F, it is x'; without G, it is 0.
template <class Scalar>
struct PetscEvolution {
    using View = std::span<const Scalar>;

    /// dF/dx + shift dF/dx'. Without F, it is shift - dG/dx.
    DistributedPtr<Scalar> jacobian;
    std::function<void(double time, View x, View rate, double shift)> update_jacobian;
    std::function<void(double time, View x, View rate, std::span<Scalar> result)> implicit_part;
    std::function<void(double time, View x, std::span<Scalar> result)> explicit_part;
    /// Optional.
    std::function<void(Integer step, double time, View x)> monitor;
};

/// c(x) = 0, or c(x) >= 0. There is none without a Jacobian.
struct PetscConstraint {
    DistributedPtr<double> jacobian;
    MatrixUpdate<double> update_jacobian;
    VectorMap<double> values;
};

struct PetscMinimisation {
    using View = std::span<const double>;

    std::function<double(View x)> cost;
    VectorMap<double> gradient;
    DistributedPtr<double> hessian;
    /// Optional. It gets the multipliers of the constraints that there are.
    std::function<void(View x, View of_equalities, View of_inequalities)> update_hessian;
    UnknownBounds<double> bounds;
    PetscConstraint equalities;
    PetscConstraint inequalities;
};

enum class SpectrumKind {
    /// A x = k x, or A x = k B x
    linear,
    /// (A0 + k A1 + k^2 A2 + ...) x = 0
    polynomial,
    /// T(k) x = 0. The matrices are T and its derivative.
    nonlinear,
    singular,
};

template <class Scalar>
struct SpectralProblem {
    SpectrumKind kind = SpectrumKind::linear;
    std::vector<DistributedPtr<Scalar>> matrices;
    /// For a non-linear problem: gives a matrix its entries at `k`.
    std::function<void(std::size_t matrix, Scalar k)> update;
    /// For a linear one: the search stays orthogonal to these.
    std::vector<std::vector<Scalar>> deflation;
};

/// What has converged. A real problem may have complex eigenpairs.
struct PetscSpectrum {
    std::vector<Complex> values;
    std::vector<double> errors;
    std::vector<std::vector<Complex>> right;
    /// Of singular values, and of a solver with two sides.
    std::vector<std::vector<Complex>> left;
    PetscOutcome outcome;
};

} // namespace ritz
