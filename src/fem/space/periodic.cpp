#include "fem/space/periodic.hpp"

#include "element/definition.hpp"
#include "fem/kernel/program.hpp"
#include "fem/workspace.hpp"
#include "mesh/core/disjoint_sets.hpp"
#include "mesh/core/simplex.hpp"
#include "mesh/core/topology.hpp"
#include "mesh/core/wording.hpp"

#include <algorithm>
#include <limits>
#include <set>

namespace ritz {
namespace {

/// Vertices match within this share of the shortest edge, measured in the sides' own coordinates.
constexpr double tolerance = 0.05;

/// The facets of the two sides of a pair, and for each of their corners a number that those that match share.
class PairMatcher {
public:
    PairMatcher(Workspace& workspace, const Graph& graph, const Mesh& mesh, const PeriodicPair& pair)
        : mesh_(mesh), labels_{pair.first.label, pair.second.label}, corners_(mesh.dimension()) {
        add_side(workspace, graph, pair.first);
        first_count_ = facets_.size();
        add_side(workspace, graph, pair.second);
        group_corners();
    }

    /// Gives a facet with an entity that has no partner, if there is one.
    std::optional<std::size_t> join_entities(int dimension, DisjointSets& joined) const {
        struct Match {
            Index entity;
            std::size_t facet;
            std::array<bool, 2> on_side{};
        };
        std::map<Corners, Match> matches;
        const int per_cell = entity_count(mesh_.dimension(), dimension);
        const std::vector<Index>& numbers = dimension == 0 ? mesh_.data().cells : mesh_.entities(dimension).of_cells;
        for (std::size_t facet = 0; facet < facets_.size(); ++facet)
            for (int local = 0; local < per_cell; ++local) {
                const std::optional<Corners> key = key_of(facet, entity_vertices(mesh_.dimension(), dimension, local));
                if (!key) continue;
                const Index entity = numbers[std::size_t(facets_[facet].cell) * per_cell + local];
                Match& match = matches.try_emplace(*key, Match{entity, facet}).first->second;
                match.on_side[facet >= first_count_] = true;
                joined.join(match.entity, entity);
            }
        for (const auto& [key, match] : matches)
            if (!match.on_side[0] || !match.on_side[1]) return match.facet;
        return std::nullopt;
    }

    /// For sides whose vertices match. Fields with values only at those are still periodic there.
    void warn_if_cut_unlike(Workspace& workspace) const {
        std::array<std::set<Corners>, 2> faces;
        for (std::size_t facet = 0; facet < facets_.size(); ++facet)
            faces[facet >= first_count_].insert(*key_of(facet, local_corners(facets_[facet])));
        if (faces[0] != faces[1])
            workspace.warn_once(unlike_diagonals() + ", so functions are periodic only at the vertices");
    }

    [[noreturn]] void fail_unmatched(int dimension, std::size_t facet) const {
        const std::string near =
            describe_point(mesh_.vertex(facet_corners(mesh_.data(), facets_[facet])[0]), mesh_.space_dimension());
        if (dimension > 0 && mesh_.dimension() == 3)
            throw Error(fmt::format("{}, as near {}", unlike_diagonals(), near),
                        "cut both sides alike, as `cube` without `flags=` and `buildlayers` of a rectangle do");
        throw Error(
            fmt::format("the periodic sides {} and {} do not match: they have {} and {} border elements, and {} "
                        "near {} has no partner",
                        labels_[0], labels_[1], first_count_, facets_.size() - first_count_,
                        dimension == 0 ? "a vertex" : "an edge", near),
            "mesh both sides alike, and give expressions that are equal at the points that correspond");
    }

private:
    void add_side(Workspace& workspace, const Graph& graph, const PeriodicSide& side) {
        Sites sites{point_layout(&mesh_)};
        for (int corner = 0; corner <= corners_; ++corner) sites.pieces.push_back({{reference_vertex(corner)}});
        for (const Index border : borders_with(workspace, mesh_, {&side.label, 1})) {
            const CellFacet facet = facets_.emplace_back(mesh_.border_facets()[border]);
            for (const int corner : local_corners(facet)) sites.list.push_back({facet.cell, corner, -1, side.label});
        }
        const Inputs inputs(graph, side.coordinates, sites.layout);
        Lowering lowering(inputs);
        std::vector<Symbol> outputs;
        for (const Symbol coordinate : side.coordinates) outputs.push_back(lowering.lower(coordinate));
        outputs.resize(2, lowering.graph().constant(0));
        const std::vector<double> values = Runner(lowering, outputs, workspace).evaluate(sites, outputs);
        for (std::size_t first = 0; first < values.size(); first += 2) {
            if (!std::isfinite(values[first] + values[first + 1]))
                fail("the periodic condition's expression for label {} is not finite all along it", side.label);
            coordinates_.push_back({values[first], values[first + 1]});
        }
    }

    std::span<const int> local_corners(CellFacet facet) const {
        return entity_vertices(mesh_.dimension(), mesh_.dimension() - 1, facet.facet);
    }

    double shortest_edge() const {
        double shortest = std::numeric_limits<double>::max();
        for (std::size_t corner = 0; corners_ > 1 && corner < coordinates_.size(); ++corner) {
            const std::size_t next = corner - corner % corners_ + (corner + 1) % corners_;
            const double size = length(coordinates_[next] - coordinates_[corner]);
            if (size == 0)
                throw Error(fmt::format("the periodic condition's expressions do not tell the points of label {} apart",
                                        labels_[corner / corners_ >= first_count_]),
                            "give coordinates that vary along the side, such as `y` on a vertical one");
            shortest = std::min(shortest, size);
        }
        return shortest;
    }

    /// Sorts the corners into squares as wide as the tolerance, and joins those in squares that touch.
    void group_corners() {
        const double width = tolerance * shortest_edge();
        std::map<std::pair<double, double>, Index> squares;
        groups_.resize(coordinates_.size());
        for (Index corner = 0; corner < std::ssize(groups_); ++corner) {
            const double x = std::floor(coordinates_[corner].x / width);
            const double y = std::floor(coordinates_[corner].y / width);
            groups_[corner] = corner;
            for (const double dx : {-1, 0, 1})
                for (const double dy : {-1, 0, 1})
                    if (const auto near = squares.find({x + dx, y + dy}); near != squares.end())
                        groups_[corner] = near->second;
            squares.emplace(std::pair(x, y), groups_[corner]);
        }
    }

    /// Nothing if the vertices are not all on the facet.
    std::optional<Corners> key_of(std::size_t facet, std::span<const int> vertices) const {
        const std::span<const int> corners = local_corners(facets_[facet]);
        Corners key{no_index, no_index, no_index};
        auto next = key.begin();
        for (const int vertex : vertices) {
            const auto corner = std::find(corners.begin(), corners.end(), vertex);
            if (corner == corners.end()) return std::nullopt;
            *next++ = groups_[facet * corners_ + (corner - corners.begin())];
        }
        return sorted(key);
    }

    std::string unlike_diagonals() const {
        return fmt::format("the periodic sides {} and {} have the same vertices but different diagonals", labels_[0],
                           labels_[1]);
    }

    const Mesh& mesh_;
    std::array<int, 2> labels_;
    int corners_;
    /// Those of the first side, then those of the second.
    std::vector<CellFacet> facets_;
    std::size_t first_count_ = 0;
    std::vector<Point> coordinates_;
    std::vector<Index> groups_;
};

} // namespace

EntityClasses join_periodic_sides(Workspace& workspace, const Mesh& mesh, const SpaceOptions& options,
                                  const std::array<bool, 4>& wanted) {
    std::array<std::optional<DisjointSets>, 4> joined;
    for (const PeriodicPair& pair : options.periodic) {
        const PairMatcher matcher(workspace, *options.graph, mesh, pair);
        for (int dimension = 0; dimension < mesh.dimension(); ++dimension) {
            if (dimension > 0 && !wanted[dimension]) continue;
            std::optional<DisjointSets>& sets = joined[dimension];
            if (!sets) sets.emplace(dimension == 0 ? mesh.vertex_count() : mesh.entities(dimension).count);
            if (const auto facet = matcher.join_entities(dimension, *sets)) matcher.fail_unmatched(dimension, *facet);
        }
        if (mesh.dimension() == 3 && !wanted[1] && !wanted[2]) matcher.warn_if_cut_unlike(workspace);
    }
    EntityClasses classes;
    for (int dimension = 0; std::optional<DisjointSets> & sets : joined)
        classes[dimension++] = sets ? sets->all_lowest() : std::vector<Index>();
    return classes;
}

bool joins_any(const EntityClasses& classes) {
    for (Index vertex = 0; vertex < std::ssize(classes[0]); ++vertex)
        if (classes[0][vertex] != vertex) return true;
    return false;
}

} // namespace ritz
