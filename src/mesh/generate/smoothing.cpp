#include "mesh/generate/smoothing.hpp"

#include <algorithm>
#include <utility>

namespace ritz {
namespace {

/// Shapes are the squares of the sines of least angles: these are of 53, 42, 35 and 24 degrees.
constexpr double good_shape = 0.64;
constexpr double fair_shape = 0.44;
constexpr double bad_shape = 0.33;
constexpr double hopeless_shape = 0.17;
constexpr int sweeps = 3;
/// As a part of an edge: a shorter move is not worth its flips.
constexpr double least_move = 0.03;

/// Of the triangle with sides `a` and `b`: 0.75 at best, and negative if it is not counterclockwise.
double shape(const Point& a, const Point& b) {
    const double area = cross(a, b).z;
    const double aa = squared_length(a), bb = squared_length(b), cc = squared_length(b - a);
    return area * std::abs(area) / std::max(aa * bb, cc * std::max(aa, bb));
}

/// The vectors from a point to its neighbours, counterclockwise.
using Ring = std::vector<Point>;

/// Among the triangles around the point, if it made `step`.
double worst_shape(const Ring& ring, const Point& step = {}) {
    double worst = 1;
    Point last = ring.back() - step;
    for (const Point& neighbour : ring) {
        worst = std::min(worst, shape(last, neighbour - step));
        last = neighbour - step;
    }
    return worst;
}

/// A step down the sum of the triangles' distortions, each the sum of the squared sides over the area. It is Newton's
/// with the curvature that equilateral triangles have, made half as long again since the neighbours will follow.
Point relaxing_step(const Ring& ring) {
    constexpr double curvature = 1.155;
    Point descent;
    double stiffness = 0;
    Point a = ring.back();
    for (const Point& b : ring) {
        const double inverse_area = 1 / cross(a, b).z;
        const double distortion = (squared_length(a) + squared_length(b) + squared_length(b - a)) / 2 * inverse_area;
        descent = descent + inverse_area * (a + b + distortion * Point{a.y - b.y, b.x - a.x});
        stiffness += curvature * distortion * inverse_area;
        a = b;
    }
    return 1 / stiffness * descent;
}

/// A compass search for the place where the least angle is greatest.
Point polishing_step(const Ring& ring) {
    constexpr int rounds = 5;
    constexpr Point directions[] = {{1, 0}, {0.5, 0.87}, {-0.5, 0.87}, {-1, 0}, {-0.5, -0.87}, {0.5, -0.87}};
    double nearest = squared_length(ring[0]);
    for (const Point& neighbour : ring) nearest = std::min(nearest, squared_length(neighbour));
    double stride = std::sqrt(nearest) / 8;
    Point step;
    double best = worst_shape(ring);
    for (int round = 0; round < rounds; ++round) {
        const Point start = step;
        for (const Point& direction : directions)
            if (const double reached = worst_shape(ring, start + stride * direction); reached > best)
                best = reached, step = start + stride * direction;
        if (step == start) stride /= 2;
    }
    return step;
}

/// Which of the free points move: all, or those whose neighbours are free too.
enum class Reach : std::uint8_t { all, inner };

class Smoother {
public:
    Smoother(Triangulation& mesh, const PlaneDomain& domain, Index first_free)
        : mesh_(mesh), domain_(domain), first_free_(first_free), restless_(mesh.point_count()) {
        for (const Index first : triangles_worse_than(good_shape))
            for (const Index half : {first, first + 1, first + 2}) restless_[mesh_.from(half)] = 1;
    }

    void relax(Reach reach) {
        const std::vector<Index> order = mesh_.points_along_curve(first_free_);
        for (int sweep = 0; sweep < sweeps; ++sweep)
            for (const Index point : order) {
                if (std::exchange(restless_[point], 0) == 0) continue;
                if (!gather_ring(point) && reach == Reach::inner) continue;
                const Point step = relaxing_step(ring_);
                if (!(squared_length(step) > least_move * least_move * squared_length(ring_[0]))) continue;
                if (const double after = worst_shape(ring_, step); after > fair_shape || after > worst_shape(ring_))
                    move(point, step);
            }
    }

    /// Raises the least angles of the triangles that are less than fair.
    void polish() {
        std::vector<Index> points;
        for (const Index first : triangles_worse_than(fair_shape))
            for (const Index half : {first, first + 1, first + 2})
                if (mesh_.from(half) >= first_free_) points.push_back(mesh_.from(half));
        std::sort(points.begin(), points.end());
        points.erase(std::unique(points.begin(), points.end()), points.end());
        for (int sweep = 0; sweep < sweeps; ++sweep)
            for (const Index point : points) {
                if (std::exchange(restless_[point], 0) == 0 && sweep > 0) continue;
                gather_ring(point);
                if (worst_shape(ring_) >= fair_shape) continue;
                if (const Point step = polishing_step(ring_); step != Point{}) move(point, step);
            }
    }

    /// Moves cannot mend a triangle whose points are fixed, as in a corner between a short edge and a long one.
    /// Returns whether any point was added.
    bool split_bad_triangles(Index spare) {
        const Index before = mesh_.point_count();
        for (const Index first : triangles_worse_than(bad_shape))
            for (const Index half : {first, first + 1, first + 2})
                if (mesh_.point_count() - before < spare && !mesh_.is_fixed(half) && shape_of(half) < bad_shape)
                    split_if_better(half);
        return mesh_.point_count() > before;
    }

private:
    double shape_of(Index half) const {
        const GridPoint& corner = mesh_.point(mesh_.from(half));
        return shape(mesh_.point(mesh_.to(half)) - corner, mesh_.point(mesh_.apex(half)) - corner);
    }

    /// As their first half-edges.
    std::vector<Index> triangles_worse_than(double bound) const {
        std::vector<Index> found;
        for (Index first = 0; first < mesh_.half_count(); first += 3)
            if (shape_of(first) < bound && domain_.is_meshed(mesh_.face(first))) found.push_back(first);
        return found;
    }

    /// Returns whether all the neighbours are free.
    bool gather_ring(Index point) {
        ring_.clear();
        leaving_.clear();
        bool all_free = true;
        mesh_.for_each_leaving(point, [&](Index half) {
            ring_.push_back(mesh_.point(mesh_.to(half)) - mesh_.point(point));
            leaving_.push_back(half);
            all_free &= mesh_.to(half) >= first_free_;
        });
        return all_free;
    }

    void split_if_better(Index half) {
        constexpr double least_gain = 1.1;
        const GridPoint start = mesh_.point(mesh_.from(half));
        const GridPoint middle = shifted(start, 0.5 * (mesh_.point(mesh_.to(half)) - start));
        const Index holder = mesh_.locate(middle, half, Triangulation::Walls::stop);
        if (holder == no_index) return;
        ring_.clear();
        for (const Index side : mesh_.open_cavity(middle, holder))
            ring_.push_back(mesh_.point(mesh_.from(side)) - middle);
        if (ring_.empty()) return;
        const Point step = polishing_step(ring_);
        const double before = std::min(shape_of(half), shape_of(mesh_.twin(half)));
        if (worst_shape(ring_, step) < std::max(hopeless_shape, least_gain * before)) return;
        const Index added = mesh_.fill_cavity(middle);
        restless_.push_back(1);
        gather_ring(added);
        move(added, step);
    }

    /// The ring in hand is the point's.
    void move(Index point, const Point& step) {
        const GridPoint place = shifted(mesh_.point(point), step);
        for (const Index half : leaving_) {
            if (turn(place, mesh_.point(mesh_.to(half)), mesh_.point(mesh_.apex(half))) <= 0) return;
            restless_[mesh_.to(half)] = 1;
        }
        mesh_.move(point, place);
        for (const Index half : leaving_) {
            mesh_.restore_delaunay(half);
            mesh_.restore_delaunay(Triangulation::next(half));
        }
    }

    Triangulation& mesh_;
    const PlaneDomain& domain_;
    Index first_free_;
    /// Whether a point may have a better place.
    std::vector<char> restless_;
    /// Of the point in hand.
    Ring ring_;
    std::vector<Index> leaving_;
};

} // namespace

void improve_shapes(Triangulation& mesh, const PlaneDomain& domain, Index first_free, Index spare) {
    Smoother smoother(mesh, domain, first_free);
    smoother.relax(Reach::all);
    smoother.polish();
    if (!smoother.split_bad_triangles(spare)) return;
    smoother.relax(Reach::all);
    smoother.polish();
}

void relax_inner_points(Triangulation& mesh, const PlaneDomain& domain, Index first_free) {
    Smoother(mesh, domain, first_free).relax(Reach::inner);
}

} // namespace ritz
