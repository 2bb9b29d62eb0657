#include "problem/doubts/flow_doubts.hpp"

#include "element/element.hpp"
#include "fem/assembly/assembly.hpp"
#include "fem/assembly/conditions.hpp"

#include <numeric>

namespace ritz {
namespace {

double integral_of(Workspace& workspace, Graph& graph, const Domain& domain, Symbol integrand) {
    return integrate(workspace, graph, {domain, {integrand, graph.constant(0)}}).real();
}

double mean_size(Workspace& workspace, Graph& graph, const ListedTerm& term) {
    if (const std::optional<double> value = graph.uniform_value(term.coefficient)) return std::abs(*value);
    return integral_of(workspace, graph, term.domain, graph.apply(Operation::abs, term.coefficient)) /
           integral_of(workspace, graph, term.domain, graph.constant(1));
}

/// The term of div u in the equation of `pressure` that is a derivative along `axis`.
const ListedTerm* divergence_term(const TermList& list, int pressure, int axis) {
    return list.find([&](const ListedTerm& term) {
        return term.test == pressure && term.trial != pressure && term.test_order() == 0 &&
               term.trial_derivative == further(Derivative::none, axis) && term.domain.kind == DomainKind::cells;
    });
}

bool is_velocity(const IncompressibleFlow& flow, int component) {
    return std::ranges::count(flow.velocity, component) != 0;
}

/// With viscosity a, gradient b, divergence c and a term d p q, the number a d / (b c) has no unit. It is the ratio
/// of the shear modulus to the bulk modulus, and tiny where d only settles the pressure's constant.
bool is_incompressible(Workspace& workspace, TermList& list, const IncompressibleFlow& flow) {
    constexpr double most_compressibility = 1e-4;
    const int along_x = flow.velocity.front();
    const ListedTerm* viscous = list.find([&](const ListedTerm& term) {
        return term.trial == along_x && term.test == along_x && term.trial_order() == 1 && term.test_order() == 1;
    });
    const ListedTerm* gradient =
        list.find([&](const ListedTerm& term) { return term.trial == flow.pressure && term.test == along_x; });
    if (viscous == nullptr || gradient == nullptr) return false;
    const auto size = [&](const ListedTerm& term) { return mean_size(workspace, list.graph, term); };
    return std::ranges::all_of(list.terms, [&](const ListedTerm& term) {
        if (term.test != flow.pressure || term.trial == ListedTerm::no_unknown) return true;
        if (term.test_order() > 0) return false;
        if (term.trial != flow.pressure) return is_velocity(flow, term.trial);
        return term.trial_order() == 0 &&
               size(term) * size(*viscous) <
                   most_compressibility * size(*gradient) * size(*divergence_term(list, flow.pressure, 0));
    });
}

bool is_unstable_pair(const Element& velocity, const Element& pressure) {
    const std::string& name = velocity.definition().name;
    // Those of a chosen order have no name, and the order may differ from cell to cell.
    if (name.empty() || velocity.is_hierarchic() || pressure.is_hierarchic() || pressure.definition().name.empty())
        return false;
    const bool is_lagrange = name == fmt::format("P{}", velocity.degree());
    return name == pressure.definition().name || (is_lagrange && pressure.degree() >= velocity.degree()) ||
           (name == "P1" && pressure.definition().name == "P0");
}

/// For each degree of freedom, what its basis function adds to the continuity equation, tested with q = 1.
std::vector<double> basis_fluxes(Workspace& workspace, TermList& list, const IncompressibleFlow& flow) {
    Graph& graph = list.graph;
    Form fluxes{.test = list.form.trial};
    for (const ListedTerm& term : list.terms)
        if (term.test == flow.pressure && is_velocity(flow, term.trial)) {
            const Symbol basis = graph.argument(Role::test, term.trial, term.trial_derivative);
            fluxes.integrals.push_back({term.domain, {graph.multiply(term.coefficient, basis), graph.constant(0)}});
        }
    std::vector<double> vector(dof_count(fluxes.test));
    assemble_vector<double>(workspace, graph, fluxes, vector);
    return vector;
}

/// The integral of the speed over the borders, with the weight of the continuity equation.
double border_traffic(Workspace& workspace, TermList& list, const IncompressibleFlow& flow,
                      const std::shared_ptr<const std::vector<double>>& values) {
    Graph& graph = list.graph;
    Symbol speed = graph.constant(0);
    for (const int component : flow.velocity) {
        const SpacePart part = list.part_of(component);
        const SpacePtr space = *std::ranges::find(list.form.trial, part.space, &SpacePtr::get);
        const Field field{space, {values, values->data() + part.first_dof}};
        const int own_component = component - part.first_component + part.factor->first_component;
        speed = graph.apply(Operation::hypot, speed, graph.field(field, own_component));
    }
    const ListedTerm& divergence = *divergence_term(list, flow.pressure, 0);
    return integral_of(workspace, graph, {divergence.domain.mesh, DomainKind::borders},
                       graph.multiply(graph.apply(Operation::abs, divergence.coefficient), speed));
}

bool has_condition_on(const Form& form, int component) {
    return std::ranges::any_of(form.conditions, [&](const DirichletCondition& condition) {
        return std::ranges::count(condition.values, component, &BoundaryValue::component) != 0;
    });
}

} // namespace

std::optional<IncompressibleFlow> find_incompressible_flow(Workspace& workspace, TermList& list) {
    const int dimension = list.form.trial.front()->mesh().space_dimension();
    int component_count = 0;
    for (const SpacePtr& space : list.form.trial) component_count += space->component_count();
    for (int pressure = 0; pressure < component_count; ++pressure) {
        IncompressibleFlow flow{.pressure = pressure};
        for (int axis = 0; axis < dimension; ++axis)
            if (const ListedTerm* term = divergence_term(list, pressure, axis); term && !is_velocity(flow, term->trial))
                flow.velocity.push_back(term->trial);
        if (std::ssize(flow.velocity) == dimension && is_incompressible(workspace, list, flow)) return flow;
    }
    return std::nullopt;
}

std::optional<FormDoubt> doubt_element_pair(const TermList& list, const IncompressibleFlow& flow) {
    const SpacePart pressure = list.part_of(flow.pressure);
    for (const int component : flow.velocity) {
        const SpacePart velocity = list.part_of(component);
        // A finer mesh for the velocity makes a stable pair too.
        if (velocity.space->mesh().cell_count() != pressure.space->mesh().cell_count() ||
            !is_unstable_pair(velocity.element(), pressure.element()))
            return std::nullopt;
    }
    return FormDoubt{fmt::format("a `{}` velocity with a `{}` pressure is unstable, and no term stabilises it: {} may "
                                 "oscillate, or the flow lock",
                                 list.part_of(flow.velocity.front()).element().definition().name,
                                 pressure.element().definition().name, list.name_of(flow.pressure)),
                     "take `P2` or `P1b` for the velocity and `P1` for the pressure, or add a term in the gradients of "
                     "the pressure and of its test function, times `hTriangle^2`"};
}

std::optional<FormDoubt> doubt_net_inflow(Workspace& workspace, TermList& list, const IncompressibleFlow& flow,
                                          std::span<const double> u) {
    // Interpolated values, and the corners of a sliding lid, miss the balance by a few per cent on a coarse mesh.
    constexpr double most_imbalance = 0.1;
    constexpr double rounding = 1e-9;
    if (has_condition_on(list.form, flow.pressure)) return std::nullopt;
    const std::vector<Constraint<double>> given = constraints<double>(workspace, list.graph, list.form);
    if (std::ranges::all_of(given, [](const auto& constraint) { return constraint.value == 0; })) return std::nullopt;

    std::vector<double> fluxes = basis_fluxes(workspace, list, flow);
    double net = -std::inner_product(u.begin(), u.end(), fluxes.begin(), 0.0);
    double largest = 0;
    const auto values = std::make_shared<std::vector<double>>(fluxes.size());
    for (const auto& [dof, value] : given) {
        (*values)[dof] = value;
        net += fluxes[dof] * value;
        largest = std::max(largest, std::abs(std::exchange(fluxes[dof], 0.0)));
    }
    // The domain is closed if no free degree of freedom carries fluid out of it.
    if (std::ranges::any_of(fluxes, [&](double flux) { return std::abs(flux) > rounding * largest; }))
        return std::nullopt;

    for (const ListedTerm& term : list.terms)
        if (term.test == flow.pressure && term.trial == ListedTerm::no_unknown && term.test_order() == 0)
            net += integral_of(workspace, list.graph, term.domain, term.coefficient);
    const double traffic = border_traffic(workspace, list, flow, values);
    if (!(traffic > 0 && std::abs(net) > most_imbalance * traffic)) return std::nullopt;
    return FormDoubt{
        fmt::format("the velocity is given on the whole boundary, and what flows in is not what flows out: "
                    "they differ by {:.3g}, which an incompressible fluid does not allow",
                    std::abs(net) / mean_size(workspace, list.graph, *divergence_term(list, flow.pressure, 0))),
        "leave the outlet out of `on`, or give it the flux of the inlet"};
}

} // namespace ritz
