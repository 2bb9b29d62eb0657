// What one rank has of a matrix. The matrix is the sum of the ranks' parts, each of which has its full size and origin.
#pragma once

#include "algebra/linear_map.hpp"
#include "algebra/sparse/sparse_matrix.hpp"
#include "base/team.hpp"
#include "base/thread_pool.hpp"

namespace ritz {

template <class Scalar>
class MatrixShare {
public:
    /// A whole matrix is a sum of one part.
    MatrixShare(MatrixPtr<Scalar> whole = std::make_shared<SparseMatrix<Scalar>>()) : part_(std::move(whole)) {}
    /// Among the ranks that `team` has now.
    MatrixShare(MatrixPtr<Scalar> part, const Team& team)
        : part_(std::move(part)), ranks_(team.ranks()), team_(&team) {}

    /// A share, among the same ranks, of what a linear operation makes of this matrix.
    template <class Other>
    MatrixShare<Other> with_part(MatrixPtr<Other> part) const {
        MatrixShare<Other> share(std::move(part));
        share.ranks_ = ranks_;
        share.team_ = team_;
        return share;
    }
    template <class Other>
    MatrixShare<Other> with_part(SparseMatrix<Other> part) const {
        return with_part<Other>(std::make_shared<const SparseMatrix<Other>>(std::move(part)));
    }

    bool is_whole() const { return !ranks_; }
    /// Null if it is whole.
    const CommunicatorPtr& ranks() const { return ranks_; }
    const MatrixPtr<Scalar>& part() const { return part_; }
    const OriginPtr& origin() const { return part_->origin; }
    Index row_count() const { return part_->row_count(); }
    Index column_count() const { return part_->column_count(); }

    /// Throws an Error if the team is no longer the one that shares it, as the others would never answer.
    void require_team() const;

    // Every rank must call these.

    MatrixPtr<Scalar> gather() const;
    /// Adds up what the ranks have found from their parts.
    template <class Value>
    void sum(std::span<Value> values) const {
        require_team();
        if (ranks_) ranks_->sum(values);
    }
    bool holds_on_all_ranks(bool claim) const;
    /// y = A x, or A^H x.
    void multiply(VectorView<Scalar> x, VectorSpan<Scalar> y, ThreadPool& pool,
                  Orientation orientation = Orientation::plain) const;
    /// |A| sizes, or |A^H| sizes: for each row, the sum of its terms' magnitudes.
    std::vector<double> term_sizes(std::span<const double> sizes, Orientation orientation = Orientation::plain) const;

private:
    template <class Other>
    friend class MatrixShare;

    MatrixPtr<Scalar> part_;
    CommunicatorPtr ranks_;
    const Team* team_ = nullptr;
};

/// The sum of the matrices that the ranks give, without an origin. Every rank must call it.
template <class Scalar>
SparseMatrix<Scalar> sum_over(const Communicator& ranks, const SparseMatrix<Scalar>& matrix);

extern template class MatrixShare<double>;
extern template class MatrixShare<Complex>;

} // namespace ritz
