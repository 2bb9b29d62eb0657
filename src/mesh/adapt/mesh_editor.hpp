// The remesher's moves. Each is made only if it leaves every triangle the right way round, the lines in place and
// periodic sides alike; afterwards the mesh is again Delaunay in the metric nearby.
#pragma once

#include "base/thread_pool.hpp"
#include "mesh/adapt/editable_mesh.hpp"

namespace ritz {

class MeshEditor {
public:
    /// `metrics` are at the vertices of `original`, which must outlive the editor, as must `lines`.
    MeshEditor(const Mesh& original, const FeatureLines& lines, std::span<const Metric> metrics, ThreadPool& threads);

    EditableMesh& mesh() { return mesh_; }

    /// In the metric.
    double length(Index a, Index b) const {
        const Point edge = point(b) - point(a);
        return (mesh_.vertex(a).metric.length(edge) + mesh_.vertex(b).metric.length(edge)) / 2;
    }
    /// Of the half-edge's triangle, in the metric.
    double area(Index edge) const {
        return area_of(mesh_.vertex(mesh_.from(edge)), mesh_.vertex(mesh_.to(edge)), mesh_.vertex(mesh_.apex(edge)));
    }

    /// Halves an edge, unless the new vertex would be nearer than `clearance` to an opposite one.
    bool split(Index edge, double clearance);
    /// Removes whichever end of the edge can go.
    bool collapse(Index edge);
    /// Moves a vertex by `relaxation` times the way to where its triangles would be even.
    bool smooth(Index vertex, double relaxation);
    /// Smooths each vertex once, in an order that does not depend on the number of threads.
    void smooth_all(double relaxation);
    /// Flips the edges that are not Delaunay.
    void flip_all();

private:
    using Vertex = EditableMesh::Vertex;
    /// The neighbours of a vertex. Those of a free one go counterclockwise, with the first again at the end.
    using Ring = std::vector<Index>;

    const Point& point(Index vertex) const { return mesh_.vertex(vertex).point; }
    static double area_of(const Vertex& a, const Vertex& b, const Vertex& c) {
        return wedge(b.point - a.point, c.point - a.point) * (a.density + b.density + c.density) / 6;
    }
    void place(Vertex& vertex, const Point& point) const;
    /// The worst shape among the triangles around a vertex if it were at `moved`, those with `dropped` left out.
    double worst_shape(Index vertex, const Point& moved, Index dropped = no_index) const;
    /// A quicker test that most moves pass, on the triangles of a free vertex.
    bool is_plainly_fair(const Vertex& vertex, const Ring& ring, const Point& moved) const;

    bool can_split_at(Index edge, const Point& middle) const;
    Index insert(Index edge, const Point& middle, double parameter);
    bool split_line(Index line, double fraction);

    bool can_remove(Index removed, Index kept);
    bool remove(Index edge, Index removed);

    void find_ring(Index vertex, Ring& ring) const;
    bool smooth_within(const Ring& ring, Index vertex, double relaxation);
    /// Gives the vertices that it has left, as a neighbour may be moving on another thread.
    std::vector<Index> smooth_block(Index block, double relaxation);
    bool slide(Index vertex, double relaxation);

    bool should_flip(Index edge) const;
    void queue_edges_around(Index vertex);
    void flip_queued();

    const Mesh& original_;
    const FeatureLines& lines_;
    ThreadPool& threads_;
    /// At the original's vertices.
    std::vector<Metric> sizes_;
    EditableMesh mesh_;
    std::vector<Index> queued_;
    Ring ring_;
};

} // namespace ritz
