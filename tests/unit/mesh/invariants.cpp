#include "unit/mesh/invariants.hpp"

#include "mesh/core/boundary.hpp"
#include "mesh/core/editing.hpp"
#include "mesh/generate/structured.hpp"

#include <algorithm>
#include <gtest/gtest.h>

namespace ritz {

double total_measure(const Mesh& mesh) {
    double sum = 0;
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) sum += mesh.cell_measure(cell);
    return sum;
}

double label_measure(const Mesh& mesh, int label) {
    double sum = 0;
    for (Index border = 0; border < mesh.border_count(); ++border)
        if (mesh.border_label(border) == label) sum += mesh.facet_measure(mesh.border_facets()[border]);
    return sum;
}

void expect_conforming(const Mesh& mesh, bool exact_borders) {
    std::vector<char> used(mesh.vertex_count());
    for (const Index vertex : mesh.data().cells) used[vertex] = 1;
    EXPECT_EQ(std::count(used.begin(), used.end(), 0), 0);
    EXPECT_EQ(count_branchings(mesh), 0);

    Index open_facets = 0;
    for (Index cell = 0; cell < mesh.cell_count(); ++cell)
        for (int facet = 0; facet <= mesh.dimension(); ++facet) {
            const CellFacet other = across(mesh, {cell, facet});
            if (other.cell == no_index) {
                ++open_facets;
            } else if (mesh.dimension() > 1) {
                ASSERT_FALSE(
                    same_orientation(facet_corners(mesh.data(), {cell, facet}), facet_corners(mesh.data(), other)));
            }
        }
    const auto outer = numbers_where(mesh.border_count(), [&](Index border) { return !is_inner_border(mesh, border); });
    EXPECT_EQ(std::ssize(outer), open_facets);
    EXPECT_TRUE(!exact_borders || mesh.border_count() == open_facets);
}

MeshData random_box(int dimension, std::mt19937& random) {
    const auto count = [&] { return Integer(2 + random() % 3); };
    const Integer nx = count(), ny = count(), nz = count();
    const auto pattern = static_cast<int>(random() % 8);
    MeshData mesh = dimension == 1   ? segment_mesh(nx)
                    : dimension == 2 ? square_mesh(nx, ny, {static_cast<Diagonals>(pattern % 5)})
                                     : cube_mesh(nx, ny, nz, {.pattern = pattern});
    for (std::size_t vertex = 0; vertex < mesh.vertices.size(); ++vertex)
        for (int axis = 0; axis < dimension && mesh.vertex_labels[vertex] == 0; ++axis)
            mesh.vertices[vertex][axis] += uniform(random, -0.02, 0.02);
    const auto shuffled = [&](std::size_t size) {
        std::vector<Index> order = numbers_where(size, [](Index) { return true; });
        std::shuffle(order.begin(), order.end(), random);
        return order;
    };
    select_vertices(mesh, shuffled(mesh.vertices.size()));
    select_cells(mesh, shuffled(mesh.regions.size()));
    return mesh;
}

} // namespace ritz
