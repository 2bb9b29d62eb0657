#include "element/definition.hpp"

#include "element/quadrature.hpp"
#include "mesh/core/simplex.hpp"

#include <algorithm>

namespace ritz {

std::vector<Point> CellShape::corners(Entity entity) const {
    const std::span<const int> local = entity_vertices(dimension(), entity.dimension, entity.number);
    std::vector<int> vertices(local.begin(), local.end());
    const auto own = std::ranges::find_if(own_keys, [&](const auto& entry) { return entry.first == entity; });
    const std::array<Index, 4>& order = own == own_keys.end() ? keys : own->second;
    if (entity.dimension < dimension())
        std::sort(vertices.begin(), vertices.end(),
                  [&](int a, int b) { return std::pair(order[a], a) < std::pair(order[b], b); });
    std::vector<Point> points(vertices.size());
    std::transform(vertices.begin(), vertices.end(), points.begin(), reference_vertex);
    return points;
}

Point CellShape::vector(const Point& from, const Point& to) const {
    // A difference of positions would lose digits far from the origin.
    Point sum;
    for (int axis = 0; axis < dimension(); ++axis) sum = sum + (to[axis] - from[axis]) * simplex.axes[axis];
    return sum;
}

Simplex reference_simplex(int dimension) {
    constexpr Index vertices[] = {0, 1, 2, 3};
    return {{reference_vertex(0), reference_vertex(1), reference_vertex(2), reference_vertex(3)}, vertices, dimension};
}

std::vector<Entity> entities_of(int dimension, int entity_dimension) {
    std::vector<Entity> entities;
    for (int level = 0; level <= dimension; ++level)
        for (int number = 0; number < entity_count(dimension, level); ++number)
            if (entity_dimension < 0 || level == entity_dimension) entities.push_back({level, number});
    return entities;
}

Point centre_of(std::span<const Point> corners) {
    Point sum;
    for (const Point& corner : corners) sum = sum + corner;
    return 1.0 / double(corners.size()) * sum;
}

Point point_among(std::span<const Point> corners, const Point& reference) {
    const Barycentric weights = barycentric(reference);
    Point point;
    for (std::size_t corner = 0; corner < corners.size(); ++corner) point = point + weights[corner] * corners[corner];
    return point;
}

std::vector<Point> lattice(std::span<const Point> corners, int divisions, bool interior) {
    std::vector<Point> points;
    const int dimension = static_cast<int>(corners.size()) - 1;
    if (dimension == 0) return {corners[0]};
    for (const Exponents& steps : monomials(dimension, divisions)) {
        const bool inside = steps[0] + steps[1] + steps[2] < divisions &&
                            std::all_of(steps.begin(), steps.begin() + dimension, [](int step) { return step > 0; });
        if (interior && !inside) continue;
        const double count = divisions;
        points.push_back(point_among(corners, {steps[0] / count, steps[1] / count, steps[2] / count}));
    }
    return points;
}

std::vector<ShapeFunction> polynomial_span(int dimension, int degree, int components) {
    std::vector<ShapeFunction> span;
    for (int component = 0; component < components; ++component)
        for (const Exponents& exponents : monomials(dimension, degree))
            span.emplace_back(components)[component] = Polynomial::monomial(exponents);
    return span;
}

std::vector<Polynomial> barycentric_products(int dimension, int degree) {
    std::vector<Polynomial> products;
    for (const Exponents& exponents : monomials(dimension, degree)) {
        Polynomial& product = products.emplace_back(Polynomial::monomial(exponents));
        for (int rest = exponents[0] + exponents[1] + exponents[2]; rest < degree; ++rest)
            product = product * Polynomial::barycentric(dimension, 0);
    }
    return products;
}

Polynomial bubble(int dimension, Entity entity) {
    Polynomial product = 1;
    for (const int vertex : entity_vertices(dimension, entity.dimension, entity.number))
        product = product * Polynomial::barycentric(dimension, vertex);
    return product;
}

Functional point_value(Entity entity, const Point& point, int component) {
    return {entity, {{point, component}}};
}

Functional moment(const CellShape& cell, Entity entity, const Point& direction, int degree, const Polynomial& weight) {
    const std::vector<Point> corners = cell.corners(entity);
    const QuadraturePtr rule = interior_quadrature(entity.dimension, degree);
    Functional functional{entity};
    for (std::size_t index = 0; index < rule->points.size(); ++index) {
        const Point& own = rule->points[index];
        for (int axis = 0; axis < 3; ++axis)
            if (direction[axis] != 0)
                functional.samples.push_back(
                    {point_among(corners, own), axis, rule->weights[index] * weight(own) * direction[axis]});
    }
    return functional;
}

Point directed_normal(const CellShape& cell, int facet) {
    const std::vector<Point> corners = cell.corners({cell.dimension() - 1, facet});
    const Point first = cell.vector(corners[0], corners[1]);
    if (cell.dimension() == 2) return {first.y, -first.x};
    return 0.5 * cross(cell.vector(corners[0], corners[2]), first);
}

Point directed_tangent(const CellShape& cell, int edge) {
    const std::vector<Point> ends = cell.corners({1, edge});
    return cell.vector(ends[0], ends[1]);
}

} // namespace ritz
