#include "builtins/sparse/iterations.hpp"

#include "algebra/iterative/function_solver.hpp"
#include "algebra/nonlinear/minimisation.hpp"
#include "algebra/vector_operations.hpp"
#include "builtins/sparse/operands.hpp"
#include "builtins/sparse/topics.hpp"

namespace ritz {
namespace {

using Vector = Array<double>;
using Operator = ArrayFunction<double>;
using Cost = Callback<double(Vector)>;
template <class Scalar>
using StopTest = Callback<bool(Integer, Array<Scalar>, Array<Scalar>)>;

using Method = FunctionIteration;

bool is_gmres(Method method) {
    return method == Method::gmres || method == Method::flexible_gmres;
}

template <class Scalar>
KrylovResult iterate(Method method, KrylovSystem<Scalar> system, VectorSpan<Scalar> x, const Options& options) {
    KrylovLimits limits{options.read_reference<double>("veps").value_or(options.get("eps", 1e-6)),
                        std::min(options.get<Integer>("nbiter", 100), Integer{1} << 60),
                        options.get<Integer>("dimKrylov", 50)};
    // FreeFEM's conjugate gradients count from 0 to nbiter.
    if (!is_gmres(method)) ++limits.iterations;
    if constexpr (!is_complex<Scalar>) {
        if (method == Method::cg) return solve_function_by_cg(system, x, limits);
        if (method == Method::nonlinear_cg) return nonlinear_conjugate_gradients(system, x, limits);
    }
    system.is_flexible = method == Method::flexible_gmres;
    return solve_function_by_gmres(system, x, limits);
}

template <class Scalar>
Integer run(Session& session, Method method, const ArrayFunction<Scalar>& function, Array<Scalar>& x,
            const Array<Scalar>* b, const Options& options, CommunicatorPtr ranks = nullptr) {
    using Values = std::span<const Scalar>;
    if (b != nullptr && b->size() != x.size())
        fail("the unknown array has size {} and the right side has size {}", x.size(), b->size());
    const std::vector<Scalar> right_side = b != nullptr ? b->to_vector() : std::vector<Scalar>();
    KrylovSystem<Scalar> system{as_vector_map(function, "the function"),
                                vector_map_option<Scalar>(options, "precon", "the preconditioner"), right_side};
    system.ranks = std::move(ranks);
    if (const auto stop = options.find<StopTest<Scalar>>("stop"))
        system.stop = [stop, &system](Integer iteration, Values point, Values residual) {
            return system.holds_everywhere((*stop)(iteration - 1, std::make_shared<Array<Scalar>>(point),
                                                   std::make_shared<Array<Scalar>>(residual)));
        };
    // Callbacks may change or resize the script's array, so the methods work on a copy of it.
    std::vector<Scalar> solution = x.to_vector();
    const KrylovResult result = iterate(method, system, solution, options);
    if (!std::isfinite(result.residual) || !all_finite<Scalar>(solution))
        throw Error("the iteration met a value that is not finite", result.iterations == 0
                                                                        ? "check what the function returns at the start"
                                                                        : "the problem may have no solution");
    x.assign(Array<Scalar>(std::move(solution)));
    // A script that sets the limit takes what those iterations give.
    if (result.status == KrylovStatus::not_converged && !options.has("nbiter"))
        session.warn(fmt::format("the iteration did not converge in {} steps", result.iterations),
                     "`nbiter=` allows more; the value returned tells whether it converged");
    if (is_gmres(method)) return result.status == KrylovStatus::not_converged ? 1 : 0;
    if (result.threshold > 0) options.write_reference("veps", -result.threshold);
    return static_cast<Integer>(result.status);
}

template <Method method, class Scalar = double>
Integer with_right_side(Session& session, ArrayFunction<Scalar> function, Array<Scalar>& x, const Array<Scalar>& b,
                        const Options& options) {
    return run(session, method, function, x, &b, options);
}

template <Method method, class Scalar = double>
Integer without_right_side(Session& session, ArrayFunction<Scalar> function, Array<Scalar>& x, const Options& options) {
    return run<Scalar>(session, method, function, x, nullptr, options);
}

template <class Scalar>
OptionList iteration_options(Method method) {
    OptionList options{option<double>("eps"),
                       option<double&>("veps"),
                       option<Integer>("nbiter"),
                       option<ArrayFunction<Scalar>>("precon"),
                       option<StopTest<Scalar>>("stop"),
                       option<Integer>("verbosity")};
    if (is_gmres(method)) options.push_back(option<Integer>("dimKrylov"));
    return options;
}

template <class Scalar>
void declare_gmres(Library& library) {
    const OptionList options = iteration_options<Scalar>(Method::gmres);
    const auto declare = [&](std::string_view heading, std::string_view help, auto function) {
        library.function(heading, help, function, options).with_effects();
    };
    declare("LinearGMRES(A, x, b)", "Solves `A(x) = b` by GMRES: 0 if it converges.",
            with_right_side<Method::gmres, Scalar>);
    for (const char* heading : {"LinearGMRES(f, x)", "AffineGMRES(f, x)"})
        declare(heading, "Solves `f(x) = 0` for an affine `f`, by GMRES.", without_right_side<Method::gmres, Scalar>);
    declare("LinearFGMRES(A, x, b)", "Solves `A(x) = b` by GMRES, with a `precon=` that may vary: 0 if it converges.",
            with_right_side<Method::flexible_gmres, Scalar>);
    for (const char* heading : {"LinearFGMRES(f, x)", "AffineFGMRES(f, x)"})
        declare(heading, "Solves `f(x) = 0` for an affine `f`, by GMRES with a `precon=` that may vary.",
                without_right_side<Method::flexible_gmres, Scalar>);
}

Integer minimise(const Cost& cost, const Operator& gradient, Vector& x, const Options& options, Objective objective) {
    objective.value = [&](std::span<const double> point) { return cost(copy_of(point)); };
    objective.gradient = as_vector_map(gradient, "the gradient");
    std::vector<double> solution = x.to_vector();
    const DescentLimits limits{std::abs(options.get("eps", 1e-6)), options.get<Integer>("nbiter", 100),
                               options.get<Integer>("nbiterline", 100)};
    const bool converged = descend(objective, solution, limits);
    x.assign(Vector(std::move(solution)));
    return converged ? 0 : 1;
}

Integer minimise_with_hessian(Session& session, Cost cost, Operator gradient, Callback<Matrix<double>(Vector)> hessian,
                              Vector& x, const Options& options) {
    const auto solve = [&](std::span<const double> point, std::span<const double> b, std::span<double> step) {
        solve_with<double>(session, *hessian(copy_of(point)), b, step);
    };
    return minimise(cost, gradient, x, options, {.solve_hessian = solve});
}

} // namespace

OptionList iteration_option_list(Method method) {
    return iteration_options<double>(method);
}

Integer iterate_on_function(Session& session, Method method, const Operator& function, Vector& x, const Vector* b,
                            const Options& options, CommunicatorPtr ranks) {
    return run(session, method, function, x, b, options, std::move(ranks));
}

void declare_iterations(Library& library) {
    library.topic("Iterative methods and optimisation");
    OptionList options = iteration_option_list(Method::cg);
    const auto declare = [&](std::string_view heading, std::string_view help, auto function) {
        library.function(heading, help, function, options).with_effects();
    };
    declare("LinearCG(A, x, b)", "Solves `A(x) = b` by conjugate gradients: 1 if it converges, 2 if `x` solves it.",
            with_right_side<Method::cg>);
    for (const char* heading : {"LinearCG(f, x)", "AffineCG(f, x)"})
        declare(heading, "Solves `f(x) = 0` for an affine `f`, by conjugate gradients.",
                without_right_side<Method::cg>);
    declare("NLCG(gradient, x)", "Minimises a convex function by non-linear conjugate gradients.",
            without_right_side<Method::nonlinear_cg>);

    library.plugin("fgmres");
    declare_gmres<double>(library);
    declare_gmres<Complex>(library);

    options = {option<double>("eps"), option<Integer>("nbiter"), option<Integer>("nbiterline")};
    declare("BFGS(cost, gradient, x)", "Minimises by the BFGS method: 0 if it converges.",
            [](Cost cost, Operator gradient, Vector& x, const Options& given) {
                return minimise(cost, gradient, x, given, {});
            });
    declare("Newton(cost, gradient, hessian, x)", "Minimises by Newton's method: 0 if it converges.",
            minimise_with_hessian);
}

} // namespace ritz
