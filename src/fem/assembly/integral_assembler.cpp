#include "fem/assembly/integral_assembler.hpp"

#include "element/element.hpp"
#include "fem/assembly/scatter.hpp"
#include "fem/sharing.hpp"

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
    // In FreeFEM's plane forms `N` points down the level set, although in its other integrals it points up.
    if (domain.kind == DomainKind::level_set && domain.mesh->space_dimension() == 2)
        for (Piece& piece : sites.pieces) piece.normal = -1 * piece.normal;
    return sites;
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
      sites_(own_sites(workspace, form_sites(workspace, graph, form, integral), integral.domain.mesh, ranks)),
      lowering_(graph, sites_.layout, &form) {
    for (const Role role : {Role::trial, Role::test})
        lowering_.move_arguments(role, integral.domain.argument_positions[static_cast<int>(role)]);
    add_terms(integral.integrand.real, rank, false);
    if (complex) add_terms(integral.integrand.imaginary, rank, true);
}

void IntegralAssembler::add_terms(Symbol integrand, FormRank rank, bool imaginary) {
    Graph& graph = lowering_.graph();
    FormTerms terms = split_into_terms(graph, lowering_.lower(integrand));
    for (const auto& [pair, coefficient] : terms)
        if (!pair.test) fail("a term of this form has no test function");
    std::erase_if(terms, [&](auto& term) { return bool(term.first.trial) != (rank == FormRank::bilinear); });

    // Terms with one coefficient are summed first, as their geometric factors are mostly the same all over a cell.
    std::map<Symbol, FormTerms> expansions{{Symbol{}, {{ArgumentPair{}, graph.constant(1)}}}};
    const auto expand = [&](Symbol argument) -> const FormTerms& {
        const auto [entry, is_new] = expansions.try_emplace(argument);
        if (is_new) entry->second = split_into_terms(graph, lowering_.expand(argument));
        return entry->second;
    };
    std::map<Symbol, FormTerms> by_coefficient;
    for (const auto& [pair, coefficient] : terms)
        for (const auto& [trial, trial_factor] : expand(pair.trial))
            for (const auto& [test, test_factor] : expand(pair.test))
                add_term(graph, by_coefficient[coefficient], {trial.trial, test.test},
                         graph.multiply(trial_factor, test_factor));

    const auto side_of = [&](Symbol argument) {
        return argument ? TermBlock::Side{graph.node(argument).source, graph.node(argument).operands[0]}
                        : TermBlock::Side{};
    };
    const Symbol measure = lowering_.measure();
    for (const auto& [coefficient, factors] : by_coefficient)
        for (const auto& [pair, factor] : factors) {
            const TermBlock block{side_of(pair.test), side_of(pair.trial), imaginary};
            const Symbol weighted = CellTensor::is_tabulated(lowering_, block)
                                        ? coefficient
                                        : graph.multiply(coefficient, lowering_.weight());
            add_term(graph, blocks_[block], pair, graph.multiply(weighted, graph.multiply(measure, factor)));
        }
    std::erase_if(blocks_, [](auto& block) { return block.second.empty(); });
}

bool IntegralAssembler::has_cell_per_point(const TermBlock& block) const {
    return lowering_.has_cell_per_point(block.test.frame) ||
           (block.trial.frame && lowering_.has_cell_per_point(block.trial.frame));
}

std::vector<Coupling::Cells> IntegralAssembler::cell_pairs(const TermBlock& block) {
    const std::array frames{block.test.frame, block.trial.frame};
    const int points = has_cell_per_point(block) ? sites_.layout.point_count() : 1;
    std::vector<Coupling::Cells> pairs(std::size_t(sites_.size()) * points);
    Runner(lowering_, frames, workspace_).for_each_batch(sites_, [&](std::size_t, Machine& machine, int) {
        for (int lane = 0; lane < machine.batch.count; ++lane)
            for (int point = 0; point < points; ++point)
                pairs[std::size_t(machine.batch.first + lane) * points + point] = {
                    machine.places(frames[0]).cells(point)[lane], machine.places(frames[1]).cells(point)[lane]};
    });
    pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
    return pairs;
}

void IntegralAssembler::add_couplings(Couplings& couplings) {
    const std::vector<SpacePart>& tests = lowering_.parts(Role::test);
    const std::vector<SpacePart>& trials = lowering_.parts(Role::trial);
    const auto peers = [&](const std::vector<SpacePart>& parts, int own) {
        std::vector<int> numbers;
        for (int other = 0; other < std::ssize(parts); ++other)
            if (other == own || (!form_.compact && parts[other].first_dof == parts[own].first_dof))
                numbers.push_back(other);
        return numbers;
    };
    std::map<std::pair<Symbol, Symbol>, std::set<PartPair>> by_frames;
    for (const auto& [block, terms] : blocks_)
        for (const int test : peers(tests, block.test.part))
            for (const int trial : peers(trials, block.trial.part))
                by_frames[{block.test.frame, block.trial.frame}].insert({test, trial});
    for (const auto& [frames, pairs] : by_frames) {
        const TermBlock block{{0, frames.first}, {0, frames.second}};
        const bool everywhere = sites_.all_cells && CellTensor::is_tabulated(lowering_, block);
        const std::vector<Coupling::Cells> cells = everywhere ? std::vector<Coupling::Cells>() : cell_pairs(block);
        for (const PartPair& parts : pairs) {
            Coupling& coupling = couplings[parts];
            coupling.everywhere |= everywhere;
            coupling.cells.insert(coupling.cells.end(), cells.begin(), cells.end());
        }
    }
}

/// Whether a site adds only to rows of its own cell, and cells come in increasing order.
bool IntegralAssembler::follows_cell_order() const {
    return std::all_of(blocks_.begin(), blocks_.end(),
                       [&](auto& block) { return block.first.test.frame == lowering_.site_frame(); }) &&
           std::is_sorted(sites_.list.begin(), sites_.list.end(), [](auto& a, auto& b) { return a.cell < b.cell; });
}

void IntegralAssembler::add_to(double* values, const EntryLayout* layout) {
    if (blocks_.empty()) return;
    std::vector<Symbol> outputs;
    for (const auto& [block, terms] : blocks_)
        for (const auto& [pair, coefficient] : terms) {
            outputs.push_back(coefficient);
            for (const Symbol argument : {pair.trial, pair.test})
                if (argument && !CellTensor::is_tabulated(lowering_, block)) outputs.push_back(argument);
        }
    Runner runner(lowering_, outputs, workspace_);

    std::vector<PlacedTensor> tensors;
    std::size_t entries_in_site = 0;
    std::size_t scratch_size = 0;
    for (const auto& [block, terms] : blocks_) {
        PlacedTensor& placed = tensors.emplace_back(
            PlacedTensor{block, CellTensor(lowering_, runner.program(), block, terms), has_cell_per_point(block),
                         &lowering_.parts(Role::test)[block.test.part]});
        if (layout) {
            placed.trial = &lowering_.parts(Role::trial)[block.trial.part];
            const auto offsets = layout->offsets.find({block.test.part, block.trial.part});
            if (offsets != layout->offsets.end()) placed.offsets = offsets->second.data();
        }
        entries_in_site += std::size_t(placed.tensor.height()) * placed.tensor.width() *
                           (placed.cell_per_point ? sites_.layout.point_count() : 1);
        scratch_size = std::max(scratch_size, placed.tensor.scratch_size());
    }

    const Index batches = (sites_.size() + lane_count - 1) / lane_count;
    const Index run_count = runner.worker_count() == 1 ? 1 : runs_per_thread * runner.worker_count();
    const Index run_length = std::min(std::max(batches / run_count + 1, min_batches_in_run),
                                      static_cast<Index>(entries_in_run / entries_in_site / lane_count + 1));
    const bool ordered = follows_cell_order();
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
                machine.run(sites_, batch * lane_count);
                for (const PlacedTensor& placed : tensors) runs[task].add(placed, machine, scratch[worker].data());
            }
        });
        for (Scatter& run : runs) run.finish();
    }
}

} // namespace ritz
