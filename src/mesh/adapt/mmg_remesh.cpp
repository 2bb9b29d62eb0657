#include "mesh/adapt/mmg_remesh.hpp"

#include "base/error.hpp"
#include "base/process/forked_call.hpp"
#include "base/process/module.hpp"
#include "base/text/letter_case.hpp"
#include "mesh/adapt/tensor_field.hpp"
#include "mesh/core/boundary.hpp"
#include "mesh/core/editing.hpp"
#include "mesh/core/geometry.hpp"
#include "mesh/core/measures.hpp"
#include "mesh/core/sides.hpp"

#include <algorithm>
#include <cstring>
#include <sstream>

namespace ritz {
namespace {

/// Mmg drops the sign of a number, reads 0 as none and gives 2, 3 and 10 to a level set, so it gets codes instead.
class LabelCodes {
public:
    LabelCodes(std::vector<int> sorted_labels, int first_code)
        : labels_(std::move(sorted_labels)), first_code_(first_code) {}

    int code(int label) const { return first_code_ + int(std::ranges::lower_bound(labels_, label) - labels_.begin()); }
    int end_code() const { return first_code_ + int(labels_.size()); }
    bool has_code(int code) const { return code >= first_code_ && code < end_code(); }
    /// Mmg's own numbers stay as they are.
    int label(int code) const { return has_code(code) ? labels_[code - first_code_] : code; }

private:
    std::vector<int> labels_;
    int first_code_;
};

bool is_surface(const MeshData& mesh) {
    return mesh.dimension < mesh.space_dimension;
}

/// Mmg's own default, 0.01 in the mesh's units, suits only bodies of size 1. This is a hundredth of the narrowest
/// labelled part, so that a small body in a large box keeps its shape.
double default_distance(const Mesh& mesh) {
    std::map<int, BoundingBox> boxes;
    const auto include = [&](int label, std::span<const Index> vertices) {
        const Point& first = mesh.vertex(vertices.front());
        BoundingBox& box = boxes.try_emplace(label, BoundingBox{first, first}).first->second;
        for (const Index vertex : vertices)
            for (int axis = 0; axis < 3; ++axis) {
                box.lower[axis] = std::min(box.lower[axis], mesh.vertex(vertex)[axis]);
                box.upper[axis] = std::max(box.upper[axis], mesh.vertex(vertex)[axis]);
            }
    };
    if (is_surface(mesh.data()))
        for (Index cell = 0; cell < mesh.cell_count(); ++cell) include(mesh.region(cell), mesh.cell(cell));
    else
        for (Index border = 0; border < mesh.border_count(); ++border)
            include(mesh.border_label(border), mesh.border(border));
    const double extent = mesh_extent(mesh);
    double width = extent;
    for (const auto& [label, box] : boxes) {
        const Point diagonal = box.upper - box.lower;
        std::array sides{diagonal.x, diagonal.y, diagonal.z};
        std::ranges::sort(sides);
        width = std::min(width, sides[mesh.space_dimension() == 3 ? 1 : 2]);
    }
    return 0.01 * std::max(width, 0.01 * extent);
}

bool has_border_within_region(const Mesh& mesh) {
    return std::ranges::any_of(find_border_sides(mesh.data()), [&](const BorderSides& sides) {
        return sides.is_inner() && mesh.region(sides.owner.cell) == mesh.region(sides.other.cell);
    });
}

void complete(MmgJob& job, const Mesh& mesh) {
    job.parameters.try_emplace("verbose", -1);
    job.parameters.try_emplace("hausd", default_distance(mesh));
    if (mesh.space_dimension() == 3) job.parameters.try_emplace("renum", 0);
    if (!is_surface(mesh.data()) && has_border_within_region(mesh)) job.parameters.try_emplace("opnbdy", 1);
    // Mmg takes a value as a distance, and rounds a small one to zero.
    double greatest = 0;
    for (const double value : job.level_set) greatest = std::max(greatest, std::abs(value));
    const double extent = mesh_extent(mesh);
    if (greatest > 0)
        for (double& value : job.level_set) value = value / greatest * extent;
}

/// Mmg would find this out only once it had filled the memory.
void refuse_too_many_cells(const Mesh& mesh, const MmgJob& job) {
    double size = std::numeric_limits<double>::infinity();
    if (std::ssize(job.metric) == mesh.vertex_count()) size = std::ranges::max(job.metric);
    if (const auto least = job.parameters.find("hmin"); least != job.parameters.end())
        size = std::max(size, least->second);
    for (const char* name : {"hmax", "hsiz"})
        if (const auto given = job.parameters.find(name); given != job.parameters.end())
            size = std::min(size, given->second);
    const double cells =
        mesh.measures().of_cells() / std::pow(size, mesh.dimension()) * (mesh.dimension() == 3 ? 8 : 2);
    if (cells > 5e8 && !job.parameters.contains("noinsert"))
        throw Error(fmt::format("edges of length {:g} would make about {:.0e} cells, which is too many", size, cells),
                    "sizes are in the units of the mesh", ErrorKind::mesher);
}

/// Calls `visit` on each array that Mmg replaces.
template <class Visit>
void for_each_array(MeshData& mesh, const Visit& visit) {
    visit(mesh.vertices), visit(mesh.cells), visit(mesh.regions), visit(mesh.borders), visit(mesh.border_labels);
}

std::string pack(MeshData& mesh) {
    std::string bytes;
    for_each_array(mesh, [&](const auto& array) {
        const std::size_t count = array.size();
        bytes.append(reinterpret_cast<const char*>(&count), sizeof count);
        bytes.append(reinterpret_cast<const char*>(array.data()), count * sizeof array[0]);
    });
    return bytes;
}

void unpack(std::string_view bytes, MeshData& mesh) {
    const auto take = [&](void* target, std::size_t size) {
        bytes.remove_prefix(bytes.copy(static_cast<char*>(target), size));
    };
    for_each_array(mesh, [&](auto& array) {
        std::size_t count = 0;
        take(&count, sizeof count);
        array.resize(count);
        take(array.data(), count * sizeof array[0]);
    });
}

[[noreturn]] void report_failure(const ForkedOutcome& outcome) {
    if (outcome.printed.starts_with("cannot load"))
        throw Error(outcome.printed, "Mmg's libraries must be installed, and in safe mode with Ritz's or the system's");
    constexpr std::size_t most_characters = 300;
    // The first cause that it gives, with the lines that continue it.
    const std::string log = in_lower_case(outcome.printed);
    const std::size_t error = std::min(log.find("## error"), log.find("unexpected error"));
    const std::size_t start = error != std::string::npos ? error : log.size() - std::min(log.size(), most_characters);
    std::istringstream words(log.substr(start, most_characters));
    std::string cause;
    for (std::string word; words >> word;)
        if (word != "##" && word != "***" && word != "error:" && !(word.starts_with("mmg") && word.ends_with(':')))
            cause += " " + word;
    if (outcome.signal != 0) cause = fmt::format(" it stopped with the signal `{}`", strsignal(outcome.signal));
    // The later sentences speak of the flags of Mmg's own programs.
    cause = cause.substr(0, (cause + " ").find(". "));
    const bool memory = log.find("memory") != std::string::npos && log.find("alloc") != std::string::npos;
    throw Error("Mmg cannot remesh this" + (cause.empty() ? "" : ":" + cause),
                memory ? "ask for longer edges, or allow more megabytes with `mem=`" : "`verbose=5` shows its work",
                ErrorKind::mesher);
}

/// Mmg's libraries are never loaded in this process, where they might stand in for the system's.
std::string call_mmg(MeshData& mesh, const MmgJob& job, const std::function<void()>& poll) {
    if (find_installed("lib/ritz/mmg.so").empty()) load_module<MmgModule>("mmg"); // Says what to install.
    ForkedOutcome outcome =
        call_forked([&] { return load_module<MmgModule>("mmg").remesh(mesh, job) ? pack(mesh) : std::string(); }, poll);
    if (!outcome.result || outcome.result->empty()) report_failure(outcome);
    unpack(*outcome.result, mesh);
    return std::move(outcome.printed);
}

/// Along an edge, or across a face.
Point direction_of(const Simplex& facet) {
    return facet.dimension == 1 ? facet.axes[0] : cross(facet.axes[0], facet.axes[1]);
}

/// Turns each inner border the way of the nearest old one with its label.
void keep_owners(MeshData& mesh, const Mesh& old) {
    std::map<int, MeshData> pieces;
    for (Index border = 0; border < old.border_count(); ++border) {
        if (!is_inner_border(old, border)) continue;
        MeshData& piece = pieces.try_emplace(old.border_label(border), MeshData{mesh.dimension - 1, 3}).first->second;
        for (const Index vertex : old.border(border)) piece.cells.push_back(add_vertex(piece, old.vertex(vertex)));
        piece.regions.push_back(0);
    }
    for (auto& [label, piece] : pieces) {
        const Mesh before(std::move(piece));
        for (Index border = 0; border < std::ssize(mesh.border_labels); ++border) {
            if (mesh.border_labels[border] != label) continue;
            const Simplex facet(mesh.vertices, &mesh.borders[std::size_t(border) * mesh.dimension], mesh.dimension - 1);
            const double share = 1.0 / mesh.dimension;
            const Index nearest = before.locate(facet.position({share, mesh.dimension == 3 ? share : 0})).cell;
            if (dot(direction_of(facet), direction_of(straight_cell(before.data(), nearest))) < 0)
                reverse_border(mesh, border);
        }
    }
}

void settle_borders(MeshData& mesh, const Mesh& old) {
    if (is_surface(mesh)) {
        align_borders(mesh);
    } else {
        keep_owners(mesh, old);
        direct_outer_borders(mesh);
    }
    mesh.vertex_labels.assign(mesh.vertices.size(), 0);
    for (std::size_t corner = 0; corner < mesh.borders.size(); ++corner)
        mesh.vertex_labels[mesh.borders[corner]] = mesh.border_labels[corner / mesh.dimension];
}

} // namespace

MmgResult remesh_with_mmg(const Mesh& mesh, MmgJob job, const std::function<void()>& poll) {
    refuse_too_many_cells(mesh, job);
    complete(job, mesh);
    const auto given_label = job.parameters.extract("isoref");
    const int level_label = given_label ? static_cast<int>(given_label.mapped()) : default_level_label;
    const LabelCodes labels(mesh.measures().labels(), default_level_label + 1);
    const LabelCodes regions(mesh.measures().regions(), labels.end_code());
    // Mmg removes the facets of an earlier level set, which it knows by their label.
    const auto label_code = [&](int label) {
        return !job.level_set.empty() && label == level_label ? default_level_label : labels.code(label);
    };

    MeshData data = mesh.data();
    data.edge_nodes.clear();
    for (int& region : data.regions) region = regions.code(region);
    for (int& label : data.border_labels) label = label_code(label);
    for (LocalSizes& local : job.local_sizes)
        local.label = is_surface(data) ? regions.code(local.label) : label_code(local.label);

    std::string log = call_mmg(data, job, poll);

    data.vertex_labels.assign(data.vertices.size(), 0);
    select_borders(data, numbers_where(data.border_labels.size(), [&](Index border) {
                       return data.border_labels[border] == default_level_label ||
                              labels.has_code(data.border_labels[border]);
                   }));
    for (int& region : data.regions) region = regions.label(region);
    for (int& label : data.border_labels) label = label == default_level_label ? level_label : labels.label(label);
    if (!job.level_set.empty() && !job.parameters.contains("keepRef"))
        std::erase_if(data.names, [&](const GroupName& name) { return name.dimension == data.dimension; });
    drop_stray_borders(data);
    remove_unused_vertices(data);
    settle_borders(data, mesh);
    return {std::move(data), std::move(log)};
}

} // namespace ritz
