// `SNESSolve`, `TSSolve` and `TaoSolve`, which call the script's functions on PETSc's vectors.
#include "builtins/petsc/petsc_names.hpp"
#include "values/petsc/mat_settings.hpp"

namespace ritz {
namespace {

template <class Scalar>
using Update = Callback<Integer(Array<Scalar>)>;
template <class Scalar>
using StopTest = Callback<Integer(Integer, double, double, double, Array<Scalar>, Array<Scalar>)>;
template <class Scalar>
using TimeUpdate = Callback<Integer(double, Array<Scalar>, Array<Scalar>, double)>;
template <class Scalar>
using ImplicitPart = Callback<Array<Scalar>(double, Array<Scalar>, Array<Scalar>)>;
template <class Scalar>
using ExplicitPart = Callback<Array<Scalar>(double, Array<Scalar>)>;
template <class Scalar>
using TimeMonitor = Callback<Integer(Integer, double, Array<Scalar>)>;

using Reals = Array<double>;
using UpdateWithMultipliers = Callback<Integer(Reals, Reals)>;
using UpdateWithBothMultipliers = Callback<Integer(Reals, Reals, Reals)>;

/// Hands PETSc what a script's function has just assigned to `matrix`, or to its blocks.
template <class Scalar>
void hand_over(Mat<Scalar>& matrix, const DistributedPtr<Scalar>& expected) {
    if (matrix.filled() != expected)
        fail("the function has given the `Mat` other sizes while PETSc's solver is using it");
}

template <class Scalar>
MatrixUpdate<Scalar> update_of(const MatPtr<Scalar>& matrix, const Update<Scalar>& function) {
    return [matrix, expected = matrix->current(), function](std::span<const Scalar> x) {
        function(array_from(x));
        hand_over(*matrix, expected);
    };
}

/// `sparams=` stays with the matrix, as after `set`.
template <class Scalar>
KrylovSettings<Scalar> settings_of(Session& session, Mat<Scalar>& matrix, const Options& options) {
    MatSettings<Scalar>& settings = matrix.change_settings();
    settings.krylov.options = options_so_far(session, options.get<std::string>("sparams", ""));
    return matrix.current()->settings();
}

template <class Scalar>
std::vector<Scalar> owned_vector(const Mat<Scalar>& matrix, const Array<Scalar>& array) {
    require_owned(*matrix.rows(), array.size());
    return array.to_vector();
}

template <class Scalar>
UnknownBounds<Scalar> bounds_of(const Mat<Scalar>& matrix, const Options& options) {
    UnknownBounds<Scalar> bounds;
    if (const auto lower = options.find<Array<Scalar>>("xl")) bounds.lower = owned_vector(matrix, *lower);
    if (const auto upper = options.find<Array<Scalar>>("xu")) bounds.upper = owned_vector(matrix, *upper);
    return bounds;
}

/// `kind` is such as "snes", and `what` completes "PETSc's ...".
void judge(Session& session, const PetscOutcome& outcome, const Options& options, const std::string& kind,
           std::string_view what) {
    warn_of_unused(session, outcome, options, kind + "_");
    options.write_reference<Integer>("reason", outcome.code);
    if (outcome.code >= 0 || options.has("reason")) return;
    const std::string message = fmt::format("PETSc's {} did not converge: {}", what, outcome.reason);
    const std::string help = fmt::format(
        "`-{}_monitor` in `sparams=` shows its progress; with `reason=n` the script gets the code and goes on", kind);
    report_failure(session, outcome, Error(message, help));
}

template <class Scalar>
void solve_nonlinear(Session& session, const MatPtr<Scalar>& matrix, const Update<Scalar>& jacobian,
                     const VectorFunction<Scalar>& residual, const Array<Scalar>* b, Array<Scalar>& x,
                     const Options& options) {
    const KrylovSettings<Scalar> settings = settings_of(session, *matrix, options);
    PetscEquation<Scalar> problem{
        matrix->current(), update_of(matrix, jacobian), map_of(residual), {}, bounds_of(*matrix, options)};
    if (b != nullptr && matrix->ranks().combined(b->size() > 0, Combination::any) != 0)
        problem.right_side = owned_vector(*matrix, *b);
    for (const char* name : {"monitor", "convergence"})
        if (const auto test = options.find<StopTest<Scalar>>(name))
            problem.stop_test = [test](const auto& now) {
                return static_cast<int>((*test)(now.step, now.solution_norm, now.update_norm, now.residual_norm,
                                                array_from(now.solution), array_from(now.update)));
            };
    std::vector<Scalar> solution = owned_vector(*matrix, x);
    judge(session, petsc<Scalar>(session).solve_nonlinear(problem, settings, solution), options, "snes",
          "non-linear solver");
    store(x, std::move(solution));
}

template <class Scalar>
void evolve(Session& session, const MatPtr<Scalar>& matrix, const TimeUpdate<Scalar>& jacobian,
            const ImplicitPart<Scalar>* implicit_part, const ExplicitPart<Scalar>* explicit_part, Array<Scalar>& x,
            const Options& options) {
    using View = std::span<const Scalar>;
    KrylovSettings<Scalar> settings = settings_of(session, *matrix, options);
    settings.last_options = options.get<std::string>("sparams", "");
    PetscEvolution<Scalar> problem{matrix->current()};
    problem.update_jacobian = [&](double time, View point, View rate, double shift) {
        jacobian(time, array_from(point), array_from(rate), shift);
        hand_over(*matrix, problem.jacobian);
    };
    if (implicit_part != nullptr)
        problem.implicit_part = [&](double time, View point, View rate, std::span<Scalar> result) {
            copy_result(*(*implicit_part)(time, array_from(point), array_from(rate)), result);
        };
    if (explicit_part != nullptr)
        problem.explicit_part = [&](double time, View point, std::span<Scalar> result) {
            copy_result(*(*explicit_part)(time, array_from(point)), result);
        };
    if (const auto monitor = options.find<TimeMonitor<Scalar>>("monitor"))
        problem.monitor = [monitor](Integer step, double time, View point) {
            (*monitor)(step, time, array_from(point));
        };
    std::vector<Scalar> solution = owned_vector(*matrix, x);
    judge(session, petsc<Scalar>(session).evolve(problem, settings, solution), options, "ts", "time stepper");
    store(x, std::move(solution));
}

PetscConstraint constraint_of(const Options& options, const char* values_name, const char* update_name,
                              const char* matrix_name) {
    const auto values = options.find<VectorFunction<double>>(values_name);
    const auto update = options.find<Update<double>>(update_name);
    const auto jacobian = options.find<Mat<double>>(matrix_name);
    if (!values && !update && !jacobian) return {};
    if (!values || !update || !jacobian)
        fail("`{}=`, `{}=` and `{}=` go together", values_name, update_name, matrix_name);
    return {jacobian->current(), update_of(jacobian, *update), map_of(*values)};
}

/// The function takes the point, and the multipliers of each kind of constraint that there is.
void read_hessian(const MatPtr<double>& matrix, const Options& options, PetscMinimisation& problem) {
    using View = std::span<const double>;
    if (!options.has("HessianRoutine")) return;
    const bool has_equalities = problem.equalities.jacobian != nullptr;
    const int kinds = (has_equalities ? 1 : 0) + (problem.inequalities.jacobian ? 1 : 0);
    const auto plain = options.find<Update<double>>("HessianRoutine");
    const auto with_one = options.find<UpdateWithMultipliers>("HessianRoutine");
    const auto with_both = options.find<UpdateWithBothMultipliers>("HessianRoutine");
    if (kinds != (plain ? 0 : with_one ? 1 : 2))
        fail("with these constraints, `HessianRoutine=` takes the point and {} array{} of multipliers", kinds,
             kinds == 1 ? "" : "s");
    problem.update_hessian = [=, expected = problem.hessian](View x, View of_equalities, View of_inequalities) {
        if (plain) (*plain)(array_from(x));
        if (with_one) (*with_one)(array_from(x), array_from(has_equalities ? of_equalities : of_inequalities));
        if (with_both) (*with_both)(array_from(x), array_from(of_equalities), array_from(of_inequalities));
        hand_over(*matrix, expected);
    };
}

void minimise(Session& session, MatPtr<double> matrix, Callback<double(Reals)> cost, VectorFunction<double> gradient,
              Reals& x, const Options& options) {
    KrylovSettings<double> settings = settings_of(session, *matrix, options);
    settings.last_options = options.get<std::string>("sparams", "");
    PetscMinimisation problem{.cost = [&](std::span<const double> point) { return cost(array_from(point)); },
                              .gradient = map_of(gradient),
                              .hessian = matrix->current(),
                              .bounds = bounds_of(*matrix, options),
                              .equalities = constraint_of(options, "EqualityConstraints", "JacobianEquality", "JE"),
                              .inequalities =
                                  constraint_of(options, "InequalityConstraints", "JacobianInequality", "JI")};
    read_hessian(matrix, options, problem);
    std::vector<double> solution = owned_vector(*matrix, x);
    judge(session, petsc<double>(session).minimise(problem, settings, solution), options, "tao", "minimisation");
    store(x, std::move(solution));
}

template <class Scalar>
void declare_nonlinear(const PetscNames<Scalar>& names) {
    using Vector = Array<Scalar>;
    OptionList options{option<std::string>("sparams"), option<Integer&>("reason"), option<StopTest<Scalar>>("monitor"),
                       option<StopTest<Scalar>>("convergence")};
    if (!is_complex<Scalar>) options.insert(options.end(), {option<Vector>("xl"), option<Vector>("xu")});
    writing_to(4, names.function(
                      "SNESSolve(A, jacobian, residual, b, x)",
                      "Solves residual(x) = b on PETSc's vectors, from `x`. `jacobian` assigns to `A`.",
                      [](Session& session, MatPtr<Scalar> matrix, Update<Scalar> jacobian,
                         VectorFunction<Scalar> residual, const Vector& b, Vector& x,
                         const Options& given) { solve_nonlinear(session, matrix, jacobian, residual, &b, x, given); },
                      options));
    writing_to(3, names.function(
                      "SNESSolve(A, jacobian, residual, x)", "The same, with b = 0.",
                      [](Session& session, MatPtr<Scalar> matrix, Update<Scalar> jacobian,
                         VectorFunction<Scalar> residual, Vector& x, const Options& given) {
                          solve_nonlinear<Scalar>(session, matrix, jacobian, residual, nullptr, x, given);
                      },
                      options));
}

template <class Scalar>
void declare_evolution(const PetscNames<Scalar>& names) {
    using Vector = Array<Scalar>;
    const OptionList options{option<std::string>("sparams"), option<Integer&>("reason"),
                             option<TimeMonitor<Scalar>>("monitor")};
    writing_to(4,
               names.function(
                   "TSSolve(A, jacobian, F, G, x)",
                   "Advances F(t, x, x') = G(t, x) from `x`. `jacobian(t, x, x', a)` assigns dF/dx + a dF/dx' to `A`.",
                   [](Session& session, MatPtr<Scalar> matrix, TimeUpdate<Scalar> jacobian, ImplicitPart<Scalar> f,
                      ExplicitPart<Scalar> g, Vector& x,
                      const Options& given) { evolve(session, matrix, jacobian, &f, &g, x, given); },
                   options));
    writing_to(3, names.function(
                      "TSSolve(A, jacobian, F, x)", "The same, with G = 0.",
                      [](Session& session, MatPtr<Scalar> matrix, TimeUpdate<Scalar> jacobian, ImplicitPart<Scalar> f,
                         Vector& x,
                         const Options& given) { evolve<Scalar>(session, matrix, jacobian, &f, nullptr, x, given); },
                      options));
    writing_to(
        3,
        names.function(
            "TSSolve(A, jacobian, G, x)", "The same, for x' = G(t, x). An implicit method needs a - dG/dx in `A`.",
            [](Session& session, MatPtr<Scalar> matrix, TimeUpdate<Scalar> jacobian, ExplicitPart<Scalar> g, Vector& x,
               const Options& given) { evolve<Scalar>(session, matrix, jacobian, nullptr, &g, x, given); },
            options));
}

} // namespace

void declare_outer_solvers(MpiNames& names) {
    declare_nonlinear(PetscNames<double>(names));
    declare_nonlinear(PetscNames<Complex>(names));
    declare_evolution(PetscNames<double>(names));
    declare_evolution(PetscNames<Complex>(names));
    writing_to(
        3, names.function(
               "TaoSolve(H, cost, gradient, x)",
               "Minimises `cost` on PETSc's vectors, from `x`. `HessianRoutine=` assigns to `H`.", minimise,
               {option<std::string>("sparams"), option<Integer&>("reason"), option<Reals>("xl"), option<Reals>("xu"),
                option<Update<double>>("HessianRoutine"), option<UpdateWithMultipliers>("HessianRoutine"),
                option<UpdateWithBothMultipliers>("HessianRoutine"),
                option<VectorFunction<double>>("EqualityConstraints"), option<Update<double>>("JacobianEquality"),
                option<Mat<double>>("JE"), option<VectorFunction<double>>("InequalityConstraints"),
                option<Update<double>>("JacobianInequality"), option<Mat<double>>("JI")}));
}

} // namespace ritz
