// Nested dissection parts the unknowns where it parts the vertices. With k unknowns for each vertex of a separator, the
// factors have k^2 times the entries of those for the vertices, and take k^3 times the products.
#include "problem/recognition/factor_estimate.hpp"

#include "algebra/ordering/dissection.hpp"
#include "algebra/ordering/front_tree.hpp"
#include "element/element.hpp"
#include "mesh/core/number_lists.hpp"
#include "mesh/ordering/node_graph.hpp"

namespace ritz {
namespace {

FactorSize of_vertices(const Mesh& mesh, ThreadPool& pool) {
    // Beyond this, multigrid is the faster on any shape, and a cube's or a square's figures are near enough.
    constexpr Index most_dissected = 100'000;
    const Index count = mesh.vertex_count();
    if (const double n = count; count > most_dissected)
        return mesh.dimension() == 3 ? FactorSize{8 * std::pow(n, 4.0 / 3), 4 * n * n}
                                     : FactorSize{2.5 * n * std::log2(n), 12 * std::pow(n, 1.5)};
    const NodeGraph cells(mesh.data().cells, mesh.dimension() + 1, count);
    SparsityPattern pattern{count, count};
    std::vector<Index> last_seen(count, no_index);
    for (Index vertex = 0; vertex < count; ++vertex) {
        for (const Index cell : cells.cells_of(vertex))
            for (const Index other : mesh.cell(cell))
                if (std::exchange(last_seen[other], vertex) != vertex) pattern.columns.push_back(other);
        std::sort(pattern.columns.begin() + pattern.row_starts.back(), pattern.columns.end());
        pattern.row_starts.push_back(static_cast<Index>(pattern.columns.size()));
    }
    const Adjacency graph(pattern, {all_numbers(count), all_numbers(count)});
    std::vector<Point> points;
    for (Index vertex = 0; vertex < graph.size(); ++vertex) points.push_back(mesh.vertex(graph.first_places[vertex]));
    const FrontTree tree(graph, nested_dissection(graph, positions_of_points(points), pool));
    return {tree.entries, tree.products};
}

/// A line has one edge for each vertex, and a surface three edges and two faces. Without unknowns on those, the cells
/// on one side are needed.
double unknowns_per_vertex(const Element& element) {
    const std::array<double, 4> entities =
        element.dimension() == 3 ? std::array{1.0, 3.0, 2.0, 2.0} : std::array{1.0, 1.0, 1.0, 0.0};
    double shared = 0;
    for (int dof = 0; dof < element.dof_count(); ++dof)
        if (const Entity entity = element.dof_entity(dof); entity.number == 0 && entity.dimension < element.dimension())
            shared += entities[entity.dimension];
    return shared > 0 ? shared : entities[element.dimension()] * element.dof_count();
}

} // namespace

FactorSize estimate_factors(Workspace& workspace, std::span<const SpacePtr> spaces) {
    const MeshPtr& mesh = spaces.front()->shared_mesh();
    CacheKey key("factors of the vertices");
    key.add_object(mesh);
    auto size = workspace.cache().find<const FactorSize>(key);
    if (!size) {
        size = std::make_shared<const FactorSize>(of_vertices(*mesh, workspace.threads()));
        workspace.cache().keep(std::move(key), size, sizeof(FactorSize), mesh);
    }
    double k = 0;
    for (const SpacePart& part : parts_of(spaces))
        k += part.element().is_global() ? 0 : unknowns_per_vertex(part.element());
    return {k * k * size->entries, k * k * k * size->products};
}

} // namespace ritz
