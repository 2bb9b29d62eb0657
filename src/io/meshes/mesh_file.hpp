// Reads a mesh from a file of any known format, and writes one in the format that its name asks for.
#pragma once

#include "base/error.hpp"
#include "mesh/core/kind.hpp"
#include "mesh/core/mesh.hpp"

#include <span>
#include <string>

namespace ritz {

struct ReadingOptions {
    /// 1 straightens curved cells, and 2 asks a `.geo` file for them. Zero takes what the file has.
    int order = 0;
    /// The array of a VTK file that holds the regions and the labels.
    std::string label_array = "Label";
    /// If given, receives the arrays of data in a VTK file.
    std::vector<std::vector<double>>* fields = nullptr;
    /// Whether the inner edges of FreeFEM's `.msh` are turned back (io/meshes/edge_turn.hpp), as those of a `.mesh`
    /// always are.
    bool turns_msh = true;
    /// If given, tells a file whose borders FreeFEM's rules must leave as they are listed.
    std::function<bool(std::string_view content, const MeshData& listed)> is_exempt;
};

/// Recognises the format by the file's content where that shows it, and by its extension otherwise. If `path` does
/// not exist, tries it with `.meshb` and `.mesh`. A surface or a curve may be read from the file of a larger mesh.
/// A `.geo` file is meshed by Gmsh.
MeshPtr read_mesh(const std::string& path, MeshKind kind, const WarningSink& warn, const ReadingOptions& options = {});

/// `.msh` is FreeFEM's format and `.meshb` Medit's binary one; in the plane there are also `.am_fmt`, `.amdba` and
/// `.ftq`. Any other name gets Medit's text format. The inner edges of a plane mesh are turned
/// (io/meshes/edge_turn.hpp).
void write_mesh(const Mesh& mesh, const std::string& path, const WarningSink& warn);

/// The content of that file, with the borders as the mesh lists them.
std::string format_mesh(const Mesh& mesh, const std::string& path, const WarningSink& warn);

/// Gmsh's format, which keeps the names of groups and curved cells.
void write_gmsh(const Mesh& mesh, const std::string& path);

/// Writes `stem`.points and `stem`.faces, for Medit: the triangles, with their vertices at `positions`.
void write_points_and_faces(const Mesh& mesh, std::span<const Point> positions, const std::string& stem);

/// Each triangle's centre and number, then its outline with its vertices' numbers, as blocks for gnuplot.
void write_gnuplot(const Mesh& mesh, const std::string& path);

} // namespace ritz
