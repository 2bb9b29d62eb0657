#include "algebra/sparse/origin.hpp"

#include "algebra/sparse/row_builder.hpp"
#include "algebra/sparse/ties.hpp"
#include "algebra/vector_operations.hpp"

#include <algorithm>
#include <set>

namespace ritz {
namespace {

template <class Change>
OriginPtr changed_origin(const OriginPtr& origin, const Change& change) {
    if (!origin) return nullptr;
    const auto result = std::make_shared<MatrixOrigin>(*origin);
    result->form = nullptr;
    change(*result);
    return result;
}

void conjugate_weights(std::vector<Tie>& ties) {
    for (Tie& tie : ties)
        for (Tie::Term& term : tie.terms) term.weight = conjugate(term.weight);
}

template <class Scalar>
bool is_on_diagonal(const PlacedBlock<Scalar>& block) {
    return block.row == block.column && block.matrix->row_count() == block.matrix->column_count();
}

/// The fields of the diagonal blocks in turn, and one more for each band of rows that has no such block.
template <class Scalar>
std::shared_ptr<const FieldLayout> joined_layout(Index size, const std::vector<PlacedBlock<Scalar>>& blocks) {
    std::set<Index> ends{size};
    for (const auto& block : blocks) ends.insert({block.row, block.row + block.matrix->row_count()});
    ends.erase(0);
    const auto joined = std::make_shared<FieldLayout>();
    for (Index start = 0; const Index end : ends) {
        const FieldLayout plain{std::vector<std::uint8_t>(end - start), {0}};
        const FieldLayout* band = &plain;
        for (const auto& block : blocks) {
            if (!is_on_diagonal(block) || block.row != start || end - start == 1) continue;
            if (block.matrix->row_count() != end - start || !block.matrix->origin) return nullptr;
            band = block.matrix->origin->layout.get();
        }
        if (band == nullptr || joined->count() + band->count() > FieldLayout::most_fields) return nullptr;
        const int first = joined->count();
        for (const std::uint8_t field : band->fields) joined->fields.push_back(first + field);
        const int first_quantity = first == 0 ? 0 : joined->quantities.back() + 1;
        for (const int quantity : band->quantities) joined->quantities.push_back(first_quantity + quantity);
        for (const Index unknown : band->lone) joined->lone.push_back(start + unknown);
        start = end;
    }
    return joined;
}

template <class Scalar>
bool stays_condition(const SparseMatrix<Scalar>& sum, const std::vector<PlacedBlock<Scalar>>& blocks, Index row) {
    constexpr double negligible = 1e-12;
    constexpr double cancelled = 1e-3;
    const Index middle = find_entry(*sum.pattern, row, row);
    const double pivot = middle == no_index ? 0 : magnitude(sum.values[middle]);
    bool stays = pivot > 0;
    for (const auto& block : blocks) {
        const Index own_row = row - block.row;
        if (own_row < 0 || own_row >= block.matrix->row_count()) continue;
        const bool agrees =
            is_on_diagonal(block) && block.matrix->origin && block.matrix->origin->is_condition(own_row);
        for_each_in_row(*block.matrix, own_row, [&](Index column, Scalar value) {
            const double size = magnitude(block.factor * value);
            stays &= agrees ? column != own_row || cancelled * size < pivot : size <= negligible * pivot;
        });
    }
    return stays;
}

} // namespace

bool MatrixOrigin::is_condition(Index row) const {
    return std::binary_search(penalised.begin(), penalised.end(), row) ||
           std::binary_search(cleared.begin(), cleared.end(), row);
}

template <class Scalar>
OriginPtr origin_of_sum(const SparseMatrix<Scalar>& sum, const std::vector<PlacedBlock<Scalar>>& blocks) {
    const bool square = sum.row_count() == sum.column_count();
    for (const auto& block : blocks)
        if (!square || !is_on_diagonal(block))
            require_no_ties(block.matrix->origin, "be a block, except on the diagonal of a square matrix");
    if (!square) return nullptr;
    std::shared_ptr<MatrixOrigin> origin;
    std::set<Index> penalised;
    std::set<Index> cleared;
    for (const auto& block : blocks) {
        const OriginPtr& known = block.matrix->origin;
        if (!known || !is_on_diagonal(block)) continue;
        if (!origin) origin = std::make_shared<MatrixOrigin>();
        if (block.matrix->row_count() == sum.row_count()) {
            if (!origin->layout) origin->layout = known->layout;
            if (!origin->coordinates) origin->coordinates = known->coordinates;
        }
        for (const Index row : known->penalised) penalised.insert(block.row + row);
        for (const Index row : known->cleared) cleared.insert(block.row + row);
        add_ties(origin->ties, known->ties, block.row, block.factor);
    }
    if (!origin) return nullptr;
    if (!origin->layout) origin->layout = joined_layout(sum.row_count(), blocks);
    for (const Index row : penalised)
        if (stays_condition(sum, blocks, row)) origin->penalised.push_back(row);
    for (const Index row : cleared)
        if (!penalised.contains(row) && stays_condition(sum, blocks, row)) origin->cleared.push_back(row);
    std::erase_if(origin->ties, [&](const Tie& tie) { return origin->is_condition(tie.row); });
    return origin;
}

template OriginPtr origin_of_sum(const SparseMatrix<double>&, const std::vector<PlacedBlock<double>>&);
template OriginPtr origin_of_sum(const SparseMatrix<Complex>&, const std::vector<PlacedBlock<Complex>>&);

OriginPtr origin_of_multiple(const OriginPtr& origin, Complex factor) {
    return changed_origin(origin, [&](MatrixOrigin& result) {
        for (Tie& tie : result.ties) tie.scale *= factor;
    });
}

OriginPtr origin_of_transpose(const OriginPtr& origin) {
    return changed_origin(origin, [](MatrixOrigin& result) {
        result.cleared.clear();
        conjugate_weights(result.ties);
    });
}

OriginPtr origin_of_conjugate(const OriginPtr& origin) {
    return changed_origin(origin, [](MatrixOrigin& result) {
        conjugate_weights(result.ties);
        for (Tie& tie : result.ties) tie.scale = conjugate(tie.scale);
    });
}

OriginPtr origin_of_unknowns(const OriginPtr& origin) {
    return changed_origin(origin, [](MatrixOrigin& result) {
        result.penalised = result.cleared = {};
        result.ties.clear();
    });
}

OriginPtr origin_after_edit(const OriginPtr& origin, std::vector<Index> rows) {
    std::sort(rows.begin(), rows.end());
    return changed_origin(origin, [&](MatrixOrigin& result) {
        for (std::vector<Index>* list : {&result.penalised, &result.cleared})
            std::erase_if(*list, [&](Index row) { return std::binary_search(rows.begin(), rows.end(), row); });
    });
}

} // namespace ritz
