#include "mesh/generate/plane_domain.hpp"

#include "mesh/core/editing.hpp"
#include "mesh/core/geometry.hpp"
#include "mesh/core/wording.hpp"

#include <set>

namespace ritz {
namespace {

Outline checked_outline(std::span<const SampledBorder> borders) {
    Outline outline = join_borders(borders, 2);
    check_plane_outline(outline);
    return outline;
}

std::vector<double> sizes_at_points(const Outline& outline) {
    const std::vector<int> degrees = point_degrees(outline);
    std::vector<double> sizes(outline.points.size());
    for (const OutlineEdge& edge : outline.edges)
        for (const Index end : edge.ends)
            sizes[end] += Simplex(outline.points, edge.ends.data(), 1).measure() / degrees[end];
    return sizes;
}

/// The middle of the parabola over the chord that passes through `sample`. Unlike the sample, it does not depend
/// on the pace of the border's parameter, which could otherwise fold the cell.
Point arc_middle(const Simplex& chord, const Point& sample) {
    const double along = chord.coordinates(sample).x;
    if (!(along > 0.1 && along < 0.9)) return sample;
    return chord.position({0.5}) + 1 / (4 * along * (1 - along)) * (sample - chord.position({along}));
}

} // namespace

PlaneDomain::PlaneDomain(std::span<const SampledBorder> borders, const std::vector<ChosenFace>& chosen)
    : outline_(checked_outline(borders)), sizes_(sizes_at_points(outline_)),
      triangulation_(outline_.points, edges_of(outline_)) {
    // In the middle of a square, which is as near to one side as to another, the coarser sides are joined.
    constexpr double radius_in_sizes = 0.55;
    std::vector<double> radii = sizes_;
    for (double& radius : radii) radius *= radius_in_sizes;
    Triangulation weighted = triangulation_;
    weighted.weigh(outline_.points, radii);
    faces_ = weighted.subdivision(edges_of(outline_));
    check_closed();
    regions_.resize(faces_.face_count);
    for (const ChosenFace& face : chosen) choose_face(borders[face.border], face);
    if (!chosen.empty()) return;
    check_directions();
    choose_regions();
}

std::vector<Index> PlaneDomain::meshed_faces() const {
    std::vector<Index> faces = numbers_where(regions_.size(), [&](Index face) { return is_meshed(face); });
    std::stable_sort(faces.begin(), faces.end(), [&](Index a, Index b) { return regions_[a] < regions_[b]; });
    return faces;
}

MeshData PlaneDomain::skeleton() const {
    MeshData mesh{2, 2, outline_.points, outline_.point_labels};
    for (const OutlineEdge& edge : outline_.edges) {
        mesh.borders.insert(mesh.borders.end(), edge.ends.begin(), edge.ends.end());
        mesh.border_labels.push_back(edge.label);
    }
    return mesh;
}

MeshData PlaneDomain::coarsest() const {
    MeshData mesh = skeleton();
    for (std::size_t triangle = 0; triangle < faces_.face_of_triangle.size(); ++triangle) {
        if (!regions_[faces_.face_of_triangle[triangle]]) continue;
        mesh.regions.push_back(*regions_[faces_.face_of_triangle[triangle]]);
        mesh.cells.insert(mesh.cells.end(), &faces_.triangles[3 * triangle], &faces_.triangles[3 * triangle] + 3);
    }
    std::vector<Index> order = all_numbers(mesh.regions.size());
    std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) { return mesh.regions[a] < mesh.regions[b]; });
    select_cells(mesh, order);
    return mesh;
}

Index PlaneDomain::inner_face(std::size_t edge) const {
    const Index face = faces_.sides[edge][border_of(edge).reversed ? 1 : 0];
    return face == no_index && border_of(edge).undirected ? std::max(faces_.sides[edge][0], faces_.sides[edge][1])
                                                          : face;
}

void PlaneDomain::check_closed() const {
    const auto is_exposed = [](const std::array<Index, 2>& sides) { return sides == std::array{no_index, no_index}; };
    const auto exposed = std::find_if(faces_.sides.begin(), faces_.sides.end(), is_exposed);
    if (exposed == faces_.sides.end()) return;
    const std::vector<int> degrees = point_degrees(outline_);
    std::vector<std::string> loose_ends;
    for (std::size_t edge = 0; edge < outline_.edges.size(); ++edge)
        for (int end = 0; end < 2; ++end) {
            const Index point = outline_.edges[edge].ends[end];
            if (degrees[point] != 1 || !is_exposed(faces_.sides[edge])) continue;
            loose_ends.push_back(fmt::format("`{}` {} at {}", border_of(edge).name, end == 0 ? "starts" : "ends",
                                             describe_point(outline_.points[point], 2)));
        }
    if (loose_ends.empty())
        throw Error(fmt::format("border `{}` has the outside on both its sides",
                                border_of(exposed - faces_.sides.begin()).name),
                    "each border must bound the domain or lie inside it", ErrorKind::mesher);
    throw Error(fmt::format("the boundary is not closed: border {}{}, where no other border meets it", loose_ends[0],
                            loose_ends.size() > 1 ? " and " + loose_ends[1] : ""),
                "make the ends meet, or add a border between them", ErrorKind::mesher);
}

void PlaneDomain::check_directions() const {
    // Of the borders that have the outside on one side: those that face away from the domain, and the faces that the
    // others bound.
    std::map<int, std::size_t> wrong_edges;
    std::set<int> right_borders;
    std::set<Index> bounded_faces;
    for (std::size_t edge = 0; edge < outline_.edges.size(); ++edge) {
        if (faces_.sides[edge][0] != no_index && faces_.sides[edge][1] != no_index) continue;
        if (inner_face(edge) == no_index) {
            wrong_edges.emplace(outline_.edges[edge].border, edge);
        } else {
            right_borders.insert(outline_.edges[edge].border);
            bounded_faces.insert(inner_face(edge));
        }
    }
    if (wrong_edges.empty()) return;
    std::string names;
    bool against_others = false;
    for (const auto& [border, edge] : wrong_edges) {
        if (right_borders.contains(border))
            throw Error(fmt::format("border `{}` has the outside on its right in one part and on its left in another, "
                                    "near {}",
                                    border_of(edge).name,
                                    describe_point(outline_.points[outline_.edges[edge].ends[0]], 2)),
                        "it crosses itself or another border: split it there, and reverse one part", ErrorKind::mesher);
        names = fmt::format("`{}`{}{}", border_of(edge).name, names.empty() ? "" : ", ", names);
        against_others |= bounded_faces.contains(std::max(faces_.sides[edge][0], faces_.sides[edge][1]));
    }
    const bool several = wrong_edges.size() > 1;
    const bool may_be_hole = !against_others && !right_borders.empty();
    throw Error(fmt::format("border{} {} run{} {}, with the outside on {} left", several ? "s" : "", names,
                            several ? "" : "s", against_others ? "against the rest of the boundary" : "clockwise",
                            several ? "their" : "its"),
                fmt::format("{}: change the sign of {}",
                            may_be_hole ? "a hole must lie inside the domain, and this does not; to mesh its inside"
                                        : "the domain lies on the left of each border",
                            several ? "their numbers of segments" : "its number of segments"),
                ErrorKind::mesher);
}

void PlaneDomain::choose_face(const SampledBorder& border, const ChosenFace& chosen) {
    for (std::size_t edge = 0; edge < outline_.edges.size(); ++edge) {
        if (&border_of(edge) != &border) continue;
        if (const Index face = faces_.sides[edge][chosen.on_right ? 1 : 0]; face != no_index)
            regions_[face] = chosen.region;
        return;
    }
}

void PlaneDomain::choose_regions() {
    // As in FreeFEM, a border's first edge says which face it bounds, and the face takes that border's number.
    for (std::size_t edge = 0; edge < outline_.edges.size(); ++edge) {
        const bool is_first = edge == 0 || outline_.edges[edge].border != outline_.edges[edge - 1].border;
        if (is_first && !is_meshed(inner_face(edge))) regions_[inner_face(edge)] = outline_.edges[edge].border;
    }
    for (std::size_t edge = 0; edge < outline_.edges.size(); ++edge)
        if (!is_meshed(faces_.sides[edge][0]) && !is_meshed(faces_.sides[edge][1]))
            regions_[inner_face(edge)] = outline_.edges[edge].border;
}

void PlaneDomain::curve_edges(MeshData& mesh) const {
    const Entities edges = number_entities(mesh, 1);
    const std::vector<CellFacet> facets = find_border_facets(mesh);
    std::vector<Point> middles(edges.count);
    for (Index slot = 0; slot < std::ssize(edges.of_cells); ++slot) {
        const Corners ends = facet_corners(mesh, {slot / 3, slot % 3});
        middles[edges.of_cells[slot]] = 0.5 * (mesh.vertices[ends[0]] + mesh.vertices[ends[1]]);
    }
    for (std::size_t edge = 0; edge < facets.size(); ++edge) {
        const Point& sample = border_of(edge).middles[outline_.edges[edge].step];
        middles[edges.of_cells[3 * facets[edge].cell + facets[edge].facet]] =
            arc_middle(Simplex(mesh.vertices, &mesh.borders[2 * edge], 1), {sample.x, sample.y});
    }
    for (const Index edge : edges.of_cells) mesh.edge_nodes.push_back(middles[edge]);
}

} // namespace ritz
