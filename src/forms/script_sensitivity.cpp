// `sensitivity` of a script's problem: traces the objective and the form onto tapes, for the adjoint method.
#include "algebra/sparse/digests.hpp"
#include "forms/recorder.hpp"
#include "forms/script_controls.hpp"
#include "forms/script_problem.hpp"
#include "problem/gradient/adjoint.hpp"
#include "runtime/profile.hpp"
#include "values/fem/services.hpp"
#include "values/sparse/matrix.hpp"

#include <algorithm>

namespace ritz {
namespace {

[[noreturn]] void fail_unsolved(const WeakForm& form) {
    throw Error(
        fmt::format("`{}` is not solved for its present data, so it has no sensitivity", form.name),
        fmt::format("run `{};` after the last change to its coefficients, its mesh or its unknowns", form.name));
}

template <class Scalar>
void add_if_first_component(const Node& node, const MeshValue* mesh, std::vector<bool>& moving) {
    const auto function = value_of<Function<Scalar>>(node);
    if (function->component == 0) moving.push_back(mesh != nullptr && function->coefficients->fespace().follows(*mesh));
}

/// For each function that the `components` list, whether its space follows `mesh`.
std::vector<bool> moving_spaces(std::span<const NodePtr> components, const MeshValue* mesh) {
    std::vector<bool> moving;
    for (const NodePtr& node : components)
        (is_complex_function(*node) ? add_if_first_component<Complex> : add_if_first_component<double>)(*node, mesh,
                                                                                                        moving);
    return moving;
}

/// Of a matrix or an array whose entries are Scalar; none for any other value.
template <class Scalar>
std::optional<Digest> digest_if_assembled(Session& session, const Node& node) {
    if (node.type->is_a(type_of<Matrix<Scalar>>()))
        return matrix_digest(workspace(session).cache(), value_of<Matrix<Scalar>>(node)->gather());
    if (!node.type->is_a(type_of<Array<Scalar>>())) return std::nullopt;
    const std::vector<Scalar> entries = value_of<Array<Scalar>>(node)->to_vector();
    return digest_of(std::as_bytes(std::span(entries)));
}

void require_fixed_assembled_terms(Session& session, const WeakForm& form, Recorder& recorder) {
    for (const auto* terms : {&form.matrices, &form.vectors})
        for (const WeakForm::AssembledTerm& term : *terms)
            recorder.require_same(*term.value, [&] {
                const std::optional<Digest> real = digest_if_assembled<double>(session, *term.value);
                return real ? *real : digest_if_assembled<Complex>(session, *term.value).value();
            });
}

TapedObjective tape_objective(Session& session, const Node& objective, Recorder& recorder) {
    Tracer tracer(session, &recorder);
    const Symbol value = tracer.real(objective);
    recorder.require_fixed_callbacks(tracer.graph, [] {});
    return {std::move(tracer.graph), std::move(recorder.tape), value};
}

/// All but the solution and the spaces that move.
template <class Scalar>
TapedProblem<Scalar> tape_problem(Session& session, const WeakForm& form, const FormTracer<Scalar>& tracer,
                                  std::span<const Scalar> u, Recorder& recorder) {
    TapedProblem<Scalar> problem{.terms = tracer.watched(recorder), .is_residual = !form.unknowns.empty()};
    for (const auto* terms : {&form.bilinear, &form.linear})
        for (const WeakForm::IntegralTerm& term : *terms)
            problem.moving.integrals.push_back(recorder.moves(*term.integral.domain));
    require_fixed_assembled_terms(session, form, recorder);
    recorder.require_fixed_callbacks(problem.terms.graph,
                                     [&] { Problem<Scalar>(numerics(session), problem.terms).residual(u); });
    problem.tape = std::move(recorder.tape);
    return problem;
}

/// The controls and the solution, which must be apart.
std::vector<NumberSpan> changing_numbers(Session& session, const WeakForm& form, const ScriptControls& controls,
                                         std::span<const Field> solution) {
    std::vector<NumberSpan> numbers = controls.controls().numbers;
    for (const Field& function : solution) {
        const NumberSpan unknown = NumberSpan::of_function(function);
        for (const auto& [location, slope] : controls.named())
            if (slope < controls.controls().numbers.size() && numbers[slope].overlaps(unknown))
                fail("{} is an unknown of `{}`, so it cannot be a control", quoted(session, location), form.name);
        numbers.push_back(unknown);
    }
    return numbers;
}

/// A derivative that is zero for want of any term is far more often a mistake than an answer.
std::vector<double> checked_values(Session& session, const WeakForm& form, const Node& objective,
                                   const ScriptControls& controls, const Gradient& gradient) {
    if (gradient.objective_is_fixed)
        throw Error(fmt::format("the objective, {}, depends neither on the solution of `{}` nor on a control",
                                quoted(session, objective.location), form.name),
                    "a variable holds a number and not its formula: give the expression itself, a `func` or a macro");
    std::vector<double> values;
    for (const auto& [location, number] : controls.named()) {
        const Slope& slope = gradient.slopes[number];
        if (!slope.is_reached)
            throw Error(fmt::format("neither `{}` nor the objective has a derivative by {}", form.name,
                                    quoted(session, location)),
                        "a variable, a function or a mesh that was computed from it earlier is fixed data, so write "
                        "the formula in the problem, or as a `func`; a comparison or a rounding has no derivative");
        if (!all_finite<double>(slope.values)) fail("the derivative by {} is not finite", quoted(session, location));
        values.insert(values.end(), slope.values.begin(), slope.values.end());
    }
    return values;
}

} // namespace

template <class Scalar>
std::vector<double> ScriptProblem<Scalar>::sensitivity(const Node& objective, const ScriptControls& controls) {
    const Unknowns<Scalar> unknowns(trial_);
    std::vector<Field> solution;
    for (const auto& function : unknowns.functions()) {
        if (!function->is_set() || *function->space() != *unknowns.spaces()[solution.size()]) fail_unsolved(form_);
        solution.push_back(function->field());
    }
    const FormTracer<Scalar> tracer = tracer_for(unknowns);
    const Profile::During during(session_, Phase::assembly);
    const std::vector<Scalar> u = unknowns.gather();

    Probe probe(changing_numbers(session_, form_, controls, solution), controls.mesh());
    Recorder of_objective(session_, probe, controls.mesh());
    Recorder of_problem(session_, probe, controls.mesh());
    TapedObjective taped_objective = tape_objective(session_, objective, of_objective);
    TapedProblem<Scalar> problem = tape_problem<Scalar>(session_, form_, tracer, u, of_problem);
    problem.solution = solution;
    problem.moving.trial = moving_spaces(trial_, controls.mesh());
    problem.moving.test = moving_spaces(test_, controls.mesh());

    SolverOptions options = tracer.solver_options();
    if (problem.is_residual) options = for_newton_steps(options);
    const Linearisation linearisation =
        problem.is_residual
            ? linearise<Scalar>(numerics(session_), tracer.residual(), options, u, newton_options().eps)
            : linearise<Scalar>(numerics(session_), tracer.problem(WantedTerms::both), options, u, solved_);
    if (!linearisation.is_solved) fail_unsolved(form_);
    const Gradient gradient =
        total_derivative(workspace(session_), taped_objective, problem, linearisation, controls.controls());
    return checked_values(session_, form_, objective, controls, gradient);
}

template std::vector<double> ScriptProblem<double>::sensitivity(const Node&, const ScriptControls&);
template std::vector<double> ScriptProblem<Complex>::sensitivity(const Node&, const ScriptControls&);

} // namespace ritz
