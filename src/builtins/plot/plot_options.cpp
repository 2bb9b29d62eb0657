#include "builtins/plot/plot_options.hpp"

#include "builtins/plot/graph_options.hpp"
#include "compile/compiler.hpp"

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
    {"ColorScheme", option<Integer>, {}, "`palette=`, `hsv=`, `grey=` and `bw=` choose the colours"},
    {"NbColors", option<Integer>, {}, "`nbiso=` sets the number of colours"},
    {"NbColorTicks", option<Integer>, {}, "the colour bar has round values, or those of `viso=`"},
    {"ArrowShape", option<Integer>, {}, "arrows have one shape"},
    {"ech", option<double>, {}, "`coef=` scales arrows, and `ZScale=` heights"},
}};

void read_colours(const PlotOptionReader& options, Scene& scene) {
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
            scene.palette.colours.push_back(plot::from_hsv(hsv[i], hsv[i + 1], hsv[i + 2]));
    else
        options.ignore("hsv", "each colour needs a hue, a saturation and a value");

    const auto name = options->find<std::string>("palette");
    if (const std::optional<plot::Palette> palette = name ? plot::palette_named(*name) : std::nullopt)
        scene.palette = *palette;
    else if (name)
        options.ignore("palette", fmt::format("`{}` is none of {}", *name, plot::palette_names()));
}

void read_complex_part(const PlotOptionReader& options, View& view) {
    const auto part = options->get<Integer>("ComplexDisplay", 0);
    if (part >= 0 && part < plot::complex_part_count)
        view.part = static_cast<plot::ComplexPart>(part);
    else
        options.ignore("ComplexDisplay", "0 is the real part, 1 the imaginary part, 2 the modulus and 3 the argument");
}

void read_arrows(const PlotOptionReader& options, Scene& scene) {
    options.read_size("coef", plot::least_arrow_size, plot::most_arrow_size, scene.view.arrow_size);
    constexpr double least_head_size = 0.4;
    constexpr double most_head_size = 3;
    options.read_size("ArrowSize", least_head_size, most_head_size, scene.arrow_head_size);
    scene.arrow_values = options.numbers("varrow");
    if (scene.arrow_values.empty()) options.read_count("nbarrow", scene.arrow_value_count);
}

void read_overlays(const PlotOptionReader& options, Scene& scene) {
    options.read("streamlines", scene.view.streamlines);
    const auto has_streamlines = [](const plot::SampledField& field) { return field.mesh->dimension() > 1; };
    if (scene.view.streamlines && std::ranges::none_of(scene.vectors, has_streamlines)) {
        options.ignore("streamlines", "the plot has no vector such as `[ux, uy]` on a surface or in a volume");
        scene.view.streamlines = false;
    }
    scene.contour_values = options.numbers("vcontours");
    if (scene.contour_values.empty()) options.read_count("nbcontours", scene.contour_count);
    for (const std::string_view name : {"vcontours", "nbcontours"})
        if (options->has(name) && !options->has("contours")) options.ignore(name, "`contours=` names no function");

    const double opacity = options->get("opacity", 1.0);
    if (!(opacity > 0 && opacity <= 1)) return options.ignore("opacity", "it is above 0, and at most 1");
    if (opacity == 1) return;
    if (!scene.view.perspective && plot::is_flat(plot::content_box(scene)))
        return options.ignore("opacity", "this plot is flat");
    scene.view.opacity = opacity;
    // What can be seen through need not be cut open.
    scene.view.cut = false;
}

void read_box(const PlotOptionReader& options, Scene& scene) {
    const auto corners = options.two_points("bb");
    if (!corners) return;
    auto [lower, upper] = *corners;
    for (int axis = 0; axis < 3; ++axis) {
        if (upper[axis] < lower[axis]) std::swap(lower[axis], upper[axis]);
        if (!scene.axis_settings[axis].is_logarithmic) continue;
        if (lower[axis] <= 0) return options.ignore("bb", "a logarithmic axis has only positive values");
        lower[axis] = std::log10(lower[axis]);
        upper[axis] = std::log10(upper[axis]);
    }
    scene.box = BoundingBox{lower, upper};
}

void read_texts(const PlotOptionReader& options, Scene& scene) {
    options.read("cmm", scene.caption);
    options.read("title", scene.title);
    options.read("barlabel", scene.bar_label);
    for (int axis = 0; const std::string_view name : {"xlabel", "ylabel", "zlabel"})
        options.read(name, scene.axis_settings[axis++].label);
}

void read_paper(const PlotOptionReader& options, plot::Paper& paper) {
    const auto is_in = [](double least, double most) {
        return [=](double size) { return size >= least && size <= most; };
    };
    if (const std::vector<double> size = options.numbers("size");
        size.size() == 2 && std::ranges::all_of(size, is_in(72, 1200)))
        paper.size = {size[0], size[1]};
    else if (options->has("size"))
        options.ignore("size", "it takes a width and a height in points, from 72 to 1200, such as `[250, 190]`");
    if (const auto size = options->find<double>("fontsize"); size && is_in(4, 36)(*size))
        paper.font_size = size;
    else if (size)
        options.ignore("fontsize", "it is a number of points, from 4 to 36");
}

void read_cut(const PlotOptionReader& options, Scene& scene) {
    scene.cut_origin = options.point("CutPlaneOrigin");
    scene.cut_normal = options.point("CutPlaneNormal");
    if (scene.cut_normal && !std::isnormal(length(*scene.cut_normal))) {
        options.ignore("CutPlaneNormal", "it has no direction");
        scene.cut_normal.reset();
    }
    scene.view.cut = options->get("CutPlane", scene.view.cut || scene.cut_origin || scene.cut_normal);
    if (scene.view.cut && plot::is_flat(plot::content_box(scene))) options.ignore("CutPlane", "this plot is flat");
}

void read_camera(const PlotOptionReader& options, plot::CameraSetting& camera) {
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

void read_dimension(const PlotOptionReader& options, View& view) {
    const auto dimension = options->find<Integer>("dim");
    if (!dimension) return;
    if (*dimension != 2 && *dimension != 3) return options.ignore("dim", "2 is a view from above, and 3 perspective");
    view.perspective = *dimension == 3;
}

void warn_of_foreign_options(const PlotOptionReader& options) {
    for (const ForeignOption& foreign : foreign_options) {
        const NodePtr given = options->node(foreign.name);
        if (!given || (foreign.usual && value_of<bool>(*given) == *foreign.usual)) continue;
        if (!foreign.usual) given->run();
        options.ignore(foreign.name, foreign.reason);
    }
}

} // namespace

OptionList plot_options() {
    OptionList options{option<List>("bb"), option<List>("along"), option<PointExpression<>>("contours")};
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
    // Those that FreeFEM lacks.
    add(option<std::string>,
        {"title", "xlabel", "ylabel", "zlabel", "barlabel", "palette", "movie", "legend", "markers", "linestyles"});
    add(option<ArrayOf<std::string>>, {"legend", "markers", "linestyles"});
    add(option<bool>, {"logx", "logy", "markers", "streamlines"});
    add(option<Integer>, {"nbcontours"});
    add(option<double>, {"opacity", "fontsize", "fps", "slopes"});
    add(option<Array<double>>, {"slopes", "vcontours", "size", "panel"});
    for (const ForeignOption& foreign : foreign_options) options.push_back(foreign.declare(foreign.name));
    return options;
}

Options compile_plot_options(const Call& call) {
    std::vector<NamedArgument> options = call.options;
    for (NamedArgument& given : options) {
        if (given.name != "bb" && given.name != "along") continue;
        if (given.value->operands.size() != 2)
            compile_error(given.value->location,
                          fmt::format("`{}=` takes two {}", given.name, given.name == "bb" ? "corners" : "points"),
                          fmt::format("write `{}=[[x0, y0], [x1, y1]]`", given.name));
        given.value = call.compiler.convert(given.value, {&type_of<Array<double>>(), Passing::expressions});
    }
    return Options(std::move(options));
}

void apply_plot_options(Session& session, const Options& given, Scene& scene) {
    const PlotOptionReader options(session, given);
    read_complex_part(options, scene.view);
    read_line_cut(options, scene);
    plot::choose_defaults(scene);
    read_texts(options, scene);
    read_paper(options, scene.paper);
    options.read("aspectratio", scene.equal_axes);
    options.read("ShowAxes", scene.axes);
    options.read("prev", scene.keeps_viewpoint);
    options.read("boundary", scene.view.boundary);
    options.read("ShowMeshes", scene.view.mesh);
    options.read_size("ZScale", plot::least_height_scale, plot::most_height_scale, scene.view.height_scale);
    read_dimension(options, scene.view);
    read_colours(options, scene);
    read_arrows(options, scene);
    read_overlays(options, scene);
    read_graph_options(options, scene);
    read_box(options, scene);
    read_cut(options, scene);
    read_camera(options, scene.camera);
    warn_of_foreign_options(options);
}

} // namespace ritz
