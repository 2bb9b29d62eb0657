#include "forms/form_tracer.hpp"

#include "algebra/sparse/sparse_operations.hpp"
#include "forms/equations.hpp"
#include "forms/function_values.hpp"
#include "runtime/tracer.hpp"
#include "symbolic/complex_expression.hpp"
#include "values/fem/services.hpp"
#include "values/mesh/labels.hpp"
#include "values/sparse/matrix.hpp"
#include "values/sparse/solver_options.hpp"

#include <algorithm>
#include <unordered_set>

namespace ritz {
namespace {

void check_components(Session& session, const WeakForm& form, std::string_view role,
                      const std::vector<std::string>& names, const std::vector<SpacePtr>& spaces) {
    const auto count = std::ssize(names);
    int available = 0;
    for (const SpacePtr& space : spaces) available += space->component_count();
    if (count == available) return;
    const std::string message = fmt::format("`{}` has {} {}{}, but their space has {} component{}", form.name, count,
                                            role, count == 1 ? "" : "s", available, available == 1 ? "" : "s");
    if (count > available)
        throw Error(message, "in `a(Uh, Vh)`, `Uh` is the unknowns' space and `Vh` the test functions'");
    session.warn(message);
}

const Mesh& mesh_of_component(const std::vector<SpacePtr>& spaces, int component) {
    for (const SpacePtr& space : spaces) {
        if (component < space->component_count()) return space->mesh();
        component -= space->component_count();
    }
    fail("`on` names an unknown that the space does not have");
}

template <class Scalar>
MatrixPtr<Scalar> matrix_of(const Node& term) {
    if constexpr (is_complex<Scalar>) {
        if (term.type == &type_of<Matrix<double>>())
            return std::make_shared<SparseMatrix<Complex>>(to_complex(*value_of<Matrix<double>>(term)->gather()));
    }
    return value_of<Matrix<Scalar>>(term)->gather();
}

template <class Term, class Scalar>
std::vector<Scalar> vector_of(const WeakForm::AssembledTerm& term) {
    const auto array = value_of<Array<Term>>(*term.value);
    std::vector<Scalar> vector(array->size());
    for (Integer i = 0; i < array->size(); ++i) vector[i] = term.sign * (*array)[i];
    return vector;
}

void add_integrals(Tracer& tracer, const std::vector<WeakForm::IntegralTerm>& terms, Form& form) {
    for (const auto& [integral, sign] : terms) {
        const ComplexSymbol integrand = tracer.trace(*integral.integrand);
        form.integrals.push_back(
            {integral.domain->trace(tracer), sign > 0 ? integrand : negate(tracer.graph, integrand)});
    }
}

/// Finds where a residual passes its unknown to something that the graph cannot see into.
class HiddenUnknownSearch {
public:
    HiddenUnknownSearch(Tracer& tracer, const WeakForm& form) : tracer_(tracer), form_(form) {}

    void warn_within(const Node& node) {
        if (!is_hidden(node) || !reads_unknown(node) || !visited_.insert(&node).second) return;
        if (std::none_of(node.operands.begin(), node.operands.end(),
                         [&](const NodePtr& part) { return is_hidden(*part); }))
            tracer_.session.warn(
                fmt::format("`{}` is evaluated point by point, so its derivative is left out of the Jacobian",
                            tracer_.session.sources.text(node.location)),
                "a function has a derivative if it has no side effect, and no loop or index that depends on the point");
        for (const NodePtr& operand : node.operands) warn_within(*operand);
    }

private:
    bool is_hidden(const Node& node) const {
        return node.type->is_number() && node.traits.varies && tracer_.graph.has_callback(tracer_.real(node));
    }

    bool reads_unknown(const Node& node) {
        if (const auto found = reads_.find(&node); found != reads_.end()) return found->second;
        const auto is_it = [&](const NodePtr& unknown) {
            return variable_of(node) != nullptr && variable_of(node) == variable_of(*unknown);
        };
        return reads_[&node] = std::any_of(form_.unknowns.begin(), form_.unknowns.end(), is_it) ||
                               std::any_of(node.operands.begin(), node.operands.end(),
                                           [&](const NodePtr& part) { return reads_unknown(*part); });
    }

    Tracer& tracer_;
    const WeakForm& form_;
    std::unordered_map<const Node*, bool> reads_;
    std::unordered_set<const Node*> visited_;
};

} // namespace

template <class Scalar>
FormTracer<Scalar>::FormTracer(Session& session, const WeakForm& form, std::vector<SpacePtr> trial,
                               std::vector<SpacePtr> test, const Options& options)
    : session_(session), form_(form), trial_(std::move(trial)), test_(std::move(test)) {
    if (!trial_.empty()) check_components(session, form, "unknown", form.trial_names, trial_);
    check_components(session, form, "test function", form.test_names, test_);
    solver_.tgv = session.service<DefaultPenalty>().value;
    read_solver_options(session, options, solver_);
}

template <class Scalar>
Problem<Scalar> FormTracer<Scalar>::problem(WantedTerms wanted) const {
    if (form_.unknowns.empty() || wanted == WantedTerms::vector)
        return {numerics(session_), trace(wanted, wanted != WantedTerms::vector, wanted != WantedTerms::matrix)};
    ResidualTerms<Scalar> at = residual(wanted);
    warn_of_hidden_unknowns();
    return Problem<Scalar>(numerics(session_), std::move(at.terms)).linearised(at.unknowns[0]);
}

template <class Scalar>
ResidualTerms<Scalar> FormTracer<Scalar>::residual(WantedTerms wanted) const {
    // These come first, as an unknown that was never set would be traced as the constant 0.
    ResidualTerms<Scalar> at;
    for (int part = 0; part < (is_complex<Scalar> ? 2 : 1); ++part)
        for (const NodePtr& unknown : form_.unknowns) {
            const auto function = value_of<Function<Scalar>>(*unknown);
            at.unknowns[part].push_back({function->coefficients->field(part), function->component});
        }
    at.terms = trace(wanted, false, true);
    return at;
}

template <class Scalar>
void FormTracer<Scalar>::warn_of_hidden_unknowns() const {
    Tracer tracer(session_);
    for (const auto& term : form_.linear) HiddenUnknownSearch(tracer, form_).warn_within(*term.integral.integrand);
}

template <class Scalar>
ProblemTerms<Scalar> FormTracer<Scalar>::trace(WantedTerms wanted, bool with_bilinear, bool with_linear,
                                               TraceWatcher* watcher) const {
    Tracer tracer(session_, watcher);
    Form form{.trial = trial_,
              .test = test_,
              .penalty = solver_.tgv,
              .trial_names = form_.trial_names,
              .test_names = form_.test_names};
    if (with_bilinear) add_integrals(tracer, form_.bilinear, form);
    if (with_linear) add_integrals(tracer, form_.linear, form);
    for (const WeakForm::Condition& condition : form_.conditions) {
        DirichletCondition& traced = form.conditions.emplace_back();
        for (const WeakForm::Equation& equation : condition.equations)
            traced.equations.push_back(trace_equation(tracer, equation, wanted != WantedTerms::matrix));
        const int first = condition.values.empty() ? traced.equations.front().coefficients.front().component
                                                   : condition.values.front().first;
        const Mesh& mesh = mesh_of_component(trial_.empty() ? test_ : trial_, first);
        traced.labels = label_numbers(condition.labels, mesh, mesh.dimension() - 1);
        for (const auto& [component, value] : condition.values)
            traced.values.push_back(
                {component, wanted != WantedTerms::matrix ? tracer.trace(*value) : complex_constant(tracer.graph, 0)});
    }
    ProblemTerms<Scalar> terms{std::move(tracer.graph), std::move(form)};
    add_assembled_terms(wanted, terms);
    return terms;
}

template <class Scalar>
void FormTracer<Scalar>::add_assembled_terms(WantedTerms wanted, ProblemTerms<Scalar>& terms) const {
    if (wanted != WantedTerms::matrix)
        for (const WeakForm::AssembledTerm& term : form_.vectors)
            terms.vectors.push_back(term.value->type->is_a(type_of<Array<double>>()) ? vector_of<double, Scalar>(term)
                                                                                     : vector_of<Scalar, Scalar>(term));
    if (wanted == WantedTerms::vector) return;
    if (solver_.tgv < 0 && !form_.conditions.empty() && !form_.matrices.empty())
        throw Error("a negative `tgv` cannot be used in a form that holds a matrix",
                    "add the matrices yourself, then call `setBC`");
    for (const WeakForm::AssembledTerm& term : form_.matrices)
        terms.matrices.push_back({matrix_of<Scalar>(*term.value), term.sign});
}

template class FormTracer<double>;
template class FormTracer<Complex>;

} // namespace ritz
