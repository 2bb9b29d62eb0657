#include "io/meshes/edge_turn.hpp"

#include "mesh/core/editing.hpp"
#include "mesh/core/sides.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// An edge from a lower vertex to a higher goes to the lower of its cells, and any other to the higher.
/// Made twice, this changes nothing.
void turn(MeshData& mesh, std::span<const Index> borders, std::span<BorderSides> sides) {
    for (const Index border : borders) {
        const Corners ends = border_corners(mesh, border);
        auto& [owner, other] = sides[border];
        if ((ends[0] < ends[1]) == (owner.cell < other.cell)) continue;
        reverse_border(mesh, border);
        std::swap(owner, other);
    }
}

void add_unlisted_edges(MeshData& mesh, std::span<const BorderSides> sides) {
    const std::vector<CellFacet> neighbours = find_neighbours(mesh);
    std::vector<char> is_listed(neighbours.size());
    for (const BorderSides& listed : sides)
        for (const CellFacet side : {listed.owner, listed.other})
            if (side.cell != no_index) is_listed[3 * side.cell + side.facet] = 1;
    for (Index slot = 0; slot < std::ssize(neighbours); ++slot) {
        const Index cell = slot / 3;
        const Index other = neighbours[slot].cell;
        if (is_listed[slot] != 0 || (other != no_index && (other < cell || mesh.regions[other] == mesh.regions[cell])))
            continue;
        const Corners ends = facet_corners(mesh, {cell, slot % 3});
        add_border(mesh, ends, std::min(mesh.vertex_labels[ends[0]], mesh.vertex_labels[ends[1]]));
    }
}

void turn_all(MeshData& mesh, bool spares_chains) {
    direct_outer_borders(mesh);
    std::vector<BorderSides> sides = find_border_sides(mesh);
    std::map<int, std::vector<Index>> inner_by_label;
    for (Index border = 0; border < std::ssize(sides); ++border)
        if (sides[border].is_inner()) inner_by_label[mesh.border_labels[border]].push_back(border);
    for (const auto& [label, borders] : inner_by_label) {
        const bool is_chain = spares_chains && run_head_to_tail(mesh, borders);
        turn(mesh, borders, sides);
        if (is_chain && !run_head_to_tail(mesh, borders)) turn(mesh, borders, sides);
    }
    add_unlisted_edges(mesh, sides);
}

} // namespace

void turn_for_saving(MeshData& mesh) {
    turn_all(mesh, false);
}

void turn_after_reading(MeshData& mesh) {
    turn_all(mesh, true);
}

bool run_head_to_tail(const MeshData& mesh, std::span<const Index> borders) {
    // For each vertex, how many start there and how many end.
    std::map<Index, std::array<int, 2>> meetings;
    for (const Index border : borders)
        for (const int end : {0, 1}) ++meetings[border_corners(mesh, border)[end]][end];
    return std::none_of(meetings.begin(), meetings.end(), [](const auto& meeting) {
        const auto [starts, ends] = meeting.second;
        return starts + ends == 2 && starts != ends;
    });
}

} // namespace ritz
