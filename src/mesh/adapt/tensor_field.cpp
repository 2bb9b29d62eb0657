#include "mesh/adapt/tensor_field.hpp"

#include "base/error.hpp"
#include "mesh/core/wording.hpp"

#include <algorithm>

namespace ritz {
namespace {

double inverse_square(double size) {
    return 1 / (size * size);
}

void check(const MetricOptions& options, std::string_view caller) {
    const auto require = [&](bool holds, const char* name, const char* range, double value) {
        if (!holds) fail("`{}=` of `{}` must be {}, but it is {}", name, caller, range, value);
    };
    require(options.error > 0, "err", "positive", options.error);
    require(options.power > 0, "power", "positive", options.power);
    require(options.max_size > 0, "hmax", "positive", options.max_size);
    require(options.min_size >= 0, "hmin", "zero or more", options.min_size);
    require(options.min_size <= options.max_size, "hmin", "at most `hmax=`", options.min_size);
    require(options.max_anisotropy >= 1, "anisomax", "at least 1", options.max_anisotropy);
}

bool is_finite(const SymmetricTensor& tensor) {
    return std::ranges::all_of(tensor.rows, [](const Point& row) { return std::isfinite(row.x + row.y + row.z); });
}

} // namespace

double mesh_extent(const Mesh& mesh) {
    const auto [lower, upper] = mesh.bounding_box();
    return std::max({upper.x - lower.x, upper.y - lower.y, upper.z - lower.z});
}

TensorField read_tensor_field(const Mesh& mesh, std::span<const double> array, std::string_view what) {
    const int dimension = mesh.space_dimension();
    const std::size_t count = mesh.vertex_count();
    const std::size_t width = tensor_entry_count(dimension);
    const bool sizes = array.size() == count;
    if (!sizes && array.size() != width * count)
        fail("{} needs a size or {} entries of a tensor for each of the {} vertices, but it has {} numbers", what,
             width, count, array.size());
    TensorField field;
    for (Index vertex = 0; vertex < mesh.vertex_count(); ++vertex) {
        field.push_back(sizes ? SymmetricTensor::identity(dimension, inverse_square(array[vertex]))
                              : SymmetricTensor::from_entries(array.subspan(width * vertex, width)));
        if (!is_finite(field.back()) || !(PrincipalAxes(field.back()).least() > 0) || (sizes && array[vertex] < 0))
            fail("{} is not {} at {}", what, sizes ? "a positive size" : "positive definite",
                 describe_point(mesh.vertex(vertex), dimension));
    }
    return field;
}

std::vector<double> field_entries(const TensorField& field) {
    std::vector<double> entries;
    for (const SymmetricTensor& metric : field) metric.append_entries(entries);
    return entries;
}

std::vector<double> field_sizes(const TensorField& field) {
    std::vector<double> sizes;
    for (const SymmetricTensor& metric : field) sizes.push_back(1 / std::sqrt(PrincipalAxes(metric).greatest()));
    return sizes;
}

double expected_vertices(const Mesh& mesh, const TensorField& field) {
    // A regular tetrahedron of unit edges has the volume 0.118, and there are about 5 for each vertex.
    constexpr double vertices_per_volume = 1.7;
    std::vector<double> log_density;
    for (const SymmetricTensor& metric : field) {
        const auto [first, second, third] = PrincipalAxes(metric).values;
        log_density.push_back((std::log(first) + std::log(second) + std::log(third)) / 2);
    }
    double volume = 0;
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
        double mean = 0;
        for (const Index vertex : mesh.cell(cell)) mean += log_density[vertex] / 4;
        volume += mesh.cell_measure(cell) * std::exp(mean);
    }
    return vertices_per_volume * volume;
}

TensorFieldBuilder::TensorFieldBuilder(const Mesh& mesh, const MetricOptions& options, std::string_view caller)
    : mesh_(mesh), options_(options), rings_(vertex_rings(mesh)) {
    check(options, caller);
    const double extent = mesh_extent(mesh);
    options_.max_size = std::clamp(options.max_size, 1e-9 * extent, 1e9 * extent);
    options_.min_size = std::clamp(options.min_size, 1e-9 * extent, options_.max_size);
    // Beyond this the least eigenvalue is lost in rounding.
    options_.max_anisotropy = std::min(options.max_anisotropy, 1e5);
    field_.assign(mesh.vertex_count(), SymmetricTensor::identity(mesh.dimension(), inverse_square(options_.max_size)));
}

TensorField TensorFieldBuilder::absolute_hessians(std::span<const double> values) const {
    TensorField hessians;
    for (const FittedDerivatives& fitted : fit_derivatives(mesh_, rings_, values))
        hessians.push_back(absolute(fitted.hessian));
    for (int step = 0; step < options_.averaging_steps; ++step) {
        const TensorField old = hessians;
        for (Index vertex = 0; vertex < mesh_.vertex_count(); ++vertex) {
            for (const Index other : rings_[vertex]) hessians[vertex] = hessians[vertex] + old[other];
            hessians[vertex] = 1 / double(1 + rings_[vertex].size()) * hessians[vertex];
        }
    }
    return hessians;
}

void TensorFieldBuilder::resolve(std::span<const std::vector<double>> components) {
    double range = 0;
    std::vector<double> magnitudes(field_.size());
    for (const std::vector<double>& values : components) {
        const auto [lowest, highest] = std::ranges::minmax(values);
        range = std::max(range, highest - lowest);
        for (std::size_t vertex = 0; vertex < values.size(); ++vertex)
            magnitudes[vertex] = std::max(magnitudes[vertex], std::abs(values[vertex]));
    }
    const double greatest = std::ranges::max(magnitudes);
    // Rescaling would blow the rounding errors of a constant up into features.
    if (range <= 1e-10 * greatest) return;

    const double cutoff = std::max(options_.cutoff * (options_.rescale ? greatest : 1), 1e-30 * greatest);
    for (const std::vector<double>& values : components) {
        const TensorField hessians = absolute_hessians(values);
        for (Index vertex = 0; vertex < mesh_.vertex_count(); ++vertex) {
            const double scale =
                options_.absolute ? (options_.rescale ? range : 1) : std::max(magnitudes[vertex], cutoff);
            require(vertex, 1 / (options_.error * scale) * hessians[vertex], options_.power);
        }
    }
}

void TensorFieldBuilder::follow_zero_level(std::span<const double> values, double width, double gap) {
    const int dimension = mesh_.dimension();
    const std::vector<FittedDerivatives> derivatives = fit_derivatives(mesh_, rings_, values);
    for (Index vertex = 0; vertex < mesh_.vertex_count(); ++vertex) {
        const auto& [gradient, hessian] = derivatives[vertex];
        const double slope = length(gradient);
        // The ends of an edge that the level cuts count as near, or a coarse mesh would miss it.
        const bool cut = std::ranges::any_of(rings_[vertex],
                                             [&](Index other) { return (values[other] < 0) != (values[vertex] < 0); });
        double share = std::abs(values[vertex]) / (slope * width);
        if (cut) share = std::min(share, 0.5);
        if (!(share < 1) || !(slope > 0)) continue;
        const SymmetricTensor across = SymmetricTensor::outer(dimension, 1 / slope * gradient);
        const SymmetricTensor along = SymmetricTensor::identity(dimension) + -1 * across;
        const double size = options_.min_size * std::pow(options_.max_size / options_.min_size, share);
        // A chord h of a circle of curvature k is h^2 k / 8 from it.
        require(vertex, inverse_square(size) * across + 1 / (8 * gap * slope) * absolute(sandwich(along, hessian)));
    }
}

void TensorFieldBuilder::require(Index vertex, const SymmetricTensor& metric, double power) {
    const double finest = inverse_square(options_.min_size);
    if (!is_finite(metric)) {
        field_[vertex] = SymmetricTensor::identity(mesh_.dimension(), finest);
        return;
    }
    const SymmetricTensor bounded =
        PrincipalAxes(metric).with([&](double value) { return std::min(std::pow(std::abs(value), power), finest); });
    field_[vertex] = limit_stretch(intersection(field_[vertex], bounded), options_.max_anisotropy);
}

TensorField TensorFieldBuilder::field() const {
    // An intersection may be finer than either of its metrics.
    const double finest = inverse_square(options_.min_size);
    TensorField field;
    for (const SymmetricTensor& metric : field_)
        field.push_back(PrincipalAxes(metric).with([&](double value) { return std::min(value, finest); }));
    return field;
}

} // namespace ritz
