// Numbers unknowns across the ranks. Each belongs to one rank, and others may hold copies of it.
// A local vector has an entry for each unknown that a rank holds; an owned one, which is PETSc's, for each that it
// owns.
#pragma once

#include "base/communicator.hpp"

namespace ritz {

/// How many unknowns a node has, if the fields take turns, and otherwise 1.
int block_size_of(const std::vector<int>& fields);

class Numbering {
public:
    /// Local unknowns, for each rank.
    using Lists = std::vector<std::vector<Index>>;
    /// Gets the numbers of the owned unknowns, with `no_index` for the copies, and fills those in.
    using CopyNumberer = std::function<void(std::vector<Index>& numbers)>;

    /// All ranks make theirs together. `owned` are local unknowns, in the order in which they are numbered.
    Numbering(CommunicatorPtr ranks, Index local_count, std::vector<Index> owned, const CopyNumberer& number_copies,
              int block_size = 1);
    /// Without copies.
    Numbering(CommunicatorPtr ranks, Index count, int block_size = 1);

    const CommunicatorPtr& ranks() const { return ranks_; }
    int block_size() const { return block_size_; }
    /// For each local unknown, its number across the ranks.
    const std::vector<Index>& numbers() const { return numbers_; }
    const std::vector<Index>& owned() const { return owned_; }
    Index local_count() const { return static_cast<Index>(numbers_.size()); }
    Index owned_count() const { return static_cast<Index>(owned_.size()); }
    /// Where each rank's numbers start, and then their count. It is the same on all ranks.
    const std::vector<Index>& starts() const { return starts_; }
    Index first() const { return starts_[ranks_->rank()]; }
    Index total() const { return starts_.back(); }

    template <class Scalar>
    std::vector<Scalar> to_owned(std::span<const Scalar> local) const;
    /// The entries of other ranks are zero.
    template <class Scalar>
    std::vector<Scalar> to_local(std::span<const Scalar> owned) const;
    /// These two are collective. Each copy of an entry gets its owner's value, or the sum of all copies.
    template <class Scalar>
    void copy_from_owners(std::vector<Scalar>& local) const {
        transfer(originals_, copies_, local, false);
    }
    template <class Scalar>
    void sum_copies(std::vector<Scalar>& local) const {
        transfer(copies_, originals_, local, true);
        copy_from_owners(local);
    }

private:
    void number_owned();
    void plan_exchanges();
    void require_local(std::size_t size) const;
    template <class Scalar>
    void transfer(const Lists& from, const Lists& to, std::vector<Scalar>& local, bool add) const;

    CommunicatorPtr ranks_;
    int block_size_ = 1;
    std::vector<Index> numbers_;
    std::vector<Index> owned_;
    std::vector<Index> starts_;
    /// Those that each rank owns and this one copies, and the other way round, in matching order.
    Lists copies_;
    Lists originals_;
};

using NumberingPtr = std::shared_ptr<const Numbering>;

} // namespace ritz
