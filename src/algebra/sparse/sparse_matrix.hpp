// Sparse matrices in compressed rows. Matrices of one structure share their pattern.
#pragma once

#include "base/numbers.hpp"

#include <memory>
#include <vector>

namespace ritz {

class Communicator;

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
    /// If set, this is one rank's share, and the matrix is the sum over these ranks. Only `multiply`, SolverCache and
    /// shared_matrix.hpp know that: all else needs the whole matrix.
    std::shared_ptr<const Communicator> ranks;

    Index row_count() const { return pattern->row_count; }
    Index column_count() const { return pattern->column_count; }
};

} // namespace ritz
