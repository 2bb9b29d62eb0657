#include "io/meshes/mesh_file.hpp"

#include "base/files/files.hpp"
#include "io/meshes/edge_turn.hpp"
#include "io/meshes/freefem_format.hpp"
#include "io/meshes/geo_file.hpp"
#include "io/meshes/gmsh_format.hpp"
#include "io/meshes/medit_format.hpp"
#include "io/meshes/medit_stream.hpp"
#include "io/vtk/vtk_format.hpp"
#include "io/vtk/vtu_format.hpp"
#include "mesh/core/geometry.hpp"

#include <cctype>
#include <strings.h>

namespace ritz {
namespace {

/// In either case, as files that come from Windows may have their names in capitals.
bool has_extension(const std::string& path, std::string_view extension) {
    return path.size() >= extension.size() &&
           strncasecmp(&path[path.size() - extension.size()], extension.data(), extension.size()) == 0;
}

/// The kind of mesh whose .msh file would hold as many numbers as this one.
std::optional<MeshKind> kind_by_size(const std::string& path, std::string_view text) {
    TextScanner scanner(path, text);
    const Integer vertices = scanner.count("vertices");
    const Integer cells = scanner.count("cells");
    const Integer borders = scanner.count("border elements");
    Integer numbers = 0;
    for (; !scanner.at_end(); ++numbers) scanner.word("a number");
    for (const MeshKind kind : {MeshKind::plane, MeshKind::solid, MeshKind::surface, MeshKind::curve}) {
        const int corners = cell_dimension(kind) + 1;
        if (numbers == vertices * (kind == MeshKind::plane ? 3 : 4) + cells * (corners + 1) + borders * corners)
            return kind;
    }
    return std::nullopt;
}

/// A .msh file does not say what kind of mesh it holds, so a failure may come from asking for the wrong one.
ListedMesh parse_msh_of_kind(TextScanner& scanner, const std::string& path, std::string_view text, MeshKind kind) {
    try {
        return parse_msh(scanner, kind);
    } catch (const Error& error) {
        const std::optional<MeshKind> likely = kind_by_size(path, text);
        if (!likely || likely == kind) throw;
        throw Error(error.what(),
                    fmt::format("the file has the size of a `{}`: if it is one, read it as such", type_name(*likely)));
    }
}

ListedMesh parse_text(const std::string& path, std::string_view text, MeshKind kind, const WarningSink& warn,
                      const ReadingOptions& options) {
    TextScanner scanner(path, text);
    const std::string_view first = scanner.peek();
    if (first.starts_with('$')) return parse_gmsh(path, text, warn);
    if (first.starts_with('<')) return parse_vtu(path, text, options.label_array, warn);
    if (const std::size_t start = text.substr(0, 80).find("DataFile"); start != std::string_view::npos)
        return parse_vtk(path, text.substr(start), options.label_array, warn);
    for (const char* extension : {".stl", ".obj", ".ply", ".off", ".step", ".stp", ".iges", ".med", ".unv", ".inp"})
        if (has_extension(path, extension) && first != "MeshVersionFormatted")
            throw Error(fmt::format("cannot read `{}`: the format `{}` is not supported", path, extension),
                        fmt::format("have Gmsh read it: load a `.geo` file that holds `Merge \"{}\";`", path));
    if (first == "MeshVersionFormatted" || first == "Dimension" ||
        (has_extension(path, ".mesh") && !first.empty() && std::isalpha(static_cast<unsigned char>(first[0])) != 0))
        return parse_medit(path, text, kind);

    ListedMesh listed = has_extension(path, ".am_fmt")  ? parse_am_fmt(scanner)
                        : has_extension(path, ".amdba") ? parse_amdba(scanner)
                        : has_extension(path, ".ftq")   ? parse_ftq(scanner)
                                                        : parse_msh_of_kind(scanner, path, text, kind);
    if (!scanner.at_end())
        warn(fmt::format("`{}` goes on after the mesh that its first line announces; the rest is not read", path));
    return listed;
}

/// Decodes `bytes` if they are text.
ListedMesh parse(const std::string& path, std::string& bytes, MeshKind kind, const WarningSink& warn,
                 const ReadingOptions& options) {
    if (is_binary_medit(bytes)) return parse_medit(path, bytes, kind);
    if (is_binary_gmsh(bytes)) return parse_gmsh(path, bytes, warn);
    if (is_binary_vtk(bytes)) return parse_vtk(path, bytes, options.label_array, warn);
    if (is_binary_vtu(bytes)) return parse_vtu(path, bytes, options.label_array, warn);
    bytes = decode_text(std::move(bytes));
    return parse_text(path, bytes, kind, warn, options);
}

std::string format_by_name(const Mesh& mesh, const std::string& path) {
    const bool plane = mesh.space_dimension() == 2;
    if (path.ends_with(".msh")) return format_msh(mesh);
    for (const auto& [extension, format] :
         {std::pair{".am_fmt", &format_am_fmt}, std::pair{".amdba", &format_amdba}, std::pair{".ftq", &format_ftq}}) {
        if (!path.ends_with(extension)) continue;
        if (!plane) throw Error(fmt::format("a `{}` file holds only plane meshes", extension), "use `.mesh`");
        return format(mesh);
    }
    for (const char* extension : {".nopo", ".am", ".h5"})
        if (path.ends_with(extension))
            throw Error(fmt::format("cannot write `{}`: the format `{}` is not supported", path, extension),
                        "use `.msh` or `.mesh`");
    // FreeFEM reads a plane mesh only as text, whatever its name.
    return format_medit(mesh, path.ends_with(".meshb") && !plane);
}

} // namespace

MeshPtr read_mesh(const std::string& path, MeshKind kind, const WarningSink& warn, const ReadingOptions& options) {
    const std::string found = with_implied_extension(path, ".mesh");
    const bool is_geometry = has_extension(path, ".geo");
    std::string content =
        is_geometry ? mesh_geo_file(path, cell_dimension(kind), options.order, warn) : read_bytes(found);
    ListedMesh listed = parse(found, content, kind, warn, options);
    listed.content = std::move(content);
    if (is_geometry) listed.format = MeshFormat::geometry;
    if (options.fields != nullptr) *options.fields = std::move(listed.fields);
    MeshPtr mesh = import_mesh(std::move(listed), kind, found, warn, options);
    if (mesh->geometry_order() < options.order)
        warn(fmt::format("`{}` holds straight cells, which `order=2` cannot curve; load the `.geo` file, or mesh it "
                         "with `gmsh -order 2`",
                         path));
    return mesh;
}

void write_gmsh(const Mesh& mesh, const std::string& path) {
    write_file(path, format_gmsh(mesh));
}

std::string format_mesh(const Mesh& mesh, const std::string& path, const WarningSink& warn) {
    std::string content = format_by_name(mesh, path);
    if (mesh.geometry_order() > 1)
        warn(fmt::format("`{}` holds the mesh with straight edges; `savegmsh` keeps the curved ones", path));
    return content;
}

void write_mesh(const Mesh& mesh, const std::string& path, const WarningSink& warn) {
    if (mesh.space_dimension() != 2) return write_file(path, format_mesh(mesh, path, warn));
    MeshData turned = mesh.data();
    turn_for_saving(turned);
    write_file(path, format_mesh(Mesh(std::move(turned)), path, warn));
}

void write_points_and_faces(const Mesh& mesh, std::span<const Point> positions, const std::string& stem) {
    TextWriter points;
    points.row(mesh.vertex_count());
    for (Index vertex = 0; vertex < mesh.vertex_count(); ++vertex)
        points.row(Coordinates{positions[vertex]}, mesh.vertex_label(vertex));
    write_file(stem + ".points", points.text());

    TextWriter faces;
    faces.row(mesh.cell_count());
    for (Index cell = 0; cell < mesh.cell_count(); ++cell)
        faces.row(3, FromOne{mesh.cell(cell)}, mesh.region(cell), 0, 0, 0);
    write_file(stem + ".faces", faces.text());
}

void write_gnuplot(const Mesh& mesh, const std::string& path) {
    TextWriter out;
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
        out.row(Coordinates{cell_centre(mesh.data(), cell), 2}, cell, "\n\n");
        for (const int corner : {0, 1, 2, 0})
            out.row(Coordinates{mesh.vertex(mesh.cell(cell)[corner]), 2}, mesh.cell(cell)[corner]);
        out.row("\n");
    }
    write_file(path, out.text());
}

} // namespace ritz
