// Solves with a sparse triangular factor, which is where a time loop with one matrix spends its time.
// Columns with the same rows form dense panels, and independent subtrees of panels go to different threads.
#pragma once

#include "base/numbers.hpp"
#include "base/thread_pool.hpp"

#include <span>
#include <vector>

namespace ritz {

/// Adjacent columns of a lower triangular matrix: a square block on the diagonal, and some rows below it.
struct Panel {
    Index first_column = 0;
    Index width = 0;
    Index rows_below = 0;
    /// Where the numbers of those rows start, increasing.
    std::size_t first_row = 0;
    /// Where its columns start, each of width + rows_below values.
    std::size_t first_value = 0;
};

template <class Scalar>
struct PanelMatrix {
    std::vector<Panel> panels;
    std::vector<Index> rows;
    std::shared_ptr<Scalar[]> values;
};

/// From a lower triangular matrix in compressed rows, with increasing columns and a full diagonal.
template <class Scalar, class Column>
PanelMatrix<Scalar> gather_panels(std::span<const Integer> row_starts, const Column* columns, const Scalar* values);

/// The bits of its results do not depend on the number of threads.
template <class Scalar>
class LowerTriangle {
public:
    LowerTriangle(PanelMatrix<Scalar> matrix, ThreadPool& pool);

    /// The size that `x` must have below: the unknowns, then scratch space.
    std::size_t work_size() const { return size_ + groups_.size() * (shared_rows_.size() + tallest_) + tallest_; }

    /// x = L^-1 x
    void solve(Scalar* x) const;
    /// x = L^-T x, without conjugation.
    void solve_transposed(Scalar* x) const;

private:
    void redirect_shared_rows();
    /// Each group has its own copy of the rows of the top panels, followed by room for a column.
    std::size_t copy_start(std::size_t group) const {
        return size_ + tallest_ + group * (shared_rows_.size() + tallest_);
    }

    std::vector<Index> rows_;
    std::shared_ptr<Scalar[]> values_;
    std::vector<Scalar> inverse_pivots_;
    /// No group depends on another; the top panels come after them all.
    std::vector<std::vector<Panel>> groups_;
    std::vector<Panel> top_;
    std::vector<Index> shared_rows_;
    std::size_t size_ = 0;
    std::size_t tallest_ = 0;
    ThreadPool& pool_;
};

} // namespace ritz
