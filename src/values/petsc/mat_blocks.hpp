// A `Mat` that is made of others. PETSc is given one plain matrix, on which all of its solvers work.
#pragma once

#include "values/petsc/mat.hpp"

namespace ritz {

template <class Scalar, class Visit>
void for_each_block(const MatBlocks<Scalar>& blocks, const Visit& visit) {
    for (const auto& line : blocks)
        for (const MatBlock<Scalar>& block : line)
            if (block.matrix) visit(*block.matrix);
}

/// PETSc's preconditioners want the diagonal stored, even where it is zero. It refers to both arguments.
template <class Scalar>
RowSource<Scalar> with_diagonal(const MatLayout& layout, const RowSource<Scalar>& source) {
    return [&source, first = layout.rows()->first(), is_square = layout.is_square()](Index row,
                                                                                     MatrixRow<Scalar>& entries) {
        source(row, entries);
        if (is_square && std::ranges::find(entries.columns, first + row) == entries.columns.end())
            entries.add(first + row, 0);
    };
}

/// The unknowns of each row of blocks or, for the adjoint, of each column. A line without a Mat has one unknown, on the
/// first rank. Throws an Error if the blocks do not fit together.
template <class Scalar>
std::vector<NumberingPtr> number_lines(const MatBlocks<Scalar>& blocks, Orientation orientation);

/// Of the rows, and of the columns. Each rank has its part of the first block, then of the second, and so on.
template <class Scalar>
std::pair<NumberingPtr, NumberingPtr> number_blocks(const MatBlocks<Scalar>& blocks);

template <class Scalar>
void fill_from_blocks(const Mat<Scalar>& whole, DistributedMatrix<Scalar>& target);

} // namespace ritz
