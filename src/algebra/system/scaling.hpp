// A change of units: the system A x = b becomes (R A C) y = R b, with x = C y.
#pragma once

#include "algebra/sparse/matrix_share.hpp"
#include "algebra/sparse/row_builder.hpp"

namespace ritz {

/// The diagonals of R and C. Both are empty for no change.
struct Scaling {
    bool is_neutral() const { return rows.empty(); }
    /// The adjoint system has them the other way round.
    std::span<const double> of_equations(Orientation orientation) const {
        return orientation == Orientation::plain ? rows : columns;
    }
    std::span<const double> of_unknowns(Orientation orientation) const {
        return orientation == Orientation::plain ? columns : rows;
    }

    std::vector<double> rows;
    std::vector<double> columns;
};

/// Entry by entry. Empty `factors` change nothing.
template <class Scalar>
void multiply_by(std::span<const double> factors, VectorSpan<Scalar> vector) {
    for (std::size_t i = 0; i < factors.size(); ++i) vector[i] *= factors[i];
}

template <class Scalar>
void divide_by(std::span<const double> factors, VectorSpan<Scalar> vector) {
    for (std::size_t i = 0; i < factors.size(); ++i) vector[i] /= factors[i];
}

template <class Scalar>
MatrixShare<Scalar> scaled(const Scaling& scaling, const MatrixShare<Scalar>& matrix) {
    if (scaling.is_neutral()) return matrix;
    SparseMatrix<Scalar> result = *matrix.part();
    auto next = result.values.begin();
    for_each_entry(*matrix.part(), [&](Index row, Index column, Scalar value) {
        *next++ = scaling.rows[row] * value * scaling.columns[column];
    });
    return matrix.with_part(std::move(result));
}

} // namespace ritz
