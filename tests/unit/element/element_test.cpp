#include "base/error.hpp"
#include "element/element.hpp"
#include "element/quadrature.hpp"

#include <algorithm>
#include <gtest/gtest.h>

namespace ritz {
namespace {

void expect_exact(const QuadratureRule& rule) {
    const auto factorial = [](int n) { return std::tgamma(n + 1); };
    for (const auto& [i, j, k] : monomials(rule.dimension, rule.degree, std::max(rule.degree - 1, 0))) {
        double sum = 0;
        for (std::size_t index = 0; index < rule.points.size(); ++index) {
            const Point& point = rule.points[index];
            sum += rule.weights[index] * std::pow(point.x, i) * std::pow(point.y, j) * std::pow(point.z, k);
        }
        const double exact = factorial(i) * factorial(j) * factorial(k) * factorial(rule.dimension) /
                             factorial(i + j + k + rule.dimension);
        EXPECT_NEAR(sum / exact, 1, 1e-13) << i << " " << j << " " << k;
    }
}

TEST(Quadrature, NamedRulesHaveTheirDegree) {
    for (const QuadratureName& entry : quadrature_names()) {
        SCOPED_TRACE(entry.name);
        const QuadraturePtr rule = named_quadrature(entry.name);
        EXPECT_EQ(rule->dimension, entry.dimension);
        EXPECT_GE(rule->degree, entry.degree);
        expect_exact(*rule);
        expect_exact(*split_quadrature(*rule));
    }
    expect_exact(*gauss_quadrature(2, 63));
}

TEST(Quadrature, OrdersChooseFreeFemsRules) {
    const std::vector<std::size_t> sizes[] = {{1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5},
                                              {1, 1, 1, 3, 7, 7, 7, 15, 15, 21, 21},
                                              {1, 1, 1, 4, 14, 14, 14, 14, 14, 14, 14}};
    for (int dimension = 1; dimension <= 3; ++dimension) {
        for (int order = 0; order <= 10; ++order)
            EXPECT_EQ(quadrature_of_order(dimension, order)->points.size(), sizes[dimension - 1][order]);
        EXPECT_GE(quadrature_of_order(dimension, 13)->degree, 12);
    }
}

TEST(Quadrature, RefusesBadRules) {
    EXPECT_THROW(named_quadrature("qf6pT"), Error);
    EXPECT_THROW(quadrature_of_order(3, 1000000), Error);
    EXPECT_THROW(custom_quadrature(2, 1, std::vector{1.0, 0.5}), Error);
    EXPECT_EQ(custom_quadrature(2, 1, std::vector{1.0, 0.5, 0.25})->points[0], (Point{0.5, 0.25}));
}

/// Interpolating a basis function must give that function back.
void expect_dual(const Element& element, const CellShape& cell) {
    const CellMap map(cell.simplex);
    const int size = element.dof_count();
    std::vector<double> products(size * size);
    std::vector<double> values(size);
    const CellBasis basis =
        element.dependence() == Dependence::cell_shape ? element.derive_cell_basis(cell) : element.basis_for(cell.keys);
    for (const auto& [dof, point, source, weight] : basis.terms)
        for (int component = 0; component < element.component_count(); ++component) {
            const double factor = weight * map.pull_back(element.sample_mapping(), source, component);
            if (factor == 0) continue;
            element.evaluate(cell.simplex, basis, component, Derivative::none, element.points()[point], values.data());
            for (int other = 0; other < size; ++other) products[dof * size + other] += factor * values[other];
        }
    for (int entry = 0; entry < size * size; ++entry) ASSERT_NEAR(products[entry], entry % (size + 1) == 0, 1e-9);
}

TEST(Element, EveryBasisIsDualToItsFunctionalsOnAnyCell) {
    const std::vector<Point> plane{{0.1, 0.2}, {1.3, 0.4}, {0.5, 0.9}};
    const std::vector<Point> space{{0.1, 0.2, 0}, {1.3, 0.4, 0.1}, {0.5, 0.9, -0.2}, {0.3, 0.4, 0.8}};
    constexpr Index vertices[] = {0, 1, 2, 3};
    for (const ElementName& entry : element_names())
        for (int kind = 0; kind < 4; ++kind) {
            if (entry.components[kind] == 0) continue;
            SCOPED_TRACE(entry.name);
            const int dimension = kind == 3 ? 2 : kind + 1;
            const ElementPtr element = find_element(entry.name, dimension, kind == 1 ? 2 : 3);
            EXPECT_EQ(element->component_count(), entry.components[kind]);
            for (const std::array<Index, 4> keys : {std::array{5, 9, 2, 7}, {8, 6, 7, 1}})
                expect_dual(*element, {Simplex(kind == 1 ? plane : space, vertices, dimension), keys});
        }
}

std::vector<double> basis_at(std::string_view name, int dimension, int component, const Point& point) {
    const ElementPtr element = find_element(name, dimension, dimension);
    std::vector<double> values(element->dof_count());
    element->evaluate(reference_simplex(dimension), element->reference_basis(), component, Derivative::none, point,
                      values.data());
    return values;
}

TEST(Element, BasesAreFreeFems) {
    const auto expect = [](const std::vector<double>& values, const std::vector<double>& expected) {
        for (std::size_t dof = 0; dof < expected.size(); ++dof) EXPECT_NEAR(values[dof], expected[dof], 1e-6);
    };
    const Point point{0.1, 0.2};
    expect(basis_at("P1b", 2, 0, point), {0.574, -0.026, 0.074, 0.378});
    expect(basis_at("P1dc", 2, 0, point), {0.703704, 0.0976431, 0.198653});
    expect(basis_at("P2b", 2, 0, point), {0.322, -0.038, -0.078, -0.088, 0.392, 0.112, 0.378});
    expect(basis_at("P0edge", 2, 0, point), {0, 1, 0});
    expect(basis_at("RT0", 2, 1, point), {0.2, -0.2, -0.8});
    expect(basis_at("RT0Ortho", 2, 0, point), {-0.2, 0.2, 0.8});
    expect(basis_at("P2dc3d", 3, 0, {0.1, 0.2, 0.3}), {-0.079991, 0.159982, 0.320004, 0.480026, -0.079991, 0.079986});
}

TEST(Catalogue, AliasesShareOneElement) {
    EXPECT_EQ(find_element("P1", 3, 3), find_element("P13d", 3, 3));
    EXPECT_THROW(find_element("P13d", 2, 2), Error);
    EXPECT_THROW(find_element("RT0", 1, 3), Error);
}

} // namespace
} // namespace ritz
