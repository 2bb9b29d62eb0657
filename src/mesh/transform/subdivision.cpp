#include "mesh/transform/subdivision.hpp"

#include "base/assert.hpp"
#include "base/error.hpp"
#include "mesh/core/boundary.hpp"
#include "mesh/core/editing.hpp"
#include "mesh/core/geometry.hpp"
#include "mesh/core/sides.hpp"
#include "mesh/core/simplex.hpp"
#include "mesh/core/wording.hpp"
#include "mesh/generate/delaunay.hpp"
#include "mesh/generate/structured.hpp"
#include "mesh/transform/lattice.hpp"

#include <algorithm>
#include <utility>

namespace ritz {
namespace {

/// Whether the cut would change anything. Throws an Error if it cannot be made.
bool check_split(const Mesh& mesh, Integer parts) {
    if (parts < 1) fail("an edge cannot be split into {} parts", parts);
    const double cells = mesh.cell_count() * std::pow(double(parts), mesh.dimension());
    require_mesh_size("trunc", mesh.dimension(), cells, cells);
    return parts > 1 && mesh.cell_count() > 0;
}

/// A mesh with the same vertices and nothing else.
MeshData vertices_of(const Mesh& mesh) {
    MeshData result{mesh.dimension(), mesh.space_dimension(), mesh.data().vertices, mesh.data().vertex_labels};
    result.names = mesh.data().names;
    return result;
}

/// Adds a piece of a border, whose label goes to the vertices that `mesh` lacks.
void add_border_piece(MeshData& result, const Mesh& mesh, Index border, const Corners& corners) {
    add_border(result, corners, mesh.border_label(border));
    for (const Index vertex : corners)
        if (vertex >= mesh.vertex_count()) result.vertex_labels[vertex] = mesh.border_label(border);
}

/// Numbers the lattice points of all cells: the vertices, then those inside each edge, face and tetrahedron.
class UniformSplit {
public:
    UniformSplit(const Mesh& mesh, int parts) : mesh_(mesh), parts_(parts), result_(vertices_of(mesh)) {
        for (int dimension = 1; dimension <= mesh.dimension(); ++dimension) {
            inner_[dimension] = lattice(dimension, parts, 1);
            first_[dimension] = static_cast<Index>(result_.vertices.size());
            if (inner_[dimension].empty()) continue;
            result_.vertices.resize(first_[dimension] + inner_[dimension].size() * mesh.entities(dimension).count);
        }
        result_.vertex_labels.resize(result_.vertices.size());
        Weights last{};
        last[mesh.dimension()] = parts;
        numbers_.resize(slot(last) + 1);
    }

    /// The vertices at the `points` of each cell in turn.
    std::vector<Index> vertices_at(const std::vector<Weights>& points) {
        std::vector<Index> vertices;
        for (Index cell = 0; cell < mesh_.cell_count(); ++cell) {
            visit(cell);
            for (const Weights& point : points) vertices.push_back(numbers_[slot(point)]);
        }
        return vertices;
    }

    MeshData run(const std::vector<Weights>& pieces, const std::vector<Weights>& border_pieces) && {
        const int dimension = mesh_.dimension();
        result_.cells.reserve(pieces.size() * mesh_.cell_count());
        for (Index cell = 0; cell < mesh_.cell_count(); ++cell) {
            visit(cell);
            for (const Weights& point : pieces) result_.cells.push_back(numbers_[slot(point)]);
            result_.regions.resize(result_.cells.size() / (dimension + 1), mesh_.region(cell));
            if (mesh_.geometry_order() == 2) curve_pieces(cell, pieces);
        }
        for (Index border = 0; border < mesh_.border_count(); ++border) split_border(border, border_pieces);
        return std::move(result_);
    }

private:
    std::size_t slot(const Weights& point) const {
        const std::size_t side = parts_ + 1;
        return point[1] + side * (point[2] + side * point[3]);
    }

    Point reference(const Weights& point) const {
        return 1.0 / parts_ * Point{double(point[1]), double(point[2]), double(point[3])};
    }

    /// Makes `numbers_` those of a cell. Cells that share an entity agree, as they order its vertices alike.
    void visit(Index cell) {
        const std::span<const Index> vertices = mesh_.cell(cell);
        for (int corner = 0; corner <= mesh_.dimension(); ++corner) {
            Weights point{};
            point[corner] = parts_;
            numbers_[slot(point)] = vertices[corner];
        }
        for (int dimension = 1; dimension <= mesh_.dimension() && !inner_[dimension].empty(); ++dimension) {
            const int count = entity_count(mesh_.dimension(), dimension);
            for (int entity = 0; entity < count; ++entity) {
                const Index number = mesh_.entities(dimension).of_cells[std::size_t(cell) * count + entity];
                place(cell, entity_vertices(mesh_.dimension(), dimension, entity),
                      first_[dimension] + number * static_cast<Index>(inner_[dimension].size()));
            }
        }
    }

    void place(Index cell, std::span<const int> corners, Index number) {
        const std::span<const Index> vertices = mesh_.cell(cell);
        std::array<int, 4> ordered{};
        for (const int corner : corners) {
            const auto is_lower = [&](int other) { return vertices[other] < vertices[corner]; };
            ordered[std::count_if(corners.begin(), corners.end(), is_lower)] = corner;
        }
        const Point& origin = mesh_.vertex(vertices[ordered[0]]);
        for (const Weights& inner : inner_[corners.size() - 1]) {
            Weights point{};
            // From a vertex of the entity itself, a coordinate that is constant on it stays exact.
            Point position = origin;
            for (std::size_t rank = 0; rank < corners.size(); ++rank) {
                point[ordered[rank]] = inner[rank];
                position = position + double(inner[rank]) / parts_ * (mesh_.vertex(vertices[ordered[rank]]) - origin);
            }
            result_.vertices[number] = mesh_.geometry_order() == 1 ? position : mesh_.position(cell, reference(point));
            numbers_[slot(point)] = number++;
        }
    }

    void curve_pieces(Index cell, const std::vector<Weights>& pieces) {
        const int dimension = mesh_.dimension();
        for (std::size_t first = 0; first < pieces.size(); first += dimension + 1)
            for (int edge = 0; edge < entity_count(dimension, 1); ++edge) {
                const std::span<const int> ends = entity_vertices(dimension, 1, edge);
                const Point middle = 0.5 * (reference(pieces[first + ends[0]]) + reference(pieces[first + ends[1]]));
                result_.edge_nodes.push_back(mesh_.position(cell, middle));
            }
    }

    void split_border(Index border, const std::vector<Weights>& pieces) {
        const Index cell = mesh_.border_facets()[border].cell;
        visit(cell);
        const std::span<const Index> vertices = mesh_.cell(cell);
        const int width = mesh_.dimension();
        for (std::size_t first = 0; first < pieces.size(); first += width) {
            Corners corners{no_index, no_index, no_index};
            for (int corner = 0; corner < width; ++corner) {
                Weights point{};
                for (int end = 0; end < width; ++end)
                    point[std::find(vertices.begin(), vertices.end(), mesh_.border(border)[end]) - vertices.begin()] =
                        pieces[first + corner][end];
                corners[corner] = numbers_[slot(point)];
            }
            add_border_piece(result_, mesh_, border, corners);
        }
    }

    const Mesh& mesh_;
    int parts_;
    MeshData result_;
    /// By the entity's dimension: the points inside one, and the number of the first such vertex.
    std::array<std::vector<Weights>, 4> inner_;
    std::array<Index, 4> first_{};
    std::vector<Index> numbers_;
};

/// Puts the vertices after the first `old_count` in the order in which `sequence` first has them.
void order_new_vertices(MeshData& mesh, Index old_count, std::span<const Index> sequence) {
    std::vector<Index> order = all_numbers(old_count);
    std::vector<char> is_placed(mesh.vertices.size());
    for (const Index vertex : sequence)
        if (vertex >= old_count && std::exchange(is_placed[vertex], 1) == 0) order.push_back(vertex);
    RITZ_ASSERT(order.size() == mesh.vertices.size());
    select_vertices(mesh, order);
}

/// New vertices come along the edges, and then in each cell by rows. A border has its turn in its owner, and any other
/// inner edge in the cell around which it runs from its lower vertex to its higher.
MeshData split_in_plane(const Mesh& mesh, int parts) {
    MeshData result = UniformSplit(mesh, parts).run(plane_pieces(parts), lattice_pieces(1, parts));
    const std::vector<Index>& edges = mesh.entities(1).of_cells;
    std::vector<Index> owners(mesh.entities(1).count, no_index);
    for (const CellFacet owner : mesh.border_facets()) owners[edges[3 * owner.cell + owner.facet]] = owner.cell;
    std::vector<Index> sequence;
    for (Index slot = 0; slot < 3 * mesh.cell_count(); ++slot) {
        const Corners ends = facet_corners(mesh.data(), {slot / 3, slot % 3});
        const bool rises = ends[0] < ends[1];
        const Index owner = owners[edges[slot]];
        if (owner != no_index ? owner != slot / 3 : !rises && mesh.neighbours()[slot].cell != no_index) continue;
        const Index first = mesh.vertex_count() + edges[slot] * (parts - 1);
        for (int cut = 0; cut < parts - 1; ++cut) sequence.push_back(first + (rises ? cut : parts - 2 - cut));
    }
    for (std::size_t first = 0; first < result.cells.size(); first += 3) sequence.push_back(result.cells[first]);
    order_new_vertices(result, mesh.vertex_count(), sequence);
    return result;
}

/// New vertices come as the cells meet them.
MeshData split_in_space(const Mesh& mesh, int parts) {
    const int dimension = mesh.dimension();
    UniformSplit split(mesh, parts);
    const std::vector<Index> sequence = split.vertices_at(lattice_from_corner(dimension, parts));
    MeshData result = std::move(split).run(space_pieces(dimension, parts), space_border_pieces(dimension, parts));
    order_new_vertices(result, mesh.vertex_count(), sequence);
    return result;
}

/// The points that cut the edges of a plane mesh.
class EdgeCuts {
public:
    EdgeCuts(const Mesh& mesh, std::span<const Integer> parts, MeshData& result)
        : mesh_(mesh), edges_(mesh.entities(1)), parts_(edges_.count), first_(edges_.count, no_index) {
        for (std::size_t slot = 0; slot < edges_.of_cells.size(); ++slot)
            parts_[edges_.of_cells[slot]] = std::max(parts_[edges_.of_cells[slot]], Index(parts[slot / 3]));
        for (Index slot = 0; slot < std::ssize(edges_.of_cells); ++slot) {
            const Index edge = edges_.of_cells[slot];
            if (first_[edge] != no_index) continue;
            first_[edge] = static_cast<Index>(result.vertices.size());
            const Simplex line(mesh.data().vertices, sorted(facet_corners(mesh.data(), {slot / 3, slot % 3})).data(),
                               1);
            for (Index cut = 1; cut < parts_[edge]; ++cut)
                add_vertex(result, line.position({double(cut) / parts_[edge]}));
        }
    }

    /// Appends the vertices from the first of `ends` up to, but without, the second.
    void append(std::vector<Index>& chain, CellFacet facet, const Corners& ends) const {
        const Index edge = edges_.of_cells[3 * facet.cell + facet.facet];
        chain.push_back(ends[0]);
        for (Index cut = 1; cut < parts_[edge]; ++cut)
            chain.push_back(first_[edge] + (ends[0] < ends[1] ? cut : parts_[edge] - cut) - 1);
    }

    std::vector<Index> around(Index cell) const {
        std::vector<Index> chain;
        for (const int facet : {2, 0, 1}) append(chain, {cell, facet}, facet_corners(mesh_.data(), {cell, facet}));
        return chain;
    }

private:
    const Mesh& mesh_;
    const Entities& edges_;
    std::vector<Index> parts_;
    std::vector<Index> first_;
};

} // namespace

MeshData submesh(const Mesh& mesh, std::span<const Index> cells, int label, BorderOrder order) {
    std::vector<char> kept(mesh.cell_count());
    for (const Index cell : cells) kept[cell] = 1;
    // The first kept cell on a facet other than `facet.cell`.
    const auto kept_beyond = [&](CellFacet facet) {
        CellFacet next = across(mesh, facet);
        while (next.cell != no_index && next.cell != facet.cell && kept[next.cell] == 0) next = across(mesh, next);
        return next.cell != no_index && next.cell != facet.cell;
    };
    MeshData result = mesh.data();
    select_cells(result, cells);
    select_borders(result, numbers_where(mesh.border_count(), [&](Index border) {
                       const CellFacet facet = mesh.border_facets()[border];
                       return kept[facet.cell] != 0 || kept_beyond(facet);
                   }));
    const auto old_count = static_cast<Index>(result.border_labels.size());
    add_missing_borders(result, label);
    if (order == BorderOrder::as_freefem && mesh.space_dimension() == 2) sort_edges_by_owner(result);
    if (order == BorderOrder::as_freefem && mesh.space_dimension() == 3) list_cut_first(result, old_count);
    remove_unused_vertices(result);
    return result;
}

MeshData split_uniformly(const Mesh& mesh, Integer parts) {
    if (!check_split(mesh, parts)) return mesh.data();
    const auto count = static_cast<int>(parts);
    return UniformSplit(mesh, count)
        .run(lattice_pieces(mesh.dimension(), count), lattice_pieces(mesh.dimension() - 1, count));
}

MeshData split_as_freefem(const Mesh& mesh, Integer parts) {
    if (!check_split(mesh, parts)) return mesh.data();
    const auto count = static_cast<int>(parts);
    return mesh.space_dimension() == 2 ? split_in_plane(mesh, count) : split_in_space(mesh, count);
}

MeshData split_at_centres(const Mesh& mesh, bool facets_too) {
    const int dimension = mesh.dimension();
    const int width = dimension + 1;
    const double cells = double(mesh.cell_count()) * width * (facets_too ? dimension : 1);
    require_mesh_size("splitmesh", dimension, cells, cells);
    MeshData result = vertices_of(mesh);
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) add_vertex(result, cell_centre(mesh.data(), cell));
    const auto first_facet = static_cast<Index>(result.vertices.size());
    const auto facet_centre = [&](CellFacet facet) {
        const Index vertex = first_facet + mesh.entities(dimension - 1).of_cells[facet.cell * width + facet.facet];
        if (vertex < std::ssize(result.vertices)) return vertex;
        // Facets are numbered as the cells first meet them, so this one is the next.
        const Simplex side(mesh.data().vertices, facet_corners(mesh.data(), facet).data(), dimension - 1);
        return add_vertex(result, side.position({1.0 / dimension, 1.0 / dimension}));
    };
    for (Index cell = 0; cell < mesh.cell_count(); ++cell)
        for (int facet = 0; facet < width; ++facet)
            for (int corner = width - 1; corner >= 0; --corner) {
                if ((corner == facet) == facets_too) continue;
                // The cell, with its centre for the vertex opposite the facet, and the facet's centre for a corner.
                const std::size_t piece = result.cells.size();
                result.cells.insert(result.cells.end(), mesh.cell(cell).begin(), mesh.cell(cell).end());
                if (facets_too) result.cells[piece + corner] = facet_centre({cell, facet});
                result.cells[piece + facet] = mesh.vertex_count() + cell;
                result.regions.push_back(mesh.region(cell));
            }
    for (Index border = 0; border < mesh.border_count(); ++border)
        for (int corner = facets_too ? dimension - 1 : 0; corner >= 0; --corner) {
            Corners corners = border_corners(mesh.data(), border);
            if (facets_too) corners[corner] = facet_centre(mesh.border_facets()[border]);
            add_border_piece(result, mesh, border, corners);
        }
    return result;
}

MeshData split_triangles(const Mesh& mesh, std::span<const Integer> parts) {
    double cells = 0;
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
        if (parts[cell] < 1)
            fail("{} would be split into {} parts, and the least is 1", describe_cell(mesh.data(), cell), parts[cell]);
        cells += double(parts[cell]) * double(parts[cell]);
    }
    require_mesh_size("splitmesh", 2, cells, cells);
    MeshData result = vertices_of(mesh);
    const EdgeCuts cuts(mesh, parts, result);
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
        std::vector<Index> vertices = cuts.around(cell);
        std::vector<Edge> outline;
        for (Index from = 0; from < std::ssize(vertices); ++from)
            outline.push_back({from, static_cast<Index>((from + 1) % vertices.size())});
        const Simplex triangle = straight_cell(mesh.data(), cell);
        const auto count = static_cast<int>(parts[cell]);
        for (const Weights& inner : lattice(2, count, 1))
            vertices.push_back(
                add_vertex(result, triangle.position({double(inner[1]) / count, double(inner[2]) / count})));
        std::vector<Point> points;
        for (const Index vertex : vertices) points.push_back(result.vertices[vertex]);
        for (const Index corner :
             points.size() == 3 ? std::vector{0, 1, 2} : subdivide_plane(points, outline).triangles)
            result.cells.push_back(vertices[corner]);
        result.regions.resize(result.cells.size() / 3, mesh.region(cell));
    }
    for (Index border = 0; border < mesh.border_count(); ++border) {
        std::vector<Index> chain;
        cuts.append(chain, mesh.border_facets()[border], border_corners(mesh.data(), border));
        chain.push_back(mesh.border(border)[1]);
        for (std::size_t end = 1; end < chain.size(); ++end)
            add_border_piece(result, mesh, border, {chain[end - 1], chain[end], no_index});
    }
    return result;
}

MeshData split_triangles_as_freefem(const Mesh& mesh, std::span<const Integer> parts) {
    if (parts.empty() || parts[0] < 1 || std::count(parts.begin(), parts.end(), parts[0]) < std::ssize(parts))
        return split_triangles(mesh, parts);
    require_mesh_size("splitmesh", 2, 0, double(parts[0]) * double(parts[0]) * mesh.cell_count());
    MeshData straight = mesh.data();
    straight.edge_nodes.clear();
    sort_edges_by_owner(straight);
    return split_as_freefem(Mesh(std::move(straight)), parts[0]);
}

void split_spanning_edges(MeshData& mesh) {
    std::vector<char> on_border(mesh.vertices.size());
    for (const Index vertex : mesh.borders) on_border[vertex] = 1;
    // A border has no middle.
    std::map<Corners, Index> middles;
    for (Index border = 0; border < std::ssize(mesh.border_labels); ++border)
        middles[sorted(border_corners(mesh, border))] = no_index;
    for (Index cell = 0; cell < std::ssize(mesh.regions); ++cell)
        for (int edge = 0; edge < 3; ++edge) {
            const Corners ends = facet_corners(mesh, {cell, edge});
            if (on_border[ends[0]] == 0 || on_border[ends[1]] == 0) continue;
            const auto [entry, is_new] = middles.try_emplace(sorted(ends));
            if (is_new) {
                entry->second = add_vertex(mesh, 0.5 * (mesh.vertices[ends[0]] + mesh.vertices[ends[1]]));
                on_border.push_back(0);
            }
            if (entry->second == no_index) continue;
            // The half that is added comes up later, and may be halved at its other edge.
            const Index apex = mesh.cells[3 * cell + edge];
            mesh.cells.insert(mesh.cells.end(), {apex, entry->second, ends[1]});
            mesh.regions.push_back(mesh.regions[cell]);
            mesh.cells[3 * cell + (edge + 2) % 3] = entry->second;
        }
}

} // namespace ritz
