// The plugin `gsl`: its special functions, distributions and random variates, all from one table.
#include "algebra/special/gsl_functions.hpp"

#include "builtins/numbers/gsl.hpp"
#include "builtins/numbers/topics.hpp"
#include "compile/compiler.hpp"
#include "runtime/tracer.hpp"

#include <algorithm>

namespace ritz {
namespace {

struct Row {
    const char* name;
    const char* letters;
};

#define RITZ_ROW(name, letters) {#name, letters},
constexpr Row rows[] = {RITZ_GSL_FUNCTIONS(RITZ_ROW)};
constexpr std::size_t most_parameters = 3;

struct ErrorPolicy : Service {
    Integer stops = 1;
};

std::string script_name_of(const Row& row) {
    std::string name = std::string("gsl") + row.name;
    std::erase(name, '_');
    return name;
}

/// What GSL would convert in silence, or loop on. Empty if the value will do.
std::string_view unmet_need(char letter, double value, bool is_random) {
    constexpr double largest = std::numeric_limits<int>::max();
    if (letter == 'm' && (value < 0 || value > 2)) return "a mode of precision: 0, 1 or 2";
    if (letter == 'u' && (value < 0 || value > largest)) return "from 0 to 2147483647";
    if (letter == 'i' && std::abs(value) > largest) return "from -2147483647 to 2147483647";
    if (letter == 'p' && !(value > 0)) return "positive";
    if (letter == 's' && std::abs(value) > 1e7) return "from -1e7 to 1e7";
    if (letter == 'b' && (value <= 0 || value > 1e7)) return "positive, and at most 1e7";
    return is_random && !(std::abs(value) <= 1e100) ? "from -1e100 to 1e100" : "";
}

double evaluate_row(Session& session, int number, const std::vector<NodePtr>& arguments) {
    const Row& row = rows[number];
    std::array<double, most_parameters> values{};
    std::shared_ptr<GeneratorValue> generator;
    for (std::size_t i = arguments.size(); i-- > 0;) {
        if (row.letters[i] == 'g') {
            generator = value_of<GeneratorValue>(*arguments[i]);
            continue;
        }
        values[i] = number_of(*arguments[i]).real();
        if (const std::string_view need = unmet_need(row.letters[i], values[i], row.letters[0] == 'g'); !need.empty())
            fail("argument {} of `{}` is {}, and must be {}", i + 1, script_name_of(row), values[i], need);
    }
    // Some of GSL's iterations never end on one.
    if (std::ranges::any_of(values, [](double value) { return std::isnan(value); })) return std::nan("");
    const GslResult result = gsl_module().call(number, values.data(), generator ? &generator->get() : nullptr);
    if (result.failure != nullptr && session.service<ErrorPolicy>().stops != 0)
        throw Error(fmt::format("`{}` failed: {}", script_name_of(row), result.failure),
                    "after `gslabortonerror = 0;` the script goes on, with a NaN or an infinity");
    return result.value;
}

PointRule rule_of_reals(int number) {
    return {[number](Tracer& tracer, const Node& node) {
        const std::vector<Symbol> x = tracer.real(node.operands);
        return tracer.as_complex(x.size() == 1 ? tracer.graph.apply(gsl_module().of_one_real(number), x[0])
                                               : tracer.graph.apply(gsl_module().of_two_reals(number), x[0], x[1]));
    }};
}

NodePtr compile_row(const Call& call, int number) {
    const std::string_view letters = rows[number].letters;
    const auto make = letters.starts_with('g') ? make_action : make_computed;
    const auto node = make(type_of<double>(), call.location, call.arguments,
                           [&session = call.session, number, arguments = call.arguments] {
                               return Value(evaluate_row(session, number, arguments));
                           });
    node->transparent = true;
    if (letters == "d" || letters == "dd") node->rule = std::make_shared<const PointRule>(rule_of_reals(number));
    return node;
}

std::string_view help_of(const Row& row) {
    if (row.letters[0] == 'g') return "A random number, as from GSL's `gsl_ran_...` of this name.";
    if (row.name[0] == 'r') return "A probability density: GSL's `gsl_ran_..._pdf` of this name.";
    if (row.name[0] == 'c') return "A cumulative distribution or its inverse: GSL's `gsl_cdf_...` of this name.";
    return "A special function: GSL's `gsl_sf_...` of this name.";
}

void declare_row(Library& library, int number) {
    const Row& row = rows[number];
    const std::string_view letters = row.letters;
    std::string heading = script_name_of(row);
    std::vector<Parameter> parameters(letters.size());
    for (std::size_t i = 0; i < letters.size(); ++i) {
        const char letter = letters[i];
        const bool is_real = std::string_view("dpsb").find(letter) != std::string_view::npos;
        parameters[i].type = letter == 'g' ? &type_of<GeneratorValue>()
                             : is_real     ? &type_of<double>()
                                           : &type_of<Integer>();
        heading += i == 0 ? "(" : ", ";
        heading += letter == 'g' ? "r" : letter == 'm' ? "mode" : std::string_view("abc").substr(i, 1);
    }
    heading += ')';
    const auto compile = [number](const Call& call) { return compile_row(call, number); };
    library.form(heading, help_of(row), std::move(parameters), compile).result = &type_of<double>();
}

/// The plugin `ff-AiryBiry`.
void declare_airy(Library& library, const char* heading, std::string_view help, const char* gsl_name) {
    const auto compile = [name = std::string(gsl_name)](const Call& call) {
        const NodePtr& order = call.arguments[1];
        const Integer derivative = order->constant ? value_of<Integer>(*order) : -1;
        if (derivative != 0 && derivative != 1)
            compile_error(order->location, "this must be the constant 0, or 1 for the derivative");
        return call.compiler.apply(derivative == 0 ? name : name + "deriv",
                                   {call.arguments[0], make_constant(Integer{0}, call.location)}, call.location);
    };
    library.form(heading, help, {{&type_of<double>()}, {&type_of<Integer>()}}, compile).result = &type_of<double>();
}

} // namespace

void declare_gsl_functions(Library& library) {
    library.topic("The GNU Scientific Library");
    library.plugin("gsl");
    library.value("gslabortonerror", "If 0, a function of GSL that fails gives a NaN or an infinity, and no error.",
                  [](Session& session) -> Integer& { return session.service<ErrorPolicy>().stops; });
    for (int number = 0; number < std::ssize(rows); ++number) declare_row(library, number);
    library.plugin("ff-AiryBiry");
    declare_airy(library, "airy(a, derivative)", "Airy's function Ai, or its derivative.", "gslsfairyAi");
    declare_airy(library, "biry(a, derivative)", "Airy's function Bi, or its derivative.", "gslsfairyBi");
}

} // namespace ritz
