#include "drawing.hpp"
#include "plot/page/annotations.hpp"
#include "plot/paint/curves.hpp"
#include "plot/scene/graph.hpp"
#include "plot/scene/interpolant.hpp"
#include "plot/viewer.hpp"
#include "support/scenes.hpp"

#include <gtest/gtest.h>
#include <numbers>
#include <random>

namespace ritz::plot {
namespace {

using testing::sample;
using testing::scene_of;
using testing::share;

double abscissa(const Point& point) {
    return point.x;
}

Scene graph_of(std::vector<std::vector<Point>> curves) {
    Scene scene;
    for (std::vector<Point>& points : curves)
        scene.curves.push_back({.points = std::move(points), .name = std::to_string(scene.curves.size())});
    choose_defaults(scene);
    return scene;
}

std::string outline_of(const Phrase& phrase) {
    std::string all;
    for (const TextRun& run : phrase)
        all += (run.is_stacked ? "|" : "") +
               std::string(run.rise > 0   ? "[^"
                           : run.rise < 0 ? "[_"
                                          : "[") +
               run.text + "]";
    return all;
}

TEST(Phrases, HaveScriptsAndKeepWhatIsNone) {
    EXPECT_EQ(outline_of(typeset("u_h^{n+1} = 10^-12 μ_σ")), "[u][_h]|[^n+1][ = 10][^−12][ μ][_σ]");
    EXPECT_EQ(outline_of(typeset("a__b ^^ c_ {d} e^{f_")), "[a_b ^ c_ {d} e^{f_]");
    const Phrase nested = typeset("e_{L^2}");
    EXPECT_TRUE(nested[2].scale < nested[1].scale && nested[2].rise > nested[1].rise);
    EXPECT_EQ(outline_of(typeset_number("2.5e−7")), "[2.5×10][^−7]");
}

TEST(Ticks, OnALogarithmicAxisSuitItsRange) {
    const auto labels = [](double lower, double upper) {
        std::string all;
        for (const Tick& tick : logarithmic_ticks({std::log10(lower), std::log10(upper)}, 8))
            all += tick.label.empty() ? "." : " " + tick.label + " ";
        return all;
    };
    EXPECT_EQ(labels(0.75e-3, 0.25), ".. 10^{-3} ........ 10^{-2} ........ 10^{-1} .");
    EXPECT_EQ(labels(0.015, 0.25), " 0.02 .. 0.05 .... 0.1  0.2 ");
    EXPECT_EQ(labels(1e-40, 1e20), " 10^{-40}  10^{-30}  10^{-20}  10^{-10}  10^{0}  10^{10}  10^{20} ");
    EXPECT_EQ(labels(10, 14), " 10  11  12  13  14 ");
}

TEST(Graphs, ASlopeLiesUnderTheCurveOfItsOrder) {
    Scene scene = graph_of({{{0.1, 0.1}, {0.01, 0.01}, {0, 1}}, {{0.1, 1e-3}, {0.01, 1e-6}}});
    EXPECT_FALSE(take_logarithm(scene, 0));
    EXPECT_TRUE(take_logarithm(scene, 1));
    ASSERT_TRUE(add_slopes(scene, std::array{3.0}));
    const auto [from, to, order] = scene.slopes[0];
    EXPECT_NEAR((to.y - from.y) / (to.x - from.x), 3, 1e-12);
    const double gap = 3 * from.x - from.y;
    EXPECT_TRUE(gap > 0 && gap < 0.3);
}

TEST(Graphs, TheLegendKeepsClearOfTheCurves) {
    const auto corner = [](const Scene& scene) { return lay_out(Stage(scene, scene.view), {}).inner_legend; };
    EXPECT_LT(corner(graph_of({{{0, 0}, {1, 1}}}))->x, 200);
    EXPECT_GT(corner(graph_of({{{0, 1}, {1, 0}}}))->x, 600);
    std::vector<Point> zigzag;
    for (int i = 0; i < 100; ++i) zigzag.push_back({1.0 * i, 1.0 * (i % 2)});
    EXPECT_FALSE(corner(graph_of({zigzag})));
}

TEST(Graphs, DashesRunOnFromSegmentToSegmentAndMarkersSitOnThePoints) {
    std::vector<Point> line;
    for (int i = 0; i <= 5000; ++i) line.push_back({i / 5000.0, 0});
    Scene scene = graph_of({line, {{0.5, 1}, {0.5, 2}}});
    scene.curves[0].style = LineStyle::dashed;
    scene.curves[1] = {.points = scene.curves[1].points, .marker = Marker::square, .style = LineStyle::none};
    EXPECT_NEAR(Measures(scene).line_length, 0.52, 0.02);
    const Drawing drawing(scene);
    EXPECT_EQ(drawing.at({0.5, 1}), distinct_colour(1));
    EXPECT_EQ(drawing.at({0.5, 1.5}), white);
    scene.view.viewpoint = {.zoom = 1e7, .pan_y = 0.7};
    EXPECT_LT(Measures(scene).steps.size(), 200);
}

TEST(Interpolant, IsExactForLinearFunctionsAndCloseForQuadratics) {
    std::mt19937 random(1);
    std::uniform_int_distribution<int> twelfths(0, 12);
    for (const MeshData& data : {segment_mesh(3), square_mesh(2, 3), cube_mesh(2, 1, 2)}) {
        const SampledField field =
            sample(share(data), 2,
                   {[](const Point& p) { return p.x + 2 * p.y - 3 * p.z; }, [](const Point& p) { return dot(p, p); }});
        Interpolant interpolant(field);
        for (int trial = 0; trial < 400; ++trial) {
            // Half of the points lie on the faces of the lattice.
            Point p;
            for (int axis = 0; axis < data.dimension; ++axis)
                p[axis] = twelfths(random) / (trial % 2 == 0 ? 12.0 : 12.7);
            const Stencil stencil = interpolant.at(p);
            ASSERT_NEAR(stencil.of(field.real[0]), p.x + 2 * p.y - 3 * p.z, 1e-12);
            ASSERT_NEAR(stencil.of(field.real[1]), dot(p, p), 0.011);
        }
    }
}

TEST(Graphs, ACutHasTheValuesOnItsLineAndGapsOutside) {
    Scene scene = scene_of(share(square_mesh(3, 3)), 1, abscissa, true);
    ASSERT_TRUE(cut_along(scene, {0, 0}, {1.2, 1.6}, ComplexPart::real));
    ASSERT_TRUE(is_graph(scene));
    for (const Point& point : scene.curves[0].points)
        ASSERT_TRUE(point.x < 1.251 ? std::abs(point.y - 0.6 * point.x) < 1e-12 : std::isnan(point.y)) << point.x;
}

Scene vortex(MeshData data, double unit) {
    const bool in_space = data.dimension == 3;
    std::vector<testing::PointFunction> components{[](const Point& p) { return 0.5 - p.y; },
                                                   [](const Point& p) { return p.x - 0.5; }};
    if (in_space) components.push_back([](const Point&) { return 0.1; });
    Scene scene;
    SampledField& field = scene.vectors.emplace_back(sample(share(data), 1, components));
    for (Point& vertex : data.vertices) vertex = unit * vertex;
    field.mesh = share(data);
    choose_defaults(scene);
    scene.view.streamlines = true;
    return scene;
}

TEST(Streamlines, OfAVortexAreClosedCirclesEvenlySpacedInAnyUnits) {
    for (const double unit : {1.0, 1e-9, 1e7}) {
        const Scene scene = vortex(square_mesh(5, 5), unit);
        std::vector<double> radii;
        for (const Streamline& line : Stage(scene, scene.view).streamlines) {
            const auto radius = [&](const Vertex& vertex) {
                return length((1 / unit) * vertex.position - Point{0.5, 0.5});
            };
            for (const Vertex& vertex : line) {
                ASSERT_NEAR(radius(vertex), radius(line[0]), 1e-4);
                ASSERT_NEAR(vertex.value, radius(vertex), 1e-9);
            }
            EXPECT_GT(cross(line[0].position - unit * Point{0.5, 0.5}, line[1].position - line[0].position).z, 0);
            if (radius(line[0]) > 0.49 || radius(line[0]) < 0.03) continue;
            EXPECT_EQ(line.front().position, line.back().position);
            radii.push_back(radius(line[0]));
        }
        std::ranges::sort(radii);
        ASSERT_GE(radii.size(), 11);
        for (std::size_t i = 1; i < radii.size(); ++i) EXPECT_NEAR(radii[i] - radii[i - 1], 1.0 / 26, 0.004);
    }
}

TEST(Streamlines, InAVolumeAreHelicesOfTheRightPitch) {
    const Scene scene = vortex(cube_mesh(3, 3, 3), 1);
    const Stage stage(scene, scene.view);
    ASSERT_GT(stage.streamlines.size(), 5);
    for (const Streamline& line : stage.streamlines) {
        const auto phase = [](const Point& p) { return std::atan2(p.y - 0.5, p.x - 0.5) - 10 * p.z; };
        if (std::hypot(line[0].position.x - 0.5, line[0].position.y - 0.5) < 0.01) continue;
        EXPECT_NEAR(std::sin((phase(line.back().position) - phase(line[0].position)) / 2), 0, 1e-3);
    }
}

TEST(Palettes, ADivergingOneHasZeroInItsMiddle) {
    Scene scene = scene_of(share(square_mesh(2, 2)), 1, [](const Point& p) { return 4 * p.x - 1; }, true);
    scene.palette = *palette_named("CoolWarm");
    const ColourScale scale = Stage(scene, scene.view).scalar_scale;
    for (const double noise : {-1e-3, 1e-3}) EXPECT_NEAR(lightness(scale.colour(noise)), 0xdd, 1);
    EXPECT_EQ(scale.colour(3), scene.palette.colours.back());
    EXPECT_GT(lightness(scale.colour(-1)), 150);
    EXPECT_EQ(palette_named("viridis_r")->colours.front(), default_palette().back());
}

TEST(Contours, AreThoseOfTheirOwnFieldAndLieOnTheHeightsOfTheOther) {
    Scene scene = scene_of(share(square_mesh(2, 2)), 1, abscissa, true);
    scene.contours.push_back(sample(share(square_mesh(3, 3)), 1, {[](const Point& p) { return 100 * p.y; }}));
    scene.contour_values = {30, 60};
    scene.view.boundary = false;
    scene.palette = *palette_named("coolwarm");
    EXPECT_NEAR(Measures(scene).line_length, 2, 1e-9);
    EXPECT_LT(Stage(scene, scene.view).scalar_scale.edges().back(), 1.1);
    scene.view.perspective = true;
    EXPECT_NEAR(Measures(scene).line_length, 2 * std::numbers::sqrt2, 1e-9);
}

TEST(Volumes, ATransparentSurfaceTintsTheOneBehindIt) {
    for (const testing::PointFunction function : std::array<testing::PointFunction, 2>{
             [](const Point& p) { return p.y; }, [](const Point& p) { return 1 - p.y; }}) {
        Scene scene = scene_of(share(cube_mesh(1, 1, 1)), 1, function, false);
        scene.isovalues = {0.45, 0.5, 0.55};
        scene.axes = scene.view.boundary = scene.view.lighting = false;
        scene.view.opacity = 0.5;
        const Drawing drawing(scene);
        Colour expected = white;
        for (const double y : {0.55, 0.5, 0.45})
            expected = blend(expected, drawing.stage.scalar_scale.colour(function({0, y})), 128);
        EXPECT_EQ(drawing.at({0.3, 0.5, 0.6}), expected);
    }
}

TEST(Panels, HaveTheirFramesInLine) {
    const Scene plain = graph_of({{{0, 0}, {1, 1}}});
    Scene labelled = plain;
    labelled.title = labelled.axis_settings[0].label = labelled.axis_settings[1].label = "words";
    Scene scene{.panel_columns = 2};
    for (const Scene& panel : {labelled, plain, plain, plain})
        scene.panels.push_back(std::make_shared<const Scene>(panel));
    const Printout printout(scene, {});
    const std::vector<Figure> panels = printout.render(printout.sheet(), {}).panels;
    EXPECT_EQ(panels[1].frame.top, panels[0].frame.top);
    EXPECT_EQ(panels[1].frame.height, panels[0].frame.height);
    EXPECT_EQ(panels[2].frame.left, panels[0].frame.left);
    EXPECT_LT(panels[3].frame.left, panels[0].frame.left);
}

TEST(Viewer, TellsTheScriptsOwnValuesInEachPanel) {
    Scene graph = graph_of({{{1, 1}, {100, 1e6}}});
    take_logarithm(graph, 1);
    const Scene field = scene_of(share(square_mesh(2, 2)), 1, abscissa, true);
    Viewer viewer;
    viewer.show(std::make_shared<const Scene>(
        Scene{.panels = {nullptr, std::make_shared<const Scene>(graph), std::make_shared<const Scene>(field)},
              .panel_columns = 3}));
    viewer.resize(1200, 400);
    EXPECT_EQ(viewer.describe({200, 200}), "");
    const Stage stage(graph, graph.view);
    const Point middle = camera_for(stage, {400, 400}).project({50.5, 3});
    EXPECT_EQ(viewer.describe({400 + middle.x, middle.y}), "x = 50.5   y = 1000");
    EXPECT_NE(viewer.describe({1000, 200}).find("value"), std::string::npos);
}

} // namespace
} // namespace ritz::plot
