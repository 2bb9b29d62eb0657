#include "algebra/ordering/separator.hpp"

#include <algorithm>
#include <utility>

namespace ritz {
namespace {

Side opposite(Side side) {
    return side == Side::lower ? Side::upper : Side::lower;
}

} // namespace

void SeparatorSearch::separate(std::span<const Index> border, std::array<Index, 2> weights) {
    notes_.resize(graph_.size());
    weights_ = {weights[0], weights[1], 0};
    separator_.clear();
    cover_crossed_edges(border);
    // A short separator leaves too little to gain.
    if (weights_[2] < 20) return;
    const Side lighter = weights_[0] < weights_[1] ? Side::lower : Side::upper;
    push_towards(lighter);
    push_towards(opposite(lighter));
}

/// The smallest cover follows from a largest matching, by König's theorem.
void SeparatorSearch::cover_crossed_edges(std::span<const Index> border) {
    upper_.clear();
    starts_.assign(1, 0);
    ends_.clear();
    for (const Index vertex : border) {
        for (const Index neighbour : graph_.neighbours(vertex)) {
            if (sides_[neighbour] != Side::upper) continue;
            Index& place = notes_[neighbour];
            if (place < 0 || place >= std::ssize(upper_) || upper_[place] != neighbour) {
                place = static_cast<Index>(upper_.size());
                upper_.push_back(neighbour);
            }
            ends_.push_back(place);
        }
        starts_.push_back(static_cast<Index>(ends_.size()));
    }
    partner_of_lower_.assign(border.size(), no_index);
    for (std::vector<Index>* list : {&partner_of_upper_, &search_of_, &reached_from_})
        list->assign(upper_.size(), no_index);
    // What a failed search reached can never be on an augmenting path, so it stays marked.
    for (Index lower = 0; lower < std::ssize(border); ++lower) {
        if (!augment(lower)) continue;
        for (const Index visited : queue_)
            for (Index edge = starts_[visited]; edge < starts_[visited + 1]; ++edge)
                if (search_of_[ends_[edge]] == lower) search_of_[ends_[edge]] = no_index;
    }
    for (std::size_t lower = 0; lower < border.size(); ++lower)
        if (const Index partner = partner_of_lower_[lower]; partner != no_index)
            move(separator_.emplace_back(search_of_[partner] == no_index ? border[lower] : upper_[partner]),
                 Side::separator);
}

bool SeparatorSearch::augment(Index root) {
    queue_.assign(1, root);
    for (std::size_t next = 0; next < queue_.size(); ++next) {
        const Index lower = queue_[next];
        for (Index edge = starts_[lower]; edge < starts_[lower + 1]; ++edge) {
            Index upper = ends_[edge];
            if (search_of_[upper] != no_index) continue;
            search_of_[upper] = root;
            reached_from_[upper] = lower;
            if (partner_of_upper_[upper] != no_index) {
                queue_.push_back(partner_of_upper_[upper]);
                continue;
            }
            while (upper != no_index) {
                partner_of_upper_[upper] = reached_from_[upper];
                upper = std::exchange(partner_of_lower_[reached_from_[upper]], upper);
            }
            return true;
        }
    }
    return false;
}

void SeparatorSearch::move(Index vertex, Side side) {
    weights_[static_cast<int>(std::exchange(sides_[vertex], side))] -= graph_.weight(vertex);
    weights_[static_cast<int>(side)] += graph_.weight(vertex);
}

double SeparatorSearch::cost() const {
    const double total = 1.0 * weights_[0] + weights_[1];
    return weights_[2] * (total * total + 1) / (1.0 * weights_[0] * weights_[1] + 1);
}

void SeparatorSearch::offer(Index vertex, Side side) {
    Index gain = graph_.weight(vertex);
    for (const Index neighbour : graph_.neighbours(vertex))
        if (sides_[neighbour] == opposite(side)) gain -= graph_.weight(neighbour);
    offers_.push_back({notes_[vertex] = gain, ++offer_count_, vertex});
    std::ranges::push_heap(offers_);
}

/// A vertex that leaves the separator for one side draws in its neighbours on the other. This makes the best such
/// moves, even at a loss for a while, and keeps those up to the lowest cost (Fiduccia and Mattheyses, 1982).
void SeparatorSearch::push_towards(Side side) {
    offers_.clear();
    moves_.clear();
    offer_count_ = 0;
    for (const Index vertex : separator_) offer(vertex, side);
    const std::size_t patience = std::min<std::size_t>(separator_.size() + 8, 300);
    double least_cost = cost();
    std::size_t kept = 0;
    while (!offers_.empty() && moves_.size() < kept + patience) {
        std::ranges::pop_heap(offers_);
        const Offer best = offers_.back();
        offers_.pop_back();
        if (sides_[best.vertex] != Side::separator || notes_[best.vertex] != best.gain) continue;
        move(best.vertex, side);
        moves_.emplace_back(best.vertex, Side::separator);
        for (const Index drawn : graph_.neighbours(best.vertex)) {
            if (sides_[drawn] != opposite(side)) continue;
            for (const Index other : graph_.neighbours(drawn)) {
                if (sides_[other] != Side::separator) continue;
                offers_.push_back({notes_[other] += graph_.weight(drawn), ++offer_count_, other});
                std::ranges::push_heap(offers_);
            }
            move(drawn, Side::separator);
            moves_.emplace_back(drawn, opposite(side));
            offer(drawn, side);
        }
        if (cost() >= least_cost) continue;
        least_cost = cost();
        kept = moves_.size();
    }
    for (; moves_.size() > kept; moves_.pop_back()) move(moves_.back().first, moves_.back().second);
    for (const auto& [vertex, left] : moves_)
        if (left != Side::separator) separator_.push_back(vertex);
    std::erase_if(separator_, [&](Index vertex) { return sides_[vertex] != Side::separator; });
}

} // namespace ritz
