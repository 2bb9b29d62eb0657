#include "mesh/generate/filling.hpp"

#include "base/error.hpp"
#include "base/process/module.hpp"
#include "mesh/core/editing.hpp"
#include "mesh/core/geometry.hpp"
#include "mesh/core/topology.hpp"
#include "mesh/core/wording.hpp"
#include "mesh/search/box_tree.hpp"

namespace ritz {
namespace {

/// Gmsh's tolerances are absolute, so it is given every cavity at about unit size, near the origin.
struct Frame {
    Point origin;
    double scale;

    explicit Frame(const BoundingBox& box)
        : origin(box.lower), scale(std::exp2(std::round(std::log2(length(box.upper - box.lower))))) {}
    Point to_local(const Point& point) const { return 1 / scale * (point - origin); }
    Point to_global(const Point& point) const { return origin + scale * point; }
};

/// Gives the cavity its own points, and returns their numbers in the mesh.
std::vector<Index> gather_points(const MeshData& mesh, Cavity& cavity) {
    std::vector<Index> vertices = cavity.boundary;
    vertices.insert(vertices.end(), cavity.embedded.begin(), cavity.embedded.end());
    std::sort(vertices.begin(), vertices.end());
    vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
    for (const Index vertex : vertices) cavity.points.push_back(mesh.vertices[vertex]);
    for (std::vector<Index>* facets : {&cavity.boundary, &cavity.embedded})
        for (Index& vertex : *facets)
            vertex = static_cast<Index>(std::lower_bound(vertices.begin(), vertices.end(), vertex) - vertices.begin());
    return vertices;
}

Cavity in_frame(const Cavity& cavity, const Frame& frame) {
    Cavity local = cavity;
    for (Point& point : local.points) point = frame.to_local(point);
    for (auto& [point, size] : local.required) point = frame.to_local(point), size /= frame.scale;
    if (cavity.max_size)
        local.max_size = [&](const Point& point) { return cavity.max_size(frame.to_global(point)) / frame.scale; };
    return local;
}

/// Numbers the added points along a curve, so that neighbours lie near each other in memory.
MeshData filled_mesh(const Cavity& cavity, Filling filling, const Frame& frame) {
    MeshData piece{cavity.dimension, cavity.dimension, cavity.points};
    const auto given = static_cast<Index>(cavity.points.size());
    std::vector<Index> numbers(filling.added.size());
    for (const Index added : spatial_order(filling.added)) {
        numbers[added] = static_cast<Index>(piece.vertices.size());
        piece.vertices.push_back(frame.to_global(filling.added[added]));
        if (cavity.dimension == 2) piece.vertices.back().z = 0;
    }
    for (const Index vertex : filling.cells) piece.cells.push_back(vertex < given ? vertex : numbers[vertex - given]);
    order_cells(piece);
    return piece;
}

/// Of the worst tetrahedron, its volume over that of the regular one with the same sum of squared edges.
double least_fullness(const MeshData& piece) {
    double least = 1;
    for (Index cell = 0; cell < std::ssize(piece.regions); ++cell) {
        const Simplex simplex = straight_cell(piece, cell);
        const auto [a, b, c] = simplex.axes;
        const double mean = (4 * (dot(a, a) + dot(b, b) + dot(c, c)) - dot(a + b + c, a + b + c)) / 6;
        least = std::min(least, std::sqrt(72 / (mean * mean * mean)) * simplex.measure());
    }
    return least;
}

} // namespace

const MesherModule& mesher_module() {
    return load_module<MesherModule>("gmsh");
}

MeshData fill_without_slivers(const Cavity& cavity) {
    constexpr double sliver = 0.01;
    constexpr double shrinking = 0.9;
    MeshData first = fill_with_gmsh(cavity);
    const double fullness = least_fullness(first);
    if (fullness > sliver) return first;
    Cavity finer = cavity;
    finer.max_size = [&](const Point& point) { return shrinking * cavity.max_size(point); };
    try {
        if (MeshData second = fill_with_gmsh(finer); least_fullness(second) > 2 * fullness) return second;
    } catch (const Error&) {
        // The first will serve.
    }
    return first;
}

void order_cells(MeshData& piece) {
    const std::size_t width = piece.dimension + 1;
    std::vector<std::array<Index, 4>> cells(piece.cells.size() / width);
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
        std::copy_n(piece.cells.data() + cell * width, width, cells[cell].begin());
        std::sort(cells[cell].begin(), cells[cell].end(), std::greater());
    }
    std::sort(cells.begin(), cells.end());
    piece.cells.clear();
    for (const auto& cell : cells) piece.cells.insert(piece.cells.end(), cell.begin(), cell.begin() + width);
    piece.regions.resize(cells.size());
    make_cells_positive(piece);
}

bool fills_exactly(MeshData& piece, const Cavity& cavity) {
    const int dimension = cavity.dimension;
    double uncovered = 0;
    for (std::size_t first = 0; first < cavity.boundary.size(); first += dimension) {
        Simplex cone(cavity.points, cavity.boundary.data() + first, dimension - 1);
        cone.axes[cone.dimension++] = cavity.points[0] - cone.origin;
        uncovered += cone.signed_measure();
    }
    const double whole = uncovered;
    for (Index cell = 0; cell < std::ssize(piece.regions); ++cell) {
        const double measure = straight_cell(piece, cell).signed_measure();
        if (!(measure > 0)) return false;
        uncovered -= measure;
    }
    piece.borders = cavity.boundary;
    piece.borders.insert(piece.borders.end(), cavity.embedded.begin(), cavity.embedded.end());
    piece.border_labels.resize(piece.borders.size() / dimension);
    const std::vector<CellFacet> facets = find_border_facets(piece);
    return std::abs(uncovered) <= 1e-8 * whole &&
           std::none_of(facets.begin(), facets.end(), [](CellFacet facet) { return facet.cell == no_index; });
}

MeshData fill_with_gmsh(const Cavity& cavity) {
    const Frame frame(box_around(cavity.points));
    const Cavity local = in_frame(cavity, frame);
    const MesherModule& mesher = mesher_module();
    std::string cause;
    for (int attempt = 0; attempt < mesher.attempts; ++attempt) {
        Filling filling = mesher.fill(local, attempt);
        if (cause.empty() && !filling.error.empty()) cause = ": " + filling.error;
        MeshData piece = filled_mesh(cavity, std::move(filling), frame);
        if (fills_exactly(piece, cavity)) return piece;
    }
    throw Error(fmt::format("Gmsh could not mesh the region whose boundary passes through {}{}",
                            describe_point(cavity.points[0], cavity.dimension), cause),
                "look for parts of the boundary that nearly touch, or whose elements differ greatly in size",
                ErrorKind::mesher);
}

void fill_cavity(MeshData& mesh, Cavity cavity, int region, const std::function<MeshData(const Cavity&)>& fill) {
    std::vector<Index> numbers = gather_points(mesh, cavity);
    const MeshData piece = fill(cavity);
    for (const Point& added : std::span(piece.vertices).subspan(cavity.points.size()))
        numbers.push_back(add_vertex(mesh, added));
    for (const Index vertex : piece.cells) mesh.cells.push_back(numbers[vertex]);
    mesh.regions.insert(mesh.regions.end(), piece.regions.size(), region);
}

} // namespace ritz
