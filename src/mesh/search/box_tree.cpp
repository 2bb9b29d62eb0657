#include "mesh/search/box_tree.hpp"

#include <bit>
#include <numeric>

namespace ritz {
namespace {

constexpr std::size_t leaf_size = 8;
constexpr int bits_per_axis = 21;

/// Puts two zeros between the bits of a number below 2^21.
std::uint64_t spread_bits(std::uint64_t bits) {
    bits = (bits | bits << 32) & 0x001f00000000ffff;
    bits = (bits | bits << 16) & 0x001f0000ff0000ff;
    bits = (bits | bits << 8) & 0x100f00f00f00f00f;
    bits = (bits | bits << 4) & 0x10c30c30c30c30c3;
    return (bits | bits << 2) & 0x1249249249249249;
}

std::uint64_t morton_code(const Point& point, const BoundingBox& all) {
    const Point extent = all.upper - all.lower;
    const double size = std::max({extent.x, extent.y, extent.z});
    std::uint64_t code = 0;
    for (int axis = 0; axis < 3; ++axis) {
        const double fraction = (point[axis] - all.lower[axis]) / size;
        if (fraction > 0 && fraction <= 1)
            code |= spread_bits(static_cast<std::uint64_t>(fraction * ((1 << bits_per_axis) - 1))) << axis;
    }
    return code;
}

/// Sorts by code and then by number. Buckets for the leading bits leave only short runs to compare.
void sort_coded(std::span<std::pair<std::uint64_t, Index>> coded) {
    constexpr std::size_t short_run = 48;
    std::uint64_t differing = 0;
    for (const auto& item : coded) differing |= item.first ^ coded[0].first;
    if (coded.size() <= short_run || differing == 0) return std::sort(coded.begin(), coded.end());
    const int bits = std::min(12, int(std::bit_width(coded.size())));
    const int shift = std::max(0, int(std::bit_width(differing)) - bits);
    const auto bucket = [&](std::uint64_t code) { return code >> shift & ((1U << bits) - 1); };
    std::vector<Index> places((1U << bits) + 1);
    for (const auto& item : coded) ++places[bucket(item.first) + 1];
    std::partial_sum(places.begin(), places.end(), places.begin());
    for (const auto& item : std::vector(coded.begin(), coded.end())) coded[places[bucket(item.first)]++] = item;
    Index start = 0;
    for (const Index end : places) {
        if (end - start > 1) sort_coded(coded.subspan(start, end - start));
        start = end;
    }
}

} // namespace

BoundingBox box_around(std::span<const Point> points) {
    if (points.empty()) return {};
    BoundingBox box{points[0], points[0]};
    for (const Point& point : points) box = merged(box, point);
    return box;
}

std::vector<Index> spatial_order(std::span<const Point> points) {
    const BoundingBox all = box_around(points);
    std::vector<std::pair<std::uint64_t, Index>> coded(points.size());
    for (Index point = 0; point < std::ssize(points); ++point) coded[point] = {morton_code(points[point], all), point};
    sort_coded(coded);
    std::vector<Index> order;
    order.reserve(points.size());
    for (const auto& [code, point] : coded) order.push_back(point);
    return order;
}

BoxTree::BoxTree(Index count, const BoxOf& box_of) {
    if (count == 0) return;
    BoundingBox all = box_of(0);
    for (Index item = 1; item < count; ++item) all = merged(all, box_of(item));
    std::vector<CodedItem> coded(count);
    for (Index item = 0; item < count; ++item) {
        const BoundingBox box = box_of(item);
        coded[item] = {morton_code(0.5 * (box.lower + box.upper), all), item};
    }
    sort_coded(coded);
    items_.reserve(count);
    add_node(coded, box_of);
}

Index BoxTree::add_node(std::span<const CodedItem> items, const BoxOf& box_of) {
    const auto number = static_cast<Index>(nodes_.size());
    if (items.size() <= leaf_size) {
        Node leaf{box_of(items[0].second), static_cast<Index>(items_.size()), static_cast<Index>(items.size())};
        for (const CodedItem& item : items) {
            leaf.box = merged(leaf.box, box_of(item.second));
            items_.push_back(item.second);
        }
        nodes_.push_back(leaf);
        return number;
    }
    const std::uint64_t bit = std::bit_floor(items.front().first ^ items.back().first);
    const auto is_low = [bit](const CodedItem& item) { return (item.first & bit) == 0; };
    const std::size_t half =
        bit == 0 ? items.size() / 2 : std::partition_point(items.begin(), items.end(), is_low) - items.begin();
    nodes_.emplace_back();
    const Index left = add_node(items.first(half), box_of);
    const Index right = add_node(items.subspan(half), box_of);
    nodes_[number] = {merged(nodes_[left].box, nodes_[right].box), right, 0};
    return number;
}

} // namespace ritz
