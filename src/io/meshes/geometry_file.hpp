// Reads what a mesh is to be built from: a plane geometry in Bamg's format, or a list of points.
#pragma once

#include "mesh/generate/buildmesh.hpp"

#include <string>

namespace ritz {

struct PlaneGeometry {
    std::vector<SampledBorder> borders;
    /// As in BuildOptions.
    std::vector<ChosenFace> faces;
};

/// The file's edges join into smooth curves between its corners, and these are sampled at its `hVertices`, or
/// else at the lengths of its edges.
PlaneGeometry read_geometry(const std::string& path);

/// The first two numbers of each line.
std::vector<Point> read_plane_points(const std::string& path);

/// A count, and then three coordinates for each point.
std::vector<Point> read_space_points(const std::string& path);

} // namespace ritz
