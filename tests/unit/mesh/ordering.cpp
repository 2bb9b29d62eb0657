#include "mesh/core/number_lists.hpp"
#include "mesh/ordering/band_order.hpp"
#include "mesh/ordering/far_ends.hpp"

#include <algorithm>
#include <gtest/gtest.h>
#include <random>

namespace ritz {
namespace {

/// The triangles of a grid whose diagonals alternate, so that whole sides are equally far from a corner.
std::vector<Index> shuffled_grid(Index columns, Index rows, unsigned seed) {
    std::vector<Index> numbers = all_numbers(std::size_t(columns + 1) * (rows + 1));
    std::shuffle(numbers.begin(), numbers.end(), std::mt19937(seed));
    std::vector<Index> cells;
    for (Index j = 0; j < rows; ++j)
        for (Index i = 0; i < columns; ++i) {
            const Index low = j * (columns + 1) + i;
            std::array corners{low, low + 1, low + columns + 2, low + columns + 1};
            std::ranges::rotate(corners, corners.begin() + (i + j) % 2);
            for (const int corner : {0, 1, 2, 2, 3, 0}) cells.push_back(numbers[corners[corner]]);
        }
    return cells;
}

TEST(BandOrder, NumbersTwoQuadraticSquaresAsFreeFemDoes) {
    const std::vector<Index> cells{0, 1, 4, 6, 7, 8, 0, 4, 3, 9, 10, 7, 1, 2, 5, 11, 12, 13, 1, 5, 4, 14, 6, 12};
    ThreadPool threads(1);
    EXPECT_EQ(band_order(cells, 6, 15, threads),
              (std::vector<Index>{3, 10, 9, 0, 7, 8, 4, 6, 14, 1, 12, 5, 2, 13, 11}));
}

TEST(BandOrder, PutsNodesInNoCellFirstAndKeepsComponentsTogether) {
    ThreadPool threads(1);
    std::vector<Index> order = band_order(std::vector<Index>{0, 2, 5, 1, 4, 6}, 3, 7, threads);
    std::sort(order.begin() + 1, order.begin() + 4);
    std::sort(order.begin() + 4, order.end());
    EXPECT_EQ(order, (std::vector<Index>{3, 0, 2, 5, 1, 4, 6}));
}

TEST(BandOrder, IsTheSameOnAnyNumberOfThreads) {
    const std::vector<Index> cells = shuffled_grid(120, 100, 1);
    ThreadPool one(1);
    ThreadPool several(3);
    std::vector<Index> order = band_order(cells, 3, 121 * 101, one);
    EXPECT_EQ(band_order(cells, 3, 121 * 101, several), order);
    std::ranges::sort(order);
    EXPECT_EQ(order, all_numbers(order.size()));
}

TEST(FarEnds, LeaveNoDeeperNodeInTheLastLevel) {
    for (Index rows = 17; rows <= 23; ++rows) {
        const std::vector<Index> cells = shuffled_grid(20, rows, rows);
        const NodeGraph graph(cells, 3, 21 * (rows + 1));
        FarEnds ends(graph);
        LevelSearch search(graph);
        for (Index seed = 0; seed < 20; ++seed) {
            ends.find(seed);
            EXPECT_EQ(ends.from_start().distance(ends.from_end().root()), ends.from_start().depth());
            for (const Index node : ends.from_start().last_level()) {
                search.run(node);
                EXPECT_EQ(search.depth(), ends.from_start().depth());
            }
        }
    }
}

} // namespace
} // namespace ritz
