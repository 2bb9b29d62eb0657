#include "mesh/generate/hull.hpp"

#include "base/error.hpp"
#include "mesh/core/boundary.hpp"
#include "mesh/core/editing.hpp"
#include "mesh/core/geometry.hpp"
#include "mesh/core/wording.hpp"
#include "mesh/generate/delaunay.hpp"
#include "mesh/generate/filling.hpp"
#include "mesh/transform/merging.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// Relative to the size of the whole.
constexpr double resolution = 1e-9;

void check_points(const std::vector<Point>& points, int dimension) {
    for (const Point& point : points)
        if (!std::isfinite(length(point)))
            fail("the point {} is not a finite position", describe_point(point, dimension));
    const std::vector<Index> first = first_coincident(points, resolution * extent(points));
    for (Index point = 0; point < std::ssize(points); ++point)
        if (first[point] != point)
            throw Error(fmt::format("points {} and {} are both at {}", first[point], point,
                                    describe_point(points[point], dimension)),
                        "give each point once", ErrorKind::mesher);
}

/// The corners of a rectangle lie on one circle, and a tie between its diagonals leaves a flat cell inside the mesh.
/// A slight shear breaks such ties, and keeps planes plane.
std::vector<Index> delaunay_tetrahedra(const std::vector<Point>& points) {
    constexpr double shear = 1e-5;
    const double size = extent(points);
    std::vector<Point> sheared;
    for (const Point& point : points) {
        const auto [x, y, z] = 1 / size * (point - points[0]);
        sheared.push_back(Point{x, y, z} + shear * Point{std::numbers::sqrt2 * y + std::numbers::sqrt3 * z,
                                                         std::numbers::pi * z + std::numbers::ln2 * y,
                                                         std::numbers::e * z});
    }
    // Gmsh loses the cells whose spheres reach the box that it puts around the points, so that box is pushed far away.
    constexpr double far = 1e5;
    for (const Point& corner : {Point{1, 1, 1}, Point{1, -1, -1}, Point{-1, 1, -1}, Point{-1, -1, 1}})
        sheared.push_back(far * corner);
    const std::vector<Index> all = mesher_module().tetrahedralise(sheared).cells;
    std::vector<Index> cells;
    for (auto cell = all.begin(); cell != all.end(); cell += 4)
        if (*std::max_element(cell, cell + 4) < std::ssize(points)) cells.insert(cells.end(), cell, cell + 4);
    return cells;
}

/// Points that are in line or in plane, but for rounding, leave flat cells along the hull.
void drop_flat_cells(MeshData& mesh) {
    select_cells(mesh, numbers_where(mesh.regions.size(), [&](Index cell) {
                     const Simplex simplex = straight_cell(mesh, cell);
                     double scale = resolution;
                     for (int axis = 0; axis < mesh.dimension; ++axis) scale *= length(simplex.axes[axis]);
                     return simplex.measure() > scale;
                 }));
}

} // namespace

MeshData hull_mesh(std::vector<Point> points, int dimension, int region, int label) {
    check_points(points, dimension);
    MeshData mesh{dimension, dimension, std::move(points)};
    mesh.vertex_labels.resize(mesh.vertices.size());
    if (std::ssize(mesh.vertices) > dimension)
        mesh.cells = dimension == 2 ? delaunay_triangles(mesh.vertices) : delaunay_tetrahedra(mesh.vertices);
    mesh.regions.assign(mesh.cells.size() / (dimension + 1), region);
    drop_flat_cells(mesh);
    if (mesh.cells.empty())
        throw Error(fmt::format("the {} points lie in one {}, so they enclose nothing", mesh.vertices.size(),
                                dimension == 2 ? "line" : "plane"),
                    {}, ErrorKind::mesher);
    make_cells_positive(mesh);
    add_missing_borders(mesh, label);
    return mesh;
}

MeshData empty_mesh(const Mesh& mesh) {
    MeshData result = mesh.data();
    result.edge_nodes.clear();
    add_missing_borders(result, 0);
    std::vector<char> is_border(mesh.entities(1).count);
    const auto mark = [&](CellFacet facet) -> char& {
        return is_border[mesh.entities(1).of_cells[3 * facet.cell + facet.facet]];
    };
    for (const CellFacet facet : find_border_facets(result)) mark(facet) = 1;

    // Each side of a border that has a triangle, with that triangle on its left.
    const std::vector<Index> sides =
        numbers_where(result.cells.size(), [&](Index slot) { return mark({slot / 3, slot % 3}) != 0; });
    result.cells.clear();
    for (const Index slot : sides) {
        const Corners ends = facet_corners(mesh.data(), {slot / 3, slot % 3});
        result.cells.insert(result.cells.end(), {ends[0], ends[1]});
    }
    remove_unused_vertices(result);
    std::vector<Edge> edges;
    for (std::size_t first = 0; first < result.cells.size(); first += 2)
        edges.push_back({result.cells[first], result.cells[first + 1]});

    const Subdivision faces = subdivide_plane(result.vertices, edges);
    std::vector<Index> old_cells(faces.face_count, no_index);
    for (std::size_t side = 0; side < sides.size(); ++side)
        if (faces.sides[side][0] != no_index) old_cells[faces.sides[side][0]] = sides[side] / 3;
    result.cells = faces.triangles;
    result.regions = faces.face_of_triangle;
    select_cells(result, numbers_where(result.regions.size(),
                                       [&](Index cell) { return old_cells[result.regions[cell]] != no_index; }));
    for (int& region : result.regions) region = mesh.region(old_cells[region]);
    return result;
}

MeshData interface_mesh(const Mesh& mesh, std::span<const Integer> parts) {
    MeshData result{2, 2, mesh.data().vertices, mesh.data().vertex_labels};
    for (Index slot = 0; slot < 3 * mesh.cell_count(); ++slot) {
        const Index other = mesh.neighbours()[slot].cell;
        if (other != no_index && parts[slot / 3] < parts[other])
            add_border(result, facet_corners(mesh.data(), {slot / 3, slot % 3}), 0);
    }
    result.cells = result.borders;
    remove_unused_vertices(result);
    std::vector<Edge> edges;
    for (std::size_t first = 0; first < result.borders.size(); first += 2)
        edges.push_back({result.borders[first], result.borders[first + 1]});
    result.cells = delaunay_triangles(result.vertices, edges);
    result.regions.assign(result.cells.size() / 3, 1);
    drop_flat_cells(result);
    if (result.cells.empty())
        throw Error("the edges between the parts enclose no area", "there are none, or they lie in one line",
                    ErrorKind::mesher);
    return result;
}

} // namespace ritz
