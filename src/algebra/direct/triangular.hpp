// Solves with a sparse triangular factor, which is where a time loop with one matrix spends its time.
// Independent subtrees of panels go to different threads.
#pragma once

#include "algebra/direct/panels.hpp"
#include "base/thread_pool.hpp"

namespace ritz {

/// The bits of its results do not depend on the number of threads.
template <class Scalar>
class LowerTriangle {
public:
    LowerTriangle(PanelMatrix<Scalar> matrix, ThreadPool& pool);

    /// The size that `x` must have below: the unknowns, then scratch space.
    std::size_t work_size() const { return work_size_; }
    double bytes() const;
    /// What a solve costs, counted in entries that it reads.
    double reads() const { return reads_; }

    /// x = L^-1 x
    void solve(Scalar* x) const;
    /// x = L^-T x, without conjugation.
    void solve_transposed(Scalar* x) const;

private:
    struct Group {
        std::vector<Panel<Scalar>> panels;
        /// The rows of other groups that it touches. It has its own copy of them in `x`, and then room for a column.
        std::vector<Index> borrowed_rows;
        std::size_t first_copy = 0;
    };

    void borrow_rows(Group& group, std::size_t number, std::span<const std::uint8_t> owners,
                     std::vector<Index>& copies);
    void sweep_group(Sweep direction, const Group& group, Scalar* x) const;

    std::vector<Index> rows_;
    std::vector<Arena> storage_;
    /// A binary tree from 1 on, in which 2 n and 2 n + 1 are the halves that n parts. A group's rows belong to itself
    /// or to its ancestors, so those of one level are independent.
    std::vector<Group> groups_;
    std::size_t work_size_ = 0;
    double reads_ = 0;
    ThreadPool& pool_;
};

extern template class LowerTriangle<double>;
extern template class LowerTriangle<Complex>;

} // namespace ritz
