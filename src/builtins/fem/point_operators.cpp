// Operators on expressions of the point: derivatives, values elsewhere, transport and jumps.
#include "builtins/fem/topics.hpp"
#include "compile/compiler.hpp"
#include "fem/kernel/evaluation.hpp"
#include "forms/function_values.hpp"
#include "runtime/current_point.hpp"
#include "runtime/tracer.hpp"
#include "symbolic/complex_expression.hpp"
#include "values/fem/services.hpp"
#include "values/numbers/formal.hpp"

namespace ritz {
namespace {

using Nodes = std::vector<NodePtr>;

/// An operation that only a graph can do, even at a single point. Its type is that of its first operand.
NodePtr make_graph_operation(const Call& call, const Nodes& operands, PointRule rule) {
    const Type& type = *operands.front()->type;
    // The rule needs a node to read its operands from, and the result cannot hold itself.
    const auto evaluate_here = [&session = call.session, trace = rule.trace, &type,
                                list = make_list(operands, call.location)] {
        Tracer tracer(session);
        const ComplexSymbol symbol = trace(tracer, *list);
        const std::vector<double> parts =
            evaluate_at(workspace(session), tracer.graph, std::array{symbol.real, symbol.imaginary},
                        session.service<CurrentPoint>().state());
        return type.storage == Storage::complex ? Value(Complex(parts[0], parts[1])) : Value(parts[0]);
    };
    const auto node = make_computed(type, call.location, operands, evaluate_here);
    node->traits.varies = true;
    node->rule = std::make_shared<PointRule>(std::move(rule));
    return node;
}

/// Declares a linear operation on one real or complex expression.
void declare_linear(Library& library, const std::string& heading, std::string_view help,
                    const std::function<Symbol(Graph&, Symbol)>& operation) {
    const PointRule rule{[operation](Tracer& tracer, const Node& node) {
                             return map_parts(tracer.trace_as_function_of_point(*node.operands.front()),
                                              [&](Symbol part) { return operation(tracer.graph, part); });
                         },
                         Linearity::first_operand};
    for (const Type* number : {&type_of<double>(), &type_of<Complex>()})
        library.form(heading, help, {{number}},
                     [rule](const Call& call) { return make_graph_operation(call, call.arguments, rule); });
}

void declare_derivatives(Library& library) {
    const std::string_view help = "A partial derivative of a function, or of an expression of the point.";
    for (const std::string name : {"dx", "dy", "dz", "dxx", "dxy", "dxz", "dyx", "dyy", "dyz", "dzx", "dzy", "dzz"}) {
        const std::string axes = name.substr(1);
        Derivative derivative = Derivative::none;
        for (const char axis : axes) derivative = further(derivative, axis - 'x');
        for (const Type* function : {&type_of<Function<double>>(), &type_of<Function<Complex>>()})
            library.form(name + "(u)", help, {{function}}, [derivative](const Call& call) {
                return make_field_value(call.session, call.arguments.front(), derivative, call.location);
            });
        declare_linear(library, name + "(u)", help, [axes](Graph& graph, Symbol value) {
            for (const char axis : axes) value = graph.differentiate(value, axis - 'x');
            return value;
        });
    }
}

ComplexSymbol trace_elsewhere(Tracer& tracer, const Node& node) {
    const ComplexSymbol value = tracer.trace_as_function_of_point(*node.operands[0]);
    const std::array position{tracer.real(*node.operands[1]), tracer.real(*node.operands[2]),
                              tracer.real(*node.operands[3])};
    return map_parts(value, [&](Symbol part) { return tracer.graph.at(part, position); });
}

/// `f(x, y)`, `f(x, y, z)` and `f(P)`
NodePtr make_value_elsewhere(const Call& call) {
    Nodes operands = call.arguments;
    if (operands.size() == 2) {
        operands.pop_back();
        for (const NodePtr& coordinate : call.arguments[1]->operands) operands.push_back(coordinate);
    }
    if (operands.size() == 3) operands.push_back(make_constant(0.0, call.location));
    const auto node = make_computed(
        *operands[0]->type, call.location, operands, [operands, &point = call.session.service<CurrentPoint>()] {
            const Point position{value_of<double>(*operands[1]), value_of<double>(*operands[2]),
                                 value_of<double>(*operands[3])};
            const CurrentPoint::Visit visit(point, {.position = position});
            return evaluate(*operands[0]);
        });
    node->traits.varies = operands[1]->traits.varies || operands[2]->traits.varies || operands[3]->traits.varies;
    node->rule = std::make_shared<PointRule>(PointRule{.trace = trace_elsewhere, .reads_elsewhere = true});
    return node;
}

/// `u(x)`, which is for a function on a curve alone.
NodePtr make_value_on_line(const Call& call) {
    if (mesh_kind(*call.arguments[0]->type->parts.front()) != MeshKind::curve) return nullptr;
    return call.compiler.apply("()", {call.arguments[0], call.arguments[1], make_constant(0.0, call.location)},
                               call.location);
}

void declare_values_elsewhere(Library& library) {
    const std::string_view help = "The value of a function, or of an expression of the point, at another point.";
    const Parameter real{&type_of<double>()};
    for (const Type* number : {&type_of<Integer>(), real.type, &type_of<Complex>()}) {
        library.form("()(f, x, y)", help, {{number}, real, real}, make_value_elsewhere);
        library.form("()(f, x, y, z)", help, {{number}, real, real, real}, make_value_elsewhere);
        library.form("()(f, point)", help, {{number}, {&type_of<PointList>()}}, make_value_elsewhere);
    }
    for (const Type* function : {&type_of<Function<double>>(), &type_of<Function<Complex>>()})
        library.form("()(u, x)", "The value of a function on a `meshL` at (x, 0, 0).", {{function}, real},
                     make_value_on_line);
}

/// The operands are the value, the time, then the velocity.
ComplexSymbol trace_convection(Tracer& tracer, const Node& node) {
    std::vector<Symbol> velocity;
    for (const NodePtr& component : std::span(node.operands).subspan(2))
        velocity.push_back(tracer.trace_as_function_of_point(*component).real);
    const Symbol time = tracer.real(*node.operands[1]);
    return map_parts(tracer.trace_as_function_of_point(*node.operands[0]),
                     [&](Symbol part) { return tracer.graph.convect(velocity, time, part); });
}

NodePtr make_convection(const Call& call) {
    const Nodes& velocity = call.arguments[0]->operands;
    if (velocity.size() != 2 && velocity.size() != 3)
        compile_error(call.arguments[0]->location,
                      fmt::format("a velocity has 2 or 3 components, not {}", velocity.size()));
    Nodes operands{call.arguments[2], call.arguments[1]};
    operands.insert(operands.end(), velocity.begin(), velocity.end());
    return make_graph_operation(call, operands, {.trace = trace_convection, .reads_elsewhere = true});
}

double characteristic_function(Session& session, const MeshValue& mesh) {
    Index hint = no_index;
    return place_in(*mesh, session.service<CurrentPoint>().state(), hint).outside ? 0 : 1;
}

} // namespace

void declare_point_operators(Library& library) {
    library.topic("Expressions of the point");
    declare_derivatives(library);
    declare_values_elsewhere(library);
    const Parameter real{&type_of<double>()};
    for (const Type* number : {real.type, &type_of<Complex>()})
        library.form("convect(velocity, time, f)", "`f` where the flow carries the current point in `time`.",
                     {{real.type, Passing::expressions}, real, {number}}, make_convection);

    declare_linear(library, "jump(f)", "Across the current edge or face: the value outside, less that inside.",
                   &Graph::jump);
    for (const char* heading : {"mean(f)", "average(f)"})
        declare_linear(library, heading, "The average of the two sides of the current edge or face.", &Graph::mean);
    declare_linear(library, "otherside(f)", "The value on the other side of the current edge or face.",
                   &Graph::other_side);
    library.function("chi(mesh)", "1 where the current point is in the mesh, and otherwise 0.", characteristic_function)
        .varying();
}

} // namespace ritz
