// Makes sparse matrices from entries and from other matrices. Sizes and indices that do not fit give an Error.
#pragma once

#include "algebra/linear_map.hpp"
#include "algebra/sparse/sparse_matrix.hpp"

namespace ritz {

template <class Scalar>
struct Triplet {
    Index row = 0;
    Index column = 0;
    Scalar value{};
};

/// A matrix, times a factor, with its first entry at (`row`, `column`) of a larger one.
template <class Scalar>
struct PlacedBlock {
    const SparseMatrix<Scalar>* matrix = nullptr;
    Index row = 0;
    Index column = 0;
    Scalar factor = 1;
};

/// The position of an entry in `columns` and in a matrix's values; no_index if it is not stored.
Index find_entry(const SparsityPattern& pattern, Index row, Index column);

/// The number of rows that a matrix needs to have these: one more than the largest.
Integer extent_of(std::span<const Integer> indices);

bool same_pattern(const PatternPtr& a, const PatternPtr& b);

/// Entries at one place are summed, in their order.
template <class Scalar>
SparseMatrix<Scalar> from_triplets(Integer row_count, Integer column_count,
                                   const std::vector<Triplet<Scalar>>& entries);

/// Blocks that overlap are summed.
template <class Scalar>
SparseMatrix<Scalar> from_blocks(Integer row_count, Integer column_count,
                                 const std::vector<PlacedBlock<Scalar>>& blocks);

template <class Scalar>
SparseMatrix<Scalar> diagonal_matrix(std::vector<Scalar> entries);

/// Has zeros where nothing is stored.
template <class Scalar>
std::vector<Scalar> diagonal(const SparseMatrix<Scalar>& matrix);

/// a A + b B, on the union of the patterns. It is as large as the larger of the two in each direction.
template <class Scalar>
SparseMatrix<Scalar> linear_combination(Scalar a, const SparseMatrix<Scalar>& first, Scalar b,
                                        const SparseMatrix<Scalar>& second);

template <class Scalar>
SparseMatrix<Scalar> scaled(Scalar factor, SparseMatrix<Scalar> matrix);

template <class Scalar>
SparseMatrix<Scalar> transpose(const SparseMatrix<Scalar>& matrix);

/// The conjugate transpose.
template <class Scalar>
SparseMatrix<Scalar> adjoint(const SparseMatrix<Scalar>& matrix);

/// Entry (i, j) is the matrix's (rows[i], columns[j]). Indices may repeat; a negative one gives zeros.
template <class Scalar>
SparseMatrix<Scalar> submatrix(const SparseMatrix<Scalar>& matrix, std::span<const Integer> rows,
                               std::span<const Integer> columns);

/// Drops the entries that fall outside the new size.
template <class Scalar>
SparseMatrix<Scalar> resized(const SparseMatrix<Scalar>& matrix, Integer row_count, Integer column_count);

/// With more `entries`, in the order of rows and then columns, at places that the pattern lacks. The size may grow.
template <class Scalar>
SparseMatrix<Scalar> extended(const SparseMatrix<Scalar>& matrix, Index row_count, Index column_count,
                              const std::vector<Triplet<Scalar>>& entries);

/// Keeps the entries whose modulus is above `threshold`.
template <class Scalar>
SparseMatrix<Scalar> thresholded(const SparseMatrix<Scalar>& matrix, double threshold);

/// Entry (i, j) is added to entry (rows[i], columns[j]). A negative index leaves it out.
template <class Scalar>
SparseMatrix<Scalar> scattered(const SparseMatrix<Scalar>& matrix, std::span<const Integer> rows,
                               std::span<const Integer> columns);

/// Each entry of `left` becomes a block: itself times `right`.
template <class Scalar>
SparseMatrix<Scalar> kronecker_product(const SparseMatrix<Scalar>& left, const SparseMatrix<Scalar>& right);

SparseMatrix<Complex> to_complex(const SparseMatrix<double>& matrix);

} // namespace ritz
