// The length that edges should have at each point of a plane domain, found from the lengths on its borders.
#pragma once

#include "mesh/generate/delaunay.hpp"

namespace ritz::legacy {

struct SizedPoints {
    std::vector<Point> points;
    std::vector<double> sizes;
};

/// Linear on the triangles between the points where it is known. For one thread at a time.
class SizeField {
public:
    SizeField(const SizedPoints& known, const Subdivision& faces);

    double operator()(const Point& point) const;

    /// Its regions are the faces.
    const Mesh& background() const { return background_; }
    /// About how many triangles of these sizes each face holds.
    std::vector<double> cells_in_faces() const;

private:
    Mesh background_;
    std::vector<double> sizes_;
    Index face_count_;
    mutable Index hint_ = no_index;
};

/// Whether the faces on the left and on the right of an edge are part of the domain.
using InnerSides = std::array<bool, 2>;

struct SpreadSizes {
    /// The given points, then those that were added.
    SizedPoints known;
    Subdivision faces;
    /// By face.
    std::vector<char> in_domain;
};

/// Carries the sizes inwards by edge saturation (George and Borouchaki): cuts the long edges of the Delaunay triangles,
/// keeps the new points that stand clear of the others, and begins again. FreeFEM's meshes have about this many
/// vertices, or more if `spacing`, which multiplies the distances between the points, is above 1.
SpreadSizes spread_sizes(const SizedPoints& outline, std::span<const Edge> edges, std::span<const InnerSides> sides,
                         double spacing);

} // namespace ritz::legacy
