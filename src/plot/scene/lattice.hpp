// The evenly spaced points at which a cell is sampled, and the small flat simplices that join them.
#pragma once

#include "mesh/core/mesh.hpp"

#include <array>
#include <vector>

namespace ritz::plot {

struct Lattice {
    /// Numbers of points. Entries beyond the simplex's own vertices are zero.
    using Simplex = std::array<int, 4>;

    /// Cuts each edge of the reference simplex into `subdivision` parts. With one part, the points are its vertices.
    Lattice(int dimension, int subdivision);

    /// In the reference simplex.
    std::vector<Point> points;
    std::vector<Simplex> simplices;
    /// The cell itself.
    Simplex whole{};
    /// For each facet of the cell, the simplices of one dimension less that tile it.
    std::vector<std::vector<Simplex>> facets;
    /// For each edge of the cell, its points in order.
    std::vector<std::vector<int>> edges;
};

/// Enough parts for polynomials of `degree` to look smooth, and fewer where the cells are too small to show it.
int choose_subdivision(const Mesh& mesh, int degree);

} // namespace ritz::plot
