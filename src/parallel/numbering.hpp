// Numbers the degrees of freedom of a space on subdomains across all ranks.
// A local vector has an entry for each of the subdomain's; an owned one, which is PETSc's, for each that the rank owns.
#pragma once

#include "fem/space/space.hpp"
#include "parallel/subdomain.hpp"

namespace ritz {

/// How many unknowns a node has, if the fields take turns, and otherwise 1.
int block_size_of(const std::vector<int>& fields);

/// A degree of freedom belongs to the lowest rank that owns one of its cells. That rank has all of its cells, so its
/// row of a local matrix, and its entry of a local right side, are complete.
class Numbering {
public:
    /// All ranks of the subdomain make theirs together.
    Numbering(const Subdomain& subdomain, const Space& space);

    const CommunicatorPtr& ranks() const { return ranks_; }
    int block_size() const { return block_size_; }
    /// For each local degree of freedom, its number across the ranks.
    const std::vector<Index>& numbers() const { return numbers_; }
    /// The local degrees of freedom that this rank owns, in order.
    const std::vector<Index>& owned() const { return owned_; }

    std::vector<double> to_owned(std::span<const double> local) const;
    /// The entries of other ranks are zero.
    std::vector<double> to_local(std::span<const double> owned) const;
    /// These two are collective. Each copy of an entry gets its owner's value, or the sum of all copies.
    void copy_from_owners(std::span<double> local) const;
    void sum_copies(std::span<double> local) const;

private:
    /// Local degrees of freedom, for each rank.
    using Lists = std::vector<std::vector<Index>>;

    std::vector<Index> number_owned(const Subdomain& subdomain, const Space& space);
    void learn_numbers(const Subdomain& subdomain, const Space& space);
    void plan_exchanges(const std::vector<Index>& starts);
    void require_local(std::span<const double> local) const;
    void transfer(const Lists& from, const Lists& to, std::span<double> local, bool add) const;

    CommunicatorPtr ranks_;
    int block_size_ = 1;
    std::vector<Index> numbers_;
    std::vector<Index> owned_;
    /// Those that each rank owns and this one copies, and the other way round, in matching order.
    Lists copies_;
    Lists originals_;
};

} // namespace ritz
