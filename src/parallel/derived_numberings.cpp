#include "parallel/derived_numberings.hpp"

#include "base/error.hpp"
#include "parallel/exchange_lists.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// Gives each local entry its owner's value.
void share_numbers(const Numbering& numbering, std::span<Index> numbers) {
    std::vector<double> values(numbers.begin(), numbers.end());
    numbering.copy_from_owners(values);
    std::ranges::transform(values, numbers.begin(), [](double value) { return static_cast<Index>(value); });
}

/// Calls `take(rank, unknown, value)` with what each neighbour has for an unknown that it shares.
template <class Value, class Take>
void meet_neighbours(const Communicator& ranks, const Numbering::Lists& shared, const std::vector<Value>& values,
                     const Take& take) {
    std::vector<std::vector<Value>> lists(ranks.size());
    for (int other = 0; other < ranks.size(); ++other)
        for (const Index unknown : shared[other]) lists[other].push_back(values[unknown]);
    lists = exchange_lists(ranks, lists);
    for (int other = 0; other < ranks.size(); ++other) {
        if (lists[other].size() != shared[other].size())
            fail("rank {} shares {} unknowns with rank {}, which lists {}", ranks.rank(), shared[other].size(), other,
                 lists[other].size());
        for (std::size_t i = 0; i < lists[other].size(); ++i) take(other, shared[other][i], lists[other][i]);
    }
}

} // namespace

Numbering join_numberings(const std::vector<NumberingPtr>& parts) {
    if (parts.size() == 1) return *parts.front();
    Index count = 0;
    std::vector<Index> owned;
    for (const NumberingPtr& part : parts) {
        for (const Index unknown : part->owned()) owned.push_back(count + unknown);
        count += part->local_count();
    }
    return {parts.front()->ranks(), count, std::move(owned), [&](std::vector<Index>& numbers) {
                for (std::span rest(numbers); const NumberingPtr& part : parts) {
                    share_numbers(*part, rest.first(part->local_count()));
                    rest = rest.subspan(part->local_count());
                }
            }};
}

Numbering restrict_numbering(const Numbering& whole, const std::vector<Index>& sources) {
    std::vector<Index> targets(whole.local_count(), no_index);
    for (Index target = 0; target < std::ssize(sources); ++target)
        if (std::exchange(targets[sources[target]], target) != no_index)
            fail("the unknown {} is chosen twice", sources[target]);
    std::vector<Index> owned;
    for (const Index source : whole.owned())
        if (targets[source] != no_index) owned.push_back(targets[source]);
    return {whole.ranks(), static_cast<Index>(sources.size()), std::move(owned), [&](std::vector<Index>& numbers) {
                std::vector<Index> all(whole.local_count(), no_index);
                for (std::size_t target = 0; target < sources.size(); ++target) all[sources[target]] = numbers[target];
                share_numbers(whole, all);
                for (std::size_t target = 0; target < sources.size(); ++target)
                    if (numbers[target] = all[sources[target]]; numbers[target] == no_index)
                        fail("the unknown {} is chosen here, but not by the rank that owns it", sources[target]);
            }};
}

Numbering number_shared(const CommunicatorPtr& ranks, const Numbering::Lists& shared,
                        const std::vector<double>& weights) {
    std::vector<bool> is_copy(weights.size());
    meet_neighbours(*ranks, shared, weights, [&](int other, Index unknown, double weight) {
        if (weight > weights[unknown] || (weight == weights[unknown] && other < ranks->rank())) is_copy[unknown] = true;
    });
    std::vector<Index> owned;
    for (Index unknown = 0; unknown < std::ssize(weights); ++unknown)
        if (!is_copy[unknown]) owned.push_back(unknown);
    return {ranks, static_cast<Index>(weights.size()), std::move(owned), [&](std::vector<Index>& numbers) {
                meet_neighbours(*ranks, shared, numbers, [&](int /*other*/, Index unknown, Index number) {
                    if (number != no_index) numbers[unknown] = number;
                });
            }};
}

} // namespace ritz
