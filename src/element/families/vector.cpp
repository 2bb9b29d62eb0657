// The lowest-order elements for H(div) and H(curl): fluxes through facets, and circulations along edges.
#include "element/families.hpp"

namespace ritz {
namespace {

ElementDefinition raviart_thomas(int dimension) {
    std::vector<ShapeFunction> span = polynomial_span(dimension, 0, dimension);
    ShapeFunction& radial = span.emplace_back();
    for (int axis = 0; axis < dimension; ++axis) radial.push_back(Polynomial::coordinate(axis));
    const auto fluxes = [=](const CellShape& cell) {
        std::vector<Functional> functionals;
        for (const Entity facet : entities_of(dimension, dimension - 1))
            functionals.push_back(moment(cell, facet, directed_normal(cell, facet.number), 1));
        return functionals;
    };
    return {dimension, span, fluxes, Dependence::vertex_order, dimension, Mapping::contravariant};
}

ElementDefinition nedelec(int dimension) {
    std::vector<ShapeFunction> span = polynomial_span(dimension, 0, dimension);
    for (int second = 1; second < dimension; ++second)
        for (int first = 0; first < second; ++first) {
            ShapeFunction& rotation = span.emplace_back(dimension);
            rotation[first] = 0 - Polynomial::coordinate(second);
            rotation[second] = Polynomial::coordinate(first);
        }
    const auto circulations = [=](const CellShape& cell) {
        std::vector<Functional> functionals;
        // FreeFEM interpolates with one point on each edge of a triangle, and two on those of a tetrahedron.
        for (const Entity edge : entities_of(dimension, 1))
            functionals.push_back(moment(cell, edge, directed_tangent(cell, edge.number), dimension == 2 ? 1 : 3));
        return functionals;
    };
    return {dimension, span, circulations, Dependence::vertex_order, dimension, Mapping::covariant};
}

} // namespace

Family vector_family() {
    return {
        {"RT0",
         "Vectors with a continuous normal component (Raviart-Thomas).",
         {0, 2, 3, 3},
         raviart_thomas,
         {"", "RTmodif", "RT03d", "RT0S"}},
        {"RT0Ortho",
         "Vectors with a continuous tangential component (Nedelec).",
         {0, 2, 3, 3},
         nedelec,
         {"", "", "Edge03d", ""}},
    };
}

} // namespace ritz
