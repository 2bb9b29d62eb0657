#include "fem/constraints/families.hpp"

#include "symbolic/quantities.hpp"

#include <algorithm>
#include <set>

namespace ritz {
namespace {

bool may_read_normal(const Graph& graph, ComplexSymbol value) {
    return std::ranges::any_of(graph.dependencies(std::array{value.real, value.imaginary}), [&](Symbol symbol) {
        const GraphNode node = graph.node(symbol);
        return node.kind == NodeKind::callback ||
               (node.kind == NodeKind::quantity && component_of(node.quantity()).vector == PointVector::normal);
    });
}

NormalUse normal_use_of(const Graph& graph, const BoundaryEquation& equation) {
    const auto count = std::ranges::count_if(
        equation.coefficients, [&](const BoundaryValue& term) { return may_read_normal(graph, term.value); });
    return count == 0 ? NormalUse::none : count < std::ssize(equation.coefficients) ? NormalUse::some : NormalUse::all;
}

void add_statement(Graph& graph, std::span<const BoundaryEquation* const> equations, int condition,
                   std::vector<EquationFamily>& families) {
    std::set<int> components;
    for (const BoundaryEquation* equation : equations)
        for (const BoundaryValue& term : equation->coefficients) components.insert(term.component);
    EquationFamily family{normal_use_of(graph, *equations.front()), {components.begin(), components.end()}};
    EquationFamily::Statement statement{condition};
    for (const BoundaryEquation* equation : equations) {
        statement.values.push_back(equation->value);
        for (const int component : components) {
            const auto term = std::ranges::find(equation->coefficients, component, &BoundaryValue::component);
            const bool is_there = term != equation->coefficients.end();
            family.coefficients.push_back(is_there ? term->value.real : graph.constant(0));
            family.coefficients.push_back(is_there ? term->value.imaginary : graph.constant(0));
        }
    }
    auto known = std::ranges::find_if(families, [&](const EquationFamily& other) {
        return other.components == family.components && other.coefficients == family.coefficients;
    });
    if (known == families.end()) known = families.insert(known, std::move(family));
    known->statements.push_back(std::move(statement));
}

} // namespace

std::vector<EquationFamily> equation_families(Graph& graph, std::span<const DirichletCondition> conditions) {
    std::vector<EquationFamily> families;
    for (int number = 0; number < std::ssize(conditions); ++number) {
        std::vector<const BoundaryEquation*> directions;
        for (const BoundaryEquation& equation : conditions[number].equations) {
            if (normal_use_of(graph, equation) == NormalUse::all)
                directions.push_back(&equation);
            else
                add_statement(graph, std::array{&equation}, number, families);
        }
        if (!directions.empty()) add_statement(graph, directions, number, families);
    }
    return families;
}

} // namespace ritz
