// What a plot shows and how it is looked at, as plain data. A scene shares its meshes and owns its values, so it
// can be drawn later, on another thread, while the script goes on.
#pragma once

#include "mesh/core/mesh.hpp"
#include "plot/scene/colour.hpp"
#include "plot/scene/range.hpp"

#include <optional>
#include <string>
#include <vector>

namespace ritz::plot {

/// A function sampled at the points of a Lattice in each cell. No sample is shared, so jumps stay jumps.
struct SampledField {
    MeshPtr mesh;
    int subdivision = 1;
    /// For each component, the values cell after cell.
    std::vector<std::vector<double>> real;
    /// Empty for a real function.
    std::vector<std::vector<double>> imaginary;
};

struct Curve {
    std::vector<Point> points;
    /// If not empty, gives the colour at each point.
    std::vector<double> values;
    /// A piece of a domain's border shows its points and its direction.
    bool is_border = false;
    /// The points are drawn alone, as dots.
    bool is_scatter = false;
    /// For the legend. Curves of one name have one colour.
    std::string name;
};

enum class ComplexPart { real, imaginary, modulus, argument };
inline constexpr int complex_part_count = 4;

/// How the user has moved away from the scene's first view.
struct Viewpoint {
    double zoom = 1;
    /// To the right and upwards, in units of half the scene's size.
    double pan_x = 0;
    double pan_y = 0;
    /// In radians.
    double turn = 0;
    double tilt = 0;
    /// Multiplies the distance of the eye, at the same apparent size.
    double focal_length = 1;

    bool operator==(const Viewpoint&) const = default;
};

/// All that the window's keys and mouse can change.
struct View {
    bool perspective = false;
    bool fill = false;
    bool mesh = false;
    bool boundary = true;
    bool colour_bar = true;
    bool grey = false;
    bool black_and_white = false;
    bool lighting = true;
    bool cut = false;
    /// How far the cut plane has been moved along its normal, in units of half the scene's size.
    double cut_shift = 0;
    /// Replaces the scene's own normal of the cut plane.
    std::optional<int> cut_axis;
    /// Zero asks for round values.
    int isovalue_count = 0;
    double arrow_size = 1;
    double height_scale = 1;
    ComplexPart part = ComplexPart::real;
    /// The values that the colours span; if empty, all that there are.
    Range colour_range;
    Viewpoint viewpoint;

    bool operator==(const View&) const = default;
};

/// The first view in space. What is not given is chosen to show the whole scene.
struct CameraSetting {
    std::optional<Point> position;
    std::optional<Point> focal_point;
    std::optional<Point> up;
    /// In degrees.
    std::optional<double> view_angle;
    /// The distances from the eye between which things are drawn.
    Range clipping;
};

struct Scene {
    std::vector<MeshPtr> meshes;
    std::vector<SampledField> scalars;
    std::vector<SampledField> vectors;
    std::vector<Curve> curves;

    std::string caption;
    /// The part of space to show. If it is flat, all heights are shown.
    std::optional<BoundingBox> box;
    bool equal_axes = true;
    bool axes = true;
    bool label_colours = true;
    /// Replace the round values.
    std::vector<double> isovalues;
    std::vector<double> arrow_values;
    int arrow_value_count = 0;
    double arrow_head_size = 1;
    /// Replaces the default palette.
    std::vector<Colour> palette;
    /// The cut removes what lies on the side that the normal points to.
    std::optional<Point> cut_origin;
    std::optional<Point> cut_normal;
    CameraSetting camera;

    View view;
    /// A window goes on looking from where it looked at the previous plot.
    bool keeps_viewpoint = false;
};

using ScenePtr = std::shared_ptr<const Scene>;

inline constexpr int max_isovalue_count = 1000;
inline constexpr double least_arrow_size = 0.5;
inline constexpr double most_arrow_size = 4;
inline constexpr double least_height_scale = 0.01;
inline constexpr double most_height_scale = 100;

inline bool is_flat(const BoundingBox& box) {
    return box.upper.z <= box.lower.z;
}

/// Holds all that the scene shows.
BoundingBox content_box(const Scene& scene);

/// Sets the options that suit the scene's content, for the script's own to override.
void choose_defaults(Scene& scene);

/// The memory that the scene holds apart from its meshes, and the meshes that it keeps alive.
std::size_t own_bytes(const Scene& scene);
std::vector<const Mesh*> meshes_of(const Scene& scene);

} // namespace ritz::plot
