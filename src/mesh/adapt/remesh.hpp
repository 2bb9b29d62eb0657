// Adapts a plane mesh to a metric by local edits, so that the mesh is valid at every step and adaptation cannot fail.
#pragma once

#include "base/error.hpp"
#include "base/thread_pool.hpp"
#include "mesh/adapt/feature_lines.hpp"
#include "mesh/adapt/metric_field.hpp"

namespace ritz {

/// The comments give the names of `adaptmesh`'s options, whose defaults these are.
struct RemeshOptions {
    Integer max_vertices = 9000; ///< `nbvx`
    int smoothing_steps = 3;     ///< `nbsmooth`
    double relaxation = 1.8;     ///< `omega`
    bool split_chords = true;    ///< `splitpbedge`: no inner edge joins two vertices of borders.
    /// Called now and then. It may throw to stop the work.
    std::function<void()> poll;
    /// May be null. The mesh is the same on any number of them.
    ThreadPool* threads = nullptr;
};

/// Makes a field ready for remesh(): fine enough to follow curves, alike on periodic sides, graded, and limited.
void complete_metric(MetricField& field, const Mesh& mesh, const FeatureLines& lines, const MetricOptions& options);

/// A mesh whose edges have about unit length in the field, with the same regions, labels and corners. If that takes
/// too many vertices it is evenly coarser, and a warning says so.
MeshData remesh(const Mesh& mesh, const FeatureLines& lines, MetricField field, const RemeshOptions& options,
                const WarningSink& warn);

} // namespace ritz
