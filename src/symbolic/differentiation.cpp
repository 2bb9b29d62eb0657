#include "symbolic/differentiation.hpp"

#include "base/error.hpp"
#include "symbolic/formula.hpp"
#include "symbolic/operations.hpp"
#include "symbolic/quantities.hpp"

#include <numbers>

namespace ritz {
namespace {

/// The derivative of `value`, a function of `a` alone.
Formula slope(Operation operation, Formula value, Formula a) {
    using enum Operation;
    switch (operation) {
    case negate: return a.number(-1);
    case abs: return a.apply(sign);
    case sqrt: return 0.5 / value;
    case exp: return value;
    case log: return 1 / a;
    case log10: return std::numbers::log10e / a;
    case sin: return a.apply(cos);
    case cos: return -a.apply(sin);
    case tan: return 1 + value * value;
    case asin: return 1 / (1 - a * a).apply(sqrt);
    case acos: return -1 / (1 - a * a).apply(sqrt);
    case atan: return 1 / (1 + a * a);
    case sinh: return a.apply(cosh);
    case cosh: return a.apply(sinh);
    case tanh: return 1 - value * value;
    case asinh: return 1 / (1 + a * a).apply(sqrt);
    case acosh: return 1 / (-1 + a * a).apply(sqrt);
    case atanh: return 1 / (1 - a * a);
    default:
        RITZ_ASSERT(operation == erf || operation == erfc);
        return (operation == erf ? 2 : -2) * std::numbers::inv_sqrtpi * (-(a * a)).apply(exp);
    }
}

/// A length such as sqrt(u^2 + v^2) has no slope at 0, where Newton's method often starts: it is given 0 there.
Formula unless_zero(Formula operand, Formula slope) {
    return operand.select(slope, operand.number(0));
}

Formula chain_rule(Operation operation, Formula value, Formula a, Formula b, Formula da, Formula db) {
    using enum Operation;
    switch (operation) {
    case add: return da + db;
    case subtract: return da - db;
    case multiply: return da * b + a * db;
    case divide: return (da - value * db) / b;
    case power: {
        const Formula bounded = a.apply(logical_or, a.number(1).apply(less_equal, b));
        return unless_zero(bounded, b * a.apply(power, -1 + b)) * da + unless_zero(a, value * a.apply(log)) * db;
    }
    case remainder: return da - (a / b).apply(truncate) * db;
    case atan2: return (b * da - a * db) / (a * a + b * b);
    case hypot: return unless_zero(value, 1 / value) * (a * da + b * db);
    case min: return b.apply(less, a).select(db, da);
    case max: return a.apply(less, b).select(db, da);
    case sqrt: return unless_zero(a, slope(operation, value, a)) * da;
    default: return slope(operation, value, a) * da;
    }
}

/// For functions that the graph knows only by their values. The step balances truncation and rounding.
template <class Function>
Formula central_difference(Formula at, Function function) {
    const Formula step = 6e-6 * at.apply(Operation::abs).apply(Operation::max, at.number(1e-2));
    return (at.with(function(at + step)) - function(at - step)) / (2 * step);
}

} // namespace

Symbol Differentiator::operator()(Symbol value) {
    if (const auto found = known_.find(value); found != known_.end()) return found->second;
    const Symbol derivative = derive(value);
    known_.emplace(value, derivative);
    return derivative;
}

Symbol Differentiator::derive(Symbol value) {
    const GraphNode node = graph_.node(value);
    const Formula zero{&graph_, graph_.constant(0)};
    const auto [first, second, third] = node.operands;
    if (node.kind == NodeKind::constant) return zero;
    if (node.kind == NodeKind::select) {
        const Symbol if_true = (*this)(second);
        return graph_.select(first, if_true, (*this)(third));
    }
    if (!node.is_arithmetic()) return rule_(node, *this);
    if (node.kind == NodeKind::operation && is_piecewise_constant(node.operation())) return zero;

    const Formula a = zero.with(first);
    const Formula b = second ? zero.with(second) : zero;
    const Formula da = zero.with((*this)(a));
    const Formula db = zero.with((*this)(b));
    if (graph_.is_zero(da) && graph_.is_zero(db)) return zero;
    if (node.kind == NodeKind::operation) return chain_rule(node.operation(), zero.with(value), a, b, da, db);
    const PureFunction function = graph_.function_of(node);
    if (function.unary) return central_difference(a, [&](Symbol at) { return graph_.apply(function, at, at); }) * da;
    return central_difference(a, [&](Symbol at) { return graph_.apply(function, at, b); }) * da +
           central_difference(b, [&](Symbol at) { return graph_.apply(function, a, at); }) * db;
}

Symbol Differentiator::through_position(const GraphNode& at) {
    const std::array<Symbol, 3> position = graph_.node(at.operands[1]).operands;
    Formula sum{&graph_, graph_.constant(0)};
    for (int axis = 0; axis < 3; ++axis)
        if (const Symbol motion = (*this)(position[axis]); !graph_.is_zero(motion))
            sum = sum + graph_.multiply(graph_.at(graph_.differentiate(at.operands[0], axis), position), motion);
    return sum;
}

Symbol Differentiator::at_fixed_point(const GraphNode& leaf) {
    const auto [value, second, third] = leaf.operands;
    if (leaf.kind == NodeKind::other_side) return graph_.other_side((*this)(value));
    if (leaf.kind == NodeKind::at) {
        const Symbol in_place = graph_.at((*this)(value), graph_.node(second).operands);
        return graph_.add(in_place, through_position(leaf));
    }
    if (leaf.kind != NodeKind::convect) return graph_.constant(0);
    const std::array<Symbol, 3> velocity = graph_.node(second).operands;
    for (const Symbol operand : {velocity[0], velocity[1], velocity[2], third})
        if (!graph_.is_zero((*this)(operand))) return {};
    return graph_.convect(velocity, third, (*this)(value));
}

Symbol Graph::differentiate(Symbol value, int axis) {
    const auto rule = [&](GraphNode leaf, Differentiator& derivative) {
        switch (leaf.kind) {
        case NodeKind::parameter: return constant(0);
        case NodeKind::quantity: {
            const VectorComponent component = component_of(leaf.quantity());
            return constant(component.vector == PointVector::position && component.axis == axis);
        }
        case NodeKind::at: return derivative.through_position(leaf);
        case NodeKind::other_side: return other_side(derivative(leaf.operands[0]));
        case NodeKind::convect:
            fail("`convect` has no derivative: interpolate it into a finite element function first");
        case NodeKind::callback:
            fail("this expression calls script code, which has no derivative: interpolate it into a finite element "
                 "function first");
        default:
            RITZ_ASSERT(leaf.kind == NodeKind::field || leaf.kind == NodeKind::argument);
            if (derivative_order(leaf.derivative) == 2)
                fail("finite element functions have no derivative beyond the second");
            leaf.derivative = further(leaf.derivative, axis);
            return insert(leaf);
        }
    };
    return Differentiator(*this, rule)(value);
}

} // namespace ritz
