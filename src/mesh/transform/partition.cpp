#include "mesh/transform/partition.hpp"

#include "base/error.hpp"
#include "mesh/core/number_lists.hpp"

#include <algorithm>
#include <metis.h>

namespace ritz {
namespace {

/// Every rank waits for METIS, which is far slower than the rest of this file. It is given clusters of vertices,
/// which are some twenty times fewer than the cells, wherever a part has enough of them to keep its shape.
constexpr Index vertices_worth_clustering = 2000;
/// Below this, METIS leaves parts empty and complains on the standard output.
constexpr Index fewest_vertices_in_part = 16;

struct Clusters {
    Index count = 0;
    std::vector<Index> of_vertices;
};

Clusters single_vertices(const Mesh& mesh) {
    return {mesh.vertex_count(), all_numbers(mesh.vertex_count())};
}

/// Cells that share no vertex start a cluster each, and the other vertices join one beside them.
Clusters cluster_vertices(const Mesh& mesh) {
    std::vector<Index> seeds(mesh.vertex_count(), no_index);
    const auto is_seed = [&](Index vertex) { return seeds[vertex] != no_index; };
    Index count = 0;
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
        const std::span<const Index> corners = mesh.cell(cell);
        if (std::any_of(corners.begin(), corners.end(), is_seed)) continue;
        for (const Index vertex : corners) seeds[vertex] = count;
        ++count;
    }
    Clusters clusters{count, seeds};
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
        const std::span<const Index> corners = mesh.cell(cell);
        const Index nearby = seeds[*std::find_if(corners.begin(), corners.end(), is_seed)];
        for (const Index vertex : corners)
            if (clusters.of_vertices[vertex] == no_index) clusters.of_vertices[vertex] = nearby;
    }
    return clusters;
}

/// The cluster whose part the cell goes with.
Index home_of(const Mesh& mesh, const Clusters& clusters, Index cell) {
    Index home = clusters.count;
    for (const Index vertex : mesh.cell(cell)) home = std::min(home, clusters.of_vertices[vertex]);
    return home;
}

std::vector<idx_t> partition_clusters(const Mesh& mesh, const Clusters& clusters, idx_t part_count) {
    std::vector<idx_t> weights(clusters.count);
    std::vector<std::vector<idx_t>> neighbours(clusters.count);
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
        const Index home = home_of(mesh, clusters, cell);
        ++weights[home];
        std::vector<idx_t>& known = neighbours[home];
        for (const Index vertex : mesh.cell(cell)) {
            const Index other = clusters.of_vertices[vertex];
            if (other == home || std::find(known.rbegin(), known.rend(), other) != known.rend()) continue;
            known.push_back(other);
            neighbours[other].push_back(home);
        }
    }
    std::vector<idx_t> starts{0};
    std::vector<idx_t> edges;
    for (const std::vector<idx_t>& list : neighbours) {
        edges.insert(edges.end(), list.begin(), list.end());
        starts.push_back(static_cast<idx_t>(edges.size()));
    }
    neighbours = {};

    constexpr idx_t most_parts_by_bisection = 8;
    const auto method = part_count <= most_parts_by_bisection ? METIS_PartGraphRecursive : METIS_PartGraphKway;
    idx_t count = clusters.count;
    idx_t constraint_count = 1;
    idx_t cut = 0;
    std::vector<idx_t> parts(count);
    if (method(&count, &constraint_count, starts.data(), edges.data(), weights.data(), nullptr, nullptr, &part_count,
               nullptr, nullptr, nullptr, &cut, parts.data()) != METIS_OK)
        fail("METIS could not divide the mesh into {} parts", part_count);
    return parts;
}

} // namespace

bool is_subdomain(const Mesh& mesh) {
    const std::vector<int>& labels = mesh.data().border_labels;
    return mesh.cell_count() == 0 || std::find(labels.begin(), labels.end(), interface_label) != labels.end();
}

std::vector<int> partition_cells(const Mesh& mesh, int part_count) {
    std::vector<int> parts(mesh.cell_count());
    if (part_count == 1) return parts;
    if (const Index vertices = mesh.vertex_count() / part_count; vertices >= fewest_vertices_in_part) {
        const Clusters clusters = vertices < vertices_worth_clustering ? single_vertices(mesh) : cluster_vertices(mesh);
        const std::vector<idx_t> of_clusters = partition_clusters(mesh, clusters, part_count);
        std::vector<char> used(part_count);
        for (Index cell = 0; cell < mesh.cell_count(); ++cell)
            used[parts[cell] = of_clusters[home_of(mesh, clusters, cell)]] = 1;
        if (std::count(used.begin(), used.end(), 0) == 0) return parts;
    }
    for (Index cell = 0; cell < mesh.cell_count(); ++cell)
        parts[cell] = static_cast<int>(Integer{cell} * part_count / mesh.cell_count());
    return parts;
}

std::vector<int> partition_by_graph(const Mesh& mesh, Integer part_count, PartitionGraph graph,
                                    std::span<const Integer> weights) {
    idx_t cells = mesh.cell_count();
    if (part_count < 1 || part_count > cells)
        fail("a mesh of {} cells cannot be divided into {} parts", cells, part_count);
    std::vector<idx_t> parts(cells);
    if (part_count == 1) return std::vector<int>(cells);

    idx_t vertices = mesh.vertex_count();
    idx_t count = static_cast<idx_t>(part_count);
    idx_t shared_vertices = 1;
    idx_t cut = 0;
    std::vector<idx_t> corners(mesh.data().cells.begin(), mesh.data().cells.end());
    std::vector<idx_t> starts;
    for (idx_t cell = 0; cell <= cells; ++cell) starts.push_back(cell * (mesh.dimension() + 1));
    std::vector<idx_t> vertex_parts(vertices);
    double total = 0;
    for (const Integer weight : weights) total += weight >= 0 ? double(weight) : NAN;
    if (!weights.empty() && !(total > 0 && total < 1e9))
        fail("the weights of cells cannot be negative, and must add up to between 1 and a billion");
    std::vector<idx_t> loads(weights.begin(), weights.end());
    const int status = graph == PartitionGraph::cells
                           ? METIS_PartMeshDual(&cells, &vertices, starts.data(), corners.data(),
                                                loads.empty() ? nullptr : loads.data(), nullptr, &shared_vertices,
                                                &count, nullptr, nullptr, &cut, parts.data(), vertex_parts.data())
                           : METIS_PartMeshNodal(&cells, &vertices, starts.data(), corners.data(), nullptr, nullptr,
                                                 &count, nullptr, nullptr, &cut, parts.data(), vertex_parts.data());
    if (status != METIS_OK) fail("METIS could not divide the mesh into {} parts", part_count);
    return {parts.begin(), parts.end()};
}

} // namespace ritz
