// Expressions of the current point, as a graph: coefficients, integrands, boundary values.
// The graph is real (complex_expression.hpp builds complex values from pairs). Equal subexpressions are one node,
// and operations on constants are folded as they are added. A graph is cheap, and built anew for each use.
// A parameter is a number that may be another at the next use. It is not folded, so the graph keeps its structure.
#pragma once

#include "base/assert.hpp"
#include "base/numbers.hpp"
#include "element/derivative.hpp"
#include "symbolic/field.hpp"
#include "symbolic/point_state.hpp"

#include <array>
#include <functional>
#include <optional>
#include <span>
#include <vector>

namespace ritz {

/// A node of a Graph.
struct Symbol {
    Index node = no_index;
    explicit operator bool() const { return node != no_index; }
    auto operator<=>(const Symbol&) const = default;
};

/// Comparisons and logic give 0 or 1, and any other number than 0 is true.
enum class Operation : std::uint8_t {
    // One operand.
    negate,
    logical_not,
    abs,
    sign,
    floor,
    ceil,
    truncate,
    sqrt,
    exp,
    log,
    log10,
    sin,
    cos,
    tan,
    asin,
    acos,
    atan,
    sinh,
    cosh,
    tanh,
    asinh,
    acosh,
    atanh,
    erf,
    erfc,
    // Two operands.
    add,
    subtract,
    multiply,
    divide,
    power,
    remainder,
    atan2,
    hypot,
    min,
    max,
    less,
    less_equal,
    equal,
    not_equal,
    logical_and,
    logical_or,
};

/// One operation on numbers. `right` is ignored if it takes one operand.
double evaluate(Operation operation, double left, double right = 0);

enum class Role : std::uint8_t { trial, test };

/// Real and imaginary parts.
struct ComplexSymbol {
    Symbol real;
    Symbol imaginary;
};

/// Called at each point in turn, in the order of the cells, on the thread that started the evaluation.
using PointCallback = std::function<Complex(const PointState&)>;

enum class NodeKind : std::uint8_t {
    constant,
    parameter,
    quantity,
    field,
    argument,
    callback,
    operation,
    function,
    select,
    /// Operands of `at` and `convect`: up to three symbols as one.
    tuple,
    /// Operands: the value and the position.
    at,
    /// Operands: the value, the velocity and the time.
    convect,
    other_side,
    // The rest appear only after lowering (fem/kernel/lowering.hpp), where derivatives are along the reference axes.
    /// A number that is given when the program runs.
    slot,
    /// A coordinate of the map from the reference cell.
    geometry,
    /// A component of Batch::direction.
    direction,
    /// Of the point in its quadrature rule.
    weight,
    /// A set of points, at which the leaves that have it as their operand are evaluated.
    frame,
};

/// As a number, a frame is 1 where its points exist in its mesh, and otherwise 0.
enum class FrameKind : std::uint8_t {
    sites,
    /// The same points, in the cells across the sites' facets.
    other_side,
    /// Operand: a tuple of coordinates, to look for in the frame's mesh.
    located,
    /// Operands: the frame at the start, the velocity there along the reference axes, and the time.
    convected,
};

struct GraphNode {
    NodeKind kind = NodeKind::constant;
    /// Its meaning depends on the kind: read it through the functions below.
    std::uint8_t code = 0;
    Derivative derivative = Derivative::none;
    /// Of a field, an argument or a vector; 1 for the imaginary part of a callback.
    int component = 0;
    /// The number of the field, callback, function or variable in the graph's tables.
    Index source = no_index;
    std::array<Symbol, 3> operands;
    /// Of a constant, a parameter, or arithmetic on those alone.
    double value = 0;

    Operation operation() const { return code_of<Operation>(NodeKind::operation); }
    Quantity quantity() const { return code_of<Quantity>(NodeKind::quantity); }
    Role role() const { return code_of<Role>(NodeKind::argument); }
    FrameKind frame_kind() const { return code_of<FrameKind>(NodeKind::frame); }
    /// Of a lowered callback: whether its position is another than its frame's.
    bool is_moved() const { return code_of<bool>(NodeKind::callback); }

    bool is(Operation wanted) const { return kind == NodeKind::operation && operation() == wanted; }
    bool is_arithmetic() const {
        return kind == NodeKind::operation || kind == NodeKind::function || kind == NodeKind::select;
    }

private:
    template <class Code>
    Code code_of(NodeKind expected) const {
        RITZ_ASSERT(kind == expected);
        return static_cast<Code>(code);
    }
};

/// One of the two is set.
struct PureFunction {
    double (*unary)(double) = nullptr;
    double (*binary)(double, double) = nullptr;

    double operator()(double left, double right) const { return unary ? unary(left) : binary(left, right); }
    bool operator==(const PureFunction&) const = default;
};

class Graph {
public:
    Symbol constant(double value);
    /// `variable` only tells it from others, and is never read. Without one, equal values are one node.
    Symbol parameter(double value, const void* variable = nullptr);
    Symbol quantity(Quantity quantity);
    Symbol field(const Field& field, int component, Derivative derivative = Derivative::none);
    /// A component of the trial or the test function of a form, counted through all its spaces.
    Symbol argument(Role role, int component, Derivative derivative = Derivative::none);
    /// What the graph cannot see into: never shared, reused or differentiated.
    ComplexSymbol callback(PointCallback function);

    Symbol apply(Operation operation, Symbol operand);
    Symbol apply(Operation operation, Symbol left, Symbol right);
    /// Functions with no Operation. They have no side effect and may be called from any thread.
    Symbol apply(double (*function)(double), Symbol operand);
    Symbol apply(double (*function)(double, double), Symbol left, Symbol right);
    Symbol apply(PureFunction function, Symbol left, Symbol right);
    Symbol select(Symbol condition, Symbol if_true, Symbol if_false);

    /// `value` at another position.
    Symbol at(Symbol value, const std::array<Symbol, 3>& position);
    /// `value` where the flow carries the current point in `time`.
    Symbol convect(std::span<const Symbol> velocity, Symbol time, Symbol value);

    /// Across the current facet: outside less inside, the average, and the outside.
    Symbol jump(Symbol value);
    Symbol mean(Symbol value);
    Symbol other_side(Symbol value);

    /// The derivative along an axis of space. Throws an Error if `value` has none.
    Symbol differentiate(Symbol value, int axis);

    std::optional<double> constant_value(Symbol symbol) const;
    /// The present value, if `symbol` is made of constants and parameters alone.
    std::optional<double> uniform_value(Symbol symbol) const;
    /// Whether `symbol` depends on a callback.
    bool has_callback(Symbol symbol) const;
    bool has_argument(Symbol symbol) const;
    bool depends_on(Symbol symbol, NodeKind kind) const;
    bool is_zero(Symbol symbol) const { return constant_value(symbol) == 0.0; }

    Symbol add(Symbol left, Symbol right) { return apply(Operation::add, left, right); }
    Symbol subtract(Symbol left, Symbol right) { return apply(Operation::subtract, left, right); }
    Symbol multiply(Symbol left, Symbol right) { return apply(Operation::multiply, left, right); }
    Symbol divide(Symbol left, Symbol right) { return apply(Operation::divide, left, right); }
    Symbol negate(Symbol value) { return apply(Operation::negate, value); }

    /// Operands always come before the nodes that use them.
    Index size() const { return static_cast<Index>(nodes_.size()); }
    GraphNode node(Symbol symbol) const { return nodes_[symbol.node]; }
    const Field& field_of(const GraphNode& node) const { return fields_[node.source]; }
    const PointCallback& callback_of(const GraphNode& node) const { return callbacks_[node.source]; }
    PureFunction function_of(const GraphNode& node) const { return functions_[node.source]; }
    Symbol tuple(std::span<const Symbol> symbols);
    /// Adds a node as it is, unless an equal one exists.
    Symbol insert(const GraphNode& node);
    /// The nodes that `roots` depend on, themselves included, in increasing order.
    std::vector<Symbol> dependencies(std::span<const Symbol> roots) const;

private:
    std::optional<Symbol> simplify(Operation operation, Symbol left, Symbol right);
    std::optional<Symbol> simplify_power(Symbol base, Symbol exponent);
    std::optional<Symbol> expand_power(Symbol base, double exponent);
    Symbol insert_operation(Operation operation, Symbol left, Symbol right);
    Index& bucket_of(const GraphNode& node);

    std::vector<GraphNode> nodes_;
    /// For each node, a bit for each NodeKind that it depends on.
    std::vector<std::uint32_t> kinds_;
    /// A hash table of node numbers, with open addressing.
    std::vector<Index> buckets_;
    std::vector<Field> fields_;
    std::vector<PointCallback> callbacks_;
    std::vector<PureFunction> functions_;
    std::vector<const void*> variables_;
};

} // namespace ritz
