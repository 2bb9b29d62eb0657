// A variational problem, without the language: find u with a(u, v) + l(v) = 0 for all v, and with its conditions.
#pragma once

#include "fem/assembly/jacobian.hpp"
#include "problem/numerics.hpp"

namespace ritz {

/// The terms of a problem, with the values that its coefficients have at one moment.
template <class Scalar>
struct ProblemTerms {
    struct MatrixTerm {
        MatrixPtr<Scalar> matrix;
        double factor = 1;
    };

    Graph graph;
    Form form;
    /// Terms that are already assembled.
    std::vector<MatrixTerm> matrices;
    std::vector<std::vector<Scalar>> vectors;
};

/// A matrix that a script sees has FreeFEM's pattern. One that is only solved with leaves out the zero blocks.
enum class MatrixUse { script, solver };

/// Scalar is double or Complex. Under `mpirun`, every rank of the team must make the same calls.
template <class Scalar>
class Problem {
public:
    /// Throws an Error if an assembled term has the wrong size.
    Problem(Numerics& numerics, ProblemTerms<Scalar> terms);

    const ProblemTerms<Scalar>& terms() const { return terms_; }

    /// With the conditions. It is assembled once, and its origin leads back to the form.
    const MatrixShare<Scalar>& matrix(MatrixUse use = MatrixUse::solver);
    /// Takes that matrix as its own, whatever its bilinear terms are.
    void adopt(MatrixShare<Scalar> matrix) { matrix_ = std::move(matrix); }

    /// `sign` times l, with the constrained entries as the matrix needs them.
    std::vector<Scalar> vector(double sign);
    /// That of -l, assembled once.
    const std::vector<Scalar>& right_side();

    /// a(u, v) + l(v). A constrained entry is the unknown less its boundary value, and a tie hands its own on.
    std::vector<Scalar> residual(std::span<const Scalar> u);

    /// An iterative solver starts from `u`.
    void solve(const SolverOptions& options, std::span<Scalar> u);
    /// Solves A^H z = b, with the same factors. `z` meets the conditions, with zero for their values.
    void solve_adjoint(const SolverOptions& options, std::span<const Scalar> b, std::span<Scalar> z);

    /// The problem whose bilinear terms are the derivative of this one's linear terms, which read the `unknowns`, times
    /// `factor`.
    Problem linearised(std::span<const UnknownComponent> unknowns, Complex factor = 1) const;

private:
    std::vector<Scalar> linear_terms();
    MatrixShare<Scalar> with_assembled_terms(const MatrixShare<Scalar>& integrals) const;

    Numerics& numerics_;
    ProblemTerms<Scalar> terms_;
    std::optional<MatrixShare<Scalar>> matrix_;
    std::optional<std::vector<Scalar>> right_side_;
};

/// What the solvers get for a matrix with ties (algebra/sparse/ties.hpp), for as long as that lives. Any other is
/// itself.
template <class Scalar>
MatrixShare<Scalar> untied_matrix(Numerics& numerics, const MatrixShare<Scalar>& matrix);

/// LinearSolvers::solve, with the matrix's ties. If it is singular for want of a term, the Error names the function
/// that lacks one.
template <class Scalar>
void solve_system(Numerics& numerics, const MatrixShare<Scalar>& matrix, const SolverOptions& options,
                  VectorView<Scalar> b, VectorSpan<Scalar> x, Orientation orientation = Orientation::plain);

extern template class Problem<double>;
extern template class Problem<Complex>;

} // namespace ritz
