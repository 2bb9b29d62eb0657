#include "fem/space/space.hpp"

#include "base/memory.hpp"
#include "element/element.hpp"
#include "fem/space/cell_bases.hpp"
#include "fem/space/numbering.hpp"
#include "fem/space/periodic.hpp"
#include "fem/workspace.hpp"
#include "mesh/core/simplex.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace ritz {
namespace {

void record_uses(DofMap& map) {
    map.last_uses.assign(map.dof_count, no_index);
    map.first_cells.assign(map.dof_count, no_index);
    for (Index cell = 0, position = 0; position < std::ssize(map.cell_dofs); ++cell)
        for (int local = 0; local < map.dofs_per_cell; ++local, ++position) {
            const Index dof = map.cell_dofs[position];
            if (dof == no_index) continue;
            if (map.first_cells[dof] == no_index) map.first_cells[dof] = cell;
            map.last_uses[dof] = position;
        }
}

DofMap lay_out_factors(const Mesh& mesh, const std::vector<ElementPtr>& elements) {
    if (elements.empty()) fail("a finite element space needs at least one element");
    DofMap map;
    for (const ElementPtr& element : elements) {
        map.factors.push_back({element, map.component_count, map.dofs_per_cell});
        map.component_count += element->component_count();
        map.dofs_per_cell += element->dof_count();
    }
    const double uses = double(std::max(mesh.cell_count(), mesh.vertex_count())) * map.dofs_per_cell;
    if (uses > std::numeric_limits<Index>::max())
        fail("a space with {} degrees of freedom in each of {} cells is too large to number", map.dofs_per_cell,
             mesh.cell_count());
    require_memory(2 * uses * sizeof(Index), "this finite element space");
    return map;
}

std::vector<ElementPtr> elements_of(const SpacePlan& plan) {
    std::vector<ElementPtr> elements = plan.elements;
    for (std::size_t factor = 0; factor < elements.size(); ++factor) {
        if (plan.convention) elements[factor] = plan.convention->element(elements[factor]);
        if (const std::vector<int>& orders = plan.cell_orders[factor]; !orders.empty()) {
            const auto [lowest, highest] = std::minmax_element(orders.begin(), orders.end());
            element_of_order(elements[factor], *lowest); // Throws if it is too low.
            elements[factor] = element_of_order(elements[factor], *highest);
        }
    }
    return elements;
}

SpacePtr build_space(Workspace& workspace, MeshPtr mesh, SpacePlan plan) {
    const std::vector<ElementPtr> elements = elements_of(plan);
    CacheKey key("numbering");
    key.add_object(mesh);
    key.add_list(std::array{plan.convention});
    for (const ElementPtr& element : elements) key.add_object(element);
    for (const std::vector<Index>& joined : plan.classes) key.add_list(joined);
    for (const std::vector<int>& orders : plan.cell_orders) key.add_list(orders);

    auto known = workspace.cache().find<const DofMap>(key);
    if (!known) {
        DofMap map = lay_out_factors(*mesh, elements);
        map.plan = std::move(plan);
        number_dofs(workspace, mesh, map);
        record_uses(map);
        find_cell_bases(workspace, *mesh, map);
        const std::size_t indices = map.cell_dofs.size() + map.last_uses.size() + map.first_cells.size();
        known = std::make_shared<const DofMap>(std::move(map));
        workspace.cache().keep(key, known, static_cast<double>(indices * sizeof(Index)));
    }
    auto space = std::make_shared<const Space>(std::move(mesh), known);
    workspace.cache().hold(key, space);
    return space;
}

} // namespace

const CellBasis& Factor::basis_on(Index cell) const {
    return cell_bases.empty() ? element->reference_basis() : *cell_bases[cell];
}

int Space::factor_of(int component) const {
    if (component >= component_count())
        fail("a function of a space with {} components has no component {}", component_count(), component + 1);
    int factor = static_cast<int>(factors().size()) - 1;
    while (factors()[factor].first_component > component) --factor;
    return factor;
}

Index dof_count(std::span<const SpacePtr> spaces) {
    Integer count = 0;
    for (const SpacePtr& space : spaces) count += space->dof_count();
    if (count > std::numeric_limits<Index>::max()) fail("{} degrees of freedom are too many to number", count);
    return static_cast<Index>(count);
}

std::vector<SpacePart> parts_of(std::span<const SpacePtr> spaces) {
    std::vector<SpacePart> parts;
    int components = 0;
    Index dofs = 0;
    for (const SpacePtr& space : spaces) {
        for (const Factor& factor : space->factors())
            parts.push_back({space.get(), &factor, components + factor.first_component, dofs});
        components += space->component_count();
        dofs += space->dof_count();
    }
    return parts;
}

SpacePtr make_space(Workspace& workspace, MeshPtr mesh, const std::vector<ElementPtr>& elements,
                    const SpaceOptions& options) {
    SpacePlan plan{.elements = elements, .cell_orders = options.cell_orders, .convention = options.convention};
    plan.cell_orders.resize(elements.size());
    std::array<bool, 4> has_dofs{};
    for (const ElementPtr& element : elements_of(plan))
        for (int dof = 0; dof < element->dof_count() && !element->is_global(); ++dof)
            has_dofs[element->dof_entity(dof).dimension] = true;
    plan.classes = join_periodic_sides(workspace, *mesh, options, has_dofs);
    return build_space(workspace, std::move(mesh), std::move(plan));
}

SpacePtr in_convention(Workspace& workspace, const Space& space, const DofConvention* convention) {
    SpacePlan plan = space.dof_map()->plan;
    plan.convention = convention;
    return build_space(workspace, space.shared_mesh(), std::move(plan));
}

std::vector<Point> dof_coordinates(std::span<const SpacePtr> spaces) {
    std::vector<Point> points;
    for (const SpacePart& part : parts_of(spaces)) {
        points.resize(part.first_dof + part.space->dof_count());
        const Mesh& mesh = part.space->mesh();
        for (int local = 0; local < part.element().dof_count(); ++local) {
            const Entity entity = part.element().dof_entity(local);
            const std::span<const int> corners = entity_vertices(mesh.dimension(), entity.dimension, entity.number);
            for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
                const Index dof = part.cell_dofs(cell)[local];
                if (dof == no_index || part.space->dof_map()->first_cells[dof] != cell) continue;
                Point sum;
                for (const int corner : corners) sum = sum + mesh.vertex(mesh.cell(cell)[corner]);
                points[part.first_dof + dof] = 1.0 / double(corners.size()) * sum;
            }
        }
    }
    return points;
}

} // namespace ritz
