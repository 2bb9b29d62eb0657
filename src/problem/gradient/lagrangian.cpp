#include "problem/gradient/lagrangian.hpp"

#include "element/element.hpp"
#include "fem/assembly/conditions.hpp"
#include "symbolic/complex_expression.hpp"
#include "symbolic/rewriting.hpp"

#include <algorithm>
#include <ranges>

namespace ritz {
namespace {

/// Puts functions in place of the arguments of one integral.
class Substitution {
public:
    Substitution(Workspace& workspace, Graph& graph, const Measurement& integral)
        : workspace_(workspace), graph_(graph), integral_(integral), domain_(std::get<Domain>(integral.where)) {}

    /// `part` is 1 for the imaginary parts of the functions.
    Symbol operator()(Symbol value, Role role, std::span<const Field> functions, int part) {
        return rewrite(graph_, value, [&](Symbol symbol) -> Symbol {
            if (!graph_.has_argument(symbol)) return symbol;
            const GraphNode node = graph_.node(symbol);
            return node.kind == NodeKind::argument && node.role() == role ? read(node, functions, part) : Symbol{};
        });
    }

private:
    Symbol read(const GraphNode& argument, std::span<const Field> functions, int part) {
        int component = argument.component;
        for (; component >= functions.front().space->component_count(); functions = functions.subspan(1))
            component -= functions.front().space->component_count();
        Field field = functions.front();
        field.coefficients = {field.coefficients, field.coefficients.get() + part};
        const Symbol value = graph_.field(field, component, argument.derivative);

        const Mesh& mesh = field.space->mesh();
        const Symbol elsewhere = domain_.argument_positions[static_cast<int>(argument.role())];
        if (!elsewhere && &mesh == domain_.mesh.get()) return value;
        const Reading reading{elsewhere ? graph_.node(elsewhere).operands : current_position(graph_), &mesh};
        // Outside its mesh an argument is zero, and a field is not.
        if (domain_dimension(domain_) >= mesh.dimension() && std::ranges::count(checked_, reading) == 0) {
            require_inside(workspace_, graph_, integral_, reading);
            checked_.push_back(reading);
        }
        return elsewhere ? graph_.at(value, reading.position) : value;
    }

    Workspace& workspace_;
    Graph& graph_;
    const Measurement& integral_;
    const Domain& domain_;
    std::vector<Reading> checked_;
};

/// The points that a condition's degrees of freedom read, with the weights of one component there.
WeightedPoints points_of(const PartCondition& condition, int component, std::span<const double> multipliers,
                         int parts) {
    const Element& element = condition.part.element();
    const Mesh& mesh = condition.part.space->mesh();
    WeightedPoints points{.sites = {point_layout(&mesh)}, .component = component, .mapping = element.sample_mapping()};
    points.sites.layout.has_normals = true;
    for (const Point& point : element.points()) points.sites.pieces.push_back({{point}});
    for (const LocalDof& dof : condition.dofs)
        for (const CellBasis::Term& term : condition.part.factor->basis_on(dof.cell).terms_of(dof.number)) {
            const CellMap map(tangent_cell(mesh.data(), dof.cell, element.points()[term.point]));
            points.sites.list.push_back({dof.cell, term.point, dof.facet, dof.label});
            points.weights.push_back(multipliers[std::size_t(condition.number_of(dof)) * parts] * term.weight *
                                     map.pull_back(points.mapping, term.component, component));
        }
    return points;
}

/// With each degree of freedom only where it gets its value.
std::vector<PartCondition> winning_conditions(Workspace& workspace, const Form& form) {
    std::vector<PartCondition> conditions = part_conditions(workspace, form);
    std::vector<bool> is_set(dof_count(form.test));
    for (PartCondition& condition : std::views::reverse(conditions)) {
        std::vector<LocalDof> winners;
        for (const LocalDof& dof : std::views::reverse(condition.dofs)) {
            if (!is_set[condition.number_of(dof)]) winners.push_back(dof);
            is_set[condition.number_of(dof)] = true;
        }
        condition.dofs = std::move(winners);
    }
    std::erase_if(conditions, [](const PartCondition& condition) { return condition.dofs.empty(); });
    return conditions;
}

/// Whether the equations change what one plain value of one condition gives, as they may at a node that they share.
bool meets_equations(Workspace& workspace, Graph& graph, const Form& form, const BoundaryValue& plain) {
    Form alone = form;
    alone.penalty = -1;
    for (std::size_t number = 0; number < form.conditions.size(); ++number) {
        DirichletCondition& condition = alone.conditions[number];
        for (std::size_t place = 0; place < condition.values.size(); ++place)
            condition.values[place].value =
                complex_constant(graph, &form.conditions[number].values[place] == &plain ? 1 : 0);
        for (BoundaryEquation& equation : condition.equations) equation.value = complex_constant(graph, 0);
    }
    std::vector<Complex> with(dof_count(form.test));
    std::vector<Complex> without = with;
    apply_conditions<Complex>(workspace, graph, alone, with);
    for (DirichletCondition& condition : alone.conditions) condition.equations.clear();
    apply_conditions<Complex>(workspace, graph, alone, without);
    return !std::ranges::equal(with, without, [](Complex a, Complex b) { return std::abs(a - b) < 1e-12; });
}

std::size_t space_of(const SpacePart& part, std::span<const SpacePtr> spaces) {
    std::size_t number = 0;
    for (Index first = 0; first < part.first_dof; ++number) first += spaces[number]->dof_count();
    return number;
}

} // namespace

std::vector<Field> functions_in(std::span<const double> vector, std::span<const SpacePtr> spaces, int parts) {
    std::vector<Field> functions;
    for (const SpacePtr& space : spaces) {
        functions.push_back({space, {space, vector.data()}, parts});
        vector = vector.subspan(std::size_t(space->dof_count()) * parts);
    }
    return functions;
}

std::vector<Measurement> weighted_integrals(Workspace& workspace, Graph& graph, const Form& form,
                                            const MovingParts& moving, std::span<const Field> u,
                                            std::span<const Field> z) {
    const bool is_complex = z.front().stride == 2;
    std::vector<Measurement> terms;
    for (Integral integral : form.integrals) {
        settle_rule(workspace, graph, integral, form);
        Measurement term{.where = integral.domain, .moves = moving.integrals[terms.size()]};
        Substitution put(workspace, graph, term);
        const auto [real, imaginary] = integral.integrand;
        ComplexSymbol at_u{put(real, Role::trial, u, 0), put(imaginary, Role::trial, u, 0)};
        // An integrand is either linear in the trial function, or without it.
        if (is_complex && (at_u.real != real || at_u.imaginary != imaginary))
            at_u = {graph.subtract(at_u.real, put(imaginary, Role::trial, u, 1)),
                    graph.add(at_u.imaginary, put(real, Role::trial, u, 1))};
        Symbol sum = put(at_u.real, Role::test, z, 0);
        if (is_complex) sum = graph.add(sum, put(at_u.imaginary, Role::test, z, 1));
        term.value = exchange_normal_convention(graph, integral.domain, graph.negate(sum));
        std::get<Domain>(term.where).argument_positions = {};
        terms.push_back(std::move(term));
    }
    return terms;
}

std::vector<Measurement> weighted_conditions(Workspace& workspace, const Form& form, const MovingParts& moving,
                                             std::span<const double> multipliers, int parts) {
    std::vector<Measurement> terms;
    for (const PartCondition& condition : winning_conditions(workspace, form))
        for (int part = 0; part < parts; ++part) {
            std::vector<Symbol> values;
            for (const ComplexSymbol& value : condition.components)
                values.push_back(part == 0 ? value.real : value.imaginary);
            for (int component = 0; component < std::ssize(values); ++component) {
                WeightedPoints points = points_of(condition, component, multipliers.subspan(part), parts);
                points.components = values;
                terms.push_back(
                    {values[component], std::move(points), moving.test[space_of(condition.part, form.test)]});
            }
        }
    return terms;
}

void require_fixed_equations(Workspace& workspace, Graph& graph, const Form& form, const MovingParts& moving,
                             const Influence& influence, bool by_mesh) {
    if (std::ranges::all_of(form.conditions, [](const auto& condition) { return condition.equations.empty(); })) return;
    const std::string help = "impose the equation by an integral over the border, with a penalty or a multiplier";
    if (by_mesh && std::ranges::count(moving.test, true) != 0)
        throw Error("there is no sensitivity to the mesh for an equation in `on`", help);
    const auto changes = [&](ComplexSymbol value) {
        return influence.paths_to(value.real).any() || influence.paths_to(value.imaginary).any();
    };
    for (const DirichletCondition& condition : form.conditions) {
        for (const BoundaryEquation& equation : condition.equations)
            if (changes(equation.value) || std::ranges::any_of(equation.coefficients, changes, &BoundaryValue::value))
                throw Error("an equation in `on` depends on a control or on the solution, and has no derivative", help);
        for (const BoundaryValue& plain : condition.values)
            if (changes(plain.value) && meets_equations(workspace, graph, form, plain))
                throw Error("a boundary value has no derivative at a node that it shares with an equation in `on`",
                            "give every component a value there, in a later `on`");
    }
}

} // namespace ritz
