// The plugins `ff-NLopt` and `ffnewuoa`: a function for each of NLopt's algorithms.
#include "algebra/nonlinear/nlopt_module.hpp"
#include "algebra/vector_operations.hpp"
#include "base/process/module.hpp"
#include "builtins/sparse/operands.hpp"
#include "builtins/sparse/topics.hpp"
#include "runtime/session.hpp"
#include "values/arrays/array_function.hpp"
#include "values/arrays/dense_matrix.hpp"

namespace ritz {
namespace {

using Vector = Array<double>;
using Cost = Callback<double(Vector)>;
using Jacobian = Callback<DenseMatrix<double>(Vector)>;

struct Algorithm {
    /// What follows "nlopt" in the function's name.
    std::string_view tag;
    /// NLopt's name. It starts with G for a global search, and then has D if it needs derivatives.
    std::string_view name;

    bool is_global() const { return name[0] == 'G'; }
    bool needs_derivatives() const { return name[1] == 'D'; }
    bool calls_another() const { return name.starts_with("AUGLAG") || name.starts_with("G_"); }
};

constexpr Algorithm algorithms[] = {
    {"DIRECT", "GN_DIRECT"},
    {"DIRECTL", "GN_DIRECT_L"},
    {"DIRECTLRand", "GN_DIRECT_L_RAND"},
    {"DIRECTNoScal", "GN_DIRECT_NOSCAL"},
    {"DIRECTLNoScal", "GN_DIRECT_L_NOSCAL"},
    {"DIRECTLRandNoScal", "GN_DIRECT_L_RAND_NOSCAL"},
    {"OrigDIRECT", "GN_ORIG_DIRECT"},
    {"OrigDIRECTL", "GN_ORIG_DIRECT_L"},
    {"StoGO", "GD_STOGO"},
    {"StoGORand", "GD_STOGO_RAND"},
    {"CRS2", "GN_CRS2_LM"},
    {"ISRES", "GN_ISRES"},
    {"LBFGS", "LD_LBFGS"},
    {"Var1", "LD_VAR1"},
    {"Var2", "LD_VAR2"},
    {"TNewton", "LD_TNEWTON"},
    {"TNewtonRestart", "LD_TNEWTON_RESTART"},
    {"TNewtonPrecond", "LD_TNEWTON_PRECOND"},
    {"TNewtonPrecondRestart", "LD_TNEWTON_PRECOND_RESTART"},
    {"MMA", "LD_MMA"},
    {"SLSQP", "LD_SLSQP"},
    {"PRAXIS", "LN_PRAXIS"},
    {"COBYLA", "LN_COBYLA"},
    {"NEWUOA", "LN_NEWUOA"},
    {"NEWUOABound", "LN_NEWUOA_BOUND"},
    {"NelderMead", "LN_NELDERMEAD"},
    {"Sbplx", "LN_SBPLX"},
    {"BOBYQA", "LN_BOBYQA"},
    {"MLSL", "G_MLSL"},
    {"MLSLLDS", "G_MLSL_LDS"},
    {"AUGLAG", "AUGLAG"},
    {"AUGLAGEQ", "AUGLAG_EQ"},
};

std::string_view help_of(const Algorithm& algorithm) {
    if (algorithm.calls_another())
        return algorithm.is_global() ? "The least cost between `lb=` and `ub=`, by many searches with `subOpt=`."
                                     : "The least cost under constraints, by an augmented Lagrangian and `subOpt=`.";
    if (algorithm.is_global()) return "The least cost between `lb=` and `ub=`, by a global search of NLopt.";
    return algorithm.needs_derivatives() ? "The least cost near `x`, by a method of NLopt that needs `grad=`."
                                         : "The least cost near `x`, by a method of NLopt that needs no derivatives.";
}

/// The options that end a search: for the algorithm, and for the one that it calls.
struct StopOptions {
    const char *least_cost, *relative_step, *absolute_steps, *relative_change, *absolute_change, *most_evaluations,
        *most_seconds, *population;
};
constexpr StopOptions outer_options{"stopFuncValue", "stopRelXTol",  "stopAbsXTol", "stopRelFTol",
                                    "stopAbsFTol",   "stopMaxFEval", "stopTime",    "popSize"};
constexpr StopOptions inner_options{"SOStopFuncValue", "SOStopRelXTol",  "SOStopAbsXTol", "SOStopRelFTol",
                                    "SOStopAbsFTol",   "SOStopMaxFEval", "SOStopTime",    "SOPopSize"};

std::vector<double> array_option(const Options& options, const char* name, Integer size, std::vector<double> fallback) {
    const auto given = options.find<Vector>(name);
    if (given && given->size() != size) fail("`{}=` has size {}, and should have size {}", name, given->size(), size);
    return given ? given->to_vector() : std::move(fallback);
}

int count_option(const Options& options, const char* name, int fallback) {
    const auto count = options.get<Integer>(name, fallback);
    if (count < 0) fail("`{}=` is {}, and cannot be negative", name, count);
    return static_cast<int>(std::min<Integer>(count, std::numeric_limits<int>::max()));
}

void read_stops(const Options& options, const StopOptions& names, Integer size, NloptMethod& method) {
    method.least_cost = options.get(names.least_cost, method.least_cost);
    method.relative_step = options.get(names.relative_step, method.relative_step);
    method.absolute_steps = array_option(options, names.absolute_steps, size, method.absolute_steps);
    method.relative_change = options.get(names.relative_change, method.relative_change);
    method.absolute_change = options.get(names.absolute_change, method.absolute_change);
    method.most_evaluations = count_option(options, names.most_evaluations, method.most_evaluations);
    method.most_seconds = options.get(names.most_seconds, method.most_seconds);
    method.population = count_option(options, names.population, 0);
}

bool has_tolerance(const NloptMethod& method) {
    return method.relative_step > 0 || !method.absolute_steps.empty() || method.relative_change > 0 ||
           method.absolute_change > 0;
}

bool has_limit(const NloptMethod& method) {
    return method.most_evaluations > 0 || method.most_seconds > 0;
}

/// Where the script says nothing, NLopt could go on for ever.
void complete_stops(NloptMethod& method, Integer size) {
    constexpr double relative_step = 1e-8;
    constexpr Integer evaluations_per_unknown = 10'000;
    if (has_limit(method)) return;
    if (!has_tolerance(method) && std::isinf(method.least_cost)) method.relative_step = relative_step;
    method.most_evaluations =
        static_cast<int>(std::min<Integer>(evaluations_per_unknown * size, std::numeric_limits<int>::max()));
}

const Algorithm& inner_algorithm(const Algorithm& outer, const Options& options) {
    const std::string tag = options.get<std::string>("subOpt", "");
    for (const Algorithm& algorithm : algorithms)
        if (algorithm.tag == tag && !algorithm.calls_another()) return algorithm;
    throw Error(tag.empty() ? fmt::format("`nlopt{}` needs `subOpt=`, the algorithm that it calls", outer.tag)
                            : fmt::format("`subOpt=` cannot be \"{}\"", tag),
                R"(name one without its "nlopt", such as "LBFGS" or "COBYLA")");
}

VectorMap<double> as_rows(const Jacobian& jacobian, Integer count, const char* name) {
    return [=](std::span<const double> x, std::span<double> rows) {
        const auto table = jacobian(copy_of(x));
        const Integer size = std::ssize(x);
        if (table->row_count() != count || table->column_count() != size)
            fail("`{}=` returned a table of {} by {}, and should return one of {} by {}", name, table->row_count(),
                 table->column_count(), count, size);
        for (Integer i = 0; i < count; ++i)
            for (Integer j = 0; j < size; ++j) rows[i * size + j] = (*table)(i, j);
    };
}

NloptConstraints read_constraints(const Options& options, const std::array<const char*, 3>& names,
                                  const Algorithm& searcher, std::span<const double> start) {
    constexpr double tolerance = 1e-12;
    const auto [values_name, jacobian_name, tolerances_name] = names;
    const auto values = options.find<ArrayFunction<double>>(values_name);
    if (!values) return {};
    const Integer count = (*values)(copy_of(start))->size();
    const auto jacobian = options.find<Jacobian>(jacobian_name);
    if (!jacobian && searcher.needs_derivatives())
        fail("{} needs `{}=`, the derivatives of `{}=`", searcher.tag, jacobian_name, values_name);
    return {as_vector_map(*values, "the function of the constraints"),
            jacobian ? as_rows(*jacobian, count, jacobian_name) : nullptr,
            array_option(options, tolerances_name, count, std::vector(count, tolerance))};
}

NloptProblem unconstrained_problem(Session& session, const Cost& cost, const Vector& x) {
    if (x.size() == 0) fail("the array of unknowns is empty");
    if (!all_finite<double>(x.to_vector())) fail("the starting point holds a value that is not finite");
    return {.cost =
                [&session, cost](std::span<const double> point) {
                    session.check_interruption();
                    const double value = cost(copy_of(point));
                    if (std::isnan(value)) fail("the cost is not a number at a point that the search tried");
                    return value;
                },
            .lower = std::vector(x.size(), -HUGE_VAL),
            .upper = std::vector(x.size(), HUGE_VAL)};
}

void read_bounds(const Options& options, const Vector& x, bool is_global, NloptProblem& problem) {
    problem.lower = array_option(options, "lb", x.size(), problem.lower);
    problem.upper = array_option(options, "ub", x.size(), problem.upper);
    for (Integer i = 0; i < x.size(); ++i)
        if (!(problem.lower[i] <= x[i] && x[i] <= problem.upper[i]))
            fail("unknown {} starts at {}, which is not between its bounds {} and {}", i, x[i], problem.lower[i],
                 problem.upper[i]);
    if (is_global && !(all_finite<double>(problem.lower) && all_finite<double>(problem.upper)))
        fail("a global search needs finite bounds, `lb=` and `ub=`");
}

double run(Session& session, const NloptProblem& problem, Vector& x, bool expects_limit) {
    std::vector<double> point = x.to_vector();
    double cost = 0;
    const NloptEnd end = load_module<NloptModule>("nlopt").minimise(problem, point, cost);
    if (!all_finite<double>(point)) throw Error("the unknowns grew without bound", "the cost may have no minimum");
    x.assign(Vector(std::move(point)));
    if (end == NloptEnd::failed)
        session.warn("NLopt could not go on, and gives the best point that it had found",
                     "check that the derivatives are those of the cost");
    if (end == NloptEnd::out_of_evaluations && !expects_limit)
        session.warn(fmt::format("the search did not converge in {} evaluations", problem.method.most_evaluations));
    return cost;
}

double minimise(Session& session, const Algorithm& algorithm, const Cost& cost, Vector& x, const Options& options) {
    NloptProblem problem = unconstrained_problem(session, cost, x);
    const Algorithm& searcher = algorithm.calls_another() ? inner_algorithm(algorithm, options) : algorithm;
    const bool is_global = algorithm.is_global() || searcher.is_global();
    read_bounds(options, x, is_global, problem);
    if (algorithm.tag == "NEWUOA" && (options.has("lb") || options.has("ub")))
        throw Error("`nloptNEWUOA` takes no bounds", "use `nloptBOBYQA`");
    problem.gradient = vector_map_option<double>(options, "grad", "the gradient");
    if (searcher.needs_derivatives() && !problem.gradient)
        throw Error(fmt::format("{} needs `grad=`, the gradient of the cost", searcher.tag),
                    "BOBYQA and COBYLA need none");
    const std::vector<double> start = x.to_vector();
    problem.inequalities = read_constraints(options, {"IConst", "gradIConst", "tolIConst"}, searcher, start);
    problem.equalities = read_constraints(options, {"EConst", "gradEConst", "tolEConst"}, searcher, start);

    problem.method.algorithm = algorithm.name;
    problem.method.stored_gradients = count_option(options, "nGradStored", 0);
    read_stops(options, outer_options, x.size(), problem.method);
    const bool expects_limit = is_global || has_limit(problem.method);
    complete_stops(problem.method, x.size());
    if (algorithm.calls_another()) {
        problem.inner = problem.method;
        problem.inner.algorithm = searcher.name;
        read_stops(options, inner_options, x.size(), problem.inner);
        // One inner search would use up all the evaluations.
        if (!has_tolerance(problem.inner)) problem.inner.relative_step = 1e-8;
    }
    return run(session, problem, x, expects_limit);
}

double minimise_by_newuoa(Session& session, Cost cost, Vector& x, const Options& options) {
    NloptProblem problem = unconstrained_problem(session, cost, x);
    const double first = options.get("rhobeg", 1.0);
    const double last = options.get("rhoend", 1e-6);
    if (!(0 < last && last <= first && std::isfinite(first)))
        fail("`rhoend=` is {}, and must be positive and at most `rhobeg=`, which is {}", last, first);
    if (const Integer points = 2 * x.size() + 1; options.get("npt", points) != points)
        session.warn(fmt::format("`npt=` changes nothing: the model always has 2n + 1 points, here {}", points));
    problem.method = {.algorithm = "LN_NEWUOA",
                      .relative_step = last / first,
                      .most_evaluations = std::max(1, count_option(options, "maxfun", 1000)),
                      .first_step = first};
    return run(session, problem, x, options.has("maxfun"));
}

void add_stop_options(OptionList& options, const StopOptions& names) {
    for (const char* name :
         {names.least_cost, names.relative_step, names.relative_change, names.absolute_change, names.most_seconds})
        options.push_back(option<double>(name));
    options.insert(options.end(), {option<Vector>(names.absolute_steps), option<Integer>(names.most_evaluations),
                                   option<Integer>(names.population)});
}

} // namespace

void declare_nlopt(Library& library) {
    library.plugin("ff-NLopt");
    OptionList options{option<Integer>("nGradStored")};
    for (const char* name : {"grad", "IConst", "EConst"}) options.push_back(option<ArrayFunction<double>>(name));
    for (const char* name : {"gradIConst", "gradEConst"}) options.push_back(option<Jacobian>(name));
    for (const char* name : {"lb", "ub", "tolIConst", "tolEConst"}) options.push_back(option<Vector>(name));
    add_stop_options(options, outer_options);
    OptionList with_inner = options;
    with_inner.push_back(option<std::string>("subOpt"));
    add_stop_options(with_inner, inner_options);
    for (const Algorithm& algorithm : algorithms)
        library
            .function(
                "nlopt" + std::string(algorithm.tag) + "(cost, x)", help_of(algorithm),
                [&algorithm](Session& session, Cost cost, Vector& x, const Options& given) {
                    return minimise(session, algorithm, cost, x, given);
                },
                algorithm.calls_another() ? with_inner : options)
            .with_effects();

    library.plugin("ffnewuoa");
    library
        .function(
            "newuoa(cost, x)", "The least cost near `x`, by Powell's quadratic models, without derivatives.",
            minimise_by_newuoa,
            {option<double>("rhobeg"), option<double>("rhoend"), option<Integer>("maxfun"), option<Integer>("npt")})
        .with_effects();
}

} // namespace ritz
