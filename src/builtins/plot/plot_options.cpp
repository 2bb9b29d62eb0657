#include "builtins/plot/plot_options.hpp"

#include "compile/compiler.hpp"
#include "values/arrays/array.hpp"

namespace ritz {
namespace {

using plot::Scene;
using plot::View;

/// Options of FreeFEM's own viewers that Ritz has no use for. Those with a value of `true` or `false` draw a warning
/// only if they ask for what Ritz does not do anyway.
struct ForeignOption {
    std::string_view name;
    Option (*declare)(std::string_view);
    std::optional<bool> usual;
    std::string_view reason;
};

constexpr std::string_view one_plot_at_a_time = "each plot replaces the last, so give all its parts to one `plot`";
constexpr std::array<ForeignOption, 11> foreign_options{{
    {"add", option<bool>, false, one_plot_at_a_time},
    {"clean", option<bool>, true, one_plot_at_a_time},
    {"WhiteBackground", option<bool>, true, "the background is always white"},
    {"OpaqueBorders", option<bool>, true, "a volume is opened by `CutPlane=`"},
    {"BorderAsMesh", option<bool>, false, "`ShowMeshes=` shows the cells"},
    {"pNormalT", option<bool>, false, "the normals of a surface are drawn by `plot(Th, [Ns.x, Ns.y, Ns.z])`"},
    {"ColorScheme", option<Integer>, {}, "`hsv=`, `grey=` and `bw=` choose the colours"},
    {"NbColors", option<Integer>, {}, "`nbiso=` sets the number of colours"},
    {"NbColorTicks", option<Integer>, {}, "the colour bar has round values, or those of `viso=`"},
    {"ArrowShape", option<Integer>, {}, "arrows have one shape"},
    {"ech", option<double>, {}, "`coef=` scales arrows, and `ZScale=` heights"},
}};

/// A doubtful option never stops a run, since whether it is read at all depends on there being a window.
class OptionReader {
public:
    OptionReader(Session& session, const Options& options) : session_(session), options_(options) {}

    template <class T>
    void read(std::string_view name, T& target) const {
        target = options_.get(name, target);
    }

    std::vector<double> numbers(std::string_view name) const {
        const auto array = options_.find<Array<double>>(name);
        return array ? array->to_vector() : std::vector<double>();
    }

    std::optional<Point> point(std::string_view name) const {
        return options_.has(name) ? point_from(name, numbers(name)) : std::nullopt;
    }

    std::optional<Point> point_from(std::string_view name, const std::vector<double>& values) const {
        if (values.size() >= 2 && values.size() <= 3 && std::all_of(values.begin(), values.end(), plot::is_drawable))
            return Point{values[0], values[1], values.size() > 2 ? values[2] : 0};
        ignore(name, "a point has two or three finite coordinates");
        return std::nullopt;
    }

    /// The magnitude, within limits.
    void read_size(std::string_view name, double least, double most, double& target) const {
        const double size = std::abs(options_.get(name, 0.0));
        if (size > 0) target = std::clamp(size, least, most);
    }

    void read_count(std::string_view name, int& target) const {
        target =
            static_cast<int>(std::clamp<Integer>(options_.get<Integer>(name, target), 0, plot::max_isovalue_count));
    }

    void ignore(std::string_view name, std::string_view reason) const {
        session_.warn(fmt::format("`{}=` is ignored: {}", name, reason));
    }

    const Options* operator->() const { return &options_; }

private:
    Session& session_;
    const Options& options_;
};

void read_colours(const OptionReader& options, Scene& scene) {
    View& view = scene.view;
    options.read("fill", view.fill);
    options.read("value", view.colour_bar);
    options.read("bw", view.black_and_white);
    options.read("grey", view.grey);
    options.read("LabelColors", scene.label_colours);
    scene.isovalues = options.numbers("viso");
    if (scene.isovalues.empty()) options.read_count("nbiso", view.isovalue_count);

    const std::vector<double> hsv = options.numbers("hsv");
    if (hsv.size() % 3 == 0 && std::all_of(hsv.begin(), hsv.end(), plot::is_drawable))
        for (std::size_t i = 0; i < hsv.size(); i += 3)
            scene.palette.push_back(plot::from_hsv(hsv[i], hsv[i + 1], hsv[i + 2]));
    else
        options.ignore("hsv", "each colour needs a hue, a saturation and a value");

    const auto part = options->get<Integer>("ComplexDisplay", 0);
    if (part >= 0 && part < plot::complex_part_count)
        view.part = static_cast<plot::ComplexPart>(part);
    else
        options.ignore("ComplexDisplay", "0 is the real part, 1 the imaginary part, 2 the modulus and 3 the argument");
}

void read_arrows(const OptionReader& options, Scene& scene) {
    options.read_size("coef", plot::least_arrow_size, plot::most_arrow_size, scene.view.arrow_size);
    constexpr double least_head_size = 0.4;
    constexpr double most_head_size = 3;
    options.read_size("ArrowSize", least_head_size, most_head_size, scene.arrow_head_size);
    scene.arrow_values = options.numbers("varrow");
    if (scene.arrow_values.empty()) options.read_count("nbarrow", scene.arrow_value_count);
}

void read_box(const OptionReader& options, Scene& scene) {
    const NodePtr corners = options->node("bb");
    if (!corners) return;
    const auto corner = [&](int number) {
        return options.point_from("bb", value_of<Array<double>>(*corners->operands[number])->to_vector());
    };
    std::optional<Point> lower = corner(0);
    std::optional<Point> upper = corner(1);
    if (!lower || !upper) return;
    for (int axis = 0; axis < 3; ++axis)
        if ((*upper)[axis] < (*lower)[axis]) std::swap((*lower)[axis], (*upper)[axis]);
    if (*lower == *upper) return options.ignore("bb", "its two corners are the same point");
    scene.box = BoundingBox{*lower, *upper};
}

void read_cut(const OptionReader& options, Scene& scene) {
    scene.cut_origin = options.point("CutPlaneOrigin");
    scene.cut_normal = options.point("CutPlaneNormal");
    if (scene.cut_normal && !std::isnormal(length(*scene.cut_normal))) {
        options.ignore("CutPlaneNormal", "it has no direction");
        scene.cut_normal.reset();
    }
    scene.view.cut = options->get("CutPlane", scene.view.cut || scene.cut_origin || scene.cut_normal);
    if (scene.view.cut && plot::is_flat(plot::content_box(scene))) options.ignore("CutPlane", "this plot is flat");
}

void read_camera(const OptionReader& options, plot::CameraSetting& camera) {
    camera.position = options.point("CameraPosition");
    camera.focal_point = options.point("CameraFocalPoint");
    camera.up = options.point("CameraViewUp");
    if (const auto angle = options->find<double>("CameraViewAngle"); angle && *angle > 0)
        camera.view_angle = std::clamp(*angle, 0.1, 170.0);
    else if (angle)
        options.ignore("CameraViewAngle", "it is a positive number of degrees");
    if (!options->has("CameraClippingRange")) return;
    if (const plot::Range distances = plot::range_of(options.numbers("CameraClippingRange")); distances.width() > 0)
        camera.clipping = distances;
    else
        options.ignore("CameraClippingRange", "it takes a near and a far distance");
}

void read_dimension(const OptionReader& options, View& view) {
    const auto dimension = options->find<Integer>("dim");
    if (!dimension) return;
    if (*dimension != 2 && *dimension != 3) return options.ignore("dim", "2 is a view from above, and 3 perspective");
    view.perspective = *dimension == 3;
}

void warn_of_foreign_options(const OptionReader& options) {
    for (const ForeignOption& foreign : foreign_options) {
        const NodePtr given = options->node(foreign.name);
        if (!given || (foreign.usual && value_of<bool>(*given) == *foreign.usual)) continue;
        if (!foreign.usual) given->run();
        options.ignore(foreign.name, foreign.reason);
    }
}

} // namespace

OptionList plot_options() {
    OptionList options{option<List>("bb")};
    const auto add = [&](Option (*make)(std::string_view), std::initializer_list<std::string_view> names) {
        for (const std::string_view name : names) options.push_back(make(name));
    };
    add(option<std::string>, {"cmm", "ps", "pdf", "svg"});
    add(option<bool>, {"wait", "value", "fill", "aspectratio", "bw", "grey", "boundary", "prev", "CutPlane",
                       "ShowMeshes", "ShowAxes", "LabelColors"});
    add(option<Integer>, {"dim", "nbiso", "nbarrow", "WindowIndex", "ComplexDisplay"});
    add(option<double>, {"coef", "ZScale", "ArrowSize", "CameraViewAngle"});
    add(option<Array<double>>, {"viso", "varrow", "hsv", "CutPlaneOrigin", "CutPlaneNormal", "CameraPosition",
                                "CameraFocalPoint", "CameraViewUp", "CameraClippingRange"});
    for (const ForeignOption& foreign : foreign_options) options.push_back(foreign.declare(foreign.name));
    return options;
}

Options compile_plot_options(const Call& call) {
    std::vector<NamedArgument> options = call.options;
    for (NamedArgument& given : options) {
        if (given.name != "bb") continue;
        if (given.value->operands.size() != 2)
            compile_error(given.value->location, "`bb=` takes two corners", "write `bb=[[x0, y0], [x1, y1]]`");
        given.value = call.compiler.convert(given.value, {&type_of<Array<double>>(), Passing::expressions});
    }
    return Options(std::move(options));
}

void apply_plot_options(Session& session, const Options& given, Scene& scene) {
    const OptionReader options(session, given);
    options.read("cmm", scene.caption);
    options.read("aspectratio", scene.equal_axes);
    options.read("ShowAxes", scene.axes);
    options.read("prev", scene.keeps_viewpoint);
    options.read("boundary", scene.view.boundary);
    options.read("ShowMeshes", scene.view.mesh);
    options.read_size("ZScale", plot::least_height_scale, plot::most_height_scale, scene.view.height_scale);
    read_dimension(options, scene.view);
    read_colours(options, scene);
    read_arrows(options, scene);
    read_box(options, scene);
    read_cut(options, scene);
    read_camera(options, scene.camera);
    warn_of_foreign_options(options);
}

} // namespace ritz
