// Elements that cut a cell into pieces: around its vertices, edges or faces, or around the points of a rule.
#include "element/families.hpp"
#include "element/quadrature.hpp"
#include "mesh/core/simplex.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace ritz {
namespace {

/// The entity whose vertices have the greatest weights at `point`.
int nearest_entity(int dimension, int entity_dimension, const Point& point) {
    const Barycentric weights = barycentric(point);
    // Facet i faces vertex i. Sums would round away the small differences that settle a near tie.
    if (dimension > 1 && entity_dimension == dimension - 1)
        return static_cast<int>(std::min_element(weights.begin(), weights.begin() + dimension + 1) - weights.begin());
    int nearest = 0;
    double greatest = 0;
    for (int entity = 0; entity < entity_count(dimension, entity_dimension); ++entity) {
        double sum = 0;
        for (const int vertex : entity_vertices(dimension, entity_dimension, entity)) sum += weights[vertex];
        if (sum <= greatest) continue;
        greatest = sum;
        nearest = entity;
    }
    return nearest;
}

std::vector<ShapeFunction> constants_on_pieces(int count) {
    std::vector<ShapeFunction> span(count, ShapeFunction(count));
    for (int piece = 0; piece < count; ++piece) span[piece][piece] = 1;
    return span;
}

ElementDefinition constant_around(int dimension, int entity_dimension) {
    const std::vector<ShapeFunction> span = constants_on_pieces(entity_count(dimension, entity_dimension));
    return cut_around({dimension, span, values_at_centres({entity_dimension})}, entity_dimension);
}

ElementDefinition broken_constant_around(int dimension, int entity_dimension) {
    return discontinuous(constant_around(dimension, entity_dimension));
}

/// Polynomials along each edge, known by their values at its Gauss points.
ElementDefinition along_edges(int dimension, int degree) {
    const std::vector<Entity> edges = entities_of(dimension, 1);
    std::vector<ShapeFunction> span;
    for (const Entity edge : edges) {
        const std::span<const int> ends = entity_vertices(dimension, 1, edge.number);
        const Polynomial along =
            Polynomial::barycentric(dimension, ends[1]) - Polynomial::barycentric(dimension, ends[0]);
        Polynomial power = 1;
        for (int exponent = 0; exponent <= degree; ++exponent, power = power * along)
            span.emplace_back(edges.size())[edge.number] = power;
    }
    const auto values = [=, rule = gauss_quadrature(1, 2 * degree + 1)](const CellShape& cell) {
        std::vector<Functional> functionals;
        for (const Entity edge : edges)
            for (const Point& point : rule->points)
                functionals.push_back(point_value(edge, point_among(cell.corners(edge), {1 - point.x})));
        return functionals;
    };
    return cut_around({dimension, span, values, Dependence::vertex_order}, 1);
}

ElementDefinition broken_along_edges(int dimension, int degree) {
    return discontinuous(along_edges(dimension, degree));
}

ElementDefinition around_rule(int dimension, int degree) {
    return around_points(dimension, quadrature_of_order(dimension, degree + 1)->points);
}

void add_edge_polynomials(Family& family) {
    constexpr std::array plane{0, 1, 0, 0};
    for (int degree = 0; degree <= 5; ++degree) {
        const std::string name = fmt::format("P{}edge", degree);
        const std::string help = fmt::format("A polynomial of degree {} on each edge", degree);
        if (degree > 0)
            family.push_back({name, help + ".", plane, with_parameter(along_edges, degree), {}, "Element_PkEdge"});
        family.push_back({name + "dc",
                          help + " of each cell.",
                          plane,
                          with_parameter(broken_along_edges, degree),
                          {},
                          "Element_PkEdge"});
    }
}

void add_quadrature_elements(Family& family) {
    for (const auto& [suffix, degree] : {std::pair{"", 5}, {"1", 1}, {"2", 2}, {"5", 5}, {"7", 7}, {"9", 9}}) {
        const std::string name = std::string("FEQF") + suffix;
        const bool in_volumes = degree <= 5;
        family.push_back({name,
                          "A value at each point of the quadrature rule of degree " + std::to_string(degree) + ".",
                          {0, 1, in_volumes, 0},
                          with_parameter(around_rule, degree),
                          {"", "", in_volumes ? name + "3d" : ""},
                          "Element_QF"});
    }
}

ElementDefinition with_linear_bubble(int dimension) {
    std::vector<ShapeFunction> span = polynomial_span(dimension, 1);
    ShapeFunction& tent = span.emplace_back();
    for (int facet = 0; facet <= dimension; ++facet) tent.push_back(Polynomial::barycentric(dimension, facet));
    return cut_around({dimension, span, values_at_centres({0, dimension})}, dimension - 1);
}

} // namespace

ElementDefinition around_points(int dimension, const std::vector<Point>& points) {
    const auto count = static_cast<int>(points.size());
    const auto values = [=](const CellShape&) {
        std::vector<Functional> functionals;
        for (const Point& point : points) functionals.push_back(point_value({dimension, 0}, point));
        return functionals;
    };
    const auto nearest = [=](const Point& point) {
        const auto closer = [&](const Point& a, const Point& b) { return length(a - point) < length(b - point); };
        return static_cast<int>(std::min_element(points.begin(), points.end(), closer) - points.begin());
    };
    return {.dimension = dimension,
            .span = constants_on_pieces(count),
            .functionals = values,
            .piece_count = count,
            .piece_at = nearest};
}

ElementDefinition cut_around(ElementDefinition element, int entity_dimension) {
    element.piece_count = entity_count(element.dimension, entity_dimension);
    element.piece_at = [=, dimension = element.dimension](const Point& point) {
        return nearest_entity(dimension, entity_dimension, point);
    };
    return element;
}

Family piecewise_family() {
    Family family{
        {"P0VF",
         "Constant around each vertex.",
         {1, 1, 1, 1},
         with_parameter(constant_around, 0),
         {"P0VF3L", "", "P0VF3d", "P0VF3S"}},
        {"P0edge",
         "Constant around each edge.",
         {0, 1, 1, 1},
         with_parameter(constant_around, 1),
         {"", "", "P0edge3d", "P0edgeS"}},
        {"", "Constant around each face.", {0, 0, 1, 0}, with_parameter(constant_around, 2), {"", "", "P0face3d", ""}},
        {"",
         "Constant around each vertex of each cell.",
         {1, 0, 1, 1},
         with_parameter(broken_constant_around, 0),
         {"P0VF3dcL", "", "P0VFdc3d", "P0VFdc3S"}},
        {"",
         "Constant around each edge of each cell.",
         {0, 0, 1, 1},
         with_parameter(broken_constant_around, 1),
         {"", "", "P0edgedc3d", "P0edgedcS"}},
        {"",
         "Constant around each face of each cell.",
         {0, 0, 1, 0},
         with_parameter(broken_constant_around, 2),
         {"", "", "P0facedc3d", ""}},
        {"P1bl",
         "P1 with a piecewise linear bubble in each cell.",
         {0, 1, 1, 0},
         with_linear_bubble,
         {"", "", "P1bl3d", ""},
         "Element_P1bl"},
    };
    add_edge_polynomials(family);
    add_quadrature_elements(family);
    return family;
}

} // namespace ritz
