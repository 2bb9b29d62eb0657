// The four types of mesh, and what a script can ask of a whole mesh.
#include "builtins/mesh/binding.hpp"
#include "builtins/mesh/topics.hpp"
#include "mesh/core/boundary.hpp"
#include "mesh/core/measures.hpp"
#include "runtime/session.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// A mesh that has not been built yet has a size, which is zero.
template <auto query>
Integer size_of(const MeshValue& value) {
    return value.mesh ? std::invoke(query, *value) : 0;
}

template <auto query>
double measure_of(const MeshValue& value) {
    return value.mesh ? std::invoke(query, value->measures()) : 0;
}

Array<Integer> array_of(const std::vector<int>& numbers) {
    return Array<Integer>(std::vector<Integer>(numbers.begin(), numbers.end()));
}

Integer write_bounding_box(Session& session, const MeshValue& mesh, Array<double>& bounds) {
    const int dimension = mesh->space_dimension();
    if (bounds.size() < 4)
        fail("`boundingbox` needs an array of {} entries for this mesh, not {}", 2 * dimension, bounds.size());
    const BoundingBox box = mesh->bounding_box();
    for (int axis = 0; axis < dimension && 2 * axis + 1 < bounds.size(); ++axis) {
        bounds[2 * axis] = box.lower[axis];
        bounds[2 * axis + 1] = box.upper[axis];
    }
    if (bounds.size() >= 2 * dimension) return 0;
    session.warn("`boundingbox` leaves out z, for which the array has no room", "give it 6 entries");
    return -1;
}

bool add_layers(const MeshValue& value, Array<double>& support, Integer layers, Array<double>& weights) {
    const Mesh& mesh = *value;
    if (support.size() != mesh.cell_count() || weights.size() != mesh.vertex_count())
        fail("`AddLayers` needs one value for each of the {} cells and for each of the {} vertices, not {} and {}",
             mesh.cell_count(), mesh.vertex_count(), support.size(), weights.size());
    if (layers < 1) fail("`AddLayers` needs at least 1 layer, not {}", layers);
    weights.fill(0);
    std::vector<char> reached(mesh.vertex_count());
    const auto is_reached = [&](Index vertex) { return reached[vertex] != 0; };
    // Once a layer adds nothing, all the later ones are the same.
    for (Integer left = layers; left > 0;) {
        const std::vector<char> before = reached;
        for (Index cell = 0; cell < mesh.cell_count(); ++cell)
            if (support[cell] > 0)
                for (const Index vertex : mesh.cell(cell)) reached[vertex] = 1;
        const Integer repeats = reached == before ? left : 1;
        for (Index vertex = 0; vertex < mesh.vertex_count(); ++vertex)
            weights[vertex] += double(repeats * reached[vertex]);
        for (Index cell = 0; cell < mesh.cell_count(); ++cell)
            if (std::any_of(mesh.cell(cell).begin(), mesh.cell(cell).end(), is_reached))
                support[cell] += double(repeats);
        left -= repeats;
    }
    for (Index vertex = 0; vertex < mesh.vertex_count(); ++vertex) weights[vertex] /= double(layers);
    return true;
}

Handle assign(std::shared_ptr<MeshValue> target, const MeshValue& source) {
    target->mesh = source.mesh;
    return target;
}

} // namespace

void declare_mesh_types(Library& library) {
    library.topic("Meshes");
    library.type<PlaneMesh>("Triangles in the plane.");
    library.type<SolidMesh>("Tetrahedra.");
    library.type<SurfaceMesh>("Triangles in space: a surface.");
    library.type<CurveMesh>("Segments in space: a curve.");
    library.plugin("msh3");
    for (const MeshKind kind : all_mesh_kinds) {
        typed(library.function("=(a, b)", "Assigns. The spaces on `a` follow it to the new mesh.", assign), kind);
        typed(library.function(mesh_type(kind).name + "(other)", "The same mesh.",
                               [](const MeshValue& other) { return mesh_value(other.shared()); }),
              kind);
    }

    library.function(".nv(mesh)", "The number of vertices.", size_of<&Mesh::vertex_count>);
    library.function(".nt(mesh)", "The number of cells.", size_of<&Mesh::cell_count>);
    library.function(".nbe(mesh)", "The number of border elements.", size_of<&Mesh::border_count>);
    library.function(".nbnomanifold(mesh)", "The number of edges or points where more than two cells meet.",
                     size_of<count_branchings>);
    for (const std::string_view heading : {".measure(mesh)", ".mesure(mesh)", ".area(mesh)"})
        library.function(heading, "The length, area or volume.", measure_of<&Measures::of_cells>);
    for (const std::string_view heading : {".bordermeasure(mesh)", ".bordermesure(mesh)"})
        library.function(heading, "The length or area of the border elements.", measure_of<&Measures::of_borders>);
    library.function(".hmin(mesh)", "The length of the shortest edge.", measure_of<&Measures::shortest_edge>);
    library.function(".hmax(mesh)", "The length of the longest edge.", measure_of<&Measures::longest_edge>);

    library.function("labels(mesh)", "The labels of the border elements, in increasing order.",
                     [](const MeshValue& mesh) { return array_of(mesh->measures().labels()); });
    library.function("regions(mesh)", "The regions of the cells, in increasing order.",
                     [](const MeshValue& mesh) { return array_of(mesh->measures().regions()); });
    library.function("SameMesh(a, b)", "Whether two meshes have the same vertices and triangles, in the same order.",
                     [](const PlaneMesh& a, const PlaneMesh& b) {
                         return a->data().vertices == b->data().vertices && a->data().cells == b->data().cells;
                     });
    constexpr std::string_view box_help = "Writes the least and the greatest of each coordinate into an array.";
    library.function("boundingbox(mesh, bounds)", box_help, write_bounding_box).with_effects();
    library
        .function("boundingbox(bounds, mesh)", box_help,
                  [](Session& session, Array<double>& bounds, const MeshValue& mesh) {
                      return write_bounding_box(session, mesh, bounds);
                  })
        .with_effects();
    library
        .function("AddLayers(mesh, support, layers, weights)",
                  "Widens a set of cells by some layers, and gives vertex weights that fall from 1 to 0 across them.",
                  add_layers)
        .with_effects();
}

} // namespace ritz
