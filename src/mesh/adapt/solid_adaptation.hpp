// Adapts a solid mesh to a metric through Mmg, on the terms of `adaptmesh`.
#pragma once

#include "base/error.hpp"
#include "mesh/adapt/tensor_field.hpp"

#include <optional>

namespace ritz {

/// The comments give the names of `adaptmesh`'s options.
struct SolidOptions {
    MetricOptions metric;
    Integer max_vertices = 100'000;    ///< `nbvx`
    std::optional<double> ridge_angle; ///< `thetamax`
    std::optional<double> distance;    ///< `hausd`
    std::vector<int> required_labels;  ///< `requiredTriangle`
    /// Called now and then. It may throw to stop the work.
    std::function<void()> poll;
};

/// A mesh whose edges have about unit length in the field. If that takes too many vertices it is evenly coarser, and a
/// warning says so.
MeshData remesh_solid(const Mesh& mesh, TensorField field, const SolidOptions& options, const WarningSink& warn);

} // namespace ritz
