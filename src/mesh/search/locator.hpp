// Finds the cell that holds a point: a short walk from a hint and, if that fails, a search among boxes.
#pragma once

#include "mesh/core/lazy.hpp"
#include "mesh/search/box_tree.hpp"

namespace ritz {

class Locator {
public:
    explicit Locator(const Mesh& mesh) : mesh_(mesh) {}

    CellPoint locate(const Point& point, Index hint) const;

private:
    struct Boundary {
        std::vector<CellFacet> facets;
        BoxTree tree;
    };

    Point coordinates(Index cell, const Point& point) const;
    CellPoint walk(const Point& point, Index cell) const;
    CellPoint search(const Point& point) const;
    CellPoint project_onto_boundary(const Point& point) const;
    CellPoint project_onto_cells(const Point& point) const;
    const BoxTree& cell_tree() const;
    const Boundary& boundary() const;

    const Mesh& mesh_;
    Lazy<BoxTree> cell_tree_;
    Lazy<Boundary> boundary_;
};

} // namespace ritz
