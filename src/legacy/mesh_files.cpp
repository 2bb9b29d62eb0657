#include "legacy/mesh_files.hpp"

#include "base/files.hpp"
#include "io/edge_turn.hpp"
#include "io/gmsh_format.hpp"
#include "io/text_scanner.hpp"
#include "io/vtk_format.hpp"
#include "legacy/mesh_sides.hpp"
#include "mesh/core/sides.hpp"
#include "mesh/core/topology.hpp"

#include <algorithm>
#include <map>

namespace ritz::legacy {
namespace {

constexpr std::string_view medit_start = "MeshVersionFormatted 2\n\nDimension";

/// No other program is known to lay out its lines so.
bool is_medit_of_0_1(std::string_view content, const MeshData& mesh) {
    return content.starts_with(fmt::format("{}\n{}\n\nVertices\n", medit_start, mesh.space_dimension)) &&
           content.ends_with("\n\nEnd\n");
}

bool is_vtk_of_0_1(std::string_view content) {
    return content.starts_with("# vtk DataFile Version 2.0\nWritten by Ritz\n");
}

/// It made each element's entity from its label.
bool is_gmsh_of_0_1(std::string_view content) {
    const std::size_t elements = content.find("\n$Elements\n");
    if (!content.starts_with("$MeshFormat\n2.2 0 8\n") || !content.ends_with("$EndElements\n") ||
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

/// A program that turns inner edges also directs the outer ones. So with an outer edge against its cell, as two sides
/// of a `square` are, lines of inner edges that run head to tail are as they were made.
bool is_plane_msh_of_0_1(std::string_view content, const MeshData& mesh) {
    if (!content.starts_with(
            fmt::format("{} {} {}\n", mesh.vertices.size(), mesh.regions.size(), mesh.border_labels.size())))
        return false;
    const std::vector<BorderSides> sides = find_border_sides(mesh);
    bool has_reversed_edge = false;
    Index inner_count = 0;
    std::map<int, std::vector<Index>> inner_by_label;
    for (Index border = 0; border < std::ssize(sides); ++border)
        if (sides[border].is_inner()) {
            inner_by_label[mesh.border_labels[border]].push_back(border);
            ++inner_count;
        } else if (sides[border].owner.cell != no_index) {
            has_reversed_edge |= facet_corners(mesh, sides[border].owner) != border_corners(mesh, border);
        }
    return has_reversed_edge && inner_count > std::ssize(inner_by_label) &&
           std::all_of(inner_by_label.begin(), inner_by_label.end(),
                       [&](const auto& line) { return run_head_to_tail(mesh, line.second); });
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
