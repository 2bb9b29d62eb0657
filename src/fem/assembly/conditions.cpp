#include "fem/assembly/conditions.hpp"

#include "algebra/sparse/ties.hpp"
#include "element/element.hpp"
#include "fem/constraints/node_equations.hpp"
#include "fem/fingerprints.hpp"
#include "fem/kernel/sites.hpp"
#include "fem/transfer/functionals.hpp"
#include "fem/workspace.hpp"

#include <algorithm>
#include <map>

namespace ritz {
namespace {

std::vector<ComplexSymbol> components_for(const DirichletCondition& condition, const SpacePart& part) {
    std::vector<ComplexSymbol> components(part.element().component_count());
    for (const auto& [component, value] : condition.values)
        if (const int own = component - part.first_component; own >= 0 && own < std::ssize(components))
            components[own] = value;
    const auto given = std::count_if(components.begin(), components.end(), [](auto one) { return bool(one.real); });
    if (given == 0) return {};
    if (given < std::ssize(components))
        fail("`on` must give all {} components of this finite element, whose degrees of freedom mix them",
             components.size());
    return components;
}

} // namespace

std::vector<PartCondition> part_conditions(Workspace& workspace, const Form& form) {
    std::vector<PartCondition> all;
    for (const DirichletCondition& condition : form.conditions)
        for (const SpacePart& part : parts_of(form.test)) {
            PartCondition own{part, components_for(condition, part), int(&condition - form.conditions.data())};
            if (own.components.empty()) continue;
            const Mesh& mesh = part.space->mesh();
            if (part.element().facet_dofs(0).empty())
                workspace.warn_once("`on` has no effect on a discontinuous finite element, which has no degree of "
                                    "freedom on borders: impose the value by a boundary integral");
            for (const Index border : borders_with(workspace, mesh, condition.labels)) {
                const auto [cell, facet] = mesh.border_facets()[border];
                for (const int dof : part.element().facet_dofs(facet))
                    if (part.cell_dofs(cell)[dof] != no_index)
                        own.dofs.push_back({cell, dof, facet, mesh.border_label(border)});
            }
            all.push_back(std::move(own));
        }
    return all;
}

namespace {

std::vector<Constraint<Complex>> complex_constraints(Workspace& workspace, const Graph& graph, const Form& form) {
    std::vector<Constraint<Complex>> all;
    for (const PartCondition& condition : part_conditions(workspace, form)) {
        std::vector<Symbol> functions;
        for (const ComplexSymbol& component : condition.components) functions.push_back(component.real);
        for (const ComplexSymbol& component : condition.components) functions.push_back(component.imaginary);
        const bool zero =
            std::all_of(functions.begin(), functions.end(), [&](Symbol one) { return graph.is_zero(one); });
        const std::vector<double> values =
            zero ? std::vector<double>(2 * condition.dofs.size())
                 : apply_functionals(workspace, graph, functions, condition.part.space->mesh(), *condition.part.factor,
                                     condition.dofs);
        for (std::size_t index = 0; index < condition.dofs.size(); ++index)
            all.push_back({condition.number_of(condition.dofs[index]), {values[2 * index], values[2 * index + 1]}});
    }
    // Of the values of one degree of freedom, the last is kept.
    std::reverse(all.begin(), all.end());
    std::stable_sort(all.begin(), all.end(), [](auto& a, auto& b) { return a.dof < b.dof; });
    all.erase(std::unique(all.begin(), all.end(), [](auto& a, auto& b) { return a.dof == b.dof; }), all.end());
    return all;
}

/// Those of the plain conditions, increasing.
std::vector<Index> plain_dofs(Workspace& workspace, const Form& form) {
    std::vector<Index> dofs;
    for (const PartCondition& condition : part_conditions(workspace, form))
        for (const LocalDof& dof : condition.dofs) dofs.push_back(condition.number_of(dof));
    std::sort(dofs.begin(), dofs.end());
    dofs.erase(std::unique(dofs.begin(), dofs.end()), dofs.end());
    return dofs;
}

bool has_equations(const Form& form) {
    return std::ranges::any_of(form.conditions, [](const auto& condition) { return !condition.equations.empty(); });
}

/// What all the conditions of a form come to.
class Conditions {
public:
    /// Unless `with_values`, none is evaluated, and all are zero.
    Conditions(Workspace& workspace, const Graph& graph, const Form& form, bool with_values) {
        if (with_values)
            fixed = complex_constraints(workspace, graph, form);
        else
            for (const Index dof : plain_dofs(workspace, form)) fixed.push_back({dof});
        if (!has_equations(form)) return;
        const std::vector<Index> everywhere = global_dofs(form.test);
        std::vector<NodeEquation> equations = node_equations(workspace, graph, form, with_values);
        move_plain_conditions(workspace, form, everywhere, equations);
        for (auto& [tie, value] : solve_node_equations(equations, dof_count(form.test), everywhere)) {
            if (tie.terms.empty()) {
                fixed.push_back({tie.row, value});
                continue;
            }
            tie.scale = form.penalty >= 0 ? tie_scale : 1;
            tied.ties.push_back(std::move(tie));
            tie_values.push_back(value);
        }
        std::ranges::sort(fixed, {}, &Constraint<Complex>::dof);
    }

    std::vector<Constraint<Complex>> fixed;
    /// It has nothing but ties.
    MatrixOrigin tied;
    std::vector<Complex> tie_values;

private:
    /// A plain condition on an unknown that equations hold becomes one of them.
    void move_plain_conditions(Workspace& workspace, const Form& form, std::span<const Index> everywhere,
                               std::vector<NodeEquation>& equations) {
        std::vector<bool> is_shared(dof_count(form.test));
        for (const NodeEquation& equation : equations)
            for (const Tie::Term& term : equation.terms) is_shared[term.column] = true;
        for (const Index dof : everywhere) is_shared[dof] = false;
        std::map<Index, NodeEquation> moved;
        for (const auto& [dof, value] : fixed)
            if (is_shared[dof]) moved[dof] = {.terms = {{dof, 1}}, .value = value, .is_direction = true};
        std::erase_if(fixed, [&](const Constraint<Complex>& one) { return is_shared[one.dof]; });
        for (const PartCondition& condition : part_conditions(workspace, form))
            for (const LocalDof& dof : condition.dofs)
                if (const auto found = moved.find(condition.number_of(dof)); found != moved.end()) {
                    found->second.condition = condition.number;
                    found->second.labels.push_back(dof.label);
                }
        for (auto& [dof, equation] : moved) equations.push_back(std::move(equation));
    }
};

CacheKey conditions_key(const Graph& graph, const Form& form, bool with_values) {
    CacheKey key("conditions");
    add_spaces(key, form.test);
    key.add_list(std::array{with_values, form.penalty >= 0});
    std::vector<Symbol> roots;
    const auto add = [&](std::span<const BoundaryValue> values, bool are_read) {
        key.add_number(double(values.size()));
        for (const auto& [component, value] : values) {
            key.add_number(component);
            if (are_read) roots.insert(roots.end(), {value.real, value.imaginary});
        }
    };
    for (const DirichletCondition& condition : form.conditions) {
        key.add_list(condition.labels);
        add(condition.values, with_values);
        key.add_number(double(condition.equations.size()));
        for (const auto& [coefficients, value] : condition.equations) {
            add(coefficients, true);
            if (with_values) roots.insert(roots.end(), {value.real, value.imaginary});
        }
    }
    add_expressions(key, graph, roots);
    return key;
}

/// In a time loop, equations would cost about as much as the solve. Plain conditions cost no more than their key.
std::shared_ptr<const Conditions> conditions_of(Workspace& workspace, const Graph& graph, const Form& form,
                                                bool with_values) {
    if (!has_equations(form)) return std::make_shared<Conditions>(workspace, graph, form, with_values);
    CacheKey key = conditions_key(graph, form, with_values);
    if (auto known = workspace.cache().find<const Conditions>(key)) return known;
    auto conditions = std::make_shared<const Conditions>(workspace, graph, form, with_values);
    const std::size_t bytes =
        conditions->fixed.size() * sizeof(Constraint<Complex>) + conditions->tied.ties.size() * 2 * sizeof(Tie);
    workspace.cache().keep(std::move(key), conditions, static_cast<double>(bytes));
    return conditions;
}

} // namespace

HeldDofs held_dofs(Workspace& workspace, const Graph& graph, const Form& form) {
    const auto conditions = conditions_of(workspace, graph, form, false);
    HeldDofs held{.ties = conditions->tied.ties};
    for (const Constraint<Complex>& one : conditions->fixed) held.fixed.push_back(one.dof);
    return held;
}

template <class Scalar>
std::vector<Constraint<Scalar>> constraints(Workspace& workspace, const Graph& graph, const Form& form) {
    std::vector<Constraint<Complex>> all = conditions_of(workspace, graph, form, true)->fixed;
    if constexpr (is_complex<Scalar>) {
        return all;
    } else {
        std::vector<Constraint<double>> real;
        for (const auto& [dof, value] : all) real.push_back({dof, value.real()});
        return real;
    }
}

template <class Scalar>
void apply_conditions(Workspace& workspace, const Graph& graph, const Form& form, std::span<Scalar> vector) {
    const auto conditions = conditions_of(workspace, graph, form, true);
    pass_on_loads(conditions->tied, vector);
    for (auto value = conditions->tie_values.begin(); const Tie& tie : conditions->tied.ties)
        vector[tie.row] = narrowed<Scalar>(entry_for(tie, *value++));
    for (const auto& [dof, value] : conditions->fixed)
        vector[dof] = narrowed<Scalar>(form.penalty >= 0 ? form.penalty * value : value);
}

template <class Scalar>
void apply_conditions_to_residual(Workspace& workspace, const Graph& graph, const Form& form, std::span<const Scalar> u,
                                  std::span<Scalar> residual) {
    const auto conditions = conditions_of(workspace, graph, form, true);
    pass_on_loads(conditions->tied, residual);
    for (auto value = conditions->tie_values.begin(); const Tie& tie : conditions->tied.ties) {
        Complex wanted = *value++;
        for (const auto& [column, weight] : tie.terms) wanted += weight * u[column];
        residual[tie.row] = u[tie.row] - narrowed<Scalar>(wanted);
    }
    for (const auto& [dof, value] : conditions->fixed) residual[dof] = u[dof] - narrowed<Scalar>(value);
}

template std::vector<Constraint<double>> constraints(Workspace&, const Graph&, const Form&);
template std::vector<Constraint<Complex>> constraints(Workspace&, const Graph&, const Form&);
template void apply_conditions(Workspace&, const Graph&, const Form&, std::span<double>);
template void apply_conditions(Workspace&, const Graph&, const Form&, std::span<Complex>);
template void apply_conditions_to_residual(Workspace&, const Graph&, const Form&, std::span<const double>,
                                           std::span<double>);
template void apply_conditions_to_residual(Workspace&, const Graph&, const Form&, std::span<const Complex>,
                                           std::span<Complex>);

} // namespace ritz
