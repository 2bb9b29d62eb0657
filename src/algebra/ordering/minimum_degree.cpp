#include "algebra/ordering/minimum_degree.hpp"

#include "base/assert.hpp"

#include <algorithm>
#include <utility>

namespace ritz {

void MinimumDegree::order(std::span<Index> vertices) {
    load(vertices);
    for (std::size_t count = 0; count < vertices.size();) {
        while (first_of_degree_[least_degree_] == no_index) ++least_degree_;
        const Index pivot = first_of_degree_[least_degree_];
        dequeue(pivot);
        form_element(pivot);
        measure_elements(pivot);
        digests_.clear();
        for (const Index variable : list_of(nodes_[pivot])) update_variable(variable, pivot);
        merge_twins();
        finish_element(pivot);
        Index twin = pivot;
        do vertices[count++] = vertices_[twin];
        while ((twin = nodes_[twin].next_twin) != pivot);
    }
}

void MinimumDegree::load(std::span<const Index> vertices) {
    nodes_of_.resize(graph_.size(), no_index);
    vertices_.assign(vertices.begin(), vertices.end());
    inner_count_ = static_cast<Index>(vertices.size());
    nodes_.clear();
    pool_.clear();
    weight_left_ = 0;
    const auto add_node = [&](Index vertex) {
        const Index node = nodes_of_[vertex] = static_cast<Index>(nodes_.size());
        nodes_.push_back({.weight = graph_.weight(vertex), .next_twin = node});
        weight_left_ += graph_.weight(vertex);
    };
    std::ranges::for_each(vertices, add_node);
    for (Index variable = 0; variable < inner_count_; ++variable) {
        nodes_[variable].start = pool_.size();
        for (const Index neighbour : graph_.neighbours(vertices[variable])) {
            if (nodes_of_[neighbour] == no_index) {
                if (graph_.is_dense(neighbour)) continue;
                add_node(vertices_.emplace_back(neighbour));
            }
            Node& other = nodes_[pool_.emplace_back(nodes_of_[neighbour])];
            nodes_[variable].degree += other.weight;
            other.length += pool_.back() >= inner_count_;
        }
        nodes_[variable].length = static_cast<Index>(pool_.size() - nodes_[variable].start);
    }
    // An outer variable lists only its elements, of which it never has more than it had inner neighbours.
    std::size_t end = pool_.size();
    for (Node& outer : std::span(nodes_).subspan(inner_count_))
        outer.start = std::exchange(end, end + std::exchange(outer.length, 0));
    pool_.resize(end);
    for (const Index vertex : vertices_) nodes_of_[vertex] = no_index;
    marks_.resize(nodes_.size());
    first_of_degree_.assign(weight_left_ + 1, no_index);
    least_degree_ = 0;
    for (Index variable = inner_count_; variable-- > 0;) enqueue(variable);
}

void MinimumDegree::enqueue(Index variable) {
    Node& node = nodes_[variable];
    node.previous = no_index;
    node.next = std::exchange(first_of_degree_[node.degree], variable);
    if (node.next != no_index) nodes_[node.next].previous = variable;
    least_degree_ = std::min(least_degree_, node.degree);
}

void MinimumDegree::dequeue(Index variable) {
    const Node& node = nodes_[variable];
    (node.previous != no_index ? nodes_[node.previous].next : first_of_degree_[node.degree]) = node.next;
    if (node.next != no_index) nodes_[node.next].previous = node.previous;
}

/// The new element has the pivot's neighbours and the variables of its elements, which it absorbs.
void MinimumDegree::form_element(Index pivot) {
    Node& element = nodes_[pivot];
    weight_left_ -= std::exchange(element.weight, 0);
    element.degree = 0;
    const std::size_t start = pool_.size();
    const auto add = [&](Index variable) {
        Node& node = nodes_[variable];
        if (node.weight <= 0) return;
        element.degree += node.weight;
        node.weight = -node.weight;
        pool_.push_back(variable);
        if (variable < inner_count_) dequeue(variable);
    };
    for (Index i = 0; i < element.element_count; ++i) {
        Node& old = nodes_[pool_[element.start + i]];
        if (std::exchange(old.degree, -1) < 0) continue;
        for (Index j = 0; j < old.length; ++j) add(pool_[old.start + j]);
    }
    for (Index i = element.element_count; i < element.length; ++i) add(pool_[element.start + i]);
    element.start = start;
    element.length = static_cast<Index>(pool_.size() - start);
}

void MinimumDegree::measure_elements(Index pivot) {
    for (const Index variable : list_of(nodes_[pivot])) {
        const Node& node = nodes_[variable];
        for (const Index number : list_of(node).first(node.element_count)) {
            Node& element = nodes_[number];
            element.outside = (element.visitor == pivot ? element.outside : element.degree) + node.weight;
            element.visitor = pivot;
        }
    }
}

/// Drops from its list what the new element covers, adds that, and bounds its degree outside it.
void MinimumDegree::update_variable(Index variable, Index pivot) {
    Node& node = nodes_[variable];
    Index* const list = pool_.data() + node.start;
    Index length = 0;
    Integer degree = 0;
    std::uint32_t digest = 0;
    const auto keep = [&](Index entry, Index weight) {
        list[length] = entry;
        length += weight > 0;
        degree += std::max(weight, 0);
        digest += weight > 0 ? entry : 0;
    };
    for (Index i = 0; i < node.element_count; ++i) keep(list[i], nodes_[list[i]].outside);
    const Index element_count = length;
    for (Index i = node.element_count; i < node.length; ++i) keep(list[i], nodes_[list[i]].weight);
    if (length == 0 && variable < inner_count_) {
        nodes_[pivot].degree += node.weight;
        weight_left_ += std::exchange(node.weight, 0);
        return join(pivot, variable);
    }
    RITZ_ASSERT(length < node.length || variable >= inner_count_);
    list[length] = list[element_count];
    list[element_count] = pivot;
    node.element_count = element_count + 1;
    node.length = length + 1;
    node.degree = static_cast<Index>(std::min<Integer>(node.degree, degree));
    if (variable < inner_count_) digests_.emplace_back(digest, variable);
}

/// Variables with the same list stay alike, so one stands for them all.
void MinimumDegree::merge_twins() {
    std::sort(digests_.begin(), digests_.end());
    for (auto first = digests_.begin(); first != digests_.end(); ++first) {
        Node& node = nodes_[first->second];
        if (node.weight == 0 || first + 1 == digests_.end() || first[1].first != first->first) continue;
        ++mark_;
        for (const Index entry : list_of(node)) marks_[entry] = mark_;
        for (auto second = first + 1; second != digests_.end() && second->first == first->first; ++second) {
            Node& other = nodes_[second->second];
            if (other.weight == 0 || other.length != node.length ||
                !std::ranges::all_of(list_of(other), [&](Index entry) { return marks_[entry] == mark_; }))
                continue;
            node.weight += std::exchange(other.weight, 0);
            join(first->second, second->second);
        }
    }
}

void MinimumDegree::join(Index variable, Index twin) {
    std::swap(nodes_[variable].next_twin, nodes_[twin].next_twin);
}

void MinimumDegree::finish_element(Index pivot) {
    Node& element = nodes_[pivot];
    Index length = 0;
    for (const Index variable : list_of(element)) {
        Node& node = nodes_[variable];
        if (node.weight == 0) continue;
        node.weight = -node.weight;
        pool_[element.start + length++] = variable;
        if (variable >= inner_count_) continue;
        node.degree = std::min(node.degree + element.degree, weight_left_) - node.weight;
        enqueue(variable);
    }
    element.length = length;
    pool_.resize(element.start + length);
}

} // namespace ritz
