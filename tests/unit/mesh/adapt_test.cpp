#include "invariants.hpp"
#include "mesh/adapt/level_set.hpp"
#include "mesh/adapt/remesh.hpp"
#include "mesh/generate/structured.hpp"
#include "mesh/transform/subdivision.hpp"

#include <algorithm>
#include <gtest/gtest.h>
#include <numbers>

namespace ritz {
namespace {

template <class Function>
std::vector<double> at_vertices(const Mesh& mesh, Function function) {
    std::vector<double> values;
    for (const Point& point : mesh.data().vertices) values.push_back(function(point));
    return values;
}

template <class MetricAt>
MeshPtr adapted(const Mesh& mesh, MetricAt metric_at, const LineOptions& line_options = {}, Integer limit = 9000,
                ThreadPool* threads = nullptr) {
    MetricBuilder builder(mesh, {});
    for (Index vertex = 0; vertex < mesh.vertex_count(); ++vertex)
        builder.require(vertex, metric_at(mesh.vertex(vertex)));
    const FeatureLines lines(mesh, line_options);
    MetricField field = builder.field();
    complete_metric(field, mesh, lines, {});
    return std::make_shared<const Mesh>(
        remesh(mesh, lines, field, {.max_vertices = limit, .threads = threads}, [](const std::string&) {}));
}

Metric stretched(double along, double across, double angle) {
    return Metric::outer(1 / along * Point{std::cos(angle), std::sin(angle)}) +
           Metric::outer(1 / across * Point{-std::sin(angle), std::cos(angle)});
}

/// Sizes and directions that swing widely across the unit square.
auto random_metric(std::mt19937& random) {
    return [size = uniform(random, 0.04, 0.5), aspect = std::exp(uniform(random, 0, 4)), twist = uniform(random, -6, 6),
            swing = uniform(random, 0, 1.5)](const Point& point) {
        const double along = size * std::exp(swing * std::sin(7 * point.x + 3 * point.y));
        return stretched(along, along / aspect, twist * (point.x - point.y));
    };
}

double region_measure(const Mesh& mesh, int region) {
    double measure = 0;
    for (Index cell = 0; cell < mesh.cell_count(); ++cell)
        if (mesh.region(cell) == region) measure += mesh.cell_measure(cell);
    return measure;
}

TEST(Metric, AnIntersectionIsAsFineAsBothAndTouchesEach) {
    std::mt19937 random(1);
    for (int trial = 0; trial < 100; ++trial) {
        const Metric a = random_metric(random)({1, 0});
        const Metric b = random_metric(random)({0, 1});
        Metric both = a;
        intersect(both, b);
        for (const Metric& part : {a, b}) {
            Metric again = both;
            EXPECT_FALSE(intersect(again, part, 1e-6));
        }
        Metric coarser = 0.999 * both;
        EXPECT_TRUE(intersect(coarser, a) || intersect(coarser, b));
        EXPECT_LT(both.density(), (a + b).density());
        EXPECT_NEAR(from_sizes(to_sizes(a)).xy, a.xy, 1e-9 * (a.xx + a.yy));
    }
}

TEST(Metric, TheHessianOfAQuadraticIsExactOnARegularMesh) {
    const Mesh mesh(square_mesh(5, 4));
    const auto values = at_vertices(mesh, [](const Point& p) { return -p.x * p.x - p.x * p.y - 2 * p.y * p.y; });
    for (const Metric& hessian : recover_hessian(mesh, values))
        EXPECT_LT(std::abs(hessian.xx - 2) + std::abs(hessian.xy - 1) + std::abs(hessian.yy - 4), 1e-10);
}

TEST(Metric, GradedSizesGrowByTheLogarithmOfTheRatio) {
    const Mesh mesh(square_mesh(10, 1));
    MetricField field(mesh.vertex_count(), Metric::of_size(10));
    field[0] = Metric::of_size(0.01);
    grade(field, mesh, 1.5);
    EXPECT_NEAR(to_sizes(field[10]).xx, 0.01 + std::log(1.5), 1e-12);
}

TEST(Remesh, EdgesHaveAboutUnitLengthFromCoarseAndFineStarts) {
    const Metric metric = stretched(0.1, 0.01, 0.5);
    for (const int divisions : {12, 70}) {
        const MeshPtr mesh = adapted(Mesh(square_mesh(divisions, divisions)), [&](const Point&) { return metric; });
        EXPECT_NEAR(mesh->cell_count(), metric.density() / 0.41, 0.05 * mesh->cell_count());
        int good = 0;
        for (Index cell = 0; cell < mesh->cell_count(); ++cell) {
            const double size = metric.length(mesh->vertex(mesh->cell(cell)[1]) - mesh->vertex(mesh->cell(cell)[0]));
            EXPECT_LT(size, 2);
            good += size > 0.7 && size < 1.4 ? 1 : 0;
        }
        EXPECT_GT(good, 0.95 * mesh->cell_count());
    }
}

TEST(Remesh, AnyMetricKeepsRegionsLabelsAndTheVertexLimit) {
    for (unsigned seed = 0; seed < 40; ++seed) {
        SCOPED_TRACE(seed);
        std::mt19937 random(seed);
        // Cells taken away at random leave holes, islands and parts that touch at a point.
        MeshData data = random_box(2, random);
        std::vector<Index> kept{0};
        for (Index cell = 1; cell < std::ssize(data.regions); ++cell) {
            data.regions[cell] = random() % 4 == 0 ? 7 : 0;
            if (seed % 2 == 0 || random() % 5 != 0) kept.push_back(cell);
        }
        const Mesh start(submesh(Mesh(data), kept, 9));
        const Integer limit = seed % 3 == 0 ? 400 : 2000;
        MeshPtr mesh = std::make_shared<const Mesh>(start.data());
        for (int pass = 0; pass < 3; ++pass) {
            mesh = adapted(*mesh, random_metric(random), {.corner_angle = 0}, limit);
            expect_conforming(*mesh, false);
            EXPECT_LE(mesh->vertex_count(), limit);
            for (const int region : {0, 7})
                EXPECT_NEAR(region_measure(*mesh, region), region_measure(start, region), 1e-9);
            for (const int label : {1, 2, 3, 4, 9})
                EXPECT_NEAR(label_measure(*mesh, label), label_measure(start, label), 1e-9);
        }
    }
}

TEST(Remesh, PeriodicSidesKeepMatchingPoints) {
    for (unsigned seed = 0; seed < 12; ++seed) {
        SCOPED_TRACE(seed);
        std::mt19937 random(seed);
        MeshPtr mesh = std::make_shared<const Mesh>(square_mesh(1 + seed, 1 + seed));
        for (int pass = 0; pass < 4; ++pass) {
            const auto xs = at_vertices(*mesh, [](const Point& p) { return p.x; });
            const auto ys = at_vertices(*mesh, [](const Point& p) { return p.y; });
            const auto mirrored = at_vertices(*mesh, [](const Point& p) { return 1 - p.y; });
            LineOptions options;
            ASSERT_NO_THROW(
                pair_borders(options.periodic, *mesh, {1, xs}, {seed % 2 == 0 ? 3 : 2, seed % 2 == 0 ? xs : ys}));
            ASSERT_NO_THROW(
                pair_borders(options.periodic, *mesh, {4, mirrored}, {seed % 2 == 0 ? 2 : 3, seed % 2 == 0 ? ys : xs}));
            mesh = adapted(*mesh, random_metric(random), options, 1500);
            expect_conforming(*mesh);
        }
    }
}

TEST(Remesh, NewPointsLieOnTheCurveThatTheOldOnesSuggest) {
    MeshData quarter_ring = square_mesh(3, 12);
    for (Point& p : quarter_ring.vertices)
        p = (1 + p.x) * Point{std::cos(p.y * std::numbers::pi / 2), std::sin(p.y * std::numbers::pi / 2)};
    const Mesh start(quarter_ring);
    const auto fine = [](const Point&) { return Metric::of_size(0.05); };
    const MeshPtr mesh = adapted(start, fine);
    for (const Polyline& arc : border_lines(*mesh, std::array{2, 4})) {
        EXPECT_GT(arc.size(), 25);
        for (const Point& point : arc) EXPECT_NEAR(length(point), std::round(length(point)), 2e-5);
    }
    EXPECT_EQ(border_lines(*adapted(start, fine, {.required_labels = {2}}), std::array{2}),
              border_lines(start, std::array{2}));
}

TEST(Remesh, GivesOneMeshOnAnyNumberOfThreads) {
    const auto metric = [](const Point& point) { return stretched(0.012, 0.004, point.x + point.y); };
    const Mesh start(square_mesh(60, 60));
    ThreadPool threads(3);
    const MeshPtr alone = adapted(start, metric, {}, 100'000);
    const MeshPtr shared = adapted(start, metric, {}, 100'000, &threads);
    EXPECT_GT(alone->vertex_count(), 20'000);
    EXPECT_TRUE(alone->data().vertices == shared->data().vertices);
    EXPECT_TRUE(alone->data().cells == shared->data().cells);
    EXPECT_NEAR(region_measure(*shared, shared->region(0)), 1, 1e-11);
}

TEST(LevelSet, TheDistanceToASphereConverges) {
    for (const int dimension : {2, 3}) {
        std::vector<double> errors;
        for (const int n : {6, 18}) {
            const Mesh mesh(dimension == 2 ? square_mesh(n, n) : cube_mesh(n, n, n));
            const auto distances =
                signed_distance(mesh, at_vertices(mesh, [](const Point& p) { return dot(p, p) - 0.36; }), 9);
            double& error = errors.emplace_back();
            for (Index vertex = 0; vertex < mesh.vertex_count(); ++vertex)
                error = std::max(error, std::abs(distances[vertex] - (length(mesh.vertex(vertex)) - 0.6)));
        }
        EXPECT_LT(errors[1], 0.02);
        EXPECT_LT(errors[1], 0.6 * errors[0]);
    }
}

} // namespace
} // namespace ritz
