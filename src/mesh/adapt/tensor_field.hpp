// The metric at each vertex of a plane or a solid mesh, for a remesher that grades it by itself.
#pragma once

#include "mesh/adapt/metric_field.hpp"
#include "mesh/adapt/quadratic_fit.hpp"

namespace ritz {

using TensorField = std::vector<SymmetricTensor>;

/// The longest side of the bounding box.
double mesh_extent(const Mesh& mesh);

/// From an array with a size for each vertex, or a tensor's entries. Throws an Error that names the array as `what`
/// if it has another length, or if a metric is not positive.
TensorField read_tensor_field(const Mesh& mesh, std::span<const double> array, std::string_view what);
std::vector<double> field_entries(const TensorField& field);
/// The shortest size at each vertex.
std::vector<double> field_sizes(const TensorField& field);

/// About how many vertices a solid mesh with edges of unit length in the field has.
double expected_vertices(const Mesh& mesh, const TensorField& field);

/// Builds a field that is as fine as each thing asked of it, within the options' bounds on sizes and stretch.
class TensorFieldBuilder {
public:
    /// The options' greatest size is finite. Throws an Error that names `caller` if one is out of its range.
    TensorFieldBuilder(const Mesh& mesh, const MetricOptions& options, std::string_view caller);

    /// Asks for |Hessian| / error. The components of a vector share one scale.
    void resolve(std::span<const std::vector<double>> components);
    /// Asks for the least size across the line or surface where a function is zero, growing to the greatest at the
    /// distance `width`, and for sizes along it that keep the cells within `gap` of it.
    void follow_zero_level(std::span<const double> values, double width, double gap);
    /// Negative eigenvalues count as positive.
    void require(Index vertex, const SymmetricTensor& metric, double power = 1);

    TensorField field() const;

private:
    TensorField absolute_hessians(std::span<const double> values) const;

    const Mesh& mesh_;
    MetricOptions options_;
    VertexRings rings_;
    TensorField field_;
};

} // namespace ritz
