#include "fem/space/plane_nodes.hpp"

#include "fem/large_vectors.hpp"
#include "fem/space/periodic.hpp"
#include "fem/workspace.hpp"
#include "mesh/ordering/band_order.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// The numbers that the reordering starts from, and that settle its ties: the vertices, the edges of the borders if
/// the space is periodic, then what each cell adds.
class FirstNumbers {
public:
    FirstNumbers(const Mesh& mesh, const EntityClasses& classes, const std::array<bool, 3>& has_nodes)
        : nodes_per_cell(3 * has_nodes[0] + 3 * has_nodes[1] + has_nodes[2]),
          cell_nodes(large_vector<Index>(std::size_t(mesh.cell_count()) * nodes_per_cell)), classes_(classes) {
        const std::span<const Index> edges = has_nodes[1] ? mesh.entities(1).of_cells : std::span<const Index>();
        numbers_[0].resize(has_nodes[0] ? mesh.vertex_count() : 0, no_index);
        numbers_[1].resize(has_nodes[1] ? mesh.entities(1).count : 0, no_index);
        numbers_[2].resize(has_nodes[2] ? mesh.cell_count() : 0, no_index);
        nodes.reserve(numbers_[0].size() + numbers_[1].size() + numbers_[2].size());

        for (Index vertex = 0; vertex < std::ssize(numbers_[0]); ++vertex) number_of(0, vertex);
        if (has_nodes[1] && joins_any(classes))
            for (const auto [cell, edge] : mesh.border_facets())
                if (cell != no_index) number_of(1, edges[3 * cell + edge]);
        auto next = cell_nodes.begin();
        for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
            if (has_nodes[0])
                for (const Index vertex : mesh.cell(cell)) *next++ = number_of(0, vertex);
            if (has_nodes[1])
                for (const Index edge : edges.subspan(3 * std::size_t(cell), 3)) *next++ = number_of(1, edge);
            if (has_nodes[2]) *next++ = number_of(2, cell);
        }
    }

    int nodes_per_cell;
    std::vector<Index> cell_nodes;
    std::vector<PlaneNode> nodes;

private:
    Index number_of(int dimension, Index entity) {
        if (!classes_[dimension].empty()) entity = classes_[dimension][entity];
        Index& number = numbers_[dimension][entity];
        if (number == no_index) {
            number = static_cast<Index>(nodes.size());
            nodes.push_back({dimension, entity});
        }
        return number;
    }

    const EntityClasses& classes_;
    std::array<std::vector<Index>, 3> numbers_;
};

} // namespace

std::shared_ptr<const std::vector<PlaneNode>> plane_nodes(Workspace& workspace, const MeshPtr& mesh,
                                                          const EntityClasses& classes,
                                                          const std::array<bool, 3>& has_nodes) {
    CacheKey key("order of nodes");
    key.add_object(mesh);
    key.add_list(has_nodes);
    for (const std::vector<Index>& joined : classes) key.add_list(joined);
    if (auto known = workspace.cache().find<const std::vector<PlaneNode>>(key)) return known;

    const FirstNumbers first(*mesh, classes, has_nodes);
    const std::vector<Index> order =
        band_order(first.cell_nodes, first.nodes_per_cell, static_cast<Index>(first.nodes.size()), workspace.threads());
    const auto nodes = std::make_shared<std::vector<PlaneNode>>(order.size());
    std::ranges::transform(order, nodes->begin(), [&](Index node) { return first.nodes[node]; });
    workspace.cache().keep(std::move(key), nodes, static_cast<double>(order.size() * sizeof(PlaneNode)));
    return nodes;
}

} // namespace ritz
