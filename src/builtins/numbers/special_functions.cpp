// Bessel and gamma functions, tests on floating-point numbers, and FreeFEM's small arithmetic helpers.
#include "base/platform/numerics.hpp"
#include "builtins/numbers/topics.hpp"
#include "compile/compiler.hpp"
#include "runtime/tracer.hpp"
#include "symbolic/strict.hpp"
#include "values/numbers/point_rules.hpp"

#include <algorithm>

namespace ritz {
namespace {

template <class Function>
struct Described {
    std::string_view heading;
    std::string_view help;
    Function* compute;
};

constexpr Described<double(double)> unary_functions[] = {
    {"cbrt(a)", "The real cube root.", ::cbrt},
    {"tgamma(a)", "The gamma function.", ::tgamma},
    {"lgamma(a)", "The logarithm of the absolute value of the gamma function.", platform::log_gamma},
    {"j0(a)", "The Bessel function of the first kind and order 0.", ::j0},
    {"j1(a)", "The Bessel function of the first kind and order 1.", ::j1},
    {"y0(a)", "The Bessel function of the second kind and order 0.", ::y0},
    {"y1(a)", "The Bessel function of the second kind and order 1.", ::y1},
};

double inverse_difference(double a, double b, double threshold) {
    return std::abs(a - b) < threshold ? a - b : 1 / (a - b);
}

constexpr Described<double(double, double)> binary_functions[] = {
    {"copysign(a, b)", "The absolute value of `a`, with the sign of `b`.", ::copysign},
    {"fdim(a, b)", "`a - b` if it is positive, and otherwise 0.", ::fdim},
    {"diffpos(a, b)", "`b - a` if it is positive, and otherwise 0.", [](double a, double b) { return ::fdim(b, a); }},
    {"invdiffpos(a, b)", "`1/(b - a)` if it is positive, and otherwise 0.",
     [](double a, double b) { return a < b ? 1 / (b - a) : 0; }},
    {"diffnp(a, b)", "`b - a` if `a` is negative and `b` positive, and otherwise 0.",
     [](double a, double b) { return a < 0 && b > 0 ? b - a : 0; }},
    {"invdiffnp(a, b)", "`1/(b - a)` if `a` is negative and `b` positive, and otherwise 0.",
     [](double a, double b) { return a < 0 && b > 0 ? 1 / (b - a) : 0; }},
    {"invdiff(a, b)", "`1/(a - b)`, or `a - b` if that is within 1e-30 of zero.",
     [](double a, double b) { return inverse_difference(a, b, 1e-30); }},
};

/// The order is real because every value at a point is. The time taken grows with it, hence the limit.
template <double (*bessel)(int, double)>
double of_order(double order, double a) {
    constexpr double highest = 1e8;
    return std::abs(order) <= highest ? bessel(static_cast<int>(order), a) : std::numeric_limits<double>::quiet_NaN();
}

template <double (*bessel)(int, double)>
void declare_bessel(Library& library, std::string_view heading, std::string_view help) {
    library
        .function(heading, help,
                  [](Integer order, double a) { return of_order<bessel>(static_cast<double>(order), a); })
        .traced(rule_for(of_order<bessel>));
}

template <class Result, bool (*test)(double)>
void declare_test(Library& library, std::string_view heading, std::string_view help) {
    library.function(heading, help, [](double a) -> Result { return test(a); }).traced(rule_for(+[](double a) {
        return test(a) ? 1.0 : 0.0;
    }));
}

void declare_ternary(Library& library, std::string_view heading, std::string_view help,
                     double (*compute)(double, double, double), Symbol (*build)(Graph&, Symbol, Symbol, Symbol)) {
    library.function(heading, help, compute).traced({[build](Tracer& tracer, const Node& node) {
        const std::vector<Symbol> operands = tracer.real(node.operands);
        return tracer.as_complex(build(tracer.graph, operands[0], operands[1], operands[2]));
    }});
}

void declare_ternary_functions(Library& library) {
    declare_ternary(
        library, "dist(a, b, c)", "The length of the vector (a, b, c).",
        [](double a, double b, double c) { return std::hypot(std::hypot(a, b), c); },
        [](Graph& graph, Symbol a, Symbol b, Symbol c) {
            return graph.apply(Operation::hypot, graph.apply(Operation::hypot, a, b), c);
        });
    declare_ternary(
        library, "projection(a, b, x)", "The number between `a` and `b` that is nearest to `x`.",
        [](double a, double b, double x) { return std::min(std::max(x, std::min(a, b)), std::max(a, b)); },
        [](Graph& graph, Symbol a, Symbol b, Symbol x) {
            // Of a NaN or of equal numbers, these take their second operand, and C++'s their first.
            const Symbol raised = graph.apply(Operation::max, graph.apply(Operation::min, b, a), x);
            return graph.apply(Operation::min, graph.apply(Operation::max, b, a), raised);
        });
    declare_ternary(library, "invdiff(a, b, eps)", "`1/(a - b)`, or `a - b` if that is within `eps` of zero.",
                    inverse_difference, [](Graph& graph, Symbol a, Symbol b, Symbol threshold) {
                        const Symbol difference = apply_strictly(graph, Operation::subtract, a, b);
                        const Symbol is_small =
                            graph.apply(Operation::less, graph.apply(Operation::abs, difference), threshold);
                        return graph.select(is_small, difference, graph.divide(graph.constant(1), difference));
                    });
}

} // namespace

void declare_special_functions(Library& library) {
    library.topic("Special functions");
    for (const auto& [heading, help, compute] : unary_functions)
        library.function(heading, help, compute).traced(rule_for(compute));
    declare_bessel<::jn>(library, "jn(n, a)", "The Bessel function of the first kind and order `n`.");
    declare_bessel<::yn>(library, "yn(n, a)", "The Bessel function of the second kind and order `n`.");
    for (const auto& [heading, help, compute] : binary_functions)
        library.function(heading, help, compute).traced(rule_for(compute));
    library
        .function("dist(a, b)", "The length of the vector (a, b).", [](double a, double b) { return std::hypot(a, b); })
        .traced(rule_for(Operation::hypot));
    declare_ternary_functions(library);

    constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
    library.function("NaN()", "Not a number.", [] { return not_a_number; });
    library.function("NaN(tag)", "Not a number, marked as C's `nan` does.",
                     [](const std::string& tag) { return std::nan(tag.c_str()); });
    declare_test<Integer, std::isnan>(library, "isNaN(a)", "1 if `a` is not a number.");
    declare_test<Integer, std::isinf>(library, "isInf(a)", "1 if `a` is infinite.");
    declare_test<Integer, std::isnormal>(library, "isNormal(a)",
                                         "1 unless `a` is zero, subnormal, infinite or not a number.");
    declare_test<bool, std::signbit>(library, "signbit(a)", "Whether `a` is negative, or -0.");
    for (const std::string name : {"lrint", "lround"})
        library.form(name + "(z)", "The same, of the real part.", {{&type_of<Complex>()}}, [name](const Call& call) {
            return call.compiler.apply(name, {call.compiler.apply("real", call)}, call.location);
        });
}

} // namespace ritz
