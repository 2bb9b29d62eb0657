#include "mesh/core/sides.hpp"

#include "base/assert.hpp"
#include "mesh/core/editing.hpp"
#include "mesh/core/simplex.hpp"

#include <algorithm>

namespace ritz {
namespace {

using KeyedBorders = std::vector<std::pair<Corners, Index>>;

KeyedBorders sorted_borders(const MeshData& mesh) {
    KeyedBorders borders(mesh.border_labels.size());
    for (Index border = 0; border < std::ssize(borders); ++border)
        borders[border] = {sorted(border_corners(mesh, border)), border};
    std::sort(borders.begin(), borders.end());
    return borders;
}

bool follows(const MeshData& mesh, Index border, CellFacet facet) {
    return same_orientation(facet_corners(mesh, facet), border_corners(mesh, border));
}

/// A triangle is on the left of its edges, but the faces of a tetrahedron point into it.
bool may_own(const MeshData& mesh, CellFacet facet, Index border) {
    return follows(mesh, border, facet) != (mesh.dimension == 3);
}

void add_side(const MeshData& mesh, Index border, CellFacet facet, BorderSides& sides) {
    if (sides.owner.cell == no_index) {
        sides.owner = facet;
        return;
    }
    sides.other = facet;
    if (!may_own(mesh, sides.owner, border) && may_own(mesh, facet, border)) std::swap(sides.owner, sides.other);
}

void direct_outer_borders(MeshData& mesh, std::span<const BorderSides> sides) {
    RITZ_ASSERT(mesh.dimension == mesh.space_dimension);
    for (Index border = 0; border < std::ssize(sides); ++border) {
        const CellFacet owner = sides[border].owner;
        if (owner.cell != no_index && !sides[border].is_inner() && !follows(mesh, border, owner))
            reverse_border(mesh, border);
    }
}

} // namespace

std::vector<BorderSides> find_border_sides(const MeshData& mesh) {
    const KeyedBorders borders = sorted_borders(mesh);
    std::vector<char> on_border(mesh.vertices.size());
    for (const Index vertex : mesh.borders) on_border[vertex] = 1;

    std::vector<BorderSides> sides(borders.size());
    const std::size_t width = mesh.dimension + 1;
    for (Index cell = 0; cell < std::ssize(mesh.regions); ++cell) {
        int marked = 0;
        for (std::size_t corner = 0; corner < width; ++corner) marked += on_border[mesh.cells[cell * width + corner]];
        if (marked < mesh.dimension) continue;
        for (int facet = 0; facet <= mesh.dimension; ++facet) {
            const Corners key = sorted(facet_corners(mesh, {cell, facet}));
            auto match = std::lower_bound(borders.begin(), borders.end(), std::pair(key, no_index));
            for (; match != borders.end() && match->first == key; ++match)
                add_side(mesh, match->second, {cell, facet}, sides[match->second]);
        }
    }
    return sides;
}

void reverse_border(MeshData& mesh, Index border) {
    RITZ_ASSERT(mesh.dimension > 1);
    const std::size_t first = std::size_t(border) * mesh.dimension;
    std::swap(mesh.borders[first], mesh.borders[first + 1]);
}

void direct_outer_borders(MeshData& mesh) {
    direct_outer_borders(mesh, find_border_sides(mesh));
}

void sort_edges_by_owner(MeshData& mesh) {
    direct_outer_borders(mesh);
    const std::vector<CellFacet> owners = find_border_facets(mesh);
    std::vector<Index> order = all_numbers(owners.size());
    std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) {
        return std::pair(owners[a].cell, owners[a].facet) < std::pair(owners[b].cell, owners[b].facet);
    });
    select_borders(mesh, order);
}

void list_cut_first(MeshData& mesh, Index old_count) {
    if (mesh.dimension == 1) return;
    if (mesh.dimension == 3) {
        const std::vector<CellFacet> owners = find_border_facets(mesh);
        for (std::size_t face = old_count; face < owners.size(); ++face) {
            const std::span<const int> local = entity_vertices(3, 2, owners[face].facet);
            Index* corners = &mesh.borders[3 * face];
            std::rotate(corners, corners + (std::min_element(local.begin(), local.end()) - local.begin()), corners + 3);
        }
    }
    std::vector<Index> order = all_numbers(mesh.border_labels.size());
    std::rotate(order.begin(), order.begin() + old_count, order.end());
    select_borders(mesh, order);
}

void settle_faces(MeshData& mesh) {
    RITZ_ASSERT(mesh.dimension == 3);
    const std::vector<BorderSides> sides = find_border_sides(mesh);
    direct_outer_borders(mesh, sides);
    const std::vector<Index> inner = numbers_where(sides.size(), [&](Index face) { return sides[face].is_inner(); });
    const auto regions_of = [&](Index face) {
        return std::pair(mesh.regions[sides[face].owner.cell], mesh.regions[sides[face].other.cell]);
    };
    // By the owner's region and the other's.
    std::map<std::pair<int, int>, Index> votes;
    for (const Index face : inner) ++votes[regions_of(face)];
    for (const Index face : inner)
        if (const auto [owner, other] = regions_of(face); votes[{other, owner}] > votes[{owner, other}])
            reverse_border(mesh, face);
}

} // namespace ritz
