// Rewrites expressions in terms of the reference cell. The Jacobian, its inverse, Piola maps, normals and measures
// become ordinary nodes, so that one code serves every kind of mesh, and what is not used is never computed.
// Each leaf names the frame in which it is evaluated: the sites' own points, or points derived from them.
// Parameters become slots, and a field's `source` becomes its number among the inputs.
#pragma once

#include "element/mapping.hpp"
#include "fem/kernel/inputs.hpp"
#include "symbolic/formula.hpp"

#include <map>

namespace ritz {

/// What a frame node's `source` stands for.
struct FrameSource {
    const Mesh* mesh = nullptr;
    /// Of a convected frame: tuple and number in the source graph.
    Symbol velocity;
    Symbol time;
    bool operator==(const FrameSource&) const = default;
};

class Lowering {
public:
    /// For the roots of `inputs`. Without a form, they must have no arguments.
    explicit Lowering(const Inputs& inputs) : Lowering(inputs, inputs.layout()) {}
    /// For parts of them that are evaluated at other sites.
    Lowering(const Inputs& inputs, SiteLayout layout);
    Lowering(const Lowering&) = delete;
    Lowering& operator=(const Lowering&) = delete;

    /// A symbol of the source, as one of graph(). Arguments get their frame, and are otherwise left as they are.
    Symbol lower(Symbol symbol) { return lower(symbol, root_); }
    /// From now on, the arguments of a role are read at this tuple of the source.
    void move_arguments(Role role, Symbol position) { argument_positions_[static_cast<int>(role)] = position; }
    /// A tuple of the source, as components along the reference axes.
    std::array<Symbol, 3> lower_vector(Symbol tuple) { return lower_vector(tuple, root_, root_.frame); }
    /// The components of a function in the source, as those of the reference function that `mapping` makes it from.
    std::vector<Symbol> pull_back(Mapping mapping, std::span<const Symbol> components);
    /// A lowered argument as a combination of reference ones, whose `source` is the number of their part.
    Symbol expand(Symbol argument);
    /// Of the site, as far as the point is concerned: on a curved cell it varies.
    Symbol measure();
    Symbol weight() { return graph_.insert({.kind = NodeKind::weight}); }

    const Inputs& inputs() const { return inputs_; }
    const Graph& source() const { return source_; }
    Graph& graph() { return graph_; }
    const Graph& graph() const { return graph_; }
    const SiteLayout& layout() const { return layout_; }
    Symbol site_frame() const { return root_.frame; }
    const FrameSource& source_of(Symbol frame) const { return frames_[graph_.node(frame).source]; }
    bool has_cell_per_point(Symbol frame) const {
        const FrameKind kind = graph_.node(frame).frame_kind();
        return kind == FrameKind::located || kind == FrameKind::convected;
    }
    const std::vector<SpacePart>& parts(Role role) const { return inputs_.parts(role); }

private:
    using Vector = std::array<Formula, 3>;

    struct Geometry {
        /// The columns of the Jacobian, and the rows of its inverse.
        std::array<Vector, 3> axes;
        std::array<Vector, 3> gradients;
        /// Of a triangle.
        Vector normal;
        Formula determinant;
    };

    /// The current point, as part of an expression sees it.
    struct Context {
        Symbol frame;
        std::array<Symbol, 3> position;
        /// `position` is not that of `frame`.
        bool moved = false;
        /// Callbacks are skipped where it is 0.
        Symbol mask;
        std::map<Symbol, Symbol> known;

        Context fork() const { return {frame, position, moved, mask}; }
    };

    Symbol lower(Symbol symbol, Context& context);
    Symbol slot(int number) { return graph_.insert({.kind = NodeKind::slot, .source = number}); }
    Symbol lower_uniform(Symbol symbol);
    Symbol lower_node(const GraphNode& node, Context& context);
    Symbol lower_if(Symbol condition, Symbol symbol, Context& context);
    Symbol lower_operation(const GraphNode& node, Context& context);
    Symbol lower_quantity(Quantity quantity, const Context& context);
    Symbol lower_field(const GraphNode& node, const Context& context);
    Symbol lower_argument(GraphNode node, Context& context);
    Symbol lower_callback(GraphNode node, const Context& context);
    Symbol lower_convect(const GraphNode& node, Context& context);
    Symbol lower_other_side(const GraphNode& node, const Context& context);
    std::array<Symbol, 3> lower_tuple(Symbol tuple, Context& context);
    std::array<Symbol, 3> lower_vector(Symbol tuple, Context& context, Symbol frame);

    Symbol add_frame(FrameKind kind, const FrameSource& source, const std::array<Symbol, 3>& operands = {});
    Symbol frame_in(const Mesh& mesh, const Context& context);
    std::array<Symbol, 3> position_in(Symbol frame);
    Formula coordinate(Symbol frame, int axis, Derivative derivative);
    const Geometry& geometry(Symbol frame);
    Formula direction(int number, int axis);
    Vector site_normal();
    int part_of(const GraphNode& argument) const;
    Symbol push_forward(GraphNode leaf, const Element& element, int component, Derivative derivative);
    Formula number(double value) { return {&graph_, graph_.constant(value)}; }

    const Inputs& inputs_;
    const Graph& source_;
    SiteLayout layout_;
    Graph graph_;
    std::array<Symbol, 2> argument_positions_;
    std::vector<FrameSource> frames_;
    std::map<Symbol, Geometry> geometries_;
    Context root_;
};

} // namespace ritz
