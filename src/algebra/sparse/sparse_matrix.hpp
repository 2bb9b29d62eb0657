// Sparse matrices in compressed rows. Matrices of one structure share their pattern.
#pragma once

#include "base/numbers.hpp"

#include <memory>
#include <vector>

namespace ritz {

struct MatrixOrigin;
using OriginPtr = std::shared_ptr<const MatrixOrigin>;

struct SparsityPattern {
    Index row_count = 0;
    Index column_count = 0;
    /// row_count + 1 offsets into `columns`.
    std::vector<Index> row_starts{0};
    /// Increasing within each row.
    std::vector<Index> columns;

    bool operator==(const SparsityPattern&) const = default;
};

using PatternPtr = std::shared_ptr<const SparsityPattern>;

/// Both triangles of a symmetric matrix are stored.
template <class Scalar>
struct SparseMatrix {
    PatternPtr pattern = std::make_shared<SparsityPattern>();
    std::vector<Scalar> values;
    /// May be null (origin.hpp).
    OriginPtr origin;

    Index row_count() const { return pattern->row_count; }
    Index column_count() const { return pattern->column_count; }
};

template <class Scalar>
using MatrixPtr = std::shared_ptr<const SparseMatrix<Scalar>>;

} // namespace ritz
