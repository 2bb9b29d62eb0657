#include "fem/assembly/vertex_schemes.hpp"

#include "algebra/sparse/sparse_operations.hpp"
#include "element/mapping.hpp"
#include "mesh/core/simplex.hpp"

#include <algorithm>

namespace ritz {
namespace {

using Entries = std::vector<Triplet<double>>;
using PerCorner = std::array<double, 4>;

/// The cell's measure times the derivative along `velocity` of each barycentric coordinate. They add up to zero.
PerCorner inflows(const Mesh& mesh, Index cell, const Point& velocity) {
    const Simplex simplex = straight_cell(mesh.data(), cell);
    const CellMap map(simplex);
    PerCorner flows{};
    for (int axis = 0; axis < mesh.dimension(); ++axis) {
        flows[axis + 1] = simplex.measure() * dot(map.gradient(axis), velocity);
        flows[0] -= flows[axis + 1];
    }
    return flows;
}

/// The N scheme gives corner i the part k_i (c_i - c_in), where k_i is its inflow if positive, and c_in the mean
/// upstream. PSI drops the parts against the sign of their sum, and scales the others down to that sum.
void distribute(std::span<const Index> corners, const PerCorner& flows, std::span<const double> c, Entries& entries) {
    double through = 0;
    for (const double flow : flows) through += std::max(flow, 0.0);
    if (!(through > 0)) return;
    PerCorner parts{};
    double sum = 0;
    for (std::size_t i = 0; i < corners.size(); ++i) {
        for (std::size_t j = 0; j < corners.size(); ++j)
            if (flows[i] > 0 && flows[j] < 0)
                parts[i] -= flows[i] * flows[j] / through * (c[corners[i]] - c[corners[j]]);
        sum += parts[i];
    }
    double kept = 0;
    for (const double part : parts) kept += (part > 0) == (sum > 0) ? part : 0;
    for (std::size_t i = 0; i < corners.size(); ++i) {
        if (!(flows[i] > 0) || sum == 0 || (parts[i] > 0) != (sum > 0)) continue;
        for (std::size_t j = 0; j < corners.size(); ++j) {
            if (!(flows[j] < 0)) continue;
            const double weight = -sum / kept * flows[i] * flows[j] / through;
            entries.insert(entries.end(), {{corners[i], corners[i], weight}, {corners[i], corners[j], -weight}});
        }
    }
}

} // namespace

SparseMatrix<double> edge_differences(const Mesh& mesh) {
    const Entities& edges = mesh.entities(1);
    const int per_cell = entity_count(mesh.dimension(), 1);
    Entries entries(2 * std::size_t(edges.count));
    for (Index cell = 0; cell < mesh.cell_count(); ++cell)
        for (int number = 0; number < per_cell; ++number) {
            const std::span<const int> ends = entity_vertices(mesh.dimension(), 1, number);
            const auto [low, high] = std::minmax(mesh.cell(cell)[ends[0]], mesh.cell(cell)[ends[1]]);
            const Index edge = edges.of_cells[std::size_t(cell) * per_cell + number];
            entries[2 * std::size_t(edge)] = {edge, low, -1};
            entries[2 * std::size_t(edge) + 1] = {edge, high, 1};
        }
    return from_triplets(edges.count, mesh.vertex_count(), entries);
}

SparseMatrix<double> upwind_volumes(const Mesh& mesh, std::span<const Point> velocities) {
    Entries entries;
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
        const PerCorner flows = inflows(mesh, cell, velocities[cell]);
        for (int facet = 0; facet < 3; ++facet) {
            const int first = (facet + 1) % 3;
            const int second = (facet + 2) % 3;
            Index from = mesh.cell(cell)[first];
            Index to = mesh.cell(cell)[second];
            // Each end of an edge has half of the flux through it, which is -2 times the facing corner's inflow.
            if (mesh.neighbours()[3 * std::size_t(cell) + facet].cell == no_index && flows[facet] < 0)
                entries.insert(entries.end(), {{from, from, -flows[facet]}, {to, to, -flows[facet]}});
            // Through the segment from the middle of the edge to the centre of the cell.
            const double flux = (flows[second] - flows[first]) / 3;
            if (flux < 0) std::swap(from, to);
            entries.insert(entries.end(), {{from, from, std::abs(flux)}, {to, from, -std::abs(flux)}});
        }
    }
    return from_triplets(mesh.vertex_count(), mesh.vertex_count(), entries);
}

SparseMatrix<double> upwind_distribution(const Mesh& mesh, std::span<const Point> velocities,
                                         std::span<const double> c) {
    Entries entries;
    for (Index cell = 0; cell < mesh.cell_count(); ++cell)
        distribute(mesh.cell(cell), inflows(mesh, cell, velocities[cell]), c, entries);
    return from_triplets(mesh.vertex_count(), mesh.vertex_count(), entries);
}

} // namespace ritz
