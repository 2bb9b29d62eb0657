#include "algebra/direct/front_plan.hpp"

#include <algorithm>
#include <numeric>

namespace ritz {
namespace {

/// Below these, a matrix is left to one thread, and a front is not split among several.
constexpr double least_shared_work = 1e7;
constexpr double least_split_work = 2e7;

std::vector<std::vector<FrontRun>> schedule(const FrontTree& tree, int thread_count) {
    const auto count = static_cast<Index>(tree.fronts.size());
    std::vector<double> work_before(count + 1);
    for (Index front = 0; front < count; ++front)
        work_before[front + 1] = work_before[front] + work_of(tree.fronts[front]);
    const double total = work_before.back();
    if (thread_count == 1 || total < least_shared_work) return {{{0, count, total}}};

    // The first stage has the subtrees that are light enough to be dealt out evenly, and each later one a level above.
    const double most_work = total / (6 * thread_count);
    std::vector<std::vector<FrontRun>> levels(1);
    std::vector<std::size_t> level_of(count);
    const auto subtree_work = [&](Index front) {
        return work_before[front + 1] - work_before[tree.fronts[front].first_descendant];
    };
    for (Index number = 0; number < count; ++number) {
        const FrontTree::Front& front = tree.fronts[number];
        if (subtree_work(number) > most_work) {
            const std::size_t level = std::max<std::size_t>(level_of[number], 1);
            levels.resize(std::max(levels.size(), level + 1));
            levels[level].push_back({number, number + 1, work_of(front)});
            if (front.parent != no_index) level_of[front.parent] = std::max(level_of[front.parent], level + 1);
        } else if (front.parent == no_index || subtree_work(front.parent) > most_work) {
            std::vector<FrontRun>& runs = levels.front();
            if (runs.empty() || runs.back().end != front.first_descendant || runs.back().work > most_work / 8)
                runs.push_back({.first = front.first_descendant});
            runs.back().end = number + 1;
            runs.back().work += subtree_work(number);
        }
    }
    std::vector<std::vector<FrontRun>> stages;
    for (std::vector<FrontRun>& runs : levels) {
        std::ranges::sort(runs, std::greater(), &FrontRun::work);
        auto rest = runs.begin();
        if (&runs != &levels.front())
            for (; rest != runs.end() && rest->work > least_split_work * thread_count; ++rest)
                stages.push_back({*rest});
        if (rest != runs.end()) stages.emplace_back(rest, runs.end());
    }
    return stages;
}

} // namespace

double work_of(const FrontTree::Front& front) {
    return front.products() + 100 * front.entries() + 8.0 * front.rows_below * front.rows_below +
           3000 * (front.width + 4.0);
}

FrontPlan::FrontPlan(FrontTree given_tree, FreeUnknowns given_free, int thread_count)
    : tree(std::move(given_tree)), free(std::move(given_free)), rows(std::move(tree.places)),
      ranks(free.places.size(), no_index), stages(schedule(tree, thread_count)) {
    for (Index rank = 0; rank < free.count(); ++rank) {
        rows[rank] = free.rows[rows[rank]];
        ranks[rows[rank]] = rank;
    }
}

void FrontPlan::index_columns(const SparsityPattern& pattern) {
    if (!column_starts.empty()) return;
    const auto for_each_lower_entry = [&](auto visit) {
        for (const Index row : free.rows)
            for (Index entry = pattern.row_starts[row]; entry < pattern.row_starts[row + 1]; ++entry)
                if (const Index column = ranks[pattern.columns[entry]]; column != no_index && column <= ranks[row])
                    visit(column, Entry{ranks[row], entry});
    };
    std::vector<Index> starts(free.count() + 1);
    for_each_lower_entry([&](Index column, Entry /*entry*/) { ++starts[column]; });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    column_entries.resize(starts.back());
    for_each_lower_entry([&](Index column, Entry entry) { column_entries[--starts[column]] = entry; });
    column_starts = std::move(starts);
}

double FrontPlan::peak_entries() const {
    const auto complement = [&](Index front) {
        return 0.5 * tree.fronts[front].rows_below * tree.fronts[front].rows_below;
    };
    double held = 0;
    double peak = 0;
    for (Index number = 0; number < std::ssize(tree.fronts); ++number) {
        const FrontTree::Front& front = tree.fronts[number];
        held += front.entries() + complement(number);
        peak = std::max(peak, held + 1.0 * front.width * (front.width + front.rows_below));
        tree.for_each_child(number, [&](Index child) { held -= complement(child); });
    }
    return peak;
}

} // namespace ritz
