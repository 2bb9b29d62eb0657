// A finite element as data, after Ciarlet: a space of polynomials, functionals on the entities of a cell, and a
// mapping. The helpers below keep the definitions in families/ to a few lines each.
#pragma once

#include "element/mapping.hpp"
#include "element/polynomial.hpp"

#include <functional>
#include <span>
#include <string>

namespace ritz {

/// A polynomial for each reference component. A piecewise function lists them for one piece after another.
using ShapeFunction = std::vector<Polynomial>;

/// A term of a functional: a weight times a component of the function at a reference point.
struct Sample {
    Point point;
    int component = 0;
    double weight = 1;
    /// The piece to read, where a piecewise function has two values; by default the one that holds the point.
    int piece = -1;
};

/// A vertex, an edge or a face of a cell, or the cell itself, numbered as in mesh/core/simplex.hpp.
struct Entity {
    int dimension = 0;
    int number = 0;

    auto operator<=>(const Entity&) const = default;
};

/// A degree of freedom. Cells that share an entity share its functionals, matched in the order of their listing.
struct Functional {
    Entity entity;
    std::vector<Sample> samples;
    /// In a hierarchic element, the lowest order that has it.
    int order = 0;
};

/// The cell on which functionals are stated.
struct CellShape {
    Simplex simplex;
    /// Orders the vertices as the mesh does.
    std::array<Index, 4> keys{0, 1, 2, 3};
    /// The edges and faces whose vertices have another order, that of their partner on a periodic side.
    std::vector<std::pair<Entity, std::array<Index, 4>>> own_keys;

    int dimension() const { return simplex.dimension; }
    /// The reference positions of an entity's vertices, in an order on which all the cells around it agree.
    /// Those of the cell itself keep their local order.
    std::vector<Point> corners(Entity entity) const;
    /// The vector on this cell from one reference point to another.
    Point vector(const Point& from, const Point& to) const;
};

/// What the functionals depend on.
enum class Dependence : std::uint8_t {
    /// They are stated once, on the reference cell.
    nothing,
    /// They are stated on the reference cell, for each order of its vertices.
    vertex_order,
    /// They are stated on each cell, and read the components of the mapped function (Morley, Bernardi-Raugel).
    /// Their points must not depend on the cell's shape.
    cell_shape,
};

using Functionals = std::function<std::vector<Functional>(const CellShape&)>;

struct ElementDefinition {
    int dimension = 2;
    /// As many independent functions as there are functionals and constraints together.
    std::vector<ShapeFunction> span;
    Functionals functionals;
    Dependence dependence = Dependence::nothing;
    /// Of the shape functions.
    int components = 1;
    Mapping mapping = Mapping::identity;
    /// Functionals that vanish on the element's space, if that is only a part of the span.
    Functionals constraints;
    /// For a piecewise element: the number of pieces, and which one holds a reference point.
    int piece_count = 1;
    std::function<int(const Point&)> piece_at;
    /// Whether its spaces may give each cell an order of its own (Functional::order).
    bool hierarchic = false;
    /// Whether all the cells of a mesh share its one degree of freedom.
    bool global = false;
    /// The catalogue fills it in.
    std::string name;
};

Simplex reference_simplex(int dimension);

/// The entities of one dimension, or with `entity_dimension` omitted all of them, the vertices first.
std::vector<Entity> entities_of(int dimension, int entity_dimension = -1);

/// The mean of some points, and their combination with the weights of a point of their own simplex.
Point centre_of(std::span<const Point> corners);
Point point_among(std::span<const Point> corners, const Point& reference);

/// The points that divide the edges into `divisions`, by decreasing weight of the first corner, then the second...
/// With `interior`, only those that are on no facet.
std::vector<Point> lattice(std::span<const Point> corners, int divisions, bool interior);

/// The polynomials up to `degree`, in each of `components` in turn.
std::vector<ShapeFunction> polynomial_span(int dimension, int degree, int components = 1);

/// The products of `degree` barycentric coordinates of a simplex, in the order of lattice(). None if it is negative.
std::vector<Polynomial> barycentric_products(int dimension, int degree);

/// The product of the barycentric coordinates of an entity's vertices.
Polynomial bubble(int dimension, Entity entity);

Functional point_value(Entity entity, const Point& point, int component = 0);

/// The mean over an entity of `weight` times the function's product with `direction`, by a rule of
/// `degree`. `weight` is in the entity's own coordinates, along CellShape::corners.
Functional moment(const CellShape& cell, Entity entity, const Point& direction, int degree,
                  const Polynomial& weight = 1);

/// Normal to a facet and as long as its measure, on the side that FreeFEM counts fluxes towards.
Point directed_normal(const CellShape& cell, int facet);

/// An edge, from its first corner to its second.
Point directed_tangent(const CellShape& cell, int edge);

} // namespace ritz
