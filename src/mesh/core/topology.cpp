#include "mesh/core/topology.hpp"

#include "base/error.hpp"
#include "mesh/core/number_lists.hpp"
#include "mesh/core/sides.hpp"
#include "mesh/core/simplex.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

namespace ritz {
namespace {

/// One cell's use of an entity. `slot` is cell * entities in a cell + local number.
struct Use {
    std::uint64_t higher_vertices;
    Index slot;
};

/// The uses of all entities of one dimension. The sizes are constants so that the loops unroll.
template <int Dimension, int EntityDimension>
class EntityUses {
public:
    explicit EntityUses(const MeshData& mesh) : cells_(mesh.cells), ends_(mesh.vertices.size() + 1) {
        if (mesh.regions.size() * per_cell > std::numeric_limits<Index>::max())
            fail("a mesh of {} cells has too many edges to number", mesh.regions.size());
        slots_.resize(mesh.regions.size() * per_cell);
        const auto count = static_cast<Index>(slots_.size());
        for (Index slot = 0; slot < count; ++slot) ++ends_[corners(slot)[0] + 1];
        std::partial_sum(ends_.begin(), ends_.end(), ends_.begin());
        for (Index slot = 0; slot < count; ++slot) slots_[ends_[corners(slot)[0]]++] = slot;
        ends_.pop_back();
    }

    /// Calls `visit` for each entity with its uses, lowest slot first.
    template <class Visit>
    void for_each_entity(Visit visit) const {
        std::vector<Use> uses;
        Index next = 0;
        for (const Index end : ends_) {
            uses.clear();
            for (; next < end; ++next) {
                const Corners key = corners(slots_[next]);
                uses.push_back({std::uint64_t(key[1]) << 32 | std::uint32_t(key[2]), slots_[next]});
            }
            std::sort(uses.begin(), uses.end(), [](const Use& a, const Use& b) {
                return a.higher_vertices != b.higher_vertices ? a.higher_vertices < b.higher_vertices : a.slot < b.slot;
            });
            for (auto first = uses.begin(), last = first; first != uses.end(); first = last) {
                while (last != uses.end() && last->higher_vertices == first->higher_vertices) ++last;
                visit(std::span<const Use>(first, last));
            }
        }
    }

private:
    static constexpr int per_cell = entity_count(Dimension, EntityDimension);

    Corners corners(Index slot) const {
        const Index* cell = cells_.data() + std::size_t(slot / per_cell) * (Dimension + 1);
        const std::span<const int> local = entity_vertices(Dimension, EntityDimension, slot % per_cell);
        const Index a = cell[local[0]];
        if constexpr (EntityDimension == 0) return {a, 0, 0};
        const Index b = cell[local[1]];
        if constexpr (EntityDimension == 1) return {std::min(a, b), std::max(a, b), 0};
        return sorted({a, b, cell[local[2]]});
    }

    const std::vector<Index>& cells_;
    std::vector<Index> ends_;
    std::vector<Index> slots_;
};

template <int Dimension, int EntityDimension>
Entities number_shared_entities(const MeshData& mesh) {
    Entities entities{0, std::vector<Index>(mesh.regions.size() * entity_count(Dimension, EntityDimension))};
    std::vector<Index>& numbers = entities.of_cells;
    EntityUses<Dimension, EntityDimension>(mesh).for_each_entity([&](std::span<const Use> uses) {
        for (const Use& use : uses) numbers[use.slot] = uses[0].slot;
    });
    // Each slot names the first that uses its entity, which by then holds the entity's number.
    for (Index slot = 0; slot < std::ssize(numbers); ++slot)
        numbers[slot] = numbers[slot] == slot ? entities.count++ : numbers[numbers[slot]];
    return entities;
}

template <int Dimension>
std::vector<CellFacet> link_facets(const MeshData& mesh) {
    std::vector<CellFacet> neighbours(mesh.cells.size());
    EntityUses<Dimension, Dimension - 1>(mesh).for_each_entity([&](std::span<const Use> uses) {
        if (uses.size() == 1) return;
        Index previous = uses.back().slot;
        for (const Use& use : uses) {
            neighbours[previous] = {use.slot / (Dimension + 1), use.slot % (Dimension + 1)};
            previous = use.slot;
        }
    });
    return neighbours;
}

} // namespace

Corners entity_corners(const MeshData& mesh, Index cell, int entity_dimension, int entity) {
    Corners corners{no_index, no_index, no_index};
    const Index* vertices = mesh.cells.data() + std::size_t(cell) * (mesh.dimension + 1);
    int count = 0;
    for (const int local : entity_vertices(mesh.dimension, entity_dimension, entity))
        corners[count++] = vertices[local];
    return corners;
}

Corners border_corners(const MeshData& mesh, Index border) {
    Corners corners{no_index, no_index, no_index};
    std::copy_n(mesh.borders.data() + std::size_t(border) * mesh.dimension, mesh.dimension, corners.begin());
    return corners;
}

Corners sorted(Corners corners) {
    // Compared without sign, the padding stays at the end.
    const auto order = [](Index& a, Index& b) {
        const auto low = std::min<std::uint32_t>(a, b);
        b = static_cast<Index>(std::max<std::uint32_t>(a, b));
        a = static_cast<Index>(low);
    };
    order(corners[0], corners[1]);
    order(corners[1], corners[2]);
    order(corners[0], corners[1]);
    return corners;
}

bool same_orientation(const Corners& a, const Corners& b) {
    if (a[2] == no_index) return a[0] == b[0];
    return a == b || a == Corners{b[1], b[2], b[0]} || a == Corners{b[2], b[0], b[1]};
}

Entities number_entities(const MeshData& mesh, int entity_dimension) {
    if (entity_dimension == 0) return {static_cast<Index>(mesh.vertices.size()), mesh.cells};
    if (entity_dimension == mesh.dimension)
        return {static_cast<Index>(mesh.regions.size()), all_numbers(mesh.regions.size())};
    if (mesh.dimension == 2) return number_shared_entities<2, 1>(mesh);
    return entity_dimension == 1 ? number_shared_entities<3, 1>(mesh) : number_shared_entities<3, 2>(mesh);
}

std::vector<CellFacet> find_neighbours(const MeshData& mesh) {
    if (mesh.dimension == 1) return link_facets<1>(mesh);
    return mesh.dimension == 2 ? link_facets<2>(mesh) : link_facets<3>(mesh);
}

std::vector<CellFacet> find_border_facets(const MeshData& mesh) {
    std::vector<CellFacet> facets;
    for (const BorderSides& sides : find_border_sides(mesh)) facets.push_back(sides.owner);
    return facets;
}

void add_missing_borders(MeshData& mesh, int label) {
    const std::vector<CellFacet> neighbours = find_neighbours(mesh);
    const int width = mesh.dimension + 1;
    std::vector<char> is_listed(neighbours.size());
    for (const CellFacet owner : find_border_facets(mesh))
        if (owner.cell != no_index) is_listed[std::size_t(owner.cell) * width + owner.facet] = 1;
    for (Index slot = 0; slot < std::ssize(neighbours); ++slot) {
        if (neighbours[slot].cell != no_index || is_listed[slot] != 0) continue;
        const Corners corners = facet_corners(mesh, {slot / width, slot % width});
        mesh.borders.insert(mesh.borders.end(), corners.begin(), corners.begin() + mesh.dimension);
        mesh.border_labels.push_back(label);
    }
}

} // namespace ritz
