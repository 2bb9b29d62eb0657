#include "parallel/shared_numbers.hpp"

#include "parallel/exchange_lists.hpp"

#include <algorithm>

namespace ritz {
namespace {

struct Holding {
    Index number;
    int rank;
    Index position;

    auto operator<=>(const Holding&) const = default;
};

/// Sorted. Each list is emptied on the way.
std::vector<Holding> joined(std::vector<std::vector<Holding>> lists) {
    std::vector<Holding> all;
    for (std::vector<Holding>& list : lists) {
        all.insert(all.end(), list.begin(), list.end());
        list = {};
    }
    std::sort(all.begin(), all.end());
    return all;
}

} // namespace

std::vector<std::vector<Index>> find_shared_numbers(const Communicator& ranks, std::span<const Index> numbers) {
    // Each number has a rank that hears of all who hold it, and tells them of one another.
    std::vector<std::vector<Holding>> reports(ranks.size());
    for (Index position = 0; position < std::ssize(numbers); ++position)
        reports[numbers[position] % ranks.size()].push_back({numbers[position], ranks.rank(), position});
    const std::vector<Holding> heard = joined(exchange_lists(ranks, reports));

    reports.assign(ranks.size(), {});
    for (auto first = heard.begin(); first != heard.end();) {
        const auto last = std::find_if(first, heard.end(), [&](const Holding& h) { return h.number != first->number; });
        for (const Holding& holder : std::span(first, last))
            for (const Holding& other : std::span(first, last))
                if (other.rank != holder.rank)
                    reports[holder.rank].push_back({holder.number, other.rank, holder.position});
        first = last;
    }
    std::vector<std::vector<Index>> shared(ranks.size());
    for (const Holding& match : joined(exchange_lists(ranks, reports))) shared[match.rank].push_back(match.position);
    return shared;
}

} // namespace ritz
