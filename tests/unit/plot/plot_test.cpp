#include "base/error.hpp"
#include "base/files/files.hpp"
#include "drawing.hpp"
#include "plot/history.hpp"
#include "plot/paint/painter.hpp"
#include "plot/picture.hpp"
#include "plot/viewer.hpp"
#include "support/scenes.hpp"
#include "support/scratch_folder.hpp"

#include <algorithm>
#include <gtest/gtest.h>
#include <numbers>

namespace ritz::plot {
namespace {

using std::numbers::pi;
using testing::sample;
using testing::scene_of;
using testing::share;

double abscissa(const Point& point) {
    return point.x;
}

double squared_radius(const Point& point) {
    return dot(point, point);
}

TEST(Lattice, TilesTheCellAndItsFacets) {
    for (int parts = 1; parts <= 4; ++parts) {
        const Lattice lattice(3, parts);
        ASSERT_EQ(lattice.simplices.size(), parts * parts * parts);
        for (const Lattice::Simplex& simplex : lattice.simplices) {
            const auto edge = [&](int i) { return lattice.points[simplex[i]] - lattice.points[simplex[0]]; };
            EXPECT_NEAR(std::abs(dot(edge(1), cross(edge(2), edge(3)))), std::pow(parts, -3), 1e-14);
        }
        for (const auto& facet : lattice.facets) EXPECT_EQ(facet.size(), parts * parts);
    }
}

TEST(Ticks, AreRoundAndToldApart) {
    const auto labels = [](Range range) {
        std::string all;
        for (const Tick& tick : round_ticks(range, 4)) all += tick.label + " ";
        return all;
    };
    EXPECT_EQ(labels({-0.52, 1.1}), "−0.5 0.0 0.5 1.0 ");
    EXPECT_EQ(labels({0, 4e-7}), "0 1e−7 2e−7 3e−7 4e−7 ");
    EXPECT_EQ(labels({1000, 1000.002}), "1000.0000 1000.0005 1000.0010 1000.0015 1000.0020 ");
    EXPECT_EQ(labels({3, 3}), "3 ");
    EXPECT_EQ(labels({1 - 3e-11, 1 + 4.5e-11}), "−2e−11 1 +2e−11 +4e−11 ");
    EXPECT_EQ(labels({1e9, 1e9 + 3}), "1000000000 +1 +2 +3 ");
}

TEST(Palette, GetsLighterAllAlong) {
    const ColourScale scale = ColourScale::even({0, 1}, 19, default_palette());
    for (int band = 1; band < scale.band_count(); ++band)
        EXPECT_GT(to_grey(scale.band_colour(band)), to_grey(scale.band_colour(band - 1)));
    EXPECT_EQ(from_hsv(2.0 / 3, 1, 1), 0x0000ffU);
}

TEST(Palette, APlateauWithRipplesHasOneColour) {
    const ColourScale scale = ColourScale::rounded({-0.002, 1.003}, 22, default_palette());
    EXPECT_EQ(scale.colour(-0.002), scale.colour(0.002));
    EXPECT_EQ(scale.colour(0.997), scale.colour(1.003));
}

TEST(Fields, AQuadraticOnTwoTrianglesHasItsOwnColoursAndRoundIsolines) {
    Scene scene = scene_of(share(square_mesh(1, 1)), 2, squared_radius, true);
    const Drawing drawing(scene);
    for (const Point point : {Point{0.5, 0.55}, Point{0.2, 0.1}, Point{0.9, 0.2}, Point{0.8, 0.9}})
        EXPECT_EQ(drawing.at(point), drawing.stage.scalar_scale.colour(squared_radius(point)));

    scene.view.fill = false;
    scene.view.boundary = false;
    scene.isovalues = {0.64};
    EXPECT_NEAR(Measures(scene).line_length, 0.8 * pi / 2, 0.01);
}

TEST(Fields, AJumpStaysSharp) {
    Scene scene;
    scene.scalars.push_back({share(square_mesh(1, 1)), 1, {{0, 0, 0, 1, 1, 1}}});
    choose_defaults(scene);
    const Drawing drawing(scene);
    EXPECT_EQ(drawing.at({0.505, 0.495}), default_palette().front());
    EXPECT_EQ(drawing.at({0.495, 0.505}), default_palette().back());
}

TEST(Fields, WhatIsNotANumberIsLeftBlank) {
    const Scene scene = scene_of(share(square_mesh(8, 8)), 1, [](const Point& p) { return std::log(p.x - 0.5); }, true);
    const Drawing drawing(scene);
    EXPECT_EQ(drawing.at({0.3, 0.5}), white);
    EXPECT_EQ(drawing.at({0.9, 0.5}), drawing.stage.scalar_scale.colour(std::log(0.4)));
}

TEST(Fields, EachPartOfAComplexOneCanBeShown) {
    const SampledField field{share(segment_mesh(1)), 1, {{3, 0}}, {{4, 1}}};
    const std::array expected{3.0, 4.0, 5.0, std::atan2(4.0, 3.0)};
    for (int part = 0; part < complex_part_count; ++part)
        EXPECT_DOUBLE_EQ(ShownField(field, static_cast<ComplexPart>(part)).values()[0], expected[part]);
}

TEST(Fields, ArrowsPointAlongTheVector) {
    Scene scene;
    scene.vectors.push_back(
        sample(share(square_mesh(3, 3)), 1, {[](const Point&) { return 2.0; }, [](const Point&) { return -1.0; }}));
    scene.view.boundary = false;
    const std::vector<Point> steps = Measures(scene).steps;
    ASSERT_GT(steps.size(), 600);
    // A shaft, then the two strokes of its head.
    for (std::size_t i = 0; i < steps.size(); i += 3) EXPECT_NEAR(steps[i].y / steps[i].x, -0.5, 1e-9);
    EXPECT_GT(steps[0].x, 0);
}

TEST(Fields, HugeAndTinyVectorsHaveTheirLengths) {
    for (const double unit : {1e200, 1e-200}) {
        Scene scene;
        scene.vectors.push_back({share(square_mesh(1, 1)), 1, {std::vector(6, 3 * unit), std::vector(6, 4 * unit)}});
        EXPECT_DOUBLE_EQ(ShownField(scene.vectors[0], ComplexPart::real).values()[0], 5 * unit);
        EXPECT_GT(Measures(scene).steps.size(), 600);
    }
}

TEST(Curves, APointBetweenGapsIsADot) {
    Scene scene;
    scene.curves.push_back({.points = {{0, 0}, {1, 1}, {2, std::nan("")}, {3, 0.5}, {4, std::nan("")}, {5, 0}}});
    EXPECT_EQ(Drawing(scene).at({3, 0.5}), distinct_colour(0));
}

TEST(Meshes, CurvedCellsAreDrawnCurvedAndWhole) {
    MeshData data = square_mesh(1, 1);
    for (std::size_t corner = 0; corner < 6; ++corner) {
        const auto vertex = [&](std::size_t i) { return data.vertices[data.cells[corner / 3 * 3 + (corner + i) % 3]]; };
        Point middle = 0.5 * (vertex(1) + vertex(2));
        if (middle.y == 1) middle.y = 1.3;
        data.edge_nodes.push_back(middle);
    }
    const Scene scene = scene_of(share(data), 1, abscissa, true);
    EXPECT_NEAR(Measures(scene).area, 1 + 0.3 * 2 / 3, 2e-3);
    EXPECT_NE(Drawing(scene).at({0.5, 1.28}), white);
}

TEST(Volumes, AnIsosurfaceAndACutHaveTheirAreas) {
    Scene scene = scene_of(share(cube_mesh(3, 3, 3)), 2, squared_radius, false);
    scene.isovalues = {0.64};
    EXPECT_NEAR(Measures(scene).area, 4 * pi * 0.64 / 8, 0.01);

    scene.view.fill = true;
    scene.view.cut = true;
    scene.view.cut_shift = -0.5;
    EXPECT_NEAR(Measures(scene).area, 2 + 4 * 0.25, 1e-4);
}

TEST(Volumes, TheNearFaceHidesTheFarOne) {
    Scene scene = scene_of(share(cube_mesh(2, 2, 2)), 1, [](const Point& p) { return p.y; }, true);
    scene.view.lighting = false;
    const Drawing drawing(scene);
    EXPECT_EQ(drawing.at({0.4, 0, 0.4}), default_palette().front());
    const Point place = drawing.camera.project({1, 0.3, 0.6});
    EXPECT_NEAR(probe(drawing.stage, drawing.camera, {place.x, place.y})->value, 0.3, 0.01);
}

TEST(Pictures, EachFormatIsWrittenWithAnyCaption) {
    const testing::ScratchFolder folder;
    Scene scene = scene_of(share(square_mesh(4, 4)), 2, squared_radius, false);
    scene.caption = "<script>) showpage \xff\xfe\x01 é\n\xef\xbf\xbf";
    const std::vector<std::pair<std::string, std::string>> files{
        {"a.PNG", "\x89PNG"}, {"a.svg", "<?xml"}, {"a.pdf", "%PDF"}, {"a.eps", "%!PS-Adobe-3.0 EPSF"}};
    for (const auto& [name, start] : files) {
        save_picture(scene, folder.file(name), *format_of(name));
        EXPECT_TRUE(read_bytes(folder.file(name)).starts_with(start)) << name;
    }
    EXPECT_EQ(read_bytes(folder.file("a.svg")).find("<script"), std::string::npos);
    EXPECT_EQ(read_bytes(folder.file("a.svg")).find("<image"), std::string::npos);
    EXPECT_THROW(save_picture(scene, folder.file("absent/a.png"), Format::png), Error);
}

/// The share of the pixels whose colour is far from that of an image of the same scene.
double disagreement_of_areas(const Scene& scene) {
    const Stage stage(scene, scene.view);
    const Figure figure = render(stage, {.vectors = true});
    EXPECT_TRUE(figure.image.pixels.empty() && !figure.areas.empty());
    const Image areas = to_pixels(figure);
    const Image image = to_pixels(render(stage, {}));
    double count = 0;
    for (std::size_t pixel = 2 * image.width; pixel + 2 * image.width < image.pixels.size(); ++pixel) {
        // The two smooth their edges differently.
        const auto is_alike = [&](int offset) { return image.pixels[pixel + offset] == image.pixels[pixel]; };
        const bool is_inner = std::ranges::all_of(std::array{-2, 2, -2 * image.width, 2 * image.width}, is_alike);
        count += is_inner && areas.pixels[pixel] != image.pixels[pixel] ? 1 : 0;
    }
    return count / static_cast<double>(image.pixels.size());
}

TEST(Pictures, AreasCoverWhatAnImageWould) {
    const auto waves = [](const Point& point) { return std::sin(7 * point.x) * std::cos(5 * point.y); };
    const MeshPtr mesh = share(square_mesh(9, 7));
    for (const int degree : {0, 1, 2})
        EXPECT_LT(disagreement_of_areas(scene_of(mesh, degree, waves, true)), 2e-3) << degree;
    EXPECT_LT(disagreement_of_areas(scene_of(mesh, 1, abscissa, true)), 2e-3);
}

TEST(History, DropsTheOldestAndCountsAMeshOnce) {
    const auto scene = std::make_shared<const Scene>(scene_of(share(square_mesh(20, 20)), 1, abscissa, true));
    History history(200'000);
    history.add(scene);
    const std::size_t first = history.bytes();
    history.add(scene);
    EXPECT_EQ(history.bytes(), first + own_bytes(*scene));
    for (int i = 2; i < 100; ++i) history.add(scene);
    EXPECT_LE(history.bytes(), 200'000);
    EXPECT_EQ(history.newest(), 100);
    EXPECT_GT(history.oldest(), 85);
}

TEST(Viewer, ZoomsAtTheCursorAndKeepsTheViewThroughAnAnimation) {
    const Scene scene = scene_of(share(square_mesh(4, 4)), 1, abscissa, false);
    Viewer viewer;
    viewer.show(std::make_shared<const Scene>(scene));
    const std::string held = viewer.describe({300, 200});
    const std::string beside = viewer.describe({400, 200});
    EXPECT_NE(held.find("value = "), std::string::npos);
    viewer.press('+', {300, 200});
    viewer.press('f', {});
    viewer.show(std::make_shared<const Scene>(scene));
    EXPECT_EQ(viewer.describe({300, 200}), held);
    EXPECT_EQ(viewer.describe({450, 200}), beside);
    EXPECT_TRUE(viewer.chosen().view().fill);
    viewer.press('=', {});
    EXPECT_TRUE(viewer.chosen().view() == scene.view);
}

TEST(Viewer, DrawsAfterAnyKeysOnAnyScene) {
    std::vector<Scene> scenes{Scene{}, scene_of(share(segment_mesh(3)), 2, squared_radius, false),
                              scene_of(
                                  share(square_mesh(2, 2)), 1, [](const Point&) { return 0.0; }, true),
                              scene_of(share(cube_mesh(2, 2, 2)), 1, squared_radius, false)};
    scenes[3].vectors.push_back(sample(scenes[3].scalars[0].mesh, 1, {abscissa, abscissa, squared_radius}));
    const std::string keys = "+-=*3zZhHaAnNfvmBbglkiIcx[]rst";
    unsigned seed = 1;
    for (const Scene& scene : scenes) {
        Viewer viewer;
        viewer.show(std::make_shared<const Scene>(scene));
        for (int step = 0; step < 150; ++step) {
            seed = seed * 1664525 + 1013904223;
            viewer.resize(1 + static_cast<int>(seed >> 24), 1 + static_cast<int>(seed >> 16 & 0xff));
            ASSERT_TRUE(viewer.press(keys[(seed >> 8) % keys.size()], {100, 80}));
            viewer.chosen().rotate(40, 25);
            for (const Text& text : viewer.draw().texts) ASSERT_TRUE(std::isfinite(text.anchor.x + text.anchor.y));
        }
    }
}

} // namespace
} // namespace ritz::plot
