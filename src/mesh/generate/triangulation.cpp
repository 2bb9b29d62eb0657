#include "mesh/generate/triangulation.hpp"

#include "base/assert.hpp"
#include "base/error.hpp"
#include "mesh/core/number_lists.hpp"
#include "mesh/core/wording.hpp"
#include "mesh/search/box_tree.hpp"

#include <bit>

namespace ritz {
namespace {

[[noreturn]] void refuse(std::string_view cause, const Point& place) {
    throw Error(fmt::format("{} {}", cause, describe_point(place, 2)), {}, ErrorKind::mesher);
}

} // namespace

Triangulation::Triangulation(std::span<const Point> points, std::span<const Edge> edges)
    : grid_(points), first_corner_(static_cast<Index>(points.size())) {
    reserve(points.size() + 4);
    for (const Point& point : points) points_.push_back(grid_.nearest(point));
    points_.insert(points_.end(), {{0, 0}, {Grid::side, 0}, {Grid::side, Grid::side}, {0, Grid::side}});
    leaving_.resize(points_.size());
    halves_.resize(6);
    set_triangle(0, {first_corner_}, {first_corner_ + 1}, {first_corner_ + 2, 3});
    set_triangle(3, {first_corner_, 2}, {first_corner_ + 2}, {first_corner_ + 3});
    // Rounds of doubling density keep the flips few; the order within a round keeps the walks short.
    const std::vector<Index> order = spatial_order(points);
    for (std::size_t stride = std::bit_ceil(order.size()); stride > 0; stride /= 2)
        for (std::size_t rank = stride - 1; rank < order.size(); rank += 2 * stride) insert(order[rank], points);
    for (const Edge& edge : edges) constrain(edge, points);
    number_faces();
}

void Triangulation::reserve(std::size_t points) {
    points_.reserve(points);
    leaving_.reserve(points);
    faces_.reserve(2 * points);
    halves_.reserve(6 * points);
}

bool Triangulation::separates(const Edge& line, const Edge& ends) const {
    const std::int64_t first = side(line, ends[0]);
    const std::int64_t second = side(line, ends[1]);
    return (first > 0 && second < 0) || (first < 0 && second > 0);
}

void Triangulation::set_triangle(Index first, const Half& a, const Half& b, const Half& c) {
    for (const Half& half : {a, b, c}) {
        halves_[first] = half;
        leaving_[half.from] = first;
        if (half.twin != no_index) halves_[half.twin].twin = first;
        ++first;
    }
}

Index Triangulation::find(const Edge& edge) const {
    // The ring of triangles about a corner of the grid is not whole.
    if (edge[0] >= first_corner_ && edge[0] < first_corner_ + 4) return twin(find({edge[1], edge[0]}));
    Index half = leaving_[edge[0]];
    while (to(half) != edge[1])
        if ((half = next_around(half)) == leaving_[edge[0]]) return no_index;
    return half;
}

void Triangulation::flip(Index half) {
    const Index twin = halves_[half].twin;
    const Half bc = halves_[next(half)], ca = halves_[previous(half)];
    const Half ad = halves_[next(twin)], db = halves_[previous(twin)];
    const Index first = half - half % 3, second = twin - twin % 3;
    set_triangle(first, ca, ad, {db.from, second + 2});
    set_triangle(second, db, bc, {ca.from, first + 2});
}

/// `is_bad` is given the ends of an edge, and the points on its left and on its right.
template <class IsBad>
void Triangulation::flip_while(IsBad is_bad) {
    while (!pending_.empty()) {
        const Index half = pending_.back();
        pending_.pop_back();
        const Index twin = halves_[half].twin;
        if (twin == no_index || halves_[half].fixed || !is_bad(from(half), to(half), apex(half), apex(twin))) continue;
        flip(half);
        for (const Index first : {half - half % 3, twin - twin % 3})
            for (const Index outer : {first, first + 1}) pending_.push_back(outer);
    }
}

void Triangulation::flip_pending() {
    flip_while([this](Index a, Index b, Index c, Index d) {
        return in_circle(points_[a], points_[b], points_[c], points_[d]);
    });
}

void Triangulation::weigh(std::span<const Point> centres, std::span<const double> radii) {
    const auto count = static_cast<Index>(radii.size());
    pending_ = all_numbers(halves_.size());
    flip_while([&](Index a, Index b, Index c, Index d) {
        if (std::max({a, b, c, d}) >= count || !separates({c, d}, {a, b})) return false;
        const auto term = [&](Index p, Index q, Index r) {
            const Point offset = centres[p] - centres[d];
            return (dot(offset, offset) - radii[p] * radii[p] + radii[d] * radii[d]) *
                   cross(centres[q] - centres[d], centres[r] - centres[d]).z;
        };
        // The margin keeps rounding from flipping an edge back and forth.
        const double terms[] = {term(a, b, c), term(b, c, a), term(c, a, b)};
        return terms[0] + terms[1] + terms[2] > 1e-6 * (std::abs(terms[0]) + std::abs(terms[1]) + std::abs(terms[2]));
    });
}

/// A point on an edge makes a flat triangle for a moment: its circle is a half-plane, so the edge is flipped.
void Triangulation::insert(Index point, std::span<const Point> given) {
    auto first = static_cast<Index>(halves_.size() - 3);
    for (Index half = first; half < first + 3;) {
        if (side({from(half), to(half)}, point) >= 0)
            ++half;
        else
            half = first = halves_[half].twin - halves_[half].twin % 3;
    }
    const Half ab = halves_[first], bc = halves_[first + 1], ca = halves_[first + 2];
    for (const Half& half : {ab, bc, ca})
        if (points_[half.from] == points_[point]) refuse("two points coincide at", given[point]);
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
    flip_pending();
}

std::deque<Edge> Triangulation::edges_crossing(const Edge& edge, std::span<const Point> given) const {
    Index half = leaving_[edge[0]];
    while (side(edge, to(half)) > 0 || side(edge, apex(half)) <= 0) half = next_around(half);
    std::deque<Edge> crossing;
    // From here on, `half` runs from the right of the edge to its left.
    half = next(half);
    for (Index reached = from(half); reached != edge[1];) {
        if (side(edge, reached) == 0) refuse("an edge runs through the point", given[reached]);
        if (halves_[half].fixed) refuse("two edges cross near", given[from(half)]);
        crossing.push_back({from(half), to(half)});
        const Index twin = halves_[half].twin;
        reached = apex(twin);
        half = side(edge, reached) > 0 ? next(twin) : previous(twin);
    }
    return crossing;
}

void Triangulation::constrain(const Edge& edge, std::span<const Point> given) {
    std::vector<Edge> created;
    for (std::deque<Edge> crossing = edges_crossing(edge, given); !crossing.empty(); crossing.pop_front()) {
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
    flip_pending();
}

void Triangulation::number_faces() {
    constexpr Index unseen = -2;
    faces_.assign(halves_.size() / 3, unseen);
    const auto flood = [&](Index start, Index face) {
        faces_[start] = face;
        for (std::vector<Index> stack{start}; !stack.empty();) {
            const Index triangle = stack.back();
            stack.pop_back();
            for (const Half& half : std::span(halves_).subspan(3 * std::size_t(triangle), 3)) {
                if (half.fixed || half.twin == no_index || faces_[half.twin / 3] != unseen) continue;
                faces_[half.twin / 3] = face;
                stack.push_back(half.twin / 3);
            }
        }
    };
    flood(leaving_.back() / 3, no_index);
    for (Index triangle = 0; triangle < std::ssize(faces_); ++triangle)
        if (faces_[triangle] == unseen) flood(triangle, face_count_++);
}

Subdivision Triangulation::subdivision(std::span<const Edge> edges) const {
    Subdivision result{.face_count = face_count_};
    for (Index first = 0; first < half_count(); first += 3) {
        if (face(first) == no_index) continue;
        result.face_of_triangle.push_back(face(first));
        for (int corner = 0; corner < 3; ++corner) result.triangles.push_back(from(first + corner));
    }
    for (const Edge& edge : edges) {
        const Index half = find(edge);
        result.sides.push_back({face(half), face(twin(half))});
    }
    return result;
}

std::vector<Index> Triangulation::points_along_curve(Index first) const {
    std::vector<Point> places(point_count() - first);
    for (Index place = 0; place < std::ssize(places); ++place) places[place] = point(first + place) - GridPoint{};
    std::vector<Index> order = spatial_order(places);
    for (Index& place : order) place += first;
    return order;
}

Index Triangulation::locate(const GridPoint& target, Index start, Walls walls) const {
    // A walk that always preferred one side could go round in circles, since edges are not all Delaunay.
    std::uint32_t coin = 1;
    for (Index first = start - start % 3;;) {
        coin = coin * 1664525 + 1013904223;
        const GridPoint& a = point(from(first));
        const GridPoint& b = point(from(first + 1));
        const GridPoint& c = point(from(first + 2));
        const bool beyond[] = {turn(a, b, target) < 0, turn(b, c, target) < 0, turn(c, a, target) < 0};
        if (!(beyond[0] || beyond[1] || beyond[2])) return first;
        Index exit = no_index;
        for (int edge = 0; edge < 3; ++edge)
            if (beyond[edge] && (walls == Walls::pass || !is_fixed(first + edge)) && (exit == no_index || coin >> 31))
                exit = twin(first + edge);
        if (exit == no_index) return no_index;
        first = exit - exit % 3;
    }
}

std::span<const Index> Triangulation::open_cavity(const GridPoint& added, Index holder) {
    // Bowyer and Watson's cavity, depth first. A triangle is entered by its only side that faces the point, so none
    // is met twice, and the point sees the whole rim.
    const Index first = holder - holder % 3;
    cavity_.assign(1, first);
    rim_.clear();
    pending_ = {first + 2, first + 1, first};
    while (!pending_.empty()) {
        const Index half = pending_.back();
        pending_.pop_back();
        const GridPoint& a = point(from(half));
        const GridPoint& b = point(to(half));
        const Index other = twin(half);
        if (!is_fixed(half) && other != no_index && in_circle(b, a, point(apex(other)), added)) {
            cavity_.push_back(other - other % 3);
            pending_.push_back(previous(other));
            pending_.push_back(next(other));
        } else if (turn(a, b, added) > 0) {
            rim_.push_back(half);
        } else {
            pending_.clear();
            rim_.clear();
        }
    }
    return rim_;
}

Index Triangulation::fill_cavity(const GridPoint& added) {
    RITZ_ASSERT(rim_.size() == cavity_.size() + 2);
    const Index number = point_count();
    points_.push_back(added);
    leaving_.push_back(no_index);
    for (int extra = 0; extra < 2; ++extra) {
        cavity_.push_back(half_count());
        faces_.push_back(face(cavity_[0]));
        for (int corner = 0; corner < 3; ++corner) halves_.emplace_back();
    }
    saved_rim_.clear();
    for (const Index half : rim_) saved_rim_.push_back(halves_[half]);
    const std::size_t count = rim_.size();
    for (std::size_t place = 0, before = count - 1; place < count; before = place++) {
        const std::size_t after = place + 1 == count ? 0 : place + 1;
        const Index first = cavity_[place];
        const Half& outer = saved_rim_[place];
        halves_[first] = outer;
        halves_[first + 1] = {saved_rim_[after].from, cavity_[after] + 2};
        halves_[first + 2] = {number, cavity_[before] + 1};
        if (outer.twin != no_index) halves_[outer.twin].twin = first;
        leaving_[outer.from] = first;
    }
    leaving_[number] = cavity_[0] + 2;
    return number;
}

} // namespace ritz
