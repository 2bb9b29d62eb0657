// The plugins `mat_edgeP1`, `mat_dervieux`, `mat_psi` and `exactpartition`.
#include "fem/assembly/vertex_schemes.hpp"

#include "algebra/vector_operations.hpp"
#include "builtins/fem/topics.hpp"
#include "builtins/mesh/binding.hpp"
#include "values/arrays/object_array.hpp"
#include "values/fem/function.hpp"
#include "values/sparse/matrix.hpp"

#include <numeric>

namespace ritz {
namespace {

using Vector = Array<double>;

std::vector<double> finite_values(Session& session, const Mesh& mesh, MeshPlaces places,
                                  const std::vector<NodePtr>& nodes, std::string_view what) {
    std::vector<double> values = values_at(session, mesh, places, nodes);
    if (!all_finite<double>(values)) fail("{} is not finite everywhere on this mesh", what);
    return values;
}

std::vector<Point> cell_velocities(Session& session, const Mesh& mesh, const PointExpressions<double>& u, double sign) {
    const int dimension = mesh.space_dimension();
    if (std::ssize(u.nodes) != dimension)
        fail("on this mesh the velocity has {} components, and not {}", dimension, u.nodes.size());
    const std::vector<double> values = finite_values(session, mesh, MeshPlaces::cell_centres, u.nodes, "the velocity");
    std::vector<Point> velocities(mesh.cell_count());
    for (std::size_t i = 0; i < values.size(); ++i)
        velocities[i / dimension][static_cast<int>(i % dimension)] = sign * values[i];
    return velocities;
}

void set_volumes(Session& session, Matrix<double>& matrix, const PlaneMesh& mesh, PointExpression<double> /*c*/,
                 PointExpressions<double> u) {
    const MeshPtr held = mesh.shared();
    matrix.replace_entries(upwind_volumes(*held, cell_velocities(session, *held, u, 1)));
}

/// FreeFEM's carries `c` against `u`.
void set_distribution(Session& session, Matrix<double>& matrix, const MeshValue& mesh, PointExpression<double> c,
                      PointExpressions<double> u) {
    const MeshPtr held = mesh.shared();
    const std::vector<double> values = finite_values(session, *held, MeshPlaces::vertices, {c.node}, "the field");
    matrix.replace_entries(upwind_distribution(*held, cell_velocities(session, *held, u, -1), values));
}

/// The weights become multiples of 2^-30, whose sums have no rounding. The partial sums are rounded, in the order of
/// the owners' numbers, so that all who hold these arrays get the same.
Integer make_exact_partition(const std::vector<Vector>& parts, const Array<Integer>& owners) {
    constexpr double steps = 0x1p30;
    if (owners.size() < std::ssize(parts)) fail("{} numbers cannot order {} arrays", owners.size(), parts.size());
    if (parts.empty()) return 0;
    const Integer size = parts.front().size();
    std::vector<std::size_t> order(parts.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t k) { return owners[static_cast<Integer>(k)]; });
    std::vector<double> totals(size);
    for (const std::size_t k : order) {
        if (parts[k].size() != size) fail("these arrays have the sizes {} and {}", size, parts[k].size());
        for (Integer i = 0; i < size; ++i) totals[i] += parts[k][i];
    }
    for (Integer i = 0; i < size; ++i)
        if (!(totals[i] > 0) || std::isinf(totals[i]))
            fail("the weights of entry {} add up to {}, which must be positive", i, totals[i]);
    for (Integer i = 0; i < size; ++i) {
        double sum = 0;
        double given = 0;
        for (const std::size_t k : order) {
            sum += parts[k][i];
            parts[k][i] = std::round(sum / totals[i] * steps) / steps - given;
            given += parts[k][i];
        }
    }
    return 0;
}

template <class View>
Integer partition_views(Integer count, const Array<Integer>& owners, const View& array_at) {
    std::vector<Vector> parts;
    for (Integer k = 0; k < count; ++k) parts.push_back(array_at(k).view(0, array_at(k).size()));
    return make_exact_partition(parts, owners);
}

void declare_partition(Library& library) {
    library.plugin("exactpartition");
    const std::string_view heading = "exactpartition(weights, owners)";
    const std::string_view help = "Scales and rounds the weights so that they add up to exactly 1 in each entry.";
    library
        .function(heading, help,
                  [](ArrayOf<Vector> arrays, const Array<Integer>& owners) {
                      return partition_views(arrays.size(), owners, [&](Integer k) -> Vector& { return arrays[k]; });
                  })
        .with_effects();
    library
        .function(heading, help,
                  [](FunctionArray<double>& functions, const Array<Integer>& owners) {
                      return partition_views(functions.size(), owners, [&](Integer k) -> Vector& {
                          return *functions.at(k).coefficients->values();
                      });
                  })
        .with_effects();
}

} // namespace

void declare_vertex_schemes(Library& library) {
    library.topic("Schemes on vertices");
    for (const char* plugin : {"mat_edgeP1", "mat_dervieux", "mat_psi"}) library.plugin(plugin);
    library.function(
        "MatrixEdgeP1(G, Th)", "Sets `G` to the gradient from `P1` to the lowest edge element.",
        [](Matrix<double>& matrix, const MeshValue& mesh) { matrix.replace_entries(edge_differences(*mesh)); });
    library.function("MatUpWind1(A, Th, c, u)",
                     "Sets `A` to the outflow of each vertex's finite volume, upwind for the velocity `u`.",
                     set_volumes);
    library.function("MatUpWind0(A, Th, c, u)", "Sets `A` to the PSI scheme for `c`, with the velocity `-u`.",
                     set_distribution);
    declare_partition(library);
}

} // namespace ritz
