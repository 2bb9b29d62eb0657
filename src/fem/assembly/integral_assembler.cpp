#include "fem/assembly/integral_assembler.hpp"

#include "element/element.hpp"
#include "fem/kernel/missing_normal.hpp"
#include "fem/sharing.hpp"
#include "fem/space/numbering.hpp"

#include <algorithm>
#include <limits>
#include <set>

namespace ritz {
namespace {

/// Bounds what a run leaves for later, and what a thread takes at a time.
constexpr std::size_t entries_in_run = 1 << 17;
constexpr Index min_batches_in_run = 4;
constexpr Index runs_per_thread = 6;

Sites form_sites(Workspace& workspace, const Graph& graph, const Form& form, const Integral& integral) {
    const Domain& domain = integral.domain;
    Sites sites = domain_sites(workspace, graph, domain, hierarchic_degree(graph, integral, form));
    warn_if_normal_is_missing(workspace, graph, roots_of(integral), sites.layout);
    // In FreeFEM's plane forms `N` points down the level set, although in its other integrals it points up.
    if (domain.kind == DomainKind::level_set && domain.mesh->space_dimension() == 2)
        for (Piece& piece : sites.pieces) piece.normal = -1 * piece.normal;
    return sites;
}

/// The batches are added in rounds, each of so many runs of so many batches.
struct RunPlan {
    Index count;
    Index length;
};

/// How many rows of cell tensors would wait for an earlier run, as a number of sites.
double postponed_sites(const Sites& sites, std::span<const SpacePart> tests, Index run_length) {
    const Index sites_in_run = run_length * lane_count;
    Integer postponed = 0;
    int height = 0;
    for (const SpacePart& part : tests) {
        const std::vector<Index>& first_cells = part.space->dof_map()->first_cells;
        height += part.element().dof_count();
        for (Index site = sites_in_run; site < sites.size(); ++site) {
            const Index foreign = sites.cell(site - site % sites_in_run - 1);
            for (const Index dof : std::span(part.cell_dofs(sites.cell(site)), part.element().dof_count()))
                postponed += dof != no_index && first_cells[dof] <= foreign;
        }
    }
    return static_cast<double>(postponed) / height;
}

/// Where cells have many entries, a run that is sure to fit is so short that nearly all of it waits, to be added by one
/// thread. A few long runs do better, if the cells are `ordered` so that little of them waits.
RunPlan plan_runs(const Sites& sites, std::span<const SpacePart> tests, std::size_t entries_in_site, int workers,
                  bool ordered) {
    constexpr std::size_t many_entries = 100;
    const Index batches = (sites.size() + lane_count - 1) / lane_count;
    const Index count = workers == 1 ? 1 : runs_per_thread * workers;
    const Index even_length = std::max(batches / count + 1, min_batches_in_run);
    const auto safe_length = static_cast<Index>(entries_in_run / entries_in_site / lane_count + 1);
    if (workers > 1 && ordered && entries_in_site >= many_entries && safe_length < even_length)
        for (const Index few : {count, 2 * workers})
            if (const Index length = batches / few + 1;
                postponed_sites(sites, tests, length) * double(entries_in_site) <= double(count * entries_in_run))
                return {few, length};
    return {count, std::min(even_length, safe_length)};
}

} // namespace

int hierarchic_degree(const Graph& graph, const Integral& integral, const Form& form) {
    int degree = 0;
    const auto include = [&](const Space& space) {
        for (const Factor& factor : space.factors())
            if (factor.element->is_hierarchic()) degree = std::max(degree, factor.element->degree());
    };
    for (const auto* spaces : {&form.trial, &form.test})
        for (const SpacePtr& space : *spaces) include(*space);
    for (const Symbol symbol : graph.dependencies(std::array{integral.integrand.real, integral.integrand.imaginary}))
        if (const GraphNode node = graph.node(symbol); node.kind == NodeKind::field)
            include(*graph.field_of(node).space);
    return degree;
}

IntegralAssembler::IntegralAssembler(Workspace& workspace, const Graph& graph, const Form& form,
                                     const Integral& integral, FormRank rank, bool complex, const Communicator* ranks)
    : workspace_(workspace), form_(form), parts_per_value_(complex ? 2 : 1),
      sites_(form_sites(workspace, graph, form, integral)),
      own_cells_(ranks != nullptr && sites_.all_cells ? own_cells(workspace, integral.domain.mesh, *ranks) : nullptr),
      inputs_(graph, roots_of(integral), sites_.layout, &form),
      kernel_(integral_kernel(workspace.cache(), inputs_, integral, rank, complex)) {
    sites_ = own_sites(workspace, std::move(sites_), integral.domain.mesh, ranks);
}

std::vector<Coupling::Cells> IntegralAssembler::cell_pairs(FramePair frames) {
    const IntegralKernel::Meeting& meeting = kernel_->meetings.at(frames);
    const int points = meeting.cell_per_point ? sites_.layout.point_count() : 1;
    std::vector<Coupling::Cells> pairs(std::size_t(sites_.size()) * points);
    Runner(meeting.program, inputs_, workspace_).for_each_batch(sites_, [&](std::size_t, Machine& machine, int) {
        for (int lane = 0; lane < machine.batch.count; ++lane)
            for (int point = 0; point < points; ++point)
                pairs[std::size_t(machine.batch.first + lane) * points + point] = {
                    machine.places(frames.first).cells(point)[lane], machine.places(frames.second).cells(point)[lane]};
    });
    pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
    return pairs;
}

void IntegralAssembler::add_couplings(Couplings& couplings) {
    const std::vector<SpacePart>& tests = inputs_.parts(Role::test);
    const std::vector<SpacePart>& trials = inputs_.parts(Role::trial);
    const auto peers = [&](const std::vector<SpacePart>& parts, int own) {
        std::vector<int> numbers;
        for (int other = 0; other < std::ssize(parts); ++other)
            if (other == own || (!form_.compact && parts[other].first_dof == parts[own].first_dof))
                numbers.push_back(other);
        return numbers;
    };
    std::map<FramePair, std::set<PartPair>> by_frames;
    for (const auto& [block, tensor] : kernel_->blocks)
        for (const int test : peers(tests, block.test.part))
            for (const int trial : peers(trials, block.trial.part))
                by_frames[{block.test.frame, block.trial.frame}].insert({test, trial});
    for (const auto& [frames, pairs] : by_frames) {
        const bool everywhere = (sites_.all_cells || own_cells_) && kernel_->meetings.at(frames).is_tabulated;
        const std::vector<Coupling::Cells> cells = everywhere ? std::vector<Coupling::Cells>() : cell_pairs(frames);
        for (const PartPair& parts : pairs) {
            Coupling& coupling = couplings[parts];
            coupling.everywhere |= everywhere;
            if (everywhere) coupling.own = own_cells_;
            coupling.cells.insert(coupling.cells.end(), cells.begin(), cells.end());
        }
    }
}

/// Whether a site adds only to rows of its own cell, and cells come in increasing order.
bool IntegralAssembler::follows_cell_order() const {
    return kernel_->tests_own_cell &&
           std::is_sorted(sites_.list.begin(), sites_.list.end(), [](auto& a, auto& b) { return a.cell < b.cell; });
}

std::vector<PlacedTensor> IntegralAssembler::placed_tensors(const EntryLayout* layout) const {
    std::vector<PlacedTensor> tensors;
    for (const auto& [block, tensor] : kernel_->blocks) {
        RITZ_ASSERT(bool(layout) == bool(block.trial.frame));
        PlacedTensor& placed =
            tensors.emplace_back(PlacedTensor{block, tensor, &inputs_.parts(Role::test)[block.test.part]});
        if (!layout) continue;
        placed.trial = &inputs_.parts(Role::trial)[block.trial.part];
        const auto offsets = layout->offsets.find({block.test.part, block.trial.part});
        if (offsets != layout->offsets.end()) placed.offsets = &offsets->second;
    }
    return tensors;
}

void IntegralAssembler::add_to(double* values, const EntryLayout* layout) {
    if (kernel_->blocks.empty()) return;
    Runner runner(kernel_->program, inputs_, workspace_);
    const std::vector<PlacedTensor> tensors = placed_tensors(layout);
    std::size_t entries_in_site = 0;
    std::size_t scratch_size = 0;
    for (const auto& [block, tensor] : kernel_->blocks) {
        entries_in_site += tensor.entry_count() * (tensor.has_cell_per_point() ? sites_.layout.point_count() : 1);
        scratch_size = std::max(scratch_size, tensor.scratch_size());
    }

    const Index batches = (sites_.size() + lane_count - 1) / lane_count;
    const bool ordered = follows_cell_order();
    const RunPlan plan = plan_runs(sites_, inputs_.parts(Role::test), entries_in_site, runner.worker_count(), ordered);
    const Index run_count = plan.count;
    const Index run_length = plan.length;
    std::vector<Scatter> runs(run_count, Scatter(values, parts_per_value_, layout ? layout->pattern.get() : nullptr));
    std::vector<std::vector<Row>> scratch(runner.worker_count());
    for (Index round = 0; round < batches; round += run_count * run_length) {
        const Index count = std::min(run_count, (batches - round + run_length - 1) / run_length);
        runner.run(count, [&](std::size_t task, Machine& machine, int worker) {
            const Index first = round + static_cast<Index>(task) * run_length;
            scratch[worker].resize(scratch_size);
            runs[task].start(task == 0 ? no_index
                             : ordered ? sites_.cell(first * lane_count - 1)
                                       : std::numeric_limits<Index>::max());
            for (Index batch = first; batch < std::min(first + run_length, batches); ++batch) {
                workspace_.poll();
                machine.run(sites_, batch * lane_count);
                for (const PlacedTensor& placed : tensors) runs[task].add(placed, machine, scratch[worker].data());
            }
        });
        for (Scatter& run : runs) run.finish();
    }
}

} // namespace ritz
