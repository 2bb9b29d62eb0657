// Flexible GMRES, or CG for one symmetric block, with a block preconditioner on the system's own matrix.
// Each row is weighed against the size of its terms, so no unit sways it.
#pragma once

#include "algebra/blocks/block_preconditioner.hpp"
#include "algebra/blocks/floating.hpp"
#include "algebra/blocks/pace.hpp"

namespace ritz {

struct IterationGoal {
    /// Its reduction is beside the right side.
    Roughness roughness;
    Patience patience;
    /// Is told of the iterations so far, and of the share of the way that they have come.
    std::function<void(Integer iterations, double done)> observe;
};

struct IterationOutcome {
    bool is_reached = false;
    Integer iterations = 0;
    /// The powers of ten by which the residual fell.
    double decades = 0;
    /// Of the last check, as in a Verdict.
    double unexplained = 0;
};

/// For one matrix and one orientation. Every rank must make the same calls.
class BlockIteration {
public:
    /// The preconditioner may be that of a matrix near this one. It keeps references to the last two.
    BlockIteration(const LinearSystem<double>& system, std::shared_ptr<BlockPreconditioner> preconditioner, bool by_cg,
                   Equations<double>& equations, ThreadPool& pool);

    /// Starts from `x`, and leaves the best that it found there.
    IterationOutcome run(const LinearSystem<double>& system, std::span<double> x, const IterationGoal& goal);

    const BlockPreconditioner& preconditioner() const { return *preconditioner_; }
    bool is_cg() const { return by_cg_; }

private:
    struct Start {
        std::vector<double> residual;
        std::vector<double> weights;
        double norm = 0;
        double right_side_norm = 0;
    };

    std::vector<double> sizes_of(const LinearSystem<double>& system, std::span<const double> x);
    Start start_from(const LinearSystem<double>& system, std::span<double> x);
    bool reduce(const LinearSystem<double>& system, std::span<double> x, const IterationGoal& goal,
                IterationOutcome& outcome);
    bool is_accurate(const LinearSystem<double>& system, std::span<const double> x, bool is_first,
                     IterationOutcome& outcome);

    std::shared_ptr<BlockPreconditioner> preconditioner_;
    const Packing& packing_;
    bool by_cg_;
    Equations<double>& equations_;
    ThreadPool& pool_;
    FloatingConstants floating_;
    /// For each field, a bit for each that is a component of the same vector.
    std::vector<std::uint32_t> kin_;
    std::size_t krylov_dimension_;
};

} // namespace ritz
