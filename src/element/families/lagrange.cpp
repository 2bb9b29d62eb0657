// Scalar polynomial elements: those of Lagrange, and their enriched, broken and non-conforming relatives.
#include "element/families.hpp"
#include "mesh/core/simplex.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// FreeFEM's factors: scripts see them in the values that interpolation gives.
constexpr double shrink_by_dimension[] = {1, 0.999, 0.99, 0.9999};

ElementDefinition constant(int dimension) {
    return {dimension, polynomial_span(dimension, 0), values_at_centres({dimension})};
}

ElementDefinition global_constant(int dimension) {
    ElementDefinition element = constant(dimension);
    element.global = true;
    return element;
}

/// Points on an edge follow the order of the mesh's vertices if they are `shared`, and otherwise the cell's.
Functionals lattice_values(int degree, bool shared) {
    return [=](const CellShape& cell) {
        std::vector<Functional> functionals;
        for (const Entity entity : entities_of(cell.dimension())) {
            std::vector<Point> corners;
            for (const int vertex : entity_vertices(cell.dimension(), entity.dimension, entity.number))
                corners.push_back(reference_vertex(vertex));
            std::vector<Point> points = lattice(shared ? cell.corners(entity) : corners, degree, true);
            // Scripts see the order of the degrees of freedom, so it is FreeFEM's.
            if (entity.dimension == 2) std::reverse(points.begin(), points.end());
            for (const Point& point : points) functionals.push_back(point_value(entity, point));
        }
        return functionals;
    };
}

ElementDefinition lagrange(int dimension, int degree) {
    return {dimension, polynomial_span(dimension, degree), lattice_values(degree, true),
            degree > 2 && dimension > 1 ? Dependence::vertex_order : Dependence::nothing};
}

ElementDefinition unshrunk_lagrange(int dimension, int degree) {
    return discontinuous({dimension, polynomial_span(dimension, degree), lattice_values(degree, false)});
}

ElementDefinition broken_lagrange(int dimension, int degree) {
    if (dimension == 2) return discontinuous(unshrunk_lagrange(2, degree), shrink_by_dimension[2]);
    const auto values = [=](const CellShape& cell) {
        std::vector<Functional> functionals;
        for (const Point& point : lattice(cell.corners({dimension, 0}), degree, false))
            functionals.push_back(point_value({dimension, 0}, point));
        return functionals;
    };
    return discontinuous({dimension, polynomial_span(dimension, degree), values}, shrink_by_dimension[dimension]);
}

/// With its 23 points as those of a rule, the mass matrix is diagonal.
ElementDefinition with_face_bubbles(int dimension) {
    std::vector<ShapeFunction> span = polynomial_span(dimension, 2);
    for (const Entity face : entities_of(dimension, 2))
        for (const int vertex : entity_vertices(dimension, 2, face.number))
            span.push_back({bubble(dimension, face) * Polynomial::barycentric(dimension, vertex)});
    span.push_back({bubble(dimension, {dimension, 0})});
    const auto values = [=](const CellShape& cell) {
        const double near = (7 - std::sqrt(13.0)) / 18;
        const double far = 1 - 2 * near;
        std::vector<Functional> functionals = values_at_centres({0, 1})(cell);
        for (const Entity face : entities_of(dimension, 2))
            for (const Point& point : {Point{near, near}, Point{far, near}, Point{near, far}})
                functionals.push_back(point_value(face, point_among(cell.corners(face), point)));
        functionals.push_back(values_at_centres({dimension})(cell).front());
        return functionals;
    };
    return {dimension, span, values, Dependence::vertex_order};
}

ElementDefinition with_bubble(int dimension, int degree) {
    std::vector<ShapeFunction> span = polynomial_span(dimension, degree);
    span.push_back({bubble(dimension, {dimension, 0})});
    return {dimension, span, values_at_centres(degree == 1 ? std::vector{0, dimension} : std::vector{0, 1, dimension})};
}

ElementDefinition crouzeix_raviart(int dimension) {
    return {dimension, polynomial_span(dimension, 1), values_at_centres({dimension - 1})};
}

ElementDefinition broken_crouzeix_raviart(int dimension) {
    return discontinuous(crouzeix_raviart(dimension));
}

ElementDefinition crouzeix_raviart_with_bubble(int dimension) {
    ElementDefinition element = with_bubble(dimension, 1);
    element.functionals = values_at_centres({dimension - 1, dimension});
    return element;
}

ElementDefinition broken_crouzeix_raviart_with_bubble(int dimension) {
    return discontinuous(crouzeix_raviart_with_bubble(dimension));
}

/// Against the polynomials of one degree less on each edge, and of two less in the triangle.
Functionals nonconforming_moments(int degree) {
    return [=](const CellShape& cell) {
        std::vector<Functional> functionals;
        for (const int level : {1, 2})
            for (const Entity entity : entities_of(cell.dimension(), level))
                for (const Polynomial& weight : barycentric_products(level, degree - level))
                    functionals.push_back(moment(cell, entity, {1}, 2 * degree + 1, weight));
        return functionals;
    };
}

/// Quadratics alone are not determined by two moments on each edge: one cubic makes up for that.
ElementDefinition nonconforming_quadratic(int dimension) {
    const std::vector<Polynomial> weights = barycentric_products(dimension, 1);
    std::vector<ShapeFunction> span = polynomial_span(dimension, 2);
    span.push_back({(weights[0] - weights[1]) * (weights[1] - weights[2]) * (weights[2] - weights[0])});
    return {dimension, span, nonconforming_moments(2), Dependence::vertex_order};
}

ElementDefinition nonconforming_cubic(int dimension) {
    std::vector<ShapeFunction> span = polynomial_span(dimension, 3);
    for (const int axis : {0, 1}) span.push_back({bubble(dimension, {dimension, 0}) * Polynomial::coordinate(axis)});
    return {dimension, span, nonconforming_moments(3), Dependence::vertex_order};
}

/// With an odd degree, the moments on the edges need no bubble to be independent.
ElementDefinition plain_nonconforming_cubic(int dimension) {
    const auto moments = [](const CellShape& cell) {
        constexpr int rule_degree = 7;
        const std::vector<Polynomial> ends = barycentric_products(1, 1);
        std::vector<Functional> functionals;
        for (const Entity edge : entities_of(2, 1))
            for (const Polynomial& weight : {ends[0], ends[1], ends[0] * ends[1]})
                functionals.push_back(moment(cell, edge, {1}, rule_degree, weight));
        functionals.push_back(moment(cell, {2, 0}, {1}, rule_degree));
        return functionals;
    };
    return {dimension, polynomial_span(dimension, 3), moments, Dependence::vertex_order};
}

/// Three cubics complete the quadratics, for three moments on each face and the mean.
ElementDefinition nonconforming_quadratic_in_volumes(int dimension) {
    const auto moments = [](const CellShape& cell) {
        constexpr int rule_degree = 5;
        std::vector<Functional> functionals;
        for (const Entity face : entities_of(3, 2))
            for (const Polynomial& weight : barycentric_products(2, 1))
                functionals.push_back(moment(cell, face, {1}, rule_degree, weight));
        functionals.push_back(moment(cell, {3, 0}, {1}, rule_degree));
        return functionals;
    };
    const std::vector<Polynomial> weights = barycentric_products(dimension, 1);
    std::vector<ShapeFunction> span = polynomial_span(dimension, 2);
    for (const auto& [once, twice] : {std::pair{0, 1}, {0, 2}, {1, 2}})
        span.push_back({weights[once] * weights[twice] * weights[twice]});
    return {dimension, span, moments, Dependence::vertex_order};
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
    constexpr std::array plane{0, 1, 0, 0};
    return {
        {"Constant", "One number for the whole mesh: a multiplier, or a parameter to solve for.", everywhere,
         global_constant},
        {"P0", "Constant on each cell.", everywhere, constant, suffixed("P0")},
        {"P1", "Continuous, and linear on each cell.", everywhere, with_parameter(lagrange, 1), suffixed("P1")},
        {"P2", "Continuous, and quadratic on each cell.", everywhere, with_parameter(lagrange, 2), suffixed("P2")},
        {"P1b",
         "P1 with a bubble in each cell.",
         {0, 1, 1, 1},
         with_parameter(with_bubble, 1),
         {"", "", "P1b3d", "P1bS"}},
        {"P2b",
         "P2 with a bubble in each triangle.",
         {0, 1, 0, 1},
         with_parameter(with_bubble, 2),
         {"", "", "", "P2bS"}},
        {"P1dc", "Linear on each cell, discontinuous.", everywhere, with_parameter(broken_lagrange, 1),
         suffixed("P1dc")},
        {"P2dc", "Quadratic on each cell, discontinuous.", everywhere, with_parameter(broken_lagrange, 2),
         suffixed("P2dc")},
        {"P1nc", "Linear, and continuous at the centres of facets (Crouzeix-Raviart).", {0, 1, 1, 1}, crouzeix_raviart},
        {"P2h", "The functions of P2 that vanish at the vertices.", plane, edge_bubbles},
        {"P3", "Continuous, and cubic on each cell.", everywhere, with_parameter(lagrange, 3), suffixed("P3"),
         "Element_P3"},
        {"P4", "Continuous, and quartic on each cell.", everywhere, with_parameter(lagrange, 4), suffixed("P4"),
         "Element_P4"},
        {"P3dc", "Cubic on each cell, discontinuous.", everywhere, with_parameter(broken_lagrange, 3), suffixed("P3dc"),
         "Element_P3dc"},
        {"P4dc", "Quartic on each cell, discontinuous.", everywhere, with_parameter(broken_lagrange, 4),
         suffixed("P4dc"), "Element_P4dc"},
        {"P1dc1",
         "P1dc, with its values at the vertices themselves.",
         everywhere,
         with_parameter(unshrunk_lagrange, 1),
         {"P1dcL1", "", "P1dc3d1", "P1dcS1"},
         "Element_P1dc1"},
        {"P2dc1",
         "P2dc, with its values at the nodes themselves.",
         everywhere,
         with_parameter(unshrunk_lagrange, 2),
         {"P1dcL2", "", "P1dc3d2", "P1dcS2"},
         "Element_P1dc1"},
        {"P1dcnc",
         "P1dc, with its values at the centres of edges.",
         plane,
         broken_crouzeix_raviart,
         {},
         "Element_P1ncdc"},
        {"P1bnc", "P1nc with a bubble in each triangle.", plane, crouzeix_raviart_with_bubble, {}, "Element_P1ncdc"},
        {"P1bdcnc",
         "P1dcnc with a bubble in each triangle.",
         plane,
         broken_crouzeix_raviart_with_bubble,
         {},
         "Element_P1ncdc"},
        {"P2pnc",
         "Quadratic with a cubic bubble, and two moments continuous on each edge.",
         plane,
         nonconforming_quadratic,
         {},
         "Element_P2pnc"},
        {"P3pnc",
         "Cubic with two quartic bubbles, and three moments continuous on each edge.",
         plane,
         nonconforming_cubic,
         {},
         "Element_P3pnc"},
        {"P3nc",
         "Cubic, with three moments continuous on each edge.",
         plane,
         plain_nonconforming_cubic,
         {},
         "Element_P3nc"},
        {"P2pnc3d",
         "Quadratic with three cubics, and three moments continuous on each face.",
         {0, 0, 1, 0},
         nonconforming_quadratic_in_volumes,
         {},
         "Element_P2pnc_3d"},
        {"P2b3d",
         "P2 with three bubbles on each face and one in each tetrahedron.",
         {0, 0, 1, 0},
         with_face_bubbles,
         {},
         "Element_P2bulle3"},
    };
}

} // namespace ritz
