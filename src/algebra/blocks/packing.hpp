// The order in which a block preconditioner keeps its vectors: block after block, and node after node in each.
// A rank has the nodes that its share of the matrix touches, and the whole of a pressure.
#pragma once

#include "algebra/blocks/system_model.hpp"
#include "algebra/iterative/vector_space.hpp"
#include "algebra/multigrid/multigrid.hpp"
#include "algebra/system/reduction.hpp"

namespace ritz {

struct PackedBlock {
    Index node_count() const { return static_cast<Index>(nodes.own.size()); }
    std::size_t size() const { return nodes.own.size() * model.components; }
    template <class Entry>
    std::span<Entry> in(std::span<Entry> packed) const {
        return packed.subspan(offset, size());
    }

    ModelBlock model;
    FineNodes nodes;
    std::size_t offset = 0;
};

class Packing {
public:
    /// Every rank must call it.
    Packing(std::vector<ModelBlock> blocks, const MatrixShare<double>& matrix, const FreeUnknowns& free,
            ThreadPool& pool);

    const std::vector<PackedBlock>& blocks() const { return blocks_; }
    const VectorSpace& space() const { return space_; }
    /// no_index for an unknown that is held, or is another rank's alone.
    Index place_of(Index unknown) const { return places_[unknown]; }

    /// From and to the system's own numbering. Entries without a place there become 0 in `packed`, and are not written
    /// in `whole`.
    void pack(std::span<const double> whole, std::span<double> packed) const;
    void unpack(std::span<const double> packed, std::span<double> whole) const;

    // Every rank must call these.

    /// Adds up the ranks' terms on the seams.
    void complete(std::span<double> packed) const;
    /// All ranks' entries, in the system's numbering.
    std::vector<double> gather(std::span<const double> packed) const;

    /// This rank's terms in a block of `matrix`, or of its transpose, without the held unknowns.
    BlockMatrix block_of(const SparseMatrix<double>& matrix, const PackedBlock& rows, const PackedBlock& columns,
                         Orientation orientation = Orientation::plain) const;

private:
    void add_block(ModelBlock model, const MatrixShare<double>& matrix, const FreeUnknowns& free,
                   const std::vector<bool>& is_touched);

    ThreadPool& pool_;
    CommunicatorPtr ranks_;
    std::vector<PackedBlock> blocks_;
    /// For each place its unknown, and the other way round.
    std::vector<Index> unknowns_;
    std::vector<Index> places_;
    VectorSpace space_;
};

} // namespace ritz
