#include "algebra/sparse/shared_matrix.hpp"

#include "algebra/sparse/row_builder.hpp"
#include "algebra/sparse/sparse_operations.hpp"
#include "base/communicator.hpp"
#include "base/error.hpp"

namespace ritz {

template <class Scalar>
std::shared_ptr<const SparseMatrix<Scalar>> sum_over(const Communicator& ranks, const SparseMatrix<Scalar>& matrix) {
    std::vector<Triplet<Scalar>> entries;
    entries.reserve(matrix.values.size());
    for_each_entry(matrix, [&](Index row, Index column, Scalar value) { entries.push_back({row, column, value}); });
    entries = from_bytes<Triplet<Scalar>>(ranks.concatenate(to_bytes<Triplet<Scalar>>(entries)));
    return std::make_shared<SparseMatrix<Scalar>>(from_triplets(matrix.row_count(), matrix.column_count(), entries));
}

template <class Scalar>
std::shared_ptr<const SparseMatrix<Scalar>> whole_matrix(std::shared_ptr<const SparseMatrix<Scalar>> matrix) {
    if (!matrix->ranks) return matrix;
    require_team(*matrix->ranks);
    return sum_over(*matrix->ranks, *matrix);
}

template std::shared_ptr<const SparseMatrix<double>> sum_over(const Communicator&, const SparseMatrix<double>&);
template std::shared_ptr<const SparseMatrix<Complex>> sum_over(const Communicator&, const SparseMatrix<Complex>&);
template std::shared_ptr<const SparseMatrix<double>> whole_matrix(std::shared_ptr<const SparseMatrix<double>>);
template std::shared_ptr<const SparseMatrix<Complex>> whole_matrix(std::shared_ptr<const SparseMatrix<Complex>>);

void require_team(const Communicator& ranks) {
    if (&ranks != team().get())
        throw Error("this matrix is spread over other ranks than those that use it here",
                    "assemble and use it within the same `splitRanks`, or both outside of one");
}

} // namespace ritz
