#include "fem/kernel/lowering.hpp"

#include "base/error.hpp"
#include "element/element.hpp"
#include "fem/space/outside.hpp"
#include "symbolic/differentiation.hpp"
#include "symbolic/operations.hpp"
#include "symbolic/quantities.hpp"
#include "symbolic/strict.hpp"

#include <algorithm>

namespace ritz {
namespace {

using Vector = std::array<Formula, 3>;

Formula dot(const Vector& a, const Vector& b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

Vector cross(const Vector& a, const Vector& b) {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

Vector scaled(Formula factor, const Vector& a) {
    return {factor * a[0], factor * a[1], factor * a[2]};
}

Formula length(const Vector& a) {
    return dot(a, a).apply(Operation::sqrt);
}

Vector normalised(const Vector& a) {
    const Formula size = length(a);
    return {a[0] / size, a[1] / size, a[2] / size};
}

Vector combination(const std::array<Vector, 3>& vectors, const Vector& weights) {
    const auto along = [&](int axis) { return dot({vectors[0][axis], vectors[1][axis], vectors[2][axis]}, weights); };
    return {along(0), along(1), along(2)};
}

const Mesh* mesh_of_first_field(const Graph& graph, std::span<const Symbol> roots) {
    for (const Symbol symbol : graph.dependencies(roots))
        if (const GraphNode node = graph.node(symbol); node.kind == NodeKind::field)
            return &graph.field_of(node).space->mesh();
    return nullptr;
}

} // namespace

Lowering::Lowering(const Inputs& inputs, SiteLayout layout)
    : inputs_(inputs), source_(inputs.graph()), layout_(std::move(layout)) {
    RITZ_ASSERT(layout_.rule && (layout_.mesh || layout_.state));
    root_.frame = add_frame(FrameKind::sites, {layout_.mesh});
    root_.mask = number(1);
    root_.moved = !layout_.mesh;
    if (layout_.state)
        root_.position = {slot(inputs.slot_of(Quantity::x)), slot(inputs.slot_of(Quantity::y)),
                          slot(inputs.slot_of(Quantity::z))};
    else
        root_.position = position_in(root_.frame);
}

Symbol Lowering::lower(Symbol symbol, Context& context) {
    if (const auto found = context.known.find(symbol); found != context.known.end()) return found->second;
    const Symbol lowered =
        source_.uniform_value(symbol) ? lower_uniform(symbol) : lower_node(source_.node(symbol), context);
    context.known.emplace(symbol, lowered);
    return lowered;
}

Symbol Lowering::lower_uniform(Symbol symbol) {
    // A slot has no value here, so nothing that is compiled can depend on it.
    const std::optional<int> given = inputs_.slot_of(symbol);
    return given ? slot(*given) : number(source_.node(symbol).value).symbol;
}

Symbol Lowering::lower_node(const GraphNode& node, Context& context) {
    const auto [first, second, third] = node.operands;
    switch (node.kind) {
    case NodeKind::quantity: return lower_quantity(node.quantity(), context);
    case NodeKind::field: return lower_field(node, context);
    case NodeKind::argument: return lower_argument(node, context);
    case NodeKind::callback: return lower_callback(node, context);
    case NodeKind::operation: return lower_operation(node, context);
    case NodeKind::convect: return lower_convect(node, context);
    case NodeKind::other_side: return lower_other_side(node, context);
    case NodeKind::function: {
        const Symbol left = lower(first, context);
        return graph_.apply(source_.function_of(node), left, lower(second, context));
    }
    case NodeKind::select: {
        const Symbol condition = lower(first, context);
        const Symbol if_true = lower_if(condition, second, context);
        return graph_.select(condition, if_true,
                             lower_if(graph_.apply(Operation::logical_not, condition), third, context));
    }
    default: {
        RITZ_ASSERT(node.kind == NodeKind::at);
        Context moved{context.frame, lower_tuple(second, context), true, context.mask};
        return lower(first, moved);
    }
    }
}

Symbol Lowering::lower_if(Symbol condition, Symbol symbol, Context& context) {
    if (!source_.has_callback(symbol)) return lower(symbol, context);
    Context guarded = context.fork();
    guarded.mask = graph_.apply(Operation::logical_and, context.mask, condition);
    // Calls that are already made at every point are not made again.
    guarded.known = context.known;
    return lower(symbol, guarded);
}

Symbol Lowering::lower_operation(const GraphNode& node, Context& context) {
    const Operation operation = node.operation();
    const Symbol left = lower(node.operands[0], context);
    const Symbol right = node.operands[1];
    if (!right) return graph_.apply(operation, left);
    if (!is_short_circuit(operation)) return apply_strictly(graph_, operation, left, lower(right, context));
    const Symbol undecided = operation == Operation::logical_and ? left : graph_.apply(Operation::logical_not, left);
    return graph_.apply(operation, left, lower_if(undecided, right, context));
}

Symbol Lowering::lower_quantity(Quantity quantity, const Context& context) {
    const auto [vector, axis] = component_of(quantity);
    if (vector == PointVector::position) return context.position[axis];
    const Symbol frame = is_of_cell(quantity) ? context.frame : root_.frame;
    if (layout_.state && frame == root_.frame) return slot(inputs_.slot_of(quantity));
    const Mesh& mesh = *source_of(frame).mesh;
    if (vector == PointVector::normal) return site_normal()[axis];
    // FreeFEM's normal is on the side from which a triangle turns clockwise.
    if (vector == PointVector::surface_normal) return mesh.dimension() == 2 ? -geometry(frame).normal[axis] : number(0);
    if (vector == PointVector::tangent)
        return mesh.dimension() == 1 ? normalised(geometry(frame).axes[0])[axis] : number(0);
    return graph_.insert({.kind = NodeKind::quantity, .code = std::uint8_t(quantity), .operands = {frame}});
}

Symbol Lowering::lower_field(const GraphNode& node, const Context& context) {
    const Field& field = source_.field_of(node);
    const Factor& factor = field.space->factors()[field.space->factor_of(node.component)];
    const GraphNode leaf{.kind = NodeKind::field,
                         .component = factor.first_component,
                         .source = inputs_.number_of_field(node),
                         .operands = {frame_in(field.space->mesh(), context)}};
    const Symbol value = push_forward(leaf, *factor.element, node.component - factor.first_component, node.derivative);
    const Symbol frame = leaf.operands[0];
    const bool is_located = graph_.node(frame).frame_kind() == FrameKind::located;
    return is_located && is_zero_outside(*field.space) ? graph_.multiply(frame, value) : value;
}

int Lowering::part_of(const GraphNode& argument) const {
    const std::vector<SpacePart>& all = parts(argument.role());
    for (int part = 0; part < std::ssize(all); ++part)
        if (argument.component < all[part].first_component + all[part].element().component_count()) return part;
    if (all.empty()) fail("an unknown or a test function has no value outside the integrals of its form");
    fail("the form has more {} than its space has components",
         argument.role() == Role::test ? "test functions" : "unknowns");
}

Symbol Lowering::lower_argument(GraphNode node, Context& context) {
    // A form that is only made into a vector has no trial space, and its bilinear terms are dropped later.
    if (node.role() == Role::trial && parts(Role::trial).empty() && !parts(Role::test).empty())
        return graph_.insert(node);
    const Mesh& mesh = parts(node.role())[part_of(node)].space->mesh();
    const Symbol elsewhere = argument_positions_[static_cast<int>(node.role())];
    const Symbol frame = node.operands[0] =
        elsewhere ? frame_in(mesh, {context.frame, lower_tuple(elsewhere, context), true}) : frame_in(mesh, context);
    const Symbol argument = graph_.insert(node);
    // Beyond its mesh a basis function is zero. Borders are exempt: those of two meshes never quite coincide.
    // So is one under `at`, which stands for the change of a field, and is projected onto the mesh as that is.
    const bool may_be_outside = graph_.node(frame).frame_kind() == FrameKind::located && !context.moved &&
                                layout_.rule->dimension >= mesh.dimension();
    return may_be_outside ? graph_.multiply(frame, argument) : argument;
}

Symbol Lowering::expand(Symbol argument) {
    const GraphNode node = graph_.node(argument);
    const int number = part_of(node);
    const SpacePart& part = parts(node.role())[number];
    return push_forward({.kind = NodeKind::argument, .code = node.code, .source = number, .operands = node.operands},
                        part.element(), node.component - part.first_component, node.derivative);
}

Symbol Lowering::lower_callback(GraphNode node, const Context& context) {
    node.code = context.moved;
    const std::array<Symbol, 3> normal{lower_quantity(Quantity::normal_x, context),
                                       lower_quantity(Quantity::normal_y, context),
                                       lower_quantity(Quantity::normal_z, context)};
    node.operands = {graph_.tuple(std::array{context.frame, context.mask}), graph_.tuple(context.position),
                     graph_.tuple(normal)};
    return graph_.insert(node);
}

Symbol Lowering::lower_convect(const GraphNode& node, Context& context) {
    const auto [value, velocity, time] = node.operands;
    const Mesh* mesh = source_of(context.frame).mesh;
    if (!mesh) mesh = mesh_of_first_field(source_, {&velocity, 1});
    if (!mesh) mesh = mesh_of_first_field(source_, {&value, 1});
    if (!mesh) fail("`convect` needs a mesh: use it in an integral, or assign it to a finite element function");
    if (source_.has_argument(velocity) || source_.has_argument(time))
        fail("the velocity and the time of `convect` cannot hold an unknown or a test function");
    const Symbol start = frame_in(*mesh, context);
    const Symbol end = add_frame(FrameKind::convected, {mesh, velocity, time},
                                 {start, graph_.tuple(lower_vector(velocity, context, start)), lower(time, context)});
    Context carried{end, position_in(end), false, context.mask};
    return lower(value, carried);
}

Symbol Lowering::lower_other_side(const GraphNode& node, const Context& context) {
    if (!layout_.has_normals || context.frame != root_.frame)
        fail("`jump`, `mean` and `otherside` have a meaning only in an integral over borders, edges or faces, and not "
             "within each other");
    Context across = context.fork();
    across.frame = add_frame(FrameKind::other_side, {layout_.mesh});
    across.mask = graph_.apply(Operation::logical_and, context.mask, across.frame);
    return graph_.select(across.frame, lower(node.operands[0], across), number(0));
}

std::array<Symbol, 3> Lowering::lower_tuple(Symbol tuple, Context& context) {
    std::array<Symbol, 3> symbols = source_.node(tuple).operands;
    for (Symbol& symbol : symbols) symbol = lower(symbol, context);
    return symbols;
}

std::array<Symbol, 3> Lowering::lower_vector(Symbol tuple, Context& context, Symbol frame) {
    const auto [x, y, z] = lower_tuple(tuple, context);
    const Vector vector{Formula{&graph_, x}, Formula{&graph_, y}, Formula{&graph_, z}};
    const std::array<Vector, 3>& gradients = geometry(frame).gradients;
    return {dot(gradients[0], vector), dot(gradients[1], vector), dot(gradients[2], vector)};
}

Symbol Lowering::add_frame(FrameKind kind, const FrameSource& source, const std::array<Symbol, 3>& operands) {
    const auto number = static_cast<Index>(std::find(frames_.begin(), frames_.end(), source) - frames_.begin());
    if (number == std::ssize(frames_)) frames_.push_back(source);
    return graph_.insert({.kind = NodeKind::frame, .code = std::uint8_t(kind), .source = number, .operands = operands});
}

Symbol Lowering::frame_in(const Mesh& mesh, const Context& context) {
    if (!context.moved && source_of(context.frame).mesh == &mesh) return context.frame;
    if (mesh.cell_count() == 0) fail("a function on a mesh without cells has no value");
    return add_frame(FrameKind::located, {&mesh}, {graph_.tuple(context.position)});
}

std::array<Symbol, 3> Lowering::position_in(Symbol frame) {
    return {coordinate(frame, 0, Derivative::none), coordinate(frame, 1, Derivative::none),
            coordinate(frame, 2, Derivative::none)};
}

Formula Lowering::coordinate(Symbol frame, int axis, Derivative derivative) {
    const Mesh& mesh = *source_of(frame).mesh;
    if (axis >= mesh.space_dimension() || derivative_order(derivative) > mesh.geometry_order()) return number(0);
    return {
        &graph_,
        graph_.insert({.kind = NodeKind::geometry, .derivative = derivative, .component = axis, .operands = {frame}})};
}

/// With J the Jacobian, `axes` are its columns and `gradients` the rows of (J^T J)^-1 J^T, and the determinant is
/// that of J, or on a curve or a surface the root of that of J^T J. A triangle's unit normal completes J to a square.
const Lowering::Geometry& Lowering::geometry(Symbol frame) {
    const auto [entry, is_new] = geometries_.try_emplace(frame);
    auto& [axes, gradients, normal, determinant] = entry->second;
    if (!is_new) return entry->second;
    const Mesh& mesh = *source_of(frame).mesh;
    const Vector zero{number(0), number(0), number(0)};
    axes = gradients = {zero, zero, zero};
    for (int along = 0; along < mesh.dimension(); ++along)
        for (int axis = 0; axis < 3; ++axis) axes[along][axis] = coordinate(frame, axis, further({}, along));
    if (mesh.dimension() == 1) {
        determinant = length(axes[0]);
        gradients[0] = scaled(1 / dot(axes[0], axes[0]), axes[0]);
        return entry->second;
    }
    const Vector area = cross(axes[0], axes[1]);
    normal = mesh.space_dimension() == 2 ? Vector{zero[0], zero[0], number(1)} : normalised(area);
    const Vector& third = mesh.dimension() == 3 ? axes[2] : normal;
    determinant = dot(area, third);
    gradients = {scaled(1 / determinant, cross(axes[1], third)), scaled(1 / determinant, cross(third, axes[0])),
                 mesh.dimension() == 3 ? scaled(1 / determinant, area) : zero};
    return entry->second;
}

Formula Lowering::direction(int number, int axis) {
    return {&graph_, graph_.insert({.kind = NodeKind::direction, .component = 3 * number + axis})};
}

Lowering::Vector Lowering::site_normal() {
    if (!layout_.has_normals) return {number(0), number(0), number(0)};
    constexpr int normal = Batch::normal_direction;
    return normalised(combination(geometry(root_.frame).gradients,
                                  {direction(normal, 0), direction(normal, 1), direction(normal, 2)}));
}

Symbol Lowering::measure() {
    constexpr double factorials[] = {1, 1, 2, 6};
    const int dimension = layout_.rule->dimension;
    const Geometry& cell = geometry(root_.frame);
    const auto side = [&](int number) {
        return combination(cell.axes, {direction(number, 0), direction(number, 1), direction(number, 2)});
    };
    const Formula volume = layout_.whole_cells ? cell.determinant
                           : dimension == 0    ? number(1)
                           : dimension == 1    ? length(side(0))
                           : dimension == 2    ? length(cross(side(0), side(1)))
                                               : dot(cross(side(0), side(1)), side(2)).apply(Operation::abs);
    return volume / number(factorials[dimension]);
}

std::vector<Symbol> Lowering::pull_back(Mapping mapping, std::span<const Symbol> components) {
    std::vector<Symbol> values;
    for (const Symbol component : components) values.push_back(lower(component));
    if (mapping == Mapping::identity) return values;
    const std::size_t skipped = mapping == Mapping::value_and_gradient ? 1 : 0;
    Vector vector{number(0), number(0), number(0)};
    for (std::size_t axis = skipped; axis < values.size(); ++axis) vector[axis - skipped].symbol = values[axis];
    values.resize(skipped);
    const Geometry& cell = geometry(root_.frame);
    for (int along = 0; along < layout_.mesh->dimension(); ++along)
        values.push_back(mapping == Mapping::contravariant ? dot(cell.gradients[along], vector) * cell.determinant
                                                           : dot(cell.axes[along], vector));
    return values;
}

/// `leaf` is the first reference component of a function of `element`. The mapping gives the value, and each derivative
/// is d/dx_i = sum over a of gradients[a][i] d/dX_a, which also acts on the Jacobian of a curved cell.
Symbol Lowering::push_forward(GraphNode leaf, const Element& element, int component, Derivative derivative) {
    const Symbol frame = leaf.operands[0];
    const Mapping mapping = element.mapping();
    const int first = leaf.component;
    const auto reference = [&](int number) {
        leaf.component = first + number;
        return graph_.insert(leaf);
    };
    const int skipped = mapping == Mapping::value_and_gradient ? 1 : 0;
    Formula value = number(0);
    if (mapping == Mapping::identity || component < skipped) {
        value.symbol = reference(component);
    } else if (skipped > 0 && element.dimension() == 1) {
        value = number(1) / geometry(frame).determinant * reference(component);
    } else {
        const Geometry& cell = geometry(frame);
        for (int along = 0; along < element.dimension(); ++along) {
            const Formula factor = mapping == Mapping::contravariant ? cell.axes[along][component] / cell.determinant
                                                                     : cell.gradients[along][component - skipped];
            value = value + factor * reference(skipped + along);
        }
    }
    for (int step = 0; step < derivative_order(derivative); ++step) {
        Formula sum = number(0);
        for (int along = 0; along < element.dimension(); ++along) {
            Differentiator slope(graph_, [&](GraphNode inner, Differentiator&) -> Symbol {
                RITZ_ASSERT(inner.kind == NodeKind::geometry || inner.kind == leaf.kind);
                const int order = derivative_order(inner.derivative);
                if (order == 2 || (inner.kind != NodeKind::geometry && order >= element.degree())) return number(0);
                inner.derivative = further(inner.derivative, along);
                if (inner.kind == NodeKind::geometry) return coordinate(frame, inner.component, inner.derivative);
                return graph_.insert(inner);
            });
            sum = sum + geometry(frame).gradients[along][derivative_axes(derivative)[step]] * slope(value);
        }
        value = sum;
    }
    return value;
}

} // namespace ritz
