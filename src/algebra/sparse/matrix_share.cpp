#include "algebra/sparse/matrix_share.hpp"

#include "algebra/sparse/products.hpp"
#include "algebra/sparse/row_builder.hpp"
#include "algebra/sparse/sparse_operations.hpp"
#include "algebra/vector_operations.hpp"
#include "base/error.hpp"

namespace ritz {

template <class Scalar>
SparseMatrix<Scalar> sum_over(const Communicator& ranks, const SparseMatrix<Scalar>& matrix) {
    std::vector<Triplet<Scalar>> entries;
    entries.reserve(matrix.values.size());
    for_each_entry(matrix, [&](Index row, Index column, Scalar value) { entries.push_back({row, column, value}); });
    entries = from_bytes<Triplet<Scalar>>(ranks.concatenate(to_bytes<Triplet<Scalar>>(entries)));
    return from_triplets(matrix.row_count(), matrix.column_count(), entries);
}

template <class Scalar>
void MatrixShare<Scalar>::require_team() const {
    if (ranks_ && ranks_ != team_->ranks())
        throw Error("this matrix is spread over other ranks than those that use it here",
                    "assemble and use it within the same `splitRanks`, or both outside of one");
}

template <class Scalar>
MatrixPtr<Scalar> MatrixShare<Scalar>::gather() const {
    if (is_whole()) return part_;
    require_team();
    const auto whole = std::make_shared<SparseMatrix<Scalar>>(sum_over(*ranks_, *part_));
    whole->origin = origin();
    return whole;
}

template <class Scalar>
bool MatrixShare<Scalar>::holds_on_all_ranks(bool claim) const {
    require_team();
    return ranks_ ? ranks_->combined(claim, Combination::all) != 0 : claim;
}

template <class Scalar>
void MatrixShare<Scalar>::multiply(VectorView<Scalar> x, VectorSpan<Scalar> y, ThreadPool& pool,
                                   Orientation orientation) const {
    ritz::multiply(*part_, x, y, pool, orientation);
    sum(y);
}

template <class Scalar>
std::vector<double> MatrixShare<Scalar>::term_sizes(std::span<const double> sizes, Orientation orientation) const {
    const bool plain = orientation == Orientation::plain;
    std::vector<double> sums(plain ? row_count() : column_count());
    for_each_entry(*part_, [&](Index row, Index column, Scalar value) {
        sums[plain ? row : column] += magnitude(value) * sizes[plain ? column : row];
    });
    sum(std::span(sums));
    return sums;
}

template class MatrixShare<double>;
template class MatrixShare<Complex>;
template SparseMatrix<double> sum_over(const Communicator&, const SparseMatrix<double>&);
template SparseMatrix<Complex> sum_over(const Communicator&, const SparseMatrix<Complex>&);

} // namespace ritz
