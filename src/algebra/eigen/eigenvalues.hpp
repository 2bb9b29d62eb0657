// A few eigenvalues of A u = lambda B u, for operators given as callbacks.
#pragma once

#include "algebra/linear_map.hpp"
#include "base/numbers.hpp"
#include "base/thread_pool.hpp"

#include <optional>
#include <string>
#include <vector>

namespace ritz {

/// The iteration is on (A - shift B)^-1 B if there is a `shifted_inverse`, and otherwise on B^-1 A.
template <class Scalar>
struct EigenProblem {
    Integer size = 0;
    VectorMap<Scalar> shifted_inverse;
    /// Without it, B is the identity.
    VectorMap<Scalar> b;
    VectorMap<Scalar> a;
    VectorMap<Scalar> b_inverse;
    /// Optional: gives `shifted_inverse` for a shift that is larger by `offset`.
    std::function<VectorMap<Scalar>(double offset)> move_shift;

    /// Optional, for a problem with a B: a unit for each unknown, in which the fields are of like sizes.
    std::vector<double> units;
    /// A and B are said to be real and symmetric. If they are not, or B is indefinite, that only costs time.
    bool symmetric = false;
    Scalar shift = 0;
    Integer count = 1;
    /// Which eigenvalues of the iterated operator, in ARPACK's letters: "LM" for the largest moduli.
    std::string which = "LM";
    /// Zeros, and an empty vector, leave the choice to the solver.
    Integer basis_size = 0;
    Integer restart_limit = 0;
    double tolerance = 0;
    std::vector<Scalar> start;
    /// May be null. The result is the same on any number of them.
    ThreadPool* threads = nullptr;
};

template <class Scalar>
struct EigenPairs {
    std::vector<Complex> values;
    /// One after another. A real problem gives a conjugate pair as the real, then the imaginary part of the first.
    std::vector<Scalar> vectors;
};

/// Those that converged, with u^H B u = 1: increasing for a symmetric problem, and otherwise the most wanted first.
/// There is one more than `count` if it completes a conjugate pair.
template <class Scalar>
EigenPairs<Scalar> solve_eigenproblem(EigenProblem<Scalar> problem);

/// A = Q T Q^H, by columns. T is upper triangular, but for a block of two rows for each conjugate pair if it is real.
template <class Scalar>
struct SchurForm {
    std::vector<Scalar> triangle;
    std::vector<Scalar> vectors;
    /// Along the diagonal, by decreasing modulus.
    std::vector<Complex> values;
};

/// What the arpack module offers: the eigenvalues of one operator, with their vectors in any scale.
template <class Scalar>
struct EigenSolvers {
    /// Empty if the operator has too small a range for the basis. `problem` has no choice left open.
    std::optional<EigenPairs<Scalar>> (*few)(const EigenProblem<Scalar>& problem, const VectorMap<Scalar>& iterated);
    /// For a dense matrix, column after column.
    EigenPairs<Scalar> (*all)(std::vector<Scalar> matrix, int size);
    SchurForm<Scalar> (*schur)(std::vector<Scalar> matrix, int size);
};

struct ArpackModule {
    EigenSolvers<double> real;
    EigenSolvers<Complex> complex;
};

} // namespace ritz
