// The types of numbers, and the conversions between them.
#include "builtins/core/topics.hpp"
#include "compile/compiler.hpp"
#include "runtime/tracer.hpp"
#include "values/numbers/checked.hpp"
#include "values/numbers/integer_rules.hpp"
#include "values/numbers/point_rules.hpp"

#include <numbers>

namespace ritz {
namespace {

ComplexSymbol is_nonzero(Graph& graph, ComplexSymbol value) {
    const Symbol zero = graph.constant(0);
    return {graph.apply(Operation::not_equal, value.real, zero), zero};
}

template <class From, class To>
void declare_widening(Library& library, int steps) {
    library
        .conversion(steps * conversion_cost::widening, Inlined{[](From value) -> To {
                        if constexpr (is_complex<To>)
                            return static_cast<double>(value);
                        else
                            return static_cast<To>(value);
                    }})
        .traced(same_value_rule());
}

void declare_conversions(Library& library) {
    declare_widening<bool, Integer>(library, 1);
    declare_widening<bool, double>(library, 2);
    declare_widening<bool, Complex>(library, 3);
    declare_widening<Integer, double>(library, 1);
    declare_widening<Integer, Complex>(library, 2);
    declare_widening<double, Complex>(library, 1);

    using conversion_cost::narrowing;
    library.conversion(narrowing, checked::to_integer).traced(to_integer_rule());
    library.conversion(narrowing, [](Integer value) { return value != 0; }).traced(rule_for(is_nonzero));
    library.conversion(narrowing + conversion_cost::widening, [](double value) { return value != 0; })
        .traced(rule_for(is_nonzero));
}

void declare_texts(Library& library) {
    using conversion_cost::to_text;
    library.conversion(to_text, [](bool value) { return std::string(value ? "T" : "F"); });
    library.conversion(to_text, [](Integer value) { return std::to_string(value); });
    library.conversion(to_text, [](double value) { return fmt::format("{:g}", value); });
    library.conversion(to_text, [](Complex value) { return fmt::format("{:g}{:+g}i", value.real(), value.imag()); });
}

template <class T>
void declare_number(Library& library, std::string_view help) {
    library.type<T>(help);
    library.form(type_of<T>().name + "(a)", "Converts a number to this type.", {{&type_of<T>()}}, [](const Call& call) {
        const NodePtr& value = call.arguments.front();
        // A copy, which cannot be assigned to. `int(a/b)` is no longer a quotient that may have lost a fraction.
        return value->assignable || std::is_same_v<T, Integer> ? call.compiler.apply("+", {value}, call.location)
                                                               : value;
    });
}

} // namespace

void declare_scalars(Library& library) {
    library.topic("Numbers");
    declare_number<bool>(library, "True or false.");
    declare_number<Integer>(library, "A whole number of 64 bits.");
    declare_number<double>(library, "A floating-point number of double precision.");
    declare_number<Complex>(library, "A complex number, written `1 + 2i`.");
    library.function("int(a)", "Converts a number to this type.", checked::to_integer).traced(to_integer_rule());
    library.type<std::string>("A text.");
    library
        .function("complex(re, im)", "The complex number with these parts.",
                  [](double re, double im) { return Complex(re, im); })
        .traced({[](Tracer& tracer, const Node& node) {
            const std::vector<Symbol> parts = tracer.real(node.operands);
            return ComplexSymbol{parts[0], parts[1]};
        }});
    declare_conversions(library);
    declare_texts(library);

    library.constant("true", "The `bool` 1.", true);
    library.constant("false", "The `bool` 0.", false);
    library.constant("pi", "The ratio of a circle's length to its diameter.", std::numbers::pi);
}

} // namespace ritz
