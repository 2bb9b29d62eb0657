// The metric at each vertex of a plane mesh: made from the Hessians of functions, then bounded and graded.
#pragma once

#include "mesh/adapt/metric.hpp"
#include "mesh/core/mesh.hpp"

#include <limits>

namespace ritz {

using MetricField = std::vector<Metric>;

/// The comments give the names of `adaptmesh`'s options, whose defaults these are.
struct MetricOptions {
    double error = 0.01;     ///< `err`
    bool absolute = true;    ///< `abserror`: otherwise the error is relative to the local value.
    double cutoff = 1e-6;    ///< `cutoff`: the least value that an error is relative to.
    bool rescale = true;     ///< `rescaling`: `error` and `cutoff` are fractions of the function's range.
    int averaging_steps = 0; ///< `nbjacoby`
    double power = 1;        ///< `power`
    double min_size = 0;     ///< `hmin`
    double max_size = std::numeric_limits<double>::infinity(); ///< `hmax`
    double max_anisotropy = 1e6;                               ///< `anisomax`
    double gradation = 1.8;                                    ///< `ratio`
    double max_subdivision = 10;                               ///< `maxsubdiv`
};

/// The second derivatives at the vertices, from the jumps of the gradient of the piecewise linear function.
/// Their eigenvalues are made positive.
std::vector<Metric> recover_hessian(const Mesh& mesh, std::span<const double> values);

/// Builds a field that is as fine as each thing asked of it. Sizes stay within the options' bounds and, as in
/// FreeFEM, below a third of the mesh's extent.
class MetricBuilder {
public:
    /// Throws an Error if an option is out of its range.
    MetricBuilder(const Mesh& mesh, const MetricOptions& options);

    /// Asks that linear interpolation of a function, given at the vertices, have the options' error. The
    /// components of a vector share one scale.
    void resolve(std::span<const std::vector<double>> components);
    /// Negative eigenvalues count as positive.
    void require(Index vertex, const Metric& metric);

    const MetricField& field() const { return field_; }

private:
    void require(Index vertex, const Metric& metric, double power);

    const Mesh& mesh_;
    MetricOptions options_;
    MetricField field_;
};

/// Refines the field until sizes grow by about `ratio` at most from one cell of the adapted mesh to the next.
/// Does nothing for a ratio below 1.1.
void grade(MetricField& field, const Mesh& mesh, double ratio);

/// Coarsens the field so that no edge of the mesh is longer than `pieces`: a coarse mesh gives a poor Hessian.
void limit_subdivision(MetricField& field, const Mesh& mesh, double pieces);

} // namespace ritz
