// `matrix` and `matrix<complex>`: a sparse matrix, and how systems with it are to be solved.
#pragma once

#include "algebra/linear_solver.hpp"
#include "builtins/values/scalar_names.hpp"

namespace ritz {

/// Copies share their entries until one of them changes.
template <class Scalar>
class Matrix {
public:
    static std::string script_name() { return with_scalar<Scalar>("matrix"); }

    Matrix() = default;
    explicit Matrix(MatrixPtr<Scalar> entries) : entries_(std::move(entries)) {}
    explicit Matrix(SparseMatrix<Scalar> entries)
        : entries_(std::make_shared<SparseMatrix<Scalar>>(std::move(entries))) {}

    const MatrixPtr<Scalar>& entries() const { return entries_; }

    SolverOptions solver;

private:
    MatrixPtr<Scalar> entries_ = std::make_shared<SparseMatrix<Scalar>>();
};

} // namespace ritz
