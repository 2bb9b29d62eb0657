#include "mesh/adapt/solid_adaptation.hpp"

#include "mesh/adapt/mmg_remesh.hpp"
#include "mesh/core/number_lists.hpp"

#include <algorithm>

namespace ritz {
namespace {

void check(const SolidOptions& options) {
    if (options.max_vertices < 4) fail("`nbvx=` of `adaptmesh` must be at least 4, but it is {}", options.max_vertices);
    if (const double distance = options.distance.value_or(1); !(distance > 0))
        fail("`hausd=` of `adaptmesh` must be positive, but it is {}", distance);
    if (const double angle = options.ridge_angle.value_or(0); !(angle >= 0 && angle <= 180))
        fail("`thetamax=` of `adaptmesh` must be from 0 to 180 degrees, but it is {}", angle);
}

MmgJob job_for(const Mesh& mesh, const TensorField& field, const SolidOptions& options) {
    MmgJob job{.metric = options.metric.max_anisotropy == 1 ? field_sizes(field) : field_entries(field)};
    job.parameters["hgrad"] = options.metric.gradation >= 1.1 ? std::min(options.metric.gradation, 1e6) : -1;
    if (options.metric.min_size > 0) job.parameters["hmin"] = options.metric.min_size;
    if (options.ridge_angle) job.parameters["angleDetection"] = *options.ridge_angle;
    if (options.distance) job.parameters["hausd"] = *options.distance;
    job.required_borders = numbers_where(mesh.border_count(), [&](Index border) {
        return std::ranges::count(options.required_labels, mesh.border_label(border)) > 0;
    });
    return job;
}

/// Divides the number of vertices that a field asks for by `factor`.
void coarsen(TensorField& field, double factor) {
    for (SymmetricTensor& metric : field) metric = std::pow(factor, -2.0 / 3) * metric;
}

} // namespace

MeshData remesh_solid(const Mesh& mesh, TensorField field, const SolidOptions& options, const WarningSink& warn) {
    constexpr int most_attempts = 5;
    check(options);
    const auto limit = static_cast<double>(options.max_vertices);
    // Grading and the borders add to the estimate, so the mesh itself has the last word.
    double excess = expected_vertices(mesh, field) / limit;
    bool coarser = false;
    for (int attempt = 1;; ++attempt) {
        if (excess > 1) coarsen(field, (attempt == 1 ? 1.5 : 1.2) * excess), coarser = true;
        MeshData result = remesh_with_mmg(mesh, job_for(mesh, field, options), options.poll).mesh;
        excess = static_cast<double>(result.vertices.size()) / limit;
        if (excess > 1 && attempt < most_attempts) continue;
        if (excess > 1)
            warn(fmt::format("the borders of this mesh need {} vertices, which is more than `nbvx={}`",
                             result.vertices.size(), options.max_vertices));
        else if (coarser)
            warn(fmt::format("the mesh is coarser than was asked for, to keep within `nbvx={}`", options.max_vertices));
        return result;
    }
}

} // namespace ritz
