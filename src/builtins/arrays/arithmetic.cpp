// The operators and functions that work on arrays entry by entry, and the assignments.
#include "builtins/arrays/topics.hpp"
#include "compile/compiler.hpp"
#include "values/arrays/entrywise.hpp"
#include "values/numbers/checked.hpp"

namespace ritz {
namespace {

template <class R, class T, class Function>
EntryKernel unary(Function function) {
    return [function](void* result, const void* const* operands, Integer count) {
        const auto* a = static_cast<const T*>(operands[0]);
        for (Integer i = 0; i < count; ++i) static_cast<R*>(result)[i] = function(a[i]);
    };
}

template <class T, T (*function)(T, T)>
void binary(void* result, const void* const* operands, Integer count) {
    const auto* a = static_cast<const T*>(operands[0]);
    const auto* b = static_cast<const T*>(operands[1]);
    for (Integer i = 0; i < count; ++i) static_cast<T*>(result)[i] = function(a[i], b[i]);
}

template <class T>
void choose(void* result, const void* const* operands, Integer count) {
    const auto* mask = static_cast<const Integer*>(operands[0]);
    for (Integer i = 0; i < count; ++i)
        static_cast<T*>(result)[i] = static_cast<const T*>(operands[mask[i] != 0 ? 1 : 2])[i];
}

/// Unlike that of two numbers, a division of real entries by zero is no error: scripts mask the result.
template <class T>
T divide(T left, T right) {
    if constexpr (std::is_same_v<T, Integer>) return checked::divide(left, right);
    return left / right;
}

template <class T>
T power(T base, T exponent) {
    return exponent == 2.0 ? base * base : std::pow(base, exponent);
}

template <int sign>
void linear_combination(void* result, const void* const* operands, Integer count) {
    const auto* a = static_cast<const double*>(operands[0]);
    const auto* b = static_cast<const double*>(operands[2]);
    const double s = *static_cast<const double*>(operands[1]);
    const double t = *static_cast<const double*>(operands[3]) * sign;
    for (Integer i = 0; i < count; ++i) static_cast<double*>(result)[i] = s * a[i] + t * b[i];
}

/// Iterative methods spend their time in `s*a + t*b`, which is worth one loop. Gives a sum of real arrays the operands
/// `a, s, b, t`, or nothing if neither term is a multiple of an array.
std::optional<Call> as_linear_combination(const Call& sum) {
    Call combination{sum.compiler, sum.session, sum.location};
    bool has_multiple = false;
    for (const NodePtr& term : sum.arguments) {
        if (term->type->is_number()) return std::nullopt;
        NodePtr array = term;
        NodePtr factor = make_constant(1.0, sum.location);
        if (is_multiple(*term)) {
            array = term->operands[0];
            factor = term->operands[1];
            if (array->type->is_number()) std::swap(array, factor);
            has_multiple = true;
        }
        combination.arguments.insert(combination.arguments.end(), {array, factor});
    }
    return has_multiple ? std::optional(combination) : std::nullopt;
}

struct Kernels {
    EntryKernel add, subtract, multiply, divide, negate, conjugate, square, is_nonzero, choose;
};

Kernels kernels_of(const Type& number) {
    return with_number(number, []<class T>(T) -> Kernels {
        return {binary<T, checked::add<T>>,
                binary<T, checked::subtract<T>>,
                binary<T, checked::multiply<T>>,
                binary<T, divide<T>>,
                unary<T, T>([](T a) { return checked::negate(a); }),
                unary<T, T>([](T a) { return conjugate(a); }),
                unary<T, T>([](T a) { return checked::multiply(a, a); }),
                unary<Integer, T>([](T a) { return a != T{}; }),
                choose<T>};
    });
}

using RealFunction = double (*)(double);
using ComplexFunction = Complex (*)(Complex);

struct EntryFunction {
    std::string_view heading;
    RealFunction of_real;
    ComplexFunction of_complex = nullptr;
};

constexpr EntryFunction entry_functions[] = {
    {"sqrt(a)", ::sqrt, [](Complex z) { return std::sqrt(z); }},
    {"exp(a)", ::exp, [](Complex z) { return std::exp(z); }},
    {"log(a)", ::log, [](Complex z) { return std::log(z); }},
    {"log10(a)", ::log10, [](Complex z) { return std::log10(z); }},
    {"sin(a)", ::sin, [](Complex z) { return std::sin(z); }},
    {"cos(a)", ::cos, [](Complex z) { return std::cos(z); }},
    {"tan(a)", ::tan, [](Complex z) { return std::tan(z); }},
    {"sinh(a)", ::sinh, [](Complex z) { return std::sinh(z); }},
    {"cosh(a)", ::cosh, [](Complex z) { return std::cosh(z); }},
    {"tanh(a)", ::tanh, [](Complex z) { return std::tanh(z); }},
    {"asin(a)", ::asin},
    {"acos(a)", ::acos},
    {"atan(a)", ::atan},
    {"asinh(a)", ::asinh},
    {"acosh(a)", ::acosh},
    {"atanh(a)", ::atanh},
    {"erf(a)", ::erf},
    {"erfc(a)", ::erfc},
    {"abs(a)", ::fabs},
    {"fabs(a)", ::fabs},
    {"floor(a)", ::floor},
    {"ceil(a)", ::ceil},
    {"rint(a)", ::rint},
    {"round(a)", ::round},
};

class Declarations {
public:
    Declarations(Library& library, const ArrayKind& kind)
        : library_(library), kind_(kind), array_{kind.type}, number_{kind.number}, kernels_(kernels_of(*kind.number)) {}

    void operators() const {
        for (const auto& [left, right] : {std::pair(array_, array_), {array_, number_}, {number_, array_}}) {
            sum("+(a, b)", {left, right}, kernels_.add, linear_combination<1>);
            sum("-(a, b)", {left, right}, kernels_.subtract, linear_combination<-1>);
            operation(".*(a, b)", {left, right}, kernels_.multiply);
            operation("./(a, b)", {left, right}, kernels_.divide);
            if (left == right) continue;
            operation("*(a, b)", {left, right}, kernels_.multiply).expand =
                expansion(kind_, kernels_.multiply, is_real());
            operation("/(a, b)", {left, right}, kernels_.divide);
        }
        operation("-(a)", {array_}, kernels_.negate);
        library_.form("+(a)", "The array itself.", {array_}, [](const Call& call) { return call.arguments[0]; });
        operation("conj(a)", {array_}, kernels_.conjugate);
        operation("square(a)", {array_}, kernels_.square);
    }

    void assignments() const {
        for (const Parameter& value : {array_, number_}) {
            assignment("=(a, b)", value, nullptr);
            assignment("+=(a, b)", value, kernels_.add, linear_combination<1>);
            assignment("-=(a, b)", value, kernels_.subtract, linear_combination<-1>);
            assignment(".*=(a, b)", value, kernels_.multiply);
            assignment("./=(a, b)", value, kernels_.divide);
        }
        assignment("*=(a, b)", number_, kernels_.multiply);
        assignment("/=(a, b)", number_, kernels_.divide);
    }

    void masks() const {
        const Parameter mask{&type_of<Anything>()};
        const auto masked = [&kind = kind_](const Call& call) -> NodePtr {
            const ArrayKind* mask_kind = kind_of(*call.arguments[0]->type);
            if (mask_kind == nullptr || mask_kind->is_table != kind.is_table) return nullptr;
            Call parts{call.compiler, call.session, call.location, {call.arguments[0]}};
            const NodePtr truths = make_entrywise(parts, kind_of(type_of<Integer>(), kind.is_table),
                                                  kernels_of(*mask_kind->number).is_nonzero);
            const NodePtr zero = call.compiler.convert(make_constant(Integer{0}, call.location), *kind.number);
            parts.arguments = {truths, call.arguments[1], call.arguments.size() > 2 ? call.arguments[2] : zero};
            return make_entrywise(parts, kind, kernels_of(*kind.number).choose);
        };
        for (const Parameter& chosen : {array_, number_}) {
            library_.form("?(mask, a)", "`a` where the array `mask` is not zero, and 0 elsewhere.", {mask, chosen},
                          masked);
            for (const Parameter& other : {array_, number_})
                library_.form("?(mask, a, b)", "`a` where the array `mask` is not zero, and `b` elsewhere.",
                              {mask, chosen, other}, masked);
        }
    }

    void of_integers() const {
        operation("abs(a)", {array_},
                  unary<Integer, Integer>([](Integer n) { return n < 0 ? checked::negate(n) : n; }));
        widening(type_of<double>(), 1, unary<double, Integer>([](Integer n) { return static_cast<double>(n); }));
        widening(type_of<Complex>(), 2, unary<Complex, Integer>([](Integer n) { return static_cast<double>(n); }));
    }

    void of_reals() const {
        for (const EntryFunction& function : entry_functions)
            operation(function.heading, {array_}, unary<double, double>(function.of_real));
        operation("pow(a, p)", {array_, number_}, binary<double, power<double>>);
        operation("lround(a)", {array_},
                  unary<Integer, double>([](double a) { return checked::to_integer(std::round(a)); }),
                  &type_of<Integer>());
        widening(type_of<Complex>(), 1, unary<Complex, double>([](double a) { return a; }));
    }

    void of_complexes() const {
        for (const EntryFunction& function : entry_functions)
            if (function.of_complex != nullptr)
                operation(function.heading, {array_}, unary<Complex, Complex>(function.of_complex));
        operation("pow(a, p)", {array_, number_}, binary<Complex, power<Complex>>);
        const auto part = [&](std::string_view heading, double (*compute)(Complex)) {
            operation(heading, {array_}, unary<double, Complex>(compute), &type_of<double>());
        };
        part("abs(a)", [](Complex z) { return std::abs(z); });
        part("arg(a)", [](Complex z) { return std::arg(z); });
        part("real(a)", [](Complex z) { return z.real(); });
        part("imag(a)", [](Complex z) { return z.imag(); });
    }

private:
    bool is_real() const { return kind_.number == &type_of<double>(); }

    static std::function<NodePtr(const Call&)> expansion(const ArrayKind& result, const EntryKernel& kernel,
                                                         bool scales = false) {
        return [&result, kernel, scales](const Call& call) { return make_entrywise(call, result, kernel, scales); };
    }

    Overload& operation(std::string_view heading, std::vector<Parameter> parameters, const EntryKernel& kernel,
                        const Type* result_number = nullptr) const {
        const ArrayKind& result = result_number != nullptr ? kind_of(*result_number, kind_.is_table) : kind_;
        Overload& overload =
            library_.form(heading, "Entry by entry.", std::move(parameters), expansion(result, kernel));
        overload.result = result.type;
        return overload;
    }

    void sum(std::string_view heading, std::vector<Parameter> parameters, const EntryKernel& plain,
             const EntryKernel& linear) const {
        operation(heading, std::move(parameters), plain).expand = [&kind = kind_, plain, linear](const Call& call) {
            const auto combination = as_linear_combination(call);
            return combination ? make_entrywise(*combination, kind, linear) : make_entrywise(call, kind, plain);
        };
    }

    void assignment(std::string_view heading, Parameter value, const EntryKernel& combine,
                    const EntryKernel& linear = nullptr) const {
        Overload& overload = library_.form(heading, "Entry by entry. An empty array takes the size of the value.",
                                           {array_, value}, nullptr);
        overload.result = kind_.type;
        overload.instantiate = [combine, linear](const Call& call) {
            const Node& target = *call.arguments[0];
            const auto combination =
                linear && !is_selection(target) && !is_entrywise(target) ? as_linear_combination(call) : std::nullopt;
            return combination ? make_array_assignment(*combination, linear) : make_array_assignment(call, combine);
        };
    }

    void widening(const Type& number, int steps, const EntryKernel& kernel) const {
        const ArrayKind& result = kind_of(number, kind_.is_table);
        library_.conversion_form(
            *kind_.type, *result.type,
            [steps](const Compiler&, const Node&) {
                return conversion_cost::reshaping + steps * conversion_cost::widening;
            },
            expansion(result, kernel));
    }

    Library& library_;
    const ArrayKind& kind_;
    Parameter array_;
    Parameter number_;
    Kernels kernels_;
};

} // namespace

void declare_array_arithmetic(Library& library) {
    library.topic("Arithmetic of arrays");
    for (const ArrayKind& kind : array_kinds()) {
        const Declarations declare(library, kind);
        declare.operators();
        declare.assignments();
        declare.masks();
        if (kind.number == &type_of<Integer>()) declare.of_integers();
        if (kind.number == &type_of<double>()) declare.of_reals();
        if (kind.number == &type_of<Complex>()) declare.of_complexes();
    }
}

} // namespace ritz
