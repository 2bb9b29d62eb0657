#include "mesh/generate/structured.hpp"

#include "base/error.hpp"
#include "base/memory.hpp"
#include "mesh/core/simplex.hpp"
#include "mesh/core/topology.hpp"

#include <bit>
#include <limits>

namespace ritz {
namespace {

/// The vertices of a grid, x varying fastest, and room for its cells.
MeshData start_grid(std::string_view name, std::initializer_list<Integer> counts, int cells_in_a_box, int region) {
    std::array<Integer, 3> sizes{};
    double vertices = 1;
    double cells = cells_in_a_box;
    int dimension = 0;
    for (const Integer count : counts) {
        if (count < 1) fail("`{}` needs at least 1 cell in each direction, not {}", name, count);
        sizes[dimension++] = count;
        vertices *= double(count) + 1;
        cells *= double(count);
    }
    require_mesh_size(name, dimension, vertices, cells);

    MeshData mesh{dimension, dimension == 2 ? 2 : 3};
    const auto fraction = [&](int axis, Integer step) { return step == 0 ? 0 : double(step) / double(sizes[axis]); };
    mesh.vertices.reserve(static_cast<std::size_t>(vertices));
    for (Integer k = 0; k <= sizes[2]; ++k)
        for (Integer j = 0; j <= sizes[1]; ++j)
            for (Integer i = 0; i <= sizes[0]; ++i)
                mesh.vertices.push_back({fraction(0, i), fraction(1, j), fraction(2, k)});
    mesh.vertex_labels.resize(mesh.vertices.size());
    mesh.regions.assign(static_cast<std::size_t>(cells), region);
    mesh.cells.reserve(mesh.regions.size() * (dimension + 1));
    return mesh;
}

bool rises(Diagonals diagonals, Index i, Index j, Index nx, Index ny) {
    switch (diagonals) {
    case Diagonals::rising: return true;
    case Diagonals::union_jack: return (i + j) % 2 == 1;
    case Diagonals::falling: return false;
    case Diagonals::rising_but_corners: return !((i == nx - 1 && j == 0) || (i == 0 && j == ny - 1));
    case Diagonals::falling_but_corners: return (i == 0 && j == 0) || (i == nx - 1 && j == ny - 1);
    }
    return true;
}

/// The tetrahedra of a box, as four digits each: corner x + 2y + 4z is at (x, y, z).
std::string_view box_corners(int pattern, bool is_odd) {
    switch (pattern) {
    case 1: return "024720373057013504574267";
    case 2: return "406710470137036720361457";
    case 3: return "203401341345345743673246";
    case 4: return "045650671057012702672137";
    case 5: return is_odd ? "04563056013520365367" : "01241247213714574267";
    case 7: return "012412462136315614565367";
    default: return "406704571057013720370267";
    }
}

/// A cube's vertex has one bit of its label for each side that holds it: x = 0, x = 1, y = 0, and so on.
int sides_holding(const Point& point) {
    int sides = 0;
    for (int axis = 0; axis < 3; ++axis) sides |= (int(point[axis] == 0) | int(point[axis] == 1) << 1) << 2 * axis;
    return sides;
}

void add_cube_borders(MeshData& mesh, const std::array<int, 6>& labels) {
    constexpr int label_of_side[] = {3, 1, 0, 2, 4, 5};
    for (Index cell = 0; cell < std::ssize(mesh.regions); ++cell)
        for (int facet = 0; facet < 4; ++facet) {
            const Corners corners = facet_corners(mesh, {cell, facet});
            const unsigned sides =
                mesh.vertex_labels[corners[0]] & mesh.vertex_labels[corners[1]] & mesh.vertex_labels[corners[2]];
            if (sides == 0) continue;
            mesh.borders.insert(mesh.borders.end(), corners.begin(), corners.end());
            mesh.border_labels.push_back(labels[label_of_side[std::countr_zero(sides)]]);
        }
}

} // namespace

void require_mesh_size(std::string_view operation, int dimension, double vertices, double cells) {
    const std::string what = fmt::format("the mesh of {:.3g} cells that `{}` would make", cells, operation);
    require_memory(vertices * (sizeof(Point) + sizeof(int)) + cells * (dimension + 2) * sizeof(Index), what);
    const double limit = double(std::numeric_limits<Index>::max()) / std::max(2, entity_count(dimension, 1));
    if (cells > limit || vertices > limit) fail("{} is too large: the limit is {:.3g} cells", what, limit);
}

MeshData segment_mesh(Integer nx, const SegmentOptions& options) {
    MeshData mesh = start_grid("segment", {nx}, 1, options.region);
    for (Index i = 0; i < nx; ++i) mesh.cells.insert(mesh.cells.end(), {i, i + 1});
    mesh.borders = {0, static_cast<Index>(nx)};
    mesh.border_labels = {options.labels[0], options.labels[1]};
    mesh.vertex_labels.front() = options.labels[0];
    mesh.vertex_labels.back() = options.labels[1];
    return mesh;
}

MeshData square_mesh(Integer nx, Integer ny, const SquareOptions& options) {
    MeshData mesh = start_grid("square", {nx, ny}, 2, options.region);
    const auto columns = static_cast<Index>(nx);
    const auto rows = static_cast<Index>(ny);
    const Index up = columns + 1;
    for (Index j = 0; j < rows; ++j)
        for (Index i = 0; i < columns; ++i) {
            const Index low = j * up + i;
            const Index high = low + up;
            if (rises(options.diagonals, i, j, columns, rows))
                mesh.cells.insert(mesh.cells.end(), {low, low + 1, high + 1, low, high + 1, high});
            else
                mesh.cells.insert(mesh.cells.end(), {low, low + 1, high, high, low + 1, high + 1});
        }
    const auto add_side = [&](int side, Index first, Index step, Index count) {
        for (Index from = first; count > 0; --count, from += step) {
            mesh.borders.insert(mesh.borders.end(), {from, from + step});
            mesh.border_labels.push_back(options.labels[side]);
            mesh.vertex_labels[from] = mesh.vertex_labels[from + step] = options.labels[side];
        }
    };
    add_side(0, 0, 1, columns);
    add_side(1, columns, up, rows);
    add_side(2, rows * up, 1, columns);
    add_side(3, 0, up, rows);
    return mesh;
}

MeshData cube_mesh(Integer nx, Integer ny, Integer nz, const CubeOptions& options) {
    const auto box_cells = static_cast<int>(box_corners(options.pattern, false).size() / 4);
    MeshData mesh = start_grid("cube", {nx, ny, nz}, box_cells, options.region);
    for (Integer k = 0; k < nz; ++k)
        for (Integer j = 0; j < ny; ++j)
            for (Integer i = 0; i < nx; ++i)
                for (const char digit : box_corners(options.pattern, (i + j + k) % 2 == 1)) {
                    const int corner = digit - '0';
                    mesh.cells.push_back(static_cast<Index>(
                        ((k + corner / 4) * (ny + 1) + j + corner / 2 % 2) * (nx + 1) + i + corner % 2));
                }
    for (std::size_t vertex = 0; vertex < mesh.vertices.size(); ++vertex)
        mesh.vertex_labels[vertex] = sides_holding(mesh.vertices[vertex]);
    add_cube_borders(mesh, options.labels);
    return mesh;
}

} // namespace ritz
