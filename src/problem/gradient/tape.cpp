#include "problem/gradient/tape.hpp"

#include "problem/gradient/variation.hpp"
#include "symbolic/active.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// Of an operation or a function on numbers, by one of its operands. None if it is zero whatever their values.
std::optional<double> partial_derivative(const Graph& source, const GraphNode& node, int operand) {
    Graph graph;
    const auto input = [&](int number) {
        return active_parameter(graph, number, source.node(node.operands[number]).value);
    };
    Measurement result;
    if (node.kind == NodeKind::function)
        result.value = graph.apply(source.function_of(node), input(0), input(1));
    else
        result.value = node.operands[1] ? graph.apply(node.operation(), input(0), input(1))
                                        : graph.apply(node.operation(), input(0));
    const Symbol rate = vary_parameter(graph, result, operand).value;
    return graph.is_zero(rate) ? std::nullopt : graph.uniform_value(rate);
}

class ReverseSweep {
public:
    ReverseSweep(Workspace& workspace, Graph& graph, const Tape& tape, const Controls& controls,
                 std::span<Slope> slopes)
        : workspace_(workspace), graph_(graph), entries_(tape.entries()), controls_(controls), slopes_(slopes),
          influence_(graph, tape, controls), weights_(entries_.size()) {}

    void run(std::span<const Measurement> terms) {
        for (const Measurement& term : terms) pass_back(term, 1);
        for (std::size_t number = entries_.size(); number-- > 0;) {
            if (!weights_[number]) continue;
            if (const auto* measurement = std::get_if<Measurement>(&entries_[number]))
                pass_back(*measurement, *weights_[number]);
            else
                add_at(std::get<const double*>(entries_[number]), *weights_[number]);
        }
    }

private:
    void pass_back(const Measurement& measurement, double weight) {
        workspace_.poll();
        if (measurement.mesh() == nullptr && graph_.uniform_value(measurement.value))
            return pass_through_arithmetic(measurement.value, weight);
        const auto* domain = std::get_if<Domain>(&measurement.where);
        if (domain != nullptr && domain->level_set && influence_.paths_to(domain->level_set).any())
            throw Error("an integral has no derivative with respect to its `levelset=`",
                        "multiply the integrand by a smooth step of the level set instead");
        const Influence::Paths paths = influence_.paths_to(measurement.value);
        for (const int number : paths.entries)
            if (const Symbol rate = checked(measurement, vary_parameter(graph_, measurement, number)))
                weights_[number] =
                    weights_[number].value_or(0) + weight * measure(workspace_, graph_, measurement, rate);
        for (const Field& field : paths.fields)
            if (controls_field(field)) pass_to_field(measurement, weight, field);
        if (controls_.motion && influence_.reaches(measurement)) pass_to_mesh(measurement, weight);
    }

    /// Backwards through each operation, as an objective may be made of thousands of point values.
    void pass_through_arithmetic(Symbol value, double weight) {
        std::map<Symbol, double> pending{{value, weight}};
        while (!pending.empty()) {
            const auto last = pending.extract(std::prev(pending.end()));
            const GraphNode node = graph_.node(last.key());
            if (const auto number = active_number(node); number && influence_.reaches_entry(*number))
                weights_[*number] = weights_[*number].value_or(0) + last.mapped();
            for (int operand = 0; operand < 2 && node.operands[operand]; ++operand)
                if (const auto slope = partial_derivative(graph_, node, operand))
                    pending[node.operands[operand]] += last.mapped() * *slope;
        }
    }

    bool controls_field(const Field& field) const {
        return std::ranges::any_of(controls_.numbers, [&](const NumberSpan& range) { return range.overlaps(field); });
    }

    void pass_to_field(const Measurement& measurement, double weight, const Field& field) {
        const Symbol rate = checked(measurement, vary_field(graph_, measurement, field));
        if (!rate) return;
        const std::vector<double> sums = measure_basis(workspace_, graph_, measurement, rate, field.space);
        for (Index dof = 0; dof < std::ssize(sums); ++dof)
            add_at(field.coefficients.get() + dof * field.stride, weight * sums[dof]);
    }

    void pass_to_mesh(const Measurement& measurement, double weight) {
        const MeshMotion& motion = *controls_.motion;
        const Symbol rate = checked(measurement, vary_shape(workspace_, graph_, measurement, motion));
        if (!rate) return;
        const std::vector<double> sums = measure_basis(workspace_, graph_, measurement, rate, motion.displacements);
        Slope& slope = slopes_.back();
        for (std::size_t dof = 0; dof < sums.size(); ++dof) slope.values[dof] += weight * sums[dof];
        slope.is_reached = true;
    }

    /// No symbol if the variation is zero.
    Symbol checked(const Measurement& measurement, const Variation& variation) {
        if (graph_.is_zero(variation.value)) return {};
        for (const Reading& reading : variation.readings) require_inside(workspace_, graph_, measurement, reading);
        return variation.value;
    }

    void add_at(const double* place, double slope) {
        for (std::size_t control = 0; control < controls_.numbers.size(); ++control)
            if (const auto index = controls_.numbers[control].index_of(place)) {
                slopes_[control].values[*index] += slope;
                slopes_[control].is_reached = true;
            }
    }

    Workspace& workspace_;
    Graph& graph_;
    const std::vector<Tape::Entry>& entries_;
    const Controls& controls_;
    std::span<Slope> slopes_;
    Influence influence_;
    /// For each entry, the derivative by it, if there is a term of that.
    std::vector<std::optional<double>> weights_;
};

} // namespace

Symbol Tape::input(Graph& graph, const double* place) {
    const auto [known, is_new] = inputs_.try_emplace(place);
    if (is_new) {
        known->second = active_parameter(graph, static_cast<int>(entries_.size()), *place);
        entries_.emplace_back(place);
    }
    return known->second;
}

Symbol Tape::record(Graph& graph, Measurement measurement, double result) {
    entries_.emplace_back(std::move(measurement));
    return active_parameter(graph, static_cast<int>(entries_.size()) - 1, result);
}

Influence::Influence(const Graph& graph, const Tape& tape, const Controls& controls)
    : graph_(graph), controls_(controls) {
    for (const Tape::Entry& entry : tape.entries()) {
        const auto holds_it = [&](const NumberSpan& range) {
            return range.index_of(std::get<const double*>(entry)).has_value();
        };
        const auto* measurement = std::get_if<Measurement>(&entry);
        reaches_entry_.push_back(measurement != nullptr ? reaches(*measurement)
                                                        : std::ranges::any_of(controls.numbers, holds_it));
    }
}

Influence::Paths Influence::paths_to(Symbol value) const {
    Paths paths;
    std::vector<Index> sources;
    for (const Symbol symbol : graph_.dependencies({&value, 1})) {
        const GraphNode node = graph_.node(symbol);
        if (const auto number = active_number(node); number && reaches_entry_[*number])
            paths.entries.push_back(*number);
        if (node.kind != NodeKind::field || std::ranges::count(sources, node.source) != 0) continue;
        sources.push_back(node.source);
        const Field& field = graph_.field_of(node);
        if ((controls_.motion && controls_.motion->carries(field)) ||
            std::ranges::any_of(controls_.numbers, [&](const NumberSpan& range) { return range.overlaps(field); }))
            paths.fields.push_back(field);
    }
    return paths;
}

bool Influence::reaches(const Measurement& measurement) const {
    if ((controls_.motion && measurement.moves) || paths_to(measurement.value).any()) return true;
    const auto* domain = std::get_if<Domain>(&measurement.where);
    return domain != nullptr && domain->level_set && paths_to(domain->level_set).any();
}

void add_slopes(Workspace& workspace, Graph& graph, const Tape& tape, std::span<const Measurement> terms,
                const Controls& controls, std::span<Slope> slopes) {
    RITZ_ASSERT(slopes.size() == controls.numbers.size() + controls.motion.has_value());
    ReverseSweep(workspace, graph, tape, controls, slopes).run(terms);
}

} // namespace ritz
