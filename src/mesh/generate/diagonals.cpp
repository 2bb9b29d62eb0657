#include "mesh/generate/diagonals.hpp"

#include "mesh/core/number_lists.hpp"
#include "mesh/core/topology.hpp"

#include <algorithm>
#include <map>

namespace ritz {
namespace {

/// Relative to the length of an edge. It allows for coordinates that were saved with six digits.
constexpr double tolerance = 1e-3;

/// The vertices along a straight part of the boundary, with the mesh on its left.
using Side = std::vector<Index>;

Point unit_vector(const Mesh& mesh, Index from, Index to) {
    const Point edge = mesh.vertex(to) - mesh.vertex(from);
    return 1 / length(edge) * edge;
}

std::vector<Side> straight_sides(const Mesh& mesh) {
    std::map<Index, Index> next;
    std::map<Index, Index> previous;
    for (Index slot = 0; slot < std::ssize(mesh.neighbours()); ++slot) {
        if (mesh.neighbours()[slot].cell != no_index) continue;
        const Corners ends = facet_corners(mesh.data(), {slot / 3, slot % 3});
        next[ends[0]] = ends[1];
        previous[ends[1]] = ends[0];
    }
    const auto is_corner = [&](Index vertex) {
        if (!previous.contains(vertex) || !next.contains(vertex) || previous.at(next.at(vertex)) != vertex) return true;
        const Point turn = unit_vector(mesh, vertex, next.at(vertex)) - unit_vector(mesh, previous.at(vertex), vertex);
        return length(turn) > tolerance;
    };
    std::vector<Side> sides;
    for (const auto& [start, second] : next) {
        if (!is_corner(start)) continue;
        Side& side = sides.emplace_back(Side{start, second});
        while (!is_corner(side.back())) side.push_back(next.at(side.back()));
    }
    return sides;
}

/// Whether the whole mesh lies on one side of its line.
bool is_outermost(const Mesh& mesh, const Side& side, std::span<const Side> sides) {
    const Point& start = mesh.vertex(side.front());
    const Point chord = mesh.vertex(side.back()) - start;
    return std::all_of(sides.begin(), sides.end(), [&](const Side& other) {
        return cross(chord, mesh.vertex(other.front()) - start).z >= -tolerance * dot(chord, chord);
    });
}

/// Whether one is a translate of the other, along which the vertices' numbers do not rise and fall in the same way.
bool are_cut_unlike(const Mesh& mesh, const Side& one, const Side& other) {
    if (one.size() != other.size()) return false;
    bool unlike = false;
    for (std::size_t i = 1, j = other.size() - 1; i < one.size(); ++i, --j) {
        const Point edge = mesh.vertex(one[i]) - mesh.vertex(one[i - 1]);
        if (length(mesh.vertex(other[j - 1]) - mesh.vertex(other[j]) - edge) > tolerance * length(edge)) return false;
        unlike |= (one[i - 1] < one[i]) != (other[j] < other[j - 1]);
    }
    return unlike;
}

bool has_unlike_walls(const Mesh& mesh) {
    const std::vector<Side> sides = straight_sides(mesh);
    std::vector<Side> walls;
    // The single edges of a curve, such as a circle, are no walls.
    for (const Side& side : sides)
        if ((side.size() > 2 || sides.size() == 4) && is_outermost(mesh, side, sides)) walls.push_back(side);
    for (std::size_t one = 0; one < walls.size(); ++one)
        for (std::size_t other = 0; other < one; ++other)
            if (are_cut_unlike(mesh, walls[one], walls[other])) return true;
    return false;
}

} // namespace

std::vector<Index> column_ranks(const Mesh& base) {
    std::vector<Index> ranks = all_numbers(base.vertex_count());
    if (!has_unlike_walls(base)) return ranks;
    // A translation keeps the order along any direction. No usual side is at right angles to this one.
    const Point direction{1, 0.7548776662, 0};
    std::vector<Index> order = ranks;
    std::stable_sort(order.begin(), order.end(),
                     [&](Index a, Index b) { return dot(base.vertex(a), direction) < dot(base.vertex(b), direction); });
    for (Index rank = 0; rank < base.vertex_count(); ++rank) ranks[order[rank]] = rank;
    return ranks;
}

} // namespace ritz
