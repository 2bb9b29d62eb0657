// Matrices on the vertices of a mesh that no weak form gives: the discrete gradient, and upwind schemes.
#pragma once

#include "algebra/sparse/sparse_matrix.hpp"
#include "mesh/core/mesh.hpp"

namespace ritz {

/// A row for each edge, with -1 at its lower vertex and 1 at its higher.
SparseMatrix<double> edge_differences(const Mesh& mesh);

// `velocities` has one for each cell.

/// Finite volumes around the vertices of a plane mesh: a row gives what leaves that volume, with the value upstream
/// of each side. Nothing enters through the boundary.
SparseMatrix<double> upwind_volumes(const Mesh& mesh, std::span<const Point> velocities);

/// The PSI scheme of Struijs, Deconinck and Roe for the integral of u . grad c. Each cell shares its part among its
/// vertices downstream, in a way that depends on `c`, which has a value for each vertex.
SparseMatrix<double> upwind_distribution(const Mesh& mesh, std::span<const Point> velocities,
                                         std::span<const double> c);

} // namespace ritz
