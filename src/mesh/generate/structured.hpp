// Regular meshes of the unit segment, square and cube. Scripts see their numbering, so it is FreeFEM's.
#pragma once

#include "mesh/core/mesh.hpp"

#include <array>

namespace ritz {

/// Throws an Error that names `operation` unless a mesh of this size can be numbered and fits in memory.
void require_mesh_size(std::string_view operation, int dimension, double vertices, double cells);

struct SegmentOptions {
    /// At x = 0 and x = 1.
    std::array<int, 2> labels{1, 2};
    int region = 0;
};

/// A curve in space, along the x axis.
MeshData segment_mesh(Integer nx, const SegmentOptions& options = {});

/// How the rectangles of a square are cut in two. The values are those of a script's `flags=`.
enum class Diagonals { rising, union_jack, falling, rising_but_corners, falling_but_corners };

struct SquareOptions {
    Diagonals diagonals = Diagonals::rising;
    /// Bottom, right, top, left.
    std::array<int, 4> labels{1, 2, 3, 4};
    int region = 0;
};

MeshData square_mesh(Integer nx, Integer ny, const SquareOptions& options = {});

struct CubeOptions {
    /// At y = 0, x = 1, y = 1, x = 0, z = 0 and z = 1.
    std::array<int, 6> labels{1, 2, 3, 4, 5, 6};
    int region = 0;
    /// How each box is cut, as a script's `flags=`: 5 gives five tetrahedra, and the other values six.
    int pattern = 0;
};

MeshData cube_mesh(Integer nx, Integer ny, Integer nz, const CubeOptions& options = {});

} // namespace ritz
