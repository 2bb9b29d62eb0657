// A linear system that a team solves with PETSc. Every rank gives the whole right side, and gets the whole solution.
#pragma once

#include "algebra/solver_options.hpp"
#include "algebra/sparse/sparse_operations.hpp"
#include "parallel/petsc_module.hpp"

namespace ritz {

/// Each row goes to a rank that assembled a part of it. The unknowns that their own row fixes, as a boundary condition
/// does, are taken out of the other rows: PETSc then never meets a penalty, and a symmetric form stays symmetric.
class TeamSystem {
public:
    /// `matrix` is a share, or is whole on every rank. `fields` has one entry for each unknown, or none.
    TeamSystem(CommunicatorPtr ranks, const SparseMatrix<double>& matrix, const std::vector<int>& fields);

    /// Any matrix of that size will do; one of the same pattern keeps the symbolic factorisation.
    void load(const SparseMatrix<double>& matrix, const SolverOptions& options);
    void solve(std::span<const double> b, std::span<double> x, const SolverOptions& options);

private:
    class Rows;
    void find_fixed(const Rows& rows);
    void allow_zero_pivots(bool allowed);
    void solve_own_rows(std::span<const double> b, std::span<double> x, const SolverOptions& options);
    double unexplained(std::span<const double> b, std::span<const double> x) const;
    bool is_fixed(Index row) const { return fixed_diagonal_[row] != 0; }
    void warn_of_unused_options(const SolverOptions& options) const;

    CommunicatorPtr ranks_;
    /// PETSc numbers the rows rank after rank: for each of its numbers the script's, and the other way round.
    std::vector<Index> rows_;
    std::vector<Index> numbers_;
    /// Where each rank's numbers start, and then their count.
    std::vector<Index> starts_;
    std::span<const Index> own_rows_;

    /// Zero for an unknown that is not fixed.
    std::vector<double> fixed_diagonal_;
    /// The entries of fixed columns. Their rows count from this rank's first.
    std::vector<Triplet<double>> couplings_;
    std::unique_ptr<DistributedMatrix> matrix_;
    std::string options_;
    bool has_solved_ = false;
    /// For each of this rank's rows.
    std::vector<double> own_diagonal_;
    /// A factorisation has met a zero pivot, and MUMPS now sets such rows aside.
    bool singular_ = false;
};

} // namespace ritz
