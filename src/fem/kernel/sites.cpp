#include "fem/kernel/sites.hpp"

#include "element/definition.hpp"
#include "fem/kernel/evaluation.hpp"
#include "mesh/core/boundary.hpp"
#include "mesh/core/measures.hpp"
#include "mesh/core/number_lists.hpp"
#include "mesh/core/simplex.hpp"
#include "mesh/transform/partition.hpp"

#include <algorithm>
#include <set>

namespace ritz {
namespace {

/// Less the gradient of the weight of the opposite vertex.
Point reference_normal(int dimension, int facet) {
    const int vertex = opposite_vertex(dimension, facet);
    return vertex == 0 ? Point{1, 1, 1} : -1 * reference_vertex(vertex);
}

/// "1, 2, 3", cut short if there are many.
std::string list_numbers(const std::set<int>& numbers) {
    constexpr int most_shown = 12;
    std::string list;
    for (int shown = 0; const int number : numbers) {
        if (++shown > most_shown) return list + ", ...";
        list += fmt::format("{}{}", list.empty() ? "" : ", ", number);
    }
    return list;
}

/// The positions of the `numbers` that are `wanted`. Warns of those that are not `present`, calling each a `noun`.
std::vector<Index> matching(Workspace& workspace, const Mesh& mesh, std::span<const int> numbers,
                            std::span<const int> present, std::span<const int> wanted, std::string_view noun) {
    std::vector<Index> found;
    found.reserve(std::min<std::size_t>(numbers.size(), 64));
    std::vector<int> sorted(wanted.begin(), wanted.end());
    std::sort(sorted.begin(), sorted.end());
    for (Index index = 0; index < std::ssize(numbers); ++index)
        if (std::binary_search(sorted.begin(), sorted.end(), numbers[index])) found.push_back(index);
    std::set<int> missing;
    for (const int number : wanted)
        if (!std::binary_search(present.begin(), present.end(), number)) missing.insert(number);
    if (!missing.empty() && !is_subdomain(mesh))
        workspace.warn_once(fmt::format("the mesh has no {} {}; it has {}", noun, list_numbers(missing),
                                        present.empty() ? "none" : list_numbers({present.begin(), present.end()})));
    return found;
}

std::vector<Piece> entity_pieces(int dimension, int entity_dimension) {
    std::vector<Piece> pieces(entity_count(dimension, entity_dimension));
    for (int entity = 0; entity < std::ssize(pieces); ++entity) {
        const std::span<const int> vertices = entity_vertices(dimension, entity_dimension, entity);
        std::transform(vertices.begin(), vertices.end(), pieces[entity].corners.begin(), reference_vertex);
    }
    return pieces;
}

QuadraturePtr rule_for(const Domain& domain, int degree) {
    const int dimension = domain_dimension(domain);
    if (domain.rule && domain.rule->dimension != dimension)
        fail("a quadrature rule of dimension {} cannot serve an integral of dimension {}", domain.rule->dimension,
             dimension);
    if (domain.rule) return domain.rule;
    if (!domain.order && 2 * degree >= default_quadrature_order) return gauss_quadrature(dimension, 2 * degree + 1);
    return quadrature_of_order(dimension, domain.order.value_or(default_quadrature_order));
}

/// Splits cells where a linear function is zero, and adds the pieces to a list of sites.
class Cutter {
public:
    Cutter(Sites& sites, bool surface) : sites_(sites), dimension_(sites.layout.mesh->dimension()), surface_(surface) {}

    void cut(Index cell, const Barycentric& levels) {
        const auto [lowest, highest] = std::minmax_element(levels.begin(), levels.begin() + dimension_ + 1);
        if (*lowest > 0) return;
        if (*highest < 0 && !surface_) return sites_.list.push_back({cell});
        Piece whole = sites_.pieces.front();
        for (int axis = 0; axis < dimension_; ++axis) whole.normal[axis] = levels[axis + 1] - levels[0];
        split(cell, whole, levels);
    }

private:
    /// Halves the piece along an edge on which the sign changes, until there is none.
    void split(Index cell, const Piece& piece, const Barycentric& levels) {
        for (int low = 0; low <= dimension_; ++low)
            for (int high = 0; high <= dimension_; ++high) {
                if (!(levels[low] < 0 && levels[high] > 0)) continue;
                const double share = levels[low] / (levels[low] - levels[high]);
                for (const int replaced : {low, high}) {
                    Piece half = piece;
                    Barycentric half_levels = levels;
                    half.corners[replaced] = (1 - share) * piece.corners[low] + share * piece.corners[high];
                    half_levels[replaced] = 0;
                    split(cell, half, half_levels);
                }
                return;
            }
        keep(cell, piece, levels);
    }

    /// The zero level is taken from the positive side alone, so that a facet on it counts once.
    void keep(Index cell, Piece piece, const Barycentric& levels) {
        const auto end = levels.begin() + dimension_ + 1;
        const auto signed_corner =
            std::find_if(levels.begin(), end, [&](double level) { return surface_ ? level > 0 : level < 0; });
        if (signed_corner == end || (surface_ && std::count(levels.begin(), end, 0.0) != dimension_)) return;
        if (surface_) piece.corners[signed_corner - levels.begin()] = piece.corners[dimension_];
        sites_.list.push_back({cell, static_cast<Index>(sites_.pieces.size())});
        sites_.pieces.push_back(piece);
    }

    Sites& sites_;
    int dimension_;
    bool surface_;
};

void add_cut_cells(Sites& sites, std::span<const Index> cells, std::span<const double> vertex_levels, bool surface) {
    const Mesh& mesh = *sites.layout.mesh;
    sites.pieces = entity_pieces(mesh.dimension(), mesh.dimension());
    sites.layout.has_normals = surface;
    Cutter cutter(sites, surface);
    for (const Index cell : cells) {
        Barycentric levels{};
        for (int corner = 0; corner <= mesh.dimension(); ++corner)
            levels[corner] = vertex_levels[mesh.cell(cell)[corner]];
        cutter.cut(cell, levels);
    }
}

void add_entities(Sites& sites, std::span<const Index> cells) {
    const Mesh& mesh = *sites.layout.mesh;
    const auto count = static_cast<int>(sites.pieces.size());
    const bool facets = sites.layout.has_normals;
    const std::vector<int> labels = facets ? facet_labels(mesh) : std::vector<int>();
    sites.list.reserve(cells.size() * count);
    for (const Index cell : cells)
        for (int entity = 0; entity < count; ++entity)
            sites.list.push_back(facets ? Site{cell, entity, entity, labels[std::size_t(cell) * count + entity]}
                                        : Site{cell, entity});
}

/// For each corner of a batch's pieces, its three reference coordinates.
using CornerRows = std::array<std::array<Row, 3>, 4>;

void place_points(const QuadratureRule& rule, const CornerRows& corners, Places& places) {
    for (int point = 0; point < std::ssize(rule.points); ++point) {
        const Barycentric weights = barycentric(rule.points[point]);
        for (int axis = 0; axis < 3; ++axis) {
            Row sum{};
            for (int corner = 0; corner <= rule.dimension; ++corner)
                for (int lane = 0; lane < lane_count; ++lane)
                    sum[lane] += weights[corner] * corners[corner][axis][lane];
            places.coordinates(point)[axis] = sum;
        }
    }
}

} // namespace

SiteLayout point_layout(const Mesh* mesh) {
    static const QuadraturePtr one_point = gauss_quadrature(0, 0);
    return {mesh, one_point};
}

Batch::Batch(const SiteLayout& layout) : places(layout.point_count(), false) {
    facets.fill(-1);
    for (int point = 0; layout.whole_cells && point < layout.point_count(); ++point)
        for (int axis = 0; axis < 3; ++axis)
            std::ranges::fill(places.coordinates(point)[axis].lanes, layout.rule->points[point][axis]);
}

void Batch::load(const Sites& sites, Index first_site) {
    RITZ_ASSERT(first_site % lane_count == 0 && first_site < sites.size());
    RITZ_ASSERT(sites.layout.point_count() == places.point_count());
    first = first_site;
    count = std::min(lane_count, sites.size() - first);
    if (sites.layout.whole_cells) {
        for (int lane = 0; lane < lane_count; ++lane)
            places.cells(0)[lane] = sites.cell(first + std::min(lane, count - 1));
        return;
    }
    const QuadratureRule& rule = *sites.layout.rule;
    CornerRows corners;
    for (int lane = 0; lane < count; ++lane) {
        const Site& site = sites.list[first + lane];
        const Piece& piece = sites.pieces[site.piece];
        places.cells(0)[lane] = site.cell;
        facets[lane] = site.facet;
        labels[lane] = site.label;
        for (int corner = 0; corner <= rule.dimension; ++corner)
            for (int axis = 0; axis < 3; ++axis) corners[corner][axis][lane] = piece.corners[corner][axis];
        if (!sites.layout.has_normals) continue;
        const Point normal =
            site.facet < 0 ? piece.normal : reference_normal(sites.layout.mesh->dimension(), site.facet);
        for (int axis = 0; axis < 3; ++axis) directions[3 * normal_direction + axis][lane] = normal[axis];
    }
    const auto repeat_last = [this](auto* lanes) { std::fill(lanes + count, lanes + lane_count, lanes[count - 1]); };
    for (int* lanes : {places.cells(0), facets.data(), labels.data()}) repeat_last(lanes);
    for (int axis = 0; axis < 3; ++axis) {
        repeat_last(directions[3 * normal_direction + axis].lanes);
        for (int corner = 0; corner <= rule.dimension; ++corner) repeat_last(corners[corner][axis].lanes);
        for (int side = 0; side < rule.dimension; ++side)
            for (int lane = 0; lane < lane_count; ++lane)
                directions[3 * side + axis][lane] = corners[side + 1][axis][lane] - corners[0][axis][lane];
    }
    place_points(rule, corners, places);
}

int domain_dimension(const Domain& domain) {
    if (domain.kind == DomainKind::cell_edges) return 1;
    const bool full = domain.kind == DomainKind::cells || domain.kind == DomainKind::below_level_set;
    return domain.mesh->dimension() - (full ? 0 : 1);
}

Sites domain_sites(Workspace& workspace, const Graph& graph, const Domain& domain, int degree) {
    const Mesh& mesh = *domain.mesh;
    const int dimension = domain_dimension(domain);
    Sites sites{{&mesh, rule_for(domain, degree), domain.kind == DomainKind::cells, dimension == mesh.dimension() - 1}};
    sites.all_cells = domain.kind == DomainKind::cells && !domain.labels;
    if (sites.all_cells) return sites;

    sites.pieces = entity_pieces(mesh.dimension(), dimension);
    if (domain.kind == DomainKind::borders) {
        for (const Index border :
             domain.labels ? borders_with(workspace, mesh, *domain.labels) : all_numbers(mesh.border_count())) {
            const auto [cell, facet] = mesh.border_facets()[border];
            sites.list.push_back({cell, facet, facet, mesh.border_label(border)});
        }
        return sites;
    }
    const std::vector<Index> cells = domain.labels ? matching(workspace, mesh, mesh.data().regions,
                                                              mesh.measures().regions(), *domain.labels, "region")
                                                   : all_numbers(mesh.cell_count());
    if (domain.kind == DomainKind::level_set || domain.kind == DomainKind::below_level_set)
        add_cut_cells(sites, cells, evaluate_at_vertices(workspace, graph, {&domain.level_set, 1}, mesh),
                      domain.kind == DomainKind::level_set);
    else
        add_entities(sites, cells);
    return sites;
}

std::vector<Index> borders_with(Workspace& workspace, const Mesh& mesh, std::span<const int> labels) {
    return matching(workspace, mesh, mesh.data().border_labels, mesh.measures().labels(), labels, "border with label");
}

bool may_read_labels(const Graph& graph, std::span<const Symbol> symbols) {
    const std::vector<Symbol> all = graph.dependencies(symbols);
    return std::any_of(all.begin(), all.end(), [&](Symbol symbol) {
        const GraphNode node = graph.node(symbol);
        return node.kind == NodeKind::callback ||
               (node.kind == NodeKind::quantity && node.quantity() == Quantity::label);
    });
}

std::vector<int> facet_labels(const Mesh& mesh) {
    const std::size_t width = mesh.dimension() + 1;
    std::vector<int> labels(mesh.cell_count() * width);
    for (Index border = 0; border < mesh.border_count(); ++border) {
        const CellFacet own = mesh.border_facets()[border];
        for (const auto [cell, facet] : {own, across(mesh, own)})
            if (cell != no_index) labels[cell * width + facet] = mesh.border_label(border);
    }
    return labels;
}

} // namespace ritz
