#include "runtime/tracer.hpp"

#include "runtime/current_point.hpp"
#include "runtime/script_error.hpp"
#include "runtime/symbolic_call.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// Such as `-1` and `2*pi`. Linear operations read only their operands, which a script's function may not.
bool is_literal(const Node& node) {
    if (node.constant) return true;
    return node.rule && node.rule->linearity != Linearity::none &&
           std::ranges::all_of(node.operands, [](const NodePtr& operand) { return is_literal(*operand); });
}

/// Of a node that has one value at all points.
ComplexSymbol uniform_symbol(Tracer& tracer, const Node& node) {
    Graph& graph = tracer.graph;
    const bool is_fixed = node.type->storage == Storage::boolean || is_literal(node);
    if (node.type->storage == Storage::integer)
        return tracer.as_complex(tracer.integers.number(graph, value_of<Integer>(node), is_fixed));
    const Complex value = number_of(node);
    // A zero stays a constant, so that the terms that it multiplies drop out.
    const auto part = [&](double number, const void* variable) {
        return is_fixed || number == 0 ? graph.constant(number) : graph.parameter(number, variable);
    };
    return {part(value.real(), node.type->storage == Storage::real ? node.storage : nullptr),
            part(value.imag(), nullptr)};
}

} // namespace

Complex number_of(const Node& node) {
    switch (node.type->storage) {
    case Storage::boolean: return value_of<bool>(node) ? 1 : 0;
    case Storage::integer: return static_cast<double>(value_of<Integer>(node));
    case Storage::real: return value_of<double>(node);
    default: return value_of<Complex>(node);
    }
}

ComplexSymbol Tracer::trace(const Node& node) {
    // Inside a function a node has another value each time that it is reached.
    if (call != nullptr) {
        if (const auto value = call->read(node)) return *value;
    } else if (const auto found = traced_.find(&node); found != traced_.end()) {
        return found->second;
    }

    ComplexSymbol symbol;
    if (const auto watched = watcher_ != nullptr ? watcher_->trace(*this, node) : std::nullopt) {
        symbol = *watched;
    } else if (is_uniform(node)) {
        symbol = uniform_symbol(*this, node);
    } else if (node.rule) {
        try {
            symbol = node.rule->trace(*this, node);
        } catch (...) {
            rethrow_at(node.location);
        }
    } else {
        symbol = point_by_point(node);
    }
    if (call == nullptr && node.traits.pure()) traced_.emplace(&node, symbol);
    return symbol;
}

std::vector<Symbol> Tracer::real(const std::vector<NodePtr>& nodes) {
    std::vector<Symbol> symbols;
    for (const NodePtr& node : nodes) symbols.push_back(real(*node));
    return symbols;
}

bool Tracer::is_uniform(const Node& node) {
    return !node.traits.varies && node.traits.pure() && (call == nullptr || call->load_inputs(node));
}

ComplexSymbol Tracer::trace_as_function_of_point(const Node& node) {
    // A variable was given its value at the current point, and keeps it at any other.
    if (call != nullptr && !call->load_inputs(node)) throw Untraceable{};
    return trace(node);
}

std::optional<ComplexSymbol> Tracer::trace_if_harmless(const Node& node) {
    if (!node.traits.pure()) return std::nullopt;
    try {
        const ComplexSymbol symbol = trace(node);
        if (!graph.has_callback(symbol.real) && !graph.has_callback(symbol.imaginary)) return symbol;
    } catch (const ScriptError&) {
        // It will fail again, in its turn, if the condition holds somewhere.
    }
    return std::nullopt;
}

ComplexSymbol Tracer::point_by_point(const Node& node) {
    if (watcher_ != nullptr && is_uniform(node)) {
        watcher_->require_fixed(*this, node);
        return uniform_symbol(*this, node);
    }
    if (call != nullptr) throw Untraceable{};
    const PointCallback at_point = [&node, &owner = session,
                                    &point = session.service<CurrentPoint>()](const PointState& state) {
        owner.check_interruption();
        const CurrentPoint::Visit visit(point, state);
        return node.type->storage == Storage::integer ? bits_of(value_of<Integer>(node)) : number_of(node);
    };
    const ComplexSymbol symbol = graph.callback(watcher_ != nullptr ? watcher_->watch(node, at_point) : at_point);
    if (node.type->storage == Storage::integer) return as_complex(integers.from_bits(graph, symbol.real));
    return node.type->storage == Storage::complex ? symbol : as_complex(symbol.real);
}

} // namespace ritz
