#include "mesh/core/components.hpp"

#include "mesh/core/boundary.hpp"
#include "mesh/core/disjoint_sets.hpp"

namespace ritz {
namespace {

/// Each set is known by a number below `limit`.
MeshPieces numbered_in_order(const std::vector<Index>& sets, Index limit) {
    MeshPieces pieces;
    std::vector<Index> numbers(limit, no_index);
    for (const Index set : sets) {
        if (numbers[set] == no_index) numbers[set] = pieces.count++;
        pieces.numbers.push_back(numbers[set]);
    }
    return pieces;
}

} // namespace

MeshPieces pieces_of_cells(const Mesh& mesh, bool by_vertices) {
    if (by_vertices) {
        const MeshPieces of_vertices = pieces_of_vertices(mesh);
        std::vector<Index> sets;
        for (Index cell = 0; cell < mesh.cell_count(); ++cell) sets.push_back(of_vertices.numbers[mesh.cell(cell)[0]]);
        return numbered_in_order(sets, of_vertices.count);
    }
    DisjointSets sets(mesh.cell_count());
    for (Index cell = 0; cell < mesh.cell_count(); ++cell)
        for (int facet = 0; facet <= mesh.dimension(); ++facet)
            if (const Index other = across(mesh, {cell, facet}).cell; other != no_index) sets.join(cell, other);
    return numbered_in_order(sets.all_lowest(), mesh.cell_count());
}

MeshPieces pieces_of_vertices(const Mesh& mesh) {
    DisjointSets sets(mesh.vertex_count());
    for (Index cell = 0; cell < mesh.cell_count(); ++cell)
        for (const Index vertex : mesh.cell(cell)) sets.join(mesh.cell(cell)[0], vertex);
    return numbered_in_order(sets.all_lowest(), mesh.vertex_count());
}

} // namespace ritz
