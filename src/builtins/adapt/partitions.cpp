// Divides a mesh's cells into parts: evenly, with METIS, or into the basins of a function.
#include "builtins/adapt/topics.hpp"
#include "compile/library.hpp"
#include "fem/space/space.hpp"
#include "mesh/adapt/level_set.hpp"
#include "mesh/transform/partition.hpp"
#include "values/arrays/array.hpp"
#include "values/fem/function.hpp"
#include "values/mesh/mesh.hpp"

namespace ritz {
namespace {

template <class T, class Number>
void store_for_cells(Array<T>& target, const std::vector<Number>& numbers) {
    target.resize(std::ssize(numbers));
    for (Integer cell = 0; cell < target.size(); ++cell) target[cell] = numbers[cell];
}

template <class T, PartitionGraph graph>
void store_partition(Array<T>& parts, const MeshValue& mesh, Integer part_count) {
    store_for_cells(parts, partition_by_graph(*mesh, part_count, graph));
}

/// A degree of freedom that parts share gets the lowest of their numbers.
template <PartitionGraph graph>
void store_in_function(const Function<double>& function, Integer part_count) {
    const Space& space = *function.coefficients->space();
    const std::vector<int> parts = partition_by_graph(space.mesh(), part_count, graph);
    const Array<double>& values = *function.coefficients->values();
    values.fill(static_cast<double>(part_count - 1));
    for (Index cell = 0; cell < space.mesh().cell_count(); ++cell)
        for (const Index dof : space.cell_dofs(cell)) values[dof] = std::min<double>(values[dof], parts[cell]);
}

template <class T>
void store_weighted_partition(Array<T>& parts, const MeshValue& mesh, Integer part_count, const Options& options) {
    const auto weights = options.find<Array<Integer>>("weight");
    if (weights && weights->size() != mesh->cell_count())
        fail("`weight=` needs one entry for each of the {} cells, but it has {}", mesh->cell_count(), weights->size());
    store_for_cells(parts, partition_by_graph(*mesh, part_count, PartitionGraph::cells,
                                              weights ? weights->to_vector() : std::vector<Integer>()));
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
    library.function("scotch(part, Th, n)", "As `metisdual`, and by METIS too, into parts of equal `weight=`.",
                     store_weighted_partition<T>, {option<Array<Integer>>("weight")});
}

} // namespace

void declare_partitions(Library& library) {
    library.topic("Partitions");
    library.plugin("metis");
    declare_metis<Integer>(library);
    declare_metis<double>(library);
    library.plugin("scotch");
    library.function("metisdual(u, n)", "Sets a finite element function to the parts of its mesh.",
                     store_in_function<PartitionGraph::cells>);
    library.function("metisnodal(u, n)", "The same, from the graph of the vertices.",
                     store_in_function<PartitionGraph::vertices>);
    library
        .function("findalllocalmin(Th, values, basin)",
                  "The vertices of the local minima, lowest first. `basin` gets the lowest that each cell drains to.",
                  find_minima, {option<double>("eps"), option<Integer>("convex")})
        .with_effects();
}

} // namespace ritz
