#include "fem/kernel/trajectories.hpp"

#include "fem/fingerprints.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// Paths beyond this many are followed anew each time.
constexpr std::size_t max_points = 1 << 20;
/// Enough for the interpolation into the usual elements.
constexpr std::size_t max_samples_in_cell = 4;

} // namespace

bool Trajectories::recall(const Batch& batch, Places& end) const {
    const std::size_t number = batch.first / lane_count;
    const Paths* paths = number < batches_.size() ? batches_[number].get() : nullptr;
    if (!paths || paths->count != batch.count ||
        !std::equal(paths->cells.begin(), paths->cells.end(), batch.places.cells(0)) ||
        (paths->start && *paths->start != batch.places))
        return false;
    end = paths->end;
    return true;
}

void Trajectories::record(const Batch& batch, const Places& end) {
    const std::size_t number = batch.first / lane_count;
    if (number >= batches_.size()) return;
    batches_[number] =
        std::make_unique<Paths>(Paths{batch.count, whole_cells_ ? std::nullopt : std::optional(batch.places), {}, end});
    std::copy_n(batch.places.cells(0), lane_count, batches_[number]->cells.begin());
}

std::shared_ptr<Trajectories> shared_trajectories(Cache& cache, const Graph& graph, const SiteLayout& layout,
                                                  const FrameSource& flow) {
    const std::array roots{flow.velocity, flow.time};
    if (layout.state || layout.has_normals || may_read_labels(graph, roots)) return nullptr;
    // The mesh is known to last only as long as a function on it does.
    const std::vector<Symbol> symbols = graph.dependencies(roots);
    if (std::none_of(symbols.begin(), symbols.end(), [&](Symbol symbol) {
            const GraphNode node = graph.node(symbol);
            return node.kind == NodeKind::field && &graph.field_of(node).space->mesh() == layout.mesh;
        }))
        return nullptr;

    CacheKey key("trajectories");
    key.add_list(std::vector{layout.mesh});
    key.add_number(layout.whole_cells);
    key.add_list(layout.rule->points);
    add_expressions(key, graph, roots);
    if (auto known = cache.find<Trajectories>(key)) return known;
    const std::size_t sites = std::min(layout.mesh->cell_count() * (layout.whole_cells ? 1 : max_samples_in_cell),
                                       max_points / layout.point_count());
    auto paths = std::make_shared<Trajectories>(sites / lane_count + 1, layout.whole_cells);
    constexpr double bytes_per_point = sizeof(Index) + sizeof(Point);
    cache.keep(std::move(key), paths, bytes_per_point * static_cast<double>(sites * layout.point_count()));
    return paths;
}

} // namespace ritz
