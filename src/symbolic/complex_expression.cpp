#include "symbolic/complex_expression.hpp"

#include "symbolic/formula.hpp"

namespace ritz {
namespace {

constexpr double max_expanded_power = 64;

std::array<Formula, 2> parts(Graph& graph, ComplexSymbol value) {
    return {Formula{&graph, value.real}, Formula{&graph, value.imaginary}};
}

ComplexSymbol times_i(Graph& graph, ComplexSymbol value) {
    return {graph.is_zero(value.imaginary) ? value.imaginary : graph.negate(value.imaginary), value.real};
}

ComplexSymbol whole_power(Graph& graph, ComplexSymbol base, int exponent) {
    const ComplexSymbol one = complex_constant(graph, 1);
    ComplexSymbol product = one;
    for (int bits = std::abs(exponent); bits > 0; bits /= 2) {
        if (bits % 2 == 1) product = multiply(graph, product, base);
        if (bits > 1) base = multiply(graph, base, base);
    }
    return exponent < 0 ? divide(graph, one, product) : product;
}

} // namespace

ComplexSymbol to_complex(Graph& graph, Symbol real) {
    return {real, graph.constant(0)};
}

ComplexSymbol complex_constant(Graph& graph, Complex value) {
    return {graph.constant(value.real()), graph.constant(value.imag())};
}

bool is_real(const Graph& graph, ComplexSymbol value) {
    return graph.is_zero(value.imaginary);
}

ComplexSymbol add(Graph& graph, ComplexSymbol left, ComplexSymbol right) {
    return {graph.add(left.real, right.real), graph.add(left.imaginary, right.imaginary)};
}

ComplexSymbol subtract(Graph& graph, ComplexSymbol left, ComplexSymbol right) {
    return {graph.subtract(left.real, right.real), graph.subtract(left.imaginary, right.imaginary)};
}

ComplexSymbol multiply(Graph& graph, ComplexSymbol left, ComplexSymbol right) {
    if (is_real(graph, left) && is_real(graph, right)) return to_complex(graph, graph.multiply(left.real, right.real));
    const auto [a, b] = parts(graph, left);
    const auto [c, d] = parts(graph, right);
    return {a * c - b * d, a * d + b * c};
}

ComplexSymbol divide(Graph& graph, ComplexSymbol left, ComplexSymbol right) {
    const auto [a, b] = parts(graph, left);
    const auto [c, d] = parts(graph, right);
    if (is_real(graph, right)) return {a / c, is_real(graph, left) ? b : b / c};
    const Formula norm = c * c + d * d;
    return {(a * c + b * d) / norm, (b * c - a * d) / norm};
}

ComplexSymbol negate(Graph& graph, ComplexSymbol value) {
    return {graph.negate(value.real), conjugate(graph, value).imaginary};
}

ComplexSymbol conjugate(Graph& graph, ComplexSymbol value) {
    // The sign of a zero would choose the side of a branch cut.
    return is_real(graph, value) ? value : ComplexSymbol{value.real, graph.negate(value.imaginary)};
}

ComplexSymbol select(Graph& graph, Symbol condition, ComplexSymbol if_true, ComplexSymbol if_false) {
    return {graph.select(condition, if_true.real, if_false.real),
            graph.select(condition, if_true.imaginary, if_false.imaginary)};
}

Symbol abs(Graph& graph, ComplexSymbol value) {
    if (is_real(graph, value)) return graph.apply(Operation::abs, value.real);
    return graph.apply(Operation::hypot, value.real, value.imaginary);
}

Symbol arg(Graph& graph, ComplexSymbol value) {
    return graph.apply(Operation::atan2, value.imaginary, value.real);
}

ComplexSymbol log(Graph& graph, ComplexSymbol value) {
    return {graph.apply(Operation::log, abs(graph, value)), arg(graph, value)};
}

ComplexSymbol sqrt(Graph& graph, ComplexSymbol value) {
    const auto [a, b] = parts(graph, value);
    const Formula zero = a.number(0);
    const Formula larger = (0.5 * (a.apply(Operation::abs) + abs(graph, value))).apply(Operation::sqrt);
    const Formula other = larger.select(b / (2 * larger), zero);
    const Symbol signed_larger = b.apply(Operation::less, zero).select(-larger, larger);
    return select(graph, a.apply(Operation::less, zero), {other.apply(Operation::abs), signed_larger}, {larger, other});
}

ComplexSymbol power(Graph& graph, ComplexSymbol base, ComplexSymbol exponent) {
    const std::optional<double> known = is_real(graph, exponent) ? graph.uniform_value(exponent.real) : std::nullopt;
    if (known && std::abs(*known) <= max_expanded_power && *known == std::trunc(*known))
        return whole_power(graph, base, static_cast<int>(*known));
    return select(graph, abs(graph, base), exp(graph, multiply(graph, exponent, log(graph, base))),
                  complex_constant(graph, 0));
}

ComplexSymbol exp(Graph& graph, ComplexSymbol value) {
    const auto [a, b] = parts(graph, value);
    const Formula modulus = a.apply(Operation::exp);
    return {modulus * b.apply(Operation::cos), modulus * b.apply(Operation::sin)};
}

ComplexSymbol sin(Graph& graph, ComplexSymbol value) {
    const auto [a, b] = parts(graph, value);
    return {a.apply(Operation::sin) * b.apply(Operation::cosh), a.apply(Operation::cos) * b.apply(Operation::sinh)};
}

ComplexSymbol cos(Graph& graph, ComplexSymbol value) {
    return cosh(graph, times_i(graph, value));
}

ComplexSymbol tan(Graph& graph, ComplexSymbol value) {
    if (is_real(graph, value)) return to_complex(graph, graph.apply(Operation::tan, value.real));
    return negate(graph, times_i(graph, tanh(graph, times_i(graph, value))));
}

ComplexSymbol sinh(Graph& graph, ComplexSymbol value) {
    const auto [a, b] = parts(graph, value);
    return {a.apply(Operation::sinh) * b.apply(Operation::cos), a.apply(Operation::cosh) * b.apply(Operation::sin)};
}

ComplexSymbol cosh(Graph& graph, ComplexSymbol value) {
    const auto [a, b] = parts(graph, value);
    return {a.apply(Operation::cosh) * b.apply(Operation::cos), a.apply(Operation::sinh) * b.apply(Operation::sin)};
}

ComplexSymbol tanh(Graph& graph, ComplexSymbol value) {
    const auto [a, b] = parts(graph, value);
    // The addition formula, which unlike sinh / cosh does not overflow.
    const Formula real = a.apply(Operation::tanh);
    const Formula imaginary = b.apply(Operation::tan);
    return divide(graph, {real, imaginary}, {a.number(1), real * imaginary});
}

} // namespace ritz
