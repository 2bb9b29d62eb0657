// Elements that cut a cell into pieces: constants around vertices, edges or faces, and the piecewise linear bubble.
#include "element/families.hpp"
#include "mesh/simplex.hpp"

namespace ritz {
namespace {

/// The entity whose vertices have the greatest weights at `point`.
int nearest_entity(int dimension, int entity_dimension, const Point& point) {
    const Barycentric weights = barycentric(point);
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

ElementDefinition cut_around(ElementDefinition element, int entity_dimension) {
    element.piece_count = entity_count(element.dimension, entity_dimension);
    element.piece_at = [=, dimension = element.dimension](const Point& point) {
        return nearest_entity(dimension, entity_dimension, point);
    };
    return element;
}

ElementDefinition constant_around(int dimension, int entity_dimension) {
    const int count = entity_count(dimension, entity_dimension);
    std::vector<ShapeFunction> span(count, ShapeFunction(count));
    for (int entity = 0; entity < count; ++entity) span[entity][entity] = 1;
    return cut_around({dimension, span, values_at_centres({entity_dimension})}, entity_dimension);
}

ElementDefinition with_linear_bubble(int dimension) {
    std::vector<ShapeFunction> span = polynomial_span(dimension, 1);
    ShapeFunction& tent = span.emplace_back();
    for (int facet = 0; facet <= dimension; ++facet) tent.push_back(Polynomial::barycentric(dimension, facet));
    return cut_around({dimension, span, values_at_centres({0, dimension})}, dimension - 1);
}

} // namespace

Family piecewise_family() {
    const auto around = [](int entity_dimension) {
        return [=](int dimension) { return constant_around(dimension, entity_dimension); };
    };
    const auto broken = [](int entity_dimension) {
        return [=](int dimension) { return discontinuous(constant_around(dimension, entity_dimension)); };
    };
    return {
        {"P0VF", "Constant around each vertex.", {1, 1, 1, 1}, around(0), {"P0VF3L", "", "P0VF3d", "P0VF3S"}},
        {"P0edge", "Constant around each edge.", {0, 1, 1, 1}, around(1), {"", "", "P0edge3d", "P0edgeS"}},
        {"", "Constant around each face.", {0, 0, 1, 0}, around(2), {"", "", "P0face3d", ""}},
        {"",
         "Constant around each vertex of each cell.",
         {1, 0, 1, 1},
         broken(0),
         {"P0VF3dcL", "", "P0VFdc3d", "P0VFdc3S"}},
        {"", "Constant around each edge of each cell.", {0, 0, 1, 1}, broken(1), {"", "", "P0edgedc3d", "P0edgedcS"}},
        {"", "Constant around each face of each cell.", {0, 0, 1, 0}, broken(2), {"", "", "P0facedc3d", ""}},
        {"P1bl",
         "P1 with a piecewise linear bubble in each cell.",
         {0, 1, 1, 0},
         with_linear_bubble,
         {"", "", "P1bl3d", ""},
         "Element_P1bl"},
    };
}

} // namespace ritz
