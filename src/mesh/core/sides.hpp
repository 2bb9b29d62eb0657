// Which side of a border is which. A border belongs to its owner: the cell that its normal leaves, and in which
// integrals over it read what is discontinuous. The order of its vertices says which that is, by FreeFEM's rules.
#pragma once

#include "mesh/core/mesh.hpp"

namespace ritz {

/// An inner edge is owned by the cell on its left, and an inner face (a, b, c) by the one that (b - a) x (c - a)
/// leaves.
struct BorderSides {
    /// No cell if the border is not a facet.
    CellFacet owner;
    CellFacet other;

    bool is_inner() const { return other.cell != no_index; }
};

std::vector<BorderSides> find_border_sides(const MeshData& mesh);

/// Gives an inner edge or face to its other cell.
void reverse_border(MeshData& mesh, Index border);

/// Makes each outer edge run with its cell on the left, and the right-hand normal of each outer face point inwards.
/// That decides the owner once gluing makes them inner. For a mesh that fills its space.
void direct_outer_borders(MeshData& mesh);

/// Directs the outer edges of a plane mesh, and orders all by their owners and then by their numbers in them.
void sort_edges_by_owner(MeshData& mesh);

/// Moves the borders after the first `old_count` to the front. Each such face starts at its cell's first corner on it.
void list_cut_first(MeshData& mesh, Index old_count);

/// Directs the outer faces of a solid, and gives all the faces between two regions to the one that owns most of them.
void settle_faces(MeshData& mesh);

} // namespace ritz
