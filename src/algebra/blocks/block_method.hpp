// Iterates on the matrices of one pattern with block preconditioners. A set-up serves the next matrices while they are
// near its own and it works for them. One that stalls gives way to a new one, and that to a stronger.
#pragma once

#include "algebra/blocks/block_iteration.hpp"
#include "algebra/solver_host.hpp"
#include "algebra/statistics.hpp"
#include "algebra/system/sample.hpp"
#include "base/cache.hpp"

namespace ritz {

/// What lasts for as long as the solvers do.
struct SolverContext {
    ThreadPool& pool;
    Cache& cache;
    const SolverHost& host;
    SolverStatistics& statistics;
};

/// What the matrices of one pattern and one set of free unknowns pass on to each other.
struct BlockFamily {
    struct SetUp {
        std::shared_ptr<BlockPreconditioner> preconditioner;
        RowSample<double> sample;
        bool by_cg = false;
        /// What it took for its own matrix, and the iterations that other matrices have taken beyond that.
        double iterations_per_decade = 0;
        double excess = 0;
    };

    CacheKey key;
    /// For the matrix and for its transpose.
    std::array<std::optional<SetUp>, 2> set_ups;
    Strength strength = Strength::usual;
    /// Set once it is known whether its matrices are better factorised.
    std::optional<bool> iterates;
    /// In iterations, what factors would have spared so far.
    double regret = 0;
};

/// A set-up costs about as much as this many iterations.
inline constexpr double iterations_per_set_up = 15;

/// The same for all ranks, which must all call it.
std::shared_ptr<BlockFamily> block_family(const MatrixShare<double>& matrix, const FreeUnknowns& free, Cache& cache);

/// For one matrix. Every rank must make the same calls.
class BlockMethod {
public:
    struct Attempt {
        Strength strength;
        IterationOutcome outcome;
    };

    /// It keeps a reference to `equations`.
    BlockMethod(std::shared_ptr<const SystemModel> model, std::shared_ptr<BlockFamily> family,
                Equations<double>& equations, SolverContext context);

    /// Gives what it tried, which ends with any success. It foresees no more than `budget` iterations.
    std::vector<Attempt> solve(const LinearSystem<double>& system, std::span<double> x, Roughness roughness,
                               double budget, const SolverOptions& options);

    /// The same, but it takes exactly `limit` iterations if it must, and tries nothing else.
    IterationOutcome solve_within(const LinearSystem<double>& system, std::span<double> x, double reduction,
                                  Integer limit, const SolverOptions& options);

    /// "flexible GMRES with multigrid for flow"
    std::string name() const;
    bool is_cg() const { return by_cg_; }
    /// Lets go of the preconditioners, before a factorisation.
    void clear();
    double bytes() const;

private:
    struct Side {
        std::optional<BlockIteration> iteration;
        /// Its preconditioner was made for another matrix.
        bool is_borrowed = false;
    };

    void borrow(const LinearSystem<double>& system);
    void set_up(const LinearSystem<double>& system, const SolverOptions& options);
    IterationOutcome run(const LinearSystem<double>& system, std::span<double> x, Roughness roughness,
                         Patience patience);

    std::shared_ptr<const SystemModel> model_;
    std::shared_ptr<BlockFamily> family_;
    Equations<double>& equations_;
    SolverContext context_;
    std::array<Side, 2> sides_;
    bool by_cg_ = false;
};

} // namespace ritz
