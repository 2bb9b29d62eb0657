// Metrics as arrays, for a remesher to follow: `mshmet` and `boundaniso`.
#include "builtins/adapt/samples.hpp"
#include "builtins/adapt/topics.hpp"
#include "builtins/mesh/binding.hpp"
#include "mesh/adapt/tensor_field.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// `loptions=` and `doptions=` give by place what the other options give by name, and these win.
template <class T>
class OptionsByPlace {
public:
    OptionsByPlace(const Options& options, std::string_view name, std::size_t count) {
        const auto array = options.find<Array<T>>(name);
        if (array) given_ = array->to_vector();
        if (array && given_.size() != count) fail("`{}=` needs {} numbers, but it has {}", name, count, given_.size());
    }

    T get(std::size_t place, T fallback) const { return given_.empty() ? fallback : given_[place]; }

private:
    std::vector<T> given_;
};

struct MshmetOptions {
    MetricOptions metric;
    bool anisotropic;
    bool level_set;
    /// As fractions of the mesh's extent.
    double width, gap;
};

MshmetOptions mshmet_options(const Options& options, const Mesh& mesh) {
    const OptionsByPlace<Integer> wholes(options, "loptions", 7);
    const OptionsByPlace<double> reals(options, "doptions", 4);
    const double extent = mesh_extent(mesh);
    const std::optional<double> least = options.find<double>("hmin");
    const double greatest = options.get("hmax", reals.get(1, std::max(extent, least.value_or(0))));
    const double error = options.get("err", reals.get(2, 0.01));
    const double width = options.get("width", reals.get(3, 0.05));
    if (!(error > 0)) fail("`err=` of `mshmet` must be positive, but it is {}", error);
    if (!(width > 0)) fail("`width=` of `mshmet` must be positive, but it is {}", width);
    // The error of linear interpolation on a cell of unit edges in the metric |Hessian| is at most this.
    const double bound = mesh.dimension() == 2 ? 2.0 / 9 : 9.0 / 32;
    const Integer steps = options.get("nbregul", wholes.get(5, 0));
    return {{.error = error / bound,
             .rescale = options.get("normalization", wholes.get(0, 1) != 0),
             .averaging_steps = static_cast<int>(std::clamp<Integer>(steps, 0, 1000)),
             .min_size = least.value_or(reals.get(0, std::min(0.01 * extent, greatest))),
             .max_size = greatest},
            options.get("aniso", wholes.get(1, 1) == 0),
            options.get("levelset", wholes.get(2, 0) != 0),
            width,
            error};
}

Array<double> hessian_metric(Session& session, const Mesh& mesh, const FieldNodes& fields, const Options& options) {
    if (mesh.cell_count() == 0) fail("`mshmet` was given a mesh without cells");
    const MshmetOptions settings = mshmet_options(options, mesh);
    TensorFieldBuilder builder(mesh, settings.metric, "mshmet");
    const VertexSamples samples = sample_fields(session, fields, mesh, "mshmet");
    if (settings.level_set) {
        const double extent = mesh_extent(mesh);
        for (const std::vector<double>& values : samples)
            builder.follow_zero_level(values, settings.width * extent, settings.gap * extent);
    } else {
        resolve_fields(builder, fields, samples);
    }
    if (const auto earlier = options.find<Array<double>>("metric")) {
        const TensorField field = read_tensor_field(mesh, earlier->to_vector(), "`metric=`");
        for (Index vertex = 0; vertex < mesh.vertex_count(); ++vertex) builder.require(vertex, field[vertex]);
    }
    return Array<double>(settings.anisotropic ? field_entries(builder.field()) : field_sizes(builder.field()));
}

NodePtr compile_mshmet(const Call& call) {
    if (call.arguments.size() < 2) compile_error(call.location, "`mshmet` needs a function after the mesh");
    return make_field_call(
        call, type_of<Array<double>>(),
        [session = &call.session, mesh = call.arguments.front(), fields = compile_fields(call, 1),
         options = Options(call.options)] {
            const MeshPtr held = value_of<MeshValue>(*mesh)->shared();
            return Value(Handle(std::make_shared<Array<double>>(hessian_metric(*session, *held, fields, options))));
        });
}

Integer bound_anisotropy(Integer width, Array<double>& metric, double stretch) {
    if (width != 3 && width != 6) fail("a metric has 3 entries in the plane and 6 in space, not {}", width);
    if (metric.size() % width != 0)
        fail("{} numbers are not a whole number of metrics of {} entries", metric.size(), width);
    if (!(stretch >= 1)) fail("the stretch that `boundaniso` allows must be at least 1, but it is {}", stretch);
    const std::vector<double> entries = metric.to_vector();
    TensorField field;
    for (Integer first = 0; first < metric.size(); first += width)
        field.push_back(
            limit_stretch(SymmetricTensor::from_entries(std::span(entries).subspan(first, width)), stretch));
    metric.assign(Array<double>(field_entries(field)));
    return 0;
}

} // namespace

void declare_metrics(Library& library) {
    library.plugin("mshmet");
    OptionList options{option<Array<double>>("metric"), option<Array<Integer>>("loptions"),
                       option<Array<double>>("doptions"), option<Integer>("nbregul"), option<Integer>("verbosity")};
    for (const char* name : {"err", "hmin", "hmax", "width"}) options.push_back(option<double>(name));
    for (const char* name : {"aniso", "normalization", "levelset"}) options.push_back(option<bool>(name));
    for (const MeshKind kind : {MeshKind::plane, MeshKind::solid})
        library.form("mshmet(Th, functions)",
                     "For each vertex, the size, or with `aniso=1` the metric, that interpolates the functions with "
                     "the error `err=`.",
                     {{&mesh_type(kind)}, any_fields()}, compile_mshmet, options);

    library.plugin("aniso");
    library
        .function("boundaniso(entries, metric, stretch)",
                  "Shortens the sizes that are more than `stretch` times the shortest, in metrics of 3 or 6 entries.",
                  bound_anisotropy)
        .with_effects();
}

} // namespace ritz
