// The operators on numbers.
#include "builtins/core/topics.hpp"
#include "compile/library.hpp"
#include "runtime/tracer.hpp"
#include "symbolic/complex_expression.hpp"
#include "values/checked.hpp"
#include "values/point_rules.hpp"

namespace ritz {
namespace {

using UnaryRule = ComplexSymbol (*)(Graph&, ComplexSymbol);
using BinaryRule = ComplexSymbol (*)(Graph&, ComplexSymbol, ComplexSymbol);

/// By squaring. For integers a negative exponent gives 0, unless the base is 1 or -1.
template <class T>
T integer_power(T base, Integer exponent) {
    T result = 1;
    for (auto rest = static_cast<std::uint64_t>(exponent < 0 ? checked::negate(exponent) : exponent); rest != 0;
         rest /= 2) {
        if (rest % 2 != 0) result = checked::multiply(result, base);
        base = checked::multiply(base, base);
    }
    if (exponent >= 0) return result;
    return result == T{} && std::is_same_v<T, Integer> ? T{} : T{1} / result;
}

template <Operation operation>
ComplexSymbol truncated(Graph& graph, ComplexSymbol left, ComplexSymbol right) {
    return to_complex(graph, graph.apply(Operation::truncate, graph.apply(operation, left.real, right.real)));
}

template <Operation operation>
ComplexSymbol reversed(Graph& graph, ComplexSymbol left, ComplexSymbol right) {
    return to_complex(graph, graph.apply(operation, right.real, left.real));
}

template <Operation compare, Operation combine>
ComplexSymbol compare_parts(Graph& graph, ComplexSymbol left, ComplexSymbol right) {
    return to_complex(graph, graph.apply(combine, graph.apply(compare, left.real, right.real),
                                         graph.apply(compare, left.imaginary, right.imaginary)));
}

template <class T>
void declare_field_operators(Library& library) {
    library.function("+(a, b)", "The sum.", Inlined{[](T a, T b) { return checked::add(a, b); }})
        .traced(rule_for(BinaryRule(add), Linearity::sum));
    library.function("-(a, b)", "The difference.", Inlined{[](T a, T b) { return checked::subtract(a, b); }})
        .traced(rule_for(BinaryRule(subtract), Linearity::sum));
    library.function("*(a, b)", "The product.", Inlined{[](T a, T b) { return checked::multiply(a, b); }})
        .traced(rule_for(BinaryRule(multiply), Linearity::product));
    library
        .function("/(a, b)", "The quotient. That of two `int` drops the fraction.",
                  Inlined{[](T a, T b) { return checked::divide(a, b); }})
        .traced(std::is_same_v<T, Integer> ? rule_for(truncated<Operation::divide>)
                                           : rule_for(BinaryRule(divide), Linearity::first_operand));

    library.function("-(a)", "The opposite.", checked::negate<T>)
        .traced(rule_for(UnaryRule(negate), Linearity::first_operand));
    library.function("+(a)", "The number itself.", [](T a) { return a; }).traced(same_value_rule());
    library.function("'(a)", "The conjugate.", [](T a) { return conjugate(a); })
        .traced(rule_for(UnaryRule(conjugate), Linearity::first_operand));
}

template <class T>
void declare_comparisons(Library& library) {
    using enum Operation;
    library.function("<(a, b)", "Less than.", Inlined{[](T a, T b) { return a < b; }}).traced(rule_for(less));
    library.function("<=(a, b)", "At most.", Inlined{[](T a, T b) { return a <= b; }}).traced(rule_for(less_equal));
    library.function(">(a, b)", "Greater than.", Inlined{[](T a, T b) { return a > b; }})
        .traced(rule_for(reversed<less>));
    library.function(">=(a, b)", "At least.", Inlined{[](T a, T b) { return a >= b; }})
        .traced(rule_for(reversed<less_equal>));
}

template <class T>
void declare_equality(Library& library) {
    using enum Operation;
    library.function("==(a, b)", "Equal to.", Inlined{[](T a, T b) { return a == b; }})
        .traced(is_complex<T> ? rule_for(compare_parts<equal, logical_and>) : rule_for(equal));
    library.function("!=(a, b)", "Not equal to.", [](T a, T b) { return a != b; })
        .traced(is_complex<T> ? rule_for(compare_parts<not_equal, logical_or>) : rule_for(not_equal));
}

void declare_powers(Library& library) {
    const std::string_view help = "The power.";
    library.function("^(a, b)", help, integer_power<Integer>).traced(rule_for(truncated<Operation::power>));
    library
        .function("^(a, b)", help,
                  [](double a, Integer b) { return b == 2 ? a * a : std::pow(a, static_cast<double>(b)); })
        .traced(rule_for(Operation::power));
    library.function("^(a, b)", help, [](double a, double b) { return std::pow(a, b); })
        .traced(rule_for(Operation::power));
    library.function("^(a, b)", help, integer_power<Complex>).traced(rule_for(BinaryRule(power)));
    library.function("^(a, b)", help, [](Complex a, Complex b) { return std::pow(a, b); })
        .traced(rule_for(BinaryRule(power)));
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
                  Inlined{[](Integer a, Integer b) { return checked::remainder(a, b); }})
        .traced(rule_for(Operation::remainder));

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
