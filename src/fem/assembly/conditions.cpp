#include "fem/assembly/conditions.hpp"

#include "element/element.hpp"
#include "fem/kernel/sites.hpp"
#include "fem/transfer/functionals.hpp"
#include "fem/workspace.hpp"

#include <algorithm>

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
            PartCondition own{part, components_for(condition, part)};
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

} // namespace

std::vector<Index> constrained_dofs(Workspace& workspace, const Form& form) {
    std::vector<Index> dofs;
    for (const PartCondition& condition : part_conditions(workspace, form))
        for (const LocalDof& dof : condition.dofs) dofs.push_back(condition.number_of(dof));
    std::sort(dofs.begin(), dofs.end());
    dofs.erase(std::unique(dofs.begin(), dofs.end()), dofs.end());
    return dofs;
}

template <class Scalar>
std::vector<Constraint<Scalar>> constraints(Workspace& workspace, const Graph& graph, const Form& form) {
    std::vector<Constraint<Complex>> all = complex_constraints(workspace, graph, form);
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
    for (const auto& [dof, value] : constraints<Scalar>(workspace, graph, form))
        vector[dof] = form.penalty >= 0 ? form.penalty * value : value;
}

template std::vector<Constraint<double>> constraints(Workspace&, const Graph&, const Form&);
template std::vector<Constraint<Complex>> constraints(Workspace&, const Graph&, const Form&);
template void apply_conditions(Workspace&, const Graph&, const Form&, std::span<double>);
template void apply_conditions(Workspace&, const Graph&, const Form&, std::span<Complex>);

} // namespace ritz
