#include "mesh/adapt/mesh_editor.hpp"

#include "mesh/core/geometry.hpp"

#include <algorithm>

namespace ritz {
namespace {

using Freedom = EditableMesh::Freedom;

/// A move that would make a triangle's shape worse than this, and than it was, is not made.
constexpr double fair_shape = 0.5;
/// In the metric. Shorter moves are not worth a search of the original mesh.
constexpr double least_move = 0.04;
/// What a thread takes at a time. Vertices are numbered layer by layer, so most blocks touch only the two next to them.
constexpr Index vertices_in_block = 4096;

/// Whether the triangle turns counterclockwise by more than rounding could explain.
bool is_upright(const Point& a, const Point& b, const Point& c) {
    const Point u = b - a;
    const Point v = c - a;
    return wedge(u, v) > 1e-10 * ((u.x * u.x + u.y * u.y) + (v.x * v.x + v.y * v.y));
}

/// Half the sum over the triangle with sides `u` and `v`.
double half_squared_sides(const Metric& metric, const Point& u, const Point& v) {
    return metric.squared_length(u) + metric.product(v, v - u);
}

} // namespace

MeshEditor::MeshEditor(const Mesh& original, const FeatureLines& lines, std::span<const Metric> metrics,
                       ThreadPool& threads)
    : original_(original), lines_(lines), threads_(threads), sizes_(metrics.size()), mesh_(original, lines, metrics) {
    std::transform(metrics.begin(), metrics.end(), sizes_.begin(), to_sizes);
}

void MeshEditor::place(Vertex& vertex, const Point& point) const {
    const CellPoint found = original_.locate(point, vertex.origin_cell);
    const Barycentric weights = barycentric(found.reference);
    Metric sizes;
    for (int corner = 0; corner < 3; ++corner)
        sizes = sizes + std::max(weights[corner], 0.0) * sizes_[original_.cell(found.cell)[corner]];
    vertex.point = point;
    vertex.metric = from_sizes(sizes);
    vertex.density = 1 / sizes.determinant();
    vertex.origin_cell = found.cell;
}

double MeshEditor::worst_shape(Index vertex, const Point& moved, Index dropped) const {
    // Area over the sum of the squared sides: 1 if equilateral in the metric, 0 if flat.
    const Metric& metric = mesh_.vertex(vertex).metric;
    double worst = std::numeric_limits<double>::infinity();
    mesh_.for_each_leaving(vertex, [&](Index edge) {
        if (mesh_.to(edge) == dropped || mesh_.apex(edge) == dropped) return;
        const Point& b = point(mesh_.to(edge));
        const Point& c = point(mesh_.apex(edge));
        const Point u = b - moved;
        const Point v = c - moved;
        worst = std::min(worst, is_upright(moved, b, c) ? wedge(u, v) / half_squared_sides(metric, u, v) : -1);
    });
    return std::sqrt(3.0) * mesh_.vertex(vertex).density * worst;
}

bool MeshEditor::is_plainly_fair(const Vertex& vertex, const Ring& ring, const Point& moved) const {
    // The margin leaves what rounding could decide to worst_shape().
    const double least = 1.001 * fair_shape / (std::sqrt(3.0) * vertex.density);
    bool fair = true;
    for (std::size_t side = 1; side < ring.size(); ++side) {
        const Point& b = point(ring[side - 1]);
        const Point& c = point(ring[side]);
        fair &= is_upright(moved, b, c);
        fair &= wedge(b - moved, c - moved) > least * half_squared_sides(vertex.metric, b - moved, c - moved);
    }
    return fair;
}

bool MeshEditor::can_split_at(Index edge, const Point& middle) const {
    for (const Index side : {edge, mesh_.twin(edge)}) {
        if (side == no_index) continue;
        const Point& apex = point(mesh_.apex(side));
        if (!is_upright(middle, apex, point(mesh_.from(side))) || !is_upright(middle, point(mesh_.to(side)), apex))
            return false;
    }
    return true;
}

Index MeshEditor::insert(Index edge, const Point& middle, double parameter) {
    Vertex added{.origin_cell = mesh_.vertex(mesh_.from(edge)).origin_cell};
    place(added, middle);
    if (mesh_.line(edge) != no_index) {
        added.label = mesh_.line_edge(mesh_.line(edge)).label;
        added.freedom = Freedom::on_line;
    }
    return mesh_.split(edge, added, parameter);
}

bool MeshEditor::split(Index edge, double clearance) {
    // Sizes vary linearly, so the point that halves the length in the metric is nearer to the finer end.
    const Index line = mesh_.line(edge);
    const auto [a, b] =
        line == no_index ? std::array{mesh_.from(edge), mesh_.to(edge)} : mesh_.line_edge(line).vertices;
    const Point chord = point(b) - point(a);
    const double contrast = mesh_.vertex(a).metric.length(chord) / mesh_.vertex(b).metric.length(chord);
    const double fraction = std::clamp(1 / (1 + std::sqrt(contrast)), 0.2, 0.8);
    if (line != no_index) return split_line(line, fraction);

    const Point middle = point(a) + fraction * chord;
    for (const Index apex : {mesh_.apex(edge), mesh_.apex(mesh_.twin(edge))})
        if (mesh_.vertex(apex).metric.squared_length(middle - point(apex)) < clearance * clearance) return false;
    if (!can_split_at(edge, middle)) return false;
    queue_edges_around(insert(edge, middle, 0));
    flip_queued();
    return true;
}

bool MeshEditor::split_line(Index line, double fraction) {
    const LineEdge whole = mesh_.line_edge(line);
    if (whole.required) return false;
    const auto [start, end] = whole.parameters;
    const double parameter = lines_.between(start, end, fraction);
    Point middle = lines_.position(parameter);
    // A curve may bulge past the opposite vertex of a thin triangle. The chord is then the best there is.
    if (whole.image == no_index && !can_split_at(mesh_.half_edge_of(line), middle))
        middle = (1 - fraction) * point(whole.vertices[0]) + fraction * point(whole.vertices[1]);
    if (!can_split_at(mesh_.half_edge_of(line), middle)) return false;
    if (whole.image == no_index) {
        queue_edges_around(insert(mesh_.half_edge_of(line), middle, parameter));
        flip_queued();
        return true;
    }

    const auto [image_start, image_end] = mesh_.line_edge(whole.image).parameters;
    const double image_parameter = whole.opposed ? image_end - (parameter - start) : image_start + (parameter - start);
    const Point image_middle = lines_.position(image_parameter);
    if (!can_split_at(mesh_.half_edge_of(whole.image), image_middle)) return false;
    const Index vertex = insert(mesh_.half_edge_of(line), middle, parameter);
    const Index image = insert(mesh_.half_edge_of(whole.image), image_middle, image_parameter);
    const std::array<Index, 2> halves = mesh_.lines_at(vertex);
    const std::array<Index, 2> image_halves = mesh_.lines_at(image);
    for (const int half : {0, 1}) {
        const Index partner = image_halves[whole.opposed ? 1 - half : half];
        mesh_.line_edge(halves[half]).image = partner;
        mesh_.line_edge(partner).image = halves[half];
    }
    queue_edges_around(vertex);
    queue_edges_around(image);
    flip_queued();
    return true;
}

bool MeshEditor::can_remove(Index removed, Index kept) {
    const Freedom freedom = mesh_.vertex(removed).freedom;
    if (freedom == Freedom::pinned) return false;
    if (freedom == Freedom::on_line) {
        const auto [arriving, leaving] = mesh_.lines_at(removed);
        const Index before = mesh_.line_edge(arriving).vertices[0];
        const Index after = mesh_.line_edge(leaving).vertices[1];
        bool joined = false;
        mesh_.for_each_neighbour(before, [&](Index other, Index) { joined |= other == after; });
        mesh_.for_each_neighbour(after, [&](Index other, Index) { joined |= other == before; });
        // On a circle, the chord that replaces two edges spans twice the angle between them.
        const Point in = point(removed) - point(before);
        const Point out = point(after) - point(removed);
        if (joined || 2 * std::abs(std::atan2(wedge(in, out), dot(in, out))) > 1.5 * lines_.max_turn()) return false;
    }
    const double shape = worst_shape(removed, point(kept), kept);
    return shape > 0.02 || (shape > 0 && shape > worst_shape(removed, point(removed)));
}

bool MeshEditor::remove(Index edge, Index removed) {
    const Index kept = mesh_.from(edge) + mesh_.to(edge) - removed;
    const Index line = mesh_.line(edge);
    if ((line == no_index && mesh_.vertex(removed).freedom != Freedom::free) || !can_remove(removed, kept))
        return false;

    if (line != no_index && mesh_.line_edge(line).image != no_index) {
        const LineEdge& whole = mesh_.line_edge(line);
        const int end = (whole.vertices[1] == removed) != whole.opposed ? 1 : 0;
        const auto image_ends = mesh_.line_edge(whole.image).vertices;
        // The two checks hold together only if the two edits share no triangle.
        bool near = image_ends[end] == removed;
        mesh_.for_each_neighbour(removed, [&](Index other, Index) { near |= other == image_ends[end]; });
        if (near || !can_remove(image_ends[end], image_ends[1 - end])) return false;
        mesh_.collapse(mesh_.half_edge_of(whole.image), image_ends[end]);
        mesh_.collapse(mesh_.half_edge_of(line), removed);
        queue_edges_around(image_ends[1 - end]);
    } else {
        mesh_.collapse(edge, removed);
    }
    queue_edges_around(kept);
    flip_queued();
    smooth(kept, 1);
    return true;
}

bool MeshEditor::collapse(Index edge) {
    return remove(edge, mesh_.from(edge)) || remove(edge, mesh_.to(edge));
}

void MeshEditor::find_ring(Index vertex, Ring& ring) const {
    ring.clear();
    if (mesh_.vertex(vertex).freedom != Freedom::free)
        return mesh_.for_each_neighbour(vertex, [&](Index other, Index) { ring.push_back(other); });
    mesh_.for_each_leaving(vertex, [&](Index edge) { ring.push_back(mesh_.to(edge)); });
    ring.push_back(ring.front());
}

bool MeshEditor::smooth(Index vertex, double relaxation) {
    find_ring(vertex, ring_);
    return smooth_within(ring_, vertex, relaxation);
}

bool MeshEditor::smooth_within(const Ring& ring, Index vertex, double relaxation) {
    Vertex& moved = mesh_.vertex(vertex);
    if (moved.freedom != Freedom::free) return moved.freedom == Freedom::on_line && slide(vertex, relaxation);

    // The centre of its triangles, weighted by their areas in the metric: large triangles pull it their way.
    Point pull;
    double weight = 0;
    for (std::size_t side = 1; side < ring.size(); ++side) {
        const Vertex& b = mesh_.vertex(ring[side - 1]);
        const Vertex& c = mesh_.vertex(ring[side]);
        const double triangle = area_of(moved, b, c);
        pull = pull + triangle * (b.point + c.point - 2 * moved.point);
        weight += triangle;
    }
    const Point step = relaxation / (3 * weight) * Point{pull.x, pull.y};
    if (!(moved.metric.squared_length(step) > least_move * least_move)) return false;
    if (!is_plainly_fair(moved, ring, moved.point + step)) {
        const double shape = worst_shape(vertex, moved.point + step);
        if (shape <= 0 || (shape < fair_shape && shape < worst_shape(vertex, moved.point))) return false;
    }
    place(moved, moved.point + step);
    return true;
}

void MeshEditor::smooth_all(double relaxation) {
    // The even blocks move at once, then the odd ones, and last the vertices that could not.
    const Index block_count = (mesh_.ordered_vertices() + vertices_in_block - 1) / vertices_in_block;
    std::vector<std::vector<Index>> left(block_count);
    for (const Index parity : {0, 1})
        threads_.run((block_count + 1 - parity) / 2, [&](std::size_t task, int) {
            const Index block = 2 * static_cast<Index>(task) + parity;
            left[block] = smooth_block(block, relaxation);
        });
    for (const std::vector<Index>& vertices : left)
        for (const Index vertex : vertices) smooth(vertex, relaxation);
    for (Index vertex = mesh_.ordered_vertices(); vertex < mesh_.vertex_slots(); ++vertex)
        if (mesh_.vertex(vertex).leaving != no_index) smooth(vertex, relaxation);
}

std::vector<Index> MeshEditor::smooth_block(Index block, double relaxation) {
    const Index ordered = mesh_.ordered_vertices();
    const auto may_be_moving = [&](Index vertex) {
        const Index other = vertex / vertices_in_block;
        return int(other != block) & int((other ^ block) % 2 == 0) & int(vertex < ordered);
    };
    const Index end = std::min(ordered, (block + 1) * vertices_in_block);
    Ring ring;
    std::vector<Index> left;
    // A move searches the original mesh, and would wait for memory most of the time.
    constexpr Index lead = 6;
    const MeshData& original = original_.data();
    const std::span<const CellFacet> neighbours = original_.neighbours();
    const auto origin_of = [&](Index vertex) {
        return 3 * std::ptrdiff_t(mesh_.vertex(std::min(vertex, end - 1)).origin_cell);
    };
    for (Index vertex = block * vertices_in_block; vertex < end; ++vertex) {
        mesh_.read_ahead_of(6 * vertex);
        mesh_.read_ahead_of(6 * vertex + 3);
        prefetch(original.cells, origin_of(vertex + 3 * lead));
        prefetch(neighbours, origin_of(vertex + 3 * lead));
        for (int corner = 0; corner < 3; ++corner) {
            const std::ptrdiff_t slot = origin_of(vertex + 2 * lead) + corner;
            if (slot < 0) break;
            prefetch(original.vertices, original.cells[slot]);
            prefetch(sizes_, original.cells[slot]);
            prefetch(original.cells, 3 * std::ptrdiff_t(neighbours[slot].cell));
            prefetch(neighbours, 3 * std::ptrdiff_t(neighbours[slot].cell));
        }
        if (mesh_.vertex(vertex).leaving == no_index) continue;
        find_ring(vertex, ring);
        if (std::ranges::any_of(ring, may_be_moving))
            left.push_back(vertex);
        else
            smooth_within(ring, vertex, relaxation);
    }
    return left;
}

bool MeshEditor::slide(Index vertex, double relaxation) {
    const auto [arriving, leaving] = mesh_.lines_at(vertex);
    LineEdge& before = mesh_.line_edge(arriving);
    LineEdge& after = mesh_.line_edge(leaving);
    if (before.image != no_index) return false;
    const double behind = length(before.vertices[0], vertex);
    const double ahead = length(vertex, after.vertices[1]);
    const double step = std::min(relaxation, 1.0) * (ahead - behind) / 2;
    if (std::abs(step) < least_move) return false;

    const double parameter = step > 0 ? lines_.between(after.parameters[0], after.parameters[1], step / ahead)
                                      : lines_.between(before.parameters[0], before.parameters[1], 1 + step / behind);
    const Point target = lines_.position(parameter);
    const double shape = worst_shape(vertex, target);
    if (shape <= 0 || (shape < fair_shape && shape < worst_shape(vertex, point(vertex)))) return false;
    place(mesh_.vertex(vertex), target);
    before.parameters[1] = after.parameters[0] = parameter;
    return true;
}

bool MeshEditor::should_flip(Index edge) const {
    if (mesh_.line(edge) != no_index) return false;
    const Vertex& a = mesh_.vertex(mesh_.from(edge));
    const Vertex& b = mesh_.vertex(mesh_.to(edge));
    const Vertex& c = mesh_.vertex(mesh_.apex(edge));
    const Vertex& d = mesh_.vertex(mesh_.apex(mesh_.twin(edge)));
    // The angles opposite the edge add up to more than a half turn if the sine of their sum is negative.
    const Metric metric = a.metric + b.metric + c.metric + d.metric;
    const Point ca = a.point - c.point;
    const Point cb = b.point - c.point;
    const Point da = a.point - d.point;
    const Point db = b.point - d.point;
    const double at_c = metric.product(ca, cb) * wedge(db, da);
    const double at_d = metric.product(da, db) * wedge(ca, cb);
    return at_c + at_d < -1e-6 * (std::abs(at_c) + std::abs(at_d)) && is_upright(a.point, d.point, c.point) &&
           is_upright(b.point, c.point, d.point);
}

void MeshEditor::queue_edges_around(Index vertex) {
    mesh_.for_each_leaving(vertex,
                           [&](Index edge) { queued_.insert(queued_.end(), {edge, EditableMesh::next(edge)}); });
}

void MeshEditor::flip_queued() {
    // Where the metric varies fast, flips may go round in a circle.
    for (int allowed = 200; !queued_.empty() && allowed > 0;) {
        const Index edge = queued_.back();
        queued_.pop_back();
        if (!should_flip(edge)) continue;
        mesh_.flip(edge);
        --allowed;
        for (const Index side : {edge, mesh_.twin(edge)})
            queued_.insert(queued_.end(), {EditableMesh::next(side), EditableMesh::previous(side)});
    }
    queued_.clear();
}

void MeshEditor::flip_all() {
    // A flip queues every edge that it may spoil, so it is enough to start from those that are wrong now.
    const std::vector<Index> wrong = mesh_.find_edges(
        threads_, [&](Index edge) { return mesh_.twin(edge) > edge; }, [&](Index edge) { return should_flip(edge); });
    for (const Index edge : wrong) {
        queued_.push_back(edge);
        flip_queued();
    }
}

} // namespace ritz
