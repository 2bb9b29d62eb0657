#include "mesh/adapt/metric_field.hpp"

#include "base/error.hpp"
#include "mesh/core/number_lists.hpp"

#include <algorithm>
#include <numeric>

namespace ritz {
namespace {

/// Calls `visit(a, b)` once for each edge.
template <class Visit>
void for_each_edge(const Mesh& mesh, const Visit& visit) {
    const std::span<const CellFacet> neighbours = mesh.neighbours();
    for (Index cell = 0; cell < mesh.cell_count(); ++cell)
        for (int side = 0; side < 3; ++side)
            if (neighbours[3 * std::size_t(cell) + side].cell < cell)
                visit(mesh.cell(cell)[(side + 1) % 3], mesh.cell(cell)[(side + 2) % 3]);
}

/// The vertices that share an edge with each vertex.
class VertexGraph {
public:
    explicit VertexGraph(const Mesh& mesh) : starts_(mesh.vertex_count() + 1) {
        for_each_edge(mesh, [&](Index a, Index b) { ++starts_[a], ++starts_[b]; });
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
        others_.resize(starts_.back());
        for_each_edge(mesh, [&](Index a, Index b) { others_[--starts_[a]] = b, others_[--starts_[b]] = a; });
    }

    std::span<const Index> around(Index vertex) const {
        return {others_.data() + starts_[vertex], others_.data() + starts_[vertex + 1]};
    }

private:
    std::vector<std::size_t> starts_;
    std::vector<Index> others_;
};

/// Gives each vertex that is a target the mean of the sources in its triangles, and makes it a source.
void average(std::vector<Metric>& values, const Mesh& mesh, std::vector<char>& sources, bool sources_are_targets) {
    std::vector<Metric> sums(values.size());
    std::vector<int> counts(values.size());
    for (Index cell = 0; cell < mesh.cell_count(); ++cell)
        for (const Index target : mesh.cell(cell)) {
            if (sources[target] && !sources_are_targets) continue;
            for (const Index source : mesh.cell(cell))
                if (sources[source]) sums[target] = sums[target] + values[source], ++counts[target];
        }
    for (std::size_t vertex = 0; vertex < values.size(); ++vertex)
        if (counts[vertex] > 0) values[vertex] = 1.0 / counts[vertex] * sums[vertex], sources[vertex] = 1;
}

void check(const MetricOptions& options) {
    const auto require = [](bool holds, const char* name, const char* range, double value) {
        if (!holds) fail("`{}=` of `adaptmesh` must be {}, but it is {}", name, range, value);
    };
    require(options.error > 0, "err", "positive", options.error);
    require(options.power > 0, "power", "positive", options.power);
    require(options.min_size >= 0, "hmin", "zero or more", options.min_size);
    require(options.max_size > 0, "hmax", "positive", options.max_size);
    require(options.max_anisotropy >= 1, "anisomax", "at least 1", options.max_anisotropy);
    require(options.max_subdivision > 0, "maxsubdiv", "positive", options.max_subdivision);
}

} // namespace

std::vector<Metric> recover_hessian(const Mesh& mesh, std::span<const double> values) {
    // Green's formula against each vertex's hat function, with a lumped mass.
    std::vector<Metric> hessian(values.size());
    std::vector<double> mass(values.size());
    const std::span<const CellFacet> neighbours = mesh.neighbours();
    std::vector<char> inner(values.size(), 1);
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
        const std::span<const Index> corners = mesh.cell(cell);
        Point normals[3]; // Inward, and as long as the sides.
        Point gradient;
        for (int side = 0; side < 3; ++side) {
            const Point edge = mesh.vertex(corners[(side + 2) % 3]) - mesh.vertex(corners[(side + 1) % 3]);
            normals[side] = {-edge.y, edge.x};
            gradient = gradient + (values[corners[side]] - values[corners[0]]) * normals[side];
        }
        const double twice_area = wedge(normals[0], normals[1]);
        gradient = (1 / twice_area) * gradient;
        for (int side = 0; side < 3; ++side) {
            const Point& normal = normals[side];
            const Metric flux{gradient.x * normal.x, (gradient.x * normal.y + gradient.y * normal.x) / 2,
                              gradient.y * normal.y};
            hessian[corners[side]] = hessian[corners[side]] + -0.5 * flux;
            mass[corners[side]] += twice_area / 6;
            if (neighbours[3 * std::size_t(cell) + side].cell != no_index) continue;
            for (const Index end : {corners[(side + 1) % 3], corners[(side + 2) % 3]}) {
                hessian[end] = hessian[end] + -0.5 * flux;
                inner[end] = 0;
            }
        }
    }
    // Signs go before any averaging, or they would cancel around a singular corner.
    for (std::size_t vertex = 0; vertex < hessian.size(); ++vertex) {
        Spectrum spectrum(mass[vertex] > 0 ? 1 / mass[vertex] * hessian[vertex] : Metric{});
        spectrum.first = std::abs(spectrum.first);
        spectrum.second = std::abs(spectrum.second);
        hessian[vertex] = spectrum.matrix();
    }
    // The formula sees only half of the curvature across the boundary, so values from inside replace it there.
    // The second step reaches the corners.
    for (int step = 0; step < 2; ++step) average(hessian, mesh, inner, false);
    return hessian;
}

MetricBuilder::MetricBuilder(const Mesh& mesh, const MetricOptions& options) : mesh_(mesh), options_(options) {
    check(options);
    const auto [lower, upper] = mesh.bounding_box();
    const double extent = std::max(upper.x - lower.x, upper.y - lower.y);
    options_.min_size = std::max(options.min_size, 2e-9 * extent);
    options_.max_size = std::clamp(options.max_size, 2e-9 * extent, 0.33 * extent);
    options_.min_size = std::min(options_.min_size, options_.max_size);
    // Beyond this a metric's determinant is lost in rounding.
    options_.max_anisotropy = std::min(options.max_anisotropy, 1e6);
    field_.assign(mesh.vertex_count(), Metric::of_size(options_.max_size));
}

void MetricBuilder::resolve(std::span<const std::vector<double>> components) {
    double lowest = std::numeric_limits<double>::infinity();
    double highest = -lowest;
    std::vector<double> magnitudes(field_.size());
    for (const std::vector<double>& values : components)
        for (std::size_t vertex = 0; vertex < values.size(); ++vertex) {
            lowest = std::min(lowest, values[vertex]);
            highest = std::max(highest, values[vertex]);
            magnitudes[vertex] = std::max(magnitudes[vertex], std::abs(values[vertex]));
        }
    const double greatest = std::max(-lowest, highest);
    // Rescaling would blow the rounding errors of a constant up into features.
    if (highest - lowest <= 1e-10 * greatest) return;

    const double range = options_.rescale ? highest - lowest : 1;
    const double cutoff = std::max(options_.cutoff * (options_.rescale ? greatest : 1), 1e-30 * greatest);
    for (const std::vector<double>& values : components) {
        std::vector<Metric> hessian = recover_hessian(mesh_, values);
        std::vector<char> everywhere(field_.size(), 1);
        for (int step = 0; step < options_.averaging_steps; ++step) average(hessian, mesh_, everywhere, true);
        for (Index vertex = 0; vertex < mesh_.vertex_count(); ++vertex) {
            const double scale = options_.absolute ? range : std::max(magnitudes[vertex], cutoff);
            require(vertex, 1 / (options_.error * scale) * hessian[vertex], options_.power);
        }
    }
}

void MetricBuilder::require(Index vertex, const Metric& metric) {
    require(vertex, metric, 1);
}

void MetricBuilder::require(Index vertex, const Metric& metric, double power) {
    const double finest = Metric::of_size(options_.min_size).xx;
    Spectrum spectrum(metric);
    if (!std::isfinite(spectrum.first - spectrum.second)) {
        field_[vertex] = {finest, 0, finest};
        return;
    }
    for (double* value : {&spectrum.first, &spectrum.second})
        *value = std::min(power == 1 ? std::abs(*value) : std::pow(std::abs(*value), power), finest);
    const double least =
        std::max(spectrum.first, spectrum.second) / (options_.max_anisotropy * options_.max_anisotropy);
    for (double* value : {&spectrum.first, &spectrum.second}) *value = std::max(*value, least);
    intersect(field_[vertex], spectrum.matrix());
}

void grade(MetricField& field, const Mesh& mesh, double ratio) {
    if (!(ratio >= 1.1)) return;
    constexpr double tolerance = 0.02;
    const double growth = std::log(ratio);
    const VertexGraph graph(mesh);
    std::vector<Index> wave = all_numbers(field.size());
    std::vector<char> waiting(field.size(), 1);
    for (std::vector<Index> next; !wave.empty(); wave.swap(next), next.clear())
        for (const Index source : wave) {
            waiting[source] = 0;
            for (const Index target : graph.around(source)) {
                const double stretch = 1 + growth * field[source].length(mesh.vertex(target) - mesh.vertex(source));
                if (intersect(field[target], 1 / (stretch * stretch) * field[source], tolerance) && !waiting[target]) {
                    waiting[target] = 1;
                    next.push_back(target);
                }
            }
        }
}

void limit_subdivision(MetricField& field, const Mesh& mesh, double pieces) {
    for_each_edge(mesh, [&](Index a, Index b) {
        const Point edge = mesh.vertex(b) - mesh.vertex(a);
        for (Metric* metric : {&field[a], &field[b]}) {
            const double squared = metric->squared_length(edge);
            if (squared <= pieces * pieces) continue;
            // In the basis of the edge and its conjugate, so that nothing cancels however long the edge is.
            const Metric along = 1 / squared * Metric::outer(*metric * edge);
            const Metric across = metric->determinant() / squared * Metric::outer({-edge.y, edge.x});
            *metric = pieces * pieces / squared * along + across;
        }
    });
}

} // namespace ritz
