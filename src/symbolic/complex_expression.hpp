// Complex arithmetic on pairs of real symbols. A real value has the constant 0 as its imaginary part.
// On finite numbers it gives what std::complex gives, to rounding, with the same signs of zeros.
#pragma once

#include "symbolic/expression.hpp"

namespace ritz {

ComplexSymbol to_complex(Graph& graph, Symbol real);
ComplexSymbol complex_constant(Graph& graph, Complex value);
bool is_real(const Graph& graph, ComplexSymbol value);

ComplexSymbol add(Graph& graph, ComplexSymbol left, ComplexSymbol right);
ComplexSymbol subtract(Graph& graph, ComplexSymbol left, ComplexSymbol right);
ComplexSymbol multiply(Graph& graph, ComplexSymbol left, ComplexSymbol right);
ComplexSymbol divide(Graph& graph, ComplexSymbol left, ComplexSymbol right);
ComplexSymbol negate(Graph& graph, ComplexSymbol value);
ComplexSymbol conjugate(Graph& graph, ComplexSymbol value);
ComplexSymbol select(Graph& graph, Symbol condition, ComplexSymbol if_true, ComplexSymbol if_false);

Symbol abs(Graph& graph, ComplexSymbol value);
Symbol arg(Graph& graph, ComplexSymbol value);

/// Principal values: the square root of -1 is i, so a real operand may give a complex result.
ComplexSymbol log(Graph& graph, ComplexSymbol value);
ComplexSymbol sqrt(Graph& graph, ComplexSymbol value);
/// By squaring.
ComplexSymbol whole_power(Graph& graph, ComplexSymbol base, Integer exponent);
/// Whether power() works by squaring, for this exponent at all points.
bool is_small_whole(Complex exponent);
/// Such an exponent is taken at its present value, unless it is active (active.hpp) and so needs its derivative.
ComplexSymbol power(Graph& graph, ComplexSymbol base, ComplexSymbol exponent);

ComplexSymbol exp(Graph& graph, ComplexSymbol value);
ComplexSymbol sin(Graph& graph, ComplexSymbol value);
ComplexSymbol cos(Graph& graph, ComplexSymbol value);
ComplexSymbol tan(Graph& graph, ComplexSymbol value);
ComplexSymbol sinh(Graph& graph, ComplexSymbol value);
ComplexSymbol cosh(Graph& graph, ComplexSymbol value);
ComplexSymbol tanh(Graph& graph, ComplexSymbol value);

/// Applies a linear operation from Symbol to Symbol (a derivative, a jump, `convect`) to both parts.
template <class Linear>
ComplexSymbol map_parts(ComplexSymbol value, Linear operation) {
    return {operation(value.real), operation(value.imaginary)};
}

} // namespace ritz
