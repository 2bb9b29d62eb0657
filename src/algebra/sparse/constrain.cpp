#include "algebra/sparse/constrain.hpp"

#include "algebra/sparse/origin.hpp"
#include "base/assert.hpp"

#include <algorithm>

namespace ritz {

template <class Scalar>
void constrain(SparseMatrix<Scalar>& matrix, std::span<const Index> rows, double penalty) {
    RITZ_ASSERT(std::is_sorted(rows.begin(), rows.end()));
    if (rows.empty()) return;
    const bool clears_rows = penalty < 0 && penalty != -3 && penalty != -30;
    const bool clears_columns = penalty == -2 || penalty == -20 || penalty == -3 || penalty == -30;
    const double diagonal = penalty >= 0 ? penalty : penalty == -10 || penalty == -20 || penalty == -30 ? 0 : 1;
    const SparsityPattern& pattern = *matrix.pattern;
    if (clears_columns) {
        std::vector<char> constrained(std::max(pattern.row_count, pattern.column_count));
        for (const Index row : rows) constrained[row] = true;
        for (std::size_t entry = 0; entry < pattern.columns.size(); ++entry)
            if (constrained[pattern.columns[entry]]) matrix.values[entry] = 0;
    }
    for (const Index row : rows) {
        if (clears_rows)
            std::fill(matrix.values.begin() + pattern.row_starts[row],
                      matrix.values.begin() + pattern.row_starts[row + 1], 0);
        if (row >= pattern.column_count) continue;
        RITZ_ASSERT(find_entry(pattern, row, row) != no_index);
        matrix.values[find_entry(pattern, row, row)] = diagonal;
    }
    if (pattern.row_count != pattern.column_count) return;

    const OriginPtr earlier = origin_after_edit(matrix.origin, {rows.begin(), rows.end()});
    MatrixOrigin origin = earlier ? *earlier : MatrixOrigin();
    std::erase_if(origin.ties, [&](const Tie& tie) { return std::ranges::binary_search(rows, tie.row); });
    if (penalty >= infinite_penalty || (clears_rows && diagonal != 0)) {
        std::vector<Index>& list = clears_rows ? origin.cleared : origin.penalised;
        const auto added = list.insert(list.end(), rows.begin(), rows.end());
        std::inplace_merge(list.begin(), added, list.end());
    }
    matrix.origin = std::make_shared<MatrixOrigin>(std::move(origin));
}

template void constrain(SparseMatrix<double>&, std::span<const Index>, double);
template void constrain(SparseMatrix<Complex>&, std::span<const Index>, double);

} // namespace ritz
