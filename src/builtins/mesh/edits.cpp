// Cutting, splitting, relabelling and gluing meshes.
#include "builtins/mesh/maps.hpp"
#include "builtins/mesh/topics.hpp"
#include "mesh/core/boundary.hpp"
#include "mesh/core/wording.hpp"
#include "mesh/generate/hull.hpp"
#include "mesh/ordering/band_order.hpp"
#include "mesh/transform/merging.hpp"
#include "mesh/transform/subdivision.hpp"
#include "runtime/session.hpp"
#include "values/arrays/object_array.hpp"
#include "values/mesh/mesh_sides.hpp"

#include <algorithm>

namespace ritz {
namespace {

using Formula = PointExpression<double>;

/// Replaces `numbers` by the values of an option, if it is given.
void compute_numbers(Session& session, const Mesh& mesh, MeshPlaces places, const std::optional<Formula>& formula,
                     std::vector<int>& numbers) {
    if (!formula) return;
    const std::vector<double> values = values_at(session, mesh, places, {formula->node});
    std::transform(values.begin(), values.end(), numbers.begin(), as_label);
}

void write_cell_maps(const Options& options, const std::vector<Index>& kept, Index old_count, Integer pieces) {
    if (const auto parents = options.find<Array<Integer>>("new2old")) {
        parents->resize(std::ssize(kept) * pieces);
        for (Integer cell = 0; cell < parents->size(); ++cell) (*parents)[cell] = kept[cell / pieces];
    }
    if (const auto first_pieces = options.find<Array<Integer>>("old2new")) {
        first_pieces->resize(old_count);
        first_pieces->fill(-1);
        for (Integer rank = 0; rank < std::ssize(kept); ++rank) (*first_pieces)[kept[rank]] = rank * pieces;
    }
}

Handle truncate(Session& session, const MeshValue& value, Formula condition, const Options& options) {
    const Mesh& mesh = *value;
    const std::vector<double> holds = values_at(session, mesh, MeshPlaces::cell_centres, {condition.node});
    const std::vector<Index> kept = numbers_where(holds.size(), [&](Index cell) { return holds[cell] != 0; });
    if (kept.empty())
        throw Error("`trunc` keeps no cell",
                    "its condition is evaluated at the centre of each cell, and is false at all");
    // FreeFEM's defaults, although its manual says 1.
    const int label = label_option(options, "label", mesh.dimension() == 1 ? 0 : 2);
    const bool as_0_1 = meshes_as_0_1(session);
    MeshData data = submesh(*mesh_operand(session, value.shared()), kept, label,
                            as_0_1 ? BorderOrder::cut_last : BorderOrder::as_freefem);
    relabel(data, options);
    if (const auto formula = options.find<Formula>("fregion")) {
        const std::vector<double> regions = values_at(session, mesh, MeshPlaces::cell_centres, {formula->node});
        for (std::size_t rank = 0; rank < kept.size(); ++rank) data.regions[rank] = as_label(regions[kept[rank]]);
    }
    if (const auto formula = options.find<Formula>("flabel"))
        compute_numbers(session, Mesh(with_settled_faces(session, data)), MeshPlaces::border_centres, formula,
                        data.border_labels);
    const auto parts = options.get<Integer>("split", 1);
    if (parts < 1) session.warn(fmt::format("`split={}` leaves the cells whole, as `split=1` does", parts));
    if (parts > 1) data = (as_0_1 ? split_uniformly : split_as_freefem)(Mesh(std::move(data)), parts);
    if (options.get<bool>("renum", false) && mesh.space_dimension() == 2 && !as_0_1)
        select_vertices(data, band_order(data.cells, 3, static_cast<Index>(data.vertices.size()), session.threads));
    write_cell_maps(options, kept, mesh.cell_count(), static_cast<Integer>(data.regions.size() / kept.size()));
    const bool adjusts = mesh.space_dimension() == 3 && (options.has("orientation") || options.has("removeduplicate") ||
                                                         options.has("cleanmesh") || options.has("precis_mesh"));
    if (adjusts) data = moved_in_space(session, Mesh(std::move(data)), {}, options);
    return mesh_value(with_settled_faces(session, std::move(data)));
}

/// The old number of each new item, from the option that gives the new number of each old one.
std::optional<std::vector<Index>> order_option(const Options& options, std::string_view name, Index count) {
    const auto numbers = options.find<Array<Integer>>(name);
    if (!numbers || numbers->size() == 0) return {};
    if (numbers->size() != count) fail("`{}=` has {} numbers, and needs {}", name, numbers->size(), count);
    std::vector<Index> order(count, no_index);
    for (Index item = 0; item < count; ++item) {
        const Integer number = (*numbers)[item];
        if (number < 0 || number >= count || order[number] != no_index)
            fail("`{}=` must hold each number from 0 to {} once, and its entry {} is {}", name, count - 1, item,
                 number);
        order[number] = item;
    }
    return order;
}

constexpr std::string_view label_removals[] = {"rmledges", "rmledge", "rmlfaces", "rmlpoint"};
constexpr std::string_view inner_removals[] = {"rmInternalEdges", "rmInternalFaces", "rmInternalPoints"};

Handle change(Session& session, const MeshValue& value, const Options& options) {
    const Mesh& mesh = *value;
    MeshData data = mesh_operand(session, value.shared())->data();
    relabel(data, options);
    compute_numbers(session, mesh, MeshPlaces::cell_centres, options.find<Formula>("fregion"), data.regions);
    compute_numbers(session, mesh, MeshPlaces::border_centres, options.find<Formula>("flabel"), data.border_labels);

    bool removes_all = false;
    std::optional<Integer> removed_label;
    for (const std::string_view name : inner_removals) removes_all |= options.get(name, false);
    for (const std::string_view name : label_removals)
        if (options.has(name)) removed_label = options.find<Integer>(name);
    select_borders(data, numbers_where(mesh.border_count(), [&](Index border) {
                       return !((removes_all || removed_label == mesh.border_label(border)) &&
                                is_inner_border(mesh, border));
                   }));
    if (const auto order = order_option(options, "renumv", mesh.vertex_count())) select_vertices(data, *order);
    if (const auto order = order_option(options, "renumt", mesh.cell_count())) select_cells(data, *order);
    return mesh_value(with_settled_faces(session, std::move(data)));
}

Handle glue(Session& session, std::vector<MeshPtr> meshes, const Options& options) {
    std::erase(meshes, nullptr);
    if (meshes.empty()) throw Error("none of the meshes to glue has been built yet");
    for (MeshPtr& mesh : meshes) mesh = mesh_operand(session, mesh);
    GlueOptions glue_options;
    if (const double tolerance = options.get("eps", -1.0); tolerance >= 0) glue_options.tolerance = tolerance;
    if (options.has("labtodel")) glue_options.seam_label = label_option(options, "labtodel", 0);
    const auto glued = std::make_shared<const Mesh>(with_settled_faces(session, glue_meshes(meshes, glue_options)));
    if (glued->dimension() == glued->space_dimension() && glue_options.tolerance != 0.0)
        if (const std::optional<Point> place = find_unglued_contact(*glued, meshes))
            session.warn(
                fmt::format("the meshes are not joined at {}, where they overlap or touch with different vertices",
                            describe_point(*place, glued->dimension())),
                "give both the same points along the side that they share");
    return mesh_value(glued);
}

Handle glue_array(Session& session, ArrayOf<MeshValue> meshes, const Options& options) {
    std::vector<MeshPtr> pieces;
    for (Integer piece = 0; piece < meshes.size(); ++piece) pieces.push_back(meshes[piece].mesh);
    return glue(session, std::move(pieces), options);
}

Handle glue_list(Session& session, PointExpressions<MeshValue> meshes, const Options& options) {
    std::vector<MeshPtr> pieces;
    for (const NodePtr& node : meshes.nodes) pieces.push_back(value_of<MeshValue>(*node)->mesh);
    return glue(session, std::move(pieces), options);
}

Handle split_by_formula(Session& session, const MeshValue& mesh, Formula formula) {
    warn_if_curved(session, *mesh, "splitmesh");
    std::vector<Integer> parts;
    for (const double value : values_at(session, *mesh, MeshPlaces::cell_centres, {formula.node}))
        parts.push_back(std::isnan(value) ? 0 : static_cast<Integer>(std::clamp(value, -1e9, 1e9)));
    return mesh_value((meshes_as_0_1(session) ? split_triangles : split_triangles_as_freefem)(*mesh, parts));
}

template <bool facets_too>
Handle split_from_centres(Session& session, const MeshValue& mesh) {
    warn_if_curved(session, *mesh, "splitmesh");
    return mesh_value(split_at_centres(*mesh, facets_too));
}

Handle emptied(Session& session, const MeshValue& mesh) {
    warn_if_curved(session, *mesh, "emptymesh");
    return mesh_value(empty_mesh(*mesh));
}

Handle interfaces(Session& session, const MeshValue& mesh, const Array<Integer>& parts) {
    warn_if_curved(session, *mesh, "emptymesh");
    if (parts.size() != mesh->cell_count())
        fail("`emptymesh` needs a number for each of the {} triangles, and got {}", mesh->cell_count(), parts.size());
    return mesh_value(interface_mesh(*mesh, parts.to_vector()));
}

void declare_for_kind(Library& library, MeshKind kind, const Type& array) {
    const OptionList formulas{option<Formula>("flabel"), option<Formula>("fregion")};
    OptionList cut = formulas + OptionList{option<Integer>("split"),
                                           option<Integer>("label"),
                                           option<Array<Integer>>("labels"),
                                           option<Array<Integer>>("region"),
                                           option<Array<Integer>>("new2old"),
                                           option<Array<Integer>>("old2new"),
                                           option<bool>("renum")};
    if (kind != MeshKind::plane) cut = cut + merge_options() + OptionList{option<double>("precis_mesh")};
    typed(library.function("trunc(mesh, condition)",
                           "The cells at whose centre the condition holds, each edge cut into `split=` parts.",
                           truncate, cut),
          kind)
        .with_effects();

    OptionList changes = relabel_options(cell_dimension(kind)) + formulas +
                         OptionList{option<Array<Integer>>("renumv"), option<Array<Integer>>("renumt")};
    for (const std::string_view name : label_removals) changes.push_back(option<Integer>(name));
    for (const std::string_view name : inner_removals) changes.push_back(option<bool>(name));
    typed(library.function("change(mesh)", "The mesh with other labels, regions or numbering.", change, changes), kind);

    constexpr std::string_view glue_help = "The meshes as one, with the vertices that they share merged.";
    const OptionList gluing{option<double>("eps"), option<Integer>("labtodel")};
    typed(library.function("+(a, b)", glue_help,
                           [](Session& session, const MeshValue& a, const MeshValue& b) {
                               return glue(session, {a.mesh, b.mesh}, {});
                           }),
          kind);
    typed(library.function("gluemesh(meshes)", glue_help, glue_list, gluing), kind);
    typed(library.function("gluemesh(meshes)", glue_help, glue_array, gluing), kind).parameters[0].type = &array;
    typed(library.function(
              "gluemesh(sum)", glue_help,
              [](Session& session, const MeshValue& sum, const Options& options) {
                  return glue(session, {sum.mesh}, options);
              },
              gluing),
          kind);
}

} // namespace

void declare_mesh_edits(Library& library) {
    library.topic("Cutting, splitting and gluing meshes");
    declare_for_kind(library, MeshKind::plane, ArrayOf<PlaneMesh>::type());
    declare_for_kind(library, MeshKind::solid, ArrayOf<SolidMesh>::type());
    declare_for_kind(library, MeshKind::surface, ArrayOf<SurfaceMesh>::type());
    declare_for_kind(library, MeshKind::curve, ArrayOf<CurveMesh>::type());

    typed(library.function("splitmesh(mesh, n)", "Cuts each triangle into about n * n, where n may vary.",
                           split_by_formula),
          MeshKind::plane);
    typed(library.function("splitmesh3(mesh)", "Cuts each triangle in 3 at its centre.", split_from_centres<false>),
          MeshKind::plane);
    typed(library.function("splitmesh6(mesh)", "Cuts each triangle in 6 along its medians.", split_from_centres<true>),
          MeshKind::plane);
    typed(library.function("splitmesh4(mesh)", "Cuts each tetrahedron in 4 at its centre.", split_from_centres<false>),
          MeshKind::solid);
    typed(library.function("splitmesh12(mesh)", "Cuts each tetrahedron in 12, at its centre and its faces'.",
                           split_from_centres<true>),
          MeshKind::solid);
    for (const std::string_view plugin : {"splitmesh3", "splitmesh4", "splitmesh6", "splitmesh12"})
        library.plugin(plugin);

    typed(library.function("emptymesh(mesh)", "The same domain, with no vertices but those of its borders.", emptied),
          MeshKind::plane);
    typed(library.function("emptymesh(mesh, parts)",
                           "The convex hull of the edges between triangles whose `parts` differ.", interfaces),
          MeshKind::plane);
}

} // namespace ritz
