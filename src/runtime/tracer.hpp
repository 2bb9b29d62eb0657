// Turns expressions of the current point into a graph, which src/fem evaluates at many points at once.
// Whatever does not depend on the point is evaluated now, and unless it is a literal becomes a parameter.
#pragma once

#include "runtime/node.hpp"
#include "runtime/session.hpp"
#include "symbolic/integers.hpp"

#include <memory_resource>
#include <unordered_map>

namespace ritz {

class SymbolicCall;

class Tracer {
public:
    explicit Tracer(Session& owner) : session(owner) {}

    /// `node` is a number, and outlives the graph's use.
    ComplexSymbol trace(const Node& node);
    Symbol real(const Node& node) { return trace(node).real; }
    std::vector<Symbol> real(const std::vector<NodePtr>& nodes);

    /// For a node that is evaluated only where a condition holds: none if it cannot be evaluated everywhere.
    std::optional<ComplexSymbol> trace_if_harmless(const Node& node);
    /// Leaves `node` to be evaluated one point at a time.
    ComplexSymbol point_by_point(const Node& node);

    /// Whether `node` has one value at all points, and can be evaluated now.
    bool is_uniform(const Node& node);
    /// For an operand that is differentiated, or evaluated at other points than the current one.
    ComplexSymbol trace_as_function_of_point(const Node& node);

    ComplexSymbol as_complex(Symbol real_part) { return {real_part, graph.constant(0)}; }

    Session& session;
    Graph graph;
    Integers integers;
    /// The script function that is being traced, or null.
    SymbolicCall* call = nullptr;

private:
    /// A short expression, traced at each turn of a loop, takes nothing from the heap for this table.
    std::array<std::byte, 512> first_room_;
    std::pmr::monotonic_buffer_resource room_{first_room_.data(), first_room_.size()};
    std::pmr::unordered_map<const Node*, ComplexSymbol> traced_{&room_};
};

/// The value of a number of any type.
Complex number_of(const Node& node);

} // namespace ritz
