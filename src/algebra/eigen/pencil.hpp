// The eigenvalue problem of two matrices.
#pragma once

#include "algebra/eigen/eigenvalues.hpp"
#include "algebra/linear_solvers.hpp"

namespace ritz {

/// What is iterated, with the number that ARPACK and scripts give it.
enum class EigenMode { plain = 1, generalised = 2, shift_and_invert = 3 };

template <class Scalar>
struct Pencil {
    /// With EigenMode::shift_and_invert, this is A - shift B.
    MatrixShare<Scalar> a;
    MatrixShare<Scalar> b;
    SolverOptions a_solver;
    SolverOptions b_solver;
};

/// Its operators refer to `solvers`, and call `poll` before each product. Throws an Error if the sizes differ.
template <class Scalar>
EigenProblem<Scalar> problem_of(const Pencil<Scalar>& pencil, EigenMode mode, LinearSolvers& solvers,
                                const std::function<void()>& poll);

// Two mistakes to warn of.

/// The rows of boundary conditions do not count.
bool is_plainly_asymmetric(const MatrixShare<double>& matrix);

template <class Scalar>
bool both_hold_conditions(const Pencil<Scalar>& pencil);

} // namespace ritz
