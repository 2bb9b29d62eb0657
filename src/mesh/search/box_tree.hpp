// A hierarchy of bounding boxes, for finding the items near a point or a box. Items are sorted along a Morton
// curve, so building takes one sort and the tree follows a graded mesh, which a uniform grid would not.
#pragma once

#include "mesh/core/mesh.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <limits>

namespace ritz {

inline BoundingBox merged(const BoundingBox& a, const BoundingBox& b) {
    return {{std::min(a.lower.x, b.lower.x), std::min(a.lower.y, b.lower.y), std::min(a.lower.z, b.lower.z)},
            {std::max(a.upper.x, b.upper.x), std::max(a.upper.y, b.upper.y), std::max(a.upper.z, b.upper.z)}};
}

inline BoundingBox merged(const BoundingBox& box, const Point& point) {
    return merged(box, BoundingBox{point, point});
}

inline BoundingBox widened(const BoundingBox& box, double margin) {
    return {box.lower - Point{margin, margin, margin}, box.upper + Point{margin, margin, margin}};
}

inline bool meet(const BoundingBox& a, const BoundingBox& b) {
    return a.lower.x <= b.upper.x && b.lower.x <= a.upper.x && a.lower.y <= b.upper.y && b.lower.y <= a.upper.y &&
           a.lower.z <= b.upper.z && b.lower.z <= a.upper.z;
}

BoundingBox box_around(std::span<const Point> points);

/// The numbers of `points` along a Morton curve, on which neighbours in space are mostly near each other.
std::vector<Index> spatial_order(std::span<const Point> points);

class BoxTree {
public:
    using BoxOf = std::function<BoundingBox(Index item)>;

    BoxTree(Index count, const BoxOf& box_of);

    /// Calls `visit` with each item whose box meets `box`, and some of their neighbours, until it returns true.
    template <class Visit>
    void search(const BoundingBox& box, Visit visit) const {
        descend([&](const BoundingBox& node) { return meet(node, box) ? 0.0 : 1.0; }, 1.0,
                [&](Index item, double& bound) {
                    if (visit(item)) bound = 0;
                });
    }

    /// The item for which `squared_distance` to `point` is least; no_index if none is finite.
    template <class SquaredDistance>
    Index nearest(const Point& point, SquaredDistance squared_distance) const {
        Index best = no_index;
        descend([&](const BoundingBox& node) { return squared_gap(node, point); },
                std::numeric_limits<double>::infinity(),
                [&](Index item, double& bound) {
                    const double distance = squared_distance(item);
                    if (!(distance < bound)) return;
                    bound = distance;
                    best = item;
                });
        return best;
    }

private:
    /// A leaf holds `count` items from `first`. Otherwise the children are the next node and node `first`.
    struct Node {
        BoundingBox box;
        Index first = 0;
        Index count = 0;
    };

    /// A level for each bit of a Morton code, and for each halving of items with equal codes.
    static constexpr int max_depth = 64 + 32;

    static double squared_gap(const BoundingBox& box, const Point& point) {
        const Point below = box.lower - point;
        const Point above = point - box.upper;
        const Point gap{std::max({below.x, above.x, 0.0}), std::max({below.y, above.y, 0.0}),
                        std::max({below.z, above.z, 0.0})};
        return dot(gap, gap);
    }

    /// Visits the leaves whose cost is below `bound`, cheaper child first. A visit may lower the bound.
    template <class Cost, class Visit>
    void descend(Cost cost, double bound, Visit visit) const {
        if (nodes_.empty()) return;
        struct Pending {
            Index node;
            double cost;
        };
        std::array<Pending, max_depth + 1> stack;
        int size = 0;
        stack[size++] = {0, cost(nodes_[0].box)};
        while (size > 0) {
            const Pending top = stack[--size];
            if (!(top.cost < bound)) continue;
            const Node& node = nodes_[top.node];
            for (Index item = 0; item < node.count && bound > 0; ++item) visit(items_[node.first + item], bound);
            if (node.count > 0) continue;
            const Pending left{top.node + 1, cost(nodes_[top.node + 1].box)};
            const Pending right{node.first, cost(nodes_[node.first].box)};
            stack[size++] = left.cost <= right.cost ? right : left;
            stack[size++] = left.cost <= right.cost ? left : right;
        }
    }

    using CodedItem = std::pair<std::uint64_t, Index>;
    Index add_node(std::span<const CodedItem> items, const BoxOf& box_of);

    std::vector<Node> nodes_;
    std::vector<Index> items_;
};

} // namespace ritz
