// The operators that change a number.
#include "builtins/core/topics.hpp"
#include "compile/library.hpp"
#include "runtime/symbolic_call.hpp"
#include "symbolic/complex_expression.hpp"
#include "symbolic/strict.hpp"
#include "values/numbers/checked.hpp"
#include "values/numbers/fused.hpp"
#include "values/numbers/integer_rules.hpp"

namespace ritz {
namespace {

using Combine = ComplexSymbol (*)(Tracer&, ComplexSymbol, ComplexSymbol);
enum class Gives { new_value, old_value };

template <class T, Operation operation>
ComplexSymbol combined(Tracer& tracer, ComplexSymbol a, ComplexSymbol b) {
    if (std::is_same_v<T, Integer>) return tracer.as_complex(apply_to_integers(tracer, operation, a.real, b.real));
    if (!is_complex<T>) return tracer.as_complex(apply_strictly(tracer.graph, operation, a.real, b.real));
    switch (operation) {
    case Operation::add: return add(tracer.graph, a, b);
    case Operation::subtract: return subtract(tracer.graph, a, b);
    case Operation::multiply: return multiply(tracer.graph, a, b);
    default: return divide(tracer.graph, a, b);
    }
}

/// Changes a variable of the script function that is being traced. Without a second operand, that is 1.
PointRule update_rule(Combine combine, Gives gives = Gives::new_value) {
    return {[=](Tracer& tracer, const Node& node) {
        if (tracer.call == nullptr) return tracer.point_by_point(node);
        const ComplexSymbol operand =
            node.operands.size() == 2 ? tracer.trace(*node.operands[1]) : complex_constant(tracer.graph, 1);
        const ComplexSymbol old_value = tracer.trace(*node.operands[0]);
        const ComplexSymbol new_value = tracer.call->assign(*node.operands[0], combine(tracer, old_value, operand));
        return gives == Gives::new_value ? new_value : old_value;
    }};
}

template <class T>
void declare_assignment(Library& library) {
    const auto assign = [](T& a, T b) -> T& { return a = b; };
    const auto function = [&] {
        if constexpr (std::is_same_v<T, bool>)
            return assign;
        else
            return fused(assign);
    };
    library.function("=(a, b)", "Assigns.", function())
        .traced(update_rule([](Tracer&, ComplexSymbol, ComplexSymbol value) { return value; }));
}

template <class T>
void declare_updates(Library& library) {
    declare_assignment<T>(library);
    library.function("+=(a, b)", "Adds.", fused([](T& a, T b) -> T& { return a = checked::add(a, b); }))
        .traced(update_rule(combined<T, Operation::add>));
    library.function("-=(a, b)", "Subtracts.", fused([](T& a, T b) -> T& { return a = checked::subtract(a, b); }))
        .traced(update_rule(combined<T, Operation::subtract>));
    library.function("*=(a, b)", "Multiplies.", [](T& a, T b) -> T& { return a = checked::multiply(a, b); })
        .traced(update_rule(combined<T, Operation::multiply>));
    library.function("/=(a, b)", "Divides.", [](T& a, T b) -> T& { return a = checked::divide(a, b); })
        .traced(update_rule(combined<T, Operation::divide>));
    library.function("swap(a, b)", "Exchanges the values of two variables.", [](T& a, T& b) { std::swap(a, b); });
}

template <class T>
void declare_steps(Library& library) {
    library.function("++(a)", "Adds 1, and gives the new value.", fused([](T& a) { return a = checked::add(a, T{1}); }))
        .traced(update_rule(combined<T, Operation::add>));
    library
        .function("++after(a)", "Adds 1, and gives the old value.",
                  fused([](T& a) { return std::exchange(a, checked::add(a, T{1})); }))
        .traced(update_rule(combined<T, Operation::add>, Gives::old_value));
    library
        .function("--(a)", "Subtracts 1, and gives the new value.", [](T& a) { return a = checked::subtract(a, T{1}); })
        .traced(update_rule(combined<T, Operation::subtract>));
    library
        .function("--after(a)", "Subtracts 1, and gives the old value.",
                  [](T& a) { return std::exchange(a, checked::subtract(a, T{1})); })
        .traced(update_rule(combined<T, Operation::subtract>, Gives::old_value));
}

} // namespace

void declare_assignments(Library& library) {
    library.topic("Assignment");
    declare_assignment<bool>(library);
    declare_updates<Integer>(library);
    declare_updates<double>(library);
    declare_updates<Complex>(library);
    declare_steps<Integer>(library);
    declare_steps<double>(library);
}

} // namespace ritz
