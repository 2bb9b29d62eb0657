// The cells, vertices and border elements of a mesh: `Th[k][i].x`, `Th.be(k).label`, `Th(x, y).region`.
#include "builtins/mesh/topics.hpp"
#include "compile/compiler.hpp"
#include "mesh/core/boundary.hpp"
#include "mesh/core/topology.hpp"
#include "mesh/core/wording.hpp"
#include "values/mesh/mesh.hpp"
#include "values/numbers/formal.hpp"

namespace ritz {
namespace {

enum class PartKind { cell, vertex, border };

template <PartKind kind>
struct Part {
    static std::string script_name() {
        return kind == PartKind::cell ? "element" : kind == PartKind::vertex ? "vertex" : "border element";
    }

    const Mesh* mesh = nullptr;
    Index number = 0;
    /// Null while a variable of the script is sure to hold the mesh.
    MeshPtr holder;
};

using CellPart = Part<PartKind::cell>;
using VertexPart = Part<PartKind::vertex>;
using BorderPart = Part<PartKind::border>;

/// Scripts loop over every cell with these, so a part goes from one node to the next without being allocated, and
/// without counting a reference to its mesh.
template <PartKind kind>
class PartExpression : public Expression<Handle> {
public:
    /// A part that is not `lasting` must be used before anything else of the script runs.
    virtual Part<kind> part(bool lasting) const = 0;
    Handle evaluate() const override { return std::make_shared<Part<kind>>(part(true)); }
};

} // namespace

/// A part that is taken by value is the only parameter. One that is taken by reference lasts.
template <PartKind kind>
struct binding::Argument<Part<kind>> {
    static Parameter parameter() { return {&type_of<Part<kind>>()}; }
    Argument(const Call& call, std::size_t& next)
        : node(call.arguments[next++].get()), direct(dynamic_cast<const PartExpression<kind>*>(node)) {}
    Part<kind> load(bool lasting = false) const {
        return direct != nullptr ? direct->part(lasting) : *value_of<Part<kind>>(*node);
    }
    static Part<kind>&& pass(Part<kind>& part) { return std::move(part); }

    const Node* node;
    const PartExpression<kind>* direct;
};

namespace {

/// Gives the number of a part from that of its owner, if it has one, and the script's index.
using Select = Index (*)(const Mesh& mesh, Index owner, Integer index);

/// Picks a part of an `Owner`, which is a mesh or another part.
template <PartKind kind, class Owner, Select select>
class PartSelection final : public PartExpression<kind> {
public:
    explicit PartSelection(const Call& call, std::size_t next = 0) : owner_(call, next), index_(*call.arguments[1]) {}

    Part<kind> part(bool lasting) const override {
        try {
            // The index comes first, as computing it may assign another mesh to the variable.
            const Integer index = index_();
            if constexpr (std::is_reference_v<Owner>) {
                const binding::Borrowed borrowed = owner_.load();
                const MeshPtr& mesh = owner_.pass(borrowed).shared();
                return {mesh.get(), select(*mesh, no_index, index), lasting || borrowed.owner ? mesh : nullptr};
            } else {
                Owner owner = owner_.load(lasting);
                return {owner.mesh, select(*owner.mesh, owner.number, index), std::move(owner.holder)};
            }
        } catch (...) {
            rethrow_at(this->location);
        }
    }

private:
    binding::Argument<Owner> owner_;
    Operand<Integer> index_;
};

template <PartKind kind, class Owner, Select select>
void declare_selection(Library& library, std::string_view heading, std::string_view help) {
    Overload& overload =
        library.form(heading, help, {binding::Argument<Owner>::parameter(), {&type_of<Integer>()}}, nullptr);
    overload.result = &type_of<Part<kind>>();
    overload.instantiate = [](const Call& call) {
        return std::unique_ptr<Node>(new PartSelection<kind, Owner, select>(call));
    };
}

/// A null name stands for that of the mesh's cells.
[[noreturn]] void fail_missing(const Mesh& mesh, Integer number, Integer count, const char* item, const char* owner) {
    const auto name = [&](const char* given) { return given != nullptr ? given : cell_noun(mesh.dimension()); };
    fail("there is no {} {}: the {} has {}, numbered from 0", name(item), number, name(owner), count);
}

Index checked(const Mesh& mesh, Integer number, Integer count, const char* item, const char* owner) {
    if (number < 0 || number >= count) fail_missing(mesh, number, count, item, owner);
    return static_cast<Index>(number);
}

Index cell_of(const Mesh& mesh, Index /*owner*/, Integer cell) {
    return checked(mesh, cell, mesh.cell_count(), nullptr, "mesh");
}

Index vertex_of(const Mesh& mesh, Index /*owner*/, Integer vertex) {
    return checked(mesh, vertex, mesh.vertex_count(), "vertex", "mesh");
}

Index border_of(const Mesh& mesh, Index /*owner*/, Integer border) {
    return checked(mesh, border, mesh.border_count(), "border element", "mesh");
}

Index cell_corner(const Mesh& mesh, Index cell, Integer corner) {
    return mesh.cell(cell)[checked(mesh, corner, mesh.dimension() + 1, "vertex", nullptr)];
}

Index border_corner(const Mesh& mesh, Index border, Integer corner) {
    return mesh.border(border)[checked(mesh, corner, mesh.dimension(), "vertex", "border element")];
}

CellFacet facet_of(const BorderPart& border) {
    return border.mesh->border_facets()[border.number];
}

CellPart adjacent_cell(const CellPart& cell, Integer& side) {
    const Mesh& mesh = *cell.mesh;
    const CellFacet other = across(mesh, {cell.number, checked(mesh, side, mesh.dimension() + 1, "side", nullptr)});
    if (other.cell == no_index) return cell;
    side = other.facet;
    return {&mesh, other.cell, cell.holder};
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
    declare_selection<PartKind::vertex, const MeshValue&, vertex_of>(library, "()(mesh, i)", "A vertex.");
    declare_selection<PartKind::vertex, CellPart, cell_corner>(library, "[](element, i)", "A vertex of a cell.");
    declare_selection<PartKind::vertex, BorderPart, border_corner>(library, "[](border, i)",
                                                                   "A vertex of a border element.");
    library.function(".x(vertex)", "A coordinate.",
                     Inlined{[](VertexPart at) { return at.mesh->vertex(at.number).x; }});
    library.function(".y(vertex)", "A coordinate.",
                     Inlined{[](VertexPart at) { return at.mesh->vertex(at.number).y; }});
    library.function(".z(vertex)", "A coordinate.",
                     Inlined{[](VertexPart at) { return at.mesh->vertex(at.number).z; }});
    library.function(".label(vertex)", "The label.",
                     [](VertexPart at) -> Integer { return at.mesh->vertex_label(at.number); });
    declare_vector<VertexPart>(library, ".P(vertex)", "The position.",
                               [](const VertexPart& at) { return at.mesh->vertex(at.number); });
}

void declare_cells(Library& library) {
    declare_number<PartKind::cell>(library);
    declare_selection<PartKind::cell, const MeshValue&, cell_of>(library, "[](mesh, k)", "A cell.");
    for (const std::string_view heading : {".region(element)", ".label(element)"})
        library.function(heading, "The region.",
                         [](CellPart cell) -> Integer { return cell.mesh->region(cell.number); });
    for (const std::string_view heading :
         {".measure(element)", ".mesure(element)", ".area(element)", ".volume(element)", ".length(element)"})
        library.function(heading, "The length, area or volume.",
                         Inlined{[](CellPart cell) { return cell.mesh->cell_measure(cell.number); }});
    library
        .function(".adj(element, side)",
                  "The cell across a side, or the same cell on the boundary. `side` becomes that cell's number for it.",
                  adjacent_cell)
        .with_effects();
}

void declare_border_elements(Library& library) {
    declare_number<PartKind::border>(library);
    declare_selection<PartKind::border, const MeshValue&, border_of>(library, ".be(mesh, k)", "A border element.");
    library.function(".be(mesh)", "Without an index, it names the border elements and has no value.",
                     [](const MeshValue& /*mesh*/) {});
    library.function(".label(border)", "The label.",
                     [](BorderPart border) -> Integer { return border.mesh->border_label(border.number); });
    library.function(".Element(border)", "The cell that it bounds.", [](const BorderPart& border) {
        return CellPart{border.mesh, facet_of(border).cell, border.holder};
    });
    library.function(".whoinElement(border)", "Its number among the sides of that cell.",
                     [](BorderPart border) -> Integer { return facet_of(border).facet; });
    for (const std::string_view heading : {".measure(border)", ".mesure(border)", ".length(border)", ".area(border)"})
        library.function(heading, "The length or area.",
                         [](BorderPart border) { return border.mesh->facet_measure(facet_of(border)); });
    declare_vector<BorderPart>(library, ".N(border)", "The unit normal out of the cell that it bounds.",
                               [](const BorderPart& border) { return border.mesh->facet_normal(facet_of(border)); });
}

/// The corners of a triangle, in the order that makes it positive when it is seen from behind its normal.
using SeenTriangle = std::array<Point, 3>;

SeenTriangle seen_triangle(const Mesh& mesh, const Corners& corners) {
    return {mesh.vertex(corners[0]), mesh.vertex(corners[2]), mesh.vertex(corners[1])};
}

/// From the arguments that follow the point: a border element, a cell, or a cell and its face.
SeenTriangle triangle_of(std::span<const NodePtr> given) {
    if (given[0]->type == &type_of<BorderPart>()) {
        const std::shared_ptr<BorderPart> border = value_of<BorderPart>(*given[0]);
        if (border->mesh->dimension() != 3)
            fail("this needs a triangle, and only a `mesh3` has them as border elements");
        return seen_triangle(*border->mesh, facet_corners(border->mesh->data(), facet_of(*border)));
    }
    const std::shared_ptr<CellPart> cell = value_of<CellPart>(*given[0]);
    const Mesh& mesh = *cell->mesh;
    if (mesh.dimension() != (given.size() == 1 ? 2 : 3))
        fail("this needs a triangle, or a tetrahedron and the number of its face");
    if (given.size() == 1) return seen_triangle(mesh, entity_corners(mesh.data(), cell->number, 2, 0));
    const int face = checked(mesh, value_of<Integer>(*given[1]), 4, "face", nullptr);
    return seen_triangle(mesh, facet_corners(mesh.data(), {cell->number, face}));
}

/// Makes `name(O, triangle)` stand for `name(O, A, B, C)`.
NodePtr compile_seen_triangle(std::string_view name, const Call& call) {
    const std::vector<NodePtr> given(call.arguments.begin() + 1, call.arguments.end());
    // The triangle is found first, so that the script's arguments are evaluated once.
    const auto triangle = std::make_shared<SeenTriangle>();
    std::vector<NodePtr> arguments{call.arguments[0]};
    for (int corner = 0; corner < 3; ++corner) {
        std::vector<NodePtr> coordinates;
        for (int axis = 0; axis < 3; ++axis)
            coordinates.push_back(make_action(type_of<double>(), call.location, {},
                                              [triangle, corner, axis] { return Value((*triangle)[corner][axis]); }));
        arguments.push_back(make_list(std::move(coordinates), call.location, type_of<PointList>()));
    }
    const NodePtr measure = call.compiler.apply(name, std::move(arguments), call.location);
    return make_computed(type_of<double>(), call.location, call.arguments, [given, triangle, measure] {
        *triangle = triangle_of(given);
        return Value(value_of<double>(*measure));
    });
}

void declare_seen_triangles(Library& library) {
    const Parameter point{&type_of<List>()};
    const Parameter cell{&type_of<CellPart>()};
    for (const auto& [name, help] :
         {std::pair("solidangle", "The solid angle of a triangle, positive if its `N` or `Ns` points away from O."),
          std::pair("Volume",
                    "The volume between O and a triangle, positive if its `N` or `Ns` points away from O.")}) {
        const auto compile = [function = name](const Call& call) { return compile_seen_triangle(function, call); };
        library.form(std::string(name) + "(O, border)", help, {point, {&type_of<BorderPart>()}}, compile);
        library.form(std::string(name) + "(O, element)", help, {point, cell}, compile);
        library.form(std::string(name) + "(O, element, face)", help, {point, cell, {&type_of<Integer>()}}, compile);
    }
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
    declare_seen_triangles(library);
    declare_located_points(library);
}

} // namespace ritz
