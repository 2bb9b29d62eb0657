#include "values/petsc/mat_blocks.hpp"

#include "parallel/derived_numberings.hpp"

namespace ritz {
namespace {

/// From the numbers of each line's unknowns to those of the whole.
class JoinedNumbers {
public:
    explicit JoinedNumbers(std::vector<NumberingPtr> lines) : lines_(std::move(lines)), shifts_(lines_.size()) {
        const int rank_count = lines_.front()->ranks()->size();
        Index next = 0;
        for (int rank = 0; rank < rank_count; ++rank) {
            starts_.push_back(next);
            for (std::size_t line = 0; line < lines_.size(); ++line) {
                const std::vector<Index>& starts = lines_[line]->starts();
                shifts_[line].push_back(next - starts[rank]);
                next += starts[rank + 1] - starts[rank];
            }
        }
        starts_.push_back(next);
    }

    const std::vector<Index>& starts() const { return starts_; }
    Index operator()(std::size_t line, Index number) const {
        const std::vector<Index>& starts = lines_[line]->starts();
        return number + shifts_[line][std::ranges::upper_bound(starts, number) - starts.begin() - 1];
    }

private:
    std::vector<NumberingPtr> lines_;
    /// For each line and rank.
    std::vector<std::vector<Index>> shifts_;
    std::vector<Index> starts_;
};

/// Null if the line has no Mat. That on the diagonal knows best which unknowns a rank holds, and an array least.
template <class Scalar>
NumberingPtr number_line(const MatBlocks<Scalar>& blocks, Orientation orientation, std::size_t line) {
    const bool is_row = orientation == Orientation::plain;
    NumberingPtr best;
    int best_merit = -1;
    for (std::size_t other = 0; other < (is_row ? blocks.front().size() : blocks.size()); ++other) {
        const MatBlock<Scalar>& block = is_row ? blocks[line][other] : blocks[other][line];
        if (!block.matrix) continue;
        const NumberingPtr& numbering = block.matrix->rows(is_row ? block.orientation : opposite(block.orientation));
        if (best && best->starts() != numbering->starts())
            fail("the blocks of {0} {1} do not fit together: one has {2} {0}s, {3} of them on this rank, and another "
                 "{4} and {5}",
                 is_row ? "row" : "column", line, best->total(), best->owned_count(), numbering->total(),
                 numbering->owned_count());
        const int merit = block.is_array ? 0 : other == line ? 2 : 1;
        if (merit > best_merit) best = numbering, best_merit = merit;
    }
    return best;
}

} // namespace

template <class Scalar>
std::vector<NumberingPtr> number_lines(const MatBlocks<Scalar>& blocks, Orientation orientation) {
    CommunicatorPtr ranks;
    for_each_block(blocks, [&](const Mat<Scalar>& block) {
        if (ranks && ranks->size() != block.ranks().size()) fail("the blocks are on different ranks");
        ranks = block.rows()->ranks();
    });
    if (!ranks) fail("none of the blocks is a `Mat` with a distribution");
    const std::size_t height = blocks.size();
    const std::size_t width = blocks.front().size();
    std::vector<NumberingPtr> lines;
    for (std::size_t line = 0; line < (orientation == Orientation::plain ? height : width); ++line) {
        NumberingPtr numbering = number_line(blocks, orientation, line);
        if (!numbering && height == width) numbering = number_line(blocks, opposite(orientation), line);
        lines.push_back(numbering ? numbering : std::make_shared<const Numbering>(ranks, ranks->rank() == 0 ? 1 : 0));
    }
    return lines;
}

template <class Scalar>
std::pair<NumberingPtr, NumberingPtr> number_blocks(const MatBlocks<Scalar>& blocks) {
    const std::vector<NumberingPtr> rows = number_lines(blocks, Orientation::plain);
    const std::vector<NumberingPtr> columns = number_lines(blocks, Orientation::adjoint);
    for (std::size_t row = 0; row < rows.size(); ++row)
        for (std::size_t column = 0; column < columns.size(); ++column)
            if (blocks[row][column].diagonal != 0.0 && rows[row]->starts() != columns[column]->starts())
                fail("block ({}, {}) is a number, which stands for a multiple of the identity, but it is not square",
                     row, column);
    const auto joined = std::make_shared<const Numbering>(join_numberings(rows));
    return {joined, rows == columns ? joined : std::make_shared<const Numbering>(join_numberings(columns))};
}

template <class Scalar>
void fill_from_blocks(const Mat<Scalar>& whole, DistributedMatrix<Scalar>& target) {
    const MatBlocks<Scalar>& blocks = whole.blocks();
    const std::vector<NumberingPtr> rows = number_lines(blocks, Orientation::plain);
    const JoinedNumbers joined(number_lines(blocks, Orientation::adjoint));
    if (JoinedNumbers(rows).starts() != whole.rows()->starts() || joined.starts() != whole.columns()->starts())
        throw Error("the blocks of this `Mat` have changed their sizes", "put it together again: `A = [[...]];`");

    std::vector<std::vector<DistributedPtr<Scalar>>> sources(blocks.size());
    std::vector<std::pair<std::size_t, Index>> places;
    for (std::size_t line = 0; line < blocks.size(); ++line) {
        for (const MatBlock<Scalar>& block : blocks[line])
            sources[line].push_back(!block.matrix                             ? nullptr
                                    : block.orientation == Orientation::plain ? block.matrix->current()
                                                                              : block.matrix->current()->adjoint());
        for (Index row = 0; row < rows[line]->owned_count(); ++row) places.emplace_back(line, row);
    }
    const RowSource<Scalar> source = [&](Index place, MatrixRow<Scalar>& entries) {
        const auto [line, row] = places[place];
        for (std::size_t column = 0; column < sources[line].size(); ++column) {
            const std::size_t first = entries.columns.size();
            if (sources[line][column]) sources[line][column]->read_row(row, entries);
            if (const Scalar diagonal = blocks[line][column].diagonal; diagonal != 0.0)
                entries.add(rows[line]->first() + row, diagonal);
            for (Index& number : std::span(entries.columns).subspan(first)) number = joined(column, number);
        }
    };
    target.set_rows(with_diagonal(whole, source));
}

template std::vector<NumberingPtr> number_lines(const MatBlocks<double>&, Orientation);
template std::pair<NumberingPtr, NumberingPtr> number_blocks(const MatBlocks<double>&);
template void fill_from_blocks(const Mat<double>&, DistributedMatrix<double>&);
template std::vector<NumberingPtr> number_lines(const MatBlocks<Complex>&, Orientation);
template std::pair<NumberingPtr, NumberingPtr> number_blocks(const MatBlocks<Complex>&);
template void fill_from_blocks(const Mat<Complex>&, DistributedMatrix<Complex>&);

} // namespace ritz
