// A real system that a team solves with PETSc. Every rank gives the whole right side, and gets the whole solution.
#pragma once

#include "algebra/system/reduction.hpp"
#include "parallel/petsc_module.hpp"

namespace ritz {

/// Where the rows of a matrix go: each to the rank that assembled most of it. PETSc numbers them rank after rank.
struct RowDistribution {
    /// Every rank must call it. The rows of one node, which are `block_size` adjacent ones, stay together.
    RowDistribution(const Communicator& ranks, const MatrixShare<double>& matrix, int block_size);

    std::span<const Index> rows_of(int rank) const {
        return std::span(rows).subspan(starts[rank], starts[rank + 1] - starts[rank]);
    }

    /// For each of PETSc's numbers the script's, and the other way round.
    std::vector<Index> rows;
    std::vector<Index> numbers;
    /// Where each rank's numbers start, and then their count.
    std::vector<Index> starts;
};

/// An unknown that is not free has a row and a column of the identity, so PETSc never meets a penalty.
class TeamSystem {
public:
    /// `fields` are for a field split: one entry for each unknown, or none.
    TeamSystem(const PetscModule<double>& petsc, CommunicatorPtr ranks, const MatrixShare<double>& matrix,
               const std::vector<int>& fields);

    /// Any matrix of that size will do; one of the same pattern keeps the symbolic factorisation.
    void load(const MatrixShare<double>& matrix, std::vector<bool> is_free, const std::string& petsc_options);

    /// Reads and writes only the free entries.
    void solve(std::span<const double> b, std::span<double> x, Orientation orientation);

    DistributedMatrix<double>& distributed() { return *matrix_; }

private:
    CommunicatorPtr ranks_;
    RowDistribution distribution_;
    std::vector<bool> is_free_;
    DistributedPtr<double> matrix_;
    std::string options_;
};

} // namespace ritz
