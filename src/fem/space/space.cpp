#include "fem/space/space.hpp"

#include "base/memory.hpp"
#include "element/element.hpp"
#include "fem/large_vectors.hpp"
#include "fem/space/periodic.hpp"
#include "fem/workspace.hpp"
#include "mesh/core/number_lists.hpp"
#include "mesh/core/simplex.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

namespace ritz {
namespace {

/// Numbers degrees of freedom entity by entity, as the cells first meet them, and on one entity factor by factor.
/// If only vertices have any, and none are joined, they follow the vertices' own numbers.
class Numbering {
public:
    Numbering(const Mesh& mesh, const EntityClasses& classes, const std::vector<std::vector<int>>& cell_orders,
              DofMap& map)
        : mesh_(mesh), classes_(classes), map_(map) {
        for (const Entity entity : entities_of(mesh.dimension())) add_slot(entity);
        for (std::size_t factor = 0; factor < cell_orders.size(); ++factor) find_orders(factor, cell_orders[factor]);
    }

    void number() {
        const Slot& last = slots_.back();
        if (last.dimension == 0 && classes_[0].empty())
            for (Index& start : starts_[0]) start = std::exchange(map_.dof_count, map_.dof_count + last.dofs.size());
        map_.cell_dofs = large_vector<Index>(std::size_t(mesh_.cell_count()) * map_.dofs_per_cell);
        for (Index cell = 0; cell < mesh_.cell_count(); ++cell) {
            Index* dofs = map_.cell_dofs.data() + std::size_t(cell) * map_.dofs_per_cell;
            for (const Slot& slot : slots_) {
                const Index entity = entity_of(slot, cell);
                Index& start = starts_[slot.dimension][entity];
                if (start == no_index) start = map_.dof_count;
                Index next = start;
                for (const auto [local, factor, order] : slot.dofs) {
                    const bool kept = orders_.empty() || orders_[factor][slot.dimension].empty() ||
                                      order <= orders_[factor][slot.dimension][entity];
                    dofs[local] = kept ? next++ : no_index;
                }
                map_.dof_count = std::max(map_.dof_count, next);
            }
        }
    }

private:
    /// An entity of the reference cell that has degrees of freedom.
    struct Slot {
        struct Dof {
            int local;
            int factor;
            int order;
        };
        int dimension;
        /// Its number in the mesh, every `stride` entries. Null for the cell itself.
        const Index* entities = nullptr;
        std::size_t stride = 0;
        std::vector<Dof> dofs;
    };

    void add_slot(Entity entity) {
        Slot slot{entity.dimension};
        for (int factor = 0; factor < std::ssize(map_.factors); ++factor) {
            const Element& element = *map_.factors[factor].element;
            for (int dof = 0; dof < element.dof_count(); ++dof)
                if (const Entity own = element.dof_entity(dof);
                    own.dimension == entity.dimension && own.number == entity.number)
                    slot.dofs.push_back({map_.factors[factor].first_local_dof + dof, factor, element.dof_order(dof)});
        }
        if (slot.dofs.empty()) return;
        Index count = mesh_.cell_count();
        if (entity.dimension < mesh_.dimension()) {
            const Entities* shared = entity.dimension > 0 ? &mesh_.entities(entity.dimension) : nullptr;
            count = shared ? shared->count : mesh_.vertex_count();
            const std::vector<Index>& of_cells = shared ? shared->of_cells : mesh_.data().cells;
            if (!of_cells.empty()) slot.entities = of_cells.data() + entity.number;
            slot.stride = entity_count(mesh_.dimension(), entity.dimension);
        }
        starts_[entity.dimension].resize(count, no_index);
        slots_.push_back(std::move(slot));
    }

    Index entity_of(const Slot& slot, Index cell) const {
        const Index entity = slot.entities ? slot.entities[cell * slot.stride] : cell;
        return classes_[slot.dimension].empty() ? entity : classes_[slot.dimension][entity];
    }

    /// An entity has the lowest order of the cells around it, which keeps the functions continuous.
    void find_orders(std::size_t factor, const std::vector<int>& of_cells) {
        if (of_cells.empty()) return;
        orders_.resize(map_.factors.size());
        for (const Slot& slot : slots_) {
            std::vector<int>& orders = orders_[factor][slot.dimension];
            orders.resize(starts_[slot.dimension].size(), std::numeric_limits<int>::max());
            for (Index cell = 0; cell < mesh_.cell_count(); ++cell) {
                int& order = orders[entity_of(slot, cell)];
                order = std::min(order, of_cells[cell]);
            }
        }
    }

    const Mesh& mesh_;
    const EntityClasses& classes_;
    DofMap& map_;
    std::vector<Slot> slots_;
    /// By dimension and entity.
    std::array<std::vector<Index>, 4> starts_;
    std::vector<std::array<std::vector<int>, 4>> orders_;
};

/// Orders the vertices so that edges and faces that are joined have the same direction.
std::vector<Index> vertex_keys(const Mesh& mesh, const std::vector<Index>& classes) {
    std::vector<Index> keys = all_numbers(mesh.vertex_count());
    if (classes.empty()) return keys;
    std::vector<Index> starts(keys.size() + 1);
    for (const Index joined : classes) ++starts[joined + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (Index& key : keys) key = starts[classes[key]]++;
    return keys;
}

void find_cell_bases(Workspace& workspace, const Mesh& mesh, const std::vector<Index>& keys, Factor& factor) {
    constexpr Index cells_in_task = 1024;
    const Element& element = *factor.element;
    factor.cell_bases.resize(mesh.cell_count());
    workspace.threads().run((mesh.cell_count() + cells_in_task - 1) / cells_in_task, [&](std::size_t task, int) {
        workspace.poll();
        const auto first = static_cast<Index>(task * cells_in_task);
        for (Index cell = first; cell < std::min(first + cells_in_task, mesh.cell_count()); ++cell) {
            CellShape shape{straight_cell(mesh.data(), cell)};
            for (int corner = 0; corner <= mesh.dimension(); ++corner)
                shape.keys[corner] = keys[mesh.cell(cell)[corner]];
            using Basis = std::shared_ptr<const CellBasis>;
            // The element's own bases need no owner: the factor holds the element.
            factor.cell_bases[cell] = element.dependence() == Dependence::cell_shape
                                          ? std::make_shared<const CellBasis>(element.derive_cell_basis(shape))
                                          : Basis(Basis(), &element.basis_for(shape.keys));
        }
    });
}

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
    std::vector<ElementPtr> factors = elements;
    for (std::size_t factor = 0; factor < options.cell_orders.size(); ++factor)
        if (const std::vector<int>& orders = options.cell_orders[factor]; !orders.empty()) {
            const auto [lowest, highest] = std::minmax_element(orders.begin(), orders.end());
            element_of_order(elements[factor], *lowest); // Throws if it is too low.
            factors[factor] = element_of_order(elements[factor], *highest);
        }
    CacheKey key("numbering");
    key.add_object(mesh);
    std::array<bool, 4> has_dofs{};
    for (const ElementPtr& element : factors) {
        key.add_object(element);
        for (int dof = 0; dof < element->dof_count(); ++dof) has_dofs[element->dof_entity(dof).dimension] = true;
    }
    const EntityClasses classes = join_periodic_sides(workspace, *mesh, options, has_dofs);
    for (const std::vector<Index>& joined : classes) key.add_list(joined);
    for (std::size_t factor = 0; factor < factors.size(); ++factor)
        key.add_list(factor < options.cell_orders.size() ? options.cell_orders[factor] : std::vector<int>());

    auto known = workspace.cache().find<const DofMap>(key);
    if (!known) {
        DofMap map = lay_out_factors(*mesh, factors);
        Numbering(*mesh, classes, options.cell_orders, map).number();
        record_uses(map);
        for (Factor& factor : map.factors)
            if (!factor.element->is_plain() || factor.element->is_hierarchic())
                find_cell_bases(workspace, *mesh, vertex_keys(*mesh, classes[0]), factor);
        const std::size_t indices = map.cell_dofs.size() + map.last_uses.size() + map.first_cells.size();
        known = std::make_shared<const DofMap>(std::move(map));
        workspace.cache().keep(key, known, static_cast<double>(indices * sizeof(Index)));
    }
    auto space = std::make_shared<const Space>(std::move(mesh), known);
    workspace.cache().hold(key, space);
    return space;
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
