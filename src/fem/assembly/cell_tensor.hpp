// Computes the matrix, or the vector, of each cell of a batch, for one pair of elements.
//
// With G the coefficient of a reference derivative a of the test functions and b of the trial functions,
//     A[i][j] = sum over a and the points q of  weight[q] test_a[q][i] F[a][q][j],
//     F[a][q][j] = sum over b of  G_ab[q] trial_b[q][j].
// Where G is the same all over a cell, the sum over points is made once, on the reference cell.
// The size of A[i][j] is the same sum with every factor made positive: its rounding is a few ulps of that.
#pragma once

#include "fem/kernel/program.hpp"
#include "symbolic/terms.hpp"

namespace ritz {

/// Terms whose arguments are reference ones, of one test part and one trial part, each in one frame.
struct TermBlock {
    struct Side {
        /// -1 for the trial side of a vector.
        int part = -1;
        Symbol frame;
        auto operator<=>(const Side&) const = default;
    };
    Side test;
    Side trial;
    bool imaginary = false;
    auto operator<=>(const TermBlock&) const = default;
};

struct BlockTerms {
    FormTerms coefficients;
    /// If entries may be zero by cancellation: for each coefficient, the sum of the absolute values of its terms.
    FormTerms sizes;
};

class CellTensor {
public:
    /// Whether tables made beforehand serve. If not, the program must give the arguments' values, and the
    /// coefficients must hold the weights of the rule.
    static bool is_tabulated(const Lowering& lowering, const TermBlock& block);

    CellTensor(const Lowering& lowering, const Program& program, const TermBlock& block, const BlockTerms& terms);

    /// Numbers of reference functions.
    int height() const { return height_; }
    int width() const { return width_; }
    std::size_t entry_count() const { return std::size_t(height_) * width_; }
    std::size_t scratch_size() const { return (has_sizes_ ? 2 : 1) * entry_count() + scratch_size_; }
    bool has_sizes() const { return has_sizes_; }
    /// Whether the points of a site may lie in different cells, so that each needs a tensor of its own.
    bool has_cell_per_point() const { return cell_per_point_; }
    std::size_t bytes() const;

    /// The sum over `count` points from `first`, which must be all if it is tabulated. Writes one column after
    /// another at the start of `scratch`, and then, if it has them, their sizes.
    void compute(const Machine& machine, int first, int count, Row* scratch) const;

private:
    struct Product {
        Register coefficient;
        Register trial;
        Register size;
    };
    /// The terms of one test derivative.
    struct Group {
        Register test;
        std::vector<Product> products;
    };

    void tabulate(const Lowering& lowering, const Program& program, const FormTerms& terms);
    void compute_from_tables(const Machine& machine, Row* scratch) const;
    void compute_from_bases(const Machine& machine, int first, int count, bool sizes, Row* scratch) const;

    int height_ = 0;
    int width_ = 1;
    bool has_trial_;
    bool has_sizes_;
    bool cell_per_point_;
    std::size_t scratch_size_ = 0;
    std::vector<Group> groups_;
    /// From the machine's rows: all of A for uniform coefficients, and for the others F, column by column.
    RowMap uniform_;
    std::vector<RowMap> columns_;
    /// From a column of F to one of A.
    RowMap tests_;
};

} // namespace ritz
