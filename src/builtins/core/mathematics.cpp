// The elementary functions.
#include "builtins/core/topics.hpp"
#include "compile/compiler.hpp"
#include "runtime/tracer.hpp"
#include "symbolic/complex_expression.hpp"
#include "symbolic/strict.hpp"
#include "values/numbers/checked.hpp"
#include "values/numbers/complex_power.hpp"
#include "values/numbers/integer_rules.hpp"
#include "values/numbers/point_rules.hpp"

namespace ritz {
namespace {

using UnaryRule = ComplexSymbol (*)(Graph&, ComplexSymbol);
using BinaryRule = ComplexSymbol (*)(Graph&, ComplexSymbol, ComplexSymbol);

template <class T>
T sign_of(T a) {
    if (a > 0) return 1;
    return a < 0 ? -1 : 0;
}

struct RealFunction {
    std::string_view heading;
    std::string_view help;
    Operation operation;
    double (*compute)(double);
};

constexpr RealFunction real_functions[] = {
    {"abs(a)", "The absolute value.", Operation::abs, ::fabs},
    {"fabs(a)", "The absolute value.", Operation::abs, ::fabs},
    {"sign(a)", "-1, 0 or 1.", Operation::sign, sign_of<double>},
    {"floor(a)", "Rounds down.", Operation::floor, ::floor},
    {"ceil(a)", "Rounds up.", Operation::ceil, ::ceil},
    {"sqrt(a)", "The square root.", Operation::sqrt, ::sqrt},
    {"exp(a)", "The exponential.", Operation::exp, ::exp},
    {"log(a)", "The natural logarithm.", Operation::log, ::log},
    {"log10(a)", "The decimal logarithm.", Operation::log10, ::log10},
    {"sin(a)", "The sine.", Operation::sin, ::sin},
    {"cos(a)", "The cosine.", Operation::cos, ::cos},
    {"tan(a)", "The tangent.", Operation::tan, ::tan},
    {"asin(a)", "The inverse sine.", Operation::asin, ::asin},
    {"acos(a)", "The inverse cosine.", Operation::acos, ::acos},
    {"atan(a)", "The inverse tangent.", Operation::atan, ::atan},
    {"sinh(a)", "The hyperbolic sine.", Operation::sinh, ::sinh},
    {"cosh(a)", "The hyperbolic cosine.", Operation::cosh, ::cosh},
    {"tanh(a)", "The hyperbolic tangent.", Operation::tanh, ::tanh},
    {"asinh(a)", "The inverse hyperbolic sine.", Operation::asinh, ::asinh},
    {"acosh(a)", "The inverse hyperbolic cosine.", Operation::acosh, ::acosh},
    {"atanh(a)", "The inverse hyperbolic tangent.", Operation::atanh, ::atanh},
    {"erf(a)", "The error function.", Operation::erf, ::erf},
    {"erfc(a)", "1 - erf(a).", Operation::erfc, ::erfc},
};

struct TwoRealFunction {
    std::string_view heading;
    std::string_view help;
    Operation operation;
    double (*compute)(double, double);
};

constexpr TwoRealFunction two_real_functions[] = {
    {"pow(a, b)", "The power.", Operation::power, ::pow},
    {"atan2(y, x)", "The angle of the point (x, y), from -pi to pi.", Operation::atan2, ::atan2},
    {"atan(y, x)", "The same as `atan2`.", Operation::atan2, ::atan2},
    {"hypot(a, b)", "The length of the vector (a, b).", Operation::hypot, ::hypot},
    {"fmod(a, b)", "The remainder of the division.", Operation::remainder, ::fmod},
    {"min(a, b)", "The smaller; `b` if either is not a number.", Operation::min,
     [](double a, double b) { return a < b ? a : b; }},
    {"max(a, b)", "The larger; `b` if either is not a number.", Operation::max,
     [](double a, double b) { return a > b ? a : b; }},
};

struct ComplexFunction {
    std::string_view heading;
    UnaryRule rule;
    Complex (*compute)(Complex);
};

constexpr ComplexFunction complex_functions[] = {
    {"sqrt(z)", sqrt, [](Complex z) { return std::sqrt(z); }},
    {"exp(z)", exp, [](Complex z) { return std::exp(z); }},
    {"log(z)", log, [](Complex z) { return std::log(z); }},
    {"sin(z)", sin, [](Complex z) { return std::sin(z); }},
    {"cos(z)", cos, [](Complex z) { return std::cos(z); }},
    {"tan(z)", tan, [](Complex z) { return std::tan(z); }},
    {"sinh(z)", sinh, [](Complex z) { return std::sinh(z); }},
    {"cosh(z)", cosh, [](Complex z) { return std::cosh(z); }},
    {"tanh(z)", tanh, [](Complex z) { return std::tanh(z); }},
};

void declare_complex_parts(Library& library) {
    const auto part = [&](std::string_view heading, std::string_view help, double (*compute)(Complex), UnaryRule rule) {
        library.function(heading, help, compute).traced(rule_for(rule));
    };
    const auto real_part = [](Complex z) { return z.real(); };
    const auto imaginary_part = [](Complex z) { return z.imag(); };
    const UnaryRule real_rule = [](Graph& graph, ComplexSymbol z) { return to_complex(graph, z.real); };
    const UnaryRule imaginary_rule = [](Graph& graph, ComplexSymbol z) { return to_complex(graph, z.imaginary); };
    part("real(z)", "The real part.", real_part, real_rule);
    part(".re(z)", "The real part.", real_part, real_rule);
    part("imag(z)", "The imaginary part.", imaginary_part, imaginary_rule);
    part(".im(z)", "The imaginary part.", imaginary_part, imaginary_rule);
    part(
        "abs(z)", "The modulus.", [](Complex z) { return std::abs(z); },
        [](Graph& graph, ComplexSymbol z) { return to_complex(graph, abs(graph, z)); });
    part(
        "arg(z)", "The argument, from -pi to pi.", [](Complex z) { return std::arg(z); },
        [](Graph& graph, ComplexSymbol z) { return to_complex(graph, arg(graph, z)); });
    part(
        "norm(z)", "The square of the modulus.", [](Complex z) { return std::norm(z); },
        [](Graph& graph, ComplexSymbol z) { return to_complex(graph, multiply(graph, z, conjugate(graph, z)).real); });
}

void declare_complex_functions(Library& library) {
    for (const auto& [heading, rule, compute] : complex_functions)
        library.function(heading, "The principal value, for a complex number.", compute).traced(rule_for(rule));
    library.function("pow(z, w)", "The power.", complex_power).traced(rule_for(BinaryRule(power)));
    library
        .function("polar(r, angle)", "The complex number with this modulus and argument.",
                  [](double r, double angle) { return Complex(r * std::cos(angle), r * std::sin(angle)); })
        .traced(rule_for(BinaryRule([](Graph& graph, ComplexSymbol r, ComplexSymbol angle) {
            return map_parts(exp(graph, {graph.constant(0), angle.real}),
                             [&](Symbol part) { return apply_strictly(graph, Operation::multiply, r.real, part); });
        })));
    declare_complex_parts(library);
}

template <class T>
ComplexSymbol trace_square(Tracer& tracer, const Node& node) {
    const ComplexSymbol a = tracer.trace(*node.operands[0]);
    if (is_complex<T>) return multiply(tracer.graph, a, a);
    return tracer.as_complex(std::is_same_v<T, Integer> ? apply_to_integers(tracer, Operation::multiply, a.real, a.real)
                                                        : tracer.graph.multiply(a.real, a.real));
}

/// `fmin` and `fmax`.
template <Operation extremum>
void declare_extremum_of_numbers(Library& library, std::string_view heading, std::string_view help) {
    const BinaryRule rule = [](Graph& graph, ComplexSymbol a, ComplexSymbol b) {
        const Symbol is_number = graph.apply(Operation::equal, b.real, b.real);
        return to_complex(graph, graph.select(is_number, graph.apply(extremum, a.real, b.real), a.real));
    };
    library.function(heading, help, [](double a, double b) { return std::isnan(b) ? a : evaluate(extremum, a, b); })
        .traced(rule_for(rule));
}

template <class T>
void declare_squares_and_conjugate(Library& library) {
    for (const std::string_view heading : {"square(a)", "sqr(a)"})
        library.function(heading, "a*a.", [](T a) { return checked::multiply(a, a); }).traced({trace_square<T>});
    // That of an `int` is a `real`, as in FreeFEM.
    if (std::is_same_v<T, Integer>) return;
    library.function("conj(a)", "The conjugate.", [](T a) { return conjugate(a); })
        .traced(is_complex<T> ? rule_for(UnaryRule(conjugate), Linearity::first_operand) : same_value_rule());
}

void declare_integer_functions(Library& library) {
    library.function("abs(n)", "The absolute value.", [](Integer n) { return n < 0 ? checked::negate(n) : n; })
        .traced(integer_rule(Operation::abs));
    library.function("sign(n)", "-1, 0 or 1.", sign_of<Integer>).traced(rule_for(Operation::sign));
    library.function("min(m, n)", "The smaller.", [](Integer m, Integer n) { return std::min(m, n); })
        .traced(integer_rule(Operation::min));
    library.function("max(m, n)", "The larger.", [](Integer m, Integer n) { return std::max(m, n); })
        .traced(integer_rule(Operation::max));
}

void declare_rounding(Library& library) {
    using Unary = double (*)(double);
    library.function("rint(a)", "The nearest whole number; a half goes to the even one.", Unary(::rint))
        .traced(rule_for(Unary(::rint)));
    library.function("round(a)", "The nearest whole number; a half goes away from zero.", Unary(::round))
        .traced(rule_for(Unary(::round)));
    library.function("lrint(a)", "`rint`, as an `int`.", [](double a) { return checked::to_integer(std::rint(a)); })
        .traced(to_integer_rule(::rint));
    library.function("lround(a)", "`round`, as an `int`.", [](double a) { return checked::to_integer(std::round(a)); })
        .traced(to_integer_rule(::round));
}

void declare_extrema_of_many(Library& library) {
    const Parameter number{&type_of<double>()};
    for (const std::string name : {"min", "max"})
        for (const Type* type : {&type_of<Integer>(), number.type})
            library.form(name + "(a, b, c, more)", "The smallest, or the largest, of several numbers.",
                         {{type}, {type}, {type}, {type, Passing::rest}}, [name](const Call& call) {
                             NodePtr extremum = call.arguments.front();
                             for (const NodePtr& next : std::span(call.arguments).subspan(1))
                                 extremum = call.compiler.apply(name, {extremum, next}, call.location);
                             return extremum;
                         });
}

} // namespace

void declare_mathematics(Library& library) {
    library.topic("Elementary functions");
    declare_integer_functions(library);
    for (const auto& [heading, help, operation, compute] : real_functions)
        library.function(heading, help, compute).traced(rule_for(operation));
    for (const auto& [heading, help, operation, compute] : two_real_functions)
        library.function(heading, help, compute).traced(rule_for(operation));
    declare_extremum_of_numbers<Operation::min>(library, "fmin(a, b)", "The smaller, of those that are numbers.");
    declare_extremum_of_numbers<Operation::max>(library, "fmax(a, b)", "The larger, of those that are numbers.");
    declare_complex_functions(library);
    declare_squares_and_conjugate<Integer>(library);
    declare_squares_and_conjugate<double>(library);
    declare_squares_and_conjugate<Complex>(library);
    declare_rounding(library);
    declare_extrema_of_many(library);
}

} // namespace ritz
