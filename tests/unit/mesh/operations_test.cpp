// Seeded properties of the operations on meshes, in every dimension.
#include "mesh/core/boundary.hpp"
#include "mesh/core/geometry.hpp"
#include "mesh/generate/buildmesh.hpp"
#include "mesh/generate/enclosure.hpp"
#include "mesh/generate/hull.hpp"
#include "mesh/generate/layers.hpp"
#include "mesh/generate/structured.hpp"
#include "mesh/transform/moving.hpp"
#include "mesh/transform/subdivision.hpp"
#include "unit/mesh/invariants.hpp"

#include <algorithm>
#include <gtest/gtest.h>
#include <numbers>

namespace ritz {
namespace {

constexpr double rounding = 1e-12;

void for_each_seed(int count, const std::function<void(std::mt19937&)>& check) {
    for (int seed = 0; seed < count; ++seed) {
        SCOPED_TRACE(seed);
        std::mt19937 random(seed);
        check(random);
    }
}

void for_each_box(int lowest, int highest, const std::function<void(const Mesh&, std::mt19937&)>& check) {
    for (int dimension = lowest; dimension <= highest; ++dimension)
        for_each_seed(12, [&](std::mt19937& random) { check(Mesh(random_box(dimension, random)), random); });
}

void expect_unit_box(const Mesh& mesh) {
    expect_conforming(mesh);
    EXPECT_NEAR(total_measure(mesh), 1, rounding);
    for (int label = 1; label <= 2 * mesh.dimension(); ++label) EXPECT_NEAR(label_measure(mesh, label), 1, rounding);
}

std::vector<Index> all_borders(const Mesh& mesh) {
    return numbers_where(mesh.border_count(), [](Index) { return true; });
}

/// A star-shaped loop, counterclockwise unless it is reversed.
SampledBorder random_loop(std::mt19937& random, double radius, int label) {
    const int count = 12 + static_cast<int>(random() % 60);
    const double phase = uniform(random, 0, 6), depth = uniform(random, 0, 0.3);
    SampledBorder loop{"loop", {}, std::vector<int>(count + 1, label)};
    for (int step = 0; step <= count; ++step) {
        const double angle = 2 * std::numbers::pi * step / count;
        loop.points.push_back(radius * (1 + depth * std::sin(3 * angle + phase)) *
                              Point{std::cos(angle), std::sin(angle)});
    }
    return loop;
}

double enclosed_area(const SampledBorder& loop) {
    double area = 0;
    for (std::size_t end = 1; end < loop.points.size(); ++end)
        area += cross(loop.points[end - 1], loop.points[end]).z / 2;
    return area;
}

TEST(MeshOperations, RegularMeshesFillTheBox) {
    for_each_box(1, 3, [](const Mesh& mesh, std::mt19937&) { expect_unit_box(mesh); });
}

TEST(MeshOperations, PointsAreFoundOrProjected) {
    for_each_box(2, 3, [](const Mesh& mesh, std::mt19937& random) {
        for (int trial = 0; trial < 50; ++trial) {
            Point point, nearest;
            for (int axis = 0; axis < mesh.dimension(); ++axis)
                nearest[axis] = std::clamp(point[axis] = uniform(random, -0.3, 1.3), 0.0, 1.0);
            const CellPoint place = mesh.locate(point, static_cast<Index>(random() % mesh.cell_count()));
            EXPECT_EQ(place.outside, point != nearest);
            EXPECT_LT(length(mesh.position(place.cell, place.reference) - nearest), rounding);
        }
    });
}

TEST(MeshOperations, UniformSplitsKeepTheDomainAndNest) {
    for_each_box(1, 3, [](const Mesh& mesh, std::mt19937& random) {
        const Integer parts = 2 + random() % 3;
        const Mesh fine(split_uniformly(mesh, parts));
        expect_unit_box(fine);
        const auto pieces = static_cast<Index>(std::pow(parts, mesh.dimension()));
        ASSERT_EQ(fine.cell_count(), mesh.cell_count() * pieces);
        for (Index cell = 0; cell < fine.cell_count(); ++cell)
            ASSERT_EQ(mesh.locate(cell_centre(fine.data(), cell)).cell, cell / pieces);
    });
}

TEST(MeshOperations, OtherSplitsKeepTheDomain) {
    for_each_box(2, 3, [](const Mesh& mesh, std::mt19937& random) {
        for (const bool facets_too : {false, true}) expect_unit_box(Mesh(split_at_centres(mesh, facets_too)));
        if (mesh.dimension() == 3) return;
        std::vector<Integer> parts(mesh.cell_count());
        for (Integer& count : parts) count = 1 + random() % 5;
        expect_unit_box(Mesh(split_triangles(mesh, parts)));
        MeshData coarse = empty_mesh(mesh);
        EXPECT_EQ(std::ssize(coarse.vertices), mesh.border_count());
        expect_unit_box(Mesh(coarse));
        split_spanning_edges(coarse);
        expect_unit_box(Mesh(coarse));
    });
}

TEST(MeshOperations, ACutMeshGluesBackTogether) {
    for_each_box(1, 3, [](const Mesh& mesh, std::mt19937& random) {
        constexpr int cut = 99;
        std::vector<Index> halves[2] = {{0}, {1}};
        for (Index cell = 2; cell < mesh.cell_count(); ++cell) halves[random() % 2].push_back(cell);
        std::vector<MeshPtr> pieces;
        for (const auto& half : halves) {
            pieces.push_back(std::make_shared<Mesh>(submesh(mesh, half, cut)));
            expect_conforming(*pieces.back());
        }
        const Mesh whole(glue_meshes(pieces, {.seam_label = cut}));
        expect_unit_box(whole);
        EXPECT_EQ(whole.vertex_count(), mesh.vertex_count());
    });
}

TEST(MeshOperations, ALinearMapScalesTheMeasureWhateverItsSign) {
    for_each_box(2, 3, [](const Mesh& mesh, std::mt19937& random) {
        const double stretch = uniform(random, 0.5, 2) * (random() % 2 == 0 ? 1 : -1), shear = uniform(random, -1, 1);
        MeshData data = mesh.data();
        add_edge_nodes(data);
        for (std::vector<Point>* points : {&data.vertices, &data.edge_nodes})
            for (Point& point : *points) point.x = stretch * point.x + shear * point.y;
        settle_moved(data, {.merge = true}, [](const std::string& message) { ADD_FAILURE() << message; });
        const Mesh moved(std::move(data));
        expect_conforming(moved);
        EXPECT_NEAR(total_measure(moved), std::abs(stretch), rounding);
    });
}

TEST(MeshOperations, LayersConformWhateverTheirColumns) {
    for_each_box(2, 2, [](const Mesh& base, std::mt19937& random) {
        std::vector<LayerColumn> columns(base.vertex_count());
        for (LayerColumn& column : columns) column.share = uniform(random, 0.2, 1);
        const Mesh mesh(extrude(base, 5, columns, {.top = {{0, 6}}, .bottom = {{0, 5}}}));
        expect_unit_box(mesh);
        for (Index border = 0; border < mesh.border_count(); ++border)
            ASSERT_TRUE(same_orientation(border_corners(mesh.data(), border),
                                         facet_corners(mesh.data(), mesh.border_facets()[border])));
        for (LayerColumn& column : columns)
            column = {uniform(random, -1, 0), uniform(random, 1, 2), uniform(random, -0.2, 1)};
        expect_conforming(Mesh(extrude(base, 4, columns, {})));
    });
}

TEST(MeshOperations, ASurfaceThatFacesAnyWayIsOrientedAndFilled) {
    for_each_box(3, 3, [](const Mesh& mesh, std::mt19937& random) {
        MeshData skin = border_mesh(mesh, all_borders(mesh));
        const std::vector<Index> cells = skin.cells;
        for (Index cell = 0; cell < std::ssize(skin.regions); ++cell)
            if (random() % 2 == 0) reverse_cell(skin, cell);
        const Mesh surface(std::move(skin));
        EXPECT_EQ(orient_closed(surface, false).cells, cells);
        const Mesh filled(fill_surface(surface, {.max_volume = 0.01}));
        expect_unit_box(filled);
        EXPECT_EQ(filled.border_count(), mesh.border_count());
    });
}

TEST(MeshOperations, HullsOfPointsInABoxFillIt) {
    for_each_box(2, 3, [](const Mesh& mesh, std::mt19937&) {
        const Mesh hull(hull_mesh(mesh.data().vertices, mesh.dimension(), 0, 1));
        expect_conforming(hull);
        EXPECT_NEAR(total_measure(hull), 1, rounding);
        EXPECT_NEAR(label_measure(hull, 1), 2 * mesh.dimension(), rounding);
    });
}

TEST(MeshOperations, BordersAreKeptExactlyAtAnyScale) {
    for_each_seed(12, [](std::mt19937& random) {
        const double scale = std::pow(10, uniform(random, -6, 6));
        std::vector<SampledBorder> loops{random_loop(random, scale, 1), random_loop(random, 0.3 * scale, 2)};
        const bool hole = loops[1].reversed = random() % 2 == 0;
        const Mesh mesh(build_mesh(loops));
        expect_conforming(mesh, hole);
        EXPECT_NEAR(total_measure(mesh), enclosed_area(loops[0]) - (hole ? enclosed_area(loops[1]) : 0),
                    rounding * scale * scale);
        ASSERT_EQ(mesh.border_count(), std::ssize(loops[0].points) + std::ssize(loops[1].points) - 2);
        for (Index border = 0; border < mesh.border_count(); ++border) {
            const std::vector<Point>& given = loops[mesh.border_label(border) - 1].points;
            EXPECT_TRUE(std::find(given.begin(), given.end(), mesh.vertex(mesh.border(border)[0])) != given.end());
        }
        EXPECT_EQ(build_mesh(loops).cells, mesh.data().cells);
    });
}

} // namespace
} // namespace ritz
