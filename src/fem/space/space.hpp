// A finite element space: a mesh, a product of elements, and the numbering of their degrees of freedom.
#pragma once

#include "element/catalogue.hpp"
#include "mesh/core/mesh.hpp"
#include "symbolic/expression.hpp"

#include <array>
#include <memory>
#include <span>
#include <vector>

namespace ritz {

class Workspace;
struct CellBasis;

/// One element of a product.
struct Factor {
    ElementPtr element;
    int first_component = 0;
    /// Where its degrees of freedom start among those of a cell.
    int first_local_dof = 0;
    /// The basis on each cell; empty for an element whose basis is the same on all.
    std::vector<std::shared_ptr<const CellBasis>> cell_bases;

    const CellBasis& basis_on(Index cell) const;
};

/// For each dimension, and each entity of the mesh, the lowest of those that it is one with.
/// Empty for a dimension in which nothing is joined.
using EntityClasses = std::array<std::vector<Index>, 4>;

/// Another convention than FreeFEM's. In it, nodes are numbered in the plane as they are in space.
struct DofConvention {
    /// What stands for an element of the catalogue: the same functions, perhaps with other degrees of freedom.
    ElementPtr (*element)(const ElementPtr& named);
    /// Numbers for the vertices, whose order directs edges and faces. It must direct those that are joined alike.
    std::vector<Index> (*vertex_keys)(const Mesh& mesh, const EntityClasses& classes);
};

/// All that a space is made from, but its mesh.
struct SpacePlan {
    std::vector<ElementPtr> elements;
    /// For each element, nothing, or its order on each cell.
    std::vector<std::vector<int>> cell_orders;
    EntityClasses classes;
    /// Null for FreeFEM's.
    const DofConvention* convention = nullptr;
};

/// Equal spaces share one.
struct DofMap {
    SpacePlan plan;
    std::vector<Factor> factors;
    int component_count = 0;
    int dofs_per_cell = 0;
    Index dof_count = 0;
    /// Whether the numbers follow neither the vertices nor the cells.
    bool is_reordered = false;
    /// dofs_per_cell entries for each cell; no_index for one that the local order leaves out.
    std::vector<Index> cell_dofs;
    /// For each degree of freedom, its last position in cell_dofs.
    std::vector<Index> last_uses;
    /// For each degree of freedom, the first cell that has it.
    std::vector<Index> first_cells;
};

class Space {
public:
    Space(MeshPtr mesh, std::shared_ptr<const DofMap> dofs) : mesh_(std::move(mesh)), dofs_(std::move(dofs)) {}

    const Mesh& mesh() const { return *mesh_; }
    const MeshPtr& shared_mesh() const { return mesh_; }
    const std::shared_ptr<const DofMap>& dof_map() const { return dofs_; }

    std::span<const Factor> factors() const { return dofs_->factors; }
    /// The number of the factor that holds a component.
    int factor_of(int component) const;
    int component_count() const { return dofs_->component_count; }
    Index dof_count() const { return dofs_->dof_count; }
    int dofs_per_cell() const { return dofs_->dofs_per_cell; }
    /// Factor after factor.
    std::span<const Index> cell_dofs(Index cell) const {
        const std::size_t width = dofs_->dofs_per_cell;
        return {dofs_->cell_dofs.data() + cell * width, width};
    }

    bool operator==(const Space& other) const { return dofs_ == other.dofs_; }

private:
    MeshPtr mesh_;
    std::shared_ptr<const DofMap> dofs_;
};

using SpacePtr = std::shared_ptr<const Space>;

Index dof_count(std::span<const SpacePtr> spaces);

/// A factor of one of several spaces, whose components and degrees of freedom are counted one space after another.
struct SpacePart {
    const Space* space = nullptr;
    const Factor* factor = nullptr;
    /// Where the factor's components start, and its space's degrees of freedom.
    int first_component = 0;
    Index first_dof = 0;

    const Element& element() const { return *factor->element; }
    /// In the space's own numbering.
    const Index* cell_dofs(Index cell) const { return space->cell_dofs(cell).data() + factor->first_local_dof; }
};

std::vector<SpacePart> parts_of(std::span<const SpacePtr> spaces);

/// A border, and one or two expressions that tell its points apart.
struct PeriodicSide {
    int label = 0;
    std::vector<Symbol> coordinates;
};

struct PeriodicPair {
    PeriodicSide first;
    PeriodicSide second;
};

struct SpaceOptions {
    /// The graph of the symbols in `periodic`.
    const Graph* graph = nullptr;
    std::vector<PeriodicPair> periodic;
    /// For each element, nothing, or the order of a hierarchic element on each cell.
    std::vector<std::vector<int>> cell_orders;
    /// Null for FreeFEM's.
    const DofConvention* convention = nullptr;
};

/// Costs next to nothing if an equal space was made lately. Throws an Error if periodic sides do not match.
SpacePtr make_space(Workspace& workspace, MeshPtr mesh, const std::vector<ElementPtr>& elements,
                    const SpaceOptions& options = {});

/// The same functions, with the degrees of freedom of another convention.
SpacePtr in_convention(Workspace& workspace, const Space& space, const DofConvention* convention);

/// For each degree of freedom of the spaces, one space after another, the middle of its vertex, edge, face or cell.
std::vector<Point> dof_coordinates(std::span<const SpacePtr> spaces);

} // namespace ritz
