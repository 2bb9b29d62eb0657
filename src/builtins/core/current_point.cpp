// The names that describe the current point: its coordinates, and the cell and the facet that it lies on.
#include "runtime/current_point.hpp"

#include "builtins/core/topics.hpp"
#include "compile/compiler.hpp"
#include "fem/kernel/evaluation.hpp"
#include "runtime/tracer.hpp"
#include "values/numbers/formal.hpp"

namespace ritz {
namespace {

/// One of the PointVariables.
template <class T>
class PointVariable final : public Expression<T> {
public:
    explicit PointVariable(T& variable) {
        this->storage = &variable;
        this->assignable = true;
    }
    T evaluate() const override { return *static_cast<const T*>(this->storage); }
};

template <class T>
std::unique_ptr<Node> reader_of(T& variable) {
    return std::make_unique<PointVariable<T>>(variable);
}

std::shared_ptr<Node> read_quantity(const Call& call, Quantity quantity, const Type& type) {
    auto& point = call.session.service<CurrentPoint>();
    switch (quantity) {
    case Quantity::x: return make_node(reader_of(point.x), type, call.location);
    case Quantity::y: return make_node(reader_of(point.y), type, call.location);
    case Quantity::z: return make_node(reader_of(point.z), type, call.location);
    case Quantity::label: return make_node(reader_of(point.label), type, call.location);
    case Quantity::region: return make_node(reader_of(point.region), type, call.location);
    default:
        return make_computed(type, call.location, {}, [&point, quantity, whole = type.storage == Storage::integer] {
            const double value = quantity_at(quantity, point.state());
            return whole ? Value(static_cast<Integer>(value)) : Value(value);
        });
    }
}

NodePtr make_quantity(const Call& call, Quantity quantity, const Type& type = type_of<double>()) {
    const auto node = read_quantity(call, quantity, type);
    node->traits.varies = true;
    node->rule = std::make_shared<PointRule>(PointRule{[quantity](Tracer& tracer, const Node& /*node*/) {
        return tracer.as_complex(tracer.graph.quantity(quantity));
    }});
    return node;
}

struct NamedQuantity {
    std::string_view name;
    std::string_view help;
    Quantity quantity;
};

constexpr NamedQuantity real_quantities[] = {
    {"x", "The first coordinate of the current point.", Quantity::x},
    {"y", "The second coordinate of the current point.", Quantity::y},
    {"z", "The third coordinate of the current point.", Quantity::z},
    {"hTriangle", "The length of the current cell's longest edge.", Quantity::cell_diameter},
    {"area", "The area of the current triangle, or face.", Quantity::area},
    {"volume", "The measure of the current cell.", Quantity::cell_measure},
    {"lenEdge", "The length of the current edge, or of one edge of the current cell.", Quantity::facet_measure},
    {"edgeOrientation", "1 or -1: the direction of the current edge in its cell.", Quantity::facet_orientation},
};

constexpr NamedQuantity integer_quantities[] = {
    {"label", "The label of the current border or vertex; 0 inside.", Quantity::label},
    {"region", "The region of the current cell.", Quantity::region},
    {"nuTriangle", "The number of the current cell.", Quantity::cell_number},
    {"nuTet", "The number of the current cell.", Quantity::cell_number},
    {"nuEdge", "The number of the current edge in its cell.", Quantity::facet_number},
    {"nuFace", "The number of the current face in its cell.", Quantity::facet_number},
    {"nuVertex", "The number of the current end in its cell, on a curve.", Quantity::facet_number},
    {"nTonEdge", "How many cells share the current edge or face.", Quantity::cells_on_facet},
    {"nElementonB", "How many cells share the current edge or face.", Quantity::cells_on_facet},
};

/// Each is followed by its other two coordinates.
constexpr NamedQuantity vector_quantities[] = {
    {"P", "The current point.", Quantity::x},
    {"N", "The unit normal out of the current cell, on a border, an edge or a face.", Quantity::normal_x},
    {"Ns", "The unit normal of the current cell of a surface.", Quantity::surface_normal_x},
    {"Nt", "The unit normal of the current cell of a surface.", Quantity::surface_normal_x},
    {"Tl", "The unit tangent of the current cell of a curve.", Quantity::tangent_x},
};

void declare_vectors(Library& library) {
    for (const NamedQuantity& named : vector_quantities)
        library.value_form(named.name, named.help, [first = static_cast<int>(named.quantity)](const Call& call) {
            std::vector<NodePtr> coordinates;
            for (int axis = 0; axis < 3; ++axis)
                coordinates.push_back(make_quantity(call, static_cast<Quantity>(first + axis)));
            return make_list(std::move(coordinates), call.location, type_of<PointList>());
        });
    int axis = 0;
    for (const std::string_view heading : {".x(point)", ".y(point)", ".z(point)"})
        library.form(heading, "A coordinate.", {{&type_of<PointList>()}},
                     [axis = axis++](const Call& call) { return call.arguments.front()->operands[axis]; });
}

void declare_facet_test(Library& library, std::string_view name, std::string_view help, Integer cell_count) {
    library.value_form(name, help, [cell_count](const Call& call) {
        const NodePtr count = make_quantity(call, Quantity::cells_on_facet, type_of<Integer>());
        const NodePtr test =
            call.compiler.apply("==", {count, make_constant(cell_count, call.location)}, call.location);
        return call.compiler.convert(test, type_of<Integer>());
    });
}

/// Of two cells, the one with the lower number.
NodePtr compile_unique_facet(const Call& call) {
    const auto apply = [&](std::string_view name, std::vector<NodePtr> operands) {
        return call.compiler.apply(name, std::move(operands), call.location);
    };
    const NodePtr cell = make_quantity(call, Quantity::cell_number);
    const NodePtr count = make_quantity(call, Quantity::cells_on_facet, type_of<Integer>());
    const NodePtr alone = apply("==", {count, make_constant(Integer{1}, call.location)});
    return call.compiler.convert(apply("|", {alone, apply("<", {cell, apply("otherside", {cell})})}),
                                 type_of<Integer>());
}

} // namespace

void declare_current_point(Library& library) {
    library.topic("The current point");
    for (const NamedQuantity& named : real_quantities)
        library.value_form(named.name, named.help,
                           [&named](const Call& call) { return make_quantity(call, named.quantity); });
    for (const NamedQuantity& named : integer_quantities)
        library.value_form(named.name, named.help, [&named](const Call& call) {
            return make_quantity(call, named.quantity, type_of<Integer>());
        });
    declare_vectors(library);

    for (const std::string_view name : {"BoundaryEdge", "BoundaryBE"})
        declare_facet_test(library, name, "1 on an edge of the boundary, and otherwise 0.", 1);
    for (const std::string_view name : {"InternalEdge", "InternalBE"})
        declare_facet_test(library, name, "1 on an edge between two cells, and otherwise 0.", 2);
    library.value_form("uniqueBE", "1 from only one of the cells that share the current edge or face.",
                       compile_unique_facet);
    library
        .value("inside", "Whether the current point lies in the mesh where it was last looked for.",
               [](Session& session) { return !session.service<CurrentPoint>().state().place.outside; })
        .varying();
    library.constant("notaregion", "The region of a point outside the mesh.",
                     Integer{std::numeric_limits<std::int32_t>::min()});
}

} // namespace ritz
