// Elements for H(div) and H(curl): moments of fluxes through facets, and of circulations along edges and faces.
// `degree` is that of the polynomials that the space holds in full.
#include "element/families.hpp"

namespace ritz {
namespace {

/// Of the components along the sides of each entity of a dimension, against the polynomials of `degree` on it.
void add_tangential_moments(std::vector<Functional>& functionals, const CellShape& cell, int entity_dimension,
                            int degree, int rule_degree) {
    for (const Entity entity : entities_of(cell.dimension(), entity_dimension)) {
        const std::vector<Point> corners = cell.corners(entity);
        for (int side = 1; side <= entity_dimension; ++side)
            for (const Polynomial& weight : barycentric_products(entity_dimension, degree))
                functionals.push_back(
                    moment(cell, entity, cell.vector(corners[0], corners[side]), rule_degree, weight));
    }
}

/// FreeFEM's, so that interpolants are the same.
int inner_rule_degree(const CellShape& cell, int degree) {
    return cell.dimension() == 2 ? 5 : 2 * degree;
}

Functionals fluxes(int degree, int inner_degree) {
    return [=](const CellShape& cell) {
        std::vector<Functional> functionals;
        for (const Entity facet : entities_of(cell.dimension(), cell.dimension() - 1))
            for (const Polynomial& weight : barycentric_products(facet.dimension, degree))
                functionals.push_back(moment(cell, facet, directed_normal(cell, facet.number), 2 * degree + 1, weight));
        add_tangential_moments(functionals, cell, cell.dimension(), inner_degree, inner_rule_degree(cell, degree));
        return functionals;
    };
}

Functionals circulations(int degree, int inner_degree) {
    return [=](const CellShape& cell) {
        // As in FreeFEM, the edges of a tetrahedron get two points at least.
        const int rule_degree = std::max(2 * degree + 1, cell.dimension() == 2 ? 1 : 3);
        std::vector<Functional> functionals;
        add_tangential_moments(functionals, cell, 1, degree, rule_degree);
        for (int dimension = 2; dimension <= cell.dimension(); ++dimension)
            add_tangential_moments(functionals, cell, dimension, inner_degree + 2 - dimension,
                                   inner_rule_degree(cell, degree));
        return functionals;
    };
}

ElementDefinition raviart_thomas(int dimension, int degree) {
    std::vector<ShapeFunction> span = polynomial_span(dimension, degree, dimension);
    for (const Exponents& exponents : monomials(dimension, degree, degree)) {
        ShapeFunction& radial = span.emplace_back();
        for (int axis = 0; axis < dimension; ++axis)
            radial.push_back(Polynomial::monomial(exponents) * Polynomial::coordinate(axis));
    }
    return {dimension, span, fluxes(degree, degree - 1), Dependence::vertex_order, dimension, Mapping::contravariant};
}

ElementDefinition nedelec(int dimension, int degree) {
    std::vector<ShapeFunction> span = polynomial_span(dimension, degree, dimension);
    for (int second = 1; second < dimension; ++second)
        for (int first = 0; first < second; ++first)
            for (const Exponents& exponents : monomials(dimension, degree, degree)) {
                // z times the rotation about z is a combination of the two other rotations.
                if (second == 1 && exponents[2] > 0) continue;
                ShapeFunction& rotation = span.emplace_back(dimension);
                rotation[first] = 0 - Polynomial::monomial(exponents) * Polynomial::coordinate(second);
                rotation[second] = Polynomial::monomial(exponents) * Polynomial::coordinate(first);
            }
    return {dimension, span, circulations(degree, degree - 1), Dependence::vertex_order, dimension, Mapping::covariant};
}

ElementDefinition brezzi_douglas_marini(int dimension) {
    return {dimension,     polynomial_span(dimension, 1, dimension),
            fluxes(1, -1), Dependence::vertex_order,
            dimension,     Mapping::contravariant};
}

ElementDefinition second_nedelec(int dimension) {
    return {dimension,           polynomial_span(dimension, 1, dimension),
            circulations(1, -1), Dependence::vertex_order,
            dimension,           Mapping::covariant};
}

/// Adds the moment over a triangle against the field (first, second).
Functionals with_inner_moment(const Functionals& others, const Polynomial& first, const Polynomial& second) {
    return [=](const CellShape& cell) {
        constexpr Entity triangle{2, 0};
        const int rule_degree = inner_rule_degree(cell, 2);
        std::vector<Functional> functionals = others(cell);
        Functional& sum = functionals.emplace_back(moment(cell, triangle, {1, 0}, rule_degree, first));
        for (const Sample& sample : moment(cell, triangle, {0, 1}, rule_degree, second).samples)
            sum.samples.push_back(sample);
        return functionals;
    };
}

/// In the plane. Inside the cell, the moments are against the constants and a rotation.
ElementDefinition quadratic_brezzi_douglas_marini(int dimension) {
    const Functionals moments =
        with_inner_moment(fluxes(2, 0), 0 - Polynomial::coordinate(1), Polynomial::coordinate(0));
    return {dimension, polynomial_span(dimension, 2, dimension),
            moments,   Dependence::vertex_order,
            dimension, Mapping::contravariant};
}

/// The same, turned by a right angle.
ElementDefinition quadratic_second_nedelec(int dimension) {
    const Functionals moments =
        with_inner_moment(circulations(2, 0), Polynomial::coordinate(0), Polynomial::coordinate(1));
    return {dimension,         polynomial_span(dimension, 2, dimension), moments, Dependence::vertex_order, dimension,
            Mapping::covariant};
}

ElementDefinition broken_raviart_thomas(int dimension) {
    return discontinuous(raviart_thomas(dimension, 0));
}

} // namespace

Family vector_family() {
    constexpr std::array off_curves{0, 2, 3, 3};
    constexpr std::array plane{0, 2, 0, 0};
    const std::string normal = "Vectors with a continuous normal component";
    const std::string tangential = "Vectors with a continuous tangential component";
    const std::string mixed = "Element_Mixte";
    const std::string mixed_3d = "Element_Mixte3d";
    return {
        {"RT0",
         normal + " (Raviart-Thomas).",
         off_curves,
         with_parameter(raviart_thomas, 0),
         {"", "RTmodif", "RT03d", "RT0S"}},
        {"RT1",
         normal + ", of degree 1.",
         off_curves,
         with_parameter(raviart_thomas, 1),
         {"", "", "RT13d", "RT1S"},
         mixed},
        {"RT2", normal + ", of degree 2.", off_curves, with_parameter(raviart_thomas, 2), {}, mixed},
        {"RT0dc", "RT0 on each cell, discontinuous.", plane, broken_raviart_thomas, {}, mixed},
        {"BDM1", normal + ", linear (Brezzi-Douglas-Marini).", off_curves, brezzi_douglas_marini, {}, mixed},
        {"BDM2", normal + ", quadratic.", plane, quadratic_brezzi_douglas_marini, {}, mixed},
        {"RT0Ortho", tangential + " (Nedelec).", off_curves, with_parameter(nedelec, 0), {"", "", "Edge03d", "Edge0S"}},
        {"", tangential + " (Nedelec).", {0, 0, 0, 3}, with_parameter(nedelec, 0), {"", "", "", "RT0orthoS"}},
        {"RT1Ortho",
         tangential + ", of degree 1.",
         off_curves,
         with_parameter(nedelec, 1),
         {"", "", "Edge13d"},
         mixed_3d},
        {"RT2Ortho",
         tangential + ", of degree 2.",
         off_curves,
         with_parameter(nedelec, 2),
         {"", "", "Edge23d"},
         mixed_3d},
        {"BDM1Ortho", tangential + ", linear.", off_curves, second_nedelec, {}, mixed},
        {"BDM2Ortho", tangential + ", quadratic.", plane, quadratic_second_nedelec, {}, mixed},
    };
}

} // namespace ritz
