// The lines that adaptation must keep: the boundary, inner borders and the interfaces between regions. A mesh gives
// only points on them, so a smooth curve is fitted from each corner to the next.
#pragma once

#include "mesh/core/mesh.hpp"

#include <array>

namespace ritz {

/// Two borders that a periodic space would identify.
struct BorderPair {
    Index first = no_index;
    Index second = no_index;
    /// The start of one matches the end of the other.
    bool opposed = false;
};

/// A label, and at each vertex of the mesh a coordinate that tells the points of that border apart.
struct MatchedSide {
    int label = 0;
    std::span<const double> coordinates;
};

/// Adds the pairs of borders whose ends have the same coordinates. Throws an Error if one is left over.
void pair_borders(std::vector<BorderPair>& pairs, const Mesh& mesh, const MatchedSide& first,
                  const MatchedSide& second);

struct LineOptions {
    /// `thetamax`: a line that turns by more degrees than this at a vertex has a corner there.
    double corner_angle = 10;
    /// `errg`: how far an edge may be from a curve, as a fraction of the curve's radius.
    double geometric_error = 0.01;
    /// `requirededges`: the labels of the borders that stay as they are.
    std::vector<int> required_labels;
    std::vector<BorderPair> periodic;
};

/// An edge on a line.
struct LineEdge {
    std::array<Index, 2> vertices{};
    /// Where its ends are on the lines. Edge k of the original mesh runs from k to k + 1.
    std::array<double, 2> parameters{};
    int label = 0;
    /// If it is listed as a border more than once, as when it is in several of Gmsh's groups.
    std::vector<int> further_labels;
    bool required = false;
    /// The edge that it is identified with, if it is periodic.
    Index image = no_index;
    bool opposed = false;
};

class FeatureLines {
public:
    FeatureLines(const Mesh& mesh, const LineOptions& options);

    /// The mesh's own edges, line after line.
    const std::vector<LineEdge>& edges() const { return edges_; }
    /// The vertices that end a line or are required: they must neither move nor go.
    const std::vector<Index>& pinned() const { return pinned_; }
    /// The angle by which a curve may turn along one edge.
    double max_turn() const { return max_turn_; }
    /// The angle by which the curve turns along one of edges().
    double turn(Index edge) const { return std::abs(pieces_[edge].slopes[0] - pieces_[edge].slopes[1]); }

    Point position(double parameter) const;
    /// The parameter at `fraction` of the length from one parameter to a greater one.
    double between(double start, double end, double fraction) const;

private:
    /// A cubic over its chord.
    struct Piece {
        Point start;
        Point chord;
        /// Of the curve against the chord, at both ends.
        std::array<double, 2> slopes{};
    };

    void fit_line(std::size_t first, bool closed);
    double distance(double parameter) const;

    std::vector<LineEdge> edges_;
    std::vector<Index> pinned_;
    std::vector<Piece> pieces_;
    /// The length of the chords before each piece, then of all.
    std::vector<double> distances_{0};
    double max_turn_;
};

} // namespace ritz
