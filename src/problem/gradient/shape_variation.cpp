// When the nodes move by m, a point of the reference cell moves by m(x), and the Jacobian J by (grad m) J. All that
// follows is the change of some function of J, so it is exact for the discrete integrals, on curved cells too.
#include "problem/gradient/variation.hpp"

#include "element/element.hpp"
#include "symbolic/formula.hpp"
#include "symbolic/quantities.hpp"

#include <algorithm>

namespace ritz {
namespace {

using Vector = std::array<Formula, 3>;

[[noreturn]] void fail_without_rule(std::string_view what) {
    fail("there is no sensitivity to the mesh for {}", what);
}

Formula dot(const Vector& a, const Vector& b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

template <class Entry>
Vector vector_of(Entry entry) {
    return {entry(0), entry(1), entry(2)};
}

/// For each cell, the direction of its longest edge.
Field longest_edges(Workspace& workspace, const MeshPtr& mesh) {
    const ElementPtr constants = find_element("P0", mesh->dimension(), mesh->space_dimension());
    const SpacePtr space = make_space(workspace, mesh, {constants, constants, constants});
    const auto directions = std::make_shared<std::vector<double>>(space->dof_count());
    for (Index cell = 0; cell < mesh->cell_count(); ++cell) {
        Point longest;
        for (const Index from : mesh->cell(cell))
            for (const Index to : mesh->cell(cell))
                if (const Point edge = mesh->vertex(to) - mesh->vertex(from); length(edge) > length(longest))
                    longest = edge;
        for (int axis = 0; axis < 3; ++axis)
            (*directions)[space->cell_dofs(cell)[axis]] = longest[axis] / length(longest);
    }
    return {space, {directions, directions->data()}};
}

/// Has two derivatives: `material_` follows a point that moves with the cells, and `spatial_` stays at one in space.
class ShapeVariation {
public:
    ShapeVariation(Workspace& workspace, Graph& graph, const Measurement& measurement, const MeshMotion& motion)
        : workspace_(workspace), graph_(graph), measurement_(measurement), motion_(motion), mesh_(motion.mesh()),
          material_(graph, [this](const GraphNode& leaf, Differentiator&) { return material_rule(leaf); }),
          spatial_(graph, [this](const GraphNode& leaf, Differentiator&) { return spatial_rule(leaf); }) {}

    Variation derive() {
        const Formula value = formula(measurement_.value);
        if (!measurement_.moves) return {spatial_(value), std::move(readings_)};
        Formula rate = formula(material_(value));
        if (const auto* domain = std::get_if<Domain>(&measurement_.where)) {
            rate = rate + value * measure_rate(domain->kind);
        } else {
            // A degree of freedom undoes the element's mapping.
            const auto& points = std::get<WeightedPoints>(measurement_.where);
            rate = rate - mapping_rate(points.mapping, points.components, points.component);
        }
        return {rate, std::move(readings_)};
    }

private:
    Formula formula(Symbol symbol) const { return {&graph_, symbol}; }
    Formula zero() const { return formula(graph_.constant(0)); }
    bool is_manifold() const { return mesh_.dimension() < mesh_.space_dimension(); }

    Vector quantities(Quantity first) const {
        return vector_of([&](int axis) { return formula(graph_.quantity(Quantity(int(first) + axis))); });
    }
    Formula displacement(int axis, Derivative derivative = Derivative::none) const {
        if (axis >= mesh_.space_dimension()) return zero();
        return formula(change_of_function(graph_, measurement_, mesh_, axis, derivative));
    }
    Formula strain(int row, int column) const {
        return column < mesh_.space_dimension() ? displacement(row, further(Derivative::none, column)) : zero();
    }
    Formula divergence() const { return strain(0, 0) + strain(1, 1) + strain(2, 2); }

    /// (grad m) v: the change of a vector that joins two near points.
    Vector stretch(const Vector& v) const {
        return vector_of([&](int row) { return dot(vector_of([&](int column) { return strain(row, column); }), v); });
    }
    /// (grad m)^T v
    Vector transposed_stretch(const Vector& v) const {
        return vector_of([&](int column) { return dot(vector_of([&](int row) { return strain(row, column); }), v); });
    }
    /// The part of `v` that leaves a surface or a curve.
    Vector normal_part(const Vector& v) const {
        if (!is_manifold()) return {zero(), zero(), zero()};
        const bool is_surface = mesh_.dimension() == 2;
        const Vector unit = quantities(is_surface ? Quantity::surface_normal_x : Quantity::tangent_x);
        return vector_of([&](int axis) {
            const Formula along = unit[axis] * dot(unit, v);
            return is_surface ? along : v[axis] - along;
        });
    }
    /// Of the gradient of a function whose values are carried along.
    Vector gradient_rate(const Vector& gradient) const {
        const Vector turn = normal_part(stretch(gradient));
        const Vector shrink = transposed_stretch(gradient);
        return vector_of([&](int axis) { return turn[axis] - shrink[axis]; });
    }
    Vector gradient_of(Symbol value) const {
        return vector_of([&](int axis) {
            return axis < mesh_.space_dimension() ? formula(graph_.differentiate(value, axis)) : zero();
        });
    }
    Formula transport(Symbol value) const {
        return dot(gradient_of(value), vector_of([&](int axis) { return displacement(axis); }));
    }

    /// Relative to the measure itself.
    Formula measure_rate(DomainKind kind) const {
        if (kind == DomainKind::cells) return divergence();
        if (kind == DomainKind::cell_edges) fail_without_rule("an integral over the edges of tetrahedra");
        if (kind != DomainKind::borders && kind != DomainKind::cell_facets)
            fail_without_rule("an integral with `levelset=`");
        const Vector normal = quantities(Quantity::normal_x);
        return divergence() - dot(normal, stretch(normal));
    }

    /// Of one of the `components` that a mapping makes from fixed reference ones.
    Formula mapping_rate(Mapping mapping, std::span<const Symbol> components, int component) const {
        if (mapping == Mapping::identity) return zero();
        if (mapping == Mapping::value_and_gradient || is_manifold())
            fail_without_rule("this finite element on this kind of mesh");
        const Vector v =
            vector_of([&](int axis) { return axis < std::ssize(components) ? formula(components[axis]) : zero(); });
        return mapping == Mapping::covariant ? gradient_rate(v)[component]
                                             : stretch(v)[component] - divergence() * v[component];
    }

    Formula carried_rate(GraphNode leaf) const {
        const SpacePtr space = graph_.field_of(leaf).space;
        const Factor& factor = space->factors()[space->factor_of(leaf.component)];
        if (factor.element->dependence() == Dependence::cell_shape)
            fail_without_rule("an element whose basis depends on the shape of its cell, such as `P2Morley` or `P2BR`");
        const int order = derivative_order(leaf.derivative);
        if (order == 0) {
            const int component = leaf.component - factor.first_component;
            std::vector<Symbol> components;
            for (leaf.component = factor.first_component; std::ssize(components) < factor.element->component_count();
                 ++leaf.component)
                components.push_back(graph_.insert(leaf));
            return mapping_rate(factor.element->mapping(), components, component);
        }
        if (order == 2 && is_manifold()) fail_without_rule("second derivatives on a surface or a curve");
        const std::array<int, 2> axes = derivative_axes(leaf.derivative);
        const int last = axes[order - 1];
        leaf.derivative = order == 1 ? Derivative::none : further(Derivative::none, axes[0]);
        return gradient_rate(gradient_of(graph_.insert(leaf)))[last] + graph_.differentiate(carried_rate(leaf), last);
    }

    /// Of `hTriangle`, `area` and their kind, relative to themselves.
    Formula size_rate(Quantity quantity) const {
        if (mesh_.geometry_order() != 1) fail_without_rule("the sizes of curved cells, such as `hTriangle` and `area`");
        if (quantity == Quantity::cell_diameter) {
            const Field edges = longest_edges(workspace_, motion_.displacements->shared_mesh());
            const Vector direction = vector_of([&](int axis) { return formula(graph_.field(edges, axis)); });
            return dot(direction, stretch(direction));
        }
        const auto* domain = std::get_if<Domain>(&measurement_.where);
        const bool on_facet = domain == nullptr || domain->kind != DomainKind::cells;
        if (quantity == Quantity::facet_measure && !on_facet) fail_without_rule("`lenEdge` inside a cell");
        const bool of_facet =
            quantity == Quantity::facet_measure || (quantity == Quantity::area && on_facet && mesh_.dimension() == 3);
        return measure_rate(of_facet ? DomainKind::cell_facets : DomainKind::cells);
    }

    Formula quantity_rate(Quantity quantity) const {
        const auto [vector, axis] = component_of(quantity);
        if (vector == PointVector::position) return displacement(axis);
        if (vector == PointVector::surface_normal)
            return -transposed_stretch(quantities(Quantity::surface_normal_x))[axis];
        if (vector == PointVector::tangent) return normal_part(stretch(quantities(Quantity::tangent_x)))[axis];
        if (vector == PointVector::normal) {
            // It is the gradient of a function that is zero on the facet, divided by its length.
            const Vector normal = quantities(Quantity::normal_x);
            const Vector rate = gradient_rate(normal);
            return rate[axis] - normal[axis] * dot(normal, rate);
        }
        using enum Quantity;
        constexpr std::array sizes{cell_measure, cell_diameter, facet_measure, area};
        return std::ranges::count(sizes, quantity) != 0 ? size_rate(quantity) * graph_.quantity(quantity) : zero();
    }

    /// Of `value` at another position, which `outer` differentiates.
    Symbol rate_elsewhere(const GraphNode& at, Differentiator& outer) {
        const Symbol value = at.operands[0];
        const std::array<Symbol, 3> position = graph_.node(at.operands[1]).operands;
        if (measurement_.moves)
            for (const Symbol symbol : graph_.dependencies({&value, 1}))
                if (const GraphNode node = graph_.node(symbol);
                    node.kind == NodeKind::quantity && component_of(node.quantity()).vector != PointVector::position &&
                    !graph_.is_zero(quantity_rate(node.quantity())))
                    fail_without_rule("a normal or the size of a cell in a function of another point, as in `f(x, 0)`");
        ++depth_;
        const Symbol rate = graph_.add(graph_.at(spatial_(value), position), outer.through_position(at));
        --depth_;
        if (!graph_.is_zero(rate)) add_readings(graph_, value, position, readings_);
        return rate;
    }

    /// Notes that the point moves across the mesh of a field, or that mesh under the point.
    void add_reading_here(const GraphNode& field) {
        if (depth_ == 0 && &graph_.field_of(field).space->mesh() != measurement_.mesh())
            add_readings(graph_, graph_.insert(field), current_position(graph_), readings_);
    }

    Symbol material_rule(const GraphNode& leaf) {
        switch (leaf.kind) {
        case NodeKind::quantity: return quantity_rate(leaf.quantity());
        case NodeKind::at: return rate_elsewhere(leaf, material_);
        case NodeKind::convect: fail_without_rule("`convect`");
        case NodeKind::other_side:
            if (is_manifold()) fail_without_rule("`jump`, `mean` and `otherside` on a surface or a curve");
            return graph_.other_side(material_(leaf.operands[0]));
        case NodeKind::field:
            if (motion_.carries(graph_.field_of(leaf))) return carried_rate(leaf);
            add_reading_here(leaf);
            return transport(graph_.insert(leaf));
        default: return zero();
        }
    }

    Symbol spatial_rule(const GraphNode& leaf) {
        switch (leaf.kind) {
        case NodeKind::at: return rate_elsewhere(leaf, spatial_);
        case NodeKind::convect: fail_without_rule("`convect`");
        case NodeKind::other_side: return graph_.other_side(spatial_(leaf.operands[0]));
        case NodeKind::field:
            if (!motion_.carries(graph_.field_of(leaf))) return zero();
            if (is_manifold()) fail_without_rule("the value at a fixed point of an unknown on a surface or a curve");
            add_reading_here(leaf);
            return carried_rate(leaf) - transport(graph_.insert(leaf));
        default: return zero();
        }
    }

    Workspace& workspace_;
    Graph& graph_;
    const Measurement& measurement_;
    const MeshMotion& motion_;
    const Mesh& mesh_;
    Differentiator material_, spatial_;
    std::vector<Reading> readings_;
    /// How many `at` enclose the leaf.
    int depth_ = 0;
};

} // namespace

Variation vary_shape(Workspace& workspace, Graph& graph, const Measurement& measurement, const MeshMotion& motion) {
    return ShapeVariation(workspace, graph, measurement, motion).derive();
}

} // namespace ritz
