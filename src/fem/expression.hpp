// Expressions of the current point, as a graph: coefficients, integrands, boundary values.
// The graph is real (complex_expression.hpp builds complex values from pairs). Equal subexpressions are one node,
// and operations on constants are folded as they are added. A graph is cheap, and built anew for each use.
#pragma once

#include "base/numbers.hpp"
#include "element/derivative.hpp"
#include "fem/field.hpp"
#include "fem/point_state.hpp"

#include <array>
#include <functional>
#include <optional>
#include <span>
#include <vector>

namespace ritz {

/// A node of a Graph.
struct Symbol {
    Index node = no_index;
    bool operator==(const Symbol&) const = default;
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

enum class Role : std::uint8_t { trial, test };

/// Real and imaginary parts.
struct ComplexSymbol {
    Symbol real;
    Symbol imaginary;
};

/// Called at each point in turn, in the order of the cells, on the thread that started the evaluation.
using PointCallback = std::function<Complex(const PointState&)>;

class Graph {
public:
    Symbol constant(double value);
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
    /// Whether `symbol` depends on a callback.
    bool has_callback(Symbol symbol) const;
};

} // namespace ritz
