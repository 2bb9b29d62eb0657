// `adaptmesh`: from its arguments to a metric, and from that to a new mesh.
#include "builtins/adapt/samples.hpp"
#include "builtins/adapt/topics.hpp"
#include "builtins/mesh/binding.hpp"
#include "fem/kernel/evaluation.hpp"
#include "mesh/adapt/remesh.hpp"
#include "mesh/adapt/solid_adaptation.hpp"
#include "mesh/transform/subdivision.hpp"
#include "runtime/tracer.hpp"
#include "values/arrays/array.hpp"
#include "values/fem/fields.hpp"
#include "values/fem/services.hpp"
#include "values/mesh/periodic.hpp"

#include <algorithm>

namespace ritz {
namespace {

using MetricArrays = std::vector<std::shared_ptr<Array<double>>>;

/// For each symbol, its values at the vertices.
VertexSamples sample(Tracer& tracer, std::span<const Symbol> symbols, const Mesh& mesh) {
    if (symbols.empty()) return {};
    const std::vector<double> values = evaluate_at_vertices(workspace(tracer.session), tracer.graph, symbols, mesh);
    VertexSamples samples(symbols.size());
    for (std::size_t i = 0; i < values.size(); ++i) samples[i % symbols.size()].push_back(values[i]);
    return samples;
}

int step_count(const Options& options, std::string_view name, int fallback) {
    return static_cast<int>(std::clamp<Integer>(options.get<Integer>(name, fallback), 0, 1000));
}

MetricOptions metric_options(const Options& options) {
    const MetricOptions usual;
    return {.error = options.get("err", usual.error),
            .absolute = options.get("abserror", usual.absolute),
            .cutoff = options.get("cutoff", usual.cutoff),
            .rescale = options.get("rescaling", usual.rescale),
            .averaging_steps = step_count(options, "nbjacoby", usual.averaging_steps),
            .power = options.get("power", usual.power),
            .min_size = options.get("hmin", usual.min_size),
            .max_size = options.get("hmax", usual.max_size),
            .max_anisotropy = options.get("iso", false) ? 1 : options.get("anisomax", usual.max_anisotropy),
            .gradation = options.get("ratio", usual.gradation),
            .max_subdivision = options.get("maxsubdiv", usual.max_subdivision)};
}

RemeshOptions remesh_options(const Options& options, Session& session) {
    const RemeshOptions usual;
    return {.max_vertices = options.get("nbvx", usual.max_vertices),
            .smoothing_steps = step_count(options, "nbsmooth", usual.smoothing_steps),
            .relaxation = options.get("omega", usual.relaxation),
            .split_chords = options.get("splitpbedge", usual.split_chords),
            .poll = [&session] { session.check_interruption(); },
            .threads = &session.threads};
}

MetricArrays metric_arrays(const Options& options, const Mesh& mesh) {
    MetricArrays arrays;
    const auto list = options.find<PointExpressions<Array<double>>>("metric");
    if (!list) return arrays;
    if (list->nodes.size() != 3) fail("`metric=` takes three arrays, `[m11, m12, m22]`, not {}", list->nodes.size());
    for (const NodePtr& node : list->nodes) {
        arrays.push_back(value_of<Array<double>>(*node));
        if (arrays.back()->size() != mesh.vertex_count())
            fail("each array of `metric=` needs one entry for each of the {} vertices, but one has {}",
                 mesh.vertex_count(), arrays.back()->size());
    }
    return arrays;
}

class Adaptation {
public:
    explicit Adaptation(const Call& call)
        : session_(&call.session), mesh_(call.arguments.front()), fields_(compile_fields(call, 1)),
          options_(call.options) {
        if (const NodePtr periodic = options_.node("periodic"))
            periodic_ = compile_periodic(call.compiler, *periodic, MeshKind::plane);
    }

    Value operator()() const {
        return Handle(std::make_shared<PlaneMesh>(adapt(value_of<MeshValue>(*mesh_)->shared())));
    }

private:
    MeshPtr adapt(MeshPtr mesh) const {
        if (mesh->cell_count() == 0) fail("`adaptmesh` was given a mesh without triangles");
        const MetricOptions settings = metric_options(options_);
        MetricBuilder builder(*mesh, settings);
        add_fields(builder, *mesh);
        const MetricArrays arrays = metric_arrays(options_, *mesh);
        for (Index vertex = 0; !arrays.empty() && vertex < mesh->vertex_count(); ++vertex)
            builder.require(vertex, {(*arrays[0])[vertex], (*arrays[1])[vertex], (*arrays[2])[vertex]});

        const FeatureLines lines(*mesh, line_options(*mesh));
        MetricField field = builder.field();
        complete_metric(field, *mesh, lines, settings);
        for (Index vertex = 0; !arrays.empty() && vertex < mesh->vertex_count(); ++vertex) {
            (*arrays[0])[vertex] = field[vertex].xx;
            (*arrays[1])[vertex] = field[vertex].xy;
            (*arrays[2])[vertex] = field[vertex].yy;
        }
        if (options_.get("nomeshgeneration", false)) return mesh;

        warn_if_curved(*session_, *mesh, "adaptmesh");
        mesh = std::make_shared<const Mesh>(
            remesh(*mesh, lines, std::move(field), remesh_options(options_, *session_), session_->warning_sink()));
        return options_.get("splitin2", false) ? std::make_shared<const Mesh>(split_uniformly(*mesh, 2)) : mesh;
    }

    void add_fields(MetricBuilder& builder, const Mesh& mesh) const {
        const VertexSamples samples = sample_fields(*session_, fields_, mesh, "adaptmesh");
        if (!options_.get("IsMetric", false)) return resolve_fields(builder, fields_, samples);
        if (samples.size() != 1 && samples.size() != 3)
            fail("with `IsMetric=`, `adaptmesh` takes a size or the three entries m11, m12 and m22, not {} functions",
                 samples.size());
        for (Index vertex = 0; vertex < mesh.vertex_count(); ++vertex)
            builder.require(vertex, samples.size() == 1
                                        ? Metric::of_size(samples[0][vertex])
                                        : Metric{samples[0][vertex], samples[1][vertex], samples[2][vertex]});
    }

    LineOptions line_options(const Mesh& mesh) const {
        LineOptions lines;
        lines.corner_angle = options_.get("thetamax", lines.corner_angle);
        lines.geometric_error = options_.get("errg", lines.geometric_error);
        if (const auto labels = options_.find<Array<Integer>>("requirededges"))
            for (const Integer label : labels->to_vector()) lines.required_labels.push_back(static_cast<int>(label));
        Tracer tracer(*session_);
        for (const auto& [first, second] : trace_periodic(tracer, periodic_, mesh)) {
            const VertexSamples along = sample(tracer, std::array{first.coordinates[0], second.coordinates[0]}, mesh);
            pair_borders(lines.periodic, mesh, {first.label, along[0]}, {second.label, along[1]});
        }
        return lines;
    }

    Session* session_;
    NodePtr mesh_;
    FieldNodes fields_;
    Options options_;
    std::vector<PeriodicSyntax> periodic_;
};

/// A size, or the entries of a tensor, that a script gives as functions.
TensorField given_tensors(const VertexSamples& samples, const Mesh& mesh) {
    if (samples.size() != 1 && samples.size() != 6)
        fail("with `IsMetric=`, `adaptmesh` takes a size or the six entries m11, m21, m22, m31, m32 and m33, not {} "
             "functions",
             samples.size());
    std::vector<double> entries;
    for (Index vertex = 0; vertex < mesh.vertex_count(); ++vertex)
        for (const std::vector<double>& values : samples) entries.push_back(values[vertex]);
    return read_tensor_field(mesh, entries, "the metric of `adaptmesh`");
}

SolidOptions solid_options(const Options& options, Session& session) {
    SolidOptions solid{.metric = metric_options(options),
                       .max_vertices = options.get("nbvx", SolidOptions().max_vertices),
                       .ridge_angle = options.find<double>("thetamax"),
                       .distance = options.find<double>("hausd"),
                       .poll = [&session] { session.check_interruption(); }};
    if (const auto labels = options.find<Array<Integer>>("requiredTriangle"))
        for (const Integer label : labels->to_vector()) solid.required_labels.push_back(as_label(double(label)));
    return solid;
}

MeshData adapt_solid(Session& session, const Mesh& mesh, const FieldNodes& fields, const Options& options) {
    if (mesh.cell_count() == 0) fail("`adaptmesh` was given a mesh without tetrahedra");
    SolidOptions settings = solid_options(options, session);
    MetricOptions& bounds = settings.metric;
    if (bounds.max_size > 0)
        bounds.max_size = std::min(bounds.max_size, std::max(mesh_extent(mesh) / 3, bounds.min_size));
    TensorFieldBuilder builder(mesh, bounds, "adaptmesh");
    const VertexSamples samples = sample_fields(session, fields, mesh, "adaptmesh");
    if (options.get("IsMetric", false)) {
        const TensorField given = given_tensors(samples, mesh);
        for (Index vertex = 0; vertex < mesh.vertex_count(); ++vertex) builder.require(vertex, given[vertex]);
    } else {
        resolve_fields(builder, fields, samples);
    }
    warn_if_curved(session, mesh, "adaptmesh");
    return remesh_solid(mesh, builder.field(), settings, session.warning_sink());
}

NodePtr compile_solid_adaptation(const Call& call) {
    return make_field_call(call, type_of<SolidMesh>(),
                           [session = &call.session, mesh = call.arguments.front(), fields = compile_fields(call, 1),
                            options = Options(call.options)] {
                               const MeshPtr held = value_of<MeshValue>(*mesh)->shared();
                               return Value(mesh_value(adapt_solid(*session, *held, fields, options)));
                           });
}

void declare_solid_adaptation(Library& library) {
    OptionList options{option<Array<Integer>>("requiredTriangle"), option<Integer>("nbvx"),
                       option<Integer>("nbjacoby")};
    for (const char* name : {"err", "hmin", "hmax", "hausd", "ratio", "cutoff", "anisomax", "power", "thetamax"})
        options.push_back(option<double>(name));
    for (const char* name : {"iso", "abserror", "rescaling", "IsMetric"}) options.push_back(option<bool>(name));
    library.form("adaptmesh(Th, functions)", "The same for a solid, through Mmg.",
                 {{&type_of<SolidMesh>()}, any_fields()}, compile_solid_adaptation, std::move(options));
}

} // namespace

void declare_adaptmesh(Library& library) {
    OptionList options{option<PointExpressions<Array<double>>>("metric"),
                       option<Array<Integer>>("requirededges"),
                       {"periodic", {&type_of<Anything>()}}};
    for (const char* name :
         {"err", "hmin", "hmax", "errg", "ratio", "omega", "cutoff", "maxsubdiv", "anisomax", "power", "thetamax"})
        options.push_back(option<double>(name));
    for (const char* name : {"nbvx", "nbsmooth", "nbjacoby", "verbosity"}) options.push_back(option<Integer>(name));
    for (const char* name : {"iso", "abserror", "rescaling", "IsMetric", "splitpbedge", "splitin2", "nomeshgeneration",
                             "keepbackvertices", "inquire"})
        options.push_back(option<bool>(name));

    library.topic("Adaptation");
    library.form(
        "adaptmesh(Th, functions)",
        "A mesh on which the functions are interpolated with the error `err=`, or with `IsMetric=1` one of given "
        "sizes.",
        {{&type_of<PlaneMesh>()}, any_fields()},
        [](const Call& call) { return make_field_call(call, type_of<PlaneMesh>(), Adaptation(call)); },
        std::move(options));
    declare_solid_adaptation(library);
}

} // namespace ritz
