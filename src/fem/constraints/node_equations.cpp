#include "fem/constraints/node_equations.hpp"

#include "algebra/vector_operations.hpp"
#include "base/error.hpp"
#include "element/element.hpp"
#include "fem/constraints/families.hpp"
#include "fem/constraints/walls.hpp"
#include "fem/kernel/sites.hpp"
#include "fem/transfer/functionals.hpp"
#include "mesh/core/boundary.hpp"

#include <utility>

namespace ritz {
namespace {

using Row = RowSpace::Row;

/// Beside the largest weight of some directions, one this small is rounding.
constexpr double negligible_weight = 1e-12;

bool has_values_at_border_nodes(const Element& element) {
    const auto is_value = [&](int dof) {
        const auto terms = element.reference_basis().terms_of(dof);
        return terms.size() == 1 && terms.front().weight == 1;
    };
    return element.component_count() == 1 && !element.is_hierarchic() && !element.facet_dofs(0).empty() &&
           std::ranges::all_of(element.facet_dofs(0), is_value);
}

/// A family's equations, on one border at one node.
struct Visit {
    int condition = 0;
    LocalDof dof;
    WallSide side;
    /// For each equation, its weights and then its value.
    std::vector<Row> rows;
};

double largest_weight(std::span<const Row> rows) {
    double largest = 0;
    for (const Row& row : rows) largest = std::max(largest, largest_magnitude<Complex>({row.data(), row.size() - 1}));
    return largest;
}

/// The most independent of some directions, up to `limit` of them.
std::vector<Row> independent_rows(std::vector<Row> rows, std::size_t limit) {
    const double noise = negligible_weight * largest_weight(rows);
    std::vector<Row> kept;
    RowSpace space;
    const auto weights = [](const Row& row) { return Row(row.begin(), row.end() - 1); };
    const auto distance = [&](const Row& row) { return space.distance(weights(row)); };
    while (!rows.empty() && kept.size() < limit) {
        const auto best = std::ranges::max_element(rows, {}, distance);
        if (distance(*best) <= noise) break;
        for (Complex& weight : std::span(*best).first(best->size() - 1))
            if (magnitude(weight) <= noise) weight = 0;
        space.add(weights(*best));
        kept.push_back(std::move(*best));
        rows.erase(best);
    }
    return kept;
}

class FamilyEvaluator {
public:
    FamilyEvaluator(const Form& form, const EquationFamily& family, int number)
        : form_(form), family_(family), number_(number) {
        const std::vector<SpacePart> all = parts_of(form.test);
        for (const int component : family.components) {
            const auto holds = [&](const SpacePart& part) {
                return component < part.first_component + part.element().component_count();
            };
            const auto part = std::ranges::find_if(all, holds);
            if (part == all.end()) fail("`on` names an unknown that the space does not have");
            parts_.push_back(*part);
            if (!part->element().is_global()) lead_ = *part;
        }
        check_elements();
    }

    void visit_borders(Workspace& workspace, Graph& graph, const EquationFamily::Statement& statement,
                       bool with_values) {
        const Mesh& mesh = lead_.space->mesh();
        std::vector<LocalDof> dofs;
        for (const Index border : borders_with(workspace, mesh, form_.conditions[statement.condition].labels)) {
            const auto [cell, facet] = mesh.border_facets()[border];
            for (const int dof : lead_.element().facet_dofs(facet))
                dofs.push_back({cell, dof, facet, mesh.border_label(border)});
        }
        const std::vector<Symbol> functions = functions_of(graph, statement, with_values);
        const std::vector<double> numbers = apply_functionals(workspace, graph, functions, mesh, *lead_.factor, dofs);
        for (std::size_t index = 0; index < dofs.size(); ++index)
            record(read_visit(statement, dofs[index],
                              std::span(numbers).subspan(index * functions.size(), functions.size())));
    }

    void append_equations(std::vector<NodeEquation>& equations) const {
        Walls walls;
        for (const auto& [unknowns, visits] : nodes_) walls.observe(sides_of(visits));
        for (const auto& [unknowns, visits] : nodes_) {
            const std::vector<Index> parts = walls.smooth_parts(sides_of(visits));
            for (Index first = 0; first < std::ssize(visits); ++first) {
                std::vector<const Visit*> wall;
                for (Index other = first; other < std::ssize(visits); ++other)
                    if (parts[other] == first) wall.push_back(&visits[other]);
                if (!wall.empty()) append_wall(unknowns, wall, equations);
            }
        }
    }

private:
    void check_elements() const {
        if (lead_.space == nullptr)
            throw Error("an equation of `on` needs an unknown that has nodes, and a `Constant` has none",
                        "write `on(1, c = 2)` to give it a value");
        for (const SpacePart& part : parts_) {
            if (part.element().is_global()) continue;
            if (!has_values_at_border_nodes(part.element()))
                throw Error(fmt::format("an equation of `on` needs values at the nodes of the borders, which `{}` "
                                        "does not have",
                                        part.element().definition().name),
                            "use an element such as `P2`; with `RT0`, `on(1, ux = 0, uy = 0)` sets only the flux");
            if (&part.element() != &lead_.element() || &part.space->mesh() != &lead_.space->mesh())
                throw Error("the unknowns of an equation of `on` must have the same finite element and mesh",
                            "impose it by a boundary integral, with a multiplier or a penalty");
        }
    }

    /// The normal, then the parts of each equation's coefficients and of its value.
    std::vector<Symbol> functions_of(Graph& graph, const EquationFamily::Statement& statement, bool with_values) const {
        std::vector<Symbol> functions{graph.quantity(Quantity::normal_x), graph.quantity(Quantity::normal_y),
                                      graph.quantity(Quantity::normal_z)};
        auto next = family_.coefficients.begin();
        for (const ComplexSymbol& value : statement.values) {
            const auto first = std::exchange(next, next + 2 * std::ssize(parts_));
            functions.insert(functions.end(), first, next);
            for (const Symbol part : {value.real, value.imaginary})
                functions.push_back(with_values ? part : graph.constant(0));
        }
        return functions;
    }

    Point reference_of(const LocalDof& dof) const {
        return lead_.element().points()[lead_.factor->basis_on(dof.cell).terms_of(dof.number).front().point];
    }

    [[noreturn]] void fail_at(const LocalDof& dof, std::string_view fault) const {
        const Mesh& mesh = lead_.space->mesh();
        const Point place = mesh.position(dof.cell, reference_of(dof));
        fail("an equation of `on` {} at ({:g}, {:g}{})", fault, place.x, place.y,
             mesh.space_dimension() == 3 ? fmt::format(", {:g}", place.z) : "");
    }

    Visit read_visit(const EquationFamily::Statement& statement, const LocalDof& dof,
                     std::span<const double> numbers) const {
        if (!all_finite<double>(numbers)) fail_at(dof, "has a number that is not finite");
        const Mesh& mesh = lead_.space->mesh();
        const CellFacet facet{dof.cell, dof.facet};
        Visit visit{statement.condition,
                    dof,
                    {dof.label,
                     {numbers[0], numbers[1], numbers[2]},
                     tangent_measure(mesh, facet, reference_of(dof)),
                     across(mesh, facet).cell != no_index},
                    std::vector(statement.values.size(), Row(parts_.size() + 1))};
        numbers = numbers.subspan(3);
        for (Row& row : visit.rows)
            for (Complex& entry : row) {
                entry = {numbers[0], numbers[1]};
                numbers = numbers.subspan(2);
            }
        return visit;
    }

    /// A later visit replaces one of the same border or, if `N` plays no part, any other.
    void record(Visit visit) {
        std::vector<Index> unknowns;
        for (const SpacePart& part : parts_)
            unknowns.push_back(part.first_dof + (part.element().is_global()
                                                     ? *part.cell_dofs(0)
                                                     : part.cell_dofs(visit.dof.cell)[visit.dof.number]));
        std::vector<Visit>& visits = nodes_[std::move(unknowns)];
        std::erase_if(visits, [&](const Visit& other) {
            return family_.normal_use == NormalUse::none ||
                   (other.dof.cell == visit.dof.cell && other.dof.facet == visit.dof.facet &&
                    other.dof.number == visit.dof.number);
        });
        visits.push_back(std::move(visit));
    }

    static std::vector<WallSide> sides_of(const std::vector<Visit>& visits) {
        std::vector<WallSide> sides;
        for (const Visit& visit : visits) sides.push_back(visit.side);
        return sides;
    }

    std::vector<Row> mean_rows(std::span<const Visit* const> wall) const {
        const Visit& first = *wall.front();
        double total = 0;
        for (const Visit* visit : wall) total += visit->side.measure;
        std::vector<Row> mean(first.rows.size(), Row(parts_.size() + 1));
        for (const Visit* visit : wall)
            for (std::size_t number = 0; number < mean.size(); ++number) {
                const Row& row = visit->rows[number];
                const bool is_reversed =
                    visit->side.is_inner &&
                    inner_product<Complex>({row.data(), parts_.size()}, first.rows[number]).real() < 0;
                add_multiple<Complex>((is_reversed ? -1 : 1) * visit->side.measure / total, row, mean[number]);
            }
        if (family_.normal_use != NormalUse::all) return mean;
        if (largest_weight(mean) == 0) return mean;
        // The mean of projections onto different tangent planes has a higher rank than any of them.
        std::size_t rank = 1;
        for (const Visit* visit : wall)
            if (rank < mean.size()) rank = std::max(rank, independent_rows(visit->rows, mean.size()).size());
        return independent_rows(std::move(mean), rank);
    }

    void append_wall(const std::vector<Index>& unknowns, std::span<const Visit* const> wall,
                     std::vector<NodeEquation>& equations) const {
        for (const Row& row : mean_rows(wall)) {
            NodeEquation equation{.value = row.back(), .condition = wall.back()->condition, .family = number_};
            bool holds_node = false;
            for (std::size_t place = 0; place < parts_.size(); ++place) {
                if (row[place] == 0.0) continue;
                equation.terms.push_back({unknowns[place], row[place]});
                holds_node |= !parts_[place].element().is_global();
            }
            if (!holds_node && (row.back() != 0.0 || !equation.terms.empty()))
                fail_at(wall.front()->dof, "has the coefficient 0 for each unknown");
            if (!holds_node) continue;
            equation.is_direction = family_.normal_use == NormalUse::all || equation.terms.size() == 1;
            for (const Visit* visit : wall) equation.labels.push_back(visit->side.label);
            equations.push_back(std::move(equation));
        }
    }

    const Form& form_;
    const EquationFamily& family_;
    int number_;
    /// For each of the family's components, and one of them that has nodes.
    std::vector<SpacePart> parts_;
    SpacePart lead_;
    /// By their unknowns. The visits are in the order of the conditions.
    std::map<std::vector<Index>, std::vector<Visit>> nodes_;
};

} // namespace

std::vector<NodeEquation> node_equations(Workspace& workspace, Graph graph, const Form& form, bool with_values) {
    std::vector<NodeEquation> equations;
    for (int number = 0; const EquationFamily& family : equation_families(graph, form.conditions)) {
        FamilyEvaluator evaluator(form, family, number++);
        for (const EquationFamily::Statement& statement : family.statements)
            evaluator.visit_borders(workspace, graph, statement, with_values);
        evaluator.append_equations(equations);
    }
    return equations;
}

std::vector<Index> global_dofs(std::span<const SpacePtr> spaces) {
    std::vector<Index> dofs;
    for (const SpacePart& part : parts_of(spaces))
        if (part.element().is_global() && part.space->mesh().cell_count() > 0)
            dofs.push_back(part.first_dof + *part.cell_dofs(0));
    return dofs;
}

} // namespace ritz
