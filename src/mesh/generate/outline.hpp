// Joins a script's sampled borders into one graph of points and edges, and finds the mistakes in it.
#pragma once

#include "base/error.hpp"
#include "mesh/generate/delaunay.hpp"

namespace ritz {

/// One term of `a(10) + b(-5)`, or one piece of a multi-border.
struct SampledBorder {
    /// As messages should show it, without quotes.
    std::string name;
    /// At least two, from the parameter's first value to its last, whatever the sign of the count.
    std::vector<Point> points;
    /// The label at each point. An edge has the label of its second point.
    std::vector<int> labels;
    /// The domain lies on the right.
    bool reversed = false;
    /// The count was zero, which has no sign: where the outside is on one side, the domain is on the other.
    bool undirected = false;
    /// The index in a multi-border, whose pieces follow each other.
    int piece = 0;
    /// For curved cells, the point at the middle parameter of each edge. Otherwise empty.
    std::vector<Point> middles;
    /// The region of each edge as a cell of a curve. Empty for zero.
    std::vector<int> regions;
};

struct OutlineEdge {
    /// In the order of the parameter.
    Edge ends;
    int label = 0;
    /// Its border's place in Outline::borders.
    int border = 0;
    /// Its place on that border.
    int step = 0;
};

struct Outline {
    /// The last term of the sum comes first: FreeFEM numbers edges and regions in that order.
    std::vector<const SampledBorder*> borders;
    std::vector<Point> points;
    std::vector<int> point_labels;
    std::vector<OutlineEdge> edges;
};

/// Merges the points that coincide, and closes gaps that are small beside the edges next to them. The result
/// points into `borders`.
Outline join_borders(std::span<const SampledBorder> borders, int space_dimension);

/// Throws an Error that names the borders if one has shrunk to a point, all lie on one line, or two edges meet
/// anywhere but at their points.
void check_plane_outline(const Outline& outline);

/// An edge that is there twice with one label counts twice in integrals.
void warn_of_repeated_edges(const Outline& outline, const WarningSink& warn);

std::vector<Edge> edges_of(const Outline& outline);

/// The number of edges at each point.
std::vector<int> point_degrees(const Outline& outline);

} // namespace ritz
