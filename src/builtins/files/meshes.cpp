// Reading and saving meshes.
#include "builtins/files/topics.hpp"
#include "builtins/mesh/binding.hpp"
#include "builtins/values/object_array.hpp"
#include "io/mesh_file.hpp"
#include "mesh/boundary.hpp"
#include "runtime/session.hpp"

#include <numeric>

namespace ritz {
namespace {

MeshPtr load(Session& session, const std::string& path, MeshKind kind, const Options& options) {
    const Integer order = options.get<Integer>("order", 0);
    if (options.has("order") && order != 1 && order != 2) fail("`order=` of a mesh is 1 or 2, not {}", order);
    std::vector<std::vector<double>> fields;
    MeshPtr mesh = read_mesh(path, kind, session.warning_sink(), {static_cast<int>(order), &fields});
    if (const auto wanted = options.find<ArrayOf<Array<double>>>("fields")) {
        wanted->resize(std::ssize(fields));
        for (Integer field = 0; field < wanted->size(); ++field)
            (*wanted)[field] = Array<double>(std::move(fields[field]));
    }
    return mesh;
}

/// FreeFEM's options of these built-ins that have no effect here: there is nothing for them to mend or to choose.
OptionList with_accepted_options(OptionList options, std::initializer_list<std::string_view> integers) {
    for (const std::string_view name : integers) options.push_back(option<Integer>(name));
    options.insert(options.end(), {option<bool>("cleanmesh"), option<bool>("removeduplicate"),
                                   option<double>("precisvertice"), option<double>("ridgeangledetection")});
    return options;
}

template <MeshKind kind>
void declare_readers(Library& library, std::string_view suffix) {
    const auto read = [](const std::string& path, const Options& options, Session& session) {
        return MeshOf<kind>(load(session, path, kind, options));
    };
    const auto declare = [&](std::string_view name, std::string_view help, OptionList options) {
        library.function(fmt::format("{}{}(file)", name, suffix), help, read, std::move(options)).with_effects();
    };
    declare("readmesh", "The mesh in a file of FreeFEM, Medit or Gmsh.",
            with_accepted_options({option<Integer>("order")}, {}));
    library.function(MeshOf<kind>::script_name() + "(file)", "The mesh in a file.", read, with_accepted_options({}, {}))
        .with_effects();
    declare("gmshload", "The mesh in a Gmsh file, or that of a `.geo` geometry. `order=2` gives curved cells.",
            with_accepted_options({option<Integer>("order")}, {"renum", "reftri", "reftet", "refedge"}));
    declare("vtkload", "The mesh in a `.vtk` file. `fields=` receives the arrays of its data.",
            with_accepted_options(
                {option<ArrayOf<Array<double>>>("fields"), option<bool>("swap"), option<std::string>("namelabel")},
                {"reft", "refe", "reftet", "refface", "reftri", "refedge", "refbdpoint"}));
}

void save_lifted(const PlaneMesh& mesh, const std::string& stem, PointExpressions<double> map, Session& session) {
    if (map.nodes.size() != 3) fail("`savemesh` takes three coordinates, not {}", map.nodes.size());
    const std::vector<double> values = values_at(session, *mesh, Places::vertices, map.nodes);
    std::vector<Point> positions;
    for (std::size_t i = 0; i < values.size(); i += 3) positions.push_back({values[i], values[i + 1], values[i + 2]});
    write_points_and_faces(*mesh, positions, stem);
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
                     [](const MeshValue& mesh, const std::string& path, Session& session) {
                         write_mesh(*mesh, path, session.warning_sink());
                     });
    library.function("savemesh(Th, stem, position)",
                     "Saves the surface `[x, y, z]` over a mesh as `stem.points` and `stem.faces`, for Medit.",
                     save_lifted);
    library.function("savesurfacemesh(Th, file)", "Saves the labelled faces of a `mesh3` as a surface.",
                     [](const SolidMesh& mesh, const std::string& path, Session& session) {
                         std::vector<Index> borders(mesh->border_count());
                         std::iota(borders.begin(), borders.end(), 0);
                         write_mesh(Mesh(border_mesh(*mesh, borders)), path, session.warning_sink());
                     });
    library.function("savegmsh(Th, stem)", "Saves a mesh as `stem.msh` in Gmsh's format, with its names and curves.",
                     [](const MeshValue& mesh, const std::string& stem) {
                         write_gmsh(*mesh, stem.ends_with(".msh") ? stem : stem + ".msh");
                     });
    library.function("savegnuplot(Th, file)", "Saves the triangles, with their numbers, for gnuplot.",
                     [](const PlaneMesh& mesh, const std::string& path) { write_gnuplot(*mesh, path); });
}

} // namespace ritz
