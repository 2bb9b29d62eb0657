// The chain rule through a tape, with no script.
#include "mesh/generate/structured.hpp"
#include "problem/gradient/tape.hpp"
#include "symbolic/formula.hpp"

#include <gtest/gtest.h>
#include <numeric>

namespace ritz {
namespace {

TEST(NumberSpans, KnowTheirPlacesWhateverTheStride) {
    const std::array<double, 8> numbers{};
    const NumberSpan even{&numbers[0], 4, 2};
    const NumberSpan odd_backwards{&numbers[7], 4, -2};
    EXPECT_EQ(even.index_of(&numbers[6]), 3);
    EXPECT_EQ(odd_backwards.index_of(&numbers[1]), 3);
    EXPECT_FALSE(even.index_of(&numbers[3]));
    EXPECT_FALSE(even.overlaps(odd_backwards));
    EXPECT_TRUE(odd_backwards.overlaps(NumberSpan{&numbers[2], 2}));
}

// J = (the integral of k f^2)^2 with f = 3 and k = 2, on the unit square.
TEST(Tapes, GiveTheSlopesOfAFunctionOfAnIntegral) {
    ThreadPool threads(1);
    const Team team;
    Workspace workspace(threads, team);
    const auto mesh = std::make_shared<const Mesh>(square_mesh(3, 3));
    const ElementPtr linear = find_element("P1", 2, 2);
    const SpacePtr space = make_space(workspace, mesh, {linear});
    const double k = 2;
    const std::vector<double> coefficients(space->dof_count(), 3);
    const Field field{space, {space, coefficients.data()}};

    Graph graph;
    Tape tape;
    const Formula f{&graph, graph.field(field, 0)};
    const Measurement integral{f * f * tape.input(graph, &k), Domain{mesh}, true};
    const Formula result = f.with(tape.record(graph, integral, measure(workspace, graph, integral, integral.value)));
    const NumberSpan function = NumberSpan::of_function(field);
    const Controls controls{{{&k}, function}, MeshMotion{make_space(workspace, mesh, {linear, linear}), {function}}};
    std::vector<Slope> slopes = zero_slopes(controls);
    add_slopes(workspace, graph, tape, std::array{Measurement{result * result}}, controls, slopes);

    constexpr double objective = 18 * 18;
    EXPECT_NEAR(slopes[0].values[0], 2 * objective / k, 1e-10);
    EXPECT_NEAR(std::accumulate(slopes[1].values.begin(), slopes[1].values.end(), 0.0), 4 * objective / 3, 1e-10);
    double by_width = 0;
    for (Index vertex = 0; vertex < mesh->vertex_count(); ++vertex)
        by_width += slopes[2].values[std::size_t{2} * vertex] * mesh->vertex(vertex).x;
    EXPECT_NEAR(by_width, 2 * objective, 1e-10);
}

} // namespace
} // namespace ritz
