#include "symbolic/complex_expression.hpp"

#include "symbolic/active.hpp"
#include "symbolic/strict.hpp"

#include <limits>

namespace ritz {
namespace {

/// A real or an imaginary part, with the usual operators. They are strict, so zeros keep their signs.
struct Part {
    Graph* graph = nullptr;
    Symbol symbol;

    operator Symbol() const { return symbol; }
    Part number(double value) const { return {graph, graph->constant(value)}; }
    Part apply(Operation operation) const { return {graph, graph->apply(operation, symbol)}; }
    Part apply(Operation operation, Symbol right) const {
        return {graph, apply_strictly(*graph, operation, symbol, right)};
    }
    /// With this one as the condition.
    Part select(Symbol if_true, Symbol if_false) const { return {graph, graph->select(symbol, if_true, if_false)}; }
    Part abs() const { return apply(Operation::abs); }
    Part is_below(Symbol right) const { return apply(Operation::less, right); }

    Part operator-() const { return apply(Operation::negate); }
    Part operator+(Symbol right) const { return apply(Operation::add, right); }
    Part operator-(Symbol right) const { return apply(Operation::subtract, right); }
    Part operator*(Symbol right) const { return apply(Operation::multiply, right); }
    Part operator/(Symbol right) const { return apply(Operation::divide, right); }
};

std::array<Part, 2> parts(Graph& graph, ComplexSymbol value) {
    return {Part{&graph, value.real}, Part{&graph, value.imaginary}};
}

bool has_argument(const Graph& graph, ComplexSymbol value) {
    return graph.has_argument(value.real) || graph.has_argument(value.imaginary);
}

/// A factor of a term with a trial or a test function. A part that is zero becomes the constant, and drops out.
ComplexSymbol as_factor(Graph& graph, ComplexSymbol value) {
    return map_parts(value, [&](Symbol part) { return vanishes(graph, part) ? graph.constant(0) : part; });
}

ComplexSymbol times_i(Graph& graph, ComplexSymbol value) {
    return {graph.negate(value.imaginary), value.real};
}

/// A power of 4 that takes a number of this size away from overflow, or from the loss of digits near zero.
Part safe_scale(Part size) {
    const Part up = size.is_below(size.number(0x1p-900)).select(size.number(0x1p106), size.number(1));
    return size.number(0x1p1022).is_below(size).select(size.number(0.25), up);
}

/// The product, in which a sine of zero wins over a `growth` that has overflowed.
Part times_sine(Part growth, Part angle) {
    using Limits = std::numeric_limits<double>;
    const Part limit = angle.select(angle.number(Limits::infinity()), angle.number(Limits::max()));
    return (-limit).apply(Operation::max, limit.apply(Operation::min, growth)) * angle.apply(Operation::sin);
}

} // namespace

ComplexSymbol to_complex(Graph& graph, Symbol real) {
    return {real, graph.constant(0)};
}

ComplexSymbol complex_constant(Graph& graph, Complex value) {
    return {graph.constant(value.real()), graph.constant(value.imag())};
}

bool is_real(const Graph& graph, ComplexSymbol value) {
    return vanishes(graph, value.imaginary);
}

ComplexSymbol add(Graph& graph, ComplexSymbol left, ComplexSymbol right) {
    const auto [a, b] = parts(graph, left);
    return {a + right.real, b + right.imaginary};
}

ComplexSymbol subtract(Graph& graph, ComplexSymbol left, ComplexSymbol right) {
    const auto [a, b] = parts(graph, left);
    return {a - right.real, b - right.imaginary};
}

ComplexSymbol multiply(Graph& graph, ComplexSymbol left, ComplexSymbol right) {
    const auto [a, b] = parts(graph, left);
    const auto [c, d] = parts(graph, right);
    const ComplexSymbol product{a * c - b * d, a * d + b * c};
    return has_argument(graph, left) || has_argument(graph, right) ? as_factor(graph, product) : product;
}

/// Smith's method: both numbers are divided by the larger part of the divisor, whose square might overflow.
ComplexSymbol divide(Graph& graph, ComplexSymbol left, ComplexSymbol right) {
    const auto [a, b] = parts(graph, left);
    const auto [c, d] = parts(graph, right);
    const Part one = a.number(1);
    if (has_argument(graph, left) && is_real(graph, right)) return as_factor(graph, {a / c, b / c});
    const Part is_steep = graph.is_zero(d) ? d : c.abs().is_below(d.abs());
    const Part larger = is_steep.select(d, c);
    const Part smaller = is_steep.select(c, d);
    const Part scale = safe_scale(larger.abs());
    const Part ratio = smaller / larger.select(larger, one) * scale;
    const Part divisor = larger * scale + smaller * ratio;
    const Part p = is_steep.select(ratio, scale);
    const Part q = is_steep.select(scale, ratio);
    const ComplexSymbol quotient{(a * p + b * q) / divisor, (b * p - a * q) / divisor};
    return has_argument(graph, left) ? as_factor(graph, quotient) : quotient;
}

ComplexSymbol negate(Graph& graph, ComplexSymbol value) {
    return {graph.negate(value.real), graph.negate(value.imaginary)};
}

ComplexSymbol conjugate(Graph& graph, ComplexSymbol value) {
    return {value.real, graph.negate(value.imaginary)};
}

ComplexSymbol select(Graph& graph, Symbol condition, ComplexSymbol if_true, ComplexSymbol if_false) {
    return {graph.select(condition, if_true.real, if_false.real),
            graph.select(condition, if_true.imaginary, if_false.imaginary)};
}

Symbol abs(Graph& graph, ComplexSymbol value) {
    if (graph.is_zero(value.imaginary)) return graph.apply(Operation::abs, value.real);
    return graph.apply(Operation::hypot, value.real, value.imaginary);
}

Symbol arg(Graph& graph, ComplexSymbol value) {
    return graph.apply(Operation::atan2, value.imaginary, value.real);
}

ComplexSymbol log(Graph& graph, ComplexSymbol value) {
    const auto [a, b] = parts(graph, value);
    const Part scale = safe_scale(a.abs() + b.abs());
    const Part modulus{&graph, abs(graph, {a * scale, b * scale})};
    return {modulus.apply(Operation::log) - scale.apply(Operation::log), arg(graph, value)};
}

ComplexSymbol sqrt(Graph& graph, ComplexSymbol value) {
    const auto [a, b] = parts(graph, value);
    const Part zero = a.number(0);
    const Part scale = safe_scale(a.abs() + b.abs());
    const Part mean = a.number(0.5) * (a.abs() * scale + abs(graph, {a * scale, b * scale}));
    const Part larger = mean.apply(Operation::sqrt) / scale.apply(Operation::sqrt);
    const Part other = b / larger.select(larger + larger, a.number(1));
    // The inverse tells -0, which is below the cut, from 0.
    const Part is_below_axis = (b + a.number(1) / b).is_below(zero);
    return select(graph, a.is_below(zero), {other.abs(), is_below_axis.select(-larger, larger)}, {larger, other});
}

ComplexSymbol whole_power(Graph& graph, ComplexSymbol base, Integer exponent) {
    const ComplexSymbol one = complex_constant(graph, 1);
    ComplexSymbol product = one;
    for (Integer bits = exponent; bits != 0; bits /= 2) {
        if (bits % 2 != 0) product = multiply(graph, product, base);
        if (bits / 2 != 0) base = multiply(graph, base, base);
    }
    return exponent < 0 ? divide(graph, one, product) : product;
}

bool is_small_whole(Complex exponent) {
    constexpr double most_factors = 64;
    return std::abs(exponent.real()) <= most_factors && exponent == std::trunc(exponent.real());
}

ComplexSymbol power(Graph& graph, ComplexSymbol base, ComplexSymbol exponent) {
    const std::optional<double> real = graph.uniform_value(exponent.real);
    const std::optional<double> imaginary = graph.uniform_value(exponent.imaginary);
    if (real && imaginary && is_small_whole({*real, *imaginary}) && !is_active(graph, exponent))
        return whole_power(graph, base, static_cast<Integer>(*real));
    const Symbol is_nonzero = graph.apply(Operation::logical_or, base.real, base.imaginary);
    const Symbol of_zero = graph.apply(Operation::power, graph.constant(0), exponent.real);
    return select(graph, is_nonzero, exp(graph, multiply(graph, exponent, log(graph, base))),
                  to_complex(graph, of_zero));
}

ComplexSymbol exp(Graph& graph, ComplexSymbol value) {
    const auto [a, b] = parts(graph, value);
    // A plane wave is spared the exponential of zero.
    if (vanishes(graph, a)) return {b.apply(Operation::cos), b.apply(Operation::sin)};
    const Part modulus = a.apply(Operation::exp);
    return {modulus * b.apply(Operation::cos), times_sine(modulus, b)};
}

ComplexSymbol sin(Graph& graph, ComplexSymbol value) {
    const auto [a, b] = parts(graph, value);
    return {times_sine(b.apply(Operation::cosh), a), a.apply(Operation::cos) * b.apply(Operation::sinh)};
}

ComplexSymbol cos(Graph& graph, ComplexSymbol value) {
    return cosh(graph, times_i(graph, value));
}

ComplexSymbol tan(Graph& graph, ComplexSymbol value) {
    return negate(graph, times_i(graph, tanh(graph, times_i(graph, value))));
}

ComplexSymbol sinh(Graph& graph, ComplexSymbol value) {
    const auto [a, b] = parts(graph, value);
    return {a.apply(Operation::sinh) * b.apply(Operation::cos), times_sine(a.apply(Operation::cosh), b)};
}

ComplexSymbol cosh(Graph& graph, ComplexSymbol value) {
    const auto [a, b] = parts(graph, value);
    return {a.apply(Operation::cosh) * b.apply(Operation::cos), times_sine(a.apply(Operation::sinh), b)};
}

/// The addition formula, which unlike sinh / cosh does not overflow.
ComplexSymbol tanh(Graph& graph, ComplexSymbol value) {
    const auto [a, b] = parts(graph, value);
    const Part one = a.number(1);
    const Part real = a.apply(Operation::tanh);
    const Part imaginary = b.apply(Operation::tan);
    const Part secant = one / a.apply(Operation::cosh);
    const Part divisor = one + real * imaginary * (real * imaginary);
    return {real * ((one + imaginary * imaginary) / divisor), imaginary / divisor * secant * secant};
}

} // namespace ritz
