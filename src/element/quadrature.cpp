#include "element/quadrature.hpp"

#include "base/error.hpp"
#include "mesh/core/geometry.hpp"
#include "mesh/core/lazy.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

namespace ritz {
namespace {

/// Beyond this a rule on a tetrahedron has tens of thousands of points.
constexpr int max_degree = 63;

constexpr std::string_view high_order = "qf11to25";
constexpr QuadratureName names[] = {
    {"qf1pE", 1, 1},
    {"qf2pE", 1, 3},
    {"qf3pE", 1, 5},
    {"qf4pE", 1, 7},
    {"qf5pE", 1, 9},
    {"qf1pElump", 1, 1},
    {"qf1pT", 2, 1},
    {"qf2pT", 2, 2},
    {"qf5pT", 2, 5},
    {"qf7pT", 2, 7},
    {"qf9pT", 2, 9},
    {"qf1pTlump", 2, 1},
    {"qf2pT4P1", 2, 2},
    {"qfV1", 3, 1},
    {"qfV2", 3, 2},
    {"qfV5", 3, 5},
    {"qfV1lump", 3, 1},
    {"qf11pE", 1, 21, high_order},
    {"qf12pE", 1, 23, high_order},
    {"qf13pE", 1, 25, high_order},
    {"qf11pT", 2, 11, high_order},
    {"qf13pT", 2, 13, high_order},
    {"qf14pT", 2, 14, high_order},
    {"qf16pT", 2, 16, high_order},
    {"qf18pT", 2, 18, high_order},
    {"qf20pT", 2, 20, high_order},
    {"qf21pT", 2, 21, high_order},
    {"qf23pT", 2, 23, high_order},
    {"qf25pT", 2, 25, high_order},
    {"qfVp1", 3, 1, high_order},
    {"qfVp2", 3, 2, high_order},
    {"qfVp3", 3, 3, high_order},
    {"qfVp4", 3, 4, high_order},
    {"qfVp5", 3, 5, high_order},
    {"qfVp6", 3, 6, high_order},
    {"qfVp7", 3, 7, high_order},
    {"qfVp8", 3, 8, high_order},
    {"qfVp9", 3, 9, high_order},
    {"qfVp10", 3, 10, high_order},
    {"qfVp11", 3, 11, high_order},
    {"qfVp12", 3, 12, high_order},
    {"qfVp13", 3, 13, high_order},
    {"qfVp14", 3, 14, high_order},
};

/// The points whose barycentric coordinates are the permutations of one point's.
struct Orbit {
    double weight;
    Barycentric point;
};

Orbit on_medians(int dimension, double weight, double near) {
    Orbit orbit{weight, {1 - dimension * near}};
    std::fill_n(orbit.point.begin() + 1, dimension, near);
    return orbit;
}

Orbit anywhere(double weight, double first, double second) {
    return {weight, {first, second, 1 - first - second}};
}

QuadraturePtr symmetric_rule(int dimension, int degree, std::initializer_list<Orbit> orbits) {
    QuadratureRule rule{dimension, degree};
    for (Orbit orbit : orbits) {
        const auto end = orbit.point.begin() + dimension + 1;
        std::stable_sort(orbit.point.begin(), end, std::greater());
        do {
            rule.points.push_back(reference_point(orbit.point));
            rule.weights.push_back(orbit.weight);
        } while (std::prev_permutation(orbit.point.begin(), end));
    }
    return std::make_shared<QuadratureRule>(std::move(rule));
}

/// Lists the points in FreeFEM's order, which numbers the values of the FEQF elements.
QuadraturePtr in_order(std::initializer_list<int> order, const QuadraturePtr& rule) {
    QuadratureRule ordered{rule->dimension, rule->degree};
    for (const int point : order) {
        ordered.points.push_back(rule->points[point]);
        ordered.weights.push_back(rule->weights[point]);
    }
    return std::make_shared<QuadratureRule>(std::move(ordered));
}

QuadraturePtr triangle_rule(int degree) {
    const Barycentric centre{1.0 / 3, 1.0 / 3, 1.0 / 3};
    const double root = std::sqrt(15.0);
    if (degree <= 1) return symmetric_rule(2, 1, {{1, centre}});
    if (degree == 2) return in_order({2, 1, 0}, symmetric_rule(2, 2, {on_medians(2, 1.0 / 3, 0.5)}));
    if (degree <= 5)
        return in_order({0, 1, 3, 2, 6, 4, 5}, symmetric_rule(2, 5,
                                                              {{0.225, centre},
                                                               on_medians(2, (155 - root) / 1200, (6 - root) / 21),
                                                               on_medians(2, (155 + root) / 1200, (6 + root) / 21)}));
    if (degree <= 7)
        return in_order({1, 0, 2, 5, 8, 3, 4, 7, 6, 11, 9, 10, 14, 13, 12},
                        symmetric_rule(2, 7,
                                       {on_medians(2, 0.0051279087046047439, 0),
                                        anywhere(0.055802352332344568, 0.17389605073454928, 0.042138284164236851),
                                        on_medians(2, 0.083988779766733537, 0.47438808617515427),
                                        on_medians(2, 0.13261194019730591, 0.23856153001807076)}));
    if (degree <= 9)
        return in_order({0, 2, 1, 5, 3, 7, 8, 6, 4, 10, 13, 12, 14, 9, 11, 16, 15, 17, 18, 20, 19},
                        symmetric_rule(2, 9,
                                       {on_medians(2, 0.025993571032319588, 0.045189009784376677),
                                        anywhere(0.035351705089199152, 0.22206316553731778, 0.030424361728819852),
                                        anywhere(0.045469538047619266, 0.13699120126490444, 0.21829007097138078),
                                        on_medians(2, 0.051617202569020748, 0.48151983478331117),
                                        on_medians(2, 0.094080073458356159, 0.40360397981794005)}));
    return gauss_quadrature(2, degree);
}

QuadraturePtr tetrahedron_rule(int degree) {
    constexpr double near = 0.045503704125649649;
    if (degree <= 1) return symmetric_rule(3, 1, {on_medians(3, 1, 0.25)});
    if (degree == 2) return symmetric_rule(3, 2, {on_medians(3, 0.25, (5 - std::sqrt(5.0)) / 20)});
    if (degree <= 5)
        return symmetric_rule(3, 5,
                              {on_medians(3, 0.073493043116361956, 0.092735250310891221),
                               on_medians(3, 0.11268792571801585, 0.31088591926330061),
                               {0.042546020777081466, {near, near, 0.5 - near, 0.5 - near}}});
    return gauss_quadrature(3, degree);
}

QuadraturePtr rule_of_degree(int dimension, int degree) {
    const auto make = [=] {
        if (dimension == 2) return triangle_rule(degree);
        return dimension == 3 ? tetrahedron_rule(degree) : gauss_quadrature(dimension, degree);
    };
    // Making a rule takes longer than a small integral.
    static const std::array<std::array<Lazy<QuadraturePtr>, max_degree + 1>, 4> rules;
    return degree <= max_degree ? rules[dimension][degree].get(make) : make();
}

struct ValueAndSlope {
    long double value;
    long double slope;
};

/// The Jacobi polynomial for the weight (1 - x)^power on [-1, 1].
ValueAndSlope jacobi(int degree, int power, long double x) {
    ValueAndSlope previous{1, 0};
    ValueAndSlope current{(power + (power + 2) * x) / 2, (power + 2) / 2.0L};
    for (int n = 2; n <= degree; ++n) {
        const long double sum = 2 * n + power;
        const long double scale = 2 * n * (n + power) * (sum - 2);
        const long double rate = (sum - 1) * sum * (sum - 2) / scale;
        const long double factor = rate * x + (sum - 1) * power * power / scale;
        const long double back = 2 * (n + power - 1) * (n - 1) * sum / scale;
        const ValueAndSlope next{factor * current.value - back * previous.value,
                                 factor * current.slope + rate * current.value - back * previous.slope};
        previous = current;
        current = next;
    }
    return current;
}

/// For the weight (1 - x)^power on [0, 1]: Newton's method, with the roots already found divided out.
QuadratureRule gauss_jacobi(int size, int power) {
    QuadratureRule rule{1, 2 * size - 1};
    std::vector<long double> roots;
    for (int index = 0; index < size; ++index) {
        long double x = -std::cos((2 * index + 1) * std::numbers::pi / (2 * size));
        if (index > 0) x = (x + roots.back()) / 2;
        for (int iteration = 0; iteration < 100; ++iteration) {
            long double deflation = 0;
            for (const long double root : roots) deflation += 1 / (x - root);
            const auto [value, slope] = jacobi(size, power, x);
            const long double step = value / (slope - deflation * value);
            x -= step;
            if (std::abs(step) < 1e-15L) break;
        }
        roots.push_back(x);
        const long double slope = jacobi(size, power, x).slope;
        rule.points.push_back({static_cast<double>((1 + x) / 2)});
        rule.weights.push_back(static_cast<double>((power + 1) / ((1 - x * x) * slope * slope)));
    }
    return rule;
}

} // namespace

std::span<const QuadratureName> quadrature_names() {
    return names;
}

QuadraturePtr named_quadrature(std::string_view name) {
    const auto* entry = std::find_if(std::begin(names), std::end(names), [&](auto& one) { return one.name == name; });
    if (entry == std::end(names)) fail("there is no quadrature rule named `{}`", name);
    const int dimension = entry->dimension;
    if (name.ends_with("lump")) return symmetric_rule(dimension, 1, {on_medians(dimension, 1.0 / (dimension + 1), 0)});
    if (name == "qf2pT4P1") return symmetric_rule(2, 2, {anywhere(1.0 / 12, 0, 0.25), on_medians(2, 1.0 / 6, 0.25)});
    return rule_of_degree(dimension, entry->degree);
}

QuadraturePtr quadrature_of_order(int dimension, int order) {
    // FreeFEM accepts orders up to 10, and serves the last four on tetrahedra with its rule of degree 5.
    if (dimension == 3 && order > 6 && order <= 10) return tetrahedron_rule(5);
    return rule_of_degree(dimension, std::max(order, 1) - 1);
}

QuadraturePtr gauss_quadrature(int dimension, int degree) {
    if (degree > max_degree) fail("a quadrature rule of degree {} is beyond the limit of {}", degree, max_degree);
    QuadratureRule rule{dimension, degree, {Point{}}, {1.0}};
    for (int axis = 0; axis < dimension; ++axis) {
        const QuadratureRule line = gauss_jacobi(std::max(degree, 0) / 2 + 1, axis);
        QuadratureRule cone{dimension, line.degree};
        for (std::size_t level = 0; level < line.points.size(); ++level)
            for (std::size_t index = 0; index < rule.points.size(); ++index) {
                Point point = (1 - line.points[level].x) * rule.points[index];
                point[axis] = line.points[level].x;
                cone.points.push_back(point);
                cone.weights.push_back(line.weights[level] * rule.weights[index]);
            }
        rule = std::move(cone);
    }
    return std::make_shared<QuadratureRule>(std::move(rule));
}

QuadraturePtr interior_quadrature(int dimension, int degree) {
    if (dimension == 2 && degree == 2) return symmetric_rule(2, 2, {on_medians(2, 1.0 / 3, 1.0 / 6)});
    if (dimension == 2 && (degree == 3 || degree == 4)) {
        const double root = std::sqrt(10.0);
        const double spread = std::sqrt(38 - 44 * root / 5);
        const double excess = std::sqrt(213125 - 53320 * root);
        return symmetric_rule(2, 4,
                              {on_medians(2, (620 + excess) / 3720, (8 - root + spread) / 18),
                               on_medians(2, (620 - excess) / 3720, (8 - root - spread) / 18)});
    }
    return degree <= 5 ? rule_of_degree(dimension, degree) : gauss_quadrature(dimension, degree);
}

QuadraturePtr split_quadrature(const QuadratureRule& rule) {
    const int corners = rule.dimension + 1;
    QuadratureRule split{rule.dimension, rule.degree};
    for (int replaced = 0; replaced < corners; ++replaced)
        for (std::size_t index = 0; index < rule.points.size(); ++index) {
            Barycentric weights = barycentric(rule.points[index]);
            const double share = std::exchange(weights[replaced], 0) / corners;
            for (int corner = 0; corner < corners; ++corner) weights[corner] += share;
            split.points.push_back(reference_point(weights));
            split.weights.push_back(rule.weights[index] / corners);
        }
    return std::make_shared<QuadratureRule>(std::move(split));
}

QuadraturePtr custom_quadrature(int dimension, int degree, std::span<const double> table) {
    const std::size_t width = dimension + 1;
    if (table.empty() || table.size() % width != 0)
        fail("a quadrature rule of dimension {} needs rows of {} numbers: a weight, then a point", dimension, width);
    if (!std::all_of(table.begin(), table.end(), [](double value) { return std::isfinite(value); }))
        fail("the weights and points of a quadrature rule must be finite");
    QuadratureRule rule{dimension, degree};
    for (std::size_t row = 0; row < table.size(); row += width) {
        rule.weights.push_back(table[row]);
        Point& point = rule.points.emplace_back();
        for (int axis = 0; axis < dimension; ++axis) point[axis] = table[row + 1 + axis];
    }
    return std::make_shared<QuadratureRule>(std::move(rule));
}

} // namespace ritz
