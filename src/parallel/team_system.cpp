#include "parallel/team_system.hpp"

#include "algebra/sparse/row_builder.hpp"
#include "parallel/numbering.hpp"

#include <numeric>

namespace ritz {
namespace {

/// The rank that has most of a block's entries. The blocks of a whole matrix are dealt out in runs.
std::vector<Integer> block_owners(const Communicator& ranks, const MatrixShare<double>& matrix, int block_size) {
    const Integer count = matrix.row_count() / block_size;
    const std::vector<Index>& starts = matrix.part()->pattern->row_starts;
    std::vector<Integer> owners(count);
    for (Integer block = 0; block < count; ++block) {
        const Integer entries = starts[(block + 1) * block_size] - starts[block * block_size];
        owners[block] = matrix.is_whole() ? block * ranks.size() / count : entries * ranks.size() + ranks.rank();
    }
    if (!matrix.is_whole()) ranks.combine(owners, Combination::maximum);
    for (Integer& owner : owners) owner %= ranks.size();
    return owners;
}

/// What the other ranks assembled for this rank's rows, which count from its first.
SparseMatrix<double> receive_rows(const Communicator& ranks, const RowDistribution& distribution,
                                  const MatrixShare<double>& matrix) {
    std::vector<Bytes> messages(ranks.size());
    for (int other = 0; !matrix.is_whole() && other < ranks.size(); ++other) {
        if (other == ranks.rank()) continue;
        std::vector<Triplet<double>> entries;
        for (Index local = 0; const Index row : distribution.rows_of(other)) {
            for_each_in_row(*matrix.part(), row,
                            [&](Index column, double value) { entries.push_back({local, column, value}); });
            ++local;
        }
        messages[other] = to_bytes<Triplet<double>>(entries);
    }
    Bytes all;
    for (const Bytes& message : ranks.exchange(messages)) all += message;
    return from_triplets(std::ssize(distribution.rows_of(ranks.rank())), matrix.column_count(),
                         from_bytes<Triplet<double>>(all));
}

} // namespace

RowDistribution::RowDistribution(const Communicator& ranks, const MatrixShare<double>& matrix, int block_size)
    : rows(matrix.row_count()), numbers(rows.size()), starts(ranks.size() + 1) {
    const std::vector<Integer> owners = block_owners(ranks, matrix, block_size);
    for (const Integer owner : owners) starts[owner + 1] += block_size;
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<Index> next = starts;
    for (Index row = 0; row < matrix.row_count(); ++row) {
        numbers[row] = next[owners[row / block_size]]++;
        rows[numbers[row]] = row;
    }
}

TeamSystem::TeamSystem(const PetscModule<double>& petsc, CommunicatorPtr ranks, const MatrixShare<double>& matrix,
                       const std::vector<int>& fields)
    : ranks_(std::move(ranks)), distribution_(*ranks_, matrix, block_size_of(fields)) {
    const std::span<const Index> own_rows = distribution_.rows_of(ranks_->rank());
    const auto count = static_cast<Index>(own_rows.size());
    matrix_ = petsc.make_matrix(ranks_, {count, count, block_size_of(fields)});
    std::vector<int> own_fields;
    for (const Index row : fields.empty() ? std::span<const Index>() : own_rows) own_fields.push_back(fields[row]);
    matrix_->configure({.splits = split_by_fields<double>(*ranks_, own_fields)});
}

void TeamSystem::load(const MatrixShare<double>& matrix, std::vector<bool> is_free, const std::string& petsc_options) {
    is_free_ = std::move(is_free);
    const SparseMatrix<double> received = receive_rows(*ranks_, distribution_, matrix);
    matrix_->set_rows([&](Index local, MatrixRow<double>& entries) {
        const Index row = distribution_.rows_of(ranks_->rank())[local];
        // PETSc's preconditioners want the diagonal stored, even where it is zero.
        entries.add(distribution_.numbers[row], is_free_[row] ? 0 : 1);
        if (!is_free_[row]) return;
        const auto add = [&](Index column, double value) {
            if (column == row)
                entries.values.front() += value;
            else if (is_free_[column])
                entries.add(distribution_.numbers[column], value);
        };
        for_each_in_row(*matrix.part(), row, add);
        for_each_in_row(received, local, add);
    });
    if (petsc_options != std::exchange(options_, petsc_options)) matrix_->add_options(petsc_options);
}

void TeamSystem::solve(std::span<const double> b, std::span<double> x, Orientation orientation) {
    std::vector<double> right_side;
    std::vector<double> solution;
    for (const Index row : distribution_.rows_of(ranks_->rank())) {
        right_side.push_back(is_free_[row] ? b[row] : 0);
        solution.push_back(is_free_[row] ? x[row] : 0);
    }
    matrix_->solve(right_side, solution, orientation);
    solution = from_bytes<double>(ranks_->concatenate(to_bytes<double>(solution)));
    for (Index row = 0; row < std::ssize(x); ++row)
        if (is_free_[row]) x[row] = solution[distribution_.numbers[row]];
}

} // namespace ritz
