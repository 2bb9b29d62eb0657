// The one mesh: simplices of dimension 1 to 3 in the plane or in space. It never changes once built, so whatever
// is derived from it is computed on first use, from any thread, and kept.
#pragma once

#include "base/numbers.hpp"
#include "base/point.hpp"

#include <memory>
#include <span>
#include <string>
#include <vector>

namespace ritz {

/// A name that a mesh file gives to a region (of the mesh's dimension) or to a label (one lower).
struct GroupName {
    std::string name;
    int dimension = 0;
    int number = 0;
};

/// What a mesh is made of. Generators and transformations fill one in.
struct MeshData {
    int dimension = 2;
    int space_dimension = 2;
    std::vector<Point> vertices;
    std::vector<int> vertex_labels;
    /// dimension + 1 vertices for each cell.
    std::vector<Index> cells;
    std::vector<int> regions;
    /// Borders are the labelled facets, on the boundary or inside: `dimension` vertices for each.
    std::vector<Index> borders;
    std::vector<int> border_labels;
    /// Second-order geometry: the middle point of each local edge of each cell. Empty for straight cells.
    std::vector<Point> edge_nodes;
    std::vector<GroupName> names;
};

/// A facet seen from one of its cells.
struct CellFacet {
    Index cell = no_index;
    int facet = 0;
};

/// A global numbering of the entities of one dimension.
struct Entities {
    Index count = 0;
    /// entity_count(...) numbers for each cell, in local order.
    std::vector<Index> of_cells;
};

/// Where a point lies.
struct CellPoint {
    Index cell = no_index;
    /// Coordinates in the reference simplex.
    Point reference;
    /// The point is not in the mesh, and this is its projection onto the boundary.
    bool outside = false;
};

struct BoundingBox {
    Point lower;
    Point upper;
};

class Measures;

class Mesh {
public:
    /// Throws an Error if the arrays disagree, an index is out of range, a coordinate is not finite, or a cell
    /// that fills its space is flat or reversed.
    explicit Mesh(MeshData data);
    Mesh(const Mesh&) = delete;
    Mesh& operator=(const Mesh&) = delete;
    ~Mesh();

    const MeshData& data() const { return data_; }
    int dimension() const { return data_.dimension; }
    int space_dimension() const { return data_.space_dimension; }
    int geometry_order() const { return data_.edge_nodes.empty() ? 1 : 2; }

    Index vertex_count() const { return static_cast<Index>(data_.vertices.size()); }
    Index cell_count() const { return static_cast<Index>(data_.regions.size()); }
    Index border_count() const { return static_cast<Index>(data_.border_labels.size()); }

    const Point& vertex(Index vertex) const { return data_.vertices[vertex]; }
    std::span<const Index> cell(Index cell) const { return row(data_.cells, cell, dimension() + 1); }
    std::span<const Index> border(Index border) const { return row(data_.borders, border, dimension()); }
    int vertex_label(Index vertex) const { return data_.vertex_labels[vertex]; }
    int region(Index cell) const { return data_.regions[cell]; }
    int border_label(Index border) const { return data_.border_labels[border]; }

    const Entities& entities(int entity_dimension) const;
    /// dimension + 1 entries for each cell: the same facet seen from the other side, with no cell on the boundary.
    std::span<const CellFacet> neighbours() const;
    /// For each border, the cell that it bounds: of two, its owner (sides.hpp).
    std::span<const CellFacet> border_facets() const;

    double cell_measure(Index cell) const;
    double facet_measure(CellFacet facet) const;
    /// The length of the cell's longest edge.
    double cell_diameter(Index cell) const;
    /// Of unit length, out of the cell and, on a surface or a curve, tangent to it.
    Point facet_normal(CellFacet facet) const;
    Point position(Index cell, const Point& reference) const;
    BoundingBox bounding_box() const;
    const Measures& measures() const;

    /// Walks from `hint` if it is given. The answer depends on the arguments alone.
    CellPoint locate(const Point& point, Index hint = no_index) const;

private:
    static std::span<const Index> row(const std::vector<Index>& table, std::size_t number, std::size_t width) {
        return {table.data() + number * width, width};
    }

    struct Derived;
    MeshData data_;
    std::unique_ptr<Derived> derived_;
};

using MeshPtr = std::shared_ptr<const Mesh>;

} // namespace ritz
