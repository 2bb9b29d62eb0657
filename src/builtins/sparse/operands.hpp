// What `'` and `^-1` make of their operands: a note of the operation, which the next operator carries out.
#pragma once

#include "algebra/sparse/row_builder.hpp"
#include "algebra/sparse/sparse_operations.hpp"
#include "compile/library.hpp"
#include "values/arrays/array.hpp"
#include "values/sparse/matrix.hpp"

namespace ritz {

/// `A'`
template <class Scalar>
struct AdjointMatrix {
    static std::string script_name() { return with_scalar<Scalar>("matrix") + "'"; }
    std::shared_ptr<Matrix<Scalar>> matrix;
};

/// `A^-1` and `A'^-1`
template <class Scalar>
struct InverseMatrix {
    static std::string script_name() { return with_scalar<Scalar>("matrix") + "^-1"; }
    std::shared_ptr<Matrix<Scalar>> matrix;
    Orientation orientation = Orientation::plain;
};

/// What a script's function is given, and may overwrite.
inline std::shared_ptr<Array<double>> copy_of(std::span<const double> values) {
    return std::make_shared<Array<double>>(values);
}

/// `[I, J, C]`
template <class Scalar>
Matrix<Scalar> from_arrays(const Array<Integer>& rows, const Array<Integer>& columns, const Array<Scalar>& values);

/// Solves with the matrix's own options.
template <class Scalar>
void solve_with(Session& session, const Matrix<Scalar>& matrix, VectorView<Scalar> b, VectorSpan<Scalar> x,
                Orientation orientation = Orientation::plain);

} // namespace ritz
