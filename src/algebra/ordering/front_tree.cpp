#include "algebra/ordering/front_tree.hpp"

#include "base/assert.hpp"

#include <algorithm>
#include <utility>

namespace ritz {
namespace {

/// A front while it grows. A step is a vertex's place in the given order.
struct Group {
    /// Its rows below, as increasing steps, in the pool.
    std::size_t first_row = 0;
    Index row_count = 0;
    /// These two count unknowns. The width is zero once it has joined another.
    Index width = 0;
    Index rows_below = 0;
    /// Its columns, as a linked list of steps.
    Index first_step = no_index;
    Index last_step = no_index;
    /// The next group with the same first row.
    Index next_waiting = no_index;
    float zeros = 0;
};

/// The rows of a column are those that the matrix gives it, and those of the columns whose first row it is.
class Elimination {
public:
    Elimination(const Adjacency& graph, std::span<const Index> vertices)
        : next_steps(vertices.size(), no_index), graph_(graph), vertices_(vertices), steps_(vertices.size()),
          weights_(vertices.size()), first_waiting_(vertices.size(), no_index), marks_(vertices.size(), no_index) {
        for (Index step = 0; step < graph.size(); ++step) {
            steps_[vertices[step]] = step;
            weights_[step] = graph.weight(vertices[step]);
        }
        pool_.reserve(graph.ends.size() + 4 * vertices.size());
        groups.reserve(vertices.size());
        for (Index step = 0; step < graph.size(); ++step) {
            if (!extend_last_group(step)) start_group(step);
            Group& group = groups.back();
            if (group.row_count > 0)
                group.next_waiting = std::exchange(first_waiting_[pool_[group.first_row]], last_group());
        }
    }

    std::span<const Index> rows_of(const Group& group) const {
        return {pool_.data() + group.first_row, static_cast<std::size_t>(group.row_count)};
    }

    /// Each comes after its descendants.
    std::vector<Group> groups;
    std::vector<Index> next_steps;

private:
    Index last_group() const { return static_cast<Index>(groups.size() - 1); }

    /// Most columns of a separator bring no new row, which the marks tell without a look at the old ones.
    bool extend_last_group(Index step) {
        if (groups.empty() || first_waiting_[step] != last_group() || groups.back().next_waiting != no_index)
            return false;
        for (const Index neighbour : graph_.neighbours(vertices_[step]))
            if (steps_[neighbour] > step && marks_[steps_[neighbour]] != mark_) return false;
        Group& group = groups.back();
        ++group.first_row;
        --group.row_count;
        group.width += weights_[step];
        group.rows_below -= weights_[step];
        next_steps[std::exchange(group.last_step, step)] = step;
        return true;
    }

    void start_group(Index step) {
        Index tallest = first_waiting_[step];
        for (Index child = tallest; child != no_index; child = groups[child].next_waiting)
            if (groups[child].rows_below > groups[tallest].rows_below) tallest = child;
        Group group{.width = weights_[step], .first_step = step, .last_step = step};
        group.rows_below = gather_rows(step, tallest);
        if (tallest != no_index && !is_large_fork(step, tallest)) {
            absorb_if_cheap(group, groups[tallest]);
            for (Index child = first_waiting_[step]; child != no_index; child = groups[child].next_waiting)
                if (child != tallest) absorb_if_cheap(group, groups[child]);
        }
        while (!groups.empty() && groups.back().width == 0) groups.pop_back();
        pool_.resize(groups.empty() ? 0 : groups.back().first_row + groups.back().row_count);
        group.first_row = pool_.size();
        group.row_count = static_cast<Index>(rows_.size());
        pool_.insert(pool_.end(), rows_.begin(), rows_.end());
        groups.push_back(group);
    }

    /// Where two large subtrees meet, a front that took in the top of one would be held beside all their complements.
    bool is_large_fork(Index step, Index tallest) const {
        constexpr Index large = 200;
        Index count = 0;
        for (Index child = first_waiting_[step]; child != no_index; child = groups[child].next_waiting)
            count += groups[child].rows_below > std::max(large, groups[tallest].rows_below / 2);
        return count > 1;
    }

    /// Sets `rows_` and marks them. Gives their weight.
    Index gather_rows(Index step, Index tallest) {
        std::span<const Index> inherited;
        Index weight = 0;
        if (tallest != no_index) {
            inherited = rows_of(groups[tallest]).subspan(1);
            weight = groups[tallest].rows_below - weights_[step];
        }
        if (tallest == no_index || tallest != last_group()) {
            mark_ = step;
            for (const Index row : inherited) marks_[row] = mark_;
        }
        added_.clear();
        const auto add = [&](Index row) {
            if (row <= step || std::exchange(marks_[row], mark_) == mark_) return;
            added_.push_back(row);
            weight += weights_[row];
        };
        for (Index child = first_waiting_[step]; child != no_index; child = groups[child].next_waiting)
            if (child != tallest) std::ranges::for_each(rows_of(groups[child]), add);
        for (const Index neighbour : graph_.neighbours(vertices_[step])) add(steps_[neighbour]);
        std::ranges::sort(added_);
        rows_.resize(inherited.size() + added_.size());
        std::ranges::merge(inherited, added_, rows_.begin());
        return weight;
    }

    /// A front of its own costs about as much, in each solve, as some zeros and one for each of its rows.
    void absorb_if_cheap(Group& group, Group& child) {
        const auto height = static_cast<float>(group.width + group.rows_below);
        const float added = static_cast<float>(child.width) * (height - static_cast<float>(child.rows_below));
        const float zeros = group.zeros + child.zeros + added;
        const float allowed = 32 + height * (1 + 0.03F * static_cast<float>(child.width));
        if (added > 0 && zeros > allowed) return;
        group.zeros = zeros;
        group.width += std::exchange(child.width, 0);
        next_steps[child.last_step] = std::exchange(group.first_step, child.first_step);
    }

    const Adjacency& graph_;
    std::span<const Index> vertices_;
    std::vector<Index> steps_;
    std::vector<Index> weights_;
    /// For each step, a group whose first row it is.
    std::vector<Index> first_waiting_;
    /// The rows of the last group bear `mark_`.
    std::vector<Index> marks_;
    Index mark_ = no_index;
    std::vector<Index> pool_;
    std::vector<Index> rows_;
    std::vector<Index> added_;
};

/// Makes the fronts, with each subtree in one piece, and gives the group of each.
std::vector<Index> arrange_fronts(const Elimination& elimination, std::vector<FrontTree::Front>& fronts) {
    const std::vector<Group>& groups = elimination.groups;
    std::vector<Index> kept;
    std::vector<Index> owners(elimination.next_steps.size());
    for (Index group = 0; group < std::ssize(groups); ++group) {
        if (groups[group].width == 0) continue;
        kept.push_back(group);
        for (Index step = groups[group].first_step; step != no_index; step = elimination.next_steps[step])
            owners[step] = group;
    }
    const auto parent_of = [&](Index group) {
        return groups[group].row_count > 0 ? owners[elimination.rows_of(groups[group]).front()] : no_index;
    };
    std::vector<Index> sizes(groups.size(), 1);
    for (const Index group : kept)
        if (const Index parent = parent_of(group); parent != no_index) sizes[parent] += sizes[group];
    // Subtrees are laid out from the end, each before its parent and the siblings that are already there.
    std::vector<Index> numbers(groups.size());
    std::vector<Index> free_ends(groups.size());
    std::vector<Index> sources(kept.size());
    fronts.resize(kept.size());
    auto roots_end = static_cast<Index>(kept.size());
    for (auto next = kept.rbegin(); next != kept.rend(); ++next) {
        const Index group = *next;
        const Index parent = parent_of(group);
        Index& end = parent != no_index ? free_ends[parent] : roots_end;
        const Index number = numbers[group] = free_ends[group] = end - 1;
        end -= sizes[group];
        sources[number] = group;
        fronts[number] = {.width = groups[group].width,
                          .rows_below = groups[group].rows_below,
                          .parent = parent != no_index ? numbers[parent] : no_index,
                          .first_descendant = end};
    }
    return sources;
}

} // namespace

FrontTree::FrontTree(const Adjacency& graph, std::span<const Index> vertices) {
    RITZ_ASSERT(std::ssize(vertices) == graph.size());
    const Elimination elimination(graph, vertices);
    const std::vector<Index> sources = arrange_fronts(elimination, fronts);
    struct Ranks {
        Index first;
        Index end;
    };
    std::vector<Ranks> ranks(vertices.size());
    places.reserve(graph.first_places.back());
    std::size_t row_count = 0;
    for (std::size_t number = 0; number < fronts.size(); ++number) {
        Front& front = fronts[number];
        front.first_rank = static_cast<Index>(places.size());
        front.first_row = std::exchange(row_count, row_count + front.rows_below);
        entries += front.entries();
        products += front.products();
        for (Index step = elimination.groups[sources[number]].first_step; step != no_index;
             step = elimination.next_steps[step]) {
            const Index vertex = vertices[step];
            ranks[step].first = static_cast<Index>(places.size());
            for (Index i = 0; i < graph.weight(vertex); ++i) places.push_back(graph.first_places[vertex] + i);
            ranks[step].end = static_cast<Index>(places.size());
        }
    }
    // A front's rows lie on one path to the root, along which the order has not changed.
    rows.reserve(row_count);
    for (const Index source : sources)
        for (const Index step : elimination.rows_of(elimination.groups[source]))
            for (Index rank = ranks[step].first; rank < ranks[step].end; ++rank) rows.push_back(rank);
    RITZ_ASSERT(rows.size() == row_count);
}

} // namespace ritz
