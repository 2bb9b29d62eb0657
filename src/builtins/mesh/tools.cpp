// Small plugins on meshes: special splits, connected pieces and circumcentres.
#include "builtins/mesh/binding.hpp"
#include "builtins/mesh/topics.hpp"
#include "mesh/core/components.hpp"
#include "mesh/core/geometry.hpp"
#include "mesh/transform/special_splits.hpp"

namespace ritz {
namespace {

Handle split_from_incentres(Session& session, const MeshValue& mesh) {
    warn_if_curved(session, *mesh, "splitmesh");
    return mesh_value(split_at_incentres(*mesh));
}

Handle split_edges(Session& session, const MeshValue& value, PointExpression<double> where) {
    const MeshPtr mesh = value.shared();
    warn_if_curved(session, *mesh, "SplitEdgeMesh");
    return mesh_value(split_chosen_edges(*mesh, values_at(session, *mesh, MeshPlaces::edge_middles, {where.node})));
}

template <class T>
Integer number_pieces(const MeshValue& mesh, Array<T>& numbers, const Options& options) {
    const MeshPieces pieces = options.get("vertices", false) ? pieces_of_vertices(*mesh)
                                                             : pieces_of_cells(*mesh, options.get("closure", false));
    numbers.replace(Array<T>(std::vector<T>(pieces.numbers.begin(), pieces.numbers.end())));
    return pieces.count;
}

Integer find_circumcentres(const PlaneMesh& mesh, Array<double>& xs, Array<double>& ys) {
    Array<double> new_xs(mesh->cell_count()), new_ys(mesh->cell_count());
    for (Index cell = 0; cell < mesh->cell_count(); ++cell) {
        const Simplex triangle = straight_cell(mesh->data(), cell);
        const auto& [a, b, unused] = triangle.axes;
        const Point centre =
            triangle.origin + 1 / (4 * triangle.signed_measure()) * cross(dot(a, a) * b - dot(b, b) * a, {0, 0, 1});
        new_xs[cell] = centre.x;
        new_ys[cell] = centre.y;
    }
    xs.replace(new_xs);
    ys.replace(new_ys);
    return 0;
}

} // namespace

void declare_mesh_tools(Library& library) {
    library.topic("Other tools for meshes");
    typed(library.function("splitmesh6PowellSabin(mesh)",
                           "Cuts each triangle in 6, along the lines that join the centres of inscribed circles.",
                           split_from_incentres),
          MeshKind::plane);
    typed(library.function("splitmesh12WorseyFarin(mesh)",
                           "Cuts each tetrahedron in 12, along the lines that join the centres of inscribed spheres.",
                           split_from_incentres),
          MeshKind::solid);

    library.plugin("splitedges");
    typed(library.function("SplitEdgeMesh(mesh, where)", "Halves each edge at whose middle `where` is not zero.",
                           split_edges),
          MeshKind::plane);

    library.plugin("meshtools");
    constexpr std::string_view heading = "ConnectedComponents(mesh, numbers)";
    constexpr std::string_view help = "Counts the connected pieces, and gives each cell the number of its own.";
    const OptionList options{option<bool>("closure"), option<bool>("vertices")};
    library.function(heading, help, number_pieces<Integer>, options).with_effects();
    library.function(heading, help, number_pieces<double>, options).with_effects();

    library.plugin("CircumCenter");
    library
        .function("CircumCenter(mesh, xs, ys)", "The centre of the circle through each triangle's vertices.",
                  find_circumcentres)
        .with_effects();
}

} // namespace ritz
