#include "mesh/adapt/editable_mesh.hpp"

#include "mesh/core/editing.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// Numbers items in the order in which they are first met.
struct FirstCome {
    std::vector<Index> numbers;
    std::vector<Index> order;
    Index count = 0;

    explicit FirstCome(std::size_t items) : numbers(items, no_index), order(items + 1) {}

    /// Returns the item's number. It has no branch, as the processor could not foresee which items are new.
    Index meet(Index item) {
        const Index is_new = numbers[item] == no_index ? 1 : 0;
        const Index number = numbers[item] += is_new * (count - no_index);
        order[count] = item;
        count += is_new;
        return number;
    }
};

} // namespace

EditableMesh::EditableMesh(const Mesh& mesh, const FeatureLines& lines, std::span<const Metric> metrics)
    : edges_(mesh.data().cells.size()), regions_(mesh.data().regions), line_edges_(lines.edges()),
      line_half_edges_(line_edges_.size(), no_index) {
    vertices_.reserve(metrics.size() + metrics.size() / 4);
    for (Index number = 0; number < mesh.vertex_count(); ++number)
        vertices_.push_back({.point = mesh.vertex(number),
                             .metric = metrics[number],
                             .density = metrics[number].density(),
                             .label = mesh.vertex_label(number)});
    for (const LineEdge& edge : line_edges_)
        for (const Index end : edge.vertices) vertices_[end].freedom = Freedom::on_line;
    for (const Index end : lines.pinned()) vertices_[end].freedom = Freedom::pinned;

    // Half-edge i of a triangle starts at vertex i, so it is the facet opposite vertex i + 2.
    const std::span<const CellFacet> neighbours = mesh.neighbours();
    for (Index edge = 0; edge < edge_slots(); ++edge) {
        const CellFacet other = neighbours[previous(edge)];
        edges_[edge] = {mesh.data().cells[edge],
                        other.cell == no_index ? no_index : next(3 * other.cell + other.facet)};
        Vertex& start = vertices_[from(edge)];
        if (start.leaving == no_index) ++vertex_count_;
        start.leaving = edge;
        start.origin_cell = edge / 3;
    }

    // Not by turning around vertices: where parts of a mesh touch at a point, that would miss some triangles.
    std::vector<std::array<Index, 3>> by_ends;
    for (Index number = 0; number < std::ssize(line_edges_); ++number) {
        const auto [a, b] = line_edges_[number].vertices;
        by_ends.push_back({std::min(a, b), std::max(a, b), number});
    }
    std::sort(by_ends.begin(), by_ends.end());
    for (Index edge = 0; edge < edge_slots(); ++edge) {
        const std::array<Index, 3> key{std::min(from(edge), to(edge)), std::max(from(edge), to(edge)), 0};
        if (vertices_[key[0]].freedom == Freedom::free || vertices_[key[1]].freedom == Freedom::free) continue;
        const auto found = std::lower_bound(by_ends.begin(), by_ends.end(), key);
        if (found != by_ends.end() && (*found)[0] == key[0] && (*found)[1] == key[1])
            attach(edge, {.twin = twin(edge), .line = (*found)[2]});
    }
}

std::array<Index, 2> EditableMesh::lines_at(Index vertex) const {
    std::array<Index, 2> found{no_index, no_index};
    for_each_neighbour(vertex, [&](Index, Index edge) {
        if (line(edge) != no_index) found[line_edges_[line(edge)].vertices[0] == vertex ? 1 : 0] = line(edge);
    });
    return found;
}

Index EditableMesh::add_triangle(int region) {
    regions_.push_back(region);
    edges_.resize(edges_.size() + 3);
    return edge_slots() - 3;
}

void EditableMesh::set_triangle(Index edge, Index from, Index to, Index apex) {
    for (const Index corner : {from, to, apex}) {
        edges_[edge].from = corner;
        vertices_[corner].leaving = edge;
        edge = next(edge);
    }
}

void EditableMesh::attach(Index edge, HalfEdge outside) {
    edges_[edge].twin = outside.twin;
    edges_[edge].line = outside.line;
    if (outside.twin != no_index) edges_[outside.twin] = {from(outside.twin), edge, outside.line};
    if (outside.line != no_index) line_half_edges_[outside.line] = edge;
}

Index EditableMesh::split_triangle(Index edge, Index middle) {
    const Index rest = add_triangle(regions_[edge / 3]);
    set_triangle(rest, middle, to(edge), apex(edge));
    set_triangle(edge, from(edge), middle, apex(edge));
    attach(next(rest), edges_[next(edge)]);
    attach(next(edge), {.twin = previous(rest)});
    return rest;
}

Index EditableMesh::split(Index edge, const Vertex& added, double parameter) {
    const Index middle = vertex_slots();
    vertices_.push_back(added);
    ++vertex_count_;

    std::array<Index, 2> lines{line(edge), no_index};
    if (lines[0] != no_index) {
        lines[1] = static_cast<Index>(line_edges_.size());
        line_edges_.push_back(line_edges_[lines[0]]);
        line_half_edges_.push_back(no_index);
        LineEdge& first = line_edges_[lines[0]];
        first.vertices[1] = line_edges_.back().vertices[0] = middle;
        first.parameters[1] = line_edges_.back().parameters[0] = parameter;
        if (first.vertices[0] != from(edge)) std::swap(lines[0], lines[1]);
    }
    const Index other = twin(edge);
    const Index rest = split_triangle(edge, middle);
    attach(edge, {.twin = other == no_index ? no_index : split_triangle(other, middle), .line = lines[0]});
    attach(rest, {.twin = other, .line = lines[1]});
    return middle;
}

void EditableMesh::remove_triangle(Index edge) {
    // Its two other sides become one edge. At most one of them is on a line, so at least one has a twin.
    HalfEdge kept = edges_[next(edge)];
    HalfEdge joined = edges_[previous(edge)];
    if (kept.twin == no_index) std::swap(kept, joined);
    attach(kept.twin, {.twin = joined.twin, .line = std::max(kept.line, joined.line)});
    vertices_[from(kept.twin)].leaving = kept.twin;
    vertices_[to(kept.twin)].leaving = next(kept.twin);
    for (const Index side : {edge, next(edge), previous(edge)}) edges_[side] = {};
}

void EditableMesh::collapse(Index edge, Index removed) {
    const Index kept = from(edge) == removed ? to(edge) : from(edge);
    if (const Index gone = line(edge); gone != no_index) {
        const int side = line_edges_[gone].vertices[0] == removed ? 1 : 0;
        LineEdge& longer = line_edges_[lines_at(removed)[1 - side]];
        longer.vertices[side] = kept;
        longer.parameters[side] = line_edges_[gone].parameters[side];
        line_half_edges_[gone] = no_index;
    }
    for_each_leaving(removed, [&](Index leaving) { edges_[leaving].from = kept; });
    if (twin(edge) != no_index) remove_triangle(twin(edge));
    remove_triangle(edge);
    vertices_[removed].leaving = no_index;
    --vertex_count_;
}

void EditableMesh::flip(Index edge) {
    const Index other = twin(edge);
    const Index left = apex(edge);
    const Index right = apex(other);
    const HalfEdge sides[] = {edges_[previous(edge)], edges_[next(other)], edges_[previous(other)], edges_[next(edge)]};
    const Index start = from(edge);
    const Index end = from(other);
    set_triangle(edge, right, left, start);
    set_triangle(other, left, right, end);
    attach(next(edge), sides[0]);
    attach(previous(edge), sides[1]);
    attach(next(other), sides[2]);
    attach(previous(other), sides[3]);
}

void EditableMesh::renumber() {
    FirstCome triangles(regions_.size());
    for (Index seed = 0, done = 0; seed < edge_slots(); seed += 3) {
        if (from(seed) != no_index) triangles.meet(seed / 3);
        // Breadth first. Where there is no neighbour, a triangle meets itself.
        for (; done < triangles.count; ++done)
            for (Index edge = 3 * triangles.order[done], end = edge + 3; edge < end; ++edge) {
                triangles.meet((twin(edge) == no_index ? edge : twin(edge)) / 3);
                prefetch(edges_, twin(edge));
            }
    }
    const auto renumbered = [&](Index edge) {
        return edge == no_index ? no_index : 3 * triangles.numbers[edge / 3] + edge % 3;
    };

    FirstCome corners(vertices_.size());
    std::vector<Index> leaving(vertices_.size() + 1);
    std::vector<HalfEdge>& edges = spare_edges_;
    edges.reserve(4 * std::size_t(triangles.count));
    edges.resize(3 * std::size_t(triangles.count));
    std::vector<int> regions(triangles.count);
    for (Index triangle = 0; triangle < triangles.count; ++triangle) {
        prefetch(edges_, 3 * triangles.order[std::min(triangle + 16, triangles.count - 1)] + 1);
        regions[triangle] = regions_[triangles.order[triangle]];
        for (int side = 0; side < 3; ++side) {
            const HalfEdge& old = edges_[3 * triangles.order[triangle] + side];
            leaving[corners.count] = 3 * triangle + side;
            edges[3 * triangle + side] = {corners.meet(old.from), renumbered(old.twin), old.line};
        }
    }
    std::vector<Vertex>& vertices = spare_vertices_;
    vertices.clear();
    vertices.reserve(vertex_count_ + vertex_count_ / 4);
    for (Index number = 0; number < corners.count; ++number)
        vertices.emplace_back(vertices_[corners.order[number]]).leaving = leaving[number];
    for (std::size_t number = 0; number < line_edges_.size(); ++number) {
        if (line_half_edges_[number] == no_index) continue;
        line_half_edges_[number] = renumbered(line_half_edges_[number]);
        for (Index& end : line_edges_[number].vertices) end = corners.numbers[end];
    }
    ordered_vertices_ = corners.count;
    vertices_.swap(vertices);
    edges_.swap(edges);
    regions_ = std::move(regions);
}

MeshData EditableMesh::to_mesh() const {
    MeshData mesh{.regions = regions_};
    for (const Vertex& vertex : vertices_) {
        mesh.vertices.push_back(vertex.point);
        mesh.vertex_labels.push_back(vertex.label);
    }
    for (const HalfEdge& edge : edges_) mesh.cells.push_back(edge.from);

    std::vector<std::pair<double, std::size_t>> along_lines;
    for (std::size_t number = 0; number < line_edges_.size(); ++number)
        if (line_half_edges_[number] != no_index) along_lines.emplace_back(line_edges_[number].parameters[0], number);
    std::sort(along_lines.begin(), along_lines.end());
    for (const auto& [parameter, number] : along_lines) {
        const LineEdge& edge = line_edges_[number];
        add_border(mesh, {edge.vertices[0], edge.vertices[1]}, edge.label);
        for (const int label : edge.further_labels) add_border(mesh, {edge.vertices[0], edge.vertices[1]}, label);
    }
    return mesh;
}

} // namespace ritz
