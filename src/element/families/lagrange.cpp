// Scalar polynomial elements whose degrees of freedom are values at points.
#include "element/families.hpp"

namespace ritz {
namespace {

/// FreeFEM's factors: scripts see them in the values that interpolation gives.
constexpr double shrink_in_plane = 0.99;
constexpr double shrink_elsewhere = 0.9999;

ElementDefinition constant(int dimension) {
    return {dimension, polynomial_span(dimension, 0), values_at_centres({dimension})};
}

ElementDefinition broken_lagrange(int dimension, int degree) {
    if (dimension == 2 && degree <= 2) return discontinuous(lagrange(2, degree), shrink_in_plane);
    const auto values = [=](const CellShape& cell) {
        std::vector<Functional> functionals;
        for (const Point& point : lattice(cell.corners({dimension, 0}), degree, false))
            functionals.push_back(point_value({dimension, 0}, point));
        return functionals;
    };
    return discontinuous({dimension, polynomial_span(dimension, degree), values}, shrink_elsewhere);
}

ElementDefinition with_bubble(int dimension, int degree) {
    std::vector<ShapeFunction> span = polynomial_span(dimension, degree);
    span.push_back({bubble(dimension, {dimension, 0})});
    return {dimension, span, values_at_centres(degree == 1 ? std::vector{0, dimension} : std::vector{0, 1, dimension})};
}

ElementDefinition crouzeix_raviart(int dimension) {
    return {dimension, polynomial_span(dimension, 1), values_at_centres({dimension - 1})};
}

ElementDefinition edge_bubbles(int dimension) {
    std::vector<ShapeFunction> span;
    for (const Entity edge : entities_of(dimension, 1)) span.push_back({bubble(dimension, edge)});
    return {dimension, span, values_at_centres({1})};
}

std::array<std::string, 4> suffixed(const std::string& name) {
    return {name + "L", "", name + "3d", name + "S"};
}

} // namespace

ElementDefinition lagrange(int dimension, int degree) {
    const auto values = [=](const CellShape& cell) {
        std::vector<Functional> functionals;
        for (const Entity entity : entities_of(dimension))
            for (const Point& point : lattice(cell.corners(entity), degree, true))
                functionals.push_back(point_value(entity, point));
        return functionals;
    };
    return {dimension, polynomial_span(dimension, degree), values,
            degree > 2 && dimension > 1 ? Dependence::vertex_order : Dependence::nothing};
}

ElementDefinition discontinuous(ElementDefinition element, double shrink) {
    element.functionals = [shared = element.functionals, shrink](const CellShape& cell) {
        const Entity interior{cell.dimension(), 0};
        const Point centre = centre_of(cell.corners(interior));
        std::vector<Functional> functionals = shared({cell.simplex});
        for (Functional& functional : functionals) {
            functional.entity = interior;
            for (Sample& sample : functional.samples) sample.point = shrink * sample.point + (1 - shrink) * centre;
        }
        return functionals;
    };
    if (element.dependence == Dependence::vertex_order) element.dependence = Dependence::nothing;
    return element;
}

Functionals values_at_centres(std::vector<int> entity_dimensions) {
    return [entity_dimensions = std::move(entity_dimensions)](const CellShape& cell) {
        std::vector<Functional> functionals;
        for (const int entity_dimension : entity_dimensions)
            for (const Entity entity : entities_of(cell.dimension(), entity_dimension))
                functionals.push_back(point_value(entity, centre_of(cell.corners(entity))));
        return functionals;
    };
}

Family lagrange_family() {
    constexpr std::array everywhere{1, 1, 1, 1};
    constexpr std::array off_plane{1, 0, 1, 1};
    const auto of_degree = [](auto define, int degree) {
        return [=](int dimension) { return define(dimension, degree); };
    };
    return {
        {"P0", "Constant on each cell.", everywhere, constant, suffixed("P0")},
        {"P1", "Continuous, and linear on each cell.", everywhere, of_degree(lagrange, 1), suffixed("P1")},
        {"P2", "Continuous, and quadratic on each cell.", everywhere, of_degree(lagrange, 2), suffixed("P2")},
        {"P1b", "P1 with a bubble in each cell.", {0, 1, 1, 1}, of_degree(with_bubble, 1), {"", "", "P1b3d", "P1bS"}},
        {"P2b", "P2 with a bubble in each triangle.", {0, 1, 0, 1}, of_degree(with_bubble, 2), {"", "", "", "P2bS"}},
        {"P1dc", "Linear on each cell, discontinuous.", everywhere, of_degree(broken_lagrange, 1), suffixed("P1dc")},
        {"P2dc", "Quadratic on each cell, discontinuous.", everywhere, of_degree(broken_lagrange, 2), suffixed("P2dc")},
        {"", "Cubic on each cell, discontinuous.", off_plane, of_degree(broken_lagrange, 3), suffixed("P3dc")},
        {"", "Quartic on each cell, discontinuous.", off_plane, of_degree(broken_lagrange, 4), suffixed("P4dc")},
        {"P1nc", "Linear, and continuous at the centres of facets (Crouzeix-Raviart).", {0, 1, 1, 1}, crouzeix_raviart},
        {"P2h", "The functions of P2 that vanish at the vertices.", {0, 1, 0, 0}, edge_bubbles},
    };
}

} // namespace ritz
