// Walks over a mesh as small flat simplices with a value at each vertex.
#pragma once

#include "plot/scene/canvas.hpp"
#include "plot/scene/lattice.hpp"

#include <optional>
#include <span>

namespace ritz::plot {

/// In a graph or a height view, one axis shows the value. What has no value lies on the floor.
struct ValueAxis {
    int axis = 2;
    double floor = 0;
};

/// A facet on the boundary, or a labelled one inside.
struct SkinFacet {
    CellFacet place;
    std::optional<int> label;
};

std::vector<SkinFacet> skin(const Mesh& mesh);

class Pieces {
public:
    /// `values` is empty, or has one entry for each point of the lattice in each cell.
    Pieces(const Mesh& mesh, int subdivision, std::span<const double> values, std::optional<ValueAxis> value_axis);

    const Mesh& mesh() const { return mesh_; }
    const Lattice& lattice() const { return lattice_; }

    /// The lattice's points in this cell, valid until the next call.
    std::span<const Vertex> nodes(Index cell);

    template <class Visit>
    void for_each_in(Index cell, Visit visit) {
        visit_all(cell, lattice_.simplices, mesh_.dimension() + 1, visit);
    }
    template <class Visit>
    void for_each_on(CellFacet facet, Visit visit) {
        visit_all(facet.cell, lattice_.facets[facet.facet], mesh_.dimension(), visit);
    }
    /// A cell that `needs_detail` turns down is visited in one piece.
    template <class Test, class Visit>
    void for_each(Test needs_detail, Visit visit) {
        for (Index cell = 0; cell < mesh_.cell_count(); ++cell) {
            const bool divided = lattice_.simplices.size() > 1 && needs_detail(mesh_, cell);
            visit_all(cell, divided ? std::span(lattice_.simplices) : std::span(&lattice_.whole, 1),
                      mesh_.dimension() + 1, visit);
        }
    }

    void draw_edge(Index cell, int edge, const Pen& pen, Canvas& canvas);

private:
    template <class Visit>
    void visit_all(Index cell, std::span<const Lattice::Simplex> simplices, int size, Visit& visit) {
        const std::span<const Vertex> all = nodes(cell);
        piece_.size = size;
        for (const Lattice::Simplex& simplex : simplices) {
            bool drawable = true;
            for (int i = 0; i < size; ++i) {
                piece_.vertices[i] = all[simplex[i]];
                drawable &= is_drawable(piece_[i].value);
            }
            if (drawable) visit(piece_);
        }
    }

    const Mesh& mesh_;
    Lattice lattice_;
    std::span<const double> values_;
    std::optional<ValueAxis> value_axis_;
    Index loaded_ = no_index;
    std::vector<Vertex> nodes_;
    Piece piece_;
};

} // namespace ritz::plot
