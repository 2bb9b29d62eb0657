#include "io/meshes/gmsh_format.hpp"

#include "io/meshes/quadratic_nodes.hpp"
#include "io/scanning/byte_scanner.hpp"
#include "io/scanning/text_scanner.hpp"
#include "io/scanning/text_writer.hpp"

#include <map>
#include <optional>
#include <unordered_map>
#include <utility>

namespace ritz {
namespace {

constexpr CellCodes gmsh_codes{
    .linear = {15, 1, 2, 4}, .quadratic = {15, 8, 9, 11}, .edges = {{{}, {0}, {2, 0, 1}, {0, 3, 1, 2, 5, 4}}}};

std::string unsupported_cells(int type) {
    switch (type) {
    case 3:
    case 10:
    case 16: return "quadrangles";
    case 5:
    case 12:
    case 17: return "hexahedra";
    case 6:
    case 13:
    case 18: return "prisms";
    case 7:
    case 14:
    case 19: return "pyramids";
    default: return type >= 20 && type <= 31 ? "cells of order 3 or more" : fmt::format("cells of type {}", type);
    }
}

class GmshParser {
public:
    GmshParser(const std::string& path, std::string_view content)
        : path_(path), content_(content), text_(path, content) {}

    ListedMesh parse(const WarningSink& warn) {
        while (!text_.at_end()) {
            text_.within({}, 0, 0);
            const std::string section(text_.word("a section"));
            if (!section.starts_with('$')) reject("a section such as `$Nodes` should start here");
            if (section == "$MeshFormat" && has_elements_) {
                check_repetitions(warn);
                break;
            }
            const std::size_t start = text_.position() - section.size();
            is_version_1_ = section == "$NOD" || section == "$ELM";
            const std::string end = (is_version_1_ ? "$END" : "$End") + section.substr(1);
            if (section == "$MeshFormat")
                read_format();
            else if (section == "$PhysicalNames")
                read_names();
            else if (section == "$PartitionedEntities")
                reject("the mesh is partitioned", "save it from Gmsh without partitions");
            else if (!read_numbers(section))
                text_.seek(std::min(content_.find(end, text_.position()), content_.size()));
            if (text_.word(fmt::format("`{}`", end)) != end)
                reject(fmt::format("the section `{}` holds more than its count announces", section));
            if (section == "$Nodes") nodes_section_ = content_.substr(start, text_.position() - start);
        }
        mesh_.vertex_labels.resize(mesh_.vertices.size());
        return std::move(mesh_);
    }

private:
    [[noreturn]] void reject(const std::string& cause, const std::string& help = {}) const {
        if (bytes_) bytes_->reject(cause, help);
        text_.reject(cause, help);
    }

    /// Gmsh writes the mesh again before each view that it appends.
    void check_repetitions(const WarningSink& warn) const {
        for (std::size_t at = text_.position(); (at = content_.find("\n$Nodes", at)) != std::string_view::npos;)
            if (!content_.substr(++at).starts_with(nodes_section_))
                return warn(fmt::format("`{}` holds several meshes, of which the first is read", path_));
    }

    int integer(std::string_view what) { return bytes_ ? bytes_->read<std::int32_t>() : text_.integer(what); }
    double real(std::string_view what) { return bytes_ ? bytes_->read<double>() : text_.real(what); }

    /// A count or a tag, which version 4 keeps in eight bytes.
    Index natural(std::string_view what) {
        const std::int64_t value = bytes_ && has_blocks_ ? bytes_->read<std::int64_t>() : integer(what);
        if (value < 0 || !std::in_range<Index>(value)) reject(fmt::format("{} cannot be {}", what, value));
        return static_cast<Index>(value);
    }

    void read_format() {
        const double version = text_.real("a version");
        has_blocks_ = version == 4.1;
        if (!has_blocks_ && (version < 2 || version >= 3))
            reject(fmt::format("version {} of Gmsh's format is not supported", version),
                   "save it as version 4.1 or 2.2");
        binary_ = text_.integer("0 for text or 1 for binary") == 1;
        if (text_.integer("the size of a number") != 8 && binary_) reject("the size of a number should be 8");
        if (!binary_) return;
        text_.line();
        swapped_ = content_.substr(text_.position()).starts_with('\1') != (std::endian::native == std::endian::little);
        text_.seek(std::min(text_.position() + 4, content_.size()));
    }

    void read_names() {
        for (Index left = text_.count("names"); left > 0; --left) {
            GroupName& group = mesh_.names.emplace_back();
            group.dimension = text_.integer("a dimension");
            group.number = text_.integer("a group's number");
            std::string_view name = text_.word("a name");
            if (name.size() >= 2 && name.starts_with('"') && name.ends_with('"'))
                name = name.substr(1, name.size() - 2);
            group.name = name;
        }
    }

    /// Reads one of the sections that may be binary. False if this is none that is needed.
    bool read_numbers(const std::string& section) {
        const bool is_parametric = section == "$ParametricNodes";
        const bool of_nodes = section == "$Nodes" || section == "$NOD" || is_parametric;
        const bool of_elements = section == "$Elements" || section == "$ELM";
        if (!of_nodes && !of_elements && !(has_blocks_ && section == "$Entities")) return false;
        has_elements_ |= of_elements;
        const Index count = has_blocks_ ? 0 : text_.count("entries");
        if (binary_) {
            text_.line();
            bytes_.emplace(path_, content_, swapped_).skip(text_.position());
        }
        if (section == "$Entities")
            read_entities();
        else if (of_nodes)
            has_blocks_ ? read_node_blocks() : read_nodes(count, is_parametric);
        else if (is_version_1_)
            read_elements_of_version_1(count);
        else
            has_blocks_ ? read_element_blocks() : read_elements(count);
        if (bytes_) text_.seek(bytes_->position());
        bytes_.reset();
        return true;
    }

    void read_entities() {
        std::array<Index, 4> counts{};
        for (Index& count : counts) count = natural("a number of entities");
        for (int dimension = 0; dimension < 4; ++dimension)
            for (Index entity = 0; entity < counts[dimension]; ++entity) {
                std::vector<int>& groups = groups_[{dimension, integer("an entity's tag")}];
                for (int bound = 0; bound < (dimension == 0 ? 3 : 6); ++bound) skip_real();
                for (Index left = natural("a number of groups"); left > 0; --left)
                    groups.push_back(static_cast<int>(std::abs(std::int64_t{integer("a group's number")})));
                for (Index left = dimension == 0 ? 0 : natural("a number of entities"); left > 0; --left)
                    integer("an entity's tag");
            }
    }

    /// The box of an empty entity is at the limits of the reals, or past them once it is rounded.
    void skip_real() {
        if (bytes_) return bytes_->skip(sizeof(double));
        text_.word("a coordinate");
    }

    void name_node(Index tag) {
        if (!vertex_of_tag_.emplace(tag, static_cast<Index>(vertex_of_tag_.size())).second)
            reject(fmt::format("node {} is listed twice", tag));
    }

    void read_position() {
        mesh_.vertices.push_back({real("a coordinate"), real("a coordinate"), real("a coordinate")});
    }

    void read_nodes(Index count, bool is_parametric) {
        for (Index node = 0; node < count; ++node) {
            text_.within("node", node, count);
            name_node(natural("a node's tag"));
            read_position();
            if (!is_parametric) continue;
            const int dimension = integer("a dimension");
            integer("an entity's tag");
            // Only curves and surfaces have parameters.
            for (int left = dimension < 3 ? dimension : 0; left > 0; --left) skip_real();
        }
    }

    /// The totals and the range of tags that follow the number of blocks are not needed.
    Index read_block_count() {
        const Index blocks = natural("the number of blocks");
        for (int skipped = 0; skipped < 3; ++skipped) natural("a count or a tag");
        return blocks;
    }

    void read_node_blocks() {
        for (Index left = read_block_count(); left > 0; --left) {
            const int dimension = integer("a dimension");
            integer("an entity's tag");
            const int parameters = integer("0 or 1") != 0 ? dimension : 0;
            const Index count = natural("a number of nodes");
            for (Index node = 0; node < count; ++node) name_node(natural("a node's tag"));
            for (Index node = 0; node < count; ++node) {
                text_.within("node", node, count);
                read_position();
                for (int skipped = 0; skipped < parameters; ++skipped) skip_real();
            }
        }
    }

    NodalShape shape_of(int type) const {
        if (const std::optional<NodalShape> shape = gmsh_codes.shape_of(type)) return *shape;
        reject(fmt::format("the mesh has {}, which are not supported", unsupported_cells(type)),
               "mesh it with triangles or tetrahedra of order 1 or 2, without `Recombine`");
    }

    void read_element(NodalShape shape, std::span<const int> groups) {
        std::array<Index, 10> nodes{};
        for (int node = 0; node < shape.node_count(); ++node) {
            const Index tag = natural("a node's tag");
            const auto found = vertex_of_tag_.find(tag);
            if (found == vertex_of_tag_.end()) reject(fmt::format("an element uses node {}, which is not listed", tag));
            nodes[node] = found->second;
        }
        if (groups.empty()) gmsh_codes.add_cell(mesh_, shape, nodes, 0);
        for (const int group : groups) gmsh_codes.add_cell(mesh_, shape, nodes, group);
    }

    void read_elements(Index count) {
        int type = 0;
        Index tags = 0;
        // In a binary file, a run of elements shares its type and its number of tags.
        for (Index element = 0, left_in_run = 0; element < count; ++element, --left_in_run) {
            text_.within("element", element, count);
            if (!bytes_) integer("an element's number");
            if (!bytes_ || left_in_run <= 0) {
                type = integer("an element's type");
                left_in_run = bytes_ ? natural("a number of elements") : 1;
                tags = natural("a number of tags");
            }
            if (bytes_) integer("an element's number");
            const int group = tags > 0 ? integer("a group's number") : 0;
            for (Index tag = 1; tag < tags; ++tag) integer("a tag");
            read_element(shape_of(type), {&group, 1});
        }
    }

    void read_elements_of_version_1(Index count) {
        for (Index element = 0; element < count; ++element) {
            text_.within("element", element, count);
            integer("an element's number");
            const NodalShape shape = shape_of(integer("an element's type"));
            const int group = integer("a group's number");
            integer("an entity's tag");
            if (integer("a number of nodes") != shape.node_count())
                reject(fmt::format("an element of this type has {} nodes", shape.node_count()));
            read_element(shape, {&group, 1});
        }
    }

    void read_element_blocks() {
        for (Index left = read_block_count(); left > 0; --left) {
            const int dimension = integer("a dimension");
            const std::vector<int>& groups = groups_[{dimension, integer("an entity's tag")}];
            const NodalShape shape = shape_of(integer("an element's type"));
            const Index count = natural("a number of elements");
            for (Index element = 0; element < count; ++element) {
                text_.within("element", element, count);
                natural("an element's number");
                read_element(shape, groups);
            }
        }
    }

    const std::string& path_;
    std::string_view content_;
    TextScanner text_;
    /// Set within a binary section.
    std::optional<ByteScanner> bytes_;
    bool binary_ = false;
    bool swapped_ = false;
    bool is_version_1_ = false;
    bool has_elements_ = false;
    std::string_view nodes_section_;
    /// Version 4 lists nodes and elements entity by entity.
    bool has_blocks_ = false;
    /// By dimension and tag of the entity.
    std::map<std::pair<int, int>, std::vector<int>> groups_;
    std::unordered_map<Index, Index> vertex_of_tag_;
    ListedMesh mesh_{.format = MeshFormat::gmsh};
};

} // namespace

bool is_binary_gmsh(std::string_view bytes) {
    const std::string_view head = bytes.substr(0, 32);
    return head.starts_with("$MeshFormat") && head.find(" 1 8") != std::string_view::npos;
}

ListedMesh parse_gmsh(const std::string& path, std::string_view content, const WarningSink& warn) {
    return GmshParser(path, content).parse(warn);
}

std::string format_gmsh(const Mesh& mesh) {
    TextWriter out;
    out.row("$MeshFormat\n2.2 0 8\n$EndMeshFormat");
    if (const std::vector<GroupName>& names = mesh.data().names; !names.empty()) {
        out.row("$PhysicalNames");
        out.row(names.size());
        for (const GroupName& group : names) out.row(group.dimension, group.number, '"' + group.name + '"');
        out.row("$EndPhysicalNames");
    }

    const NodalMesh nodal(mesh, mesh.geometry_order() == 2, gmsh_codes);
    out.row("$Nodes");
    out.row(nodal.points.size());
    for (std::size_t node = 0; node < nodal.points.size(); ++node) out.row(node + 1, Coordinates{nodal.points[node]});
    out.row("$EndNodes\n$Elements");
    out.row(mesh.border_count() + mesh.cell_count());
    Index number = 0;
    for (const NodalMesh::Block* block : {&nodal.borders, &nodal.cells})
        for (std::size_t element = 0; element < block->labels.size(); ++element) {
            // Gmsh files an element under its entity, whose tag must be positive and differ between groups.
            const std::int64_t label = block->labels[element];
            out.row(++number, block->code, 2, label, label >= 0 ? 2 * label + 1 : -2 * label,
                    FromOne{block->nodes_of(element)});
        }
    out.row("$EndElements");
    return out.text() + std::string(gmsh_signature);
}

} // namespace ritz
