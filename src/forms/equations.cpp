#include "forms/equations.hpp"

#include "compile/compiler.hpp"
#include "forms/linearity.hpp"
#include "runtime/tracer.hpp"
#include "symbolic/complex_expression.hpp"
#include "symbolic/terms.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// The items of the right side, for a list of `count` on the left.
std::vector<NodePtr> items_for(const Compiler& compiler, const NodePtr& right, std::size_t count) {
    if (!is_list(*right) || right->operands.size() != count)
        compile_error(right->location,
                      fmt::format("{} must be a list of {} value{}, as the left side is",
                                  compiler.quote(right->location), count, count == 1 ? "" : "s"),
                      "write `on(1, [a, b] = [1, 2])`");
    return right->operands;
}

NodePtr as_number(Compiler& compiler, NodePtr side) {
    const Type& type = compiler.conversion_cost(*side, type_of<double>()) ? type_of<double>() : type_of<Complex>();
    return compiler.convert(std::move(side), type);
}

} // namespace

const ast::Binary* equation_in(const ast::Argument& argument) {
    const auto* sides = std::get_if<ast::Binary>(&argument.value->form);
    return sides != nullptr && sides->op == "=" ? sides : nullptr;
}

std::optional<std::vector<NamedArgument>> compile_named_values(Compiler& compiler, const ast::Binary& equation) {
    const auto* list = std::get_if<ast::List>(&equation.left->form);
    const auto is_name = [](const ast::ExpressionPtr& item) { return std::holds_alternative<ast::Name>(item->form); };
    if (list == nullptr || !std::ranges::all_of(list->items, is_name)) return std::nullopt;
    std::vector<NamedArgument> named;
    for (const NodePtr& value : items_for(compiler, compiler.compile(*equation.right), list->items.size())) {
        const ast::Expression& name = *list->items[named.size()];
        named.push_back({std::get<ast::Name>(name.form).text, name.location, value});
    }
    return named;
}

std::vector<WeakForm::Equation> compile_equations(Compiler& compiler, const ast::Binary& equation) {
    const NodePtr left = compiler.compile(*equation.left);
    const NodePtr right = compiler.compile(*equation.right);
    if (!is_list(*left)) return {make_equation(compiler, left, right)};
    std::vector<WeakForm::Equation> equations;
    for (const NodePtr& value : items_for(compiler, right, left->operands.size()))
        equations.push_back(make_equation(compiler, left->operands[equations.size()], value));
    return equations;
}

WeakForm::Equation make_equation(Compiler& compiler, NodePtr left, NodePtr right) {
    WeakForm::Equation equation{as_number(compiler, std::move(left)), as_number(compiler, std::move(right))};
    if (!equation.left->traits.has_arguments && !equation.right->traits.has_arguments)
        compile_error(equation.left->location, "this equation holds no unknown",
                      "write the unknowns out in it, or through a macro: a `func` reads their earlier values");
    for (const NodePtr& side : {equation.left, equation.right}) check_side_of_equation(compiler, *side);
    return equation;
}

BoundaryEquation trace_equation(Tracer& tracer, const WeakForm::Equation& equation, bool with_value) {
    Graph& graph = tracer.graph;
    const ComplexSymbol zero = complex_constant(graph, 0);
    const auto trace = [&](const Node& side) {
        return with_value || side.traits.has_arguments ? tracer.trace(side) : zero;
    };
    const ComplexSymbol left = trace(*equation.left);
    const ComplexSymbol difference = subtract(graph, left, trace(*equation.right));

    BoundaryEquation traced{.value = zero};
    std::map<int, ComplexSymbol> coefficients;
    for (const auto part : {&ComplexSymbol::real, &ComplexSymbol::imaginary})
        for (const auto& [pair, coefficient] : split_into_terms(graph, difference.*part)) {
            if (!pair.trial) {
                traced.value.*part = graph.negate(coefficient);
                continue;
            }
            const GraphNode unknown = graph.node(pair.trial);
            if (unknown.derivative != Derivative::none)
                throw Error("`on` holds the values of the unknowns, and cannot hold a derivative of one",
                            "a flux `g` is a term of the form: `- int1d(Th, 2)(g*v)`");
            coefficients.try_emplace(unknown.component, zero).first->second.*part = coefficient;
        }
    if (coefficients.empty()) fail("the unknowns of an equation of `on` cancel, or have the coefficient 0");
    for (const auto& [component, coefficient] : coefficients) traced.coefficients.push_back({component, coefficient});
    return traced;
}

} // namespace ritz
