#include "fem/space/numbering.hpp"

#include "element/element.hpp"
#include "fem/large_vectors.hpp"
#include "fem/space/periodic.hpp"
#include "fem/space/plane_nodes.hpp"
#include "mesh/core/simplex.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace ritz {
namespace {

class Numbering {
public:
    Numbering(const Mesh& mesh, DofMap& map) : mesh_(mesh), classes_(map.plan.classes), map_(map) {
        for (const Entity entity : entities_of(mesh.dimension())) add_slot(entity);
        for (std::size_t factor = 0; factor < map.factors.size(); ++factor)
            find_orders(factor, map.plan.cell_orders[factor]);
    }

    bool has_only(int dimension) const {
        return !slots_.empty() && slots_.front().dimension == dimension && slots_.back().dimension == dimension;
    }

    void follow_vertices() {
        for (Index& start : starts_[0])
            start = std::exchange(map_.dof_count, map_.dof_count + slots_.front().dofs.size());
    }

    void follow_band_order(Workspace& workspace, const MeshPtr& mesh) {
        std::array<int, 3> sizes{};
        for (const Slot& slot : slots_) sizes[slot.dimension] = static_cast<int>(slot.dofs.size());
        const auto nodes = plane_nodes(workspace, mesh, classes_, {sizes[0] > 0, sizes[1] > 0, sizes[2] > 0});
        for (const auto [dimension, entity] : *nodes)
            starts_[dimension][entity] = std::exchange(map_.dof_count, map_.dof_count + sizes[dimension]);
        map_.is_reordered = true;
    }

    /// Nodes that have no place yet get theirs as the cells first meet them.
    void number_cells() {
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

    /// They come last, and leave the others as they would be alone.
    void number_global_dofs() {
        for (const Factor& factor : map_.factors) {
            if (!factor.element->is_global()) continue;
            for (std::size_t use = factor.first_local_dof; use < map_.cell_dofs.size(); use += map_.dofs_per_cell)
                map_.cell_dofs[use] = map_.dof_count;
            ++map_.dof_count;
        }
    }

    bool has_nodes() const { return !slots_.empty(); }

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
            if (element.is_global()) continue;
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

} // namespace

void number_dofs(Workspace& workspace, const MeshPtr& mesh, DofMap& map) {
    const SpacePlan& plan = map.plan;
    const auto is_hierarchic = [](const Factor& factor) { return factor.element->is_hierarchic(); };
    // FreeFEM reorders nothing in space, and has no hierarchic elements.
    const bool as_in_plane =
        !plan.convention && mesh->space_dimension() == 2 && std::ranges::none_of(map.factors, is_hierarchic);
    const bool periodic = as_in_plane ? joins_any(plan.classes) : !plan.classes[0].empty();
    Numbering numbering(*mesh, map);
    if (numbering.has_only(0) && !periodic)
        numbering.follow_vertices();
    else if (as_in_plane && numbering.has_nodes() && !numbering.has_only(2))
        numbering.follow_band_order(workspace, mesh);
    numbering.number_cells();
    numbering.number_global_dofs();
}

} // namespace ritz
