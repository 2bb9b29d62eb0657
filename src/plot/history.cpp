#include "plot/history.hpp"

namespace ritz::plot {
namespace {

/// With the neighbours that drawing it computes.
std::size_t mesh_bytes(const Mesh& mesh) {
    const MeshData& data = mesh.data();
    return sizeof(Point) * (data.vertices.size() + data.edge_nodes.size()) +
           (sizeof(Index) + sizeof(CellFacet)) * (data.cells.size() + data.borders.size()) +
           sizeof(int) * (data.vertex_labels.size() + data.regions.size());
}

} // namespace

void History::add(ScenePtr scene) {
    const std::scoped_lock lock(mutex_);
    bytes_ += own_bytes(*scene);
    for (const Mesh* mesh : meshes_of(*scene))
        if (++uses_[mesh] == 1) bytes_ += mesh_bytes(*mesh);
    entries_.push_back({std::move(scene), entries_.empty() ? 1 : entries_.back().number + 1});
    while (bytes_ > most_bytes_ && entries_.size() > 1) drop_oldest();
}

void History::drop_oldest() {
    const Scene& scene = *entries_.front().scene;
    bytes_ -= own_bytes(scene);
    for (const Mesh* mesh : meshes_of(scene)) {
        if (--uses_[mesh] > 0) continue;
        bytes_ -= mesh_bytes(*mesh);
        uses_.erase(mesh);
    }
    entries_.pop_front();
}

History::Entry History::nearest(Integer number) const {
    const std::scoped_lock lock(mutex_);
    if (entries_.empty()) return {};
    const Integer first = entries_.front().number;
    return entries_[std::clamp(number, first, entries_.back().number) - first];
}

Integer History::newest() const {
    const std::scoped_lock lock(mutex_);
    return entries_.empty() ? 0 : entries_.back().number;
}

std::size_t History::bytes() const {
    const std::scoped_lock lock(mutex_);
    return bytes_;
}

} // namespace ritz::plot
