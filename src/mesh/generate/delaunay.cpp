#include "mesh/generate/delaunay.hpp"

#include "base/error.hpp"
#include "mesh/core/number_lists.hpp"
#include "mesh/core/wording.hpp"
#include "mesh/search/box_tree.hpp"

#include <bit>
#include <deque>

namespace ritz {
namespace {

/// Points are rounded to a grid, on which both predicates are exact in 128 bits.
struct GridPoint {
    std::int64_t x;
    std::int64_t y;
    auto operator<=>(const GridPoint&) const = default;
};

constexpr std::int64_t grid_size = std::int64_t(1) << 30;

std::vector<GridPoint> on_grid(std::span<const Point> points) {
    const BoundingBox box = box_around(points);
    const double span = 0.5 * static_cast<double>(grid_size);
    const double size = std::max({box.upper.x - box.lower.x, box.upper.y - box.lower.y, 1e-300});
    std::vector<GridPoint> rounded;
    for (const Point& point : points)
        rounded.push_back({std::llround((point.x - box.lower.x) / size * span) + grid_size / 4,
                           std::llround((point.y - box.lower.y) / size * span) + grid_size / 4});
    return rounded;
}

/// Positive if c is on the left of the line from a to b.
std::int64_t turn(const GridPoint& a, const GridPoint& b, const GridPoint& c) {
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

bool in_circle(const GridPoint& a, const GridPoint& b, const GridPoint& c, const GridPoint& d) {
    __extension__ using Wide = __int128;
    const auto lift = [&](const GridPoint& p) { return Wide((p.x - d.x) * (p.x - d.x) + (p.y - d.y) * (p.y - d.y)); };
    return lift(a) * turn(d, b, c) + lift(b) * turn(d, c, a) + lift(c) * turn(d, a, b) > 0;
}

/// Triangle t is made of the half-edges 3t, 3t + 1 and 3t + 2. Four more points frame those given.
class Triangulation {
public:
    explicit Triangulation(std::span<const Point> points) : given_(points), points_(on_grid(points)) {
        const auto frame = static_cast<Index>(points.size());
        points_.insert(points_.end(), {{0, 0}, {grid_size, 0}, {grid_size, grid_size}, {0, grid_size}});
        leaving_.resize(points_.size());
        halves_.resize(6);
        set_triangle(0, {frame}, {frame + 1}, {frame + 2, 3});
        set_triangle(3, {frame, 2}, {frame + 2}, {frame + 3});
        // Rounds of doubling density keep the flips few; the order within a round keeps the walks short.
        const std::vector<Index> order = spatial_order(points);
        for (std::size_t stride = std::bit_ceil(order.size()); stride > 0; stride /= 2)
            for (std::size_t rank = stride - 1; rank < order.size(); rank += 2 * stride) insert(order[rank]);
    }

    void constrain(const Edge& edge) {
        std::vector<Edge> created;
        for (std::deque<Edge> crossing = edges_crossing(edge); !crossing.empty(); crossing.pop_front()) {
            const Index half = find(crossing.front());
            const Edge diagonal{apex(half), apex(halves_[half].twin)};
            if (!separates(diagonal, crossing.front())) {
                crossing.push_back(crossing.front());
                continue;
            }
            flip(half);
            if (separates(edge, diagonal))
                crossing.push_back(diagonal);
            else
                created.push_back(diagonal);
        }
        const Index half = find(edge);
        halves_[half].fixed = halves_[halves_[half].twin].fixed = true;
        for (const Edge& other : created) pending_.push_back(find(other));
        restore_delaunay();
    }

    /// Flips edges towards the weighted Delaunay triangulation, as far as flips go.
    void weigh(std::span<const double> radii) {
        const auto count = static_cast<Index>(radii.size());
        pending_ = all_numbers(halves_.size());
        flip_while([&](Index a, Index b, Index c, Index d) {
            if (std::max({a, b, c, d}) >= count || !separates({c, d}, {a, b})) return false;
            const auto term = [&](Index p, Index q, Index r) {
                const Point offset = given_[p] - given_[d];
                return (dot(offset, offset) - radii[p] * radii[p] + radii[d] * radii[d]) *
                       cross(given_[q] - given_[d], given_[r] - given_[d]).z;
            };
            // The margin keeps rounding from flipping an edge back and forth.
            const double terms[] = {term(a, b, c), term(b, c, a), term(c, a, b)};
            return terms[0] + terms[1] + terms[2] >
                   1e-6 * (std::abs(terms[0]) + std::abs(terms[1]) + std::abs(terms[2]));
        });
    }

    Subdivision faces(std::span<const Edge> edges) const {
        constexpr Index unseen = -2;
        Subdivision result;
        std::vector<Index> face_of(halves_.size() / 3, unseen);
        const auto flood = [&](Index start, Index face) {
            face_of[start] = face;
            for (std::vector<Index> stack{start}; !stack.empty();) {
                const Index triangle = stack.back();
                stack.pop_back();
                for (const Half& half : std::span(halves_).subspan(3 * triangle, 3)) {
                    if (half.fixed || half.twin == no_index || face_of[half.twin / 3] != unseen) continue;
                    face_of[half.twin / 3] = face;
                    stack.push_back(half.twin / 3);
                }
            }
        };
        flood(leaving_.back() / 3, no_index);
        for (Index triangle = 0; triangle < std::ssize(face_of); ++triangle) {
            if (face_of[triangle] == unseen) flood(triangle, result.face_count++);
            if (face_of[triangle] == no_index) continue;
            result.face_of_triangle.push_back(face_of[triangle]);
            for (int corner = 0; corner < 3; ++corner) result.triangles.push_back(from(3 * triangle + corner));
        }
        for (const Edge& edge : edges) {
            const Index half = find(edge);
            result.sides.push_back({face_of[half / 3], face_of[halves_[half].twin / 3]});
        }
        return result;
    }

private:
    struct Half {
        Index from = no_index;
        Index twin = no_index;
        bool fixed = false;
    };

    static Index next(Index half) { return half % 3 == 2 ? half - 2 : half + 1; }
    static Index previous(Index half) { return half % 3 == 0 ? half + 2 : half - 1; }
    Index from(Index half) const { return halves_[half].from; }
    Index to(Index half) const { return from(next(half)); }
    Index apex(Index half) const { return from(previous(half)); }
    Index next_around(Index half) const { return halves_[previous(half)].twin; }
    std::int64_t side(const Edge& line, Index point) const {
        return turn(points_[line[0]], points_[line[1]], points_[point]);
    }
    bool separates(const Edge& line, const Edge& ends) const {
        const std::int64_t first = side(line, ends[0]);
        const std::int64_t second = side(line, ends[1]);
        return (first > 0 && second < 0) || (first < 0 && second > 0);
    }

    void set_triangle(Index first, const Half& a, const Half& b, const Half& c) {
        for (const Half& half : {a, b, c}) {
            halves_[first] = half;
            leaving_[half.from] = first;
            if (half.twin != no_index) halves_[half.twin].twin = first;
            ++first;
        }
    }

    /// Turns about an end that is not on the frame, whose ring of triangles is whole.
    Index find(const Edge& edge) const {
        if (edge[0] >= std::ssize(given_)) return halves_[find({edge[1], edge[0]})].twin;
        Index half = leaving_[edge[0]];
        while (to(half) != edge[1]) half = next_around(half);
        return half;
    }

    void flip(Index half) {
        const Index twin = halves_[half].twin;
        const Half bc = halves_[next(half)], ca = halves_[previous(half)];
        const Half ad = halves_[next(twin)], db = halves_[previous(twin)];
        const Index first = half - half % 3, second = twin - twin % 3;
        set_triangle(first, ca, ad, {db.from, second + 2});
        set_triangle(second, db, bc, {ca.from, first + 2});
    }

    void restore_delaunay() {
        flip_while([this](Index a, Index b, Index c, Index d) {
            return in_circle(points_[a], points_[b], points_[c], points_[d]);
        });
    }

    /// `is_bad` is given the ends of an edge, and the points on its left and on its right.
    template <class IsBad>
    void flip_while(IsBad is_bad) {
        while (!pending_.empty()) {
            const Index half = pending_.back();
            pending_.pop_back();
            const Index twin = halves_[half].twin;
            if (twin == no_index || halves_[half].fixed || !is_bad(from(half), to(half), apex(half), apex(twin)))
                continue;
            flip(half);
            for (const Index first : {half - half % 3, twin - twin % 3})
                pending_.insert(pending_.end(), {first, first + 1});
        }
    }

    /// A point on an edge makes a flat triangle for a moment: its circle is a half-plane, so the edge is flipped.
    void insert(Index point) {
        auto first = static_cast<Index>(halves_.size() - 3);
        for (Index half = first; half < first + 3;) {
            if (side({from(half), to(half)}, point) >= 0)
                ++half;
            else
                half = first = halves_[half].twin - halves_[half].twin % 3;
        }
        const Half ab = halves_[first], bc = halves_[first + 1], ca = halves_[first + 2];
        for (const Half& half : {ab, bc, ca})
            if (points_[half.from] == points_[point]) refuse("two points coincide at", point);
        const auto second = static_cast<Index>(halves_.size());
        const Index third = second + 3;
        halves_.resize(third + 3);
        set_triangle(first, ab, {bc.from, second + 2}, {point, third + 1});
        set_triangle(second, bc, {ca.from, third + 2}, {point, first + 1});
        set_triangle(third, ca, {ab.from, first + 2}, {point, second + 1});
        pending_ = {first, second, third};
        // The flat triangle goes first, so that no other flip involves it.
        std::partition(pending_.begin(), pending_.end(),
                       [&](Index half) { return side({from(half), to(half)}, point) != 0; });
        restore_delaunay();
    }

    std::deque<Edge> edges_crossing(const Edge& edge) const {
        Index half = leaving_[edge[0]];
        while (side(edge, to(half)) > 0 || side(edge, apex(half)) <= 0) half = next_around(half);
        std::deque<Edge> crossing;
        // From here on, `half` runs from the right of the edge to its left.
        half = next(half);
        for (Index reached = from(half); reached != edge[1];) {
            if (side(edge, reached) == 0) refuse("an edge runs through the point", reached);
            if (halves_[half].fixed) refuse("two edges cross near", from(half));
            crossing.push_back({from(half), to(half)});
            const Index twin = halves_[half].twin;
            reached = apex(twin);
            half = side(edge, reached) > 0 ? next(twin) : previous(twin);
        }
        return crossing;
    }

    [[noreturn]] void refuse(std::string_view cause, Index point) const {
        throw Error(fmt::format("{} {}", cause, describe_point(given_[point], 2)), {}, ErrorKind::mesher);
    }

    std::span<const Point> given_;
    std::vector<GridPoint> points_;
    std::vector<Half> halves_;
    /// One half-edge that starts at each point.
    std::vector<Index> leaving_;
    /// Edges that may not be Delaunay.
    std::vector<Index> pending_;
};

/// Counterclockwise, with the points that lie on its sides.
std::vector<Edge> convex_hull(std::span<const Point> points) {
    const std::vector<GridPoint> grid = on_grid(points);
    std::vector<Index> order = all_numbers(points.size());
    std::sort(order.begin(), order.end(), [&](Index a, Index b) { return grid[a] < grid[b]; });
    std::vector<Edge> hull;
    for (int half = 0; half < 2; ++half) {
        std::vector<Index> chain;
        for (const Index point : order) {
            while (chain.size() > 1 && turn(grid[chain[chain.size() - 2]], grid[chain.back()], grid[point]) < 0)
                chain.pop_back();
            chain.push_back(point);
        }
        for (std::size_t end = 1; end < chain.size(); ++end) hull.push_back({chain[end - 1], chain[end]});
        std::reverse(order.begin(), order.end());
    }
    return hull;
}

} // namespace

Subdivision subdivide_plane(std::span<const Point> points, std::span<const Edge> edges, std::span<const double> radii) {
    Triangulation triangulation(points);
    for (const Edge& edge : edges) triangulation.constrain(edge);
    if (!radii.empty()) triangulation.weigh(radii);
    return triangulation.faces(edges);
}

std::vector<Index> delaunay_triangles(std::span<const Point> points, std::span<const Edge> edges) {
    std::vector<Edge> kept = convex_hull(points);
    kept.insert(kept.end(), edges.begin(), edges.end());
    return subdivide_plane(points, kept).triangles;
}

} // namespace ritz
