#include "forms/script_problem.hpp"

#include "problem/gradient/linearisation.hpp"
#include "runtime/profile.hpp"
#include "values/fem/services.hpp"
#include "values/sparse/matrix_text.hpp"

#include <algorithm>
#include <ostream>

namespace ritz {
namespace {

bool are_numbered_alike(const SpacePtr& a, const SpacePtr& b) {
    return a->dof_count() == b->dof_count() && a->dofs_per_cell() == b->dofs_per_cell();
}

/// Test functions only lend their names, so the components of one space need not belong to one function.
template <class Scalar>
std::vector<SpacePtr> spaces_of_tests(std::span<const NodePtr> tests) {
    std::vector<SpacePtr> spaces;
    for (int component = 0; const NodePtr& test : tests) {
        const auto function = value_of<Function<Scalar>>(*test);
        const SpacePtr& space = function->coefficients->fespace().current();
        if (component == 0) spaces.push_back(space);
        if (function->component != component || !are_numbered_alike(space, spaces.back()))
            throw Error("the test functions are not the components of their space, in their order",
                        "list them as they were declared: `[v1, v2]` after `Vh [v1, v2];`");
        component = (component + 1) % space->component_count();
    }
    return spaces;
}

} // namespace

template <class Scalar>
FormTracer<Scalar> ScriptProblem<Scalar>::tracer_for(const Unknowns<Scalar>& unknowns) const {
    const std::vector<SpacePtr> test_spaces =
        is_complex_function(*test_.front()) ? spaces_of_tests<Complex>(test_) : spaces_of_tests<double>(test_);
    if (dof_count(test_spaces) != dof_count(unknowns.spaces()))
        fail("`{}` has {} unknown values but {} equations: its test functions need a space as large as its "
             "unknowns'",
             form_.name, dof_count(unknowns.spaces()), dof_count(test_spaces));
    if (!form_.conditions.empty() && !std::ranges::equal(test_spaces, unknowns.spaces(), are_numbered_alike))
        throw Error(
            fmt::format("the test functions of `{}` are not in the spaces of its unknowns, as `on` needs", form_.name),
            "list them in the same order as the unknowns, each from the same `fespace`");
    return {session_, form_, unknowns.spaces(), test_spaces, options_};
}

template <class Scalar>
void ScriptProblem<Scalar>::solve() {
    const Unknowns<Scalar> unknowns(trial_);
    const FormTracer<Scalar> tracer = tracer_for(unknowns);
    const Profile::During during(session_, Phase::assembly);
    if (form_.unknowns.empty())
        solve_linear(unknowns, tracer);
    else
        solve_nonlinear(unknowns, tracer);
}

template <class Scalar>
void ScriptProblem<Scalar>::solve_linear(const Unknowns<Scalar>& unknowns, const FormTracer<Scalar>& tracer) {
    const auto same = [](const SpacePtr& a, const SpacePtr& b) { return *a == *b; };
    const bool keeps_matrix =
        options_.get("init", false) && std::ranges::equal(matrix_spaces_, unknowns.spaces(), same);
    Problem<Scalar> problem = tracer.problem(keeps_matrix ? WantedTerms::vector : WantedTerms::both);
    examiner_.examine(session_, problem);
    if (keeps_matrix) problem.adopt(matrix_);
    matrix_ = problem.matrix();
    matrix_spaces_ = unknowns.spaces();
    if (const auto prefix = options_.find<std::string>("save"))
        save_system<Scalar>(session_.team, *prefix, matrix_.gather(), problem.right_side());
    std::vector<Scalar> solution = unknowns.gather();
    problem.solve(tracer.solver_options(), solution);
    solved_ = solution_digest<Scalar>(numerics(session_), problem, solution);
    unknowns.scatter(solution);
}

template <class Scalar>
void ScriptProblem<Scalar>::solve_nonlinear(const Unknowns<Scalar>& unknowns, const FormTracer<Scalar>& tracer) {
    for (const auto& function : unknowns.functions()) move_to_current_mesh(session_, *function);
    tracer.warn_of_hidden_unknowns();
    examiner_.examine(session_, tracer, unknowns.gather());
    NonlinearProblem<Scalar> problem(numerics(session_), [&](std::span<const Scalar> values) {
        unknowns.scatter(values);
        return tracer.residual();
    });
    const SolverOptions linear = for_newton_steps(tracer.solver_options());
    std::vector<Scalar> solution = unknowns.gather();
    try {
        problem.solve(newton_options(), linear, solution);
    } catch (...) {
        unknowns.scatter(solution);
        throw;
    }
    unknowns.scatter(solution);
    jacobian_ = problem.jacobian();
}

template <class Scalar>
NewtonOptions ScriptProblem<Scalar>::newton_options() const {
    NewtonOptions newton{.warn = session_.warning_sink()};
    newton.eps = options_.get("eps", newton.eps);
    newton.iteration_limit = options_.get("nbiter", newton.iteration_limit);
    newton.observe = [this](const NewtonStep& step) {
        if (session_.verbosity <= 0) return;
        session_.settings.output->flush();
        *session_.settings.errors << fmt::format(
            "{}: Newton step {}, residual {:.3e}{}\n", form_.name, step.number, step.residual,
            step.damping < 1 ? fmt::format(", damped to {:.3g}", step.damping) : "");
    };
    return newton;
}

template class ScriptProblem<double>;
template class ScriptProblem<Complex>;

} // namespace ritz
