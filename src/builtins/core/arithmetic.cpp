// The operators on numbers.
#include "builtins/core/topics.hpp"
#include "compile/library.hpp"
#include "runtime/tracer.hpp"
#include "symbolic/complex_expression.hpp"
#include "values/numbers/checked.hpp"
#include "values/numbers/complex_power.hpp"
#include "values/numbers/fused.hpp"
#include "values/numbers/integer_rules.hpp"
#include "values/numbers/point_rules.hpp"

namespace ritz {
namespace {

using UnaryRule = ComplexSymbol (*)(Graph&, ComplexSymbol);
using BinaryRule = ComplexSymbol (*)(Graph&, ComplexSymbol, ComplexSymbol);

/// `complex_rule` is the same operation on complex numbers.
template <class T, class ComplexRule>
PointRule arithmetic_rule(Operation operation, ComplexRule complex_rule, Linearity linearity) {
    if (std::is_same_v<T, Integer>) return integer_rule(operation);
    return is_complex<T> ? rule_for(complex_rule, linearity) : rule_for(operation, linearity);
}

template <class T>
PointRule comparison_rule(Operation operation) {
    return std::is_same_v<T, Integer> ? integer_rule(operation) : rule_for(operation);
}

/// The same comparison, with its operands exchanged.
template <class T>
PointRule reversed_rule(Operation operation) {
    return {[operation](Tracer& tracer, const Node& node) {
        const std::vector<Symbol> operands = tracer.real(node.operands);
        return tracer.as_complex(std::is_same_v<T, Integer>
                                     ? apply_to_integers(tracer, operation, operands[1], operands[0])
                                     : tracer.graph.apply(operation, operands[1], operands[0]));
    }};
}

ComplexSymbol trace_whole_power(Tracer& tracer, const Node& node) {
    const ComplexSymbol base = tracer.trace(*node.operands[0]);
    const std::optional<Integer> exponent = tracer.integers.uniform_value(tracer.graph, tracer.real(*node.operands[1]));
    return exponent ? whole_power(tracer.graph, base, *exponent) : tracer.point_by_point(node);
}

template <Operation compare, Operation combine>
ComplexSymbol compare_parts(Graph& graph, ComplexSymbol left, ComplexSymbol right) {
    return to_complex(graph, graph.apply(combine, graph.apply(compare, left.real, right.real),
                                         graph.apply(compare, left.imaginary, right.imaginary)));
}

template <class T>
void declare_field_operators(Library& library) {
    library.function("+(a, b)", "The sum.", fused(Sum<T>{}))
        .traced(arithmetic_rule<T>(Operation::add, BinaryRule(add), Linearity::sum));
    library.function("-(a, b)", "The difference.", fused(Difference<T>{}))
        .traced(arithmetic_rule<T>(Operation::subtract, BinaryRule(subtract), Linearity::sum));
    library.function("*(a, b)", "The product.", fused([](T a, T b) { return checked::multiply(a, b); }))
        .traced(arithmetic_rule<T>(Operation::multiply, BinaryRule(multiply), Linearity::product));
    library
        .function("/(a, b)", "The quotient. That of two `int` drops the fraction.",
                  fused([](T a, T b) { return checked::divide(a, b); }))
        .traced(arithmetic_rule<T>(Operation::divide, BinaryRule(divide), Linearity::first_operand));

    library.function("-(a)", "The opposite.", checked::negate<T>)
        .traced(arithmetic_rule<T>(Operation::negate, UnaryRule(negate), Linearity::first_operand));
    library.function("+(a)", "The number itself.", [](T a) { return a; }).traced(same_value_rule());
    library.function("'(a)", "The conjugate.", [](T a) { return conjugate(a); })
        .traced(is_complex<T> ? rule_for(UnaryRule(conjugate), Linearity::first_operand) : same_value_rule());
}

template <class T>
void declare_comparisons(Library& library) {
    using enum Operation;
    library.function("<(a, b)", "Less than.", fused([](T a, T b) { return a < b; })).traced(comparison_rule<T>(less));
    library.function("<=(a, b)", "At most.", fused([](T a, T b) { return a <= b; }))
        .traced(comparison_rule<T>(less_equal));
    library.function(">(a, b)", "Greater than.", fused([](T a, T b) { return a > b; })).traced(reversed_rule<T>(less));
    library.function(">=(a, b)", "At least.", fused([](T a, T b) { return a >= b; }))
        .traced(reversed_rule<T>(less_equal));
}

template <class T>
void declare_equality(Library& library) {
    using enum Operation;
    library.function("==(a, b)", "Equal to.", fused([](T a, T b) { return a == b; }))
        .traced(is_complex<T> ? rule_for(compare_parts<equal, logical_and>) : comparison_rule<T>(equal));
    library.function("!=(a, b)", "Not equal to.", [](T a, T b) { return a != b; })
        .traced(is_complex<T> ? rule_for(compare_parts<not_equal, logical_or>) : comparison_rule<T>(not_equal));
}

void declare_powers(Library& library) {
    const std::string_view help = "The power.";
    library.function("^(a, b)", help, checked::power<Integer>).traced(integer_rule(Operation::power));
    library
        .function("^(a, b)", help,
                  [](double a, Integer b) { return b == 2 ? a * a : std::pow(a, static_cast<double>(b)); })
        .traced(rule_for(Operation::power));
    library.function("^(a, b)", help, [](double a, double b) { return std::pow(a, b); })
        .traced(rule_for(Operation::power));
    library.function("^(a, b)", help, checked::power<Complex>).traced({trace_whole_power});
    library.function("^(a, b)", help, complex_power).traced(rule_for(BinaryRule(power)));
}

} // namespace

void checked::fail_division() {
    fail("division by zero");
}

void declare_arithmetic(Library& library) {
    library.topic("Operators on numbers");
    declare_field_operators<Integer>(library);
    declare_field_operators<double>(library);
    declare_field_operators<Complex>(library);
    declare_powers(library);
    library
        .function("%(a, b)", "The remainder of the division.",
                  fused([](Integer a, Integer b) { return checked::remainder(a, b); }))
        .traced(integer_rule(Operation::remainder));

    declare_comparisons<Integer>(library);
    declare_comparisons<double>(library);
    declare_equality<Integer>(library);
    declare_equality<double>(library);
    declare_equality<Complex>(library);

    library.function("!(a)", "Not.", [](bool a) { return !a; }).traced(rule_for(Operation::logical_not));
    library
        .function("&(a, b)", "And. Unlike `&&`, it always evaluates both sides.", [](bool a, bool b) { return a && b; })
        .traced(rule_for(Operation::logical_and));
    library
        .function("|(a, b)", "Or. Unlike `||`, it always evaluates both sides.", [](bool a, bool b) { return a || b; })
        .traced(rule_for(Operation::logical_or));
}

} // namespace ritz
