#include "algebra/ordering/dissection.hpp"
#include "algebra/ordering/minimum_degree.hpp"
#include "algebra/ordering/ordering.hpp"
#include "unit/algebra/samples.hpp"

#include <numeric>
#include <set>

namespace ritz {
namespace {

std::vector<Index> natural_order(Index size) {
    std::vector<Index> order(size);
    std::iota(order.begin(), order.end(), 0);
    return order;
}

bool is_permutation(std::vector<Index> order, Index size) {
    std::ranges::sort(order);
    return order == natural_order(size);
}

Adjacency graph_of(const SparseMatrix<double>& matrix) {
    return {*matrix.pattern, all_free(matrix.row_count())};
}

FrontTree tree_of(const SparseMatrix<double>& matrix, std::vector<Point> points = {}, int threads = 2) {
    ThreadPool pool(threads);
    const auto origin = std::make_shared<MatrixOrigin>(MatrixOrigin{.coordinates = [&] { return points; }});
    return plan_elimination(graph_of(matrix), all_free(matrix.row_count()), origin, pool);
}

TEST(Ordering, TheGraphIsSymmetricAndJoinsEqualRows) {
    const Adjacency graph = graph_of(from_triplets<double>(
        4, 4, {{0, 0, 1}, {0, 1, 1}, {0, 3, 1}, {1, 0, 1}, {1, 1, 1}, {1, 3, 1}, {2, 3, 1}, {3, 2, 1}}));
    ASSERT_EQ(graph.size(), 3);
    EXPECT_EQ(graph.weight(0), 2);
    EXPECT_EQ(std::set(graph.neighbours(2).begin(), graph.neighbours(2).end()), (std::set{0, 1}));
    EXPECT_NEAR(graph.mirrored_share, 2.0 / 3, 1e-15);
}

TEST(Ordering, FrontsHoldAllTheFillOfRandomPatterns) {
    Samples<double> samples(3);
    for (const Index size : {1, 2, 9, 60, 250}) {
        const SparseMatrix<double> matrix = samples.matrix(size, size);
        const FrontTree tree = tree_of(matrix);
        ASSERT_TRUE(is_permutation(tree.places, size));
        std::vector<Index> ranks(size);
        for (Index rank = 0; rank < size; ++rank) ranks[tree.places[rank]] = rank;
        std::vector<std::set<Index>> below(size);
        for_each_entry(matrix, [&](Index row, Index column, double /*value*/) {
            if (row != column) below[std::min(ranks[row], ranks[column])].insert(std::max(ranks[row], ranks[column]));
        });
        for (const FrontTree::Front& front : tree.fronts) {
            const Index end = front.first_rank + front.width;
            std::set<Index> rows;
            for (Index rank = front.first_rank; rank < end; ++rank) {
                rows.insert(below[rank].lower_bound(end), below[rank].end());
                if (!below[rank].empty()) below[*below[rank].begin()].insert(++below[rank].begin(), below[rank].end());
            }
            EXPECT_TRUE(std::ranges::equal(rows, tree.rows_below(front)));
        }
    }
}

TEST(Ordering, MinimumDegreeTakesATreeFromItsLeaves) {
    constexpr Index size = 500;
    Samples<double> samples(4);
    std::vector<Triplet<double>> entries{{0, 0, 1}};
    for (Index node = 1; node < size; ++node)
        entries.insert(entries.end(), {{node, node, 1}, {node, samples.below(node), 1}});
    const Adjacency graph = graph_of(from_triplets(size, size, entries));
    std::vector<Index> order = natural_order(size);
    MinimumDegree(graph).order(order);
    ASSERT_TRUE(is_permutation(order, size));
    std::vector<bool> is_gone(size);
    for (const Index vertex : order) {
        EXPECT_LE(std::ranges::count_if(graph.neighbours(vertex), [&](Index other) { return !is_gone[other]; }), 1);
        is_gone[vertex] = true;
    }
}

// George's dissection of a grid fills in 7.75 n log2(side) entries, and its band n side.
TEST(Ordering, AGridFillsInLittleWithAnyCoordinatesOrNone) {
    constexpr Index side = 128;
    const SparseMatrix<double> matrix = grid_laplacian(side);
    std::vector<Point> stretched = grid_points(side);
    for (Point& point : stretched) point = {1e-9 * point.x, std::exp(point.y / 10)};
    for (const std::vector<Point>& points : {grid_points(side), stretched, {}})
        EXPECT_LT(tree_of(matrix, points).entries, 5.0 * side * side * std::log2(side));
    EXPECT_EQ(tree_of(matrix, grid_points(side), 1).places, tree_of(matrix, grid_points(side), 4).places);
}

TEST(Ordering, DistancesInTheGraphServeAsPositions) {
    constexpr Index side = 100;
    const SparseMatrix<double> grid = grid_laplacian(side);
    const Index size = grid.row_count();
    const Adjacency graph = graph_of(from_blocks<double>(2 * size, 2 * size, {{&grid, 0, 0}, {&grid, size, size}}));
    ThreadPool pool(2);
    const FrontTree tree(graph, nested_dissection(graph, positions_in_graph(graph), pool));
    EXPECT_LT(tree.entries, 2.2 * tree_of(grid, grid_points(side)).entries);
}

TEST(Ordering, UselessCoordinatesStillGiveAnOrderAndLoseToABetterOne) {
    constexpr Index side = 70;
    const SparseMatrix<double> matrix = grid_laplacian(side);
    const Adjacency graph = graph_of(matrix);
    Samples<double> samples(5);
    ThreadPool pool(2);
    for (const double spread : {0.0, 1.0, 1e25, 1e300, std::nan("")}) {
        std::vector<Point> points;
        for (Index node = 0; node < side * side; ++node) points.push_back({spread * samples.number(), 0, 1});
        EXPECT_TRUE(is_permutation(nested_dissection(graph, positions_of_points(points), pool), side * side));
        EXPECT_LT(tree_of(matrix, points).entries, 1.5 * tree_of(matrix).entries) << spread;
    }
}

TEST(Ordering, ADenseRowComesLastAndAddsOnlyItself) {
    constexpr Index side = 60;
    const SparseMatrix<double> grid = grid_laplacian(side);
    const Index size = grid.row_count();
    std::vector<Triplet<double>> ones;
    for (Index column = 0; column < size; ++column) ones.push_back({0, column, 1});
    const SparseMatrix<double> mean = from_triplets(1, size, ones);
    const SparseMatrix<double> bordered = from_blocks<double>(size + 1, size + 1, {{&mean, 0, 1}, {&grid, 1, 1}});
    std::vector<Point> points = grid_points(side);
    points.insert(points.begin(), Point{});
    for (const std::vector<Point>& given : {points, {}}) {
        const FrontTree tree = tree_of(bordered, given);
        EXPECT_EQ(tree.places.back(), 0);
        EXPECT_LT(tree.entries, 1.15 * tree_of(grid).entries + size);
    }
}

} // namespace
} // namespace ritz
