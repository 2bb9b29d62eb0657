#include "algebra/dense/blas.hpp"
#include "algebra/nonlinear/constrained.hpp"
#include "algebra/sparse/products.hpp"
#include "algebra/vector_operations.hpp"
#include "base/files/files.hpp"
#include "base/files/sandbox.hpp"
#include "base/process/lone_mpi.hpp"
#include "builtins/sparse/operands.hpp"
#include "builtins/sparse/topics.hpp"
#include "compile/compiler.hpp"
#include "values/arrays/array_function.hpp"

#include <mutex>
#include <unistd.h>

namespace ritz {
namespace {

/// Some builds of Ipopt start MPI as they are loaded.
const IpoptModule& ipopt_module() {
    const auto load = []() -> const IpoptModule& { return load_blas_module<IpoptModule>("ipopt"); };
    static std::once_flag first;
    std::call_once(first, [&] {
        const LoneMpiSettings settings;
        load();
    });
    return load();
}

using Vector = Array<double>;
using Values = ConstrainedProblem::Vector;
using Cost = Callback<double(Vector)>;
using MatrixFunction = Callback<Matrix<double>(Vector)>;
using LagrangianHessian = Callback<Matrix<double>(Vector, double, Vector)>;

constexpr double no_bound = 1e19;

/// `A`, `b`, `[A, b]` or `[b, A]`. What is left out is null.
struct AffineParts {
    NodePtr matrix, vector;
    explicit operator bool() const { return matrix || vector; }
};

/// The arguments of a call, by their roles. Those that it does not have are null.
struct Roles {
    NodePtr cost, gradient, hessian, lagrangian_hessian, constraints, jacobian, start;
    AffineParts quadratic_cost, affine_constraints;
};

class RoleReader {
public:
    explicit RoleReader(const Call& call) : call_(call) {}

    Roles read() {
        Roles roles;
        if ((roles.cost = take<Cost>())) {
            roles.gradient = required(take<ArrayFunction<double>>());
            roles.hessian = take<MatrixFunction>();
            if (!roles.hessian) roles.lagrangian_hessian = take<LagrangianHessian>();
        } else {
            roles.quadratic_cost = required(take_coefficients());
        }
        if ((roles.constraints = take<ArrayFunction<double>>()))
            roles.jacobian = required(take<MatrixFunction>());
        else if (next_ + 1 < call_.arguments.size())
            required((roles.affine_constraints = take_coefficients()).matrix);
        roles.start = required(take<Vector&>());
        required(next_ == call_.arguments.size());
        return roles;
    }

private:
    template <class T>
    NodePtr as_argument(const NodePtr& node) const {
        const Parameter parameter = binding::Argument<T>::parameter();
        return call_.compiler.conversion_cost(*node, parameter) ? call_.compiler.convert(node, parameter) : nullptr;
    }

    template <class T>
    NodePtr take() {
        NodePtr node = next_ < call_.arguments.size() ? as_argument<T>(call_.arguments[next_]) : nullptr;
        if (node) ++next_;
        return node;
    }

    AffineParts take_coefficients() {
        required(next_ < call_.arguments.size());
        const NodePtr& argument = call_.arguments[next_++];
        AffineParts found;
        for (const NodePtr& item : is_list(*argument) ? argument->operands : std::vector{argument}) {
            const NodePtr matrix = as_argument<Matrix<double>&>(item);
            NodePtr& role = matrix ? found.matrix : found.vector;
            required(!role);
            role = required(matrix ? matrix : as_argument<Vector&>(item));
        }
        return found;
    }

    template <class T>
    T required(T found) const {
        if (!found)
            compile_error(call_.location, "these arguments do not describe a problem for `IPOPT`",
                          "give the cost (`J, dJ`, `J, dJ, H` or `[A, b]`), any constraints (`C, dC` or `[A, b]`), "
                          "and then the array of unknowns");
        return found;
    }

    const Call& call_;
    std::size_t next_ = 0;
};

template <class T>
T function_of(const NodePtr& node) {
    return binding::Argument<T>::read(node);
}

/// x -> A x + b
struct AffineMap {
    AffineMap(const AffineParts& given, Integer size, ThreadPool& threads) : pool(&threads) {
        matrix = given.matrix ? value_of<Matrix<double>>(*given.matrix)->gather()
                              : Matrix<double>(RowBuilder<double>(size, size).finish()).gather();
        constant =
            given.vector ? value_of<Vector>(*given.vector)->to_vector() : std::vector<double>(matrix->row_count());
        if (matrix->column_count() != size || matrix->row_count() != std::ssize(constant))
            fail("a {} x {} matrix and an array of size {} do not fit a problem with {} unknowns", matrix->row_count(),
                 matrix->column_count(), constant.size(), size);
    }

    void operator()(Values x, std::span<double> y) const {
        multiply(*matrix, x, y, *pool);
        add_multiple<double>(1, constant, y);
    }

    MatrixPtr<double> matrix;
    std::vector<double> constant;
    ThreadPool* pool;
};

void read_cost(const Roles& roles, Integer size, ThreadPool& pool, ConstrainedProblem& problem) {
    const auto weighted = [](double weight, const MatrixPtr<double>& matrix) {
        return std::make_shared<SparseMatrix<double>>(scaled(weight, *matrix));
    };
    if (roles.quadratic_cost) {
        const AffineMap gradient(roles.quadratic_cost, size, pool);
        problem.gradient = gradient;
        problem.cost = [gradient](Values x) {
            std::vector<double> slope(x.size());
            gradient(x, slope);
            return (inner_product<double>(slope, x) + inner_product<double>(gradient.constant, x)) / 2;
        };
        // The curvature of constraints that are functions is not known.
        if (!roles.constraints)
            problem.hessian = [=](Values, double weight, Values) { return weighted(weight, gradient.matrix); };
        return;
    }
    problem.cost = [cost = function_of<Cost>(roles.cost)](Values x) { return cost(copy_of(x)); };
    problem.gradient = as_vector_map(function_of<ArrayFunction<double>>(roles.gradient), "the gradient");
    if (roles.hessian)
        problem.hessian = [=, hessian = function_of<MatrixFunction>(roles.hessian)](Values x, double weight, Values) {
            return weighted(weight, hessian(copy_of(x))->gather());
        };
    if (roles.lagrangian_hessian)
        problem.hessian = [hessian = function_of<LagrangianHessian>(roles.lagrangian_hessian)](Values x, double weight,
                                                                                               Values multipliers) {
            return hessian(copy_of(x), weight, copy_of(multipliers))->gather();
        };
}

/// Returns their number.
Integer read_constraints(const Roles& roles, Values start, ThreadPool& pool, ConstrainedProblem& problem) {
    if (roles.affine_constraints) {
        const AffineMap constraints(roles.affine_constraints, std::ssize(start), pool);
        problem.constraints = constraints;
        problem.jacobian = [matrix = constraints.matrix](Values) { return matrix; };
        return constraints.matrix->row_count();
    }
    if (!roles.constraints) return 0;
    const auto constraints = function_of<ArrayFunction<double>>(roles.constraints);
    problem.constraints = as_vector_map(constraints, "the function of the constraints");
    problem.jacobian = [jacobian = function_of<MatrixFunction>(roles.jacobian)](Values x) {
        return jacobian(copy_of(x))->gather();
    };
    return constraints(copy_of(start))->size();
}

std::vector<double> array_option(const Options& options, const char* name, Integer size, double fallback) {
    const auto given = options.find<Vector>(name);
    if (given && given->size() != size) fail("`{}=` has size {}, and should have size {}", name, given->size(), size);
    return given ? given->to_vector() : std::vector(size, fallback);
}

PatternPtr pattern_option(const Options& options, const char* name) {
    const auto given = options.find<PointExpressions<Array<Integer>>>(name);
    if (!given) return nullptr;
    if (given->nodes.size() != 2) fail("`{}=` takes two arrays of indices, as `[I, J]`", name);
    const auto rows = value_of<Array<Integer>>(*given->nodes[0]);
    const auto columns = value_of<Array<Integer>>(*given->nodes[1]);
    return from_arrays(*rows, *columns, Vector(rows->size())).gather()->pattern;
}

struct Setting {
    const char* option;
    const char* name;
};
constexpr Setting integer_settings[] = {{"maxiter", "max_iter"}, {"printlevel", "print_level"}};
constexpr Setting real_settings[] = {{"tol", "tol"},
                                     {"maxcputime", "max_cpu_time"},
                                     {"muinit", "mu_init"},
                                     {"mumin", "mu_min"},
                                     {"pivtol", "mumps_pivtol"},
                                     {"brf", "bound_relax_factor"},
                                     {"dttol", "derivative_test_tol"},
                                     {"dth", "derivative_test_perturbation"}};
constexpr Setting text_settings[] = {
    {"derivativetest", "derivative_test"}, {"fixedvar", "fixed_variable_treatment"}, {"mustrategy", "mu_strategy"}};

void read_settings(const Options& options, ConstrainedProblem& problem) {
    auto& settings = problem.settings;
    settings = {{"print_level", Integer{options.has("derivativetest") ? 4 : 0}}, {"mu_strategy", "adaptive"}};
    for (const auto& [option, name] : integer_settings)
        if (const auto value = options.find<Integer>(option)) settings.emplace_back(name, *value);
    for (const auto& [option, name] : real_settings)
        if (const auto value = options.find<double>(option)) settings.emplace_back(name, *value);
    for (const auto& [option, name] : text_settings)
        if (const auto value = options.find<std::string>(option)) settings.emplace_back(name, *value);
    if (options.get("warmstart", false)) settings.emplace_back("warm_start_init_point", "yes");
    if (!options.get("linesearch", true)) settings.emplace_back("accept_every_trial_step", "yes");
    if (options.get("bfgs", false)) problem.hessian = nullptr;
    problem.settings_file = options.get<std::string>("optfile", "ipopt.opt");
    if (!options.has("optfile") && access(problem.settings_file.c_str(), F_OK) != 0) return;
    require_unrestricted(fmt::format("`{}`: Ipopt's options can name files and libraries", problem.settings_file));
    problem.settings_text = read_text(problem.settings_file);
}

void check_bounds(const std::vector<double>& lower, const std::vector<double>& upper, const char* what) {
    for (std::size_t i = 0; i < lower.size(); ++i)
        if (!(lower[i] <= upper[i]))
            fail("{} {} has the lower bound {} and the upper bound {}, which nothing meets", what, i, lower[i],
                 upper[i]);
}

/// From Ipopt's ApplicationReturnStatus.
std::string_view cause_of(int status) {
    switch (status) {
    case 2: return "the constraints seem to have no solution";
    case 3: return "its steps became too small";
    case 4: return "the unknowns grow without bound";
    case -1: return "it reached the limit of `maxiter=`";
    case -2: return "it could not get back to a point that meets the constraints";
    case -3: return "it could not compute a step";
    case -4: return "it reached the limit of `maxcputime=`";
    case -10: return "there are more equality constraints than unknowns";
    case -13: return "a function gave a value that is not finite";
    default: return "it failed";
    }
}

Integer minimise(Session& session, const Roles& roles, const Options& options) {
    const std::shared_ptr<Vector> x = value_of<Vector>(*roles.start);
    const Integer size = x->size();
    if (size == 0) fail("the array of unknowns is empty");
    ConstrainedPoint point{x->to_vector()};
    ConstrainedProblem problem;
    read_cost(roles, size, session.threads, problem);
    const Integer constraint_count = read_constraints(roles, point.x, session.threads, problem);
    read_settings(options, problem);
    problem.lower = array_option(options, "lb", size, -no_bound);
    problem.upper = array_option(options, "ub", size, no_bound);
    problem.constraint_lower = array_option(options, "clb", constraint_count, -no_bound);
    problem.constraint_upper = array_option(options, "cub", constraint_count, no_bound);
    check_bounds(problem.lower, problem.upper, "unknown");
    check_bounds(problem.constraint_lower, problem.constraint_upper, "constraint");
    problem.jacobian_pattern = pattern_option(options, "structjacc");
    problem.hessian_pattern = pattern_option(options, "structhess");
    point.lower_multipliers = array_option(options, "lz", size, 1);
    point.upper_multipliers = array_option(options, "uz", size, 1);
    point.constraint_multipliers = array_option(options, "lm", constraint_count, 1);

    const int status = ipopt_module().minimise(problem, point);
    x->assign(Vector(std::move(point.x)));
    for (const auto& [name, values] : {std::pair("lz", &point.lower_multipliers),
                                       {"uz", &point.upper_multipliers},
                                       {"lm", &point.constraint_multipliers}})
        if (const auto target = options.find<Vector>(name)) target->assign(Vector(std::move(*values)));
    options.write_reference("objvalue", point.cost);
    if (status != 0 && status != 1)
        session.warn(fmt::format("Ipopt stopped short of a minimum, with status {}: {}", status, cause_of(status)),
                     "`printlevel=5` shows its log");
    return status;
}

NodePtr compile_call(const Call& call) {
    return make_action(type_of<Integer>(), call.location, call.arguments,
                       [&session = call.session, roles = RoleReader(call).read(), options = Options(call.options)] {
                           return minimise(session, roles, options);
                       });
}

} // namespace

void declare_ipopt(Library& library) {
    OptionList options{option<std::string>("optfile"), option<double&>("objvalue"), option<Integer>("autostruct")};
    for (const char* name : {"lb", "ub", "clb", "cub", "lz", "uz", "lm"}) options.push_back(option<Vector>(name));
    for (const char* name : {"bfgs", "warmstart", "linesearch", "checkindex"}) options.push_back(option<bool>(name));
    for (const char* name : {"structjacc", "structhess"})
        options.push_back(option<PointExpressions<Array<Integer>>>(name));
    for (const Setting& setting : integer_settings) options.push_back(option<Integer>(setting.option));
    for (const Setting& setting : real_settings) options.push_back(option<double>(setting.option));
    for (const Setting& setting : text_settings) options.push_back(option<std::string>(setting.option));
    library.plugin("ff-Ipopt");
    library.form("IPOPT(problem)", "Minimises a cost under bounds and constraints: 0 if it succeeds.",
                 {{&type_of<Anything>(), Passing::rest}}, compile_call, std::move(options));
}

} // namespace ritz
