// Integers of 64 bits, in a graph whose values are doubles.
// The symbol of an integer is always its nearest double, which is what the rest of the graph reads. While a bound shows
// that to be exact, integers use the vector arithmetic of reals. Beyond it they are wide: the symbol is computed from
// another, which carries the integer's own bits in place of a double's, and operations work on those.
#pragma once

#include "symbolic/expression.hpp"

#include <bit>
#include <map>

namespace ritz {

/// A double that only carries `value`, and is no number.
inline double bits_of(Integer value) {
    return std::bit_cast<double>(value);
}

/// `function`, on operands and a result that are carried so.
template <auto function>
double on_bits(double left, double right) {
    return bits_of(function(std::bit_cast<Integer>(left), std::bit_cast<Integer>(right)));
}

/// Makes and combines the symbols of integers in one graph. None of them is ever -0.
class Integers {
public:
    using OnBits = double (*)(double, double);

    /// A constant if `is_fixed`, and otherwise a parameter.
    Symbol number(Graph& graph, Integer value, bool is_fixed);
    Symbol from_bits(Graph& graph, Symbol bits);
    /// Towards zero. What does not fit gives the lowest integer.
    Symbol from_real(Graph& graph, Symbol real);
    /// The present value, if it is the same at all points.
    std::optional<Integer> uniform_value(Graph& graph, Symbol integer);

    /// Arithmetic, `min`, `max` or a comparison. `exact` is the same operation on wide integers, and must not throw.
    Symbol apply(Graph& graph, Operation operation, OnBits exact, Symbol left, Symbol right);

private:
    struct Facts {
        /// On the absolute value.
        double bound = 0;
        /// Set if the symbol itself may be rounded.
        Symbol bits;
    };

    Facts facts_of(Graph& graph, Symbol integer);
    Facts deduce(Graph& graph, Symbol integer);
    Symbol bits(Graph& graph, Symbol integer);

    std::map<Symbol, Facts> known_;
};

} // namespace ritz
