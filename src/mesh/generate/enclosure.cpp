#include "mesh/generate/enclosure.hpp"

#include "base/error.hpp"
#include "mesh/core/boundary.hpp"
#include "mesh/core/editing.hpp"
#include "mesh/core/geometry.hpp"
#include "mesh/core/wording.hpp"
#include "mesh/generate/filling.hpp"
#include "mesh/generate/structured.hpp"
#include "mesh/generate/volume_sizes.hpp"
#include "mesh/search/box_tree.hpp"
#include "mesh/transform/subdivision.hpp"

#include <algorithm>
#include <optional>

namespace ritz {
namespace {

/// The mean volume of the tetrahedra that Gmsh makes for edges of length 1.
constexpr double unit_volume = 0.2;
/// The mean volume to aim at, as a part of the largest that is allowed.
constexpr double mean_of_largest = 0.4;
/// What Gmsh holds for each tetrahedron, in vertices of a finished mesh.
constexpr double mesher_overhead = 15;

double size_for(double mean_volume) {
    return std::cbrt(mean_volume / unit_volume);
}

/// Side 2t of triangle t is the one from which it turns counterclockwise, and side 2t + 1 the other.
Corners side_corners(const Mesh& surface, Index side) {
    const std::span<const Index> vertices = surface.cell(side / 2);
    return {vertices[0], vertices[1 + side % 2], vertices[2 - side % 2]};
}

/// The sides of triangles that look into one part of space.
struct Compartment {
    std::vector<Index> sides;
    /// Negative for the sides that look out from a piece of the surface.
    double volume = 0;
};

/// From the solid angles under which the sides are seen.
bool contains(const Mesh& surface, const Compartment& compartment, const Point& point) {
    double angle = 0;
    for (const Index side : compartment.sides) {
        const Corners corners = side_corners(surface, side);
        const Point a = surface.vertex(corners[0]) - point;
        const Point b = surface.vertex(corners[1]) - point;
        const Point c = surface.vertex(corners[2]) - point;
        angle += std::atan2(dot(a, cross(c, b)), length(a) * length(b) * length(c) + dot(a, b) * length(c) +
                                                     dot(b, c) * length(a) + dot(c, a) * length(b));
    }
    return angle > std::numbers::pi;
}

/// Just off the first side.
Point inner_point(const Mesh& surface, const Compartment& compartment) {
    const Simplex triangle(surface.data().vertices, side_corners(surface, compartment.sides[0]).data(), 2);
    const Point normal = cross(triangle.axes[0], triangle.axes[1]);
    return triangle.position({1.0 / 3, 1.0 / 3}) + 1e-5 / std::sqrt(length(normal)) * normal;
}

/// The side that faces `side` across the wedge of space at one of its edges.
Index facing_side(const Mesh& surface, Index side, int facet) {
    const MeshData& data = surface.data();
    Corners ends = facet_corners(data, {side / 2, facet});
    if (side % 2 == 1) std::swap(ends[0], ends[1]);
    const Simplex edge(data.vertices, ends.data(), 1);
    const auto spoke = [&](Index cell) {
        const Point centre = cell_centre(data, cell);
        return centre - edge.position(edge.coordinates(centre));
    };
    const Point start = spoke(side / 2);
    const Point normal = 1 / length(edge.axes[0]) * cross(edge.axes[0], start);
    Index best = side ^ 1;
    double least = 2 * std::numbers::pi;
    for (CellFacet next = across(surface, {side / 2, facet}); next.cell != no_index && next.cell != side / 2;
         next = across(surface, next)) {
        double angle = std::atan2(dot(spoke(next.cell), normal), dot(spoke(next.cell), start));
        if (angle < 0) angle += 2 * std::numbers::pi;
        if (angle >= least) continue;
        least = angle;
        best = 2 * next.cell + (facet_corners(data, next)[0] == ends[0] ? 1 : 0);
    }
    return best;
}

/// The sets of sides that are joined by their edges.
std::vector<Compartment> find_shells(const Mesh& surface) {
    std::vector<Compartment> shells;
    std::vector<char> reached(2 * std::size_t(surface.cell_count()));
    for (Index start = 0; start < std::ssize(reached); ++start) {
        if (reached[start] != 0) continue;
        reached[start] = 1;
        Compartment shell{{start}};
        double scale = 0;
        for (std::size_t next = 0; next < shell.sides.size(); ++next) {
            const Index side = shell.sides[next];
            Simplex cone(surface.data().vertices, side_corners(surface, side).data(), 2);
            cone.axes[cone.dimension++] = surface.vertex(surface.cell(start / 2)[0]) - cone.origin;
            shell.volume += cone.signed_measure();
            scale += cone.measure();
            for (int facet = 0; facet < 3; ++facet)
                if (const Index other = facing_side(surface, side, facet); reached[other] == 0) {
                    reached[other] = 1;
                    shell.sides.push_back(other);
                }
        }
        // The two sides of an open sheet cancel, but for rounding.
        if (std::abs(shell.volume) <= 1e-10 * scale) shell.volume = 0;
        std::sort(shell.sides.begin(), shell.sides.end());
        shells.push_back(std::move(shell));
    }
    return shells;
}

void check_closed(const Mesh& surface, const Compartment& outside) {
    const auto both = std::adjacent_find(outside.sides.begin(), outside.sides.end(),
                                         [](Index side, Index next) { return side / 2 == next / 2; });
    if (both == outside.sides.end()) return;
    Point place = cell_centre(surface.data(), *both / 2);
    const std::span<const CellFacet> neighbours = surface.neighbours();
    for (const Index side : outside.sides)
        for (int facet = 0; facet < 3; ++facet)
            if (neighbours[side / 2 * 3 + facet].cell == no_index)
                place = surface.vertex(facet_corners(surface.data(), {side / 2, facet})[0]);
    throw Error(fmt::format("the surface is not closed: it has a free edge at {}", describe_point(place, 3)),
                "pieces that are glued together need the same vertices along the edges that they share",
                ErrorKind::mesher);
}

/// Where an edge passes through a triangle with which it shares no vertex.
std::optional<Point> piercing(const Mesh& surface, const Corners& ends, Index cell) {
    const std::span<const Index> corners = surface.cell(cell);
    if (std::find_first_of(corners.begin(), corners.end(), ends.begin(), ends.end()) != corners.end()) return {};
    const Simplex triangle = straight_cell(surface.data(), cell);
    const Simplex edge(surface.data().vertices, ends.data(), 1);
    const Point normal = cross(triangle.axes[0], triangle.axes[1]);
    const double rise = dot(edge.axes[0], normal);
    if (std::abs(rise) <= 1e-8 * length(edge.axes[0]) * length(normal)) return {};
    const double along = dot(triangle.origin - edge.origin, normal) / rise;
    const Point place = edge.position({along});
    const Barycentric weights = barycentric(triangle.coordinates(place));
    if (along < 0 || along > 1 || *std::min_element(weights.begin(), weights.end()) < -1e-12) return {};
    return place;
}

void check_triangles(const Mesh& surface) {
    const auto box_of = [&](std::span<const Index> vertices) {
        BoundingBox box{surface.vertex(vertices[0]), surface.vertex(vertices[0])};
        for (const Index vertex : vertices) box = merged(box, surface.vertex(vertex));
        return box;
    };
    for (Index cell = 0; cell < surface.cell_count(); ++cell)
        if (!(straight_cell(surface.data(), cell).measure() > 0))
            throw Error(describe_cell(surface.data(), cell) + " is flat", {}, ErrorKind::mesher);
    const BoxTree tree(surface.cell_count(), [&](Index cell) { return box_of(surface.cell(cell)); });
    for (Index slot = 0; slot < 3 * surface.cell_count(); ++slot) {
        const Corners ends = facet_corners(surface.data(), {slot / 3, slot % 3});
        tree.search(box_of(std::span(ends).first(2)), [&](Index cell) {
            if (const std::optional<Point> place = piercing(surface, ends, cell))
                throw Error(fmt::format("the surface meets itself at {}", describe_point(*place, 3)),
                            "its pieces may meet only along edges that both have", ErrorKind::mesher);
            return false;
        });
    }
}

/// Each shell that encloses a volume, with the shells that float directly inside it.
std::vector<Compartment> find_compartments(const Mesh& surface) {
    check_triangles(surface);
    const std::vector<Compartment> shells = find_shells(surface);
    std::vector<Compartment> compartments = shells;
    for (const Compartment& floating : shells) {
        if (floating.volume > 0) continue;
        const Point point = inner_point(surface, floating);
        std::optional<std::size_t> holder;
        for (std::size_t shell = 0; shell < shells.size(); ++shell)
            if (shells[shell].volume > 0 && (!holder || shells[shell].volume < shells[*holder].volume) &&
                contains(surface, shells[shell], point))
                holder = shell;
        if (!holder) {
            check_closed(surface, floating);
            continue;
        }
        Compartment& compartment = compartments[*holder];
        compartment.sides.insert(compartment.sides.end(), floating.sides.begin(), floating.sides.end());
        compartment.volume += floating.volume;
    }
    std::erase_if(compartments, [](const Compartment& compartment) { return compartment.volume <= 0; });
    return compartments;
}

Cavity cavity_of(const Mesh& surface, Compartment compartment) {
    Cavity cavity{3};
    std::vector<Index>& sides = compartment.sides;
    std::sort(sides.begin(), sides.end());
    for (std::size_t next = 0; next < sides.size(); ++next) {
        const Corners corners = side_corners(surface, sides[next]);
        const bool has_both = next + 1 < sides.size() && sides[next + 1] / 2 == sides[next] / 2;
        std::vector<Index>& facets = has_both ? cavity.embedded : cavity.boundary;
        facets.insert(facets.end(), corners.begin(), corners.end());
        if (has_both) ++next;
    }
    return cavity;
}

/// What a compartment is to hold.
struct Content {
    int region = 0;
    /// The length of the edges at a point. Without it they follow the surface.
    std::function<double(const Point&)> size;
    bool coarsen_inside = false;
};

/// Gives no content to a hole.
using ContentRule = std::function<std::optional<Content>(const Mesh& surface, const Compartment&, std::size_t number)>;

/// Into how many parts the surface's edges should be cut, to suit the sizes beside most of it.
Integer surface_parts(const Mesh& surface, const ContentRule& rule) {
    std::vector<double> ratios;
    const std::vector<Compartment> compartments = find_compartments(surface);
    for (std::size_t number = 0; number < compartments.size(); ++number) {
        const std::optional<Content> content = rule(surface, compartments[number], number);
        if (!content || !content->size) continue;
        for (const Index side : compartments[number].sides)
            ratios.push_back(std::sqrt(2 * surface.cell_measure(side / 2)) /
                             content->size(cell_centre(surface.data(), side / 2)));
    }
    if (ratios.empty()) return 1;
    std::sort(ratios.begin(), ratios.end());
    return std::llround(std::clamp(ratios[ratios.size() / 2], 1.0, 1e6));
}

MeshData fill_compartments(const Mesh& surface, const ContentRule& rule, bool keep_surface) {
    if (const Integer parts = keep_surface ? 1 : surface_parts(surface, rule); parts > 1)
        return fill_compartments(Mesh(split_uniformly(surface, parts)), rule, true);
    const MeshData& skin = surface.data();
    MeshData mesh{3, 3, skin.vertices, skin.vertex_labels, {}, {}, skin.cells, skin.regions};
    const std::vector<Compartment> compartments = find_compartments(surface);
    for (std::size_t number = 0; number < compartments.size(); ++number) {
        std::optional<Content> content = rule(surface, compartments[number], number);
        if (!content) continue;
        Cavity cavity = cavity_of(surface, compartments[number]);
        cavity.graded = !content->coarsen_inside;
        cavity.max_size = content->coarsen_inside ? sizes_from_surface(skin.vertices, cavity, std::move(content->size))
                                                  : std::move(content->size);
        fill_cavity(mesh, std::move(cavity), content->region,
                    content->coarsen_inside ? fill_without_slivers : fill_with_gmsh);
    }
    if (mesh.cells.empty())
        throw Error("the surface encloses nothing but holes", "look at the points of `holelist=`", ErrorKind::mesher);
    drop_stray_borders(mesh);
    align_borders(mesh);
    remove_unused_vertices(mesh);
    return mesh;
}

} // namespace

MeshData fill_surface(const Mesh& surface, const VolumeOptions& options) {
    int highest = 0;
    for (const CompartmentSeed& seed : options.seeds) highest = std::max(highest, seed.region);
    int unnamed = 0;
    const auto rule = [&](const Mesh& skin, const Compartment& compartment,
                          std::size_t number) -> std::optional<Content> {
        if (number == 0) unnamed = 0;
        const auto holds = [&](const Point& point) { return contains(skin, compartment, point); };
        if (std::any_of(options.holes.begin(), options.holes.end(), holds)) return {};
        const auto seed = std::find_if(options.seeds.begin(), options.seeds.end(),
                                       [&](const CompartmentSeed& candidate) { return holds(candidate.point); });
        Content content{.region = options.region, .coarsen_inside = options.coarsen_inside};
        double volume = options.max_volume;
        if (seed != options.seeds.end()) {
            content.region = seed->region;
            if (seed->max_volume > 0 && (volume <= 0 || seed->max_volume < volume)) volume = seed->max_volume;
        } else if (options.distinct_regions) {
            content.region = highest + ++unnamed;
        }
        if (!(volume > 0)) return content;
        const double cells = compartment.volume / (mean_of_largest * volume);
        require_mesh_size("tetg", 3, mesher_overhead * cells, cells);
        content.size = [size = size_for(mean_of_largest * volume)](const Point&) { return size; };
        return content;
    };
    return fill_compartments(surface, rule, options.keep_surface);
}

MeshData refill_volume(const Mesh& volume, std::span<const double> max_volumes, bool keep_surface) {
    // A tetrahedron's own volume is a poor measure of the sizes around it, so vertices hold means.
    std::vector<double> sums(volume.vertex_count());
    std::vector<int> counts(volume.vertex_count());
    double cells = 0;
    for (Index cell = 0; cell < volume.cell_count(); ++cell) {
        const double measure = volume.cell_measure(cell);
        const double aim = max_volumes[cell] > 0 ? std::min(measure, mean_of_largest * max_volumes[cell]) : measure;
        cells += measure / aim;
        for (const Index vertex : volume.cell(cell)) sums[vertex] += aim, ++counts[vertex];
    }
    require_mesh_size("tetgreconstruction", 3, mesher_overhead * cells, cells);
    Index hint = no_index;
    const auto size = [&](const Point& point) {
        const CellPoint place = volume.locate(point, hint);
        hint = place.cell;
        double sum = 0;
        for (int corner = 0; corner < 4; ++corner) {
            const Index vertex = volume.cell(place.cell)[corner];
            sum += barycentric(place.reference)[corner] * size_for(sums[vertex] / counts[vertex]);
        }
        return sum;
    };
    const auto rule = [&](const Mesh& skin, const Compartment& compartment, std::size_t) -> std::optional<Content> {
        const CellPoint place = volume.locate(inner_point(skin, compartment));
        if (place.outside) return {};
        return Content{volume.region(place.cell), size};
    };

    // Walls between regions that have no border are kept under a label that nothing else has, and then dropped.
    MeshData walled = volume.data();
    const auto lowest = std::min_element(walled.border_labels.begin(), walled.border_labels.end());
    const int wall = lowest == walled.border_labels.end() ? -1 : std::min(*lowest, 0) - 1;
    std::vector<char> is_border(volume.entities(2).count);
    for (const CellFacet facet : volume.border_facets())
        is_border[volume.entities(2).of_cells[4 * facet.cell + facet.facet]] = 1;
    for (Index slot = 0; slot < std::ssize(walled.cells); ++slot) {
        const Index other = volume.neighbours()[slot].cell;
        if (is_border[volume.entities(2).of_cells[slot]] != 0) continue;
        if (other == no_index || volume.region(slot / 4) < volume.region(other))
            add_border(walled, facet_corners(walled, {slot / 4, slot % 4}), wall);
    }
    MeshData skin{2,
                  3,
                  std::move(walled.vertices),
                  std::move(walled.vertex_labels),
                  std::move(walled.borders),
                  std::move(walled.border_labels)};
    remove_unused_vertices(skin);
    MeshData mesh = fill_compartments(Mesh(std::move(skin)), rule, keep_surface);
    select_borders(mesh, numbers_where(mesh.border_labels.size(),
                                       [&](Index border) { return mesh.border_labels[border] != wall; }));
    mesh.names = volume.data().names;
    return mesh;
}

} // namespace ritz
