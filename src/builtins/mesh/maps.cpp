// Regular meshes, and the images of meshes under maps.
#include "builtins/mesh/maps.hpp"

#include "builtins/mesh/topics.hpp"
#include "mesh/generate/structured.hpp"
#include "runtime/session.hpp"
#include "values/fem/fields.hpp"
#include "values/mesh/mesh_sides.hpp"

#include <utility>

namespace ritz {
namespace {

using Map = PointExpressions<double>;

MeshData mapped_in_plane(Session& session, const Mesh& mesh, const Map& map) {
    if (map.nodes.size() != 2)
        throw Error(fmt::format("the map of a plane mesh gives 2 coordinates, not {}", map.nodes.size()),
                    map.nodes.size() == 3 ? "`movemesh23(Th, transfo=[X, Y, Z])` makes a surface of it" : "");
    return mapped(session, mesh, map.nodes);
}

Handle move_in_plane(Session& session, const Mesh& mesh, const Map& map, const Options& options) {
    MeshData data = mapped_in_plane(session, mesh, map);
    settle_moved(data, move_options(options, false), session.warning_sink());
    return mesh_value(std::move(data));
}

Handle move_by_list(Session& session, const MeshValue& mesh, Map map, const Options& options) {
    MeshData data = moved_in_space(session, *mesh_operand(session, mesh.shared()), map.nodes, options);
    relabel(data, options);
    return mesh_value(with_settled_faces(session, std::move(data)));
}

Handle move_by_option(Session& session, const MeshValue& mesh, const Options& options) {
    return move_by_list(session, mesh, {transfo_option(options)}, options);
}

Handle flatten(Session& session, const MeshValue& surface, const Options& options) {
    MeshData data = mapped(session, *mesh_operand(session, surface.shared()), transfo_option(options));
    relabel(data, options);
    if (options.get("cleanmesh", false) || options.get("removeduplicate", false) ||
        options.get<Integer>("facemerge", 0) != 0)
        fail("with `getZ=` each vertex keeps its number, so none can be merged");
    std::vector<double> heights;
    for (Point& vertex : data.vertices) heights.push_back(std::exchange(vertex.z, 0));
    for (Point& node : data.edge_nodes) node.z = 0;
    data.space_dimension = 2;
    settle_moved(data, move_options(options, false), session.warning_sink());
    Handle result = mesh_value(std::move(data));
    options.find<Array<double>>("getZ")->replace(Array<double>(std::move(heights)));
    return result;
}

/// `getZ=` changes the type of the result, so a call without it is left to the next overload.
NodePtr compile_flattening(const Call& call) {
    const Options options(call.options);
    if (!options.has("getZ")) return nullptr;
    return make_field_call(call, type_of<PlaneMesh>(), [session = &call.session, surface = call.arguments[0], options] {
        return Value(flatten(*session, *value_of<MeshValue>(*surface), options));
    });
}

Handle displace(Session& session, const MeshValue& mesh, const Options& options) {
    MeshData data = mesh->data();
    warn_if_curved(session, *mesh, "deplacement");
    data.edge_nodes.clear();
    int axis = 0;
    for (const std::string_view name : {"deltax", "deltay", "deltaz"}) {
        const auto steps = options.find<Array<double>>(name);
        if (steps && steps->size() != mesh->vertex_count())
            fail("`{}=` has {} values, and the mesh {} vertices", name, steps->size(), mesh->vertex_count());
        for (Index vertex = 0; steps && vertex < mesh->vertex_count(); ++vertex)
            data.vertices[vertex][axis] += (*steps)[vertex];
        ++axis;
    }
    settle_moved(data, move_options(options, true), session.warning_sink());
    return mesh_value(std::move(data));
}

void read_side_labels(Session& session, const Options& options, std::span<int> labels) {
    const auto given = options.find<Array<Integer>>("label");
    if (!given || given->size() == 0) return;
    if (given->size() != std::ssize(labels))
        return session.warn(fmt::format("`label=` is ignored: it needs {} labels, one for each side, and has {}",
                                        labels.size(), given->size()),
                            "to renumber by pairs of old and new labels, use `change(Th, label=pairs)`");
    for (Integer side = 0; side < given->size(); ++side) labels[side] = as_label(double((*given)[side]));
}

MeshData unit_segment(Session& session, Integer nx, const Options& options) {
    SegmentOptions segment{.region = label_option(options, "region", 0)};
    read_side_labels(session, options, segment.labels);
    return segment_mesh(nx, segment);
}

MeshData unit_square(Session& session, Integer nx, Integer ny, const Options& options) {
    auto flags = options.get<Integer>("flags", 0);
    if (flags < 0 || flags > static_cast<Integer>(Diagonals::falling_but_corners)) {
        session.warn(fmt::format("`flags={}` is ignored: it chooses the diagonals of a square, from 0 to 4", flags));
        flags = 0;
    }
    SquareOptions square{.diagonals = static_cast<Diagonals>(flags), .region = label_option(options, "region", 0)};
    read_side_labels(session, options, square.labels);
    return square_mesh(nx, ny, square);
}

MeshData unit_cube(Session& session, Integer nx, Integer ny, Integer nz, const Options& options) {
    CubeOptions cube{.region = label_option(options, "region", 0), .pattern = label_option(options, "flags", 0)};
    read_side_labels(session, options, cube.labels);
    return cube_mesh(nx, ny, nz, cube);
}

Handle mapped_segment(Session& session, Integer nx, Map map, const Options& options) {
    return mesh_value(moved_in_space(session, Mesh(unit_segment(session, nx, options)), map.nodes, options));
}

Handle mapped_square(Session& session, Integer nx, Integer ny, Map map, const Options& options) {
    // FreeFEM ignores a third coordinate here, so that one map can serve `square` and `cube`.
    if (map.nodes.size() == 3) map.nodes.pop_back();
    return move_in_plane(session, Mesh(unit_square(session, nx, ny, options)), map, options);
}

Handle mapped_sheet(Session& session, Integer nx, Integer ny, Map map, const Options& options) {
    return mesh_value(moved_in_space(session, Mesh(unit_square(session, nx, ny, options)), map.nodes, options));
}

Handle mapped_cube(Session& session, Integer nx, Integer ny, Integer nz, Map map, const Options& options) {
    MeshData data = mapped(session, Mesh(unit_cube(session, nx, ny, nz, options)), map.nodes);
    settle_moved(data, move_options(options, false), session.warning_sink());
    return mesh_value(std::move(data));
}

void declare_regular_meshes(Library& library) {
    library.topic("Regular meshes");
    const OptionList numbers{option<Array<Integer>>("label"), option<Integer>("region")};
    const OptionList grid = numbers + OptionList{option<Integer>("flags")};
    const OptionList mapped_grid = grid + merge_options();
    typed(library.function(
              "square(nx, ny)", "The unit square. Its sides are labelled 1 to 4: bottom, right, top, left.",
              [](Session& session, Integer nx, Integer ny, const Options& options) {
                  return mesh_value(unit_square(session, nx, ny, options));
              },
              grid),
          MeshKind::plane);
    typed(library.function("square(nx, ny, map)", "The image of the unit square.", mapped_square, mapped_grid),
          MeshKind::plane);
    for (const std::string name : {"cube", "bcube"}) {
        typed(library.function(
                  name + "(nx, ny, nz)",
                  "The unit cube. Its sides are labelled 1 to 6: y = 0, x = 1, y = 1, x = 0, z = 0, z = 1.",
                  [](Session& session, Integer nx, Integer ny, Integer nz, const Options& options) {
                      return mesh_value(unit_cube(session, nx, ny, nz, options));
                  },
                  grid),
              MeshKind::solid);
        typed(library.function(name + "(nx, ny, nz, map)", "The image of the unit cube.", mapped_cube, mapped_grid),
              MeshKind::solid);
    }
    typed(library.function(
              "square3(nx, ny)", "The unit square as a surface.",
              [](Session& session, Integer nx, Integer ny, const Options& options) {
                  return mapped_sheet(session, nx, ny, {}, options);
              },
              mapped_grid),
          MeshKind::surface);
    typed(library.function("square3(nx, ny, map)", "The image in space of the unit square.", mapped_sheet, mapped_grid),
          MeshKind::surface);
    for (const std::string name : {"segment", "Sline"}) {
        typed(library.function(
                  name + "(n)", "The unit segment, with the labels 1 and 2 at its ends.",
                  [](Session& session, Integer nx, const Options& options) {
                      return mapped_segment(session, nx, {}, options);
                  },
                  numbers + merge_options()),
              MeshKind::curve);
        typed(library.function(name + "(n, map)", "The image of the unit segment.", mapped_segment,
                               numbers + merge_options()),
              MeshKind::curve);
    }
}

} // namespace

OptionList merge_options() {
    return {option<Integer>("orientation"), option<bool>("cleanmesh"),    option<bool>("removeduplicate"),
            option<Integer>("facemerge"),   option<double>("precismesh"), option<double>("ptmerge")};
}

MoveOptions move_options(const Options& options, bool merge_by_default) {
    const bool removes_seams = options.get("removeduplicate", false) || options.get<Integer>("facemerge", 0) != 0;
    MoveOptions result{.merge = options.get("cleanmesh", merge_by_default || removes_seams),
                       .seams = removes_seams ? Seams::removed : Seams::kept_once,
                       .reverse = options.get<Integer>("orientation", 1) < 0};
    for (const std::string_view name : {"precismesh", "precis_mesh", "precisvertice", "ptmerge"})
        if (const double precision = options.get(name, 0.0); precision > 0) result.precision = precision;
    return result;
}

std::vector<NodePtr> transfo_option(const Options& options) {
    return options.find<Map>("transfo").value_or(Map{}).nodes;
}

MeshData moved_in_space(Session& session, const Mesh& mesh, const std::vector<NodePtr>& map, const Options& options) {
    MeshData data = mapped(session, mesh, map);
    // The borders of a surface follow its triangles, which those of a plane mesh need not do.
    if (mesh.space_dimension() == 2) align_borders(data);
    data.space_dimension = 3;
    settle_moved(data, move_options(options, true), session.warning_sink());
    return data;
}

void declare_mapped_meshes(Library& library) {
    declare_regular_meshes(library);
    library.topic("Moving a mesh");
    constexpr std::string_view help = "The image of a mesh under a map.";
    typed(library.function(
              "movemesh(mesh, map)", help,
              [](Session& session, const MeshValue& mesh, Map map, const Options& options) {
                  return move_in_plane(session, *mesh, map, options);
              },
              merge_options()),
          MeshKind::plane);
    library.function("checkmovemesh(mesh, map)",
                     "The least area of a triangle after a move: negative if one is turned over.",
                     [](Session& session, const PlaneMesh& mesh, Map map) {
                         return least_signed_measure(mapped_in_plane(session, *mesh, map));
                     });

    const auto options_for = [](MeshKind kind) { return relabel_options(cell_dimension(kind)) + merge_options(); };
    const auto by_option = [&](std::string_view heading, MeshKind result, MeshKind argument) {
        typed(library.function(heading, "The image of a mesh under the map `transfo=`.", move_by_option,
                               options_for(result) + OptionList{option<Map>("transfo")}),
              result, argument);
    };
    library.form("movemesh(surface)", "With `getZ=`, the image of a surface as a plane mesh.",
                 {{&type_of<SurfaceMesh>()}}, compile_flattening,
                 options_for(MeshKind::surface) + OptionList{option<Map>("transfo"), option<Array<double>>("getZ")});
    for (const MeshKind kind : space_mesh_kinds) {
        typed(library.function("movemesh(mesh, map)", help, move_by_list, options_for(kind)), kind);
        by_option("movemesh(mesh)", kind, kind);
    }
    by_option("movemesh3(mesh)", MeshKind::solid, MeshKind::solid);
    by_option("movemeshS(mesh)", MeshKind::surface, MeshKind::surface);
    by_option("movemeshL(mesh)", MeshKind::curve, MeshKind::curve);
    by_option("movemesh23(mesh)", MeshKind::surface, MeshKind::plane);
    typed(library.function(
              "deplacement(mesh)", "Adds the arrays `deltax=`, `deltay=` and `deltaz=` to the vertices.", displace,
              merge_options() + OptionList{option<Array<double>>("deltax"), option<Array<double>>("deltay"),
                                           option<Array<double>>("deltaz")}),
          MeshKind::solid);
}

} // namespace ritz
