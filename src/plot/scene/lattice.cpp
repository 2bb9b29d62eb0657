#include "plot/scene/lattice.hpp"

#include "mesh/core/geometry.hpp"
#include "mesh/core/simplex.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace ritz::plot {
namespace {

/// Barycentric coordinates, times the subdivision.
using Weights = std::array<int, 4>;

/// The last weight varies slowest, which puts the cell's vertices in their own order.
std::vector<Weights> lattice_weights(int dimension, int parts) {
    std::vector<Weights> all;
    for (int k = 0; k <= (dimension > 2 ? parts : 0); ++k)
        for (int j = 0; j <= (dimension > 1 ? parts - k : 0); ++j)
            for (int i = 0; i <= parts - j - k; ++i) all.push_back({parts - i - j - k, i, j, k});
    return all;
}

/// Freudenthal's triangulation: each simplex is a path that passes one unit of weight from every vertex to the
/// next, in some order.
std::vector<Lattice::Simplex> triangulate(int dimension, const std::map<Weights, int>& numbers) {
    std::vector<Lattice::Simplex> simplices;
    std::vector<int> order(dimension);
    std::iota(order.begin(), order.end(), 0);
    for (const auto& [start, first] : numbers) {
        do {
            Lattice::Simplex simplex{first};
            Weights weights = start;
            int length = 1;
            for (const int vertex : order) {
                --weights[vertex];
                ++weights[vertex + 1];
                const auto next = numbers.find(weights);
                if (next == numbers.end()) break;
                simplex[length++] = next->second;
            }
            if (length == dimension + 1) simplices.push_back(simplex);
        } while (std::next_permutation(order.begin(), order.end()));
    }
    return simplices;
}

} // namespace

Lattice::Lattice(int dimension, int subdivision) : facets(dimension + 1) {
    const std::vector<Weights> weights = lattice_weights(dimension, subdivision);
    std::map<Weights, int> numbers;
    const double parts = subdivision;
    for (const Weights& point : weights) {
        numbers[point] = static_cast<int>(points.size());
        points.push_back({point[1] / parts, point[2] / parts, point[3] / parts});
    }
    simplices = triangulate(dimension, numbers);
    for (int vertex = 0; vertex <= dimension; ++vertex) {
        Weights corner{};
        corner[vertex] = subdivision;
        whole[vertex] = numbers[corner];
    }

    for (int facet = 0; facet <= dimension; ++facet) {
        const int opposite = opposite_vertex(dimension, facet);
        for (const Simplex& simplex : simplices) {
            Simplex side{};
            int count = 0;
            for (int i = 0; i <= dimension; ++i)
                if (weights[simplex[i]][opposite] == 0) side[count++] = simplex[i];
            if (count == dimension) facets[facet].push_back(side);
        }
    }

    for (int edge = 0; edge < entity_count(dimension, 1); ++edge) {
        const auto ends = entity_vertices(dimension, 1, edge);
        edges.emplace_back();
        for (int step = 0; step <= subdivision; ++step) {
            Weights point{};
            point[ends[0]] = subdivision - step;
            point[ends[1]] = step;
            edges.back().push_back(numbers[point]);
        }
    }
}

int choose_subdivision(const Mesh& mesh, int degree) {
    degree = std::max(degree, mesh.geometry_order());
    if (degree <= 1) return 1;
    constexpr double wanted_pieces = 200'000;
    constexpr double most_pieces = 4'000'000;
    const auto parts_for = [&](double pieces) {
        return static_cast<int>(std::pow(pieces / std::max(mesh.cell_count(), 1), 1.0 / mesh.dimension()));
    };
    // A multiple of the degree samples the Lagrange nodes, where the extremes usually are.
    const int multiple = std::clamp(parts_for(wanted_pieces) / degree, 1, mesh.dimension() == 3 ? 3 : 6);
    return std::clamp(parts_for(most_pieces), 1, multiple * degree);
}

} // namespace ritz::plot
