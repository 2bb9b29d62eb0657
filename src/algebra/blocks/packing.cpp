#include "algebra/blocks/packing.hpp"

#include "algebra/sparse/row_builder.hpp"

namespace ritz {
namespace {

std::vector<bool> touched_unknowns(const MatrixShare<double>& matrix, const FreeUnknowns& free) {
    if (matrix.is_whole()) return std::vector(matrix.row_count(), true);
    const SparsityPattern& pattern = *matrix.part()->pattern;
    std::vector<char> marks(matrix.row_count());
    for (const Index row : free.rows) {
        if (pattern.row_starts[row] < pattern.row_starts[row + 1]) marks[row] = 1;
        for (Index entry = pattern.row_starts[row]; entry < pattern.row_starts[row + 1]; ++entry)
            marks[pattern.columns[entry]] = 1;
    }
    return {marks.begin(), marks.end()};
}

} // namespace

Packing::Packing(std::vector<ModelBlock> blocks, const MatrixShare<double>& matrix, const FreeUnknowns& free,
                 ThreadPool& pool)
    : pool_(pool), ranks_(matrix.ranks()), places_(matrix.row_count(), no_index), space_(ranks_, pool) {
    const std::vector<bool> is_touched = touched_unknowns(matrix, free);
    for (ModelBlock& block : blocks) add_block(std::move(block), matrix, free, is_touched);
}

void Packing::add_block(ModelBlock model, const MatrixShare<double>& matrix, const FreeUnknowns& free,
                        const std::vector<bool>& is_touched) {
    const int width = model.components;
    const NodeSet& set = *model.nodes;
    const bool is_everywhere = model.role == BlockRole::pressure || model.role == BlockRole::constant;
    FineNodes nodes{set.positions, set.linear ? &*set.linear : nullptr, std::vector<bool>(model.unknowns.size())};
    std::vector<double> here(set.count());
    for (std::size_t number = 0; number < model.unknowns.size(); ++number) {
        const Index unknown = model.unknowns[number];
        nodes.held[number] = !free.contains(unknown);
        if (free.contains(unknown) && (is_touched[unknown] || is_everywhere)) here[number / width] = 1;
    }
    std::vector<double> sharers = here;
    matrix.sum(std::span(sharers));
    for (Index node = 0; node < set.count(); ++node)
        if (sharers[node] > 1) nodes.own.push_back(node);
    nodes.seam = {ranks_, static_cast<Index>(nodes.own.size())};
    for (Index node = 0; node < set.count(); ++node)
        if (sharers[node] == 1 && here[node] == 1) nodes.own.push_back(node);

    const std::size_t offset = unknowns_.size();
    for (const Index node : nodes.own)
        for (const Index unknown : std::span(model.unknowns).subspan(std::size_t(node) * width, width)) {
            if (free.contains(unknown)) places_[unknown] = static_cast<Index>(unknowns_.size());
            unknowns_.push_back(free.contains(unknown) ? unknown : no_index);
        }
    const std::size_t on_seam = std::size_t(nodes.seam.count) * width;
    space_.append(on_seam, nodes.seam.is_counted_here());
    space_.append(unknowns_.size() - offset - on_seam, true);
    blocks_.push_back({std::move(model), std::move(nodes), offset});
}

void Packing::pack(std::span<const double> whole, std::span<double> packed) const {
    space_.for_each_entry(
        [&](std::size_t place) { packed[place] = unknowns_[place] != no_index ? whole[unknowns_[place]] : 0; });
}

void Packing::unpack(std::span<const double> packed, std::span<double> whole) const {
    space_.for_each_entry([&](std::size_t place) {
        if (unknowns_[place] != no_index) whole[unknowns_[place]] = packed[place];
    });
}

void Packing::complete(std::span<double> packed) const {
    for (const PackedBlock& block : blocks_) block.nodes.seam.complete(block.in(packed), block.model.components);
}

std::vector<double> Packing::gather(std::span<const double> packed) const {
    std::vector<double> whole(places_.size());
    space_.for_each_entry([&](std::size_t place) {
        if (unknowns_[place] != no_index && (!ranks_ || space_.counts(place))) whole[unknowns_[place]] = packed[place];
    });
    if (ranks_) ranks_->sum(whole);
    return whole;
}

BlockMatrix Packing::block_of(const SparseMatrix<double>& matrix, const PackedBlock& rows, const PackedBlock& columns,
                              Orientation orientation) const {
    if (orientation == Orientation::adjoint) return transpose(block_of(matrix, columns, rows), pool_);
    const int height = rows.model.components;
    BlockMatrix block;
    with_node_size(columns.model.components, [&](auto width) {
        block = {rows.node_count(), columns.node_count(), {height, width}, pool_, [&](Index node, RowSum& blocks) {
                     const std::size_t first = columns.offset;
                     const std::size_t size = columns.size();
                     for (int i = 0; i < height; ++i) {
                         const Index row = unknowns_[rows.offset + std::size_t(node) * height + i];
                         if (row == no_index) continue;
                         for_each_in_row(matrix, row, [&](Index column, double value) {
                             // A place before the block, and no_index, wrap round to large numbers.
                             if (const std::size_t place = places_[column] - first; place < size)
                                 blocks.at(static_cast<Index>(place / width))[i * width + place % width] = value;
                         });
                     }
                 }};
    });
    return block;
}

} // namespace ritz
