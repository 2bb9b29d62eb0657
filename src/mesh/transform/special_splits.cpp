#include "mesh/transform/special_splits.hpp"

#include "mesh/core/boundary.hpp"
#include "mesh/core/editing.hpp"
#include "mesh/core/geometry.hpp"
#include "mesh/transform/subdivision.hpp"

#include <algorithm>
#include <utility>

namespace ritz {
namespace {

Simplex straight_facet(const Mesh& mesh, CellFacet facet) {
    return {mesh.data().vertices, facet_corners(mesh.data(), facet).data(), mesh.dimension() - 1};
}

struct InscribedBall {
    Point centre;
    double radius = 0;
};

InscribedBall inscribed_ball(const Mesh& mesh, Index cell) {
    const Simplex simplex = straight_cell(mesh.data(), cell);
    Barycentric weights{};
    double surface = 0;
    for (int facet = 0; facet <= mesh.dimension(); ++facet)
        surface += weights[facet] = straight_facet(mesh, {cell, facet}).measure();
    return {simplex.position(1 / surface * reference_point(weights)), mesh.dimension() * simplex.measure() / surface};
}

/// Cuts a triangle at the middles of its sides, which are no_index where there is none.
void add_pieces(MeshData& mesh, const Corners& corners, const Corners& middles, int region) {
    const auto add = [&](Index a, Index b, Index c) {
        mesh.cells.insert(mesh.cells.end(), {a, b, c});
        mesh.regions.push_back(region);
    };
    const auto uncut = std::ranges::count(middles, no_index);
    if (uncut == 3) return add(corners[0], corners[1], corners[2]);
    if (uncut == 0) {
        for (int corner = 0; corner < 3; ++corner)
            add(corners[corner], middles[(corner + 2) % 3], middles[(corner + 1) % 3]);
        return add(middles[0], middles[1], middles[2]);
    }
    // The longer side first, which gives the better angles.
    const auto cut_length = [&](int side) {
        const Point edge = mesh.vertices[corners[(side + 1) % 3]] - mesh.vertices[corners[(side + 2) % 3]];
        return middles[side] == no_index ? -1 : length(edge);
    };
    const int side = std::ranges::max({0, 1, 2}, {}, cut_length);
    const int next = (side + 1) % 3;
    const int last = (side + 2) % 3;
    add_pieces(mesh, {corners[side], corners[next], middles[side]}, {no_index, no_index, middles[last]}, region);
    add_pieces(mesh, {corners[side], middles[side], corners[last]}, {no_index, middles[next], no_index}, region);
}

} // namespace

MeshData split_at_incentres(const Mesh& mesh) {
    // The new vertices of that split are the cells' and then the facets', in order.
    MeshData result = split_at_centres(mesh, true);
    std::vector<InscribedBall> balls;
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
        balls.push_back(inscribed_ball(mesh, cell));
        result.vertices[mesh.vertex_count() + cell] = balls.back().centre;
    }
    const std::vector<Index>& facets = mesh.entities(mesh.dimension() - 1).of_cells;
    for (std::size_t slot = 0; slot < facets.size(); ++slot) {
        const Index other = mesh.neighbours()[slot].cell;
        if (other == no_index) continue;
        // Each centre is as far from the facet as its radius.
        const InscribedBall &near = balls[slot / (mesh.dimension() + 1)], &far = balls[other];
        result.vertices[mesh.vertex_count() + mesh.cell_count() + facets[slot]] =
            near.centre + near.radius / (near.radius + far.radius) * (far.centre - near.centre);
    }
    return result;
}

MeshData split_chosen_edges(const Mesh& mesh, std::span<const double> chosen) {
    MeshData result{
        .vertices = mesh.data().vertices, .vertex_labels = mesh.data().vertex_labels, .names = mesh.data().names};
    const Entities& edges = mesh.entities(1);
    std::vector<Index> middles(edges.count, no_index);
    for (std::size_t slot = 0; slot < chosen.size(); ++slot)
        if (Index& middle = middles[edges.of_cells[slot]]; chosen[slot] != 0 && middle == no_index)
            middle = add_vertex(result, straight_facet(mesh, {Index(slot / 3), int(slot % 3)}).position({0.5}));
    const auto middle_of = [&](CellFacet side) {
        return middles[edges.of_cells[3 * std::size_t(side.cell) + side.facet]];
    };
    for (Index cell = 0; cell < mesh.cell_count(); ++cell)
        add_pieces(result, entity_corners(mesh.data(), cell, 2, 0),
                   {middle_of({cell, 0}), middle_of({cell, 1}), middle_of({cell, 2})}, mesh.region(cell));
    for (Index border = 0; border < mesh.border_count(); ++border) {
        const int label = mesh.border_label(border);
        Corners ends = border_corners(mesh.data(), border);
        if (const Index middle = middle_of(mesh.border_facets()[border]); middle != no_index) {
            result.vertex_labels[middle] = label;
            add_border(result, {std::exchange(ends[0], middle), middle, no_index}, label);
        }
        add_border(result, ends, label);
    }
    return result;
}

} // namespace ritz
