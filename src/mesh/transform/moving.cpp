#include "mesh/transform/moving.hpp"

#include "mesh/core/boundary.hpp"
#include "mesh/core/editing.hpp"
#include "mesh/core/geometry.hpp"
#include "mesh/core/wording.hpp"

#include <algorithm>
#include <limits>

namespace ritz {
namespace {

void set_orientation(MeshData& mesh, const WarningSink& warn) {
    const auto signed_measure = [&](Index cell) { return straight_cell(mesh, cell).signed_measure(); };
    double whole = 0;
    for (Index cell = 0; cell < std::ssize(mesh.regions); ++cell) whole += signed_measure(cell);
    if (whole < 0) reverse_mesh(mesh);
    const auto folded = numbers_where(mesh.regions.size(), [&](Index cell) { return signed_measure(cell) < 0; });
    if (folded.empty()) return;
    const std::string message = fmt::format("the map folds the mesh: {} is turned over ({} of {} are)",
                                            describe_cell(mesh, folded[0]), folded.size(), mesh.regions.size());
    if (mesh.dimension == 2)
        throw Error(message, "move it less: `checkmovemesh` gives the least area that a map would leave");
    warn(message);
    for (const Index cell : folded) reverse_cell(mesh, cell);
}

} // namespace

void settle_moved(MeshData& mesh, const MoveOptions& options, const WarningSink& warn) {
    for (Index vertex = 0; vertex < std::ssize(mesh.vertices); ++vertex)
        if (!std::isfinite(length(mesh.vertices[vertex])))
            fail("the map sends vertex {} to {}, which is not a finite position", vertex,
                 describe_point(mesh.vertices[vertex], mesh.space_dimension));
    const bool had_cells = !mesh.regions.empty();
    const bool had_borders = !mesh.borders.empty();
    if (options.merge) weld(mesh, options.precision * extent(mesh.vertices), options.seams);
    if (had_cells && mesh.regions.empty()) fail("the map flattens every {} of the mesh", cell_noun(mesh.dimension));
    if (mesh.dimension == mesh.space_dimension) return set_orientation(mesh, warn);
    if (options.reverse) reverse_mesh(mesh);
    if (had_borders && mesh.borders.empty()) rebuild_borders(mesh);
}

double least_signed_measure(const MeshData& mesh) {
    double least = std::numeric_limits<double>::infinity();
    for (Index cell = 0; cell < std::ssize(mesh.regions); ++cell) {
        const double measure = straight_cell(mesh, cell).signed_measure();
        least = std::min(least, std::isnan(measure) ? -std::numeric_limits<double>::infinity() : measure);
    }
    return least;
}

} // namespace ritz
