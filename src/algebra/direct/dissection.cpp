#include "algebra/direct/dissection.hpp"

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>

namespace ritz {
namespace {

/// Cuts are made across the axes, and in the plane across its two diagonals too.
constexpr int direction_count = 4;
using Heights = std::array<float, direction_count>;

/// Adjacent unknowns with the same row, such as the components of a vector, are one vertex.
struct Vertex {
    Heights height;
    /// The extremes over its neighbours tell whether a cut touches it, without a look at the graph.
    Heights lowest;
    Heights highest;
    Index number;
    Index weight;
};

struct Cut {
    int direction = 0;
    float height = 0;

    bool is_below(const Vertex& vertex) const { return vertex.height[direction] < height; }
    bool touches(const Vertex& vertex) const {
        return vertex.lowest[direction] < height && vertex.highest[direction] >= height;
    }
};

/// The edges that a cut crosses. Their smallest cover follows from a largest matching, by König's theorem.
struct CrossedEdges {
    /// From each vertex below the cut to the vertices above.
    std::vector<Index> starts;
    std::vector<Index> ends;
    std::vector<Index> partner_of_upper;
    std::vector<Index> partner_of_lower;
    /// For an upper vertex, the last search that reached it, and from where.
    std::vector<Index> search_of;
    std::vector<Index> reached_from;
    std::vector<Index> queue;

    /// Afterwards, an upper vertex is in the cover if `search_of` is set for it, and a lower one if it has a partner
    /// that is not.
    void match(Index upper_count) {
        const auto lower_count = static_cast<Index>(starts.size() - 1);
        partner_of_lower.assign(lower_count, no_index);
        for (std::vector<Index>* list : {&partner_of_upper, &search_of, &reached_from})
            list->assign(upper_count, no_index);
        // What a failed search reached can never be on an augmenting path, so it stays marked.
        for (Index lower = 0; lower < lower_count; ++lower) {
            if (!augment(lower)) continue;
            for (const Index visited : queue)
                for (Index edge = starts[visited]; edge < starts[visited + 1]; ++edge)
                    if (search_of[ends[edge]] == lower) search_of[ends[edge]] = no_index;
        }
    }

    bool augment(Index root) {
        queue.assign(1, root);
        for (std::size_t next = 0; next < queue.size(); ++next) {
            const Index lower = queue[next];
            for (Index edge = starts[lower]; edge < starts[lower + 1]; ++edge) {
                Index upper = ends[edge];
                if (search_of[upper] != no_index) continue;
                search_of[upper] = root;
                reached_from[upper] = lower;
                if (partner_of_upper[upper] != no_index) {
                    queue.push_back(partner_of_upper[upper]);
                    continue;
                }
                while (upper != no_index) {
                    partner_of_upper[upper] = reached_from[upper];
                    upper = std::exchange(partner_of_lower[reached_from[upper]], upper);
                }
                return true;
            }
        }
        return false;
    }
};

using Part = std::span<Vertex>;

class Dissection {
public:
    Dissection(const SparsityPattern& pattern, const FreeUnknowns& free, std::span<const Point> coordinates,
               ThreadPool& pool)
        : pattern_(pattern), free_(free), pool_(pool), vertex_of_(pattern.row_count, no_index) {
        merge_unknowns(coordinates);
        pool_.run(pool_.size(), [&](std::size_t share, int) {
            const std::size_t end = vertices_.size() * (share + 1) / pool_.size();
            for (std::size_t i = vertices_.size() * share / pool_.size(); i < end; ++i) measure_reach(vertices_[i]);
        });
    }

    std::vector<Index> order() {
        std::vector<Scratch> scratch(pool_.size());
        std::vector<Part> parts{vertices_};
        // The first levels make the parts that threads then finish on their own.
        for (int level = 0; level < 4; ++level) {
            std::vector<Part> halves(2 * parts.size());
            pool_.run(parts.size(), [&](std::size_t part, int worker) {
                std::tie(halves[2 * part], halves[2 * part + 1]) = bisect(parts[part], scratch[worker]);
            });
            parts = std::move(halves);
        }
        pool_.run(parts.size(), [&](std::size_t part, int worker) { dissect(parts[part], scratch[worker]); });
        std::vector<Index> places;
        places.reserve(free_.count());
        for (const Vertex& vertex : vertices_)
            for (Index i = 0; i < vertex.weight; ++i) places.push_back(first_places_[vertex.number] + i);
        return places;
    }

private:
    struct Scratch {
        CrossedEdges edges;
        std::vector<Vertex*> lower;
        std::vector<Vertex*> upper;
        /// For each vertex, its place in `upper` while it is there.
        std::vector<Index> places;
    };

    std::span<const Index> row(Index number) const {
        return {pattern_.columns.data() + pattern_.row_starts[number],
                pattern_.columns.data() + pattern_.row_starts[number + 1]};
    }

    void merge_unknowns(std::span<const Point> coordinates) {
        const bool planar =
            std::all_of(coordinates.begin(), coordinates.end(), [](const Point& p) { return p.z == 0; });
        directions_ = planar ? 4 : 3;
        vertices_.reserve(free_.count());
        for (Index place = 0; place < free_.count(); ++place) {
            const std::span<const Index> columns = row(free_.rows[place]);
            const std::span<const Index> previous = place > 0 ? row(free_.rows[place - 1]) : columns.first(0);
            if (place == 0 || !std::equal(columns.begin(), columns.end(), previous.begin(), previous.end())) {
                const Point p = coordinates[free_.rows[place]] - coordinates.front();
                const auto single = [](double value) { return std::isfinite(value) ? static_cast<float>(value) : 0; };
                const Heights height{single(p.x), single(p.y), single(planar ? p.x - p.y : p.z), single(p.x + p.y)};
                vertices_.push_back({height, height, height, static_cast<Index>(vertices_.size()), 0});
                first_places_.push_back(place);
            }
            ++vertices_.back().weight;
            vertex_of_[free_.rows[place]] = vertices_.back().number;
        }
    }

    template <class Visitor>
    void for_each_neighbour(const Vertex& vertex, Visitor visit) const {
        Index last = no_index;
        for (const Index column : row(free_.rows[first_places_[vertex.number]]))
            if (vertex_of_[column] != no_index && vertex_of_[column] != last) visit(last = vertex_of_[column]);
    }

    void measure_reach(Vertex& vertex) const {
        for_each_neighbour(vertex, [&](Index neighbour) {
            for (int direction = 0; direction < direction_count; ++direction) {
                const float height = vertices_[neighbour].height[direction];
                vertex.lowest[direction] = std::min(vertex.lowest[direction], height);
                vertex.highest[direction] = std::max(vertex.highest[direction], height);
            }
        });
    }

    /// The median of a sample is near enough.
    static float median(Part part, int direction) {
        std::array<float, 511> sample;
        const std::size_t count = std::min({sample.size(), part.size(), 16 + part.size() / 8});
        for (std::size_t i = 0; i < count; ++i)
            sample[i] = part[(2 * i + 1) * part.size() / (2 * count)].height[direction];
        std::nth_element(sample.begin(), sample.begin() + count / 2, sample.begin() + count);
        return sample[count / 2];
    }

    /// A small part is even enough for its mean to serve.
    Heights middle_of(Part part) const {
        Heights middle{};
        if (part.size() > 200) {
            for (int direction = 0; direction < directions_; ++direction) middle[direction] = median(part, direction);
            return middle;
        }
        for (const Vertex& vertex : part)
            for (int direction = 0; direction < direction_count; ++direction)
                middle[direction] += vertex.height[direction];
        for (float& height : middle) height /= static_cast<float>(part.size());
        return middle;
    }

    /// The cut that touches the fewest unknowns for the halves that it makes. False if none makes two.
    bool choose_cut(Part part, Cut& best) const {
        const Heights heights = middle_of(part);
        std::array<Index, direction_count> below{};
        std::array<Index, direction_count> touched{};
        for (const Vertex& vertex : part) {
#pragma omp simd
            for (int d = 0; d < direction_count; ++d) {
                below[d] += vertex.height[d] < heights[d];
                touched[d] += int(vertex.lowest[d] < heights[d]) * int(vertex.highest[d] >= heights[d]) * vertex.weight;
            }
        }
        double least = HUGE_VAL;
        for (int direction = 0; direction < directions_; ++direction) {
            const double balance = below[direction] * static_cast<double>(part.size() - below[direction]);
            if (balance == 0 || (touched[direction] + 1) / balance >= least) continue;
            least = (touched[direction] + 1) / balance;
            best = {direction, heights[direction]};
        }
        return least < HUGE_VAL;
    }

    /// Gives the vertices of the separator an infinite height.
    void mark_separator(Part part, const Cut& cut, Scratch& scratch) const {
        auto& [edges, lower, upper, places] = scratch;
        places.resize(vertices_.size(), no_index);
        lower.clear();
        upper.clear();
        for (Vertex& vertex : part)
            if (cut.touches(vertex)) (cut.is_below(vertex) ? lower : upper).push_back(&vertex);
        for (Index place = 0; place < std::ssize(upper); ++place) places[upper[place]->number] = place;
        edges.starts.assign(1, 0);
        edges.ends.clear();
        for (const Vertex* vertex : lower) {
            for_each_neighbour(*vertex, [&](Index neighbour) {
                if (places[neighbour] != no_index) edges.ends.push_back(places[neighbour]);
            });
            edges.starts.push_back(static_cast<Index>(edges.ends.size()));
        }
        edges.match(static_cast<Index>(upper.size()));
        for (std::size_t place = 0; place < lower.size(); ++place)
            if (const Index partner = edges.partner_of_lower[place]; partner != no_index)
                (edges.search_of[partner] == no_index ? lower[place] : upper[partner])->height[0] = HUGE_VALF;
        for (const Vertex* vertex : upper) places[vertex->number] = no_index;
    }

    /// Rearranges a part as two halves followed by what separates them. The halves are empty if it stays whole.
    std::pair<Part, Part> bisect(Part part, Scratch& scratch) const {
        constexpr std::size_t leaf_size = 6;
        Cut cut;
        if (part.size() <= leaf_size || !choose_cut(part, cut)) return {};
        mark_separator(part, cut, scratch);
        const auto separator = std::partition(part.begin(), part.end(),
                                              [](const Vertex& vertex) { return vertex.height[0] != HUGE_VALF; });
        const auto middle = std::partition(part.begin(), separator, [&](const Vertex& v) { return cut.is_below(v); });
        return {{part.begin(), middle}, {middle, separator}};
    }

    void dissect(Part part, Scratch& scratch) const {
        for (std::vector<Part> pending{part}; !pending.empty();) {
            const auto [first, second] = bisect(pending.back(), scratch);
            pending.pop_back();
            for (const Part half : {second, first})
                if (!half.empty()) pending.push_back(half);
        }
    }

    const SparsityPattern& pattern_;
    const FreeUnknowns& free_;
    ThreadPool& pool_;
    std::vector<Index> vertex_of_;
    std::vector<Index> first_places_;
    std::vector<Vertex> vertices_;
    int directions_ = 0;
};

} // namespace

std::vector<Index> nested_dissection(const SparsityPattern& pattern, const FreeUnknowns& free,
                                     std::span<const Point> coordinates, ThreadPool& pool) {
    return Dissection(pattern, free, coordinates, pool).order();
}

} // namespace ritz
