// The plane mesher, on seeded outlines of every awkward kind.
#include "mesh/core/geometry.hpp"
#include "mesh/generate/buildmesh.hpp"
#include "unit/mesh/invariants.hpp"

#include <algorithm>
#include <gtest/gtest.h>
#include <numbers>

namespace ritz {
namespace {

using std::numbers::pi;
using Borders = std::vector<SampledBorder>;
using Random = std::mt19937;

constexpr int seeds = 40;

double spread_evenly(Random& random, double low, double high) {
    return low * std::pow(high / low, uniform(random, 0, 1));
}

int count_between(Random& random, double low, double high) {
    return int(spread_evenly(random, low, high));
}

/// A negative count reverses it. The label is 1 on the boundary, and 2 inside the domain.
SampledBorder curve(int count, const std::function<Point(double)>& position, int label = 1) {
    SampledBorder border{.name = "curve", .reversed = count < 0};
    for (int step = 0; step <= std::abs(count); ++step) border.points.push_back(position(step / std::abs(1.0 * count)));
    border.labels.assign(border.points.size(), label);
    return border;
}

SampledBorder circle(int count, const Point& centre, double radius, int label = 1) {
    return curve(
        count, [&](double t) { return centre + radius * Point{std::cos(2 * pi * t), std::sin(2 * pi * t)}; }, label);
}

SampledBorder line(int count, const Point& from, const Point& to, int label = 1) {
    return curve(count, [&](double t) { return from + t * (to - from); }, label);
}

/// With edges of about `size`, or up to `contrast` times more or less.
Borders polygon(Random& random, const std::vector<Point>& corners, double size, double contrast = 1) {
    Borders sides;
    for (std::size_t side = 0; side < corners.size(); ++side) {
        const Point& to = corners[(side + 1) % corners.size()];
        const double count = length(to - corners[side]) / size * spread_evenly(random, 1 / contrast, contrast);
        sides.push_back(line(int(std::ceil(count)), corners[side], to));
    }
    return sides;
}

Borders flower(Random& random) {
    const double petals = double(2 + random() % 5), depth = uniform(random, 0, 0.3);
    return {curve(count_between(random, 50, 200), [&](double t) {
        return (1 + depth * std::cos(2 * pi * petals * t)) * Point{std::cos(2 * pi * t), std::sin(2 * pi * t)};
    })};
}

Borders plate_with_holes(Random& random) {
    Borders borders = polygon(random, {{0, 0}, {3, 0}, {3, 1}, {0, 1}}, spread_evenly(random, 0.05, 0.15), 1.3);
    for (const double x : {0.5, 1.5, 2.5}) {
        const int count = count_between(random, 12, 50);
        borders.push_back(circle(-count, {x, 0.5}, uniform(random, 0.05, 0.3)));
    }
    return borders;
}

Borders pinhole(Random& random) {
    const int outer = count_between(random, 20, 60), inner = count_between(random, 8, 40);
    const double radius = spread_evenly(random, 1e-6, 1e-2);
    return {circle(outer, {}, 1), circle(-inner, {uniform(random, 0, 0.5)}, radius)};
}

Borders inner_borders(Random& random) {
    const int count = count_between(random, 30, 100);
    return {circle(count, {}, 2), circle(count / 2, {0.6}, uniform(random, 0.4, 0.8), 2),
            line(count / 6, {-1.3, -0.4}, {-0.8, uniform(random, 0.2, 0.6)}, 2)};
}

Borders thin_gap(Random& random) {
    const int outer = count_between(random, 10, 150), inner = count_between(random, 5, 150);
    const double reach = std::cos(pi / outer) - spread_evenly(random, 1e-7, 0.05);
    return {circle(outer, {}, 1), circle(-inner, {reach - 0.6}, 0.6)};
}

Borders wedge(Random& random) {
    const double angle = spread_evenly(random, 1e-4, 1);
    return polygon(random, {{0, 0}, {1, 0}, {std::cos(angle), std::sin(angle)}}, spread_evenly(random, 0.01, 0.5), 4);
}

Borders jagged(Random& random) {
    std::vector<Point> corners(4 + random() % 20);
    for (std::size_t corner = 0; corner < corners.size(); ++corner) {
        const double angle = 2 * pi * (double(corner) + uniform(random, 0, 0.9)) / double(corners.size());
        corners[corner] = spread_evenly(random, 0.05, 1) * Point{std::cos(angle), std::sin(angle)};
    }
    return polygon(random, corners, spread_evenly(random, 0.03, 1), 10);
}

Borders mapped(Borders borders, const std::function<Point(const Point&)>& map) {
    for (SampledBorder& border : borders)
        for (Point& point : border.points) point = map(point);
    return borders;
}

/// Turned, in any unit, and up to a thousand times its size from the origin.
Borders disguised(const Borders& borders, Random& random) {
    const double unit = spread_evenly(random, 1e-9, 1e9), angle = uniform(random, 0, 2 * pi);
    const Point along{std::cos(angle), std::sin(angle)};
    const Point origin{spread_evenly(random, 1e-3, 1e3), -spread_evenly(random, 1e-3, 1e3)};
    return mapped(borders,
                  [&](const Point& p) { return unit * (origin + p.x * along + p.y * Point{-along.y, along.x}); });
}

struct Angles {
    double least = 60;
    /// Of each triangle's least.
    double mean = 0;

    explicit Angles(const Mesh& mesh) {
        for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
            const auto [a, b, unused] = straight_cell(mesh.data(), cell).axes;
            const double first = std::atan2(cross(a, b).z, dot(a, b)),
                         second = std::atan2(cross(a, b).z, dot(a, a - b));
            const double own = std::min({first, second, pi - first - second}) * 180 / pi;
            least = std::min(least, own);
            mean += own / mesh.cell_count();
        }
    }
};

/// Making the Mesh has checked that no cell is flat or reversed, and that each border is a side of one.
void expect_fills(const Mesh& mesh, const Borders& borders) {
    expect_conforming(mesh, false);
    const Point origin = borders[0].points[0];
    double area = 0;
    Index next = 0;
    for (auto border = borders.rbegin(); border != borders.rend(); ++border)
        for (std::size_t end = 1; end < border->points.size(); ++end, ++next) {
            ASSERT_LT(next, mesh.border_count());
            const Point& from = mesh.vertex(mesh.border(next)[0]);
            ASSERT_TRUE(end == 1 || from == border->points[end - 1]);
            if (border->labels[0] == 1)
                area += (border->reversed ? -0.5 : 0.5) *
                        cross(from - origin, mesh.vertex(mesh.border(next)[1]) - origin).z;
        }
    EXPECT_EQ(next, mesh.border_count());
    EXPECT_NEAR(total_measure(mesh) / area, 1, 1e-9);
}

void for_each_outline(std::initializer_list<Borders (*)(Random&)> kinds,
                      const std::function<void(const Borders&, Random&)>& check) {
    int number = 0;
    for (const auto kind : kinds)
        for (int seed = 0; seed < seeds; ++seed) {
            SCOPED_TRACE(number);
            Random random(number++);
            check(kind(random), random);
        }
}

TEST(BuildMesh, FairOutlinesGetWellShapedTriangles) {
    for_each_outline({flower, plate_with_holes, pinhole, inner_borders}, [](const Borders& plain, Random& random) {
        const Borders borders = disguised(plain, random);
        const Mesh mesh(build_mesh(borders));
        expect_fills(mesh, borders);
        const Angles angles(mesh);
        EXPECT_GT(angles.least, 25);
        EXPECT_GT(angles.mean, 46);
    });
}

TEST(BuildMesh, AwkwardOutlinesAreFilledExactly) {
    for_each_outline({thin_gap, wedge, jagged}, [](const Borders& plain, Random& random) {
        const Borders borders = disguised(plain, random);
        expect_fills(Mesh(build_mesh(borders)), borders);
    });
}

TEST(BuildMesh, ALimitOnVerticesIsKeptAndUsed) {
    for_each_outline({flower, plate_with_holes, jagged}, [](const Borders& borders, Random& random) {
        const auto fewest = double(build_coarsest(borders).vertices.size());
        const auto usual = double(build_mesh(borders).vertices.size());
        const auto limit = Integer(uniform(random, fewest, usual));
        const Mesh mesh(build_mesh(borders, {.max_vertices = limit}));
        expect_fills(mesh, borders);
        EXPECT_LE(mesh.vertex_count(), limit);
        EXPECT_GT(mesh.vertex_count(), 0.75 * double(limit));
    });
}

TEST(BuildMesh, AVeryFineBorderMayHaveACoarseInside) {
    const Borders borders{circle(20000, {}, 1)};
    const Mesh mesh(build_mesh(borders, {.max_vertices = 60000}));
    expect_conforming(mesh);
    EXPECT_NEAR(mesh.vertex_count(), 55000, 5000);
}

TEST(BuildMesh, RequiredPointsAreVerticesWithTheirSizes) {
    for_each_outline({flower}, [](const Borders& borders, Random& random) {
        const RequiredPoint fine{{uniform(random, -0.4, -0.2), 0.1}, spread_evenly(random, 1e-5, 1e-2)};
        const RequiredPoint free{{0.3, uniform(random, -0.3, 0.3)}};
        const Mesh mesh(build_mesh(borders, {.points = {fine, free}}));
        expect_fills(mesh, borders);
        for (const Point& point : {fine.point, free.point})
            EXPECT_EQ(std::count(mesh.data().vertices.begin(), mesh.data().vertices.end(), point), 1);
        EXPECT_NEAR(mesh.cell_diameter(mesh.locate(fine.point).cell) / fine.size, 1.2, 0.6);
        EXPECT_GT(Angles(mesh).least, 25);
    });
}

TEST(BuildMesh, ARequiredPointNeedsRoomInsideTheDomain) {
    Random random;
    const Borders borders = polygon(random, {{0, 0}, {3, 1}, {0, 2}}, 0.5);
    for (const Point& point :
         {Point{2, 2}, Point{-1e300, 1}, Point{std::nan(""), 1}, Point{0.3, 0.1}, Point{3, 1}, Point{1, 1}})
        EXPECT_THROW(build_mesh(borders, {.points = {{{1, 1}}, {point}}}), Error);
}

TEST(BuildMesh, TheLastBitsOfTheBordersAndTheirUnitChangeNothing) {
    for_each_outline({flower, plate_with_holes}, [](const Borders& borders, Random& random) {
        const auto shaken = [&](double value) { return 1e-3 * std::nextafter(value, uniform(random, -1e9, 1e9)); };
        EXPECT_EQ(build_mesh(mapped(borders, [&](const Point& p) { return Point{shaken(p.x), shaken(p.y)}; })).cells,
                  build_mesh(borders).cells);
    });
}

// The number changes only if the method does, and the meshes under users' stored values then change with it.
TEST(BuildMesh, EveryMachineMakesTheSameMesh) {
    const Borders borders{circle(250, {}, 1), circle(-70, {0.3, 0.1}, 0.1), line(20, {-0.7, 0}, {-0.3, 0.2}, 2)};
    std::uint32_t digest = 0;
    for (const Index vertex : build_mesh(borders).cells) digest = 31 * digest + vertex;
    EXPECT_EQ(digest, 3968184584U);
}

TEST(BuildMesh, ALargeMeshIsRegularAndNumberedByNeighbourhood) {
    const Borders borders{circle(700, {}, 1), circle(-300, {0.3}, 0.2)};
    const Mesh mesh(build_mesh(borders));
    expect_fills(mesh, borders);
    const Angles angles(mesh);
    EXPECT_GT(angles.least, 33);
    EXPECT_GT(angles.mean, 56);
    Index scattered = 0;
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
        const auto [lowest, highest] = std::ranges::minmax(mesh.cell(cell));
        scattered += highest - lowest > 1000 ? 1 : 0;
    }
    EXPECT_LT(scattered, mesh.cell_count() / 10);
}

} // namespace
} // namespace ritz
