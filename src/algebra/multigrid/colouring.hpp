// Cuts the nodes of a matrix into runs, and colours these so that two of one colour are never coupled.
// It depends on the matrix alone, and not on the number of threads. Nodes in a banded order need few colours.
#pragma once

#include "algebra/multigrid/block_matrix.hpp"

namespace ritz {

class Colouring {
public:
    /// Of the nodes from `first` on. The others count as later than all of these.
    Colouring(const BlockMatrix& matrix, Index first, ThreadPool& pool);

    int run_count() const { return static_cast<int>(colours_.size()); }
    int colour_count() const { return colour_count_; }
    int colour_of(int run) const { return colours_[run]; }
    /// The run after the last starts at the end.
    Index first_of(int run) const {
        return static_cast<Index>(std::min<Integer>(first_ + (Integer{run} << bits_), end_));
    }

    /// In a sweep that takes colour after colour. `node` is in a run, and coupled to `other`.
    bool is_before(Index other, Index node) const {
        if (other < first_) return false;
        return run_of(other) == run_of(node) ? other < node : colours_[run_of(other)] < colours_[run_of(node)];
    }

private:
    int run_of(Index node) const { return (node - first_) >> bits_; }

    Index first_;
    Index end_;
    /// A run's length is this power of two.
    int bits_ = 0;
    std::vector<int> colours_;
    int colour_count_ = 0;
};

} // namespace ritz
