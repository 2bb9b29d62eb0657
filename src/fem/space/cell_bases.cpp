#include "fem/space/cell_bases.hpp"

#include "element/element.hpp"
#include "fem/workspace.hpp"
#include "mesh/core/number_lists.hpp"
#include "mesh/core/simplex.hpp"
#include "mesh/core/topology.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

namespace ritz {
namespace {

using BasisPtr = std::shared_ptr<const CellBasis>;
using Vertices = std::vector<Index>;

/// Puts the vertices of an entity in the order of their partners in `model`, and keeps that of equal ones.
Vertices in_order_of(const Vertices& model, Vertices vertices, const std::vector<Index>& classes) {
    auto next = vertices.begin();
    for (const Index leader : model) {
        const auto partner =
            std::find_if(next, vertices.end(), [&](Index vertex) { return classes[vertex] == classes[leader]; });
        if (partner != vertices.end()) std::rotate(next++, partner, partner + 1);
    }
    return vertices;
}

class Directions {
public:
    Directions(const Mesh& mesh, const SpacePlan& plan)
        : mesh_(mesh),
          keys_(plan.convention ? plan.convention->vertex_keys(mesh, plan.classes) : all_numbers(mesh.vertex_count())) {
        for (int dimension = 1; !plan.convention && dimension < mesh.dimension(); ++dimension)
            if (!plan.classes[dimension].empty()) find_turned(dimension, plan.classes);
    }

    CellShape shape_of(Index cell) const {
        CellShape shape{straight_cell(mesh_.data(), cell)};
        const std::span<const Index> corners = mesh_.cell(cell);
        std::ranges::transform(corners, shape.keys.begin(), [&](Index vertex) { return keys_[vertex]; });
        for (int dimension = 1; dimension < mesh_.dimension(); ++dimension)
            for (int number = 0; !turned_[dimension].empty() && number < entity_count(mesh_.dimension(), dimension);
                 ++number) {
                const auto turned = turned_[dimension].find(entity_of(cell, {dimension, number}));
                if (turned == turned_[dimension].end()) continue;
                auto& keys = shape.own_keys.emplace_back(Entity{dimension, number}, std::array<Index, 4>{}).second;
                std::ranges::transform(corners, keys.begin(), [&order = turned->second](Index vertex) {
                    return static_cast<Index>(std::ranges::find(order, vertex) - order.begin());
                });
            }
        return shape;
    }

private:
    Index entity_of(Index cell, Entity entity) const {
        const std::size_t per_cell = entity_count(mesh_.dimension(), entity.dimension);
        return mesh_.entities(entity.dimension).of_cells[cell * per_cell + entity.number];
    }

    void find_turned(int dimension, const EntityClasses& classes) {
        std::unordered_map<Index, Vertices> first_of_class;
        for (const auto [cell, facet] : mesh_.border_facets())
            for (int number = 0; cell != no_index && number < entity_count(mesh_.dimension(), dimension); ++number) {
                const std::span<const int> corners = entity_vertices(mesh_.dimension(), dimension, number);
                if (std::ranges::count(corners, opposite_vertex(mesh_.dimension(), facet)) > 0) continue;
                Vertices own;
                for (const int corner : corners) own.push_back(mesh_.cell(cell)[corner]);
                std::ranges::sort(own);
                const Index entity = entity_of(cell, {dimension, number});
                const Vertices& first = first_of_class.try_emplace(classes[dimension][entity], own).first->second;
                if (Vertices order = in_order_of(first, own, classes[0]); order != own)
                    turned_[dimension].emplace(entity, std::move(order));
            }
    }

    const Mesh& mesh_;
    std::vector<Index> keys_;
    /// By dimension, the entities that go against the order of their vertices, and the order that they have.
    std::array<std::unordered_map<Index, Vertices>, 3> turned_;
};

/// The bases of an element that depends on directions alone, on cells that no order of their vertices directs.
class TurnedBases {
public:
    explicit TurnedBases(const Element& element) : element_(element) {}

    BasisPtr on(const CellShape& shape) {
        BasisPtr& basis = bases_[{&element_.basis_for(shape.keys), shape.own_keys}];
        if (!basis)
            basis = std::make_shared<const CellBasis>(
                element_.derive_cell_basis({reference_simplex(shape.dimension()), shape.keys, shape.own_keys}));
        return basis;
    }

private:
    const Element& element_;
    std::map<std::pair<const CellBasis*, decltype(CellShape::own_keys)>, BasisPtr> bases_;
};

void find_bases(Workspace& workspace, const Mesh& mesh, const Directions& directions, Factor& factor) {
    constexpr Index cells_in_task = 1024;
    const Element& element = *factor.element;
    factor.cell_bases.resize(mesh.cell_count());
    workspace.threads().run((mesh.cell_count() + cells_in_task - 1) / cells_in_task, [&](std::size_t task, int) {
        workspace.poll();
        const auto first = static_cast<Index>(task * cells_in_task);
        for (Index cell = first; cell < std::min(first + cells_in_task, mesh.cell_count()); ++cell) {
            const CellShape shape = directions.shape_of(cell);
            if (element.dependence() == Dependence::cell_shape)
                factor.cell_bases[cell] = std::make_shared<const CellBasis>(element.derive_cell_basis(shape));
            else if (shape.own_keys.empty()) // The element's own bases need no owner: the factor holds the element.
                factor.cell_bases[cell] = BasisPtr(BasisPtr(), &element.basis_for(shape.keys));
        }
    });
    TurnedBases turned(element);
    for (Index cell = 0; cell < mesh.cell_count(); ++cell)
        if (!factor.cell_bases[cell]) factor.cell_bases[cell] = turned.on(directions.shape_of(cell));
}

} // namespace

void find_cell_bases(Workspace& workspace, const Mesh& mesh, DofMap& map) {
    std::optional<Directions> directions;
    for (Factor& factor : map.factors) {
        if (factor.element->is_plain() && !factor.element->is_hierarchic()) continue;
        if (!directions) directions.emplace(mesh, map.plan);
        find_bases(workspace, mesh, *directions, factor);
    }
}

} // namespace ritz
