// Places the vertices of a graph along a few directions, across which dissection may cut it.
#pragma once

#include "algebra/ordering/adjacency.hpp"
#include "base/point.hpp"

#include <array>

namespace ritz {

inline constexpr int direction_count = 4;
/// A finite height in each direction.
using Position = std::array<float, direction_count>;

/// Along the axes, and in the plane along its two diagonals too.
std::vector<Position> positions_of_points(std::span<const Point> points);

/// Whether neighbours are much closer than other vertices, as they are on a mesh.
bool keeps_neighbours_close(const Adjacency& graph, std::span<const Position> positions);

/// For a graph without points. A height is the difference of the distances, in edges, to two vertices far apart.
std::vector<Position> positions_in_graph(const Adjacency& graph);

} // namespace ritz
