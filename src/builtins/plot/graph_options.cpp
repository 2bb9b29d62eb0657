#include "builtins/plot/graph_options.hpp"

#include "plot/scene/graph.hpp"

namespace ritz {
namespace {

using plot::Curve;
using plot::LineStyle;
using plot::Marker;
using plot::Scene;

// In the order of their enumerations.
constexpr std::array<std::string_view, 8> marker_names{"none",    "circle", "square", "triangle",
                                                       "diamond", "wedge",  "plus",   "cross"};
constexpr std::array<std::string_view, 5> style_names{"solid", "dashed", "dotted", "dashdot", "none"};
/// On logarithmic axes, a curve with no more points is a series of measurements, and shows them.
constexpr std::size_t most_measurements = 20;

/// Sets a member of each curve from a list of words, which starts again if it is shorter.
template <class Choice>
void read_choices(const PlotOptionReader& options, std::string_view name, std::span<const std::string_view> known,
                  Choice Curve::* member, Scene& scene) {
    std::vector<Choice> choices;
    for (const std::string& word : options.words(name)) {
        const auto found = std::ranges::find(known, word);
        if (found == known.end()) {
            std::string all;
            for (const std::string_view choice : known) all += fmt::format("{}{}", all.empty() ? "" : ", ", choice);
            return options.ignore(name, fmt::format("`{}` is none of {}", word, all));
        }
        choices.push_back(static_cast<Choice>(found - known.begin()));
    }
    for (std::size_t i = 0; i < scene.curves.size() && !choices.empty(); ++i)
        scene.curves[i].*member = choices[i % choices.size()];
}

/// The names go to the curves, then to the contours.
void read_legend(const PlotOptionReader& options, Scene& scene) {
    // The axis says what a lone curve is.
    if (scene.curves.size() == 1 && !scene.axis_settings[1].label.empty() && plot::is_graph(scene))
        scene.curves[0].name.clear();
    if (!options->has("legend")) return;
    std::vector<std::string> names = options.words("legend");
    const std::size_t count = scene.curves.size() + scene.contours.size();
    if (count == 0) return options.ignore("legend", "it names curves and `contours=`; `barlabel=` names the colours");
    if (names.size() != count)
        options.warn(fmt::format("`legend=` has {} name{} for {} curve{}", names.size(), names.size() == 1 ? "" : "s",
                                 count, count == 1 ? "" : "s"),
                     "an empty name, \"\", leaves a curve out of the legend");
    names.resize(count);
    auto name = names.begin();
    for (Curve& curve : scene.curves) curve.name = *name++;
    for (plot::SampledField& field : scene.contours) field.names = {*name++};
    scene.has_own_legend = true;
}

void read_logarithms(const PlotOptionReader& options, Scene& scene) {
    for (int axis = 0; axis < 2; ++axis) {
        const std::string_view name = axis == 0 ? "logx" : "logy";
        if (!options->get(name, false)) continue;
        if (!plot::is_graph(scene))
            options.ignore(name, "it is for curves `[xs, ys]`, and for functions with `along=`");
        else if (!plot::take_logarithm(scene, axis))
            options.warn(fmt::format("some values are not positive, and `{}=true` leaves them out of the plot", name));
    }
}

void read_styles(const PlotOptionReader& options, Scene& scene) {
    for (const std::string_view name : {"markers", "linestyles"})
        if (scene.curves.empty() && options->has(name)) options.ignore(name, "the plot has no curve `[xs, ys]`");
    const bool is_logarithmic = scene.axis_settings[0].is_logarithmic || scene.axis_settings[1].is_logarithmic;
    const std::optional<bool> marks_all = options->find<bool>("markers");
    const auto own_marker = [](std::size_t curve) {
        return static_cast<Marker>(1 + curve % (marker_names.size() - 1));
    };
    for (std::size_t i = 0; i < scene.curves.size(); ++i) {
        Curve& curve = scene.curves[i];
        if (marks_all.value_or(is_logarithmic && curve.points.size() <= most_measurements))
            curve.marker = own_marker(i);
        // With no colours, only their dashes tie the curves to the legend.
        if (scene.view.black_and_white && scene.has_own_legend)
            curve.style = static_cast<LineStyle>(i % (style_names.size() - 1));
    }
    read_choices(options, "markers", marker_names, &Curve::marker, scene);
    read_choices(options, "linestyles", style_names, &Curve::style, scene);
    for (std::size_t i = 0; i < scene.curves.size(); ++i)
        if (Curve& curve = scene.curves[i]; curve.style == LineStyle::none && curve.marker == Marker::none)
            curve.marker = own_marker(i);
}

void read_slopes(const PlotOptionReader& options, Scene& scene) {
    if (!options->has("slopes")) return;
    const std::optional<double> single = options->find<double>("slopes");
    const std::vector<double> orders = single ? std::vector{*single} : options.numbers("slopes");
    if (!scene.axis_settings[0].is_logarithmic || !scene.axis_settings[1].is_logarithmic)
        return options.ignore("slopes", "an order is a slope only with `logx=true` and `logy=true`");
    if (!std::ranges::all_of(orders, [](double order) { return order != 0 && plot::is_drawable(order); }))
        return options.ignore("slopes", "an order is a finite number other than 0");
    if (!plot::add_slopes(scene, orders)) options.ignore("slopes", "no curve has two points to compare them with");
}

} // namespace

void read_line_cut(const PlotOptionReader& options, Scene& scene) {
    const auto ends = options.two_points("along");
    if (!ends) return;
    if (scene.scalars.empty() && scene.vectors.empty()) return options.ignore("along", "the plot has no function");
    if (!plot::cut_along(scene, ends->first, ends->second, scene.view.part))
        options.warn("the line of `along=` does not meet the mesh, so the graph is empty");
}

void read_graph_options(const PlotOptionReader& options, Scene& scene) {
    read_legend(options, scene);
    read_logarithms(options, scene);
    read_styles(options, scene);
    read_slopes(options, scene);
}

} // namespace ritz
