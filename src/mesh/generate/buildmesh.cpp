#include "mesh/generate/buildmesh.hpp"

#include "base/error.hpp"
#include "mesh/core/boundary.hpp"
#include "mesh/core/editing.hpp"
#include "mesh/core/geometry.hpp"
#include "mesh/core/topology.hpp"
#include "mesh/core/wording.hpp"
#include "mesh/generate/filling.hpp"
#include "mesh/generate/refinement.hpp"
#include "mesh/generate/size_field.hpp"
#include "mesh/generate/structured.hpp"
#include "mesh/transform/subdivision.hpp"

#include <algorithm>
#include <numeric>
#include <optional>
#include <set>

namespace ritz {
namespace {

/// Inner edges are this much longer than the borders' suggest, which gives as many vertices as FreeFEM makes.
constexpr double slack = 1.05;

std::vector<Edge> edges_of(const Outline& outline) {
    std::vector<Edge> edges;
    for (const OutlineEdge& edge : outline.edges) edges.push_back(edge.ends);
    return edges;
}

/// The mean length of the edges at each point.
SizedPoints sizes_at_points(const Outline& outline) {
    const std::vector<int> degrees = point_degrees(outline);
    SizedPoints sized{outline.points, std::vector<double>(outline.points.size())};
    for (const OutlineEdge& edge : outline.edges)
        for (const Index end : edge.ends)
            sized.sizes[end] += Simplex(outline.points, edge.ends.data(), 1).measure() / degrees[end];
    return sized;
}

/// An outline, and the faces into which it cuts the plane.
class Domain {
public:
    Domain(std::span<const SampledBorder> borders, const std::vector<ChosenFace>& chosen)
        : outline_(join_borders(borders, 2)) {
        check_plane_outline(outline_);
        const SizedPoints sized = sizes_at_points(outline_);
        // In the middle of a square, which is as near to one side as to another, the coarser sides set the size.
        constexpr double radius_in_sizes = 0.55;
        std::vector<double> radii = sized.sizes;
        for (double& radius : radii) radius *= radius_in_sizes;
        faces_ = subdivide_plane(outline_.points, edges_of(outline_), radii);
        check_closed();
        sizes_.emplace(sized, faces_);
        regions_.resize(faces_.face_count);
        for (const ChosenFace& face : chosen) choose_face(borders[face.border], face);
        if (!chosen.empty()) return;
        check_directions();
        choose_regions();
    }

    const Outline& outline() const { return outline_; }

    /// The outline's points and edges, with no cells.
    MeshData skeleton() const {
        MeshData mesh{2, 2, outline_.points, outline_.point_labels};
        for (const OutlineEdge& edge : outline_.edges) {
            mesh.borders.insert(mesh.borders.end(), edge.ends.begin(), edge.ends.end());
            mesh.border_labels.push_back(edge.label);
        }
        return mesh;
    }

    /// The faces to mesh, with no points inside them.
    MeshData coarsest() const {
        MeshData mesh = skeleton();
        for (std::size_t triangle = 0; triangle < faces_.face_of_triangle.size(); ++triangle) {
            if (!regions_[faces_.face_of_triangle[triangle]]) continue;
            mesh.regions.push_back(*regions_[faces_.face_of_triangle[triangle]]);
            mesh.cells.insert(mesh.cells.end(), &faces_.triangles[3 * triangle], &faces_.triangles[3 * triangle] + 3);
        }
        std::vector<Index> order = all_numbers(mesh.regions.size());
        std::stable_sort(order.begin(), order.end(),
                         [&](Index a, Index b) { return mesh.regions[a] < mesh.regions[b]; });
        select_cells(mesh, order);
        return mesh;
    }

    double expected_cells() const {
        const std::vector<double> cells = sizes_->cells_in_faces();
        double sum = 0;
        for (Index face = 0; face < faces_.face_count; ++face) sum += regions_[face] ? cells[face] : 0;
        return sum;
    }

    /// With edges `stretch` times as long as the borders and the points ask for.
    MeshData fill(const std::vector<RequiredPoint>& points, double stretch) const {
        std::vector<Cavity> cavities = face_cavities();
        if (points.empty()) return fill(std::move(cavities), *sizes_, stretch);
        const SizeField sizes = place(points, cavities);
        return fill(std::move(cavities), sizes, stretch);
    }

    /// Sizes that are linear between the borders give FreeFEM's number of vertices on most domains, but not on tiny
    /// ones, nor where fine and coarse borders face each other. This meshes those again.
    void match_vertex_count(MeshData& mesh) const;

    /// The border elements of a mesh from fill() are the outline's edges, in order.
    void curve_edges(MeshData& mesh) const;

private:
    MeshData fill(std::vector<Cavity> cavities, const SizeField& sizes, double stretch) const {
        const std::vector<double> cells = sizes_->cells_in_faces();
        MeshData mesh = skeleton();
        // As in FreeFEM, cells are in the order of their regions: that decides a vertex between two of them.
        std::vector<Index> faces = numbers_where(regions_.size(), [&](Index face) { return is_meshed(face); });
        std::stable_sort(faces.begin(), faces.end(), [&](Index a, Index b) { return regions_[a] < regions_[b]; });
        for (const Index face : faces) {
            cavities[face].graded = false;
            cavities[face].max_size = [&](const Point& point) { return slack * stretch * sizes(point); };
            fill_cavity(mesh, std::move(cavities[face]), *regions_[face], cells[face] / (stretch * stretch));
        }
        return mesh;
    }

    const SampledBorder& border_of(std::size_t edge) const { return *outline_.borders[outline_.edges[edge].border]; }
    Index inner_face(std::size_t edge) const {
        const Index face = faces_.sides[edge][border_of(edge).reversed ? 1 : 0];
        return face == no_index && border_of(edge).undirected ? std::max(faces_.sides[edge][0], faces_.sides[edge][1])
                                                              : face;
    }
    bool is_meshed(Index face) const { return face != no_index && regions_[face]; }

    void check_closed() const;
    void check_directions() const;
    void choose_regions();
    void choose_face(const SampledBorder& border, const ChosenFace& chosen);
    std::vector<Cavity> face_cavities() const;
    /// Gives each point to its cavity, and returns the field of sizes that heeds them.
    SizeField place(const std::vector<RequiredPoint>& points, std::vector<Cavity>& cavities) const;

    Outline outline_;
    Subdivision faces_;
    std::optional<SizeField> sizes_;
    /// None for a hole.
    std::vector<std::optional<int>> regions_;
};

void Domain::check_closed() const {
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

void Domain::check_directions() const {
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

void Domain::choose_face(const SampledBorder& border, const ChosenFace& chosen) {
    for (std::size_t edge = 0; edge < outline_.edges.size(); ++edge) {
        if (&border_of(edge) != &border) continue;
        if (const Index face = faces_.sides[edge][chosen.on_right ? 1 : 0]; face != no_index)
            regions_[face] = chosen.region;
        return;
    }
}

void Domain::choose_regions() {
    // As in FreeFEM, a border's first edge says which face it bounds, and the face takes that border's number.
    for (std::size_t edge = 0; edge < outline_.edges.size(); ++edge) {
        const bool is_first = edge == 0 || outline_.edges[edge].border != outline_.edges[edge - 1].border;
        if (is_first && !is_meshed(inner_face(edge))) regions_[inner_face(edge)] = outline_.edges[edge].border;
    }
    for (std::size_t edge = 0; edge < outline_.edges.size(); ++edge)
        if (!is_meshed(faces_.sides[edge][0]) && !is_meshed(faces_.sides[edge][1]))
            regions_[inner_face(edge)] = outline_.edges[edge].border;
}

std::vector<Cavity> Domain::face_cavities() const {
    std::vector<Cavity> cavities(faces_.face_count);
    std::set<std::pair<Index, Index>> seen;
    for (std::size_t edge = 0; edge < outline_.edges.size(); ++edge) {
        const auto [from, to] = outline_.edges[edge].ends;
        if (!seen.insert(std::minmax(from, to)).second) continue;
        const auto [left, right] = faces_.sides[edge];
        if (left == right) {
            cavities[left].embedded.insert(cavities[left].embedded.end(), {from, to});
            continue;
        }
        if (left != no_index) cavities[left].boundary.insert(cavities[left].boundary.end(), {from, to});
        if (right != no_index) cavities[right].boundary.insert(cavities[right].boundary.end(), {to, from});
    }
    return cavities;
}

SizeField Domain::place(const std::vector<RequiredPoint>& points, std::vector<Cavity>& cavities) const {
    SizedPoints all = sizes_at_points(outline_);
    const Mesh& faces = sizes_->background();
    for (const auto& [point, size] : points) {
        const CellPoint place = faces.locate(point);
        if (place.outside || !is_meshed(faces.region(place.cell)))
            throw Error(fmt::format("the point {} of `points=` is outside the domain", describe_point(point, 2)), {},
                        ErrorKind::mesher);
        all.points.push_back(point);
        all.sizes.push_back(size > 0 && std::isfinite(size) ? size : (*sizes_)(point));
        cavities[faces.region(place.cell)].required.push_back({point, all.sizes.back()});
    }
    // This refuses a point that lies on another, or on a border.
    return {all, subdivide_plane(all.points, edges_of(outline_))};
}

void Domain::match_vertex_count(MeshData& mesh) const {
    constexpr double most_cells_counted = 3000;
    // The aim is 20%, and the estimate is itself a few per cent off: a mesh that may meet the aim is left alone.
    constexpr double tolerated_excess = 0.25;
    constexpr double aimed_excess = 0.05;
    constexpr int attempts = 4;
    std::vector<InnerSides> sides;
    for (const auto [left, right] : faces_.sides) sides.push_back({is_meshed(left), is_meshed(right)});
    const double spacing = std::max(1.0, std::sqrt(expected_cells() / most_cells_counted));
    const SpreadSizes spread = spread_sizes(sizes_at_points(outline_), edges_of(outline_), sides, spacing);
    const SizeField sizes(spread.known, spread.faces);

    const auto fixed = double(outline_.points.size());
    const std::vector<double> cells = sizes.cells_in_faces();
    const double wanted =
        spacing == 1 ? double(spread.known.points.size())
                     : (fixed + std::inner_product(cells.begin(), cells.end(), spread.in_domain.begin(), 0.0)) / 2;
    const auto excess = [&](const MeshData& filled) { return std::abs(double(filled.vertices.size()) / wanted - 1); };
    if (excess(mesh) < tolerated_excess) return;
    // The number of vertices is not worth slivers.
    const double quality_floor = least_quality(mesh) / 2;
    const auto offer = [&](MeshData filled) {
        if (excess(filled) < excess(mesh) && least_quality(filled) > quality_floor) mesh = std::move(filled);
    };
    if (wanted <= fixed) return offer(coarsest());
    double stretch = 1;
    for (int attempt = 0; attempt < attempts && excess(mesh) > aimed_excess; ++attempt) {
        MeshData filled = fill(face_cavities(), sizes, stretch);
        stretch *= std::clamp(std::sqrt((double(filled.vertices.size()) - fixed) / (wanted - fixed)), 0.8, 1.25);
        offer(std::move(filled));
    }
}

/// The middle of the parabola over the chord that passes through `sample`. Unlike the sample, it does not depend
/// on the pace of the border's parameter, which could otherwise fold the cell.
Point arc_middle(const Simplex& chord, const Point& sample) {
    const double along = chord.coordinates(sample).x;
    if (!(along > 0.1 && along < 0.9)) return sample;
    return chord.position({0.5}) + 1 / (4 * along * (1 - along)) * (sample - chord.position({along}));
}

void Domain::curve_edges(MeshData& mesh) const {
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

MeshData fill_within_limit(const Domain& domain, const BuildOptions& options) {
    // What is held for each triangle while it is made, in vertices of a finished mesh.
    constexpr double overhead = 5;
    constexpr int attempts = 8;
    const double cells = domain.expected_cells();
    const auto fixed = static_cast<double>(domain.skeleton().vertices.size() + options.points.size());
    const double room = options.max_vertices > 0 ? double(options.max_vertices) - fixed : cells + 1e9;
    if (room < 0)
        throw Error(fmt::format("the borders have {} points, more than `nbvx={}` allows", fixed, options.max_vertices),
                    {}, ErrorKind::mesher);
    require_mesh_size("buildmesh", 2, overhead * std::min(cells, 2 * room), std::min(cells, 2 * room));
    double stretch = std::max(1.0, std::sqrt(cells / (4 * room + 1)));
    for (int attempt = 0; attempt < attempts; ++attempt) {
        MeshData mesh = domain.fill(options.points, stretch);
        try {
            if (stretch == 1 && options.points.empty()) domain.match_vertex_count(mesh);
        } catch (const Error&) {
            // The mesh that there is will serve.
        }
        const double added = double(mesh.vertices.size()) - fixed;
        if (added <= room) return mesh;
        stretch *= 1.02 * std::sqrt(added / std::max(room, 0.5));
    }
    if (options.points.empty()) return domain.coarsest();
    throw Error(fmt::format("`nbvx={}` leaves too little room for the points of `points=`", options.max_vertices), {},
                ErrorKind::mesher);
}

} // namespace

MeshData build_mesh(std::span<const SampledBorder> borders, const BuildOptions& options) {
    const Domain domain(borders, options.faces);
    if (options.warn) warn_of_repeated_edges(domain.outline(), options.warn);
    MeshData mesh = fill_within_limit(domain, options);
    if (options.split_spanning_edges) split_spanning_edges(mesh);
    if (!borders.front().middles.empty()) domain.curve_edges(mesh);
    drop_stray_borders(mesh);
    remove_unused_vertices(mesh);
    if (mesh.cells.empty()) throw Error("the chosen subdomains are outside the borders", {}, ErrorKind::mesher);
    return mesh;
}

MeshData build_coarsest(std::span<const SampledBorder> borders) {
    MeshData mesh = Domain(borders, {}).coarsest();
    remove_unused_vertices(mesh);
    return mesh;
}

MeshData build_curve(std::span<const SampledBorder> borders) {
    const Outline outline = join_borders(borders, 3);
    MeshData curve{1, 3, outline.points, outline.point_labels};
    for (const OutlineEdge& edge : outline.edges) {
        curve.cells.insert(curve.cells.end(), edge.ends.begin(), edge.ends.end());
        const std::vector<int>& regions = outline.borders[edge.border]->regions;
        curve.regions.push_back(regions.empty() ? 0 : regions[edge.step]);
    }
    remove_unused_vertices(curve);
    rebuild_borders(curve);
    return curve;
}

} // namespace ritz
