#include "algebra/blocks/block_iteration.hpp"

#include "algebra/iterative/flexible.hpp"
#include "algebra/sparse/products.hpp"
#include "base/memory.hpp"

namespace ritz {
namespace {

/// Of the rows' residuals beside their terms: the root mean square that rounding leaves, and the largest that passes.
constexpr double rounding = 3e-16;
constexpr double wanted_backward_error = 1e-13;

/// Long cycles converge sooner, so they get as much memory as the matrix has, or a little more than that if it is
/// small.
std::size_t krylov_dimension_for(const MatrixShare<double>& matrix, Strength strength) {
    constexpr double bytes_per_entry = 12;
    constexpr double always_spared = 200e6;
    constexpr double share_of_memory = 0.2;
    auto entries = static_cast<double>(matrix.part()->values.size());
    matrix.sum(std::span(&entries, 1));
    const double wanted = (strength == Strength::great ? 4 : 1) * std::max(bytes_per_entry * entries, always_spared);
    const double ranks = matrix.ranks() ? matrix.ranks()->size() : 1;
    double dimension =
        std::min(wanted, share_of_memory * memory_limit_bytes() * ranks) / (2.0 * sizeof(double) * matrix.row_count());
    if (matrix.ranks()) matrix.ranks()->combine(std::span(&dimension, 1), Combination::minimum);
    return static_cast<std::size_t>(std::clamp(dimension, 20.0, 400.0));
}

} // namespace

BlockIteration::BlockIteration(const LinearSystem<double>& system, std::shared_ptr<BlockPreconditioner> preconditioner,
                               bool by_cg, Equations<double>& equations, ThreadPool& pool)
    : preconditioner_(std::move(preconditioner)), packing_(preconditioner_->packing()), by_cg_(by_cg),
      equations_(equations), pool_(pool), floating_(system, equations, packing_, pool),
      kin_(equations.fields().count()),
      krylov_dimension_(krylov_dimension_for(system.matrix, preconditioner_->strength())) {
    for (const PackedBlock& block : packing_.blocks()) {
        if (block.model.components == 1) continue;
        std::uint32_t fields = 0;
        // Not the fields that were split off for their penalties, whose units say nothing of their sizes.
        for (const Index unknown : std::span(block.model.unknowns).first(block.model.components))
            fields |= 1U << Fields(system.matrix.origin()).of(unknown);
        for (std::size_t field = 0; field < kin_.size(); ++field)
            if ((fields >> field & 1) != 0) kin_[field] = fields;
    }
}

/// A vector's components are coupled, so any solver leaves in each the rounding of the largest. They are compared in
/// balanced units, as a script may give each a unit of its own.
std::vector<double> BlockIteration::sizes_of(const LinearSystem<double>& system, std::span<const double> x) {
    const std::vector<double> own = equations_.sizes_to_iterate_by(system, x);
    const Balance& balance = equations_.balance();
    const std::vector<double>& units = system.orientation == Orientation::plain ? balance.columns : balance.rows;
    std::vector<double> sizes = own;
    for (std::size_t field = 0; field < sizes.size(); ++field)
        for (std::size_t other = 0; other < sizes.size(); ++other)
            if ((kin_[field] >> other & 1) != 0)
                sizes[field] = std::max(sizes[field], own[other] * (units.empty() ? 1 : units[field] / units[other]));
    return sizes;
}

/// The preconditioner's first correction tells how large the fields will be. A start that is worse than zero is
/// dropped.
auto BlockIteration::start_from(const LinearSystem<double>& system, std::span<double> x) -> Start {
    const VectorSpace& space = packing_.space();
    const bool is_zero = largest_magnitude<double>(x) == 0;
    std::vector<double> whole(x.size());
    if (!is_zero) system.matrix.multiply(x, whole, pool_, system.orientation);
    for (std::size_t row = 0; row < x.size(); ++row) whole[row] = system.right_side[row] - whole[row];
    Start start{std::vector<double>(space.size()), std::vector<double>(space.size())};
    packing_.pack(whole, start.residual);
    floating_.balance_packed(start.residual, packing_);

    std::vector<double> packed(space.size());
    preconditioner_->apply(start.residual, packed);
    whole = packing_.gather(packed);
    add_multiple<double>(1, x, whole);
    floating_.set_levels(whole);
    packing_.pack(equations_.terms(system, sizes_of(system, whole)), start.weights);
    for (double& weight : start.weights) weight = std::isnormal(weight) ? 1 / weight : 0;
    start.norm = all_finite<double>(whole) ? space.norm(start.residual, start.weights) : HUGE_VAL;
    packing_.pack(system.right_side, packed);
    start.right_side_norm = space.norm(packed, start.weights);
    if (is_zero || start.norm <= start.right_side_norm) return start;
    std::ranges::fill(x, 0);
    return start_from(system, x);
}

bool BlockIteration::reduce(const LinearSystem<double>& system, std::span<double> x, const IterationGoal& goal,
                            IterationOutcome& outcome) {
    Start start = start_from(system, x);
    const double target =
        std::max(goal.roughness.reduction * start.right_side_norm, rounding * std::sqrt(equations_.free().count()));
    if (!std::isfinite(start.norm) || start.norm <= target) return start.norm <= target;

    std::vector<double> direction(x.size());
    std::vector<double> image(x.size());
    const auto apply = [&](std::span<const double> from, std::span<double> to) {
        packing_.unpack(from, direction);
        multiply<double>(*system.matrix.part(), direction, image, pool_, system.orientation);
        packing_.pack(image, to);
        packing_.complete(to);
        floating_.balance_packed(to, packing_);
    };
    Pace pace(start.norm, target, goal.patience, outcome.iterations);
    const FlexibleSystem krylov{packing_.space(), apply, [&](auto from, auto to) { preconditioner_->apply(from, to); },
                                start.weights,
                                [&](double residual) {
                                    pace.record(residual);
                                    ++outcome.iterations;
                                    if (goal.observe) goal.observe(outcome.iterations, pace.share_done());
                                    return !pace.has_arrived() && !pace.is_hopeless();
                                }};
    std::vector<double> correction(start.residual.size());
    if (by_cg_)
        flexible_cg(krylov, std::move(start.residual), correction);
    else
        flexible_gmres(krylov, start.residual, correction, krylov_dimension_);
    outcome.decades += pace.decades();
    correction = packing_.gather(correction);
    if (!all_finite<double>(correction)) return false;
    add_multiple<double>(1, correction, x);
    floating_.set_levels(x);
    return pace.has_arrived();
}

/// The first pass guessed the fields' sizes, and is repeated unless it also reached rounding for the true ones.
bool BlockIteration::is_accurate(const LinearSystem<double>& system, std::span<const double> x, bool is_first,
                                 IterationOutcome& outcome) {
    const Verdict<double> verdict = equations_.judge(system, x, sizes_of(system, x));
    outcome.unexplained = verdict.unexplained;
    double sum = 0;
    for (const Index row : equations_.free().rows)
        if (verdict.terms[row] > 0) sum += std::pow(verdict.residual[row] / verdict.terms[row], 2);
    return verdict.backward_error <= wanted_backward_error &&
           (!is_first || std::sqrt(sum / equations_.free().count()) <= 10 * rounding);
}

IterationOutcome BlockIteration::run(const LinearSystem<double>& system, std::span<double> x,
                                     const IterationGoal& goal) {
    constexpr int most_passes = 5;
    std::vector<double> b(system.right_side.begin(), system.right_side.end());
    const std::vector<double> levels = floating_.balance(b);
    const LinearSystem<double> balanced{system.matrix, system.orientation, b};
    floating_.set_levels(x);
    IterationOutcome outcome;
    for (int pass = 0; pass < most_passes && !outcome.is_reached && reduce(balanced, x, goal, outcome); ++pass)
        outcome.is_reached = goal.roughness.reduction > 0 || is_accurate(balanced, x, pass == 0, outcome);
    // A solution that has grown until it drowns the right side is that of a singular system which has none.
    outcome.is_reached &= outcome.unexplained <= most_unexplained;
    if (!goal.roughness.is_estimate) floating_.set_levels(x, levels);
    if (outcome.is_reached && goal.roughness.reduction == 0 && !levels.empty())
        outcome.unexplained = equations_.judge(system, x, sizes_of(system, x)).unexplained;
    return outcome;
}

} // namespace ritz
