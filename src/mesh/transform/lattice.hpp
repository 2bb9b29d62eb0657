// The points and the pieces of a simplex whose edges are cut into equal parts.
#pragma once

#include <array>
#include <vector>

namespace ritz {

/// A point of the lattice of a simplex: whole weights of its vertices, which add up to the number of parts.
using Weights = std::array<int, 4>;

/// The points whose weights are all at least `least`, in a fixed order.
std::vector<Weights> lattice(int dimension, int parts, int least);
/// All the points, by their distance from the first vertex.
std::vector<Weights> lattice_from_corner(int dimension, int parts);

/// Freudenthal's subdivision, as dimension + 1 points for each piece. The pieces have the simplex's orientation.
std::vector<Weights> lattice_pieces(int dimension, int parts);

/// The same pieces as FreeFEM lists them: those of a triangle of the plane, and those of a simplex in space.
std::vector<Weights> plane_pieces(int parts);
std::vector<Weights> space_pieces(int dimension, int parts);
/// Those of a facet of that simplex.
std::vector<Weights> space_border_pieces(int dimension, int parts);

} // namespace ritz
