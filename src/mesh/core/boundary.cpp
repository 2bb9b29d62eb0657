#include "mesh/core/boundary.hpp"

#include "base/error.hpp"
#include "mesh/core/editing.hpp"
#include "mesh/core/geometry.hpp"
#include "mesh/core/simplex.hpp"
#include "mesh/core/wording.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// The unit vector from a facet of a surface or a curve into its cell, at right angles to the facet.
Point inward_direction(const MeshData& mesh, CellFacet facet) {
    const Simplex side(mesh.vertices, facet_corners(mesh, facet).data(), mesh.dimension - 1);
    const Point centre = cell_centre(mesh, facet.cell);
    const Point direction = centre - (side.dimension == 0 ? side.origin : side.position(side.coordinates(centre)));
    return 1 / length(direction) * direction;
}

/// The cells around the facet in `slot`, starting with that slot's.
void gather_ring(std::span<const CellFacet> neighbours, int width, Index slot, std::vector<CellFacet>& ring) {
    ring.assign(1, {slot / width, slot % width});
    for (CellFacet next = neighbours[slot]; next.cell != no_index && next.cell * width + next.facet != slot;
         next = neighbours[next.cell * width + next.facet])
        ring.push_back(next);
}

bool starts_at_lowest(const std::vector<CellFacet>& ring) {
    return std::none_of(ring.begin(), ring.end(), [&](CellFacet facet) { return facet.cell < ring[0].cell; });
}

bool is_ridge(const MeshData& mesh, CellFacet one, CellFacet other, const Ridges& ridges) {
    if (ridges.between_regions && mesh.regions[one.cell] != mesh.regions[other.cell]) return true;
    return mesh.dimension < mesh.space_dimension &&
           -dot(inward_direction(mesh, one), inward_direction(mesh, other)) < std::cos(ridges.angle);
}

/// Whether two cells that share a facet run through it in opposite directions, as those of one orientation do.
bool agree(const MeshData& mesh, CellFacet one, CellFacet other) {
    if (mesh.dimension == 1) return one.facet != other.facet;
    return !same_orientation(facet_corners(mesh, one), facet_corners(mesh, other));
}

/// The signed measure of the cone from `apex` over a triangle, or over a segment of the plane.
double cone_measure(const MeshData& mesh, Index cell, const Point& apex) {
    Simplex cone = straight_cell(mesh, cell);
    cone.axes[cone.dimension++] = apex - cone.origin;
    return cone.signed_measure();
}

/// Adds the middles of a border's edges, which its cell holds.
void append_border_nodes(const Mesh& mesh, Index border, std::vector<Point>& nodes) {
    const int dimension = mesh.dimension();
    const Index cell = mesh.border_facets()[border].cell;
    const int cell_edges = entity_count(dimension, 1);
    for (int edge = 0; edge < entity_count(dimension - 1, 1); ++edge) {
        const std::span<const int> ends = entity_vertices(dimension - 1, 1, edge);
        const Corners key = sorted({mesh.border(border)[ends[0]], mesh.border(border)[ends[1]], no_index});
        for (int other = 0; other < cell_edges; ++other)
            if (sorted(entity_corners(mesh.data(), cell, 1, other)) == key)
                nodes.push_back(mesh.data().edge_nodes[std::size_t(cell) * cell_edges + other]);
    }
}

} // namespace

void rebuild_borders(MeshData& mesh, const Ridges& ridges) {
    mesh.borders.clear();
    mesh.border_labels.clear();
    const std::vector<CellFacet> neighbours = find_neighbours(mesh);
    std::vector<CellFacet> ring;
    for (Index slot = 0; slot < std::ssize(neighbours); ++slot) {
        gather_ring(neighbours, mesh.dimension + 1, slot, ring);
        if (!starts_at_lowest(ring) || (ring.size() == 2 && !is_ridge(mesh, ring[0], ring[1], ridges))) continue;
        const Corners corners = facet_corners(mesh, ring[0]);
        int label = mesh.regions[ring[0].cell];
        for (const CellFacet facet : ring) label = std::min(label, mesh.regions[facet.cell]);
        add_border(mesh, corners, mesh.dimension == 1 ? mesh.vertex_labels[corners[0]] : label);
    }
}

MeshData border_mesh(const Mesh& mesh, std::span<const Index> borders, const Ridges& ridges) {
    MeshData result{mesh.dimension() - 1, 3};
    std::vector<Index> numbers(mesh.vertex_count(), no_index);
    for (const Index border : borders) {
        for (const Index vertex : mesh.border(border)) {
            if (numbers[vertex] == no_index)
                numbers[vertex] = add_vertex(result, mesh.vertex(vertex), mesh.vertex_label(vertex));
            result.cells.push_back(numbers[vertex]);
        }
        result.regions.push_back(mesh.border_label(border));
        if (mesh.geometry_order() == 2) append_border_nodes(mesh, border, result.edge_nodes);
    }
    for (const GroupName& group : mesh.data().names)
        if (group.dimension == result.dimension) result.names.push_back(group);
    rebuild_borders(result, ridges);
    return result;
}

std::vector<std::vector<Index>> boundary_loops(const Mesh& surface) {
    std::multimap<Index, Index> edges;
    for (Index slot = 0; slot < std::ssize(surface.neighbours()); ++slot) {
        if (surface.neighbours()[slot].cell != no_index) continue;
        const Corners ends = facet_corners(surface.data(), {slot / 3, slot % 3});
        edges.emplace(ends[0], ends[1]);
    }
    std::vector<std::vector<Index>> loops;
    while (!edges.empty()) {
        std::vector<Index>& loop = loops.emplace_back();
        for (Index vertex = edges.begin()->first; loop.empty() || vertex != loop.front();) {
            const auto edge = edges.extract(vertex);
            if (edge.empty())
                fail("the triangles that meet at {} face opposite ways", describe_point(surface.vertex(vertex), 3));
            loop.push_back(vertex);
            vertex = edge.mapped();
        }
    }
    return loops;
}

Index count_branchings(const Mesh& mesh) {
    Index count = 0;
    std::vector<CellFacet> ring;
    for (Index slot = 0; slot < std::ssize(mesh.neighbours()); ++slot) {
        gather_ring(mesh.neighbours(), mesh.dimension() + 1, slot, ring);
        if (ring.size() > 2 && starts_at_lowest(ring)) ++count;
    }
    return count;
}

Index count_unmatched_edges(const Mesh& surface, const std::map<int, int>& signs) {
    const Entities& edges = surface.entities(1);
    std::vector<int> flows(edges.count);
    for (Index slot = 0; slot < std::ssize(edges.of_cells); ++slot) {
        const auto sign = signs.find(surface.region(slot / 3));
        const Corners ends = facet_corners(surface.data(), {slot / 3, slot % 3});
        if (sign != signs.end()) flows[edges.of_cells[slot]] += ends[0] < ends[1] ? sign->second : -sign->second;
    }
    return edges.count - static_cast<Index>(std::count(flows.begin(), flows.end(), 0));
}

MeshData orient_closed(const Mesh& mesh, bool unbounded) {
    const MeshData& given = mesh.data();
    MeshData result = given;
    // 1 or -1 once a cell is reached: whether it faces the way of the first cell of its piece.
    std::vector<int> signs(mesh.cell_count());
    for (Index start = 0; start < mesh.cell_count(); ++start) {
        if (signs[start] != 0) continue;
        signs[start] = 1;
        std::vector<Index> piece{start};
        double enclosed = 0;
        for (std::size_t next = 0; next < piece.size(); ++next) {
            const Index cell = piece[next];
            enclosed += signs[cell] * cone_measure(given, cell, mesh.vertex(mesh.cell(start)[0]));
            for (int facet = 0; facet <= mesh.dimension(); ++facet) {
                const CellFacet other = across(mesh, {cell, facet});
                if (other.cell == no_index || across(mesh, other).cell != cell)
                    fail("{} is where the mesh {}, so it has no inside and outside", describe_cell(given, cell),
                         other.cell == no_index ? "ends" : "branches");
                if (signs[other.cell] != 0) continue;
                signs[other.cell] = agree(given, {cell, facet}, other) ? signs[cell] : -signs[cell];
                piece.push_back(other.cell);
            }
        }
        for (const Index cell : piece)
            if ((signs[cell] * enclosed < 0) != unbounded) reverse_cell(result, cell);
    }
    return result;
}

} // namespace ritz
