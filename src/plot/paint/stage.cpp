#include "plot/paint/stage.hpp"

#include "plot/paint/streamlines.hpp"

#include <fmt/core.h>
#include <set>

namespace ritz::plot {
namespace {

constexpr Colour unlabelled = 0xc4ccd6;
/// About as many bands as a scale has by default. Isosurfaces hide each other, so they are fewer.
constexpr int usual_band_count = 22;
constexpr int usual_isosurface_count = 8;
constexpr int usual_contour_count = 12;

Range values_of(const std::vector<ShownField>& fields) {
    Range range;
    for (const ShownField& field : fields)
        for (const double value : field.values()) range.include(value);
    return range;
}

Palette choose_palette(const Scene& scene, const View& view, bool for_lines) {
    if (view.grey || view.black_and_white) return {{0x181818, for_lines ? Colour{0xb8b8b8} : Colour{0xf0f0f0}}};
    Palette palette = scene.palette;
    if (palette.colours.empty()) palette.colours = default_palette();
    if (!for_lines) return palette;
    // Thin pale lines vanish on white paper.
    constexpr unsigned lightest = 205;
    if (scene.palette.colours.empty()) palette.colours.pop_back();
    for (Colour& colour : palette.colours)
        if (lightness(colour) > lightest) colour = blend(black, colour, 256 * lightest / lightness(colour));
    return palette;
}

/// The script's wishes for a scale: a count, or else values, or else about `usual_count` round values.
struct Levels {
    int count;
    const std::vector<double>& values;
    int usual_count;
};

ColourScale choose_scale(Range range, const Levels& levels, const Palette& palette, bool fills) {
    const std::vector<Colour>& colours = palette.colours;
    ColourScale scale = levels.count > 0         ? ColourScale::even(range, levels.count, colours)
                        : !levels.values.empty() ? ColourScale::listed(levels.values, range, colours)
                        : palette.diverges && fills
                            ? ColourScale::around_round_values(range, levels.usual_count, colours)
                            : ColourScale::rounded(range, levels.usual_count, colours);
    if (palette.diverges) scale.centre_on_zero(colours);
    return scale;
}

void choose_scales(Stage& stage, Range values) {
    const Scene& scene = stage.scene;
    const View& view = stage.view;
    for (const Curve& curve : scene.curves)
        for (const double value : curve.values) values.include(value);
    const bool isosurfaces = !view.fill && !stage.scalars.empty() && stage.scalars[0].mesh().dimension() == 3;
    const auto span = [&](Range all) { return view.colour_range.empty() || all.empty() ? all : view.colour_range; };
    stage.scalar_scale = choose_scale(
        span(values), {view.isovalue_count, scene.isovalues, isosurfaces ? usual_isosurface_count : usual_band_count},
        choose_palette(scene, view, !view.fill && !isosurfaces), view.fill);
    // A round value is often that of a wall, where its surface would hide all the others.
    if (isosurfaces && scene.isovalues.empty() && view.isovalue_count == 0)
        stage.scalar_scale.move_isovalues_to_middles();
    if (stage.scalars.empty() || scene.arrow_value_count > 0 || !scene.arrow_values.empty()) {
        const Range lengths = values_of(stage.vectors);
        stage.arrow_scale = choose_scale(stage.scalars.empty() ? span(lengths) : lengths,
                                         {scene.arrow_value_count, scene.arrow_values, usual_band_count},
                                         choose_palette(scene, view, true), false);
    }
    stage.contour_scale = choose_scale(
        values_of(stage.contours), {scene.contour_count, scene.contour_values, usual_contour_count}, {{ink}}, false);
}

/// A function on a straight line is drawn as a graph, and one on the plane as heights if it is seen in perspective.
std::optional<int> choose_value_axis(const Stage& stage) {
    const Point size = stage.box.upper - stage.box.lower;
    if (stage.scalars.empty() || size.z > 0) return std::nullopt;
    if (stage.view.perspective) return 2;
    return size.y == 0 ? std::optional(1) : std::nullopt;
}

Plane choose_cut(const Stage& stage) {
    // These open the side that the first view sees.
    constexpr std::array<Point, 3> towards_eye{{{1, 0, 0}, {0, -1, 0}, {0, 0, 1}}};
    const Point normal =
        stage.view.cut_axis ? towards_eye[*stage.view.cut_axis] : stage.scene.cut_normal.value_or(towards_eye[1]);
    Plane plane{stage.scene.cut_origin.value_or(0.5 * (stage.box.lower + stage.box.upper)),
                (1 / length(normal)) * normal};
    double reach = 0;
    for (int axis = 0; axis < 3; ++axis)
        reach += std::abs(plane.normal[axis]) * (stage.box.upper[axis] - stage.box.lower[axis]) / 2;
    // The small offset keeps the plane off the faces of a structured mesh.
    plane.origin = plane.origin + ((stage.view.cut_shift - 1e-6) * reach) * plane.normal;
    return plane;
}

void collect_groups(Stage& stage) {
    std::set<int> labels;
    std::set<int> regions;
    for (const MeshPtr& mesh : stage.scene.meshes) {
        if (stage.view.boundary && mesh->dimension() > 1)
            labels.insert(mesh->data().border_labels.begin(), mesh->data().border_labels.end());
        if (mesh->dimension() < 3 || stage.cut)
            regions.insert(mesh->data().regions.begin(), mesh->data().regions.end());
    }
    stage.labels.assign(labels.begin(), labels.end());
    if (regions.size() > 1) stage.regions.assign(regions.begin(), regions.end());
}

Colour group_colour(const View& view, std::size_t number) {
    return view.grey || view.black_and_white ? to_grey(distinct_colour(number)) : distinct_colour(number);
}

std::size_t rank(const std::vector<int>& sorted, int value) {
    return std::lower_bound(sorted.begin(), sorted.end(), value) - sorted.begin();
}

/// The name that the mesh's file gave to a group, or its number.
std::string group_name(const Scene& scene, const char* kind, int codimension, int number) {
    for (const MeshPtr& mesh : scene.meshes)
        for (const GroupName& group : mesh->data().names)
            if (group.number == number && group.dimension == mesh->dimension() - codimension)
                return fmt::format("{} ({})", group.name, number);
    return fmt::format("{} {}", kind, number);
}

} // namespace

ShownField::ShownField(const SampledField& field, ComplexPart part) : field_(&field), part_(part) {
    const bool is_vector = field.real.size() > 1;
    if (!is_vector && (field.imaginary.empty() || part == ComplexPart::real)) return;
    derived_.resize(field.real[0].size());
    for (std::size_t i = 0; i < derived_.size(); ++i)
        derived_[i] = is_vector ? magnitude(vector(i)) : complex_part(field.real[0][i], field.imaginary[0][i], part);
}

const std::vector<std::vector<double>>& ShownField::components() const {
    return part_ == ComplexPart::imaginary && !field_->imaginary.empty() ? field_->imaginary : field_->real;
}

Point ShownField::vector(std::size_t sample) const {
    const auto& all = components();
    return {all[0][sample], all[1][sample], all.size() > 2 ? all[2][sample] : 0};
}

Stage::Stage(const Scene& shown, const View& chosen) : scene(shown), view(chosen), box(content_box(shown)) {
    for (const SampledField& field : scene.scalars) scalars.emplace_back(field, view.part);
    for (const SampledField& field : scene.vectors) vectors.emplace_back(field, view.part);
    for (const SampledField& field : scene.contours) contours.emplace_back(field, view.part);
    is_graph = !view.perspective && plot::is_graph(scene);

    const Range values = values_of(scalars);
    if (view.cut && !is_flat(box)) cut = choose_cut(*this);
    if (const std::optional<int> axis = choose_value_axis(*this); axis && !values.empty()) {
        value_axis = ValueAxis{*axis, values.lower};
        box.lower[*axis] = values.lower;
        box.upper[*axis] = values.is_point() ? values.lower : values.upper;
    }
    for (int axis = 0; scene.box && axis < 3; ++axis) {
        if (scene.box->upper[axis] <= scene.box->lower[axis]) continue;
        box.lower[axis] = scene.box->lower[axis];
        box.upper[axis] = scene.box->upper[axis];
    }

    choose_scales(*this, values);
    for (const ShownField& field : vectors)
        if (view.streamlines) trace_streamlines(field, box, std::sqrt(view.arrow_size), streamlines);
    if (!has_fields() && scene.label_colours && !view.black_and_white) collect_groups(*this);
}

Pieces Stage::pieces(const Mesh& mesh) const {
    return {mesh, choose_subdivision(mesh, 1), {}, value_axis};
}

Pieces Stage::pieces(const ShownField& field) const {
    const bool on_floor = value_axis && field.samples().real.size() > 1;
    return {field.mesh(), field.samples().subdivision, on_floor ? std::span<const double>() : field.values(),
            value_axis};
}

Colour Stage::label_colour(std::optional<int> label) const {
    return label && !labels.empty() ? group_colour(view, rank(labels, *label)) : unlabelled;
}

Colour Stage::region_colour(int region) const {
    return regions.empty() ? 0xe4e8ee : blend(group_colour(view, rank(regions, region)), white, 170);
}

Colour Stage::curve_colour(std::size_t curve) const {
    if (view.black_and_white) return black;
    const std::string& name = scene.curves[curve].name;
    std::size_t first = name.empty() ? curve : 0;
    while (scene.curves[first].name != name) ++first;
    return group_colour(view, labels.size() + first);
}

Colour Stage::line_colour(const ColourScale& scale, double value) const {
    return view.black_and_white || scale.empty() ? ink : scale.colour(value);
}

std::vector<Pen> Stage::overlay_pens() const {
    constexpr unsigned darkest_under_ink = 70;
    bool is_dark = false;
    for (int band = 0; view.fill && band < scalar_scale.band_count(); ++band)
        is_dark |= lightness(scalar_scale.band_colour(band)) < darkest_under_ink;
    const bool is_pale_in_the_middle = scene.palette.diverges && !view.grey && !view.black_and_white;
    if (is_dark && !is_pale_in_the_middle) return {{0x303030, 1.7}, {white, 1}};
    return {{ink, 0.8}};
}

std::vector<LegendEntry> Stage::legend() const {
    std::vector<LegendEntry> entries;
    for (const int label : labels)
        entries.push_back(
            {verbatim(group_name(scene, "label", 1, label)), label_colour(label), scene.meshes[0]->dimension() == 3});
    for (const int region : regions)
        entries.push_back({verbatim(group_name(scene, "region", 0, region)), region_colour(region), true});
    std::set<std::string> named{""};
    for (std::size_t i = 0; i < scene.curves.size() && (!view.black_and_white || scene.has_own_legend); ++i)
        if (const Curve& curve = scene.curves[i]; curve.values.empty() && named.insert(curve.name).second)
            entries.push_back({name_phrase(curve.name), curve_colour(i), false, curve.style, curve.marker});
    return entries;
}

} // namespace ritz::plot
