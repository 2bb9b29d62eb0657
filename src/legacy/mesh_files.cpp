#include "legacy/mesh_files.hpp"

#include "base/files/files.hpp"
#include "io/meshes/edge_turn.hpp"
#include "io/meshes/gmsh_format.hpp"
#include "io/scanning/text_scanner.hpp"
#include "io/vtk/vtk_format.hpp"
#include "legacy/mesh_sides.hpp"
#include "mesh/core/sides.hpp"
#include "mesh/core/topology.hpp"

#include <algorithm>
#include <map>

namespace ritz::legacy {
namespace {

constexpr std::string_view medit_start = "MeshVersionFormatted 2\n\nDimension";

/// Whatever blanks an editor has left at the ends of the lines.
bool starts_with_lines(std::string_view content, std::string_view lines) {
    TextScanner found({}, content);
    for (TextScanner wanted({}, lines); wanted.position() < lines.size();) {
        const std::string_view line = found.line();
        if (line.substr(0, line.find_last_not_of(" \t") + 1) != wanted.line()) return false;
    }
    return true;
}

/// No other program is known to lay out its lines so.
bool is_medit_of_0_1(std::string_view content, const MeshData& mesh) {
    return starts_with_lines(content, fmt::format("{}\n{}\n\nVertices\n", medit_start, mesh.space_dimension));
}

bool is_vtk_of_0_1(std::string_view content) {
    return starts_with_lines(content, "# vtk DataFile Version 2.0\nWritten by Ritz\n");
}

/// It made each element's entity from its label.
bool is_gmsh_of_0_1(std::string_view content) {
    const std::size_t elements = content.find("\n$Elements");
    if (!starts_with_lines(content, "$MeshFormat\n2.2 0 8\n") || content.find("$Comments") != std::string_view::npos ||
        elements == std::string_view::npos)
        return false;
    TextScanner text({}, content.substr(elements));
    text.word("a section");
    for (Index left = text.count("elements"); left > 0; --left, text.line()) {
        for (int skipped = 0; skipped < 2; ++skipped) text.word("a number");
        if (text.integer("a number of tags") != 2) return false;
        const Integer label = text.integer("a label");
        if (text.integer("an entity") != (label >= 0 ? 2 * label + 1 : -2 * label)) return false;
    }
    return true;
}

using EdgesByLabel = std::map<int, std::vector<Index>>;

/// Whether the turn would break up a line that is too long to run head to tail by chance.
bool turn_breaks_long_line(MeshData mesh, const EdgesByLabel& lines) {
    constexpr std::size_t long_line = 8;
    turn_for_saving(mesh);
    return std::any_of(lines.begin(), lines.end(), [&](const auto& line) {
        return line.second.size() >= long_line && !run_head_to_tail(mesh, line.second);
    });
}

/// All its inner lines run head to tail, and something shows that no turn has made them so. An outer edge against its
/// cell does, as on two sides of a `square`: a program that turns inner edges also directs the outer ones.
bool is_plane_msh_of_0_1(std::string_view content, const MeshData& mesh) {
    if (TextScanner({}, content).peek() != std::to_string(mesh.vertices.size())) return false;
    const std::vector<BorderSides> sides = find_border_sides(mesh);
    bool has_reversed_edge = false;
    EdgesByLabel lines;
    for (Index border = 0; border < std::ssize(sides); ++border)
        if (sides[border].is_inner())
            lines[mesh.border_labels[border]].push_back(border);
        else if (sides[border].owner.cell != no_index)
            has_reversed_edge |= facet_corners(mesh, sides[border].owner) != border_corners(mesh, border);
    const auto is_chain = [&](const auto& line) { return run_head_to_tail(mesh, line.second); };
    const auto is_one_edge = [](const auto& line) { return line.second.size() == 1; };
    if (!std::all_of(lines.begin(), lines.end(), is_chain) || std::all_of(lines.begin(), lines.end(), is_one_edge))
        return false;
    return has_reversed_edge || turn_breaks_long_line(mesh, lines);
}

bool is_of_0_1(std::string_view content, const MeshData& mesh) {
    if (mesh.space_dimension == 2) return is_medit_of_0_1(content, mesh) || is_plane_msh_of_0_1(content, mesh);
    return mesh.dimension == 3 && (is_medit_of_0_1(content, mesh) || is_vtk_of_0_1(content) || is_gmsh_of_0_1(content));
}

/// Release 0.1 could not read XML.
bool is_of_later_release(std::string_view content) {
    return content.ends_with(gmsh_signature) || content.starts_with('<') ||
           content.substr(0, 80).find(vtk_signature) != std::string_view::npos;
}

} // namespace

MeshPtr read_mesh_of_any_release(const std::string& path, MeshKind kind, const WarningSink& warn,
                                 ReadingOptions options) {
    bool is_old = false;
    options.is_exempt = [&](std::string_view content, const MeshData& mesh) {
        return is_old = is_of_0_1(content, mesh);
    };
    MeshPtr mesh = read_mesh(path, kind, warn, options);
    if (!is_old || kind != MeshKind::solid) return mesh;
    MeshData data = mesh->data();
    reverse_inner_faces(data);
    settle_faces(data);
    return std::make_shared<const Mesh>(std::move(data));
}

MeshPtr read_mesh_as_0_1(const std::string& path, MeshKind kind, const WarningSink& warn, ReadingOptions options) {
    bool is_old = false;
    options.is_exempt = [&](std::string_view content, const MeshData&) {
        return is_old = !is_of_later_release(content);
    };
    const MeshPtr mesh = read_mesh(path, kind, warn, options);
    return is_old ? with_inner_faces_reversed(mesh) : mesh;
}

void write_mesh_as_0_1(const MeshPtr& mesh, const std::string& path, const WarningSink& warn) {
    std::string content = format_mesh(*with_inner_faces_reversed(mesh), path, warn);
    if (content.starts_with(medit_start)) content[medit_start.size()] = '\n';
    write_file(path, content);
}

} // namespace ritz::legacy
