// The lines, distances and basins of a function that is linear on each cell, and the lines of a mesh's borders.
// Functions are given by their values at the vertices; one that is not finite gives an Error.
#pragma once

#include "mesh/core/mesh.hpp"

namespace ritz {

/// A closed one repeats its first point at the end.
using Polyline = std::vector<Point>;

/// The lines of a triangular mesh where the function is zero, with its positive values on their left, those with the
/// most points first. If `closed`, and there is any, the boundary where the function is positive completes them.
std::vector<Polyline> zero_lines(const Mesh& mesh, std::span<const double> values, bool closed);

/// Moves each point a third of the way to the middle of its neighbours. The ends of an open line stay.
void smooth(Polyline& line);

/// The lines that the borders with these labels make in a plane mesh, with the mesh on their left.
std::vector<Polyline> border_lines(const Mesh& mesh, std::span<const int> labels);

/// At each vertex inside those lines, their curvature, positive where the mesh is convex; elsewhere zero.
/// If `axisymmetric`, x times the total curvature of the surface that they sweep about the axis x = 0.
std::vector<double> border_curvature(const Mesh& mesh, std::span<const int> labels, bool axisymmetric);

/// From each vertex, the length of the shortest path within the mesh to the function's zeros, up to `limit`, with
/// the function's sign. Found by fast marching, so it is accurate to first order.
std::vector<double> signed_distance(const Mesh& mesh, std::span<const double> values, double limit);

struct Basins {
    /// The vertices of the local minima, lowest first.
    std::vector<Index> minima;
    /// For each cell, the place in `minima` of the lowest one that it drains to.
    std::vector<Index> of_cells;
};

Basins find_basins(const Mesh& mesh, std::span<const double> values);

} // namespace ritz
