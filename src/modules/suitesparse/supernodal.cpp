#include "modules/suitesparse/supernodal.hpp"

#include "algebra/sparse/row_builder.hpp"
#include "base/assert.hpp"
#include "modules/suitesparse/blocks.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// A supernode is a run of columns of L with the same rows, held as one dense panel whose first rows are those
/// columns. From left to right, the panel of the columns J starts as A(:, J), loses L(:, K) L(J, K)* for each
/// earlier supernode K that has rows in J, and is then factorised.
template <class Scalar>
class LeftLooking {
public:
    LeftLooking(const cholmod_factor& symbolic, std::span<const Index> order, Index row_count, Scalar* values)
        : first_columns_(static_cast<const Integer*>(symbolic.super)),
          row_starts_(static_cast<const Integer*>(symbolic.pi)),
          value_starts_(static_cast<const Integer*>(symbolic.px)), rows_(static_cast<const Integer*>(symbolic.s)),
          values_(values), order_(order), ranks_(row_count, no_index), owners_(symbolic.n), places_(symbolic.n),
          targets_(symbolic.maxesize), nodes_(symbolic.nsuper), product_size_(symbolic.maxcsize),
          product_(std::make_unique_for_overwrite<Scalar[]>(product_size_)) {
        for (Index rank = 0; rank < std::ssize(order); ++rank) ranks_[order[rank]] = rank;
        for (Index node = 0; node < std::ssize(nodes_); ++node)
            std::fill(owners_.begin() + first_columns_[node], owners_.begin() + first_columns_[node + 1], node);
    }

    bool run(const SparseMatrix<Scalar>& matrix) {
        for (Index node = 0; node < std::ssize(nodes_); ++node) {
            load(matrix, node);
            for (Index source = nodes_[node].first_source; source != no_index;) {
                const Index next = nodes_[source].next_source;
                pass_on(source, subtract(source, node));
                source = next;
            }
            const DenseBlock<Scalar> own = panel(node);
            if (!factorise_block(own.top(own.width))) return false;
            if (own.height > own.width) divide_by_adjoint(own.below(own.width), own.top(own.width));
            pass_on(node, own.width);
        }
        return true;
    }

private:
    /// A finished supernode waits in the list of the one that owns its first unused row.
    struct Progress {
        Index first_source = no_index;
        Index next_source = no_index;
        int used_rows = 0;
    };

    std::span<const Integer> rows_of(Index node) const {
        return {rows_ + row_starts_[node], rows_ + row_starts_[node + 1]};
    }

    DenseBlock<Scalar> panel(Index node) const {
        const auto height = static_cast<int>(rows_of(node).size());
        const auto width = static_cast<int>(first_columns_[node + 1] - first_columns_[node]);
        return {values_ + value_starts_[node], height, width, height};
    }

    /// A column of a Hermitian matrix is its row, conjugated.
    void load(const SparseMatrix<Scalar>& matrix, Index node) {
        const DenseBlock<Scalar> own = panel(node);
        const std::span<const Integer> rows = rows_of(node);
        for (int place = 0; place < own.height; ++place) places_[rows[place]] = place;
        std::fill(own.column(0), own.column(own.width), Scalar{});
        for (int column = 0; column < own.width; ++column) {
            for_each_in_row(matrix, order_[rows[column]], [&](Index other, Scalar value) {
                const Index rank = ranks_[other];
                // The pattern need not be symmetric where the values are zero.
                if (rank < rows[column] || places_[rank] >= own.height || rows[places_[rank]] != rank) return;
                own.column(column)[places_[rank]] = conjugate(value);
            });
        }
    }

    /// Gives how many of the source's rows are columns of the target.
    int subtract(Index source, Index target) {
        const std::span<const Integer> rows = rows_of(source).subspan(nodes_[source].used_rows);
        const auto height = static_cast<int>(rows.size());
        const auto width = static_cast<int>(std::ranges::lower_bound(rows, first_columns_[target + 1]) - rows.begin());
        RITZ_ASSERT(width > 0 && rows.size() <= targets_.size() && rows.size() * width <= product_size_);
        const DenseBlock<Scalar> product{product_.get(), height, width, height};
        multiply(panel(source).below(nodes_[source].used_rows), product);
        for (int row = 0; row < height; ++row) targets_[row] = places_[rows[row]];
        const DenseBlock<Scalar> own = panel(target);
        for (int column = 0; column < width; ++column) {
            const Scalar* const from = product.column(column);
            Scalar* const to = own.column(targets_[column]);
            for (int row = column; row < height; ++row) to[targets_[row]] -= from[row];
        }
        return width;
    }

    /// The product of `rows` and the adjoint of its top. What lies above the diagonal is not needed.
    static void multiply(DenseBlock<Scalar> rows, DenseBlock<Scalar> product) {
        // Up to this width, a second call costs more than the triangle that it spares.
        constexpr int narrow = 32;
        const int width = product.width;
        if (width <= narrow) return multiply_by_adjoint(rows, rows.top(width), product);
        multiply_by_own_adjoint(rows.top(width), product.top(width));
        if (rows.height > width) multiply_by_adjoint(rows.below(width), rows.top(width), product.below(width));
    }

    void pass_on(Index node, int newly_used) {
        Progress& progress = nodes_[node];
        progress.used_rows += newly_used;
        const std::span<const Integer> rows = rows_of(node).subspan(progress.used_rows);
        if (!rows.empty()) progress.next_source = std::exchange(nodes_[owners_[rows.front()]].first_source, node);
    }

    const Integer* first_columns_;
    const Integer* row_starts_;
    const Integer* value_starts_;
    const Integer* rows_;
    Scalar* values_;
    std::span<const Index> order_;
    /// The column of L for each row of the matrix.
    std::vector<Index> ranks_;
    /// The supernode of each column.
    std::vector<Index> owners_;
    /// Where each row of L lies in the current panel, and where each row of the current product does.
    std::vector<int> places_, targets_;
    std::vector<Progress> nodes_;
    std::size_t product_size_;
    std::unique_ptr<Scalar[]> product_;
};

} // namespace

template <class Scalar>
bool factorise_supernodes(const SparseMatrix<Scalar>& matrix, std::span<const Index> order,
                          const cholmod_factor& symbolic, Scalar* values) {
    RITZ_ASSERT(symbolic.is_super != 0 && symbolic.n == order.size());
    return LeftLooking<Scalar>(symbolic, order, matrix.row_count(), values).run(matrix);
}

template bool factorise_supernodes(const SparseMatrix<double>&, std::span<const Index>, const cholmod_factor&, double*);
template bool factorise_supernodes(const SparseMatrix<Complex>&, std::span<const Index>, const cholmod_factor&,
                                   Complex*);

} // namespace ritz
