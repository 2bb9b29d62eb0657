// A constrained Delaunay triangulation on the grid, to which points can be added and in which they can be moved.
#pragma once

#include "mesh/generate/delaunay.hpp"
#include "mesh/generate/grid.hpp"

#include <deque>

namespace ritz {

/// Triangle t is made of the half-edges 3t, 3t + 1 and 3t + 2, and lies on their left. The given points keep their
/// numbers, the four corners of the grid come next, and added points after those.
class Triangulation {
public:
    /// Throws an Error if two points coincide, or an edge crosses another or runs through a point.
    Triangulation(std::span<const Point> points, std::span<const Edge> edges);

    const Grid& grid() const { return grid_; }
    Index point_count() const { return static_cast<Index>(points_.size()); }
    Index half_count() const { return static_cast<Index>(halves_.size()); }
    Index face_count() const { return face_count_; }
    const GridPoint& point(Index number) const { return points_[number]; }

    static Index next(Index half) { return std::uint32_t(half) % 3 == 2 ? half - 2 : half + 1; }
    static Index previous(Index half) { return std::uint32_t(half) % 3 == 0 ? half + 2 : half - 1; }
    Index from(Index half) const { return halves_[half].from; }
    Index to(Index half) const { return from(next(half)); }
    Index apex(Index half) const { return from(previous(half)); }
    /// no_index on the edge of the grid.
    Index twin(Index half) const { return halves_[half].twin; }
    /// Whether it is one of the given edges.
    bool is_fixed(Index half) const { return halves_[half].fixed; }
    /// The face that its triangle is in: no_index for the outside.
    Index face(Index half) const { return faces_[half / 3]; }
    /// One of the half-edges that start at a point.
    Index leaving(Index point) const { return leaving_[point]; }

    /// Calls `visit` with each half-edge that starts at a point, which is not a corner of the grid.
    template <class Visit>
    void for_each_leaving(Index point, const Visit& visit) const {
        Index half = leaving_[point];
        do visit(half);
        while ((half = next_around(half)) != leaving_[point]);
    }
    /// The half-edge from one point to another, or no_index.
    Index find(const Edge& edge) const;

    /// The points from `first` on, along a curve on which neighbours are mostly near each other.
    std::vector<Index> points_along_curve(Index first) const;

    enum class Walls : std::uint8_t { stop, pass };
    /// A half-edge of the triangle that holds `target`, by a walk from that of `start`: no_index if a fixed edge
    /// stops it.
    Index locate(const GridPoint& target, Index start, Walls walls) const;

    /// Finds the triangles that a new point would replace, given a half-edge of the one that holds it. Returns the
    /// half-edges around them, or none if it lies on a point or on a fixed edge.
    std::span<const Index> open_cavity(const GridPoint& added, Index holder);
    /// Adds the point whose cavity was opened last, and returns its number.
    Index fill_cavity(const GridPoint& added);
    void reserve(std::size_t points);

    /// The caller sees to it that no triangle turns over.
    void move(Index point, const GridPoint& place) { points_[point] = place; }
    /// Flips an edge inside a face if it is not Delaunay, and then those around it.
    void restore_delaunay(Index half) {
        if (is_fixed(half) ||
            !in_circle(point(from(half)), point(to(half)), point(apex(half)), point(apex(twin(half)))))
            return;
        pending_.assign(1, half);
        flip_pending();
    }
    /// Flips edges towards the weighted Delaunay triangulation of discs at the first points, as far as flips go.
    void weigh(std::span<const Point> centres, std::span<const double> radii);

    /// `edges` are those given.
    Subdivision subdivision(std::span<const Edge> edges) const;

private:
    struct Half {
        Index from = no_index;
        Index twin = no_index;
        bool fixed = false;
    };

    Index next_around(Index half) const { return twin(previous(half)); }
    std::int64_t side(const Edge& line, Index point) const {
        return turn(points_[line[0]], points_[line[1]], points_[point]);
    }
    bool separates(const Edge& line, const Edge& ends) const;
    void set_triangle(Index first, const Half& a, const Half& b, const Half& c);
    void flip(Index half);
    template <class IsBad>
    void flip_while(IsBad is_bad);
    void flip_pending();

    /// These take the points as given, for their messages.
    void insert(Index point, std::span<const Point> given);
    void constrain(const Edge& edge, std::span<const Point> given);
    std::deque<Edge> edges_crossing(const Edge& edge, std::span<const Point> given) const;
    void number_faces();

    Grid grid_;
    std::vector<GridPoint> points_;
    std::vector<Half> halves_;
    std::vector<Index> leaving_;
    /// By triangle.
    std::vector<Index> faces_;
    Index face_count_ = 0;
    Index first_corner_;

    /// Edges that may not be Delaunay.
    std::vector<Index> pending_;
    /// The open cavity: the first half-edges of its triangles, and those around it, counterclockwise.
    std::vector<Index> cavity_;
    std::vector<Index> rim_;
    std::vector<Half> saved_rim_;
};

} // namespace ritz
