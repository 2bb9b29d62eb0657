#include "mesh/generate/front.hpp"

#include "mesh/generate/smoothing.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// The square of the largest circumradius, in sizes. An equilateral triangle has 1/3.
constexpr double largest_excess = 0.55;
/// In sizes: no point is put nearer than this to another.
constexpr double clearance = 0.5;
/// The cosine of the widest angle under which a new point may see a border's edge.
constexpr double widest_view = -0.4;
/// A new point's size is at most this many times that of the edge on which it is built.
constexpr double steepest_growth = 2;
/// Corners of 75 to 105 degrees are cut in two.
constexpr double least_corner_sine = 0.966;
/// The squares of the lengths, in sizes, between which an edge belongs to a lattice and is worth halving.
constexpr double shortest_halved = 0.5;
constexpr double longest_halved = 1.8;
/// In triangles. A step of the front costs more the wider the void is, so larger meshes are made coarse and halved.
constexpr double largest_direct_filling = 4000;

class Front {
public:
    Front(SizedTriangulation& work, const SizedTriangulation& field, const PlaneDomain& domain, double stretch)
        : work_(work), mesh_(work.mesh), field_(field), domain_(domain), stretch_(stretch) {
        // The borders' edges stay as they are, so the sizes beside them go only half of the way.
        for (double& size : work_.sizes) size *= std::sqrt(stretch);
        for (Index point = 0; point < mesh_.point_count(); ++point) hints_.push_back(field.mesh.leaving(point));
    }

    void run(int halvings) {
        // The borders get their row of triangles first, which leaves the flaws among points that can move.
        for (const OutlineEdge& edge : domain_.outline().edges) {
            open_corner(edge.ends);
            open_corner({edge.ends[1], edge.ends[0]});
        }
        for (const Edge& edge : whole_front())
            if (const Index half = mesh_.find(edge); half != no_index && is_large(half)) build_on(half);
        const Index first_inner = mesh_.point_count();
        for (scale_ = 1 << halvings; scale_ > 1;) {
            fill();
            relax_inner_points(mesh_, domain_, first_inner);
            const std::vector<Edge> edges = lattice_edges(first_inner);
            scale_ /= 2;
            for (const Edge& edge : edges) halve(edge);
        }
        fill();
    }

private:
    static constexpr int ranks = 5;

    /// The square of the circumradius of the half-edge's triangle, in sizes.
    double excess(Index half) const {
        const Index a = mesh_.from(half), b = mesh_.to(half), c = mesh_.apex(half);
        const Point ab = mesh_.point(b) - mesh_.point(a);
        const Point bc = mesh_.point(c) - mesh_.point(b);
        const Point ca = mesh_.point(a) - mesh_.point(c);
        const double size = scale_ * (1.0 / 3) * (work_.sizes[a] + work_.sizes[b] + work_.sizes[c]);
        const double divisor = 2 * size * double(turn(mesh_.point(a), mesh_.point(b), mesh_.point(c)));
        return squared_length(ab) * squared_length(bc) * squared_length(ca) / (divisor * divisor);
    }
    bool is_large(Index half) const { return excess(half) > largest_excess; }

    /// 0 for an edge that faces a wide void, and more as that narrows.
    static int rank_for(double excess) {
        int rank = ranks - 1;
        for (double bound = 1; rank > 0 && excess > bound; bound *= 2) --rank;
        return rank;
    }

    std::vector<Edge> whole_front() const {
        std::vector<Edge> edges;
        for (Index first = 0; first < mesh_.half_count(); first += 3) {
            if (!domain_.is_meshed(mesh_.face(first)) || !is_large(first)) continue;
            for (const Index half : {first, first + 1, first + 2})
                if (mesh_.is_fixed(half) || !is_large(mesh_.twin(half)))
                    edges.push_back({mesh_.from(half), mesh_.to(half)});
        }
        return edges;
    }

    void fill() {
        for (const Edge& edge : whole_front()) grow_from(edge);
    }

    /// Wide voids go first, so one lattice spreads from the seed, and seams are left to the last.
    void grow_from(const Edge& seed) {
        queues_[0].push_back(seed);
        for (int rank = 0; rank < ranks;) {
            if (queues_[rank].empty()) {
                ++rank;
                continue;
            }
            const Edge edge = queues_[rank].front();
            queues_[rank].pop_front();
            const Index half = mesh_.find(edge);
            const double ahead = half == no_index ? 0 : excess(half);
            if (ahead <= largest_excess) continue;
            if (const int due = rank_for(ahead); due > rank) {
                queues_[due].push_back(edge);
            } else if (build_on(half)) {
                queue_edges_around(mesh_.point_count() - 1);
                rank = 0;
            }
        }
    }

    void queue_edges_around(Index point) {
        mesh_.for_each_leaving(point, [&](Index leaving) {
            if (is_large(leaving)) return;
            for (const Index half : {leaving, Triangulation::next(leaving), Triangulation::previous(leaving)})
                if (!mesh_.is_fixed(half) && is_large(mesh_.twin(half)))
                    queues_[0].push_back({mesh_.to(half), mesh_.from(half)});
        });
    }

    /// Puts a point on the bisector if the border's edge starts at about a right angle to the one before. A triangle
    /// with two sides on the boundary has too few free values for the usual elements of flow.
    void open_corner(const Edge& edge) {
        const Index half = mesh_.find(edge);
        if (!domain_.is_meshed(mesh_.face(half))) return;
        Index arriving = Triangulation::previous(half);
        while (!mesh_.is_fixed(arriving)) arriving = Triangulation::previous(mesh_.twin(arriving));
        const GridPoint corner = mesh_.point(edge[0]);
        const auto direction = [&](Index to) {
            return 1 / length(mesh_.point(to) - corner) * (mesh_.point(to) - corner);
        };
        const Point ahead = direction(edge[1]), behind = direction(mesh_.from(arriving));
        if (cross(ahead, behind).z < least_corner_sine) return;
        const Index opposite = Triangulation::next(half);
        if (!is_large(half) && (mesh_.is_fixed(opposite) || !is_large(mesh_.twin(opposite)))) return;
        add_if_clear(shifted(corner, work_.sizes[edge[0]] / length(ahead + behind) * (ahead + behind)),
                     steepest_growth * work_.sizes[edge[0]], half, hints_[edge[0]]);
    }

    /// Adds the apex of a new triangle on the left of the half-edge, if there is room for it.
    bool build_on(Index half) {
        const Index from = mesh_.from(half), to = mesh_.to(half);
        const GridPoint a = mesh_.point(from), b = mesh_.point(to), c = mesh_.point(mesh_.apex(half));
        const Point base = b - a;
        // Heights over the base are in units of its length. Up to the centre of the circle, no point is nearer than
        // the base's ends.
        const double centre = dot(a - c, b - c) / (2 * double(turn(a, b, c)));
        if (centre <= 0) return false;
        const auto apex_for = [&](double size) {
            const double side = scale_ * size;
            const double height = std::sqrt(std::max(side * side / squared_length(base) - 0.25, 0.25));
            return shifted(a, 0.5 * base + std::min(height, centre) * Point{-base.y, base.x});
        };
        const double at_base = (work_.sizes[from] + work_.sizes[to]) / 2;
        const double largest = steepest_growth * at_base;
        Index hint = hints_[from];
        const GridPoint guess = apex_for(at_base);
        const double at_guess = stretch_ * field_.size_at(guess, hint);
        return add_if_clear(apex_for((at_base + std::min(at_guess, largest)) / 2), largest, half, hint);
    }

    /// The edges of about the right length between the points from `first` on, in an order that suits the cache.
    std::vector<Edge> lattice_edges(Index first) const {
        std::vector<Edge> edges;
        for (const Index point : mesh_.points_along_curve(first))
            mesh_.for_each_leaving(point, [&](Index half) {
                const Index other = mesh_.to(half);
                if (other < point) return;
                const double size = scale_ * (work_.sizes[point] + work_.sizes[other]) / 2;
                const double squared = squared_length(mesh_.point(other) - mesh_.point(point));
                if (squared > shortest_halved * size * size && squared < longest_halved * size * size)
                    edges.push_back({point, other});
            });
        return edges;
    }

    void halve(const Edge& edge) {
        const GridPoint start = mesh_.point(edge[0]);
        const Index half = mesh_.find(edge);
        add_if_clear(shifted(start, 0.5 * (mesh_.point(edge[1]) - start)),
                     steepest_growth * std::max(work_.sizes[edge[0]], work_.sizes[edge[1]]),
                     half == no_index ? mesh_.leaving(edge[0]) : half, hints_[edge[0]]);
    }

    /// The point is near the half-edge `near` of the mesh, and near `hint` in the field.
    bool add_if_clear(const GridPoint& point, double largest_size, Index near, Index hint) {
        const Index holder = mesh_.locate(point, near, Triangulation::Walls::stop);
        if (holder == no_index) return false;
        const double size = std::min(stretch_ * field_.size_at(point, hint), largest_size);
        // Tested first, since a cavity may take in the whole void.
        if (crowds(point, size, near)) return false;
        const std::span<const Index> rim = mesh_.open_cavity(point, holder);
        if (rim.empty() || std::any_of(rim.begin(), rim.end(), [&](Index side) { return crowds(point, size, side); }))
            return false;
        work_.add(point, size);
        hints_.push_back(hint);
        return true;
    }

    /// Whether a new point would be too near the start of a half-edge or, if that is fixed, the edge itself.
    bool crowds(const GridPoint& point, double size, Index half) const {
        const Point start = mesh_.point(mesh_.from(half)) - point;
        const double least = clearance * scale_ * (size + work_.sizes[mesh_.from(half)]) / 2;
        if (squared_length(start) < least * least) return true;
        if (!mesh_.is_fixed(half)) return false;
        const Point end = mesh_.point(mesh_.to(half)) - point;
        return dot(start, end) < widest_view * length(start) * length(end);
    }

    SizedTriangulation& work_;
    Triangulation& mesh_;
    const SizedTriangulation& field_;
    const PlaneDomain& domain_;
    double stretch_;
    /// The edges now being made are this many sizes long.
    double scale_ = 1;
    /// Where each point is in the field.
    std::vector<Index> hints_;
    /// The front, by rank. Some of the edges are out of date.
    std::array<std::deque<Edge>, ranks> queues_;
};

} // namespace

void advance_front(SizedTriangulation& work, const SizedTriangulation& field, const PlaneDomain& domain,
                   double stretch) {
    int halvings = 0;
    for (double cells = count_cells(field, domain) / (stretch * stretch); cells > largest_direct_filling; cells /= 4)
        ++halvings;
    Front(work, field, domain, stretch).run(halvings);
}

} // namespace ritz
