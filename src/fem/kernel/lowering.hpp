// Rewrites expressions in terms of the reference cell. The Jacobian, its inverse, Piola maps, normals and measures
// become ordinary nodes, so that one code serves every kind of mesh, and what is not used is never computed.
// Each leaf names the frame in which it is evaluated: the sites' own points, or points derived from them.
#pragma once

#include "element/mapping.hpp"
#include "fem/kernel/sites.hpp"
#include "symbolic/formula.hpp"

#include <map>

namespace ritz {

/// As a number, a frame is 1 where its points exist in its mesh, and otherwise 0.
enum class FrameKind : std::uint8_t {
    sites,
    /// The same points, in the cells across the sites' facets.
    other_side,
    /// Operand: a tuple of coordinates, to look for in the frame's mesh.
    located,
    /// Operands: the frame at the start, the velocity there along the reference axes, and the time.
    convected,
};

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
    /// Without a form, expressions must have no arguments.
    Lowering(const Graph& source, SiteLayout layout, const Form* form = nullptr);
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

    const Graph& source() const { return source_; }
    Graph& graph() { return graph_; }
    const Graph& graph() const { return graph_; }
    const SiteLayout& layout() const { return layout_; }
    Symbol site_frame() const { return root_.frame; }
    const FrameSource& source_of(Symbol frame) const { return frames_[graph_.node(frame).source]; }
    bool has_cell_per_point(Symbol frame) const { return graph_.node(frame).code >= std::uint8_t(FrameKind::located); }
    const std::vector<SpacePart>& parts(Role role) const { return parts_[static_cast<int>(role)]; }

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

    const Graph& source_;
    SiteLayout layout_;
    Graph graph_;
    std::array<std::vector<SpacePart>, 2> parts_;
    std::array<Symbol, 2> argument_positions_;
    std::vector<FrameSource> frames_;
    std::map<Symbol, Geometry> geometries_;
    Context root_;
};

} // namespace ritz
