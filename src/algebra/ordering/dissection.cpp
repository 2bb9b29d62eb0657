#include "algebra/ordering/dissection.hpp"

#include "algebra/ordering/minimum_degree.hpp"
#include "algebra/ordering/separator.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <tuple>

namespace ritz {
namespace {

struct Vertex {
    Position height;
    /// The extremes over its neighbours tell whether a cut touches it, without a look at the graph.
    Position lowest;
    Position highest;
    Index number;
    Index weight;
};

struct Cut {
    int direction = 0;
    float height = 0;
    double cost = HUGE_VAL;
};

using Part = std::span<Vertex>;
/// A number for each direction, in one register.
using Floats [[gnu::vector_size(sizeof(Position))]] = float;
using Counts [[gnu::vector_size(sizeof(Position))]] = Index;

/// How much of a part may lie below a cut.
constexpr std::array shares{0.5F, 0.42F, 0.58F, 0.34F, 0.66F};

/// For each share, about the heights that leave it below them.
using Quantiles = std::array<Position, shares.size()>;

/// A small part is even enough for its mean and its deviation to serve.
Quantiles quantiles_by_moments(Part part) {
    const auto origin = std::bit_cast<Floats>(part.front().height);
    Floats mean{};
    Floats square{};
    for (const Vertex& vertex : part) {
        const Floats height = std::bit_cast<Floats>(vertex.height) - origin;
        mean += height;
        square += height * height;
    }
    mean /= static_cast<float>(part.size());
    Floats extent = square / static_cast<float>(part.size()) - mean * mean;
    for (int d = 0; d < direction_count; ++d) extent[d] = std::sqrt(10 * std::abs(extent[d]));
    Quantiles heights;
    for (std::size_t i = 0; i < shares.size(); ++i)
        heights[i] = std::bit_cast<Position>(origin + mean + extent * (shares[i] - 0.5F));
    return heights;
}

Quantiles quantiles_by_sample(Part part) {
    std::array<float, 255> sample;
    Quantiles heights;
    for (int d = 0; d < direction_count; ++d) {
        for (std::size_t i = 0; i < sample.size(); ++i)
            sample[i] = part[(2 * i + 1) * part.size() / (2 * sample.size())].height[d];
        std::ranges::sort(sample);
        for (std::size_t i = 0; i < shares.size(); ++i)
            heights[i][d] = sample[static_cast<std::size_t>(shares[i] * sample.size())];
    }
    return heights;
}

/// The cut that touches the fewest unknowns for the halves that it makes. Its cost is infinite if none makes two.
Cut choose_cut(Part part) {
    constexpr std::size_t count = shares.size();
    const Quantiles heights = part.size() < 2000 ? quantiles_by_moments(part) : quantiles_by_sample(part);
    Counts below[count] = {};
    Counts touched[count] = {};
    for (const Vertex& vertex : part) {
#pragma GCC unroll 8
        for (std::size_t i = 0; i < count; ++i) {
            // A comparison that holds gives -1.
            const auto is_below = [&](const Position& position) {
                return std::bit_cast<Floats>(position) < std::bit_cast<Floats>(heights[i]);
            };
            below[i] -= is_below(vertex.height);
            touched[i] += is_below(vertex.lowest) & ~is_below(vertex.highest) & vertex.weight;
        }
    }
    Cut best;
    for (std::size_t i = 0; i < count; ++i)
        for (int d = 0; d < direction_count; ++d) {
            const double balance = below[i][d] * static_cast<double>(part.size() - below[i][d]);
            if (balance > 0 && touched[i][d] + 1 < best.cost * balance)
                best = {d, heights[i][d], (touched[i][d] + 1) / balance};
        }
    return best;
}

class Dissection {
public:
    Dissection(const Adjacency& graph, std::span<const Position> positions, ThreadPool& pool)
        : graph_(graph), pool_(pool), sides_(graph.size(), Side::outside),
          orders_leaves_(std::ssize(graph.ends) > Integer{13} * graph.size()) {
        order_.reserve(graph.size());
        for (const bool dense : {false, true}) {
            for (Index vertex = 0; vertex < graph.size(); ++vertex)
                if (graph.is_dense(vertex) == dense) order_.push_back(vertex);
            if (!dense) vertices_.resize(order_.size());
        }
        const bool has_dense = vertices_.size() < order_.size();
        pool_.run(pool_.size(), [&](std::size_t share, int /*worker*/) {
            const std::size_t end = vertices_.size() * (share + 1) / pool_.size();
            for (std::size_t i = vertices_.size() * share / pool_.size(); i < end; ++i) {
                const Position& own = positions[order_[i]];
                Vertex vertex{own, own, own, order_[i], graph.weight(order_[i])};
                for (const Index neighbour : graph.neighbours(vertex.number)) {
                    if (has_dense && graph.is_dense(neighbour)) continue;
#pragma omp simd
                    for (int d = 0; d < direction_count; ++d) {
                        vertex.lowest[d] = std::min(vertex.lowest[d], positions[neighbour][d]);
                        vertex.highest[d] = std::max(vertex.highest[d], positions[neighbour][d]);
                    }
                }
                vertices_[i] = vertex;
            }
        });
    }

    std::vector<Index> order() && {
        std::vector<Scratch> scratch(pool_.size(), Scratch{{graph_, sides_}, MinimumDegree(graph_)});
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
        return std::move(order_);
    }

private:
    struct Scratch {
        SeparatorSearch search;
        MinimumDegree minimum_degree;
        std::vector<Index> border;
    };

    /// Writes a part's vertices where it lies in the order.
    std::span<Index> settle(Part part) {
        const std::span<Index> places = std::span(order_).subspan(part.data() - vertices_.data(), part.size());
        std::ranges::transform(part, places.begin(), &Vertex::number);
        return places;
    }

    /// Rearranges a part as two halves followed by what separates them. The halves are empty if it is ordered whole.
    std::pair<Part, Part> bisect(Part part, Scratch& scratch) {
        const std::size_t leaf_size = orders_leaves_ ? 100 : 8;
        if (part.empty()) return {};
        const Cut cut = part.size() > leaf_size ? choose_cut(part) : Cut{};
        if (cut.cost < HUGE_VAL) {
            mark_sides(part, cut, scratch);
            const auto is_on = [&](Side side) {
                return [this, side](const Vertex& vertex) { return sides_[vertex.number] == side; };
            };
            const Part rest = std::ranges::partition(part, is_on(Side::lower));
            const Part separator = std::ranges::partition(rest, is_on(Side::upper));
            const std::pair<Part, Part> halves{{part.begin(), rest.begin()}, {rest.begin(), separator.begin()}};
            if (std::max(halves.first.size(), halves.second.size()) < part.size()) {
                for (const Index vertex : settle(separator)) sides_[vertex] = Side::outside;
                return halves;
            }
        }
        const std::span<Index> leaf = settle(part);
        if (orders_leaves_) scratch.minimum_degree.order(leaf);
        return {};
    }

    void mark_sides(Part part, const Cut& cut, Scratch& scratch) {
        std::array<Index, 2> weights{};
        scratch.border.clear();
        for (const Vertex& vertex : part) {
            const bool is_below = vertex.height[cut.direction] < cut.height;
            sides_[vertex.number] = is_below ? Side::lower : Side::upper;
            weights[is_below ? 0 : 1] += vertex.weight;
            if (is_below && vertex.highest[cut.direction] >= cut.height) scratch.border.push_back(vertex.number);
        }
        scratch.search.separate(scratch.border, weights);
    }

    void dissect(Part part, Scratch& scratch) {
        for (std::vector<Part> pending{part}; !pending.empty();) {
            const auto [first, second] = bisect(pending.back(), scratch);
            pending.pop_back();
            for (const Part half : {second, first})
                if (!half.empty()) pending.push_back(half);
        }
    }

    const Adjacency& graph_;
    ThreadPool& pool_;
    std::vector<Side> sides_;
    /// Minimum degree in the leaves doubles the time. It spares a tenth of the fill of a mixed space, but next to
    /// nothing where vertices have few neighbours.
    bool orders_leaves_;
    /// Those that are not dense. Each part is a stretch of them.
    std::vector<Vertex> vertices_;
    std::vector<Index> order_;
};

} // namespace

std::vector<Index> nested_dissection(const Adjacency& graph, std::span<const Position> positions, ThreadPool& pool) {
    return Dissection(graph, positions, pool).order();
}

} // namespace ritz
