// Makes one vertex of those that coincide: after a map that closes a mesh on itself, or between meshes that touch.
#pragma once

#include "mesh/core/mesh.hpp"

#include <optional>

namespace ritz {

/// For each point, the first one that lies within `tolerance` of it and is not itself merged into another.
std::vector<Index> first_coincident(std::span<const Point> points, double tolerance);

/// What becomes of two border elements, or two cells of a surface or a curve, that merging brings together.
enum class Seams { kept_once, removed };

/// Merges vertices, and drops the cells and borders that collapse or repeat another. The others keep their order.
void weld(MeshData& mesh, double tolerance, Seams seams);

struct GlueOptions {
    /// Vertices merge within this: by default, a tenth of the shortest edge. Zero merges none.
    std::optional<double> tolerance;
    /// Borders with this label, from either side, are dropped where they end up inside.
    std::optional<int> seam_label;
};

/// At least one mesh, all of one kind, as one. Where two borders meet, the first stays.
MeshData glue_meshes(std::span<const MeshPtr> meshes, const GlueOptions& options = {});

/// A point of the boundary of `glued` that lies in two of its `pieces`: there they overlap, or touch without sharing
/// their vertices. For meshes that fill their space.
std::optional<Point> find_unglued_contact(const Mesh& glued, std::span<const MeshPtr> pieces);

/// The length of the diagonal of the box around the points.
double extent(std::span<const Point> points);

} // namespace ritz
