// Divides a mesh's cells into parts: evenly, with METIS, or into the basins of a function.
#include "builtins/adapt/topics.hpp"
#include "builtins/values/array.hpp"
#include "builtins/values/mesh.hpp"
#include "compile/library.hpp"
#include "mesh/adapt/level_set.hpp"

#include <metis.h>

namespace ritz {
namespace {

enum class PartitionGraph { vertices, cells };

std::vector<idx_t> partition(const Mesh& mesh, Integer part_count, PartitionGraph graph) {
    idx_t cells = mesh.cell_count();
    if (part_count < 1 || part_count > cells)
        fail("a mesh of {} cells cannot be divided into {} parts", cells, part_count);
    std::vector<idx_t> parts(cells);
    if (part_count == 1) return parts;

    idx_t vertices = mesh.vertex_count();
    idx_t count = static_cast<idx_t>(part_count);
    idx_t shared_vertices = 1;
    idx_t cut = 0;
    std::vector<idx_t> corners(mesh.data().cells.begin(), mesh.data().cells.end());
    std::vector<idx_t> starts;
    for (idx_t cell = 0; cell <= cells; ++cell) starts.push_back(cell * (mesh.dimension() + 1));
    std::vector<idx_t> vertex_parts(vertices);
    const int status =
        graph == PartitionGraph::cells
            ? METIS_PartMeshDual(&cells, &vertices, starts.data(), corners.data(), nullptr, nullptr, &shared_vertices,
                                 &count, nullptr, nullptr, &cut, parts.data(), vertex_parts.data())
            : METIS_PartMeshNodal(&cells, &vertices, starts.data(), corners.data(), nullptr, nullptr, &count, nullptr,
                                  nullptr, &cut, parts.data(), vertex_parts.data());
    if (status != METIS_OK) fail("METIS could not divide the mesh into {} parts", part_count);
    return parts;
}

template <class T, class Number>
void store_for_cells(Array<T>& target, const std::vector<Number>& numbers) {
    if (target.size() != std::ssize(numbers)) target.resize(std::ssize(numbers));
    for (Integer cell = 0; cell < target.size(); ++cell) target[cell] = numbers[cell];
}

template <class T, PartitionGraph graph>
void store_partition(Array<T>& parts, const MeshValue& mesh, Integer part_count) {
    store_for_cells(parts, partition(*mesh, part_count, graph));
}

Array<Integer> find_minima(const PlaneMesh& mesh, const Array<double>& values, Array<double>& cell_basins) {
    if (values.size() != mesh->vertex_count())
        fail("`findalllocalmin` needs one value for each of the {} vertices, but it was given {}", mesh->vertex_count(),
             values.size());
    const Basins basins = find_basins(*mesh, values.to_vector());
    store_for_cells(cell_basins, basins.of_cells);
    return Array<Integer>(std::vector<Integer>(basins.minima.begin(), basins.minima.end()));
}

template <class T>
void declare_metis(Library& library) {
    library.function("metisdual(part, Th, n)", "Gives each cell one of `n` equal parts, from the graph of the cells.",
                     store_partition<T, PartitionGraph::cells>);
    library.function("metisnodal(part, Th, n)", "The same, from the graph of the vertices.",
                     store_partition<T, PartitionGraph::vertices>);
}

} // namespace

void declare_partitions(Library& library) {
    library.topic("Partitions");
    library.plugin("metis");
    declare_metis<Integer>(library);
    declare_metis<double>(library);
    library
        .function("findalllocalmin(Th, values, basin)",
                  "The vertices of the local minima, lowest first. `basin` gets the lowest that each cell drains to.",
                  find_minima, {option<double>("eps"), option<Integer>("convex")})
        .with_effects();
}

} // namespace ritz
