// Elements whose degrees of freedom use normals or lengths in a way that no map from the reference cell keeps.
#include "element/families.hpp"

namespace ritz {
namespace {

constexpr int dimension = 2;

/// As long as the edge. For these elements FreeFEM takes the side opposite to that of its fluxes.
Point left_normal(const CellShape& cell, Entity edge) {
    return -1 * directed_normal(cell, edge.number);
}

std::vector<Functional> vertex_values(int components) {
    std::vector<Functional> functionals;
    for (const Entity vertex : entities_of(dimension, 0))
        for (int component = 0; component < components; ++component)
            functionals.push_back(point_value(vertex, reference_vertex(vertex.number), component));
    return functionals;
}

/// Each piece is followed by its gradient.
std::vector<ShapeFunction> with_gradients(const std::vector<ShapeFunction>& scalars) {
    std::vector<ShapeFunction> span;
    for (const ShapeFunction& pieces : scalars) {
        ShapeFunction& function = span.emplace_back();
        for (const Polynomial& piece : pieces)
            function.insert(function.end(), {piece, piece.derivative(0), piece.derivative(1)});
    }
    return span;
}

/// Vertex values of the first `components`, and the normal derivative in the middle of each edge.
Functionals plate_functionals(int components, bool unit_normal) {
    return [=](const CellShape& cell) {
        std::vector<Functional> functionals = vertex_values(components);
        for (const Entity edge : entities_of(dimension, 1)) {
            const Point normal = left_normal(cell, edge);
            const double scale = unit_normal ? 1 / length(normal) : 1;
            functionals.push_back(moment(cell, edge, {0, scale * normal.x, scale * normal.y}, 1));
        }
        return functionals;
    };
}

ElementDefinition morley(int /*dimension*/) {
    return {dimension,
            with_gradients(polynomial_span(dimension, 2)),
            plate_functionals(1, false),
            Dependence::cell_shape,
            3,
            Mapping::value_and_gradient};
}

/// Piece i joins the centre to edge i. Two smooth functions, each zero on one piece, complete the cubics.
ElementDefinition hsieh_clough_tocher(int /*dimension*/) {
    const std::vector<Polynomial> weights = barycentric_products(dimension, 1);
    std::vector<ShapeFunction> span = polynomial_span(dimension, 3);
    for (const int empty : {0, 1}) {
        ShapeFunction& function = span.emplace_back(3);
        for (int piece = 0; piece < 3; ++piece) {
            if (piece == empty) continue;
            const Polynomial distance = weights[empty] - weights[piece];
            function[piece] =
                distance * distance * (2 * weights[empty] + weights[piece] - 3 * weights[3 - empty - piece]);
        }
    }
    return cut_around({dimension, with_gradients(span), plate_functionals(3, true), Dependence::cell_shape, 3,
                       Mapping::value_and_gradient},
                      1);
}

/// Quadratic vectors whose tangential component is linear on each edge.
ElementDefinition bernardi_raugel(int /*dimension*/) {
    const auto functionals = [](const CellShape& cell) {
        std::vector<Functional> all = vertex_values(dimension);
        for (const Entity edge : entities_of(dimension, 1))
            all.push_back(moment(cell, edge, left_normal(cell, edge), 3));
        return all;
    };
    const auto constraints = [](const CellShape& cell) {
        const Polynomial along = Polynomial::coordinate(0);
        std::vector<Functional> all;
        for (const Entity edge : entities_of(dimension, 1))
            all.push_back(moment(cell, edge, directed_tangent(cell, edge.number), 4, 6 * along * (along - 1) + 1));
        return all;
    };
    return {dimension,   polynomial_span(dimension, 2, dimension),
            functionals, Dependence::cell_shape,
            dimension,   Mapping::identity,
            constraints};
}

/// Symmetric tensors (11, 12, 22) with a continuous normal-normal component.
ElementDefinition normal_normal(int /*dimension*/, int degree) {
    const auto functionals = [=](const CellShape& cell) {
        std::vector<Functional> all;
        for (const Entity edge : entities_of(dimension, 1)) {
            const auto [x, y, z] = left_normal(cell, edge);
            for (const Polynomial& weight : barycentric_products(1, degree))
                all.push_back(moment(cell, edge, {x * x, 2 * x * y, y * y}, 2 * degree + 1, (degree + 1) * weight));
        }
        for (int component = 0; degree > 0 && component < 3; ++component)
            all.push_back(moment(cell, {dimension, 0}, cell.simplex.measure() * reference_vertex(component + 1), 1));
        return all;
    };
    return {dimension, polynomial_span(dimension, degree, 3), functionals, Dependence::cell_shape, 3};
}

/// On a curve: a cubic and its slope, each known at both ends.
ElementDefinition hermite(int /*dimension*/) {
    std::vector<ShapeFunction> span = polynomial_span(1, 3);
    for (ShapeFunction& function : span) function.push_back(function.front().derivative(0));
    const auto ends = [](const CellShape& /*cell*/) {
        std::vector<Functional> all;
        for (const Entity vertex : entities_of(1, 0))
            for (const int component : {0, 1})
                all.push_back(point_value(vertex, reference_vertex(vertex.number), component));
        return all;
    };
    return {1, span, ends, Dependence::cell_shape, 2, Mapping::value_and_gradient};
}

} // namespace

Family shape_dependent_family() {
    constexpr std::array three{0, 3, 0, 0};
    const std::string tensors = "Symmetric tensors with a continuous normal-normal component, ";
    return {
        {"P2Morley", "A quadratic and its gradient, for plates (Morley).", three, morley, {}, "Morley"},
        {"HCT",
         "A smooth piecewise cubic and its gradient (Hsieh-Clough-Tocher).",
         three,
         hsieh_clough_tocher,
         {},
         "Element_HCT"},
        {"P2BR",
         "Linear vectors with a normal bubble on each edge (Bernardi-Raugel).",
         {0, 2, 0, 0},
         bernardi_raugel,
         {},
         "BernardiRaugel"},
        {"P3HL", "A smooth cubic on a curve, and its slope (Hermite).", {2, 0, 0, 0}, hermite, {}, "Element_P3"},
        {"TDNNS0", tensors + "constant on each cell.", three, with_parameter(normal_normal, 0), {}, "Element_Mixte"},
        {"TDNNS1", tensors + "linear on each cell.", three, with_parameter(normal_normal, 1), {}, "Element_Mixte"},
    };
}

} // namespace ritz
