// `mmg2d`, `mmgs` and `mmg3d`: their options, checked and handed to Mmg.
#include "builtins/adapt/topics.hpp"
#include "builtins/mesh/binding.hpp"
#include "mesh/adapt/mmg_remesh.hpp"
#include "mesh/adapt/tensor_field.hpp"
#include "mesh/core/measures.hpp"
#include "runtime/session.hpp"
#include "values/arrays/curve_table.hpp"

#include <algorithm>
#include <ostream>

namespace ritz {
namespace {

/// What an option that goes straight to Mmg may be.
enum class MmgRange { flag, whole, positive_whole, positive, zero_or_more, gradation, degrees };

struct MmgOption {
    std::string_view name;
    MmgRange range;
    /// The last letters of the functions that take it: "2s3" for all.
    std::string_view programs = "2s3";
};

constexpr MmgOption mmg_options[] = {
    {"hmin", MmgRange::zero_or_more}, {"hmax", MmgRange::positive},
    {"hsiz", MmgRange::positive},     {"hausd", MmgRange::positive},
    {"hgrad", MmgRange::gradation},   {"hgradreq", MmgRange::gradation},
    {"angle", MmgRange::flag},        {"angleDetection", MmgRange::degrees},
    {"iso", MmgRange::flag},          {"isoref", MmgRange::whole},
    {"rmc", MmgRange::positive},      {"keepRef", MmgRange::flag, "s"},
    {"optim", MmgRange::flag},        {"optimLES", MmgRange::flag, "3"},
    {"anisosize", MmgRange::flag},    {"noinsert", MmgRange::flag},
    {"noswap", MmgRange::flag},       {"nomove", MmgRange::flag},
    {"nosurf", MmgRange::flag, "23"}, {"nofem", MmgRange::flag, "23"},
    {"nosizreq", MmgRange::flag},     {"nreg", MmgRange::flag},
    {"opnbdy", MmgRange::flag, "23"}, {"renum", MmgRange::flag, "s3"},
    {"octree", MmgRange::whole, "3"}, {"mem", MmgRange::positive_whole},
    {"verbose", MmgRange::whole},     {"debug", MmgRange::flag},
};

bool is_whole(MmgRange range) {
    return range == MmgRange::flag || range == MmgRange::whole || range == MmgRange::positive_whole;
}

void check_range(const MmgOption& option, double value) {
    const auto require = [&](bool holds, const char* range) {
        if (!holds || !std::isfinite(value)) fail("`{}=` must be {}, but it is {}", option.name, range, value);
    };
    if (is_whole(option.range)) require(std::abs(value) < 2e9, "less than two billion");
    switch (option.range) {
    case MmgRange::positive_whole:
    case MmgRange::positive: return require(value > 0, "positive");
    case MmgRange::zero_or_more: return require(value >= 0, "zero or more");
    case MmgRange::gradation: return require(value >= 1 || value < 0, "at least 1, or -1 for no limit");
    case MmgRange::degrees: return require(value >= 0 && value <= 180, "from 0 to 180 degrees");
    default: return;
    }
}

void read_parameters(MmgJob& job, const Options& options) {
    for (const MmgOption& option : mmg_options) {
        if (!options.has(option.name)) continue;
        double value =
            is_whole(option.range) ? double(options.get<Integer>(option.name, 0)) : options.get(option.name, 0.0);
        // Mmg's own default, which scripts pass on.
        if (option.name == "mem" && value == -1) continue;
        check_range(option, value);
        if (option.range == MmgRange::flag) value = value != 0;
        // Mmg takes a flag that is given as set, whatever its value, and has no least size of zero.
        const bool is_default =
            value == 0 && (option.range == MmgRange::zero_or_more ||
                           (option.range == MmgRange::flag && option.name != "angle" && option.name != "opnbdy"));
        if (!is_default) job.parameters.emplace(option.name, value);
    }
}

void refuse_conflicts(const MmgJob& job, const Options& options) {
    const auto given = [&](std::string_view name) {
        return name == "metric" ? !job.metric.empty() : job.parameters.contains(name);
    };
    for (const auto& [first, second] : {std::pair("hsiz", "metric"),
                                        {"optim", "metric"},
                                        {"optim", "hsiz"},
                                        {"anisosize", "metric"},
                                        {"optimLES", "iso"}})
        if (given(first) && given(second)) fail("`{}=` and `{}=` cannot be used together", first, second);
    for (const auto& [less, more] : {std::pair("hmin", "hmax"), {"hmin", "hsiz"}, {"hsiz", "hmax"}})
        if (given(less) && given(more) && job.parameters.at(less) > job.parameters.at(more))
            fail("`{}=` is {}, which is more than `{}=`, {}", less, job.parameters.at(less), more,
                 job.parameters.at(more));
    for (const char* name : {"isoref", "rmc", "keepRef"})
        if (given(name) && !given("iso")) fail("`{}=` applies to a level set, and needs `iso=1`", name);
    if (options.get("ls", 0.0) != 0 && !given("iso")) fail("`ls=` applies to a level set, and needs `iso=1`");
    if (given("angleDetection") && given("angle") && job.parameters.at("angle") == 0)
        fail("`angleDetection=` and `angle=0` cannot be used together");
}

std::vector<double> read_metric(const Mesh& mesh, const Array<double>& array, std::string_view what) {
    std::vector<double> entries = array.to_vector();
    read_tensor_field(mesh, entries, what);
    return entries;
}

void read_fields(MmgJob& job, const Mesh& mesh, const Options& options) {
    const auto metric = options.find<Array<double>>("metric");
    const auto sizes = options.find<Array<double>>("sizes");
    if (!job.parameters.contains("iso")) {
        if (sizes) fail("`sizes=` applies to a level set: without `iso=1`, give them as `metric=`");
        if (metric) job.metric = read_metric(mesh, *metric, "`metric=`");
        return;
    }
    if (!metric || metric->size() != mesh.vertex_count())
        fail("with `iso=1`, `metric=` is the level set, and needs a value for each of the {} vertices",
             mesh.vertex_count());
    job.level_set = metric->to_vector();
    const double level = options.get("ls", 0.0);
    for (double& value : job.level_set)
        if (!std::isfinite(value -= level)) fail("the level set in `metric=` has a value that is not finite");
    if (sizes) job.metric = read_metric(mesh, *sizes, "`sizes=`");
}

bool is_among(Session& session, const std::vector<int>& known, double number, std::string_view option) {
    const bool found = std::ranges::binary_search(known, as_label(number));
    if (!found) session.warn(fmt::format("`{}=` names {}, which is nowhere on this mesh", option, number));
    return found;
}

/// The places in `labels` of those that an option lists.
std::vector<Index> labelled(Session& session, const Options& options, std::string_view name,
                            const std::vector<int>& labels, const std::vector<int>& known) {
    const auto array = options.find<Array<Integer>>(name);
    if (!array) return {};
    std::vector<Integer> wanted = array->to_vector();
    std::erase_if(wanted, [&](Integer label) { return !is_among(session, known, double(label), name); });
    return numbers_where(labels.size(), [&](Index place) { return std::ranges::count(wanted, labels[place]) > 0; });
}

void read_required(MmgJob& job, Session& session, const Mesh& mesh, const Options& options) {
    const bool solid = mesh.dimension() == 3;
    job.required_borders = labelled(session, options, solid ? "requiredTriangle" : "requiredEdge",
                                    mesh.data().border_labels, mesh.measures().labels());
    job.required_cells = labelled(session, options, solid ? "requiredTetrahedron" : "requiredTriangle",
                                  mesh.data().regions, mesh.measures().regions());
    const auto vertices = options.find<Array<Integer>>("requiredVertex");
    for (const Integer vertex : vertices ? vertices->to_vector() : std::vector<Integer>()) {
        if (vertex < 0 || vertex >= mesh.vertex_count())
            fail("`requiredVertex=` names the vertex {}: the mesh has {}, numbered from 0", vertex,
                 mesh.vertex_count());
        job.required_vertices.push_back(static_cast<Index>(vertex));
    }
}

void read_local_sizes(MmgJob& job, Session& session, const Mesh& mesh, const Options& options) {
    const auto table = options.find<CurveTable>("localParameter");
    if (!table) return;
    if (table->column_count() != 4)
        fail("each row of `localParameter=` is a label, hmin, hmax and hausd, but it has {} columns",
             table->column_count());
    const bool surface = mesh.dimension() < mesh.space_dimension();
    for (Integer row = 0; row < table->row_count(); ++row) {
        const Array<double> given = table->row(row);
        if (!(given[1] > 0 && given[2] >= given[1] && given[3] > 0 && std::isfinite(given[2] + given[3])))
            fail("row {} of `localParameter=` needs 0 < hmin <= hmax and 0 < hausd", row);
        if (is_among(session, surface ? mesh.measures().regions() : mesh.measures().labels(), given[0],
                     "localParameter"))
            job.local_sizes.push_back({as_label(given[0]), given[1], given[2], given[3]});
    }
}

Handle remesh(Session& session, const MeshValue& value, const Options& options) {
    const MeshPtr mesh = value.shared();
    if (mesh->cell_count() == 0) fail("Mmg was given a mesh without cells");
    MmgJob job;
    read_parameters(job, options);
    read_fields(job, *mesh, options);
    refuse_conflicts(job, options);
    read_required(job, session, *mesh, options);
    read_local_sizes(job, session, *mesh, options);
    warn_if_curved(session, *mesh, "mmg");
    const bool talks =
        (job.parameters.contains("verbose") && job.parameters.at("verbose") > 0) || job.parameters.contains("debug");
    MmgResult result = remesh_with_mmg(*mesh, std::move(job), [&] { session.check_interruption(); });
    if (talks) *session.settings.errors << result.log << std::flush;
    return mesh_value(std::move(result.mesh));
}

OptionList options_of(char program) {
    OptionList options{option<Array<double>>("metric"),
                       option<Array<double>>("sizes"),
                       option<double>("ls"),
                       option<CurveTable>("localParameter"),
                       option<Array<Integer>>("requiredVertex"),
                       option<Array<Integer>>("requiredTriangle"),
                       option<Array<Integer>>(program == '3' ? "requiredTetrahedron" : "requiredEdge")};
    for (const auto& [name, range, programs] : mmg_options)
        if (programs.find(program) != std::string_view::npos)
            options.push_back(is_whole(range) ? option<Integer>(name) : option<double>(name));
    return options;
}

} // namespace

void declare_mmg(Library& library) {
    library.plugin("mmg");
    typed(library.function("mmg3d(mesh)", "Remeshes a solid with Mmg, to sizes or a `metric=`, or along a level set.",
                           remesh, options_of('3')),
          MeshKind::solid);
    typed(library.function("mmgs(mesh)", "The same, for a surface.", remesh, options_of('s')), MeshKind::surface);
    typed(library.function("mmg2d(mesh)", "The same, in the plane.", remesh, options_of('2')), MeshKind::plane);
}

} // namespace ritz
