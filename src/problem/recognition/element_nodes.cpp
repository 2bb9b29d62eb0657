#include "problem/recognition/element_nodes.hpp"

#include "element/element.hpp"
#include "element/quadrature.hpp"
#include "mesh/core/disjoint_sets.hpp"
#include "mesh/core/simplex.hpp"
#include "mesh/ordering/node_graph.hpp"

#include <numeric>

namespace ritz {
namespace {

constexpr double negligible_share = 1e-10;

/// The vertices that periodic sides join are one here. Each gets its place in a search from a far end of its piece.
struct VertexOrder {
    explicit VertexOrder(const Space& space) : ranks(space.mesh().vertex_count(), no_index) {
        const Mesh& mesh = space.mesh();
        const std::vector<Index>& classes = space.dof_map()->plan.classes[0];
        std::vector<Index> corners = mesh.data().cells;
        for (Index& corner : corners) corner = classes.empty() ? corner : classes[corner];
        const NodeGraph graph(corners, mesh.dimension() + 1, mesh.vertex_count());
        LevelSearch search(graph);
        for (const Index seed : corners) {
            if (ranks[seed] != no_index) continue;
            search.run(seed);
            search.run(search.last_level().front());
            for (const Index vertex : search.reached()) ranks[vertex] = count++;
            piece_ends.push_back(count);
        }
        for (std::size_t vertex = 0; vertex < classes.size(); ++vertex) ranks[vertex] = ranks[classes[vertex]];
    }

    std::vector<Index> ranks;
    Index count = 0;
    std::vector<Index> piece_ends;
};

std::span<const int> corners_of(const Element& element, int local) {
    const Entity entity = element.dof_entity(local);
    return entity_vertices(element.dimension(), entity.dimension, entity.number);
}

/// For each vertex, the length of its shortest edge.
std::vector<double> spacings_of(const Mesh& mesh) {
    std::vector<double> spacings(mesh.vertex_count(), HUGE_VAL);
    for (Index cell = 0; cell < mesh.cell_count(); ++cell)
        for (const Index from : mesh.cell(cell))
            for (const Index to : mesh.cell(cell))
                if (from != to) spacings[from] = std::min(spacings[from], length(mesh.vertex(to) - mesh.vertex(from)));
    return spacings;
}

} // namespace

std::shared_ptr<const ElementNodes> ElementNodes::of(Workspace& workspace, const SpacePart& part) {
    CacheKey key("nodes of an element");
    key.add_object(part.space->dof_map());
    key.add_object(part.space->shared_mesh());
    key.add_number(part.factor->first_component);
    if (auto known = workspace.cache().find<const ElementNodes>(key)) return known;
    auto nodes = std::make_shared<const ElementNodes>(part, workspace.threads());
    constexpr double bytes_per_node = 100;
    workspace.cache().keep(std::move(key), nodes, bytes_per_node * nodes->set().count(), part.space->dof_map());
    return nodes;
}

ElementNodes::ElementNodes(const SpacePart& part, ThreadPool& pool) {
    const Mesh& mesh = part.space->mesh();
    const VertexOrder order(*part.space);
    number_nodes(part, order.ranks);
    const auto [lower, upper] = mesh.bounding_box();
    const auto scaled = [&, unit = length(upper - lower), origin = lower](const Point& point) {
        return (1 / unit) * (point - origin);
    };
    set_.piece_count = part.element().is_global() ? 1 : static_cast<Index>(order.piece_ends.size());
    for (const Use& use : uses_) {
        const std::span<const Index> vertices = mesh.cell(use.cell);
        const std::array<double, 4> shares = shares_of_corners(part, use);
        const double constant = std::accumulate(shares.begin(), shares.end(), 0.0);
        const bool is_value = std::abs(constant - 1) < negligible_share;
        Point position;
        const std::span<const int> corners = corners_of(part.element(), use.local);
        for (const int corner : corners)
            position = position +
                       (is_value ? shares[corner] : 1 / double(corners.size())) * scaled(mesh.vertex(vertices[corner]));
        set_.positions.push_back(position);
        set_.constant.push_back(is_value ? 1 : std::abs(constant) < negligible_share ? 0 : constant);
        set_.pieces.push_back(static_cast<Index>(std::ranges::upper_bound(order.piece_ends, order.ranks[vertices[0]]) -
                                                 order.piece_ends.begin()));
    }
    add_integrals(part);
    if (part.element().degree() == 0 ||
        std::ranges::all_of(uses_, [&](Use use) { return part.element().dof_entity(use.local).dimension == 0; }))
        return;
    set_.linear.emplace().positions.resize(order.count);
    for (Index vertex = mesh.vertex_count(); vertex-- > 0;)
        if (order.ranks[vertex] != no_index) set_.linear->positions[order.ranks[vertex]] = scaled(mesh.vertex(vertex));
    add_linear(part, order.ranks, pool);
}

void ElementNodes::number_nodes(const SpacePart& part, std::span<const Index> vertex_ranks) {
    const Mesh& mesh = part.space->mesh();
    nodes_.assign(part.space->dof_count(), no_index);
    std::vector<std::pair<Index, Index>> order;
    std::vector<Use> uses;
    for (Index cell = 0; cell < mesh.cell_count(); ++cell)
        for (int local = 0; local < part.element().dof_count(); ++local) {
            const Index dof = part.cell_dofs(cell)[local];
            if (dof == no_index || std::exchange(nodes_[dof], 0) != no_index) continue;
            Index rank = std::numeric_limits<Index>::max();
            for (const int corner : corners_of(part.element(), local))
                rank = std::min(rank, vertex_ranks[mesh.cell(cell)[corner]]);
            order.emplace_back(rank, static_cast<Index>(uses.size()));
            uses.push_back({cell, local});
        }
    std::ranges::sort(order);
    for (const auto& [rank, number] : order) {
        nodes_[part.cell_dofs(uses[number].cell)[uses[number].local]] = static_cast<Index>(uses_.size());
        uses_.push_back(uses[number]);
    }
}

/// What a degree of freedom gives for each of its cell's barycentric coordinates.
std::array<double, 4> ElementNodes::shares_of_corners(const SpacePart& part, Use use) const {
    std::array<double, 4> shares{};
    for (const CellBasis::Term& term : part.factor->basis_on(use.cell).terms_of(use.local)) {
        const Point& point = part.element().points()[term.point];
        shares[0] += term.weight * (1 - point.x - point.y - point.z);
        for (int axis = 0; axis < 3; ++axis) shares[axis + 1] += term.weight * point[axis];
    }
    return shares;
}

void ElementNodes::add_integrals(const SpacePart& part) {
    const Element& element = part.element();
    const QuadraturePtr rule = gauss_quadrature(element.dimension(), 2 * element.degree() + 1);
    means_.resize(element.function_count());
    mean_squares_.resize(element.function_count());
    std::vector<double> values(max_functions);
    for (std::size_t point = 0; point < rule->points.size(); ++point) {
        element.tabulate(0, Derivative::none, rule->points[point], values.data());
        for (int function = 0; function < element.function_count(); ++function) {
            means_[function] += rule->weights[point] * values[function];
            mean_squares_[function] += rule->weights[point] * values[function] * values[function];
        }
    }
    const Mesh& mesh = part.space->mesh();
    set_.integrals.resize(set_.count());
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
        const double measure = mesh.cell_measure(cell);
        for (const auto& [local, function, weight] : part.factor->basis_on(cell).shares)
            if (const Index dof = part.cell_dofs(cell)[local]; dof != no_index)
                set_.integrals[nodes_[dof]] += measure * weight * means_[function];
    }
}

/// Along a stretched cell, smoothing does not reach what the linear functions miss. So its long edges keep their nodes.
void ElementNodes::add_linear(const SpacePart& part, std::span<const Index> vertex_ranks, ThreadPool& pool) {
    constexpr double most_stretch = 4;
    const Mesh& mesh = part.space->mesh();
    const std::vector<double> spacings = spacings_of(mesh);
    const auto is_long = [&](Index node) {
        const std::span<const int> corners = corners_of(part.element(), uses_[node].local);
        if (set_.constant[node] != 1 || std::ssize(corners) > mesh.dimension()) return false;
        const std::span<const Index> vertices = mesh.cell(uses_[node].cell);
        for (const int from : corners)
            for (const int to : corners)
                if (length(mesh.vertex(vertices[to]) - mesh.vertex(vertices[from])) >
                    most_stretch * std::max(spacings[vertices[from]], spacings[vertices[to]]))
                    return true;
        return false;
    };
    std::vector<Point>& positions = set_.linear->positions;
    std::vector<Index> kept(set_.count(), no_index);
    for (Index node = 0; node < set_.count(); ++node)
        if (is_long(node)) {
            kept[node] = static_cast<Index>(positions.size());
            positions.push_back(set_.positions[node]);
        }
    set_.linear->weights = {
        set_.count(), static_cast<Index>(positions.size()), {}, pool, [&](Index node, RowSum& weights) {
            if (kept[node] != no_index) return void(*weights.at(kept[node]) = 1);
            const std::array<double, 4> shares = shares_of_corners(part, uses_[node]);
            for (int corner = 0; const Index vertex : mesh.cell(uses_[node].cell))
                if (const double share = shares[corner++]; std::abs(share) > negligible_share)
                    *weights.at(vertex_ranks[vertex]) += share;
        }};
}

Index ElementNodes::unknown_at(Index node, const SpacePart& part) const {
    return part.first_dof + part.cell_dofs(uses_[node].cell)[uses_[node].local];
}

/// The diagonal of the mass matrix is scaled so that its inverse gives a uniform force the right power.
std::vector<double> ElementNodes::mobility(const SpacePart& part, std::span<const double> speeds) const {
    const Mesh& mesh = part.space->mesh();
    double scale = 0;
    for (std::size_t function = 0; function < means_.size(); ++function)
        scale += means_[function] * means_[function] / mean_squares_[function];
    std::vector<double> masses(set_.count());
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
        const std::vector<CellBasis::Share>& shares = part.factor->basis_on(cell).shares;
        const Index* const dofs = part.cell_dofs(cell);
        double sum = 0;
        double total = 0;
        for (const auto& [local, function, weight] : shares)
            if (dofs[local] != no_index) {
                sum += std::abs(weight * means_[function]) * speeds[nodes_[dofs[local]]];
                total += std::abs(weight * means_[function] * set_.constant[nodes_[dofs[local]]]);
            }
        const double mass = scale * mesh.cell_measure(cell) * total / sum;
        for (const auto& [local, function, weight] : shares)
            if (dofs[local] != no_index)
                masses[nodes_[dofs[local]]] += mass * weight * weight * mean_squares_[function];
    }
    for (double& mass : masses) mass = std::isnormal(mass) ? 1 / mass : 0;
    return masses;
}

} // namespace ritz
