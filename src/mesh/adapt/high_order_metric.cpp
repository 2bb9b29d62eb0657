#include "mesh/adapt/high_order_metric.hpp"

#include "mesh/adapt/normal_equations.hpp"
#include "mesh/core/geometry.hpp"
#include "mesh/transform/lattice.hpp"

#include <numbers>
#include <set>

namespace ritz {
namespace {

constexpr int highest_order = HighOrderOptions::highest_degree + 1;
using PolynomialFit = NormalEquations<(highest_order + 1) * (highest_order + 2) / 2>;

constexpr double factorial(int n) {
    return n <= 1 ? 1 : n * factorial(n - 1);
}

Point direction_at(double angle) {
    return {std::cos(angle), std::sin(angle)};
}

/// The image of the unit circle under a map of determinant 1, as the images of the two axes.
struct EllipseShape {
    Point first{1, 0}, second{0, 1};

    Point at(const Point& direction) const { return direction.x * first + direction.y * second; }
    /// Longer by `factor` along one of its own directions, and as much shorter across that.
    EllipseShape stretched(const Point& direction, double factor) const {
        return {factor * at(direction), 1 / factor * at({-direction.y, direction.x})};
    }
};

/// Multiplies a homogeneous polynomial, whose entry j goes with y^j, by a linear one.
void multiply(std::vector<double>& polynomial, const Point& linear) {
    polynomial.push_back(0);
    for (std::size_t j = polynomial.size(); j-- > 0;)
        polynomial[j] = linear.x * polynomial[j] + (j > 0 ? linear.y * polynomial[j - 1] : 0);
}

/// Of the polynomial with these coefficients in the coordinates that `map` gives.
TopDerivatives derivatives_through(const SymmetricTensor& map, std::span<const double> coefficients) {
    const int order = static_cast<int>(coefficients.size()) - 1;
    TopDerivatives derivatives(order + 1);
    for (int term = 0; term <= order; ++term) {
        std::vector<double> product{coefficients[term]};
        for (int factor = 0; factor < order; ++factor) multiply(product, map.rows[factor < term ? 1 : 0]);
        for (int j = 0; j <= order; ++j) derivatives[j] += product[j] * factorial(j) * factorial(order - j);
    }
    return derivatives;
}

class DerivativeFitter {
public:
    DerivativeFitter(const Mesh& mesh, std::span<const double> samples, int degree)
        : mesh_(mesh), samples_(samples), order_(degree + 1), points_(sample_points(degree)),
          cells_of_vertices_(mesh.vertex_count()) {
        for (Index cell = 0; cell < mesh.cell_count(); ++cell)
            for (const Index vertex : mesh.cell(cell)) cells_of_vertices_[vertex].push_back(cell);
    }

    TopDerivatives at(Index vertex) const {
        constexpr int most_rings = 3;
        constexpr std::size_t enough_cells = 5;
        TopDerivatives derivatives(order_ + 1);
        std::set<Index> patch(cells_of_vertices_[vertex].begin(), cells_of_vertices_[vertex].end());
        for (int ring = 1; !patch.empty(); ++ring) {
            const bool last = ring == most_rings;
            if (((patch.size() >= enough_cells || last) && fit(vertex, patch, derivatives)) || last) break;
            for (const Index cell : std::vector(patch.begin(), patch.end()))
                for (const Index corner : mesh_.cell(cell))
                    patch.insert(cells_of_vertices_[corner].begin(), cells_of_vertices_[corner].end());
        }
        return derivatives;
    }

private:
    PolynomialFit::Terms monomials(const Point& step) const {
        PolynomialFit::Terms terms{1};
        for (int order = 1, next = 1; order <= order_; ++order) {
            for (int j = 0; j < order; ++j, ++next) terms[next] = terms[next - order] * step.x;
            terms[next] = terms[next - order - 1] * step.y;
            ++next;
        }
        return terms;
    }

    bool fit(Index vertex, const std::set<Index>& patch, TopDerivatives& derivatives) const {
        std::vector<Index> corners;
        for (const Index cell : patch) corners.insert(corners.end(), mesh_.cell(cell).begin(), mesh_.cell(cell).end());
        const SymmetricTensor map = rounding_map(mesh_, vertex, corners);
        const int count = (order_ + 1) * (order_ + 2) / 2;
        PolynomialFit equations(count);
        const double base = samples_[*patch.begin() * points_.size()];
        double greatest = 0;
        for (const Index cell : patch)
            for (std::size_t point = 0; point < points_.size(); ++point) {
                const double value = samples_[cell * points_.size() + point];
                greatest = std::max(greatest, std::abs(value));
                equations.add(monomials(map * (mesh_.position(cell, points_[point]) - mesh_.vertex(vertex))),
                              value - base, 1);
            }
        PolynomialFit::Terms solution;
        const bool determined = equations.solve(solution, 1e-4);
        const std::span<double> top = std::span(solution).subspan(count - order_ - 1, order_ + 1);
        // Those of a polynomial that the elements hold are rounding errors, which the mass would blow up.
        if (std::ranges::all_of(top, [&](double value) { return std::abs(value) < 1e-12 * greatest; }))
            std::ranges::fill(top, 0);
        derivatives = derivatives_through(map, top);
        return determined;
    }

    const Mesh& mesh_;
    std::span<const double> samples_;
    int order_;
    std::vector<Point> points_;
    std::vector<std::vector<Index>> cells_of_vertices_;
};

/// The squared size of the derivatives of order `taken` of the Taylor term, at `step`, but for a constant factor.
double squared_error(const TopDerivatives& derivatives, int taken, const Point& step) {
    std::array<double, highest_order + 1> left{};
    std::ranges::copy(derivatives, left.begin());
    for (int order = static_cast<int>(derivatives.size()) - 1; order > taken; --order)
        for (int j = 0; j < order; ++j) left[j] = step.x * left[j] + step.y * left[j + 1];
    double sum = 0;
    for (int j = 0; j <= taken; ++j)
        sum += factorial(taken) / (factorial(j) * factorial(taken - j)) * left[j] * left[j];
    return sum;
}

/// The metric of the largest cells whose error is 1. None for a function without such derivatives.
SymmetricTensor unit_error_metric(const TopDerivatives& derivatives, const HighOrderOptions& options) {
    constexpr double most_stretch = 1e3;
    const int order = options.degree + 1;
    const int taken = options.acute ? options.derivative : 0;
    const double size = squared_error(derivatives, order, {});
    if (!(size > 0)) return {2};
    const double root = 0.5 / (order - taken);
    const SymmetricTensor shape = largest_ellipse([&](const Point& step) {
        return std::max(std::pow(squared_error(derivatives, taken, step) / size, root), length(step) / most_stretch);
    });
    // Without a bound on its angles, each derivative divides a cell's error by its least width.
    const double loss = std::pow(PrincipalAxes(shape).greatest(), options.derivative - taken);
    return std::pow(size * loss, 1.0 / (order - options.derivative)) * shape;
}

template <class Value, class Add>
void average_over_rings(std::vector<Value>& values, const Mesh& mesh, int steps, const Add& add) {
    const VertexRings rings = steps > 0 ? vertex_rings(mesh) : VertexRings();
    for (int step = 0; step < steps; ++step) {
        const std::vector<Value> old = values;
        for (std::size_t vertex = 0; vertex < values.size(); ++vertex)
            for (const Index other : rings[vertex]) {
                const double share = 1 / double(rings[vertex].size() + 1);
                add(values[vertex], share, old[other]);
                add(values[vertex], -share, old[vertex]);
            }
    }
}

double mass_of(const TensorField& field, const Mesh& mesh) {
    double mass = 0;
    for (Index cell = 0; cell < mesh.cell_count(); ++cell)
        for (const Index vertex : mesh.cell(cell))
            mass += mesh.cell_measure(cell) / 3 * std::sqrt(field[vertex].determinant());
    return mass;
}

} // namespace

SymmetricTensor largest_ellipse(const std::function<double(const Point&)>& gauge) {
    constexpr int direction_count = 24, move_count = 6, most_rounds = 200;
    std::array<Point, direction_count> directions;
    for (int i = 0; i < direction_count; ++i) directions[i] = direction_at(std::numbers::pi * i / direction_count);
    // Directions are taken in the ellipse's own frame, so that a thin one cannot slip between them.
    const auto reach = [&](const EllipseShape& shape) {
        double greatest = 0;
        for (const Point& direction : directions) greatest = std::max(greatest, gauge(shape.at(direction)));
        return greatest;
    };
    EllipseShape best;
    double least = reach(best);
    double step = 0.5;
    for (int round = 0; round < most_rounds && step > 2e-3; ++round) {
        const EllipseShape start = best;
        const double before = least;
        // The moves turn from round to round, as the best of them may lie along a crease.
        for (int move = 0; move < move_count; ++move) {
            const double angle = std::numbers::pi * (move + round * std::numbers::phi) / move_count;
            const EllipseShape tried = start.stretched(direction_at(angle), std::exp(step));
            if (const double value = reach(tried); value < least) least = value, best = tried;
        }
        if (!(least < (1 - 0.02 * step) * before)) step *= 0.7;
    }
    const auto dual = [](const Point& axis) { return SymmetricTensor::outer(2, {-axis.y, axis.x}); };
    return least * least * (dual(best.first) + dual(best.second));
}

SymmetricTensor largest_ellipse(std::span<const double> radii) {
    const double sector = std::numbers::pi / double(radii.size());
    return largest_ellipse([&](const Point& step) {
        // The region is the polygon through those points.
        const double place = std::fmod(std::atan2(step.y, step.x) + 2 * std::numbers::pi, std::numbers::pi) / sector;
        const std::size_t first = std::min(static_cast<std::size_t>(place), radii.size() - 1);
        const double share = place - double(first);
        return length(step) / std::sin(sector) *
               (std::sin((1 - share) * sector) / radii[first] +
                std::sin(share * sector) / radii[(first + 1) % radii.size()]);
    });
}

std::vector<Point> sample_points(int degree) {
    std::vector<Point> points;
    for (const Weights& weights : lattice(2, degree, 0))
        points.push_back({double(weights[1]) / degree, double(weights[2]) / degree});
    return points;
}

std::vector<TopDerivatives> top_derivatives(const Mesh& mesh, std::span<const double> samples,
                                            const HighOrderOptions& options) {
    const DerivativeFitter fitter(mesh, samples, options.degree);
    std::vector<TopDerivatives> derivatives;
    for (Index vertex = 0; vertex < mesh.vertex_count(); ++vertex) derivatives.push_back(fitter.at(vertex));
    average_over_rings(derivatives, mesh, options.derivative_averaging,
                       [](TopDerivatives& sum, double share, const TopDerivatives& term) {
                           for (std::size_t j = 0; j < sum.size(); ++j) sum[j] += share * term[j];
                       });
    return derivatives;
}

TensorField high_order_metric(const Mesh& mesh, std::span<const TopDerivatives> derivatives,
                              const HighOrderOptions& options) {
    TensorField field;
    double greatest = 0;
    for (const TopDerivatives& at_vertex : derivatives) {
        field.push_back(unit_error_metric(at_vertex, options));
        greatest = std::max(greatest, PrincipalAxes(field.back()).greatest());
    }
    // Logarithms are averaged, which keeps the stretch of neighbours that differ a little in direction.
    const double power = -1 / ((options.degree + 1 - options.derivative) * options.exponent + 2);
    for (SymmetricTensor& metric : field) {
        const SymmetricTensor logarithm = PrincipalAxes(metric).with(
            [&](double value) { return greatest > 0 ? std::log(std::max(value / greatest, 1e-12)) : 0; });
        metric = logarithm + SymmetricTensor::identity(2, power * (logarithm.rows[0].x + logarithm.rows[1].y));
    }
    average_over_rings(
        field, mesh, options.metric_averaging,
        [](SymmetricTensor& sum, double share, const SymmetricTensor& term) { sum = sum + share * term; });
    for (SymmetricTensor& metric : field)
        metric = PrincipalAxes(metric).with([](double value) { return std::exp(value); });

    const double factor = options.mass / mass_of(field, mesh);
    const double coarsest = 1 / (options.max_size * options.max_size);
    for (SymmetricTensor& metric : field)
        metric = PrincipalAxes(metric).with([&](double value) { return std::max(factor * value, coarsest); });
    return field;
}

} // namespace ritz
