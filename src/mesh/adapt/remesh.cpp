#include "mesh/adapt/remesh.hpp"

#include "mesh/adapt/mesh_editor.hpp"
#include "mesh/generate/structured.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// In the metric. An equilateral triangle has 0.433; this gives as many vertices as FreeFEM does.
constexpr double triangle_area = 0.41;
constexpr double shortest_edge = 0.55;
constexpr double longest_edge = 1.55;

/// How many vertices a field asks for: those that its area needs, and half of those on its lines besides.
struct Demand {
    double inside = 0;
    double on_lines = 0;

    Demand(const Mesh& mesh, const FeatureLines& lines, const MetricField& field) {
        for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
            // At the middles of the sides, since sizes may differ much between the vertices.
            const std::span<const Index> corners = mesh.cell(cell);
            double spacings[3];
            for (int corner = 0; corner < 3; ++corner)
                spacings[corner] = 1 / std::sqrt(field[corners[corner]].density());
            double density = 0;
            for (int side = 0; side < 3; ++side) density += 1 / (3 * spacings[side] * spacings[(side + 1) % 3]);
            inside += mesh.cell_measure(cell) * density / (2 * triangle_area);
        }
        for (const LineEdge& edge : lines.edges())
            for (const Index end : edge.vertices)
                on_lines += field[end].length(mesh.vertex(edge.vertices[1]) - mesh.vertex(edge.vertices[0])) / 4;
    }

    double total() const { return inside + on_lines; }
    /// The factor on the metric that would ask for `vertices`.
    double factor_for(double vertices) const {
        const double root = 2 * vertices / (on_lines + std::sqrt(on_lines * on_lines + 4 * inside * vertices));
        return root * root;
    }
};

class Remesher {
public:
    Remesher(const Mesh& mesh, const FeatureLines& lines, const MetricField& field, const RemeshOptions& options)
        : editor_(mesh, lines, field, options.threads ? *options.threads : one_thread_), mesh_(editor_.mesh()),
          options_(options) {}

    MeshData run() {
        editor_.flip_all();
        // Bisection and collapses bring lengths within a factor of three, wherever they start from.
        for (int round = 0; round < 60; ++round) {
            const Index edits = collapse_short_edges(shortest_edge) + split_long_edges();
            if (mesh_.vertex_slots() > 2 * mesh_.vertex_count()) mesh_.renumber();
            if (edits <= mesh_.vertex_count() / 50) break;
        }
        for (int round = 0; round < 2; ++round) {
            mesh_.renumber();
            balance();
            smooth_and_flip();
        }
        for (double shortest = shortest_edge; shortest < 2; shortest *= 1.1) {
            collapse_short_edges(shortest);
            if (has_room(0)) break;
        }
        split_long_edges();
        for (int step = 0; step < options_.smoothing_steps; ++step) smooth_and_flip();
        if (options_.split_chords) split_chords();
        mesh_.renumber();
        return mesh_.to_mesh();
    }

private:
    /// A split may add two vertices, on periodic sides.
    bool has_room(int added = 2) const { return mesh_.vertex_count() + added <= options_.max_vertices; }
    /// Visits each edge once. `visit` returns whether it edited the mesh.
    template <class Visit>
    void sweep_edges(const Visit& visit) {
        mesh_.sweep([&](Index edge) { return int(mesh_.from(edge) != no_index) & int(mesh_.twin(edge) < edge); },
                    visit);
    }
    double length(Index edge) const { return editor_.length(mesh_.from(edge), mesh_.to(edge)); }
    void poll() const {
        if (options_.poll) options_.poll();
    }

    /// Two edits at one vertex wait for different sweeps, so that the mesh coarsens evenly.
    Index collapse_short_edges(double shortest) {
        poll();
        const Index before = mesh_.vertex_count();
        std::vector<char> edited(mesh_.vertex_slots());
        sweep_edges([&](Index edge) {
            const Index a = mesh_.from(edge);
            const Index b = mesh_.to(edge);
            if (!(length(edge) < shortest) || edited[a] || edited[b] || !editor_.collapse(edge)) return false;
            edited[a] = edited[b] = 1;
            return true;
        });
        return before - mesh_.vertex_count();
    }

    /// Only edges between old vertices are split, so that the mesh is refined evenly.
    Index split_long_edges() {
        poll();
        const Index old = mesh_.vertex_slots();
        sweep_edges([&](Index edge) {
            return length(edge) > longest_edge && mesh_.from(edge) < old && mesh_.to(edge) < old && has_room() &&
                   editor_.split(edge, shortest_edge);
        });
        return mesh_.vertex_slots() - old;
    }

    /// Lengths within their bounds still leave the number of vertices free by a factor of several. This settles it
    /// as dithering settles a grey: each vertex counts the triangles missing around it, adds or removes a vertex
    /// when that comes to enough, and hands what is left on to the neighbours that come after it.
    void balance() {
        poll();
        const Index old = mesh_.vertex_slots();
        std::vector<double> missing(old);
        for (Index edge = 0; edge < mesh_.edge_slots(); edge += 3) {
            mesh_.read_ahead_of(edge);
            const double share = (editor_.area(edge) / triangle_area - 1) / 3;
            for (int corner = 0; corner < 3; ++corner) missing[mesh_.from(edge + corner)] += share;
        }
        std::vector<Index> heirs;
        for (Index vertex = 0; vertex < old; ++vertex) {
            if (mesh_.vertex(vertex).leaving == no_index) continue;
            mesh_.read_ahead_of(6 * vertex);
            heirs.clear();
            mesh_.for_each_neighbour(vertex, [&](Index other, Index) {
                if (other > vertex && other < old) heirs.push_back(other);
            });
            const double left = std::clamp(missing[vertex] - settle(vertex, missing[vertex]), -3.0, 3.0);
            for (const Index heir : heirs) missing[heir] += left / static_cast<double>(heirs.size());
        }
    }

    /// Splits the longest edge at a vertex, or collapses the shortest. Returns the number of triangles gained.
    int settle(Index vertex, double missing) {
        if (std::abs(missing) < 1) return 0;
        const double sign = missing > 0 ? 1 : -1;
        Index chosen = no_index;
        double excess = 0;
        mesh_.for_each_neighbour(vertex, [&](Index other, Index edge) {
            if (const double own = sign * (editor_.length(vertex, other) - 1); own > excess)
                excess = own, chosen = edge;
        });
        // The nearer an edge is to the right length, the greater the need must be.
        if (chosen == no_index || std::abs(missing) + 3 * excess < 2.2) return 0;
        const int triangles = mesh_.twin(chosen) == no_index ? 1 : 2;
        if (missing > 0) return has_room() && editor_.split(chosen, 0.4) ? triangles : 0;
        return editor_.collapse(chosen) ? -triangles : 0;
    }

    void smooth_and_flip() {
        poll();
        editor_.smooth_all(options_.relaxation);
        editor_.flip_all();
    }

    /// A triangle with all its vertices on borders has no free value, which makes mixed problems singular.
    void split_chords() {
        const auto on_border = [&](Index vertex) {
            return mesh_.vertex(vertex).freedom != EditableMesh::Freedom::free;
        };
        // The flips that follow a split may move a chord to a half-edge that the sweep has passed.
        for (Index before = no_index; before != mesh_.vertex_slots();) {
            before = mesh_.vertex_slots();
            sweep_edges([&](Index edge) {
                if (!on_border(mesh_.from(edge)) || !on_border(mesh_.to(edge)) || mesh_.line(edge) != no_index ||
                    !has_room(1) || !editor_.split(edge, 0))
                    return false;
                editor_.smooth(mesh_.vertex_slots() - 1, 1);
                return true;
            });
        }
    }

    ThreadPool one_thread_{1};
    MeshEditor editor_;
    EditableMesh& mesh_;
    const RemeshOptions& options_;
};

/// Gives matching vertices the same size along their sides.
void match_periodic_sides(MetricField& field, const Mesh& mesh, const FeatureLines& lines) {
    const auto chord = [&](const LineEdge& edge) {
        return mesh.vertex(edge.vertices[1]) - mesh.vertex(edge.vertices[0]);
    };
    for (const LineEdge& edge : lines.edges()) {
        if (edge.image == no_index) continue;
        const LineEdge& image = lines.edges()[edge.image];
        const Point along = chord(edge);
        for (const int end : {0, 1}) {
            Metric& metric = field[edge.vertices[end]];
            const double wanted = field[image.vertices[edge.opposed ? 1 - end : end]].squared_length(chord(image));
            const double lacking = wanted - metric.squared_length(along);
            if (lacking > 0) metric = metric + lacking / (dot(along, along) * dot(along, along)) * Metric::outer(along);
        }
    }
}

} // namespace

void complete_metric(MetricField& field, const Mesh& mesh, const FeatureLines& lines, const MetricOptions& options) {
    for (Index edge = 0; edge < std::ssize(lines.edges()); ++edge) {
        const auto [from, to] = lines.edges()[edge].vertices;
        const Point chord = mesh.vertex(to) - mesh.vertex(from);
        const double pieces = lines.edges()[edge].required ? 1 : lines.turn(edge) / lines.max_turn();
        for (const Index end : {from, to}) intersect(field[end], Metric::outer(pieces / dot(chord, chord) * chord));
    }
    match_periodic_sides(field, mesh, lines);
    grade(field, mesh, options.gradation);
    limit_subdivision(field, mesh, std::min(options.max_subdivision, 10.0));
}

MeshData remesh(const Mesh& mesh, const FeatureLines& lines, MetricField field, const RemeshOptions& options,
                const WarningSink& warn) {
    if (options.max_vertices < 3) fail("`nbvx=` of `adaptmesh` must be at least 3, but it is {}", options.max_vertices);
    if (!(options.relaxation > 0)) fail("`omega=` of `adaptmesh` must be positive, but it is {}", options.relaxation);
    const Demand demand(mesh, lines, field);
    const double allowed = static_cast<double>(options.max_vertices);
    const double expected = std::min(demand.total(), allowed);
    require_mesh_size("adaptmesh", 2, 4 * expected, 8 * expected);
    if (demand.total() > allowed)
        warn(fmt::format("`adaptmesh` needs about {:.0f} vertices but `nbvx=` allows {}, so the mesh is coarser than "
                         "was asked",
                         demand.total(), options.max_vertices));
    // A margin keeps the last part of the mesh from finding no vertex left.
    if (const double factor = demand.factor_for(0.97 * allowed); factor < 1)
        for (Metric& metric : field) metric = factor * metric;

    MeshData adapted = Remesher(mesh, lines, field, options).run();
    adapted.names = mesh.data().names;
    return adapted;
}

} // namespace ritz
