// An outline, the faces into which it cuts the plane, and which of them are to be meshed.
#pragma once

#include "mesh/generate/outline.hpp"
#include "mesh/generate/triangulation.hpp"

#include <optional>

namespace ritz {

/// The part of the plane on one side of a border.
struct ChosenFace {
    /// Its place among the borders.
    int border = 0;
    bool on_right = false;
    int region = 0;
};

class PlaneDomain {
public:
    /// If any faces are `chosen`, the borders' directions do not count. Throws an Error that names the border that is
    /// open, reversed or crosses another. The domain points into `borders`.
    PlaneDomain(std::span<const SampledBorder> borders, const std::vector<ChosenFace>& chosen);

    const Outline& outline() const { return outline_; }
    /// The mean length of the edges at each point of the outline.
    const std::vector<double>& sizes() const { return sizes_; }
    /// Of the outline's points alone.
    const Triangulation& triangulation() const { return triangulation_; }
    const Subdivision& faces() const { return faces_; }
    bool is_meshed(Index face) const { return face != no_index && regions_[face]; }
    /// Of a face that is meshed.
    int region(Index face) const { return *regions_[face]; }
    /// In the order of their regions. As in FreeFEM, cells are in that order: it decides a vertex between two regions.
    std::vector<Index> meshed_faces() const;

    /// The outline's points and edges, with no cells.
    MeshData skeleton() const;
    /// The faces to mesh, with no points inside them.
    MeshData coarsest() const;
    /// The border elements of the mesh are the outline's edges, in order.
    void curve_edges(MeshData& mesh) const;

private:
    const SampledBorder& border_of(std::size_t edge) const { return *outline_.borders[outline_.edges[edge].border]; }
    Index inner_face(std::size_t edge) const;
    void check_closed() const;
    void check_directions() const;
    void choose_regions();
    void choose_face(const SampledBorder& border, const ChosenFace& chosen);

    Outline outline_;
    std::vector<double> sizes_;
    Triangulation triangulation_;
    Subdivision faces_;
    /// None for a hole.
    std::vector<std::optional<int>> regions_;
};

} // namespace ritz
