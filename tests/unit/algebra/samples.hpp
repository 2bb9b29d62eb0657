// Seeded matrices and vectors, and the dense algebra that sparse results are compared with.
#pragma once

#include "algebra/linear_solvers.hpp"
#include "algebra/sparse/origin.hpp"
#include "algebra/sparse/row_builder.hpp"
#include "algebra/sparse/sparse_operations.hpp"

#include <gtest/gtest.h>
#include <numeric>
#include <random>

namespace ritz {

template <class Scalar>
using Dense = std::vector<std::vector<Scalar>>;

template <class Scalar>
class Samples {
public:
    explicit Samples(unsigned seed) : generator_(seed) {}

    Index below(Index count) { return static_cast<Index>(generator_() % count); }

    Scalar number() {
        std::uniform_real_distribution<double> uniform(-1, 1);
        Scalar value = uniform(generator_);
        if constexpr (is_complex<Scalar>) value.imag(uniform(generator_));
        return value;
    }

    std::vector<Scalar> vector(Index size) {
        std::vector<Scalar> result(size);
        for (Scalar& value : result) value = number();
        return result;
    }

    SparseMatrix<Scalar> matrix(Index rows, Index columns) {
        std::vector<Triplet<Scalar>> entries;
        for (Index i = 0; i < 3 * rows; ++i) entries.push_back({below(rows), below(columns), number()});
        return from_triplets(rows, columns, entries);
    }

    /// Hermitian and positive definite.
    SparseMatrix<Scalar> definite(Index size) {
        const SparseMatrix<Scalar> half = matrix(size, size);
        return shifted(linear_combination<Scalar>(1, half, 1, adjoint(half)), 20);
    }

    static SparseMatrix<Scalar> shifted(const SparseMatrix<Scalar>& matrix, Scalar shift) {
        return linear_combination<Scalar>(1, matrix, shift,
                                          diagonal_matrix(std::vector<Scalar>(matrix.row_count(), 1)));
    }

private:
    std::mt19937 generator_;
};

/// The five-point Laplacian of a square grid, without a boundary condition, plus `drift` times a first difference.
inline SparseMatrix<double> grid_laplacian(Index side, double drift = 0) {
    std::vector<Triplet<double>> entries;
    const auto join = [&](Index a, Index b) {
        entries.insert(entries.end(), {{a, a, 1 + drift}, {b, b, 1}, {a, b, -1 - drift}, {b, a, -1}});
    };
    for (Index node = 0; node < side * side; ++node) {
        if (node % side > 0) join(node, node - 1);
        if (node >= side) join(node, node - side);
    }
    return from_triplets(side * side, side * side, entries);
}

inline std::vector<Point> grid_points(Index side) {
    std::vector<Point> points;
    for (Index row = 0; row < side; ++row)
        for (Index column = 0; column < side; ++column) points.push_back({1.0 * column, 1.0 * row});
    return points;
}

inline FreeUnknowns all_free(Index size) {
    std::vector<Index> rows(size);
    std::iota(rows.begin(), rows.end(), 0);
    return {rows, rows};
}

template <class Scalar>
MatrixPtr<Scalar> shared(SparseMatrix<Scalar> matrix) {
    return std::make_shared<SparseMatrix<Scalar>>(std::move(matrix));
}

template <class Scalar>
Dense<Scalar> dense(const SparseMatrix<Scalar>& matrix) {
    Dense<Scalar> result(matrix.row_count(), std::vector<Scalar>(matrix.column_count()));
    for_each_entry(matrix, [&](Index row, Index column, Scalar value) { result[row][column] = value; });
    return result;
}

template <class Scalar>
std::vector<Scalar> times(const SparseMatrix<Scalar>& matrix, const std::vector<Scalar>& x) {
    std::vector<Scalar> y(matrix.row_count());
    for_each_entry(matrix, [&](Index row, Index column, Scalar value) { y[row] += value * x[column]; });
    return y;
}

template <class Scalar>
double distance(const std::vector<Scalar>& a, const std::vector<Scalar>& b) {
    double sum = a.size() == b.size() ? 0 : HUGE_VAL;
    for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i) sum += std::norm(a[i] - b[i]);
    return std::sqrt(sum);
}

template <class Action>
std::string error_of(Action action) {
    try {
        action();
    } catch (const Error& error) {
        return error.what();
    }
    return "no error";
}

using Scalars = testing::Types<double, Complex>;

} // namespace ritz
