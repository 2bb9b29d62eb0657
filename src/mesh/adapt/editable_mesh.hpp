// Triangles linked by half-edges, with the three edits that change their topology: split, collapse and flip.
// It keeps the links and the lines' edges consistent; whether an edit is sound in the plane is for its caller to say.
#pragma once

#include "base/prefetch.hpp"
#include "base/thread_pool.hpp"
#include "mesh/adapt/feature_lines.hpp"
#include "mesh/adapt/metric.hpp"

#include <algorithm>

namespace ritz {

class EditableMesh {
public:
    enum class Freedom : std::uint8_t { free, on_line, pinned };

    struct Vertex {
        Point point;
        Metric metric;
        double density = 0;
        /// One of the half-edges that leave it; no_index once it is removed.
        Index leaving = no_index;
        /// A cell of the original mesh at or near it.
        Index origin_cell = no_index;
        int label = 0;
        Freedom freedom = Freedom::free;
    };

    /// A side of a triangle, which is on its left. Those of triangle t are numbered 3t to 3t + 2.
    struct HalfEdge {
        /// no_index once its triangle is removed.
        Index from = no_index;
        /// The same edge in the next triangle, if any.
        Index twin = no_index;
        /// Its number among the lines' edges, if it is one.
        Index line = no_index;
    };

    EditableMesh(const Mesh& mesh, const FeatureLines& lines, std::span<const Metric> metrics);

    static Index next(Index edge) { return edge + (std::uint32_t(edge) % 3 == 2 ? -2 : 1); }
    static Index previous(Index edge) { return edge + (std::uint32_t(edge) % 3 == 0 ? 2 : -1); }
    Index from(Index edge) const { return edges_[edge].from; }
    Index to(Index edge) const { return from(next(edge)); }
    Index apex(Index edge) const { return from(previous(edge)); }
    Index twin(Index edge) const { return edges_[edge].twin; }
    Index line(Index edge) const { return edges_[edge].line; }

    /// Removed ones keep their numbers until renumber().
    Index edge_slots() const { return static_cast<Index>(edges_.size()); }
    Index vertex_slots() const { return static_cast<Index>(vertices_.size()); }
    Index vertex_count() const { return vertex_count_; }
    /// The vertices that renumber() has put in order. Later ones lie anywhere.
    Index ordered_vertices() const { return ordered_vertices_; }
    Vertex& vertex(Index vertex) { return vertices_[vertex]; }
    const Vertex& vertex(Index vertex) const { return vertices_[vertex]; }
    LineEdge& line_edge(Index line) { return line_edges_[line]; }
    Index half_edge_of(Index line) const { return line_half_edges_[line]; }

    /// Calls `visit` with the half-edge that leaves the vertex in each triangle around it.
    template <class Visit>
    void for_each_leaving(Index vertex, const Visit& visit) const {
        const Index first = vertices_[vertex].leaving;
        Index edge = first;
        do {
            visit(edge);
            edge = twin(previous(edge));
        } while (edge != first && edge != no_index);
        if (edge == first) return;
        for (edge = twin(first); edge != no_index; edge = twin(next(edge))) visit(next(edge));
    }

    /// Calls `visit` with each neighbour of the vertex and a half-edge between the two.
    template <class Visit>
    void for_each_neighbour(Index vertex, const Visit& visit) const {
        for_each_leaving(vertex, [&](Index edge) {
            visit(to(edge), edge);
            if (twin(previous(edge)) == no_index) visit(apex(edge), previous(edge));
        });
    }

    /// For a pass in the order of the numbers. Neighbours are a layer further on, in no order that the processor could
    /// foresee, so this fetches what lies well beyond them. Call it at least for every fifth half-edge.
    [[gnu::always_inline]] void read_ahead_of(Index edge) const {
        constexpr Index lead = 9000;
        prefetch(edges_, edge + lead);
        prefetch(vertices_, (edge + lead) / 6);
    }

    /// Calls `visit` in order with each half-edge that is `chosen` when its turn comes, those added meanwhile too.
    /// `visit` returns whether it edited the mesh. Half-edges are sifted in batches, since a branch on `chosen` that
    /// goes either way costs more than a visit.
    template <class Chosen, class Visit>
    void sweep(const Chosen& chosen, const Visit& visit) {
        constexpr Index longest_batch = 96;
        std::array<Index, longest_batch> batch;
        for (Index start = 0, length = longest_batch; start < edge_slots();) {
            int count = 0;
            for (Index edge = start; edge < start + length; edge += 5) read_ahead_of(edge);
            for (const Index end = std::min(start + length, edge_slots()); start < end; ++start) {
                batch[count] = start;
                count += chosen(start) ? 1 : 0;
            }
            length = std::min(2 * length, longest_batch);
            const auto edited = std::find_if(batch.begin(), batch.begin() + count, visit);
            if (edited != batch.begin() + count) start = *edited + 1, length = longest_batch / 8;
        }
    }

    /// In order, the half-edges that are `chosen`, which is quick to tell, and then `wanted`. Neither may edit the
    /// mesh.
    template <class Chosen, class Wanted>
    std::vector<Index> find_edges(ThreadPool& threads, const Chosen& chosen, const Wanted& wanted) const {
        constexpr Index edges_in_task = 1 << 14;
        constexpr Index batch_size = 128;
        std::vector<std::vector<Index>> found((edge_slots() + edges_in_task - 1) / edges_in_task);
        threads.run(found.size(), [&](std::size_t task, int) {
            const Index first = static_cast<Index>(task) * edges_in_task;
            const Index end = std::min(first + edges_in_task, edge_slots());
            std::array<Index, batch_size> batch;
            std::vector<Index> own;
            for (Index edge = first; edge < end;) {
                int count = 0;
                for (Index ahead = edge; ahead < edge + batch_size; ahead += 5) read_ahead_of(ahead);
                for (const Index batch_end = std::min(edge + batch_size, end); edge < batch_end; ++edge) {
                    batch[count] = edge;
                    count += chosen(edge) ? 1 : 0;
                }
                std::copy_if(batch.begin(), batch.begin() + count, std::back_inserter(own), wanted);
            }
            found[task] = std::move(own);
        });
        std::vector<Index> edges;
        for (const std::vector<Index>& part : found) edges.insert(edges.end(), part.begin(), part.end());
        return edges;
    }

    /// The line edges that end and that start at a vertex whose freedom is on_line.
    std::array<Index, 2> lines_at(Index vertex) const;

    /// Returns the new vertex's number. A line edge keeps its first part, up to `parameter`.
    Index split(Index edge, const Vertex& added, double parameter = 0);
    /// Merges one end of the edge into the other. A vertex on a line may go only along it.
    void collapse(Index edge, Index removed);
    void flip(Index edge);

    /// Drops what was removed, and numbers the rest so that neighbours are near in memory.
    void renumber();
    /// Call renumber() first.
    MeshData to_mesh() const;

private:
    Index add_triangle(int region);
    void set_triangle(Index edge, Index from, Index to, Index apex);
    /// Gives `edge` the twin and the line that `outside` holds.
    void attach(Index edge, HalfEdge outside);
    /// Cuts the edge's triangle in two, and returns the half-edge from the new vertex to the edge's former end.
    Index split_triangle(Index edge, Index middle);
    void remove_triangle(Index edge);

    std::vector<Vertex> vertices_;
    std::vector<HalfEdge> edges_;
    std::vector<int> regions_;
    std::vector<LineEdge> line_edges_;
    /// For each line edge; no_index once it is removed.
    std::vector<Index> line_half_edges_;
    Index vertex_count_ = 0;
    Index ordered_vertices_ = 0;
    /// Kept from one renumbering to the next, since fresh memory is slow.
    std::vector<Vertex> spare_vertices_;
    std::vector<HalfEdge> spare_edges_;
};

} // namespace ritz
