#include "mesh/search/locator.hpp"

#include "mesh/core/geometry.hpp"
#include "mesh/core/simplex.hpp"
#include "mesh/core/topology.hpp"

#include <utility>

namespace ritz {
namespace {

/// How far a barycentric coordinate may fall below zero through rounding.
constexpr double tolerance = 1e-10;
/// A longer walk costs more than a search.
constexpr int max_steps = 24;
constexpr int max_newton_steps = 20;
/// Two meshes of one surface lie apart by a fraction of their cells' size: that far off counts as on the mesh.
constexpr double surface_thickness = 0.25;

struct Weight {
    int vertex;
    double value;
};

Weight lowest_weight(const Point& reference, int dimension) {
    const Barycentric weights = barycentric(reference);
    Weight lowest{0, weights[0]};
    // Written without a branch, which the processor could not foresee.
    for (int vertex = 1; vertex <= dimension; ++vertex) {
        lowest.vertex += int(weights[vertex] < lowest.value) * (vertex - lowest.vertex);
        lowest.value = std::min(lowest.value, weights[vertex]);
    }
    return lowest;
}

/// Holds an entity of a cell, with room for rounding and for the bulge of curved edges.
BoundingBox entity_box(const Mesh& mesh, Index cell, int dimension, int entity) {
    const std::span<const Index> vertices = mesh.cell(cell);
    const std::span<const int> local = entity_vertices(mesh.dimension(), dimension, entity);
    BoundingBox box{mesh.vertex(vertices[local[0]]), mesh.vertex(vertices[local[0]])};
    for (const int corner : local.subspan(1)) box = merged(box, mesh.vertex(vertices[corner]));
    const int edges = mesh.geometry_order() == 2 ? entity_count(mesh.dimension(), 1) : 0;
    for (int edge = 0; edge < edges; ++edge) {
        const std::span<const int> ends = entity_vertices(mesh.dimension(), 1, edge);
        const Point chord_middle = 0.5 * (mesh.vertex(vertices[ends[0]]) + mesh.vertex(vertices[ends[1]]));
        box = merged(box, 2 * mesh.data().edge_nodes[std::size_t(cell) * edges + edge] - chord_middle);
    }
    const Point extent = box.upper - box.lower;
    return widened(box, 4 * tolerance * (extent.x + extent.y + extent.z));
}

/// The reference coordinates in `cell` of the nearest point of one of its edges or triangles.
Point nearest_on_entity(const Mesh& mesh, Index cell, int dimension, int entity, const Point& point) {
    const std::span<const int> local = entity_vertices(mesh.dimension(), dimension, entity);
    const auto in_cell = [&](const Point& on_entity) {
        Barycentric weights{};
        for (int corner = 0; corner <= dimension; ++corner) weights[local[corner]] = barycentric(on_entity)[corner];
        return reference_point(weights);
    };
    Simplex piece(mesh.data().vertices, entity_corners(mesh.data(), cell, dimension, entity).data(), dimension);
    Point reference = in_cell(piece.nearest(point));
    for (int step = 0; mesh.geometry_order() == 2 && step < max_newton_steps; ++step) {
        const Simplex tangent = tangent_cell(mesh.data(), cell, reference);
        piece.origin = tangent.position(in_cell({}));
        piece.axes[0] = tangent.position(in_cell({1, 0})) - piece.origin;
        if (dimension == 2) piece.axes[1] = tangent.position(in_cell({0, 1})) - piece.origin;
        const Point previous = std::exchange(reference, in_cell(piece.nearest(point)));
        if (length(reference - previous) < tolerance) break;
    }
    return reference;
}

double squared_distance(const Mesh& mesh, const CellPoint& place, const Point& point) {
    const Point gap = mesh.position(place.cell, place.reference) - point;
    return dot(gap, gap);
}

bool fills_space(const Mesh& mesh) {
    return mesh.dimension() == mesh.space_dimension();
}

/// Locator::walk() where the cells are straight and fill their space, as they nearly always do. It has the arithmetic
/// of Simplex::coordinates() with the dimension known.
template <int Dimension>
CellPoint walk_straight(const Mesh& mesh, const Point& point, Index cell) {
    const MeshData& data = mesh.data();
    const CellFacet* neighbours = nullptr;
    for (int step = 0; step < max_steps && cell != no_index; ++step) {
        const std::size_t first = std::size_t(cell) * (Dimension + 1);
        const Point& origin = data.vertices[data.cells[first]];
        const Point offset = point - origin;
        const Point u = data.vertices[data.cells[first + 1]] - origin;
        const Point v = data.vertices[data.cells[first + 2]] - origin;
        const Point normal = cross(u, v);
        Point reference;
        if constexpr (Dimension == 2) {
            reference = {cross(offset, v).z / normal.z, cross(u, offset).z / normal.z};
        } else {
            const Point w = data.vertices[data.cells[first + 3]] - origin;
            const Point turned = cross(offset, w);
            const double determinant = dot(normal, w);
            reference = {-dot(v, turned) / determinant, dot(u, turned) / determinant,
                         dot(offset, normal) / determinant};
        }
        const Weight lowest = lowest_weight(reference, Dimension);
        if (lowest.value >= -tolerance) return {cell, reference};
        if (neighbours == nullptr) neighbours = mesh.neighbours().data();
        cell = neighbours[first + lowest.vertex].cell;
    }
    return {};
}

} // namespace

CellPoint Locator::locate(const Point& point, Index hint) const {
    if (mesh_.cell_count() == 0) return {no_index, {}, true};
    const Point target{point.x, point.y, mesh_.space_dimension() == 2 ? 0 : point.z};
    CellPoint found = hint >= 0 && hint < mesh_.cell_count() ? walk(target, hint) : CellPoint{};
    if (found.cell == no_index && fills_space(mesh_)) found = search(target);
    if (found.cell == no_index) found = fills_space(mesh_) ? project_onto_boundary(target) : project_onto_cells(target);
    // A point that is not finite is near nothing.
    return found.cell == no_index ? CellPoint{0, {}, true} : found;
}

Point Locator::coordinates(Index cell, const Point& point) const {
    const Point straight = straight_cell(mesh_.data(), cell).coordinates(point);
    // Far from a curved cell its map means nothing, and the straight one shows the way.
    if (mesh_.geometry_order() == 1 || lowest_weight(straight, mesh_.dimension()).value < -1) return straight;
    Point reference = straight;
    for (int step = 0; step < max_newton_steps; ++step) {
        const Point previous = std::exchange(reference, tangent_cell(mesh_.data(), cell, reference).coordinates(point));
        if (length(reference - previous) < tolerance) return reference;
    }
    return straight;
}

CellPoint Locator::walk(const Point& point, Index cell) const {
    const int dimension = mesh_.dimension();
    if (fills_space(mesh_) && mesh_.geometry_order() == 1)
        return dimension == 2 ? walk_straight<2>(mesh_, point, cell) : walk_straight<3>(mesh_, point, cell);
    for (int step = 0; step < max_steps && cell != no_index; ++step) {
        const CellPoint place{cell, coordinates(cell, point)};
        const Weight lowest = lowest_weight(place.reference, dimension);
        if (lowest.value >= -tolerance) {
            const bool on_cell = fills_space(mesh_) || std::sqrt(squared_distance(mesh_, place, point)) <=
                                                           tolerance * mesh_.cell_diameter(cell);
            return on_cell ? place : CellPoint{};
        }
        cell = mesh_.neighbours()[std::size_t(cell) * (dimension + 1) + opposite_vertex(dimension, lowest.vertex)].cell;
    }
    return {};
}

CellPoint Locator::search(const Point& point) const {
    CellPoint found;
    cell_tree().search({point, point}, [&](Index cell) {
        const Point reference = coordinates(cell, point);
        if (lowest_weight(reference, mesh_.dimension()).value >= -tolerance) found = {cell, reference};
        return found.cell != no_index;
    });
    return found;
}

CellPoint Locator::project_onto_boundary(const Point& point) const {
    const Boundary& sides = boundary();
    const auto project = [&](Index side) {
        const auto [cell, facet] = sides.facets[side];
        return CellPoint{cell, nearest_on_entity(mesh_, cell, mesh_.dimension() - 1, facet, point), true};
    };
    const Index side = sides.tree.nearest(point, [&](Index at) { return squared_distance(mesh_, project(at), point); });
    if (side == no_index) return {};
    CellPoint place = project(side);
    // A point on the boundary may have come with few digits.
    constexpr double rounding = 1e-6;
    place.outside = std::sqrt(squared_distance(mesh_, place, point)) > rounding * mesh_.cell_diameter(place.cell);
    return place;
}

CellPoint Locator::project_onto_cells(const Point& point) const {
    const int dimension = mesh_.dimension();
    const auto project = [&](Index cell) {
        return CellPoint{cell, nearest_on_entity(mesh_, cell, dimension, 0, point)};
    };
    const Index cell =
        cell_tree().nearest(point, [&](Index at) { return squared_distance(mesh_, project(at), point); });
    if (cell == no_index) return {};
    CellPoint place = project(cell);
    const Weight lowest = lowest_weight(coordinates(cell, point), dimension);
    const CellFacet beyond =
        mesh_.neighbours()[std::size_t(cell) * (dimension + 1) + opposite_vertex(dimension, lowest.vertex)];
    place.outside = (lowest.value < -tolerance && beyond.cell == no_index) ||
                    std::sqrt(squared_distance(mesh_, place, point)) > surface_thickness * mesh_.cell_diameter(cell);
    return place;
}

const BoxTree& Locator::cell_tree() const {
    return cell_tree_.get([this] {
        return BoxTree(mesh_.cell_count(),
                       [this](Index cell) { return entity_box(mesh_, cell, mesh_.dimension(), 0); });
    });
}

const Locator::Boundary& Locator::boundary() const {
    return boundary_.get([this] {
        const std::span<const CellFacet> neighbours = mesh_.neighbours();
        const int width = mesh_.dimension() + 1;
        std::vector<CellFacet> facets;
        for (Index slot = 0; slot < std::ssize(neighbours); ++slot)
            if (neighbours[slot].cell == no_index) facets.push_back({slot / width, slot % width});
        BoxTree tree(static_cast<Index>(facets.size()), [&](Index side) {
            return entity_box(mesh_, facets[side].cell, mesh_.dimension() - 1, facets[side].facet);
        });
        return Boundary{std::move(facets), std::move(tree)};
    });
}

} // namespace ritz
