#include "parallel/numbered_cells.hpp"

#include "base/error.hpp"
#include "mesh/core/editing.hpp"
#include "mesh/core/measures.hpp"
#include "mesh/search/box_tree.hpp"
#include "mesh/transform/subdivision.hpp"
#include "parallel/exchange_lists.hpp"
#include "parallel/packing.hpp"
#include "parallel/shared_numbers.hpp"
#include "parallel/space_numbering.hpp"

#include <set>

namespace ritz {
namespace {

using Lists = std::vector<std::vector<Index>>;

/// Vertices coincide within this share of the shortest edge.
constexpr double coincidence = 1e-3;
/// FreeFEM's scripts give this label, or interface_label, to the cut when they make a rank's part with `trunc`.
constexpr int seam_label = interface_label - 1;

bool is_cut(int label) {
    return label == interface_label || label == seam_label;
}

/// NumberedCells on their way, in any order, and perhaps with a vertex or a border more than once.
struct Parcel {
    MeshData mesh;
    std::vector<Index> cell_numbers;
    std::vector<Index> vertex_numbers;
};

template <class T>
std::vector<T> picked(const std::vector<T>& items, std::span<const Index> positions) {
    std::vector<T> result;
    result.reserve(positions.size());
    for (const Index position : positions) result.push_back(items[position]);
    return result;
}

std::vector<Index> increasing_order(const std::vector<Index>& numbers) {
    std::vector<Index> order = all_numbers(numbers.size());
    std::ranges::stable_sort(order, {}, [&](Index position) { return numbers[position]; });
    return order;
}

Parcel parcel_of(const NumberedCells& all, std::span<const Index> cells) {
    std::vector<char> used(all.mesh->vertex_count());
    mark_vertices(*all.mesh, cells, used);
    return {submesh(*all.mesh, cells, interface_label), picked(all.cell_numbers, cells),
            picked(all.vertex_numbers, numbers_where(used.size(), [&](Index vertex) { return used[vertex] != 0; }))};
}

void merge_vertices(Parcel& parcel) {
    MeshData& mesh = parcel.mesh;
    std::vector<Index> kept;
    std::vector<Index> firsts(mesh.vertices.size());
    for (const Index vertex : increasing_order(parcel.vertex_numbers)) {
        if (kept.empty() || parcel.vertex_numbers[kept.back()] != parcel.vertex_numbers[vertex]) kept.push_back(vertex);
        firsts[vertex] = kept.back();
        if (is_cut(mesh.vertex_labels[vertex])) mesh.vertex_labels[vertex] = 0;
        if (int& label = mesh.vertex_labels[kept.back()]; label == 0) label = mesh.vertex_labels[vertex];
    }
    for (Index& vertex : mesh.cells) vertex = firsts[vertex];
    for (Index& vertex : mesh.borders) vertex = firsts[vertex];
    select_vertices(mesh, kept);
    parcel.vertex_numbers = picked(parcel.vertex_numbers, kept);
}

/// An inner border between two ranks' cells comes from both.
void drop_cuts_and_repeats(MeshData& mesh) {
    std::set<std::pair<Corners, int>> seen;
    select_borders(mesh, numbers_where(mesh.border_labels.size(), [&](Index border) {
                       const int label = mesh.border_labels[border];
                       return !is_cut(label) && seen.emplace(sorted(border_corners(mesh, border)), label).second;
                   }));
}

void put_in_order(Parcel& parcel) {
    merge_vertices(parcel);
    drop_cuts_and_repeats(parcel.mesh);
    const std::vector<Index> order = increasing_order(parcel.cell_numbers);
    select_cells(parcel.mesh, order);
    parcel.cell_numbers = picked(parcel.cell_numbers, order);
}

NumberedCells opened(Parcel parcel) {
    put_in_order(parcel);
    return {std::make_shared<const Mesh>(std::move(parcel.mesh)), std::move(parcel.cell_numbers),
            std::move(parcel.vertex_numbers)};
}

/// Sends each rank its list of cells. Gives all that come, and in `senders` the rank that each came from.
Parcel exchange_cells(const Communicator& ranks, const NumberedCells& own, const Lists& cells,
                      std::vector<int>& senders) {
    std::vector<Bytes> messages(ranks.size());
    for (int target = 0; target < ranks.size(); ++target) {
        if (cells[target].empty()) continue;
        const Parcel parcel = parcel_of(own, cells[target]);
        Packer pack;
        pack.mesh(parcel.mesh);
        pack(parcel.cell_numbers);
        pack(parcel.vertex_numbers);
        messages[target] = std::move(pack.bytes);
    }
    messages = ranks.exchange(messages);
    Parcel all{{own.mesh->dimension(), own.mesh->space_dimension()}};
    for (int sender = 0; sender < ranks.size(); ++sender) {
        if (messages[sender].empty()) continue;
        Unpacker unpack(messages[sender]);
        append_mesh(all.mesh, unpack.mesh());
        for (std::vector<Index>* list : {&all.cell_numbers, &all.vertex_numbers}) {
            std::vector<Index> numbers;
            unpack(numbers);
            list->insert(list->end(), numbers.begin(), numbers.end());
        }
        senders.resize(all.cell_numbers.size(), sender);
    }
    return all;
}

/// Finds, layer by layer, which of this rank's cells each other rank needs.
class OverlapSearch {
public:
    OverlapSearch(const Communicator& ranks, const NumberedCells& own)
        : ranks_(ranks), mesh_(*own.mesh), shared_(find_shared_numbers(ranks, own.vertex_numbers)),
          cells_(ranks.size()) {
        for (int other = 0; other < ranks.size(); ++other)
            for (const Index vertex : shared_[other]) reached_by(other)[vertex] = 1;
    }

    Lists run(int layers) && {
        for (int layer = 1; take_cells() && layer < layers; ++layer) pass_on_vertices();
        return std::move(cells_);
    }

private:
    /// A rank, and the place in the list of shared vertices of one that its overlap has.
    struct Arrival {
        int rank;
        Index place;
    };

    std::vector<char>& reached_by(int rank) { return reached_.try_emplace(rank, mesh_.vertex_count()).first->second; }

    /// Whether any rank got more.
    bool take_cells() {
        bool grew = false;
        for (const auto& [rank, vertices] : reached_) {
            const std::size_t before = cells_[rank].size();
            cells_[rank] = cells_touching(mesh_, vertices);
            grew = grew || cells_[rank].size() > before;
        }
        return ranks_.combined(grew, Combination::any) != 0;
    }

    /// An overlap may cross this rank's cells, into those of a third rank.
    void pass_on_vertices() {
        std::vector<std::vector<Arrival>> news(ranks_.size());
        for (auto& [rank, vertices] : reached_) {
            mark_vertices(mesh_, cells_[rank], vertices);
            for (int third = 0; third < ranks_.size(); ++third)
                for (Index place = 0; third != rank && place < std::ssize(shared_[third]); ++place)
                    if (vertices[shared_[third][place]] != 0) news[third].push_back({rank, place});
        }
        news = exchange_lists(ranks_, news);
        for (int sender = 0; sender < ranks_.size(); ++sender)
            for (const auto [rank, place] : news[sender]) reached_by(rank)[shared_[sender][place]] = 1;
    }

    const Communicator& ranks_;
    const Mesh& mesh_;
    Lists shared_;
    /// For the ranks nearby, the vertices here that their cells have.
    std::map<int, std::vector<char>> reached_;
    Lists cells_;
};

/// The vertices that another rank may have too. Surfaces and curves can branch anywhere.
std::vector<Index> exposed_vertices(const Mesh& mesh) {
    std::vector<char> exposed(mesh.vertex_count(), mesh.dimension() < mesh.space_dimension() ? 1 : 0);
    for (Index cell = 0; cell < mesh.cell_count(); ++cell)
        for (int facet = 0; facet <= mesh.dimension(); ++facet)
            if (mesh.neighbours()[std::size_t(cell) * (mesh.dimension() + 1) + facet].cell == no_index)
                for (const Index vertex : facet_corners(mesh.data(), {cell, facet}))
                    if (vertex != no_index) exposed[vertex] = 1;
    return numbers_where(exposed.size(), [&](Index vertex) { return exposed[vertex] != 0; });
}

/// Gives each vertex the lowest number that any rank has at its place.
void match_vertices(const Communicator& ranks, const Mesh& mesh, std::vector<Index>& numbers) {
    struct Vertex {
        Point point;
        Index number;
    };
    double tolerance =
        coincidence * (mesh.cell_count() > 0 ? mesh.measures().shortest_edge() : std::numeric_limits<double>::max());
    ranks.combine({&tolerance, 1}, Combination::minimum);
    const std::vector<BoundingBox> boxes = boxes_of_ranks(ranks, mesh);
    const std::vector<Index> exposed = exposed_vertices(mesh);
    std::vector<std::vector<Vertex>> offers(ranks.size());
    for (int other = ranks.rank() + 1; other < ranks.size(); ++other) {
        const BoundingBox box = widened(boxes[other], tolerance);
        if (!meet(box, boxes[ranks.rank()])) continue;
        for (const Index vertex : exposed)
            if (const Point& point = mesh.vertex(vertex); meet(box, {point, point}))
                offers[other].push_back({point, numbers[vertex]});
    }
    const BoxTree tree(static_cast<Index>(exposed.size()),
                       [&](Index item) { return BoundingBox{mesh.vertex(exposed[item]), mesh.vertex(exposed[item])}; });
    for (const std::vector<Vertex>& offered : exchange_lists(ranks, offers))
        for (const Vertex& offer : offered)
            tree.search(widened({offer.point, offer.point}, tolerance), [&](Index item) {
                const Index vertex = exposed[item];
                if (length(mesh.vertex(vertex) - offer.point) <= tolerance)
                    numbers[vertex] = std::min(numbers[vertex], offer.number);
                return false;
            });
}

} // namespace

NumberedCells own_cells(const LocalMesh& local) {
    const Subdomain& subdomain = *local.subdomain;
    const NumberedCells all{local.mesh, subdomain.whole_cells, number_vertices(subdomain, *local.mesh)};
    return opened(parcel_of(all, subdomain.own_cells()));
}

NumberedCells number_by_position(const Communicator& ranks, const Mesh& part) {
    const auto numbers_from = [&](std::size_t count) {
        const auto own = static_cast<Index>(count);
        const std::vector<Index> counts = from_bytes<Index>(ranks.concatenate(to_bytes<Index>({&own, 1})));
        if (std::accumulate(counts.begin(), counts.end(), Integer{0}) > std::numeric_limits<Index>::max())
            fail("the ranks' meshes together are too large to number");
        std::vector<Index> numbers(count);
        std::iota(numbers.begin(), numbers.end(), std::accumulate(counts.begin(), counts.begin() + ranks.rank(), 0));
        return numbers;
    };
    MeshData used = part.data();
    remove_unused_vertices(used);
    const Mesh mesh(used);
    Parcel parcel{std::move(used), numbers_from(mesh.cell_count()), numbers_from(mesh.vertex_count())};
    match_vertices(ranks, mesh, parcel.vertex_numbers);
    return opened(std::move(parcel));
}

NumberedCells move_cells(const Communicator& ranks, const NumberedCells& own, std::span<const int> targets) {
    Lists cells(ranks.size());
    for (Index cell = 0; cell < own.mesh->cell_count(); ++cell) cells[targets[cell]].push_back(cell);
    std::vector<int> senders;
    return opened(exchange_cells(ranks, own, cells, senders));
}

LocalMesh add_overlap(const CommunicatorPtr& ranks, const NumberedCells& own, int layers) {
    Lists cells = OverlapSearch(*ranks, own).run(layers);
    cells[ranks->rank()] = all_numbers(own.mesh->cell_count());
    std::vector<int> owners;
    Parcel parcel = exchange_cells(*ranks, own, cells, owners);
    owners = picked(owners, increasing_order(parcel.cell_numbers));
    put_in_order(parcel);
    if (ranks->size() > 1) add_missing_borders(parcel.mesh, interface_label);
    return {std::make_shared<const Mesh>(std::move(parcel.mesh)),
            std::make_shared<const Subdomain>(Subdomain{ranks, std::move(parcel.cell_numbers), std::move(owners)})};
}

LocalMesh refine(const LocalMesh& coarse, Integer parts, int layers) {
    const Subdomain& parents = *coarse.subdomain;
    const auto fine = std::make_shared<const Mesh>(split_uniformly(*coarse.mesh, parts));
    const Index pieces = fine->cell_count() / std::max(coarse.mesh->cell_count(), 1);
    if (const Integer count = parents.count_all_cells() * pieces; count > std::numeric_limits<Index>::max())
        fail("{} cells are too many to number", count);
    Subdomain children{parents.ranks};
    for (Index cell = 0; cell < fine->cell_count(); ++cell) {
        children.whole_cells.push_back(parents.whole_cells[cell / pieces] * pieces + cell % pieces);
        children.owners.push_back(parents.owners[cell / pieces]);
    }
    // Each rank has numbered the new vertices in its own way, so they are numbered again.
    return add_overlap(parents.ranks, own_cells({fine, std::make_shared<const Subdomain>(std::move(children))}),
                       layers);
}

} // namespace ritz
