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

/// Follows a trace that is made for a derivative, in which it matters how the numbers came about.
/// Its members throw if a value depends on a variable of that derivative in a way that the graph would not show.
class TraceWatcher {
public:
    virtual ~TraceWatcher() = default;

    /// For any node: the symbol to take, or none to leave the node to the tracer.
    virtual std::optional<ComplexSymbol> trace(Tracer& tracer, const Node& node) = 0;
    /// `node` has one value at all points, and the graph will hold nothing but that value.
    virtual void require_fixed(Tracer& tracer, const Node& node) = 0;
    /// What to call in place of `call`, which evaluates `node` point by point.
    virtual PointCallback watch(const Node& node, PointCallback call) = 0;
};

class Tracer {
public:
    explicit Tracer(Session& owner, TraceWatcher* watcher = nullptr) : session(owner), watcher_(watcher) {}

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

    bool is_watched() const { return watcher_ != nullptr; }
    ComplexSymbol as_complex(Symbol real_part) { return {real_part, graph.constant(0)}; }

    Session& session;
    Graph graph;
    Integers integers;
    /// The script function that is being traced, or null.
    SymbolicCall* call = nullptr;

private:
    TraceWatcher* watcher_;
    /// A short expression, traced at each turn of a loop, takes nothing from the heap for this table.
    std::array<std::byte, 512> first_room_;
    std::pmr::monotonic_buffer_resource room_{first_room_.data(), first_room_.size()};
    std::pmr::unordered_map<const Node*, ComplexSymbol> traced_{&room_};
};

/// The value of a number of any type.
Complex number_of(const Node& node);

} // namespace ritz
