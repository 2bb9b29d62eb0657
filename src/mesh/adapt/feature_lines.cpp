#include "mesh/adapt/feature_lines.hpp"

#include "base/error.hpp"
#include "mesh/adapt/metric.hpp"

#include <algorithm>
#include <numbers>

namespace ritz {
namespace {

/// Positive to the left. What rounding alone explains is zero, so that straight lines stay exactly straight.
double turning_angle(const Point& before, const Point& after) {
    const double angle = std::atan2(wedge(before, after), dot(before, after));
    return std::abs(angle) < 1e-7 ? 0 : angle;
}

/// The edges of the lines, in no order. `image` counts in the same list.
std::vector<LineEdge> collect_edges(const Mesh& mesh, const LineOptions& options) {
    const std::span<const CellFacet> neighbours = mesh.neighbours();
    const auto slot = [](CellFacet facet) { return 3 * std::size_t(facet.cell) + facet.facet; };
    std::vector<LineEdge> edges;
    std::vector<Index> edge_at(neighbours.size(), no_index);
    for (Index border = 0; border < mesh.border_count(); ++border) {
        const std::size_t here = slot(mesh.border_facets()[border]);
        const int label = mesh.border_label(border);
        const bool required = std::count(options.required_labels.begin(), options.required_labels.end(), label) > 0;
        if (edge_at[here] != no_index) {
            LineEdge& earlier = edges[edge_at[here]];
            if (label != earlier.label) earlier.further_labels.push_back(label);
            earlier.required |= required;
            continue;
        }
        edge_at[here] = static_cast<Index>(edges.size());
        if (neighbours[here].cell != no_index) edge_at[slot(neighbours[here])] = edge_at[here];
        edges.push_back(
            {.vertices = {mesh.border(border)[0], mesh.border(border)[1]}, .label = label, .required = required});
    }

    for (Index cell = 0; cell < mesh.cell_count(); ++cell)
        for (int side = 0; side < 3; ++side) {
            const Index other = neighbours[slot({cell, side})].cell;
            if (edge_at[slot({cell, side})] == no_index &&
                (other == no_index || mesh.region(other) < mesh.region(cell)))
                edges.push_back({.vertices = {mesh.cell(cell)[(side + 1) % 3], mesh.cell(cell)[(side + 2) % 3]}});
        }

    for (const BorderPair& pair : options.periodic) {
        const Index first = edge_at[slot(mesh.border_facets()[pair.first])];
        const Index second = edge_at[slot(mesh.border_facets()[pair.second])];
        if (first == second || edges[first].image == second) continue;
        if (edges[first].image != no_index || edges[second].image != no_index)
            fail("`adaptmesh` can make a border periodic with only one other, but label {} or {} is in two pairs",
                 edges[first].label, edges[second].label);
        edges[first].image = second;
        edges[second].image = first;
        edges[first].opposed = edges[second].opposed = pair.opposed;
        edges[first].required = edges[second].required = edges[first].required || edges[second].required;
    }
    return edges;
}

/// For each edge, the one that carries on its line, or no_index at a corner, a junction or a change of kind.
std::vector<Index> find_successors(const Mesh& mesh, const std::vector<LineEdge>& edges, double corner_angle) {
    std::vector<int> degrees(mesh.vertex_count());
    std::vector<Index> leaving(mesh.vertex_count(), no_index);
    for (Index edge = 0; edge < std::ssize(edges); ++edge) {
        for (const Index vertex : edges[edge].vertices) ++degrees[vertex];
        leaving[edges[edge].vertices[0]] = edge;
    }
    std::vector<Index> successors;
    for (const LineEdge& edge : edges) {
        const auto [from, to] = edge.vertices;
        const LineEdge* next = degrees[to] == 2 && leaving[to] != no_index ? &edges[leaving[to]] : nullptr;
        const bool smooth = next != nullptr && next->label == edge.label &&
                            next->further_labels == edge.further_labels && !edge.required && !next->required &&
                            (next->image == no_index) == (edge.image == no_index) &&
                            std::abs(turning_angle(mesh.vertex(to) - mesh.vertex(from),
                                                   mesh.vertex(next->vertices[1]) - mesh.vertex(to))) <= corner_angle;
        successors.push_back(smooth ? leaving[to] : no_index);
    }
    return successors;
}

/// A border, by the range of a coordinate along it.
struct Stretch {
    double low = 0;
    double high = 0;
    Index border = no_index;
    bool descending = false;
};

std::vector<Stretch> sorted_stretches(const Mesh& mesh, const MatchedSide& side) {
    std::vector<Stretch> stretches;
    for (Index border = 0; border < mesh.border_count(); ++border) {
        if (mesh.border_label(border) != side.label) continue;
        const double start = side.coordinates[mesh.border(border)[0]];
        const double end = side.coordinates[mesh.border(border)[1]];
        if (!std::isfinite(start - end)) fail("the periodic coordinate is not finite on label {}", side.label);
        stretches.push_back({std::min(start, end), std::max(start, end), border, end < start});
    }
    if (stretches.empty()) fail("`periodic=` names label {}, which the mesh does not have", side.label);
    std::sort(stretches.begin(), stretches.end(), [](const Stretch& a, const Stretch& b) { return a.low < b.low; });
    return stretches;
}

} // namespace

void pair_borders(std::vector<BorderPair>& pairs, const Mesh& mesh, const MatchedSide& first,
                  const MatchedSide& second) {
    const std::vector<Stretch> these = sorted_stretches(mesh, first);
    const std::vector<Stretch> those = sorted_stretches(mesh, second);
    const auto match = [](const Stretch& a, const Stretch& b) {
        return std::abs(a.low - b.low) + std::abs(a.high - b.high) < 0.01 * (a.high - a.low);
    };
    if (!std::equal(these.begin(), these.end(), those.begin(), those.end(), match))
        throw Error(fmt::format("the periodic borders {} and {} do not match: they have {} and {} edges{}", first.label,
                                second.label, these.size(), those.size(),
                                these.size() == those.size() ? ", with different ends" : ""),
                    "build the mesh with the same points on both, and give each a coordinate that varies along it");
    for (std::size_t i = 0; i < these.size(); ++i)
        pairs.push_back({these[i].border, those[i].border, these[i].descending != those[i].descending});
}

FeatureLines::FeatureLines(const Mesh& mesh, const LineOptions& options)
    : max_turn_(2 * std::acos(1 - std::min(options.geometric_error, 0.29))) {
    if (!(options.geometric_error > 0))
        fail("`errg=` of `adaptmesh` must be positive, but it is {}", options.geometric_error);
    const std::vector<LineEdge> loose = collect_edges(mesh, options);
    const std::vector<Index> successors =
        find_successors(mesh, loose, std::clamp(options.corner_angle, 0.0, 120.0) * std::numbers::pi / 180);
    std::vector<char> follows(loose.size());
    for (const Index edge : successors)
        if (edge != no_index) follows[edge] = 1;

    // Lines with a start come first. What is left then are closed curves, which may start anywhere.
    std::vector<Index> numbers(loose.size(), no_index);
    for (const bool closed : {false, true})
        for (Index start = 0; start < std::ssize(loose); ++start) {
            if (numbers[start] != no_index || (follows[start] && !closed)) continue;
            const std::size_t first = edges_.size();
            for (Index edge = start; edge != no_index && numbers[edge] == no_index; edge = successors[edge]) {
                numbers[edge] = static_cast<Index>(edges_.size());
                edges_.push_back(loose[edge]);
                edges_.back().parameters = {numbers[edge] + 0.0, numbers[edge] + 1.0};
                const auto [from, to] = loose[edge].vertices;
                pieces_.push_back({mesh.vertex(from), mesh.vertex(to) - mesh.vertex(from)});
                distances_.push_back(distances_.back() + length(pieces_.back().chord));
            }
            pinned_.insert(pinned_.end(), {edges_[first].vertices[0], edges_.back().vertices[1]});
            // Periodic sides stay polygons, as curves fitted to each might not match.
            if (edges_.back().image == no_index) fit_line(first, closed);
        }
    for (LineEdge& edge : edges_)
        if (edge.image != no_index) edge.image = numbers[edge.image];
}

void FeatureLines::fit_line(std::size_t first, bool closed) {
    const std::span<Piece> line = std::span(pieces_).subspan(first);
    for (std::size_t piece = closed ? 0 : 1; piece < line.size(); ++piece) {
        // The tangent of the circle through the vertex and its two neighbours.
        Piece& before = line[(piece + line.size() - 1) % line.size()];
        Piece& after = line[piece];
        const double angle = turning_angle(before.chord, after.chord);
        const double share = length(before.chord) / (length(before.chord) + length(after.chord));
        before.slopes[1] = std::tan(share * angle);
        after.slopes[0] = std::tan((share - 1) * angle);
    }
    if (closed) return;
    line.front().slopes[0] = -line.front().slopes[1];
    line.back().slopes[1] = -line.back().slopes[0];
}

Point FeatureLines::position(double parameter) const {
    const std::size_t number = std::min(static_cast<std::size_t>(parameter), pieces_.size() - 1);
    const auto& [start, chord, slopes] = pieces_[number];
    const double along = parameter - static_cast<double>(number);
    const double bulge = along * (1 - along) * ((1 - along) * slopes[0] - along * slopes[1]);
    return start + along * chord + bulge * Point{-chord.y, chord.x};
}

double FeatureLines::distance(double parameter) const {
    const std::size_t number = std::min(static_cast<std::size_t>(parameter), pieces_.size() - 1);
    return std::lerp(distances_[number], distances_[number + 1], parameter - static_cast<double>(number));
}

double FeatureLines::between(double start, double end, double fraction) const {
    const double wanted = std::lerp(distance(start), distance(end), fraction);
    const auto after = std::upper_bound(distances_.begin() + 1, distances_.end() - 1, wanted);
    const double parameter =
        static_cast<double>(after - distances_.begin() - 1) + (wanted - after[-1]) / (*after - after[-1]);
    return std::clamp(parameter, start, end);
}

} // namespace ritz
