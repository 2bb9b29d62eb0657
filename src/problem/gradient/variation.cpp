#include "problem/gradient/variation.hpp"

#include "element/element.hpp"
#include "symbolic/active.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// `own_rule` gives the derivative of the leaves that are the control, and no symbol for the others.
Variation vary(Graph& graph, Symbol value, const std::function<Symbol(const GraphNode&)>& own_rule) {
    Variation variation;
    variation.value = Differentiator(graph, [&](const GraphNode& leaf, Differentiator& derivative) {
        if (const Symbol own = own_rule(leaf)) return own;
        if (leaf.kind == NodeKind::at && !graph.is_zero(derivative.through_position(leaf)))
            add_readings(graph, leaf.operands[0], graph.node(leaf.operands[1]).operands, variation.readings);
        const Symbol result = derivative.at_fixed_point(leaf);
        if (!result) fail("`convect` has no derivative with respect to its velocity or its time");
        return result;
    })(value);
    return variation;
}

} // namespace

Variation vary_parameter(Graph& graph, const Measurement& measurement, int number) {
    return vary(graph, measurement.value,
                [&](const GraphNode& leaf) { return active_number(leaf) == number ? graph.constant(1) : Symbol{}; });
}

Variation vary_field(Graph& graph, const Measurement& measurement, const Field& field) {
    return vary(graph, measurement.value, [&](const GraphNode& leaf) -> Symbol {
        if (leaf.kind != NodeKind::field || graph.field_of(leaf).coefficients != field.coefficients) return {};
        return change_of_function(graph, measurement, field.space->mesh(), leaf.component, leaf.derivative);
    });
}

Symbol change_of_function(Graph& graph, const Measurement& measurement, const Mesh& mesh, int component,
                          Derivative derivative) {
    const Symbol test = graph.argument(Role::test, component, derivative);
    // Outside its mesh a bare test function would be zero, where a field takes its value on the boundary.
    return measurement.mesh() == &mesh ? test : graph.at(test, current_position(graph));
}

void add_readings(const Graph& graph, Symbol value, const std::array<Symbol, 3>& position,
                  std::vector<Reading>& readings) {
    for (const Symbol symbol : graph.dependencies({&value, 1})) {
        const GraphNode node = graph.node(symbol);
        if (node.kind != NodeKind::field) continue;
        const Space& space = *graph.field_of(node).space;
        const Reading reading{position, &space.mesh()};
        const bool has_slope = space.factors()[space.factor_of(node.component)].element->degree() > 0;
        if (has_slope && std::ranges::count(readings, reading) == 0) readings.push_back(reading);
    }
}

} // namespace ritz
