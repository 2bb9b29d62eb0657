#include "runtime/symbolic_call.hpp"

#include "runtime/script_error.hpp"
#include "symbolic/complex_expression.hpp"

#include <algorithm>
#include <utility>

namespace ritz {
namespace {

ComplexSymbol run_on_symbols(Tracer& tracer, const ScriptFunction& function, const Node& node) {
    if (!node.traits.pure() || function.is_running() || stack_is_nearly_full()) throw Untraceable{};
    std::vector<ComplexSymbol> arguments;
    for (std::size_t i = 0; i < node.operands.size(); ++i) {
        const Variable& parameter = *function.parameters[i];
        if (!parameter.type->is_number() || std::holds_alternative<void*>(parameter.value)) throw Untraceable{};
        arguments.push_back(tracer.trace(*node.operands[i]));
    }
    SymbolicCall call(tracer, function);
    for (std::size_t i = 0; i < arguments.size(); ++i) call.declare(*function.parameters[i], arguments[i]);
    if (function.body->trace(call) != Flow::leave_function) throw Untraceable{};
    return call.result();
}

/// Gives a variable the value of its symbol, if that is the same at all points.
bool store(Tracer& tracer, const Node& variable, ComplexSymbol value) {
    const std::optional<double> real = tracer.graph.uniform_value(value.real);
    const std::optional<double> imaginary = tracer.graph.uniform_value(value.imaginary);
    if (!real || !imaginary) return false;
    void* place = variable.storage;
    switch (variable.type->storage) {
    case Storage::boolean: *static_cast<bool*>(place) = *real != 0; break;
    case Storage::integer:
        *static_cast<Integer*>(place) = tracer.integers.uniform_value(tracer.graph, value.real).value_or(0);
        break;
    case Storage::real: *static_cast<double*>(place) = *real; break;
    default: *static_cast<Complex*>(place) = {*real, *imaginary};
    }
    return true;
}

} // namespace

ComplexSymbol trace_call(Tracer& tracer, const ScriptFunction& function, const Node& node) {
    try {
        return run_on_symbols(tracer, function, node);
    } catch (const Untraceable&) {
        // Point by point, then.
    } catch (const ScriptError&) {
        // It may be on a path that no point takes. If not, it comes again.
    }
    return tracer.point_by_point(node);
}

SymbolicCall::SymbolicCall(Tracer& tracer, const ScriptFunction& function)
    : tracer_(tracer), function_(function), caller_(tracer.call),
      state_{{}, tracer.graph.constant(0), complex_constant(tracer.graph, 0)} {
    tracer.call = this;
}

SymbolicCall::~SymbolicCall() {
    tracer_.call = caller_;
}

std::optional<ComplexSymbol> SymbolicCall::read(const Node& node) {
    count_step();
    if (node.type->storage == Storage::nothing) return std::nullopt;
    const auto found = state_.variables.find(variable_of(node));
    return found != state_.variables.end() ? std::optional(found->second) : std::nullopt;
}

ComplexSymbol SymbolicCall::declare(const Variable& variable, ComplexSymbol value) {
    const std::optional<double> known = tracer_.graph.uniform_value(value.real);
    // An integer was divided by zero, which is an error if a point gets that far.
    if (variable.type->storage == Storage::integer && known && !std::isfinite(*known)) throw Untraceable{};
    return state_.variables[&variable] = value;
}

ComplexSymbol SymbolicCall::assign(const Node& target, ComplexSymbol value) {
    const Variable* variable = variable_of(target);
    if (!state_.variables.contains(variable)) throw Untraceable{};
    return declare(*variable, value);
}

bool SymbolicCall::load_inputs(const Node& node) {
    if (const auto value = read(node)) return store(tracer_, node, *value);
    return (node.transparent || node.rule) &&
           std::all_of(node.operands.begin(), node.operands.end(),
                       [&](const NodePtr& operand) { return load_inputs(*operand); });
}

bool SymbolicCall::holds_everywhere(const Node& condition) {
    const std::optional<double> known = tracer_.graph.uniform_value(tracer_.real(condition));
    if (!known) throw Untraceable{};
    return *known != 0;
}

Flow SymbolicCall::branch(const Node& condition, const Statement& then, const Statement* otherwise) {
    Graph& graph = tracer_.graph;
    const auto run_otherwise = [&] { return otherwise != nullptr ? otherwise->trace(*this) : Flow::next; };
    const Symbol holds = tracer_.real(condition);
    if (const auto known = graph.uniform_value(holds)) return *known != 0 ? then.trace(*this) : run_otherwise();

    State before = state_;
    const Flow then_flow = then.trace(*this);
    const State if_true = std::exchange(state_, std::move(before));
    const Flow otherwise_flow = run_otherwise();

    state_.returned = graph.select(holds, if_true.returned, state_.returned);
    state_.result = select(graph, holds, if_true.result, state_.result);
    // The variables of a side that has returned no longer matter.
    if (then_flow == Flow::leave_function) return otherwise_flow;
    if (otherwise_flow == Flow::leave_function) {
        state_.variables = if_true.variables;
        return then_flow;
    }
    if (then_flow != otherwise_flow) throw Untraceable{};
    for (const VariablePtr& local : function_.locals) {
        const auto first = if_true.variables.find(local.get());
        const auto second = state_.variables.find(local.get());
        if (first != if_true.variables.end() && second != state_.variables.end())
            second->second = select(graph, holds, first->second, second->second);
    }
    return then_flow;
}

void SymbolicCall::leave() {
    state_.result = select(tracer_.graph, state_.returned, state_.result, state_.variables.at(function_.result.get()));
    state_.returned = tracer_.graph.constant(1);
}

void SymbolicCall::count_step() {
    // A derivative cannot fall back on calls point by point, so it is worth a longer trace.
    const int most_steps = tracer_.is_watched() ? 500'000 : 50'000;
    if (++steps_ > most_steps) throw Untraceable{};
    if (caller_ != nullptr) caller_->count_step();
}

} // namespace ritz
