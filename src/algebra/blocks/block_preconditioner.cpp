#include "algebra/blocks/block_preconditioner.hpp"

#include "algebra/iterative/flexible.hpp"
#include "algebra/vector_operations.hpp"
#include "base/memory.hpp"

namespace ritz {
namespace {

/// The unknowns of a level whose factors take about as much memory as the matrix, if that can be spared.
Index affordable_level(const MatrixShare<double>& matrix) {
    constexpr double bytes_per_entry = 20;
    constexpr double share_of_memory = 0.12;
    // Factors of n unknowns in space take this many bytes times n^(4/3).
    constexpr double fill = 250;
    double bytes = bytes_per_entry * static_cast<double>(matrix.part()->values.size());
    matrix.sum(std::span(&bytes, 1));
    bytes = std::min(bytes, share_of_memory * memory_limit_bytes());
    if (matrix.ranks()) matrix.ranks()->combine(std::span(&bytes, 1), Combination::minimum);
    return static_cast<Index>(std::pow(bytes / fill, 0.75));
}

} // namespace

BlockPreconditioner::BlockPreconditioner(const MatrixShare<double>& matrix, const FreeUnknowns& free,
                                         const SystemModel& model, Orientation orientation, Strength strength,
                                         ThreadPool& pool)
    : pool_(pool), strength_(strength), packing_(model.blocks(), matrix, free, pool),
      stages_(packing_.blocks().size()) {
    const SparseMatrix<double>& part = *matrix.part();
    const std::vector<PackedBlock>& blocks = packing_.blocks();
    const Index most_factorised = strength == Strength::great ? affordable_level(matrix) : 0;
    for (std::size_t number = blocks.size(); number-- > 0;) {
        const PackedBlock& block = blocks[number];
        Stage& stage = stages_[number];
        if (block.model.role == BlockRole::constant) continue;
        if (block.model.role == BlockRole::pressure)
            stage.schur.emplace(part, model, packing_, *stages_.back().cycle, orientation, pool);
        else
            stage.cycle.emplace(packing_.block_of(part, block, block, orientation), block.nodes,
                                MultigridSettings{.is_symmetric = block.model.is_symmetric,
                                                  .rotates = block.model.rotates,
                                                  .most_factorised = most_factorised},
                                pool);
        for (const PackedBlock& earlier : std::span(blocks).first(number))
            stage.couplings.push_back(packing_.block_of(part, block, earlier, orientation));
    }
    border_ = {matrix, packing_, orientation, [this](auto r, auto z) { apply_stages(r, z); }, pool};
}

void BlockPreconditioner::apply(std::span<const double> r, std::span<double> z) {
    apply_stages(r, z);
    border_.correct(r, z, packing_.space());
}

void BlockPreconditioner::apply_stages(std::span<const double> r, std::span<double> z) {
    const std::vector<PackedBlock>& blocks = packing_.blocks();
    for (std::size_t number = 0; number < blocks.size(); ++number) {
        const PackedBlock& block = blocks[number];
        Stage& stage = stages_[number];
        std::span<const double> source = block.in(r);
        if (!stage.couplings.empty()) {
            const Seam& seam = block.nodes.seam;
            source_.assign(source.begin(), source.end());
            if (!seam.is_counted_here()) std::fill_n(source_.begin(), seam.count * block.model.components, 0);
            for (std::size_t earlier = 0; earlier < number; ++earlier)
                stage.couplings[earlier].add_product(-1, blocks[earlier].in(z), source_, pool_);
            seam.complete(source_, block.model.components);
            source = source_;
        }
        if (block.model.role == BlockRole::constant) {
            std::ranges::fill(block.in(z), 0);
        } else if (stage.schur) {
            stage.schur->apply(source, block.in(z));
            for (double& entry : block.in(z)) entry = -entry;
        } else if (strength_ == Strength::great && !block.model.is_symmetric) {
            iterate_on(block, *stage.cycle, source, block.in(z));
        } else {
            stage.cycle->apply(source, block.in(z));
        }
    }
}

/// A few steps of GMRES tame the modes on which the cycle diverges.
void BlockPreconditioner::iterate_on(const PackedBlock& block, Multigrid& cycle, std::span<const double> r,
                                     std::span<double> z) const {
    constexpr std::size_t most_steps = 6;
    constexpr double reduction = 0.05;
    const Seam& seam = block.nodes.seam;
    const std::size_t on_seam = std::size_t(seam.count) * block.model.components;
    VectorSpace space(seam.ranks, pool_);
    space.append(on_seam, seam.is_counted_here());
    space.append(r.size() - on_seam, true);
    const std::span<const double> weights = cycle.weights();
    const double goal = reduction * space.norm(r, weights);
    std::size_t steps = 0;
    std::ranges::fill(z, 0);
    flexible_gmres({space, [&](auto from, auto to) { cycle.multiply(from, to); },
                    [&](auto from, auto to) { cycle.apply(from, to); }, weights,
                    [&](double residual) { return ++steps < most_steps && residual > goal; }},
                   r, z, most_steps);
}

double BlockPreconditioner::bytes() const {
    double sum = 0;
    for (const Stage& stage : stages_) {
        sum += stage.cycle ? stage.cycle->bytes() : stage.schur ? stage.schur->bytes() : 0;
        for (const BlockMatrix& coupling : stage.couplings) sum += coupling.bytes();
    }
    return sum;
}

} // namespace ritz
