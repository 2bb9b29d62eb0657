#include "forms/form_assembler.hpp"

#include "algebra/sparse/products.hpp"
#include "algebra/sparse/shared_matrix.hpp"
#include "algebra/sparse/sparse_operations.hpp"
#include "fem/assembly/assembly.hpp"
#include "fem/assembly/conditions.hpp"
#include "fem/assembly/jacobian.hpp"
#include "fem/sharing.hpp"
#include "forms/function_values.hpp"
#include "runtime/profile.hpp"
#include "runtime/tracer.hpp"
#include "symbolic/complex_expression.hpp"
#include "values/labels.hpp"
#include "values/services.hpp"
#include "values/solver_options.hpp"

#include <algorithm>
#include <set>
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
            return std::make_shared<SparseMatrix<Complex>>(to_complex(*value_of<Matrix<double>>(term)->entries()));
    }
    return value_of<Matrix<Scalar>>(term)->entries();
}

template <class Term, class Scalar>
void add_array(const WeakForm::AssembledTerm& term, std::span<Scalar> vector) {
    const auto array = value_of<Array<Term>>(*term.value);
    if (array->size() != std::ssize(vector))
        fail("an array in this form has the size {}, but the test functions have {} degrees of freedom", array->size(),
             vector.size());
    for (Integer i = 0; i < array->size(); ++i) vector[i] += term.sign * (*array)[i];
}

template <class Scalar>
std::vector<UnknownComponent> present_unknowns(const WeakForm& form, JacobianAxis axis) {
    std::vector<UnknownComponent> components;
    for (const NodePtr& unknown : form.unknowns) {
        const auto function = value_of<Function<Scalar>>(*unknown);
        components.push_back({function->coefficients->field(axis == JacobianAxis::real ? 0 : 1), function->component});
    }
    return components;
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
FormAssembler<Scalar>::FormAssembler(Session& session, const WeakForm& form, std::vector<SpacePtr> trial,
                                     std::vector<SpacePtr> test, const Options& options)
    : session_(session), form_(form), trial_(std::move(trial)), test_(std::move(test)) {
    if (!trial_.empty()) check_components(session, form, "unknown", form.trial_names, trial_);
    check_components(session, form, "test function", form.test_names, test_);
    solver_.tgv = session.service<DefaultPenalty>().value;
    read_solver_options(session, options, solver_);
    if (!trial_.empty()) solver_.coordinates = [spaces = trial_] { return dof_coordinates(spaces); };
    if (!trial_.empty() && team()) solver_.fields = [spaces = trial_] { return dof_fields(spaces); };
}

template <class Scalar>
MatrixPtr<Scalar> FormAssembler<Scalar>::matrix(MatrixUse use, JacobianAxis axis) const {
    const Profile::During during(session_, Phase::assembly);
    Tracer tracer(session_);
    Form form = bilinear_form(tracer, axis);
    add_conditions(tracer, Values::zero, form);
    form.compact = use == MatrixUse::solver;
    MatrixPtr<Scalar> sum = assemble_matrix<Scalar>(workspace(session_), tracer.graph, form);

    for (const WeakForm::AssembledTerm& term : form_.matrices) {
        const MatrixPtr<Scalar> more = matrix_of<Scalar>(*term.value);
        if (more->row_count() != sum->row_count() || more->column_count() != sum->column_count())
            fail("a matrix in this form is {} by {}, but the spaces need one of {} by {}", more->row_count(),
                 more->column_count(), sum->row_count(), sum->column_count());
        if (solver_.tgv < 0 && !form_.conditions.empty())
            throw Error("a negative `tgv` cannot be used in a form that holds a matrix",
                        "add the matrices yourself, then call `setBC`");
        sum =
            std::make_shared<SparseMatrix<Scalar>>(linear_combination<Scalar>(1, *whole_matrix(sum), term.sign, *more));
    }
    return sum;
}

template <class Scalar>
void FormAssembler<Scalar>::linear_terms(std::span<Scalar> vector) const {
    const Profile::During during(session_, Phase::assembly);
    Tracer tracer(session_);
    Form form = empty_form();
    add_integrals(tracer, form_.linear, form);
    assemble_vector<Scalar>(workspace(session_), tracer.graph, form, vector);
    for (const WeakForm::AssembledTerm& term : form_.vectors) {
        if (term.value->type->is_a(type_of<Array<double>>()))
            add_array<double>(term, vector);
        else
            add_array<Scalar>(term, vector);
    }
}

template <class Scalar>
void FormAssembler<Scalar>::apply_conditions(std::span<Scalar> vector) const {
    if (form_.conditions.empty()) return;
    const Profile::During during(session_, Phase::assembly);
    Tracer tracer(session_);
    Form form = empty_form();
    add_conditions(tracer, Values::traced, form);
    ritz::apply_conditions<Scalar>(workspace(session_), tracer.graph, form, vector);
}

template <class Scalar>
std::vector<Index> FormAssembler<Scalar>::residual(std::span<const Scalar> unknowns, std::span<Scalar> vector) const {
    linear_terms(vector);
    for (const WeakForm::AssembledTerm& term : form_.matrices) {
        std::vector<Scalar> product(vector.size());
        multiply<Scalar>(*matrix_of<Scalar>(*term.value), unknowns, product, session_.threads);
        for (std::size_t i = 0; i < product.size(); ++i) vector[i] += term.sign * product[i];
    }
    Tracer tracer(session_);
    Form form = empty_form();
    add_conditions(tracer, Values::traced, form);
    std::vector<Index> constrained;
    for (const auto& [dof, value] : constraints<Scalar>(workspace(session_), tracer.graph, form)) {
        vector[dof] = unknowns[dof] - value;
        constrained.push_back(dof);
    }
    return constrained;
}

template <class Scalar>
void FormAssembler<Scalar>::explain_failure(const std::function<void()>& solve) const {
    try {
        solve();
    } catch (const Error&) {
        const std::optional<std::string> missing = describe_missing_terms();
        if (!missing) throw;
        throw Error(fmt::format("the matrix is singular: {}", *missing),
                    "a term may be missing, or its coefficient may be 0, as `1/100` is between whole numbers");
    }
}

template <class Scalar>
std::optional<std::string> FormAssembler<Scalar>::describe_missing_terms() const {
    if (!form_.matrices.empty()) return std::nullopt;
    Tracer tracer(session_);
    std::vector<Symbol> integrands;
    for (const Integral& integral : bilinear_form(tracer, JacobianAxis::real).integrals)
        integrands.insert(integrands.end(), {integral.integrand.real, integral.integrand.imaginary});
    std::set<std::pair<Role, int>> used;
    for (const Symbol symbol : tracer.graph.dependencies(integrands))
        if (const GraphNode node = tracer.graph.node(symbol); node.kind == NodeKind::argument)
            used.emplace(static_cast<Role>(node.code), node.component);
    for (int component = 0; const std::string& name : form_.trial_names)
        if (!used.contains({Role::trial, component++})) return fmt::format("no term holds the unknown `{}`", name);
    for (int component = 0; const std::string& name : form_.test_names)
        if (!used.contains({Role::test, component++}))
            return fmt::format("no term multiplies the test function `{}` by an unknown", name);
    return std::nullopt;
}

template <class Scalar>
Form FormAssembler<Scalar>::bilinear_form(Tracer& tracer, JacobianAxis axis) const {
    Form form = empty_form();
    if (form_.unknowns.empty()) {
        add_integrals(tracer, form_.bilinear, form);
        return form;
    }
    // This comes first, as an unknown that was never set would be traced as the constant 0.
    const std::vector<UnknownComponent> unknowns = present_unknowns<Scalar>(form_, axis);
    add_integrals(tracer, form_.linear, form);
    for (const auto& term : form_.linear) HiddenUnknownSearch(tracer, form_).warn_within(*term.integral.integrand);
    form = jacobian_form(tracer.graph, form, unknowns);
    // The step is i times the change of the imaginary part.
    if (axis == JacobianAxis::imaginary)
        for (Integral& integral : form.integrals)
            integral.integrand = multiply(tracer.graph, complex_constant(tracer.graph, {0, -1}), integral.integrand);
    return form;
}

template <class Scalar>
Form FormAssembler<Scalar>::empty_form() const {
    return {.trial = trial_, .test = test_, .penalty = solver_.tgv};
}

template <class Scalar>
void FormAssembler<Scalar>::add_integrals(Tracer& tracer, const std::vector<WeakForm::IntegralTerm>& terms,
                                          Form& form) const {
    for (const auto& [integral, sign] : terms) {
        const ComplexSymbol integrand = tracer.trace(*integral.integrand);
        form.integrals.push_back(
            {integral.domain->trace(tracer), sign > 0 ? integrand : negate(tracer.graph, integrand)});
    }
}

template <class Scalar>
void FormAssembler<Scalar>::add_conditions(Tracer& tracer, Values values, Form& form) const {
    for (const WeakForm::Condition& condition : form_.conditions) {
        const Mesh& mesh = mesh_of_component(trial_.empty() ? test_ : trial_, condition.values.front().first);
        DirichletCondition& traced = form.conditions.emplace_back();
        traced.labels = label_numbers(condition.labels, mesh, mesh.dimension() - 1);
        for (const auto& [component, value] : condition.values)
            traced.values.push_back(
                {component, values == Values::traced ? tracer.trace(*value) : complex_constant(tracer.graph, 0)});
    }
}

template class FormAssembler<double>;
template class FormAssembler<Complex>;

} // namespace ritz
