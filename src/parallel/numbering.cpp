#include "parallel/numbering.hpp"

#include "base/error.hpp"
#include "parallel/exchange_lists.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

namespace ritz {

int block_size_of(const std::vector<int>& fields) {
    if (fields.empty()) return 1;
    const int count = 1 + *std::max_element(fields.begin(), fields.end());
    for (std::size_t row = 0; row < fields.size(); ++row)
        if (fields[row] != static_cast<int>(row % count)) return 1;
    return fields.size() % count == 0 ? count : 1;
}

Numbering::Numbering(CommunicatorPtr ranks, Index local_count, std::vector<Index> owned,
                     const CopyNumberer& number_copies, int block_size)
    : ranks_(std::move(ranks)), block_size_(block_size), numbers_(local_count, no_index), owned_(std::move(owned)) {
    number_owned();
    number_copies(numbers_);
    plan_exchanges();
}

Numbering::Numbering(CommunicatorPtr ranks, Index count, int block_size)
    : ranks_(std::move(ranks)), block_size_(block_size), numbers_(count), owned_(count), copies_(ranks_->size()),
      originals_(ranks_->size()) {
    std::iota(owned_.begin(), owned_.end(), 0);
    number_owned();
}

void Numbering::number_owned() {
    std::vector<Integer> starts(ranks_->size() + 1);
    starts[ranks_->rank() + 1] = std::ssize(owned_);
    ranks_->combine(starts, Combination::sum);
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    if (starts.back() > std::numeric_limits<Index>::max())
        fail("{} degrees of freedom are too many to number", starts.back());
    starts_.assign(starts.begin(), starts.end());
    for (Index next = first(); const Index dof : owned_) numbers_[dof] = next++;
}

void Numbering::plan_exchanges() {
    copies_.resize(ranks_->size());
    Lists positions(ranks_->size());
    for (Index dof = 0; dof < std::ssize(numbers_); ++dof) {
        if (numbers_[dof] == no_index) fail("the degree of freedom {} belongs to no cell of any rank", dof);
        const auto owner = std::upper_bound(starts_.begin(), starts_.end(), numbers_[dof]) - starts_.begin() - 1;
        if (owner == ranks_->rank()) continue;
        copies_[owner].push_back(dof);
        positions[owner].push_back(numbers_[dof] - starts_[owner]);
    }
    originals_ = exchange_lists(*ranks_, positions);
    for (std::vector<Index>& list : originals_)
        for (Index& position : list) position = owned_[position];
}

void Numbering::require_local(std::size_t size) const {
    if (size != numbers_.size())
        fail("this array has {} entries, but the `Mat` has {} local unknowns", size, numbers_.size());
}

template <class Scalar>
std::vector<Scalar> Numbering::to_owned(std::span<const Scalar> local) const {
    require_local(local.size());
    std::vector<Scalar> entries;
    entries.reserve(owned_.size());
    for (const Index dof : owned_) entries.push_back(local[dof]);
    return entries;
}

template <class Scalar>
std::vector<Scalar> Numbering::to_local(std::span<const Scalar> owned) const {
    std::vector<Scalar> local(numbers_.size());
    for (std::size_t position = 0; position < owned_.size(); ++position) local[owned_[position]] = owned[position];
    return local;
}

template <class Scalar>
void Numbering::transfer(const Lists& from, const Lists& to, std::vector<Scalar>& local, bool add) const {
    require_local(local.size());
    std::vector<std::vector<Scalar>> values(from.size());
    for (std::size_t other = 0; other < from.size(); ++other)
        for (const Index dof : from[other]) values[other].push_back(local[dof]);
    values = exchange_lists(*ranks_, values);
    for (std::size_t other = 0; other < to.size(); ++other)
        for (std::size_t i = 0; i < to[other].size(); ++i)
            local[to[other][i]] = values[other][i] + (add ? local[to[other][i]] : Scalar{});
}

template std::vector<double> Numbering::to_owned(std::span<const double>) const;
template std::vector<double> Numbering::to_local(std::span<const double>) const;
template void Numbering::transfer(const Lists&, const Lists&, std::vector<double>&, bool) const;
template std::vector<Complex> Numbering::to_owned(std::span<const Complex>) const;
template std::vector<Complex> Numbering::to_local(std::span<const Complex>) const;
template void Numbering::transfer(const Lists&, const Lists&, std::vector<Complex>&, bool) const;

} // namespace ritz
