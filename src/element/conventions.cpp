#include "element/conventions.hpp"

#include "mesh/core/kind.hpp"
#include "mesh/core/simplex.hpp"

#include <algorithm>
#include <map>

namespace ritz {
namespace {

/// Changes the functionals of a cell in place.
using Change = std::function<void(const CellShape&, std::span<Functional>)>;
/// Row i holds the weights of the old functionals in the new functional i.
using Weights = std::vector<std::vector<double>>;

void add_sample(Functional& sum, const Sample& sample, double factor) {
    const auto same = std::ranges::find_if(sum.samples, [&](const Sample& other) {
        return other.component == sample.component && length(other.point - sample.point) == 0;
    });
    if (same != sum.samples.end())
        same->weight += factor * sample.weight;
    else
        sum.samples.push_back({sample.point, sample.component, factor * sample.weight, sample.piece});
}

void combine(std::span<Functional> functionals, const Weights& weights) {
    const std::vector<Functional> old(functionals.begin(), functionals.end());
    for (std::size_t row = 0; row < weights.size(); ++row) {
        functionals[row].samples.clear();
        for (std::size_t column = 0; column < old.size(); ++column)
            for (const Sample& sample : old[column].samples)
                if (weights[row][column] != 0) add_sample(functionals[row], sample, weights[row][column]);
    }
}

/// In a triangle whose edges come first.
Change combined(const Weights& on_edge, const Weights& inside = {}) {
    return [=](const CellShape&, std::span<Functional> all) {
        for (int edge = 0; edge < 3; ++edge) combine(all.subspan(edge * on_edge.size(), on_edge.size()), on_edge);
        combine(all.last(inside.size()), inside);
    };
}

/// From moments along one axis and then the other, to both components of `map` times the field, weight after weight.
Weights by_weight(std::size_t weight_count, const Weights& map) {
    Weights weights(2 * weight_count, std::vector<double>(2 * weight_count));
    for (std::size_t row = 0; row < weights.size(); ++row)
        for (const int axis : {0, 1}) weights[row][axis * weight_count + row / 2] = map[row % 2][axis];
    return weights;
}

Change permuted(const std::vector<int>& old_places) {
    return [=](const CellShape&, std::span<Functional> all) {
        const std::vector<Functional> old(all.begin(), all.end());
        std::ranges::transform(old_places, all.begin(), [&](int place) { return old[place]; });
    };
}

/// Values at points, by decreasing weight of the first vertex, then of the second...
void sort_points(const CellShape& /*cell*/, std::span<Functional> values) {
    std::ranges::sort(values, std::greater(), [](const Functional& value) {
        Barycentric weights = barycentric(value.samples.front().point);
        for (double& weight : weights) weight = std::round(1e9 * weight);
        return weights;
    });
}

/// On a surface the points are drawn 0.1% towards the centre, and not 1% as in the plane.
void spread_and_sort_points(const CellShape& cell, std::span<Functional> values) {
    const Point centre = centre_of(cell.corners({2, 0}));
    for (Functional& value : values)
        for (Sample& sample : value.samples) sample.point = centre + 0.999 / 0.99 * (sample.point - centre);
    sort_points(cell, values);
}

/// Points that are a triangle's own still follow the mesh's direction of their edge.
void follow_edges(const CellShape& cell, std::span<Functional> values) {
    const std::size_t count = values.size() / 3;
    for (int edge = 0; edge < 3; ++edge) {
        const std::span<const int> ends = entity_vertices(2, 1, edge);
        if ((ends[0] < ends[1]) != (cell.keys[ends[0]] < cell.keys[ends[1]]))
            std::ranges::reverse(values.subspan(edge * count, count));
    }
}

/// The last three moments are along the edges from the lowest vertex of a tetrahedron, and not from its first.
void start_at_lowest_vertex(const CellShape& cell, std::span<Functional> all) {
    std::array vertices{0, 1, 2, 3};
    std::ranges::sort(vertices, {}, [&](int vertex) { return cell.keys[vertex]; });
    Weights weights;
    for (const int vertex : std::span(vertices).subspan(1)) {
        const Point edge = reference_vertex(vertex) - reference_vertex(vertices[0]);
        weights.push_back({edge.x, edge.y, edge.z});
    }
    combine(all.last(3), weights);
}

using Changes = std::map<std::pair<MeshKind, std::string>, Change>;

Changes list_changes() {
    using enum MeshKind;
    // From moments against products of barycentric coordinates, to the coefficients of those products.
    const Weights linear{{4, -2}, {-2, 4}};
    const Weights quadratic{{9, -18, 3}, {-18, 84, -18}, {3, -18, 9}};
    const Change mean_and_slope = combined({{1, 1}, {3, -3}});
    const Change fourteen_points = permuted({1, 2, 3, 0, 6, 5, 4, 7, 11, 12, 13, 10, 9, 8});
    Changes changes{
        {{plane, "RT1"}, combined(linear, by_weight(1, {{0.5, 0}, {0, 0.5}}))},
        {{plane, "RT1Ortho"}, combined(linear, by_weight(1, {{0, 0.5}, {-0.5, 0}}))},
        {{plane, "RT2"}, combined(quadratic, by_weight(3, {{-0.5, 0}, {0, -0.5}}))},
        {{plane, "RT2Ortho"}, combined(quadratic, by_weight(3, {{0, -0.5}, {0.5, 0}}))},
        {{plane, "BDM1"}, mean_and_slope},
        {{plane, "BDM1Ortho"}, mean_and_slope},
        {{plane, "TDNNS1"}, combined({{2, -1}, {-1, 2}})},
        {{solid, "RT2Ortho"}, start_at_lowest_vertex},
        {{solid, "FEQF2"}, permuted({1, 2, 3, 0})},
        {{solid, "FEQF5"}, fourteen_points},
        {{solid, "FEQF"}, fourteen_points},
    };
    for (const char* name : {"P1edgedc", "P2edgedc", "P3edgedc", "P4edgedc", "P5edgedc"})
        changes[{plane, name}] = follow_edges;
    for (const char* name : {"P2dc", "P3dc", "P4dc"}) changes[{solid, name}] = sort_points;
    for (const char* name : {"P1dc", "P2dc", "P3dc", "P4dc"}) changes[{surface, name}] = spread_and_sort_points;
    return changes;
}

} // namespace

std::optional<ElementDefinition> in_freefem_convention(const ElementDefinition& definition, int space_dimension) {
    static const Changes changes = list_changes();
    const auto found = changes.find({mesh_kind(definition.dimension, space_dimension), definition.name});
    if (found == changes.end()) return std::nullopt;
    ElementDefinition changed = definition;
    changed.functionals = [stated = definition.functionals, &change = found->second](const CellShape& cell) {
        std::vector<Functional> functionals = stated(cell);
        change(cell, functionals);
        return functionals;
    };
    if (definition.name.ends_with("edgedc")) changed.dependence = Dependence::vertex_order;
    return changed;
}

} // namespace ritz
