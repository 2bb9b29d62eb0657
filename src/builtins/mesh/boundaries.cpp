// The boundaries of meshes, as meshes or as lists, and the checking of surfaces.
#include "builtins/mesh/maps.hpp"
#include "builtins/mesh/topics.hpp"
#include "mesh/core/boundary.hpp"
#include "runtime/session.hpp"
#include "values/mesh/mesh_sides.hpp"

#include <algorithm>

namespace ritz {
namespace {

using Map = PointExpressions<double>;

Ridges ridges_option(const Options& options) {
    return {options.get("angle", options.get("ridgeangledetection", default_ridge_angle)),
            options.get("labeledBoundary", options.get("sublabBd", false))};
}

/// `Th.Gamma` is the same mesh each time, so that a space and an integral on it agree.
class Boundaries : public Service {
public:
    MeshPtr& of(const MeshPtr& mesh) {
        std::erase_if(known_, [](const auto& entry) { return entry.first.expired(); });
        for (auto& [owner, boundary] : known_)
            if (owner.lock() == mesh) return boundary;
        return known_.emplace_back(mesh, nullptr).second;
    }

private:
    std::vector<std::pair<std::weak_ptr<const Mesh>, MeshPtr>> known_;
};

MeshPtr whole_boundary(const Mesh& mesh, const Ridges& ridges) {
    return std::make_shared<const Mesh>(border_mesh(mesh, all_numbers(mesh.border_count()), ridges));
}

Handle gamma(Session& session, const MeshValue& mesh) {
    MeshPtr& boundary = session.service<Boundaries>().of(mesh.shared());
    if (!boundary) boundary = whole_boundary(*mesh_operand(session, mesh.shared()), {});
    return mesh_value(boundary);
}

Handle build_boundary(Session& session, const MeshValue& mesh, const Options& options) {
    session.service<Boundaries>().of(mesh.shared()) =
        whole_boundary(*mesh_operand(session, mesh.shared()), ridges_option(options));
    return mesh_value(mesh.shared());
}

/// Whether a number is in the lists given under `names`. With no list, every number is.
std::function<bool(int)> choice_option(const Options& options, std::string_view name, int dimension) {
    std::vector<Integer> chosen;
    std::vector<std::string_view> names{name};
    for (const std::string_view older : simplex_option_names(dimension)) names.push_back(older);
    for (const std::string_view given : names)
        if (const auto numbers = options.find<Array<Integer>>(given))
            for (const Integer number : numbers->to_vector()) chosen.push_back(number);
    return [chosen](int number) {
        return chosen.empty() || std::find(chosen.begin(), chosen.end(), number) != chosen.end();
    };
}

Handle extract(Session& session, const MeshValue& value, Map map, const Options& options) {
    const MeshPtr operand = mesh_operand(session, value.shared());
    const Mesh& mesh = *operand;
    const auto has_label = choice_option(options, "label", mesh.dimension() - 1);
    const auto has_region = choice_option(options, "region", mesh.dimension());
    const std::vector<Index> borders = numbers_where(mesh.border_count(), [&](Index border) {
        const CellFacet facet = mesh.border_facets()[border];
        const Index other = across(mesh, facet).cell;
        return has_label(mesh.border_label(border)) &&
               (has_region(mesh.region(facet.cell)) || (other != no_index && has_region(mesh.region(other))));
    });
    if (borders.empty())
        throw Error("no border element has the labels to extract", "`labels(Th)` lists those of a mesh");
    return mesh_value(
        moved_in_space(session, Mesh(border_mesh(mesh, borders, ridges_option(options))), map.nodes, options));
}

Handle rebuild_border(const MeshValue& mesh, const Options& options) {
    MeshData data = mesh->data();
    rebuild_borders(data, ridges_option(options));
    return mesh_value(std::move(data));
}

Handle check_mesh(Session& session, const MeshValue& mesh, const Options& options) {
    MeshData data = moved_in_space(session, *mesh_operand(session, mesh.shared()), {}, options);
    if (options.get("rebuildboundary", false)) add_missing_borders(data, 0);
    return mesh_value(with_settled_faces(session, std::move(data)));
}

/// `manifolds=` lists closed surfaces, each as pairs of a region and 1 or -1 for the way that it faces.
Integer check_manifolds(Session& session, const MeshValue& surface, const Options& options) {
    const NodePtr manifolds = options.node("manifolds");
    if (!manifolds) throw Error("`checkbemesh` needs `manifolds=`", "write `manifolds=[[[region, 1], [region, -1]]]`");
    Integer faults = 0;
    for (const NodePtr& manifold : manifolds->operands) {
        std::map<int, int> signs;
        for (const NodePtr& pair : manifold->operands) {
            const auto is_integer = [](const NodePtr& item) { return item->type == &type_of<Integer>(); };
            if (!is_list(*pair) || pair->operands.size() != 2 ||
                !std::all_of(pair->operands.begin(), pair->operands.end(), is_integer))
                fail("each item of a manifold is a list of two integers: a region, and 1 or -1");
            signs[as_label(double(value_of<Integer>(*pair->operands[0])))] =
                value_of<Integer>(*pair->operands[1]) < 0 ? -1 : 1;
        }
        faults += count_unmatched_edges(*surface, signs);
    }
    if (faults > 0) session.warn(fmt::format("the manifolds are open, or face both ways, along {} edges", faults));
    return faults;
}

/// `list` gets where each loop starts in it and where the last ends, and then the loops' vertices.
Integer list_boundary_loops(const SurfaceMesh& surface, Array<Integer>& list) {
    const std::vector<std::vector<Index>> loops = boundary_loops(*surface);
    std::vector<Integer> entries{std::ssize(loops) + 1};
    for (const std::vector<Index>& loop : loops) entries.push_back(entries.back() + std::ssize(loop));
    for (const std::vector<Index>& loop : loops) entries.insert(entries.end(), loop.begin(), loop.end());
    list.replace(Array<Integer>(std::move(entries)));
    return std::ssize(loops);
}

} // namespace

void declare_mesh_boundaries(Library& library) {
    library.topic("Boundaries");
    const OptionList ridges{option<double>("angle"), option<double>("ridgeangledetection"),
                            option<bool>("labeledBoundary"), option<bool>("sublabBd")};
    for (const MeshKind kind : {MeshKind::plane, MeshKind::solid, MeshKind::surface}) {
        const MeshKind lower = kind == MeshKind::solid ? MeshKind::surface : MeshKind::curve;
        const OptionList options = relabel_options(cell_dimension(kind)) + merge_options() + ridges;
        typed(library.function(".Gamma(mesh)", "The border elements as a mesh, whose regions are their labels.", gamma),
              lower, kind);
        typed(library.function("buildBdMesh(mesh)",
                               "The same mesh, with ridges of `angle=` as the borders of its `Gamma`.", build_boundary,
                               ridges),
              kind)
            .with_effects();
        typed(library.function(
                  "extract(mesh)", "The border elements whose labels are in `label=`, as a mesh.",
                  [](Session& session, const MeshValue& mesh, const Options& given) {
                      return extract(session, mesh, {transfo_option(given)}, given);
                  },
                  options + OptionList{option<Map>("transfo")}),
              lower, kind);
        typed(library.function("extract(mesh, map)", "Their image under a map.", extract, options), lower, kind);
    }
    for (const MeshKind kind : {MeshKind::surface, MeshKind::curve}) {
        typed(library.function("rebuildBorder(mesh)",
                               "Makes borders where the mesh ends, branches or bends by more than `angle=`.",
                               rebuild_border, ridges),
              kind);
        typed(library.function("OrientNormal(mesh)",
                               "Turns the normals of a closed mesh outwards, or inwards if `unbounded=`.",
                               [](const MeshValue& mesh, const Options& options) {
                                   return mesh_value(orient_closed(*mesh, options.get("unbounded", false)));
                               },
                               {option<bool>("unbounded")}),
              kind);
    }
    for (const MeshKind kind : space_mesh_kinds)
        typed(library.function(
                  "checkmesh(mesh)", "Merges the vertices that coincide, and drops repeated elements.", check_mesh,
                  merge_options() + OptionList{option<double>("precisvertice"), option<bool>("rebuildboundary")}),
              kind);
    library
        .function(
            "getborder(surface, list)",
            "The number of lines where a surface ends. The vertices of line k are `list(list[k] : list[k + 1] - 1)`.",
            list_boundary_loops)
        .with_effects();
    library.function("showborder(surface)", "The number of lines where a surface ends.",
                     [](const SurfaceMesh& surface) -> Integer { return std::ssize(boundary_loops(*surface)); });
    Overload& check =
        library.function("checkbemesh(surface)", "The number of edges at which the `manifolds=` fail to close.",
                         check_manifolds, {option<List>("manifolds")});
    check.with_effects().parameters[0].type = &type_of<SurfaceMesh>();
}

} // namespace ritz
