#include "fem/kernel/frames.hpp"

#include "element/vanishing.hpp"
#include "mesh/core/geometry.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// A path along a facet must not leave through it by rounding.
constexpr double tolerance = 1e-11;
/// Turning around a vertex takes steps of no length, but cells whose velocities oppose would trade a point for ever.
constexpr int max_idle_steps = 64;
constexpr int max_steps = 100000;
constexpr int curved_corrections = 5;

/// A point of the facet that two cells share, as the second sees it.
template <int Dimension>
Point seen_from(const Index* own, const Index* other, const Barycentric& weights) {
    Point reference;
    for (int axis = 0; axis < Dimension; ++axis)
        for (int corner = 0; corner <= Dimension; ++corner)
            reference[axis] += weights[corner] * double(own[corner] == other[axis + 1]);
    return reference;
}

struct Particle {
    Index cell;
    /// point * lane_count + lane.
    int slot;
    Point reference;
    double time;
    int idle_steps = 0;
};

template <int Dimension>
class Tracker {
public:
    explicit Tracker(const Mesh& mesh) : mesh_(mesh.data()), neighbours_(mesh.neighbours()) {}

    /// Moves to the end of the path, or to the next cell. True in the second case.
    bool advance(Particle& particle, const Point& velocity) const {
        const Point target = particle.reference + particle.time * velocity;
        const Exit exit = mesh_.edge_nodes.empty() ? first_exit(particle.cell, particle.reference, target)
                                                   : curved_exit(particle, target);
        particle.reference = reference_point(exit.weights);
        const Index next = exit.vertex < 0 ? no_index : beyond(particle.cell, exit.vertex);
        particle.idle_steps = exit.fraction > tolerance ? 0 : particle.idle_steps + 1;
        if (next == no_index || particle.idle_steps > max_idle_steps) return false;
        particle.reference = seen_from<Dimension>(vertices(particle.cell), vertices(next), exit.weights);
        particle.cell = next;
        particle.time *= 1 - exit.fraction;
        return true;
    }

private:
    struct Exit {
        Barycentric weights;
        /// Opposite the facet that is crossed, or -1.
        int vertex = -1;
        double fraction = 1;
    };

    const Index* vertices(Index cell) const { return mesh_.cells.data() + std::size_t(cell) * (Dimension + 1); }
    Index beyond(Index cell, int vertex) const {
        return neighbours_[std::size_t(cell) * (Dimension + 1) + opposite_vertex(Dimension, vertex)].cell;
    }

    Exit first_exit(Index cell, const Point& from, const Point& to) const {
        const Barycentric start = barycentric(from);
        Exit exit{barycentric(to)};
        for (int vertex = 0; vertex <= Dimension; ++vertex) {
            const double end = exit.weights[vertex];
            if (!(end < -tolerance && end < start[vertex])) continue;
            const double fraction = std::max(start[vertex], 0.0) / (start[vertex] - end);
            // At a corner, a facet that leads on is preferred to the boundary.
            if (exit.vertex < 0 || fraction < exit.fraction - tolerance ||
                (fraction < exit.fraction + tolerance && beyond(cell, vertex) != no_index)) {
                exit.vertex = vertex;
                exit.fraction = fraction;
            }
        }
        if (exit.vertex < 0) return exit;
        for (int vertex = 0; vertex <= Dimension; ++vertex)
            exit.weights[vertex] = start[vertex] + exit.fraction * (exit.weights[vertex] - start[vertex]);
        return exit;
    }

    /// The path is straight in space, so the cell's map is linearised anew around the end found so far.
    Exit curved_exit(const Particle& particle, const Point& target) const {
        Simplex tangent = tangent_cell(mesh_, particle.cell, particle.reference);
        const Point from = tangent.position(particle.reference);
        const Point to = tangent.position(target);
        Exit exit = first_exit(particle.cell, particle.reference, target);
        for (int step = 0; step < curved_corrections; ++step) {
            tangent = tangent_cell(mesh_, particle.cell, reference_point(exit.weights));
            exit = first_exit(particle.cell, tangent.coordinates(from), tangent.coordinates(to));
        }
        return exit;
    }

    const MeshData& mesh_;
    std::span<const CellFacet> neighbours_;
};

template <int Dimension>
void follow(const FlowField& flow, const Places& start, const std::array<RowView, 3>& first_velocity, RowView time,
            int count, Places& end) {
    const Tracker<Dimension> tracker(flow.mesh);
    const auto settle = [&](const Particle& particle) {
        end.set(particle.slot / lane_count, particle.slot % lane_count, particle.cell, particle.reference);
    };
    std::vector<Particle> moving;
    moving.reserve(std::size_t(count) * start.point_count());
    for (int point = 0; point < start.point_count(); ++point)
        for (int lane = 0; lane < count; ++lane) {
            Particle particle{start.cells(point)[lane], point * lane_count + lane, start.reference(point, lane),
                              time[point][lane]};
            if (tracker.advance(particle, point_of(first_velocity, point, lane)))
                moving.push_back(particle);
            else
                settle(particle);
        }

    Machine& machine = flow.machine;
    const std::array velocity{machine.view(flow.velocity[0]), machine.view(flow.velocity[1]),
                              machine.view(flow.velocity[2])};
    for (int step = 0; !moving.empty(); ++step) {
        std::size_t kept = 0;
        for (std::size_t first = 0; first < moving.size(); first += lane_count) {
            const int size = machine.batch.count = std::min<int>(lane_count, moving.size() - first);
            for (int lane = 0; lane < size; ++lane)
                machine.batch.places.set(0, lane, moving[first + lane].cell, moving[first + lane].reference);
            machine.run();
            for (int lane = 0; lane < size; ++lane) {
                Particle particle = moving[first + lane];
                if (tracker.advance(particle, point_of(velocity, 0, lane)))
                    moving[kept++] = particle;
                else
                    settle(particle);
            }
        }
        moving.resize(kept);
        if (step == max_steps)
            throw Error(fmt::format("a path of `convect` crosses more than {} cells", max_steps),
                        "the velocity may have blown up; if not, take a shorter time step");
    }
}

} // namespace

void cross_facets(const Mesh& mesh, const Batch& batch, Places& across, Row& exists) {
    constexpr std::array carriers{seen_from<1>, seen_from<2>, seen_from<3>};
    const auto carry = carriers[mesh.dimension() - 1];
    const std::span<const CellFacet> neighbours = mesh.neighbours();
    for (int lane = 0; lane < lane_count; ++lane) {
        const Index own = batch.places.cells(0)[lane];
        const int facet = batch.facets[lane];
        const Index neighbour = facet < 0 ? own : neighbours[std::size_t(own) * (mesh.dimension() + 1) + facet].cell;
        const Index other = neighbour == no_index ? own : neighbour;
        exists[lane] = neighbour != no_index;
        for (int point = 0; point < across.point_count(); ++point)
            across.set(point, lane, other,
                       carry(mesh.cell(own).data(), mesh.cell(other).data(),
                             barycentric(batch.places.reference(point, lane))));
    }
}

void locate_points(const Mesh& mesh, const std::array<RowView, 3>& position, int count, Places& places, Row* inside) {
    // No hint passes from batch to batch: on a facet, the cell found would then depend on how threads share them.
    CellPoint place;
    for (int lane = 0; lane < count; ++lane)
        for (int point = 0; point < places.point_count(); ++point) {
            place = mesh.locate(point_of(position, point, lane), place.cell);
            places.set(point, lane, place.cell, settled_on_entity(place.reference));
            inside[point][lane] = !place.outside;
        }
}

void follow_flow(const FlowField& flow, const Places& start, const std::array<RowView, 3>& first_velocity, RowView time,
                 int count, Places& end) {
    constexpr std::array followers{follow<1>, follow<2>, follow<3>};
    followers[flow.mesh.dimension() - 1](flow, start, first_velocity, time, count, end);
}

} // namespace ritz
