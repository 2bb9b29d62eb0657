#include "algebra/multigrid/coarsest.hpp"

#include "algebra/direct/pattern_analysis.hpp"
#include "algebra/sparse/origin.hpp"
#include "algebra/sparse/row_builder.hpp"

namespace ritz {
namespace {

SparseMatrix<double> entries_of(const BlockMatrix& matrix) {
    const int size = matrix.shape().width;
    RowBuilder<double> builder(Integer{matrix.row_count()} * size, Integer{matrix.row_count()} * size,
                               static_cast<Integer>(matrix.block_count()) * size * size);
    std::vector<std::pair<Index, const double*>> blocks;
    for (Index node = 0; node < matrix.row_count(); ++node) {
        blocks.clear();
        matrix.for_each_in_row(node, [&](Index column, const double* block) { blocks.emplace_back(column, block); });
        std::ranges::sort(blocks);
        for (int i = 0; i < size; ++i) {
            for (const auto& [column, block] : blocks)
                for (int j = 0; j < size; ++j) builder.append(column * size + j, block[i * size + j]);
            builder.end_row();
        }
    }
    return builder.finish();
}

/// Holds one node of each connected set that nothing else holds. The right sides that it can balance keep a solution.
void pin_floating_sets(SparseMatrix<double>& matrix, const FreeUnknowns& free) {
    constexpr double floating = 1e-9;
    std::vector<bool> is_reached(matrix.row_count());
    for (const Index first : free.rows) {
        if (is_reached[first]) continue;
        is_reached[first] = true;
        double total = 0;
        double size = 0;
        for (std::vector<Index> waiting{first}; !waiting.empty();) {
            const Index row = waiting.back();
            waiting.pop_back();
            for_each_in_row(matrix, row, [&](Index column, double value) {
                total += value;
                size += std::abs(value);
                if (!is_reached[column]) waiting.push_back(column);
                is_reached[column] = true;
            });
        }
        if (std::abs(total) < floating * size) matrix.values[find_entry(*matrix.pattern, first, first)] *= 2;
    }
}

} // namespace

std::unique_ptr<Factorisation<double>> factorise_coarsest(const BlockMatrix& matrix, std::span<const Point> positions,
                                                          bool is_symmetric, bool may_drift, ThreadPool& pool) {
    // The rigid motions of neighbouring aggregates need not be independent. In those of a whole body, the rounding of
    // the smoothers' single precision must not grow.
    const double firmer = 1 + (may_drift ? 1e-6 : 1e-11);
    SparseMatrix<double> entries = entries_of(matrix);
    FreeUnknowns free{{}, std::vector<Index>(entries.row_count(), no_index)};
    for (Index row = 0; row < entries.row_count(); ++row) {
        const Index middle = find_entry(*entries.pattern, row, row);
        if (middle == no_index || entries.values[middle] == 0) continue;
        entries.values[middle] *= firmer;
        free.places[row] = free.count();
        free.rows.push_back(row);
    }
    if (free.rows.empty()) return nullptr;
    if (matrix.shape().width == 1) pin_floating_sets(entries, free);
    const auto coordinates = [&] {
        std::vector<Point> points;
        for (const Point& position : positions) points.insert(points.end(), matrix.shape().width, position);
        return points;
    };
    entries.origin = std::make_shared<MatrixOrigin>(MatrixOrigin{.coordinates = coordinates});
    PatternAnalysis<double> analysis({}, pool);
    auto factors = is_symmetric ? analysis.factorise(entries, free, Structure::perhaps_definite) : nullptr;
    return factors ? std::move(factors) : analysis.factorise(entries, free, Structure::general);
}

} // namespace ritz
