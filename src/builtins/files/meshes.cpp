// Reading and saving meshes.
#include "builtins/files/topics.hpp"
#include "builtins/mesh/maps.hpp"
#include "io/meshes/mesh_file.hpp"
#include "legacy/mesh_files.hpp"
#include "mesh/core/boundary.hpp"
#include "runtime/session.hpp"
#include "values/arrays/object_array.hpp"
#include "values/mesh/mesh_sides.hpp"
#include "values/streams/open_streams.hpp"

namespace ritz {
namespace {

/// The options that give all the simplices of a dimension one label.
constexpr std::array<std::array<std::string_view, 3>, 4> uniform_label_names{
    {{"refbdpoint"}, {"refe", "refedge"}, {"reft", "reftri", "refface"}, {"reftet"}}};

MeshPtr read_file(Session& session, const std::string& path, MeshKind kind, const ReadingOptions& options) {
    const auto read = meshes_as_0_1(session) ? legacy::read_mesh_as_0_1 : legacy::read_mesh_of_any_release;
    return read(path, kind, session.warning_sink(), options);
}

void save(const MeshValue& mesh, const std::string& path, Session& session) {
    session.team.once([&] {
        if (meshes_as_0_1(session)) return legacy::write_mesh_as_0_1(mesh.shared(), path, session.warning_sink());
        write_mesh(*mesh, path, session.warning_sink());
    });
}

template <bool turns_msh>
MeshPtr load(Session& session, const std::string& path, MeshKind kind, const Options& options) {
    const Integer order = options.get<Integer>("order", 0);
    if (options.has("order") && order != 1 && order != 2) fail("`order=` of a mesh is 1 or 2, not {}", order);
    return read_file(session, path, kind, {.order = static_cast<int>(order), .turns_msh = turns_msh});
}

/// As in FreeFEM, the labels in the file count only if the script asks for them.
MeshPtr load_vtk(Session& session, const std::string& path, MeshKind kind, const Options& options) {
    std::vector<std::vector<double>> fields;
    ReadingOptions reading{.fields = &fields};
    reading.label_array = options.get("namelabel", reading.label_array);
    MeshPtr mesh = read_file(session, path, kind, reading);
    if (const auto wanted = options.find<ArrayOf<Array<double>>>("fields")) {
        wanted->resize(std::ssize(fields));
        for (Integer field = 0; field < wanted->size(); ++field)
            (*wanted)[field] = Array<double>(std::move(fields[field]));
    }
    if (options.has("namelabel")) return mesh;

    const auto label_of = [&](int dimension) {
        int label = 1;
        for (const std::string_view name : uniform_label_names[dimension]) label = label_option(options, name, label);
        return label;
    };
    MeshData data = mesh->data();
    const int label = label_of(data.dimension - 1);
    data.regions.assign(data.regions.size(), label_of(data.dimension));
    data.border_labels.assign(data.border_labels.size(), label);
    for (const Index vertex : data.borders) data.vertex_labels[vertex] = label;
    return std::make_shared<const Mesh>(std::move(data));
}

template <MeshKind kind, auto loader>
MeshOf<kind> read(const std::string& path, const Options& options, Session& session) {
    prepare_to_read(session);
    MeshPtr mesh = loader(session, path, kind, options);
    const MoveOptions mending = move_options(options, false);
    if (!mending.merge) return MeshOf<kind>(std::move(mesh));
    MeshData data = mesh_operand(session, mesh)->data();
    settle_moved(data, mending, session.warning_sink());
    return MeshOf<kind>(with_settled_faces(session, std::move(data)));
}

/// All the readers take FreeFEM's options for mending a mesh.
OptionList reader_options(OptionList own, bool with_labels) {
    for (const auto& names : uniform_label_names)
        for (const std::string_view name : names)
            if (with_labels && !name.empty()) own.push_back(option<Integer>(name));
    return own + OptionList{option<bool>("cleanmesh"), option<bool>("removeduplicate"), option<double>("precisvertice"),
                            option<double>("ridgeangledetection")};
}

template <MeshKind kind>
void declare_readers(Library& library, const std::string& suffix) {
    const auto declare = [&](const std::string& name, std::string_view help, auto reader, OptionList options) {
        library.function(name + "(file)", help, reader, std::move(options)).with_effects();
    };
    constexpr std::string_view help = "The mesh in a file of FreeFEM, Medit or Gmsh.";
    const OptionList options = reader_options({option<Integer>("order")}, false);
    declare("readmesh" + suffix, help, read<kind, load<true>>, options);
    declare(MeshOf<kind>::script_name(), help, read<kind, load<false>>, options);
    declare("gmshload" + suffix, "The mesh in a Gmsh file, or that of a `.geo` geometry. `order=2` gives curved cells.",
            read<kind, load<true>>, reader_options({option<Integer>("order"), option<Integer>("renum")}, true));
    declare(
        "vtkload" + suffix,
        "The mesh in a `.vtk` or `.vtu` file. `namelabel=` names its labels, and `fields=` receives its other arrays.",
        read<kind, load_vtk>,
        reader_options(
            {option<ArrayOf<Array<double>>>("fields"), option<bool>("swap"), option<std::string>("namelabel")}, true));
}

void save_lifted(const PlaneMesh& mesh, const std::string& stem, PointExpressions<double> map, Session& session) {
    if (map.nodes.size() != 3) fail("`savemesh` takes three coordinates, not {}", map.nodes.size());
    const std::vector<double> values = values_at(session, *mesh, MeshPlaces::vertices, map.nodes);
    std::vector<Point> positions;
    for (std::size_t i = 0; i < values.size(); i += 3) positions.push_back({values[i], values[i + 1], values[i + 2]});
    session.team.once([&] { write_points_and_faces(*mesh, positions, stem); });
}

} // namespace

void declare_mesh_files(Library& library) {
    library.topic("Mesh files");
    library.plugin("gmsh");
    declare_readers<MeshKind::plane>(library, "");
    declare_readers<MeshKind::solid>(library, "3");
    declare_readers<MeshKind::surface>(library, "S");
    declare_readers<MeshKind::curve>(library, "L");

    library.function("savemesh(Th, file)", "Saves a mesh, in FreeFEM's format for `.msh` and in Medit's otherwise.",
                     save);
    library.function("savemesh(Th, stem, position)",
                     "Saves the surface `[x, y, z]` over a mesh as `stem.points` and `stem.faces`, for Medit.",
                     save_lifted);
    library.function("savesurfacemesh(Th, file)", "Saves the labelled faces of a `mesh3` as a surface.",
                     [](const SolidMesh& mesh, const std::string& path, Session& session) {
                         const auto borders = all_numbers(mesh->border_count());
                         const Mesh surface(border_mesh(*mesh_operand(session, mesh.shared()), borders));
                         session.team.once([&] { write_mesh(surface, path, session.warning_sink()); });
                     });
    library.function("savegmsh(Th, stem)", "Saves a mesh as `stem.msh` in Gmsh's format, with its names and curves.",
                     [](const MeshValue& mesh, const std::string& stem, Session& session) {
                         session.team.once([&] { write_gmsh(*mesh, stem.ends_with(".msh") ? stem : stem + ".msh"); });
                     });
    library.function("savegnuplot(Th, file)", "Saves the triangles, with their numbers, for gnuplot.",
                     [](const PlaneMesh& mesh, const std::string& path, Session& session) {
                         session.team.once([&] { write_gnuplot(*mesh, path); });
                     });
}

} // namespace ritz
