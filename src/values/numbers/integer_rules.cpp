#include "values/numbers/integer_rules.hpp"

#include "runtime/tracer.hpp"
#include "values/numbers/checked.hpp"

#include <algorithm>

namespace ritz {
namespace {

Integers::OnBits exact_form(Operation operation) {
    using enum Operation;
    switch (operation) {
    case add: return on_bits<checked::add<Integer>>;
    case subtract: return on_bits<checked::subtract<Integer>>;
    case multiply: return on_bits<checked::multiply<Integer>>;
    case divide: return on_bits<[](Integer a, Integer b) { return b == 0 ? 0 : checked::divide(a, b); }>;
    case remainder: return on_bits<[](Integer a, Integer b) { return b == 0 ? 0 : checked::remainder(a, b); }>;
    case power: return on_bits<checked::power<Integer>>;
    case min: return on_bits<[](Integer a, Integer b) { return std::min(a, b); }>;
    case max: return on_bits<[](Integer a, Integer b) { return std::max(a, b); }>;
    case less: return on_bits<std::less<Integer>{}>;
    case less_equal: return on_bits<std::less_equal<Integer>{}>;
    case equal: return on_bits<std::equal_to<Integer>{}>;
    default: RITZ_ASSERT(operation == not_equal); return on_bits<std::not_equal_to<Integer>{}>;
    }
}

} // namespace

Symbol apply_to_integers(Tracer& tracer, Operation operation, Symbol left, Symbol right) {
    return tracer.integers.apply(tracer.graph, operation, exact_form(operation), left, right);
}

PointRule integer_rule(Operation operation) {
    using enum Operation;
    const auto trace = [operation](Tracer& tracer, const Node& node) {
        const std::vector<Symbol> operands = tracer.real(node.operands);
        if (operands.size() == 2)
            return tracer.as_complex(apply_to_integers(tracer, operation, operands[0], operands[1]));
        const Symbol opposite = apply_to_integers(tracer, subtract, tracer.graph.constant(0), operands[0]);
        return tracer.as_complex(operation == negate ? opposite
                                                     : apply_to_integers(tracer, max, operands[0], opposite));
    };
    if (operation == add || operation == subtract) return {trace, Linearity::sum};
    if (operation == multiply) return {trace, Linearity::product};
    return {trace, operation == negate ? Linearity::first_operand : Linearity::none};
}

PointRule to_integer_rule(double (*rounding)(double)) {
    return {[rounding](Tracer& tracer, const Node& node) {
        const Symbol real = tracer.real(*node.operands[0]);
        const Symbol rounded = rounding != nullptr ? tracer.graph.apply(rounding, real) : real;
        return tracer.as_complex(tracer.integers.from_real(tracer.graph, rounded));
    }};
}

} // namespace ritz
