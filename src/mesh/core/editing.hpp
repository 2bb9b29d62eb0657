// Small changes to a mesh's arrays, from which the operations on meshes are put together. Curved cells stay curved.
#pragma once

#include "mesh/core/number_lists.hpp"
#include "mesh/core/topology.hpp"

#include <map>

namespace ritz {

/// These keep the listed items, in the order of the list.
void select_cells(MeshData& mesh, std::span<const Index> cells);
void select_borders(MeshData& mesh, std::span<const Index> borders);
/// The list must hold every vertex that is in use.
void select_vertices(MeshData& mesh, std::span<const Index> vertices);

void remove_unused_vertices(MeshData& mesh);
/// Drops the borders that are not a side of any cell.
void drop_stray_borders(MeshData& mesh);

Index add_vertex(MeshData& mesh, const Point& point, int label = 0);
void add_border(MeshData& mesh, const Corners& corners, int label);

/// Adds the vertices, cells and borders of `other`, which has the same dimensions, and merges nothing.
void append_mesh(MeshData& mesh, const MeshData& other);

/// Makes a straight mesh one of second order, with the same shape.
void add_edge_nodes(MeshData& mesh);

void reverse_cell(MeshData& mesh, Index cell);
/// Gives each border the orientation of its cell.
void align_borders(MeshData& mesh);
/// Turns over every cell and border.
void reverse_mesh(MeshData& mesh);
/// Turns over the reversed cells of a mesh that fills its space.
void make_cells_positive(MeshData& mesh);

/// From old numbers to new ones. A number that it lacks stays as it is.
using LabelMap = std::map<int, int>;

int mapped_label(const LabelMap& map, int label);
/// A group's name follows its number.
void relabel(MeshData& mesh, const LabelMap& regions, const LabelMap& labels);

} // namespace ritz
