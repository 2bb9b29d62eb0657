#include "mesh/transform/merging.hpp"

#include "mesh/core/boundary.hpp"
#include "mesh/core/editing.hpp"
#include "mesh/core/geometry.hpp"
#include "mesh/core/measures.hpp"
#include "mesh/generate/structured.hpp"
#include "mesh/search/box_tree.hpp"

namespace ritz {
namespace {

/// The simplices of a table that have distinct vertices and are the first, or the only one, to have them.
std::vector<Index> distinct_simplices(const std::vector<Index>& table, std::size_t width,
                                      const std::vector<char>& merged, Seams seams) {
    const std::size_t count = table.size() / width;
    std::vector<char> dropped(count);
    // The vertices in order, and last the simplex's number. Only one with a merged vertex can have changed.
    std::vector<std::array<Index, 5>> keys;
    for (std::size_t simplex = 0; simplex < count; ++simplex) {
        const std::span<const Index> vertices(&table[simplex * width], width);
        if (std::none_of(vertices.begin(), vertices.end(), [&](Index vertex) { return merged[vertex] != 0; })) continue;
        std::array<Index, 5> key{-1, -2, -3, -4, static_cast<Index>(simplex)};
        std::copy(vertices.begin(), vertices.end(), key.begin());
        std::sort(key.begin(), key.end() - 1);
        dropped[simplex] = std::adjacent_find(key.begin(), key.end() - 1) != key.end() - 1;
        keys.push_back(key);
    }
    std::sort(keys.begin(), keys.end());
    for (std::size_t next = 1; next < keys.size(); ++next) {
        if (!std::equal(keys[next].begin(), keys[next].end() - 1, keys[next - 1].begin())) continue;
        dropped[keys[next].back()] = 1;
        if (seams == Seams::removed) dropped[keys[next - 1].back()] = 1;
    }
    return numbers_where(count, [&](Index simplex) { return dropped[simplex] == 0; });
}

} // namespace

std::vector<Index> first_coincident(std::span<const Point> points, double tolerance) {
    const auto box_of = [&](Index point) { return BoundingBox{points[point], points[point]}; };
    const BoxTree tree(static_cast<Index>(points.size()), box_of);
    std::vector<Index> first(points.size(), no_index);
    for (Index point = 0; point < std::ssize(points); ++point) {
        if (first[point] != no_index) continue;
        first[point] = point;
        tree.search(widened(box_of(point), tolerance), [&](Index other) {
            const Point gap = points[other] - points[point];
            if (first[other] == no_index && dot(gap, gap) <= tolerance * tolerance) first[other] = point;
            return false;
        });
    }
    return first;
}

void weld(MeshData& mesh, double tolerance, Seams seams) {
    const std::vector<Index> first = first_coincident(mesh.vertices, tolerance);
    std::vector<char> merged(first.size());
    for (Index vertex = 0; vertex < std::ssize(first); ++vertex)
        if (first[vertex] != vertex) merged[first[vertex]] = 1;
    if (std::find(merged.begin(), merged.end(), 1) == merged.end()) return;

    for (Index& vertex : mesh.cells) vertex = first[vertex];
    for (Index& vertex : mesh.borders) vertex = first[vertex];
    const Seams between_cells = mesh.dimension < mesh.space_dimension ? seams : Seams::kept_once;
    select_cells(mesh, distinct_simplices(mesh.cells, mesh.dimension + 1, merged, between_cells));
    select_borders(mesh, distinct_simplices(mesh.borders, mesh.dimension, merged, seams));
    drop_stray_borders(mesh);
    remove_unused_vertices(mesh);
}

MeshData glue_meshes(std::span<const MeshPtr> meshes, const GlueOptions& options) {
    double vertices = 0;
    double cells = 0;
    double shortest = std::numeric_limits<double>::max();
    for (const MeshPtr& mesh : meshes) {
        vertices += mesh->vertex_count();
        cells += mesh->cell_count();
        if (mesh->cell_count() > 0) shortest = std::min(shortest, mesh->measures().shortest_edge());
    }
    MeshData glued{meshes[0]->dimension(), meshes[0]->space_dimension()};
    require_mesh_size("gluemesh", glued.dimension, vertices, cells);
    for (const MeshPtr& mesh : meshes) append_mesh(glued, mesh->data());
    const double tolerance = options.tolerance.value_or(shortest / 10);
    if (tolerance == 0) return glued;
    const auto is_seam = [&](Index border) { return glued.border_labels[border] == options.seam_label; };
    std::vector<Index> borders = all_numbers(glued.border_labels.size());
    std::stable_partition(borders.begin(), borders.end(), is_seam);
    select_borders(glued, borders);
    weld(glued, tolerance, Seams::kept_once);
    if (!options.seam_label) return glued;
    const Mesh whole(glued);
    select_borders(glued, numbers_where(whole.border_count(), [&](Index border) {
                       return !is_seam(border) || !is_inner_border(whole, border);
                   }));
    return glued;
}

std::optional<Point> find_unglued_contact(const Mesh& glued, std::span<const MeshPtr> pieces) {
    const BoundingBox whole = glued.bounding_box();
    const double rounding = 1e-12 * length(whole.upper - whole.lower);
    const auto box_of = [&](Index piece) { return widened(pieces[piece]->bounding_box(), rounding); };
    const BoxTree tree(static_cast<Index>(pieces.size()), box_of);
    const double weight = 1.0 / glued.dimension();
    std::vector<const Mesh*> near;
    for (Index border = 0; border < glued.border_count(); ++border) {
        const Point centre = Simplex(glued.data().vertices, glued.border(border).data(), glued.dimension() - 1)
                                 .position({weight, weight});
        near.clear();
        tree.search({centre, centre}, [&](Index piece) {
            if (meet(box_of(piece), {centre, centre})) near.push_back(pieces[piece].get());
            return false;
        });
        if (near.size() < 2 || is_inner_border(glued, border)) continue;
        const auto holds = [&](const Mesh* piece) { return !piece->locate(centre).outside; };
        if (std::count_if(near.begin(), near.end(), holds) > 1) return centre;
    }
    return {};
}

double extent(std::span<const Point> points) {
    const BoundingBox box = box_around(points);
    return length(box.upper - box.lower);
}

} // namespace ritz
