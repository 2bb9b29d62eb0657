#include "mesh/transform/lattice.hpp"

#include <algorithm>
#include <functional>
#include <string_view>

namespace ritz {
namespace {

Weights point_at(int parts, int i, int j, int k = 0) {
    return {parts - i - j - k, i, j, k};
}

/// The pieces fill a square of parts x parts, whose far half is folded onto the near one.
std::vector<Weights> triangle_pieces(int parts, bool in_rows) {
    std::vector<Weights> pieces;
    for (int line = 0; line < parts; ++line)
        for (int place = 0; place < parts; ++place) {
            const bool is_folded = line + place >= parts;
            const int i = is_folded ? parts - line : in_rows ? place : line;
            const int j = is_folded ? parts - place : in_rows ? line : place;
            const int step = is_folded ? -1 : 1;
            pieces.insert(pieces.end(),
                          {point_at(parts, i, j), point_at(parts, i + step, j), point_at(parts, i, j + step)});
        }
    return pieces;
}

/// Each cube of the lattice is cut in six, of which the tetrahedron may hold only some.
std::vector<Weights> tetrahedron_pieces(int parts) {
    std::vector<Weights> pieces;
    for (const Weights& start : lattice(3, parts, 0))
        // Corner x + 2y + 4z is at (x, y, z).
        for (const std::string_view digits : {"0124", "1243", "1345", "3456", "2364", "3576"}) {
            std::array<Weights, 4> piece{};
            std::transform(digits.begin(), digits.end(), piece.begin(), [&](char digit) {
                const int corner = digit - '0';
                return point_at(parts, start[1] + corner % 2, start[2] + corner / 2 % 2, start[3] + corner / 4);
            });
            if (std::all_of(piece.begin(), piece.end(), [](const Weights& point) { return point[0] >= 0; }))
                pieces.insert(pieces.end(), piece.begin(), piece.end());
        }
    return pieces;
}

} // namespace

std::vector<Weights> lattice(int dimension, int parts, int least) {
    std::vector<Weights> points{{parts, 0, 0, 0}};
    for (int axis = dimension; axis > 0; --axis) {
        std::vector<Weights> extended;
        for (Weights point : points)
            for (point[axis] = least, point[0] -= least; point[0] >= least; ++point[axis], --point[0])
                extended.push_back(point);
        points = std::move(extended);
    }
    return points;
}

// A piece is a walk that moves one unit of weight once along each link of a path through the vertices.
std::vector<Weights> lattice_pieces(int dimension, int parts) {
    // In a tetrahedron, this path cuts the octahedra along FreeFEM's diagonal. It reverses the orientation.
    const std::array<int, 4> path = dimension == 3 ? std::array{0, 1, 3, 2} : std::array{0, 1, 2, 3};
    std::vector<Weights> pieces;
    for (const Weights& start : lattice(dimension, parts, 0)) {
        std::array<int, 3> links{0, 1, 2};
        do {
            std::array<Weights, 4> walk{start};
            bool inside = true;
            for (int step = 0; step < dimension; ++step) {
                walk[step + 1] = walk[step];
                inside &= --walk[step + 1][path[links[step]]] >= 0;
                ++walk[step + 1][path[links[step] + 1]];
            }
            const int inversions = (links[0] > links[1]) + (links[0] > links[2]) + (links[1] > links[2]);
            if ((inversions % 2 == 1) != (dimension == 3)) std::swap(walk[1], walk[2]);
            if (inside) pieces.insert(pieces.end(), walk.begin(), walk.begin() + dimension + 1);
        } while (std::next_permutation(links.begin(), links.begin() + dimension));
    }
    return pieces;
}

std::vector<Weights> lattice_from_corner(int dimension, int parts) {
    std::vector<Weights> points = lattice(dimension, parts, 0);
    std::sort(points.begin(), points.end(), std::greater());
    return points;
}

std::vector<Weights> plane_pieces(int parts) {
    return triangle_pieces(parts, true);
}

std::vector<Weights> space_pieces(int dimension, int parts) {
    if (dimension < 2) return lattice_pieces(dimension, parts);
    return dimension == 2 ? triangle_pieces(parts, false) : tetrahedron_pieces(parts);
}

std::vector<Weights> space_border_pieces(int dimension, int parts) {
    if (dimension != 2) return space_pieces(dimension - 1, parts);
    std::vector<Weights> pieces;
    for (int end = parts; end > 0; --end)
        pieces.insert(pieces.end(), {point_at(parts, end - 1, 0), point_at(parts, end, 0)});
    return pieces;
}

} // namespace ritz
