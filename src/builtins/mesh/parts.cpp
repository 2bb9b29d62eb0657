// The cells, vertices and border elements of a mesh: `Th[k][i].x`, `Th.be(k).label`, `Th(x, y).region`.
#include "builtins/mesh/topics.hpp"
#include "builtins/values/formal.hpp"
#include "builtins/values/mesh.hpp"
#include "compile/compiler.hpp"
#include "mesh/boundary.hpp"
#include "mesh/wording.hpp"

namespace ritz {
namespace {

enum class PartKind { cell, vertex, border };

template <PartKind kind>
struct Part {
    static std::string script_name() {
        return kind == PartKind::cell ? "element" : kind == PartKind::vertex ? "vertex" : "border element";
    }

    MeshPtr mesh;
    Index number = 0;
};

using CellPart = Part<PartKind::cell>;
using VertexPart = Part<PartKind::vertex>;
using BorderPart = Part<PartKind::border>;

/// Scripts loop over every cell with these, so a part goes from one node to the next without being allocated.
template <PartKind kind>
class PartExpression : public Expression<Handle> {
public:
    virtual Part<kind> part() const = 0;
    Handle evaluate() const override { return std::make_shared<Part<kind>>(part()); }
};

} // namespace

template <PartKind kind>
struct binding::Argument<Part<kind>> {
    static Parameter parameter() { return {&type_of<Part<kind>>()}; }
    Argument(const Call& call, std::size_t& next)
        : node(call.arguments[next++].get()), direct(dynamic_cast<const PartExpression<kind>*>(node)) {}
    Part<kind> load() const { return direct != nullptr ? direct->part() : *value_of<Part<kind>>(*node); }
    static Part<kind>&& pass(Part<kind>& part) { return std::move(part); }

    const Node* node;
    const PartExpression<kind>* direct;
};

namespace {

/// Picks a part of its `Owner` by a number.
template <PartKind kind, class Owner>
class PartSelection final : public PartExpression<kind> {
public:
    using Select = Part<kind> (*)(Owner, Integer);

    PartSelection(Select select, const Call& call, std::size_t next = 0)
        : select_(select), owner_(call, next), number_(*call.arguments[1]) {}

    Part<kind> part() const override {
        try {
            auto owner = owner_.load();
            return select_(owner_.pass(owner), number_());
        } catch (...) {
            rethrow_at(this->location);
        }
    }

private:
    Select select_;
    binding::Argument<Owner> owner_;
    Operand<Integer> number_;
};

template <PartKind kind, class Owner>
void declare_selection(Library& library, std::string_view heading, std::string_view help,
                       Part<kind> (*select)(Owner, Integer)) {
    Overload& overload =
        library.form(heading, help, {binding::Argument<Owner>::parameter(), {&type_of<Integer>()}}, nullptr);
    overload.result = &type_of<Part<kind>>();
    overload.instantiate = [select](const Call& call) {
        return std::unique_ptr<Node>(new PartSelection<kind, Owner>(select, call));
    };
}

Index checked(Integer number, Integer count, std::string_view item, std::string_view owner) {
    if (number < 0 || number >= count)
        fail("there is no {} {}: the {} has {}, numbered from 0", item, number, owner, count);
    return static_cast<Index>(number);
}

CellPart cell_of(const MeshValue& mesh, Integer cell) {
    return {mesh.shared(), checked(cell, mesh->cell_count(), cell_noun(mesh->dimension()), "mesh")};
}

VertexPart vertex_of(const MeshValue& mesh, Integer vertex) {
    return {mesh.shared(), checked(vertex, mesh->vertex_count(), "vertex", "mesh")};
}

BorderPart border_of(const MeshValue& mesh, Integer border) {
    return {mesh.shared(), checked(border, mesh->border_count(), "border element", "mesh")};
}

VertexPart cell_corner(CellPart cell, Integer corner) {
    const int dimension = cell.mesh->dimension();
    const Index vertex = cell.mesh->cell(cell.number)[checked(corner, dimension + 1, "vertex", cell_noun(dimension))];
    return {std::move(cell.mesh), vertex};
}

VertexPart border_corner(BorderPart border, Integer corner) {
    const std::span<const Index> vertices = border.mesh->border(border.number);
    return {std::move(border.mesh), vertices[checked(corner, std::ssize(vertices), "vertex", "border element")]};
}

CellFacet facet_of(const BorderPart& border) {
    return border.mesh->border_facets()[border.number];
}

CellPart adjacent_cell(CellPart cell, Integer& side) {
    const int dimension = cell.mesh->dimension();
    const CellFacet other =
        across(*cell.mesh, {cell.number, checked(side, dimension + 1, "side", cell_noun(dimension))});
    if (other.cell == no_index) return cell;
    side = other.facet;
    return {std::move(cell.mesh), other.cell};
}

/// The result of `Th(x, y)`.
struct LocatedPoint {
    static std::string script_name() { return "point of a mesh"; }

    Point position;
    Index cell = 0;
    int region = 0;
};

LocatedPoint locate(const MeshValue& mesh, double x, double y, double z) {
    const CellPoint place = mesh->locate({x, y, z});
    if (place.cell == no_index) fail("the mesh has no cells, so no point lies in it");
    return {{x, y, z}, place.cell, mesh->region(place.cell)};
}

/// A member that is a vector.
template <class Owner>
void declare_vector(Library& library, std::string_view heading, std::string_view help, Point (*read)(const Owner&)) {
    library.form(heading, help, {{&type_of<Owner>()}}, [read](const Call& call) {
        std::vector<NodePtr> coordinates;
        for (int axis = 0; axis < 3; ++axis)
            coordinates.push_back(make_computed(
                type_of<double>(), call.location, call.arguments,
                [read, axis, owner = call.arguments[0].get()] { return Value(read(*value_of<Owner>(*owner))[axis]); }));
        return make_list(std::move(coordinates), call.location, type_of<PointList>());
    });
}

/// A part stands for its number.
template <PartKind kind>
void declare_number(Library& library) {
    library.conversion(conversion_cost::reshaping, [](Part<kind> part) -> Integer { return part.number; });
    library.conversion(conversion_cost::reshaping + conversion_cost::widening,
                       [](Part<kind> part) -> double { return part.number; });
}

void declare_vertices(Library& library) {
    declare_number<PartKind::vertex>(library);
    declare_selection(library, "()(mesh, i)", "A vertex.", vertex_of);
    declare_selection(library, "[](element, i)", "A vertex of a cell.", cell_corner);
    declare_selection(library, "[](border, i)", "A vertex of a border element.", border_corner);
    library.function(".x(vertex)", "A coordinate.", [](VertexPart at) { return at.mesh->vertex(at.number).x; });
    library.function(".y(vertex)", "A coordinate.", [](VertexPart at) { return at.mesh->vertex(at.number).y; });
    library.function(".z(vertex)", "A coordinate.", [](VertexPart at) { return at.mesh->vertex(at.number).z; });
    library.function(".label(vertex)", "The label.",
                     [](VertexPart at) -> Integer { return at.mesh->vertex_label(at.number); });
    declare_vector<VertexPart>(library, ".P(vertex)", "The position.",
                               [](const VertexPart& at) { return at.mesh->vertex(at.number); });
}

void declare_cells(Library& library) {
    declare_number<PartKind::cell>(library);
    declare_selection(library, "[](mesh, k)", "A cell.", cell_of);
    for (const std::string_view heading : {".region(element)", ".label(element)"})
        library.function(heading, "The region.",
                         [](CellPart cell) -> Integer { return cell.mesh->region(cell.number); });
    for (const std::string_view heading : {".measure(element)", ".mesure(element)", ".area(element)"})
        library.function(heading, "The length, area or volume.",
                         [](CellPart cell) { return cell.mesh->cell_measure(cell.number); });
    library
        .function(".adj(element, side)",
                  "The cell across a side, or the same cell on the boundary. `side` becomes that cell's number for it.",
                  adjacent_cell)
        .with_effects();
}

void declare_border_elements(Library& library) {
    declare_number<PartKind::border>(library);
    declare_selection(library, ".be(mesh, k)", "A border element.", border_of);
    library.function(".label(border)", "The label.",
                     [](BorderPart border) -> Integer { return border.mesh->border_label(border.number); });
    library.function(".Element(border)", "The cell that it bounds.",
                     [](BorderPart border) { return CellPart{border.mesh, facet_of(border).cell}; });
    library.function(".whoinElement(border)", "Its number among the sides of that cell.",
                     [](BorderPart border) -> Integer { return facet_of(border).facet; });
    for (const std::string_view heading : {".measure(border)", ".length(border)"})
        library.function(heading, "The length or area.",
                         [](BorderPart border) { return border.mesh->facet_measure(facet_of(border)); });
    declare_vector<BorderPart>(library, ".N(border)", "The unit normal out of the cell that it bounds.",
                               [](const BorderPart& border) { return border.mesh->facet_normal(facet_of(border)); });
}

void declare_located_points(Library& library) {
    constexpr std::string_view help = "Finds the cell that holds a point, or the nearest one.";
    library.function("()(mesh, x, y)", help,
                     [](const MeshValue& mesh, double x, double y) { return locate(mesh, x, y, 0); });
    library.function("()(mesh, x, y, z)", help, locate);
    for (const std::string_view heading : {".nuTriangle(point)", ".nuTet(point)"})
        library.function(heading, "The number of the cell.",
                         [](const LocatedPoint& point) -> Integer { return point.cell; });
    library.function(".region(point)", "The region of the cell.",
                     [](const LocatedPoint& point) -> Integer { return point.region; });
    declare_vector<LocatedPoint>(library, ".P(point)", "The position.",
                                 [](const LocatedPoint& point) { return point.position; });
}

} // namespace

void declare_mesh_parts(Library& library) {
    library.topic("The parts of a mesh");
    declare_vertices(library);
    declare_cells(library);
    declare_border_elements(library);
    declare_located_points(library);
}

} // namespace ritz
