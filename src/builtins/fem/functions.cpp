// Finite element functions in a script: their declaration, their members, and assignment to them.
#include "forms/function_values.hpp"

#include "builtins/fem/spaces.hpp"
#include "builtins/fem/topics.hpp"
#include "compile/compiler.hpp"
#include "compile/doubts/points.hpp"
#include "fem/transfer/interpolation.hpp"
#include "runtime/profile.hpp"
#include "runtime/tracer.hpp"
#include "syntax/ast.hpp"
#include "values/fem/services.hpp"

#include <algorithm>

namespace ritz {
namespace {

using Nodes = std::vector<NodePtr>;

/// Copies the coefficients, if `values` are the components of a function of the target's space.
template <class Scalar>
bool copy_if_alike(const Nodes& values, Coefficients<Scalar>& target) {
    std::shared_ptr<Coefficients<Scalar>> source;
    for (std::size_t i = 0; i < values.size(); ++i) {
        const Node& value = *values[i];
        if (!value.type->is_a(type_of<Function<Scalar>>()) || value.traits.varies || !value.traits.pure()) return false;
        const auto function = value_of<Function<Scalar>>(value);
        if (i == 0) source = function->coefficients;
        if (function->coefficients != source || function->component != static_cast<int>(i)) return false;
    }
    const SpacePtr space = target.fespace().current();
    if (!source->is_set() || *source->space() != *space) return false;
    target.move_to(space);
    target.values()->assign(*source->values());
    return true;
}

template <class Scalar>
NodePtr make_assignment(const Call& call, const Nodes& targets, const Nodes& values) {
    Nodes numbers;
    for (const NodePtr& value : values) {
        if (!is_complex<Scalar> && (value->type == &type_of<Complex>() || is_complex_function(*value)))
            compile_error(value->location, "a complex value cannot be assigned to a real finite element function",
                          "take its `real`, `imag` or `abs`, or declare the function as `Vh<complex>`");
        doubt_hidden_coordinates(call.compiler, *value);
        numbers.push_back(call.compiler.convert(value, type_of<Scalar>()));
    }
    // Random numbers and counters must come out as in FreeFEM, which evaluates on each cell in turn.
    const bool pure = std::ranges::all_of(numbers, [](const NodePtr& number) { return number->traits.pure(); });
    const DofVisits visits = pure ? DofVisits::once : DofVisits::on_each_cell;
    const auto assign = [&session = call.session, targets, values, numbers, visits] {
        const auto target = whole_function<Scalar>(targets);
        if (!copy_if_alike(values, *target)) {
            Tracer tracer(session);
            std::vector<ComplexSymbol> symbols;
            for (const NodePtr& number : numbers) symbols.push_back(tracer.trace(*number));
            interpolate_into(tracer, symbols, *target, visits);
        }
        return Value(Handle(std::make_shared<Function<Scalar>>(Function<Scalar>{target})));
    };
    // The result is the function, so that `u = v = 0` works.
    return make_action(*targets.front()->type, call.location, targets, assign);
}

Nodes items_of(const NodePtr& node) {
    if (!is_list(*node)) return {node};
    Nodes items;
    for (const NodePtr& item : node->operands)
        for (NodePtr& leaf : items_of(item)) items.push_back(std::move(leaf));
    return items;
}

/// `u = f` and `[u, v] = [f, g]`
NodePtr assign_functions(const Call& call) {
    const Nodes targets = items_of(call.arguments[0]);
    const Nodes values = items_of(call.arguments[1]);
    if (targets.empty() || !is_function(*targets.front())) return nullptr;
    const Type& type = *targets.front()->type;
    const bool alike =
        std::all_of(targets.begin(), targets.end(), [&](const NodePtr& target) { return target->type == &type; });
    if (!alike || type.component_count != static_cast<int>(targets.size()))
        compile_error(call.arguments[0]->location,
                      fmt::format("the left side must be one whole function, and {} belongs to one with {} component{}",
                                  call.compiler.quote(targets.front()->location), type.component_count,
                                  type.component_count == 1 ? "" : "s"),
                      type.component_count == 1 ? "assign to each function in a statement of its own"
                                                : "assign to all its components at once: `[u1, u2] = [f1, f2];`");
    if (values.size() != targets.size())
        compile_error(call.location, fmt::format("{} values cannot be assigned to a function with {} components",
                                                 values.size(), targets.size()));
    return is_complex_function(*targets.front()) ? make_assignment<Complex>(call, targets, values)
                                                 : make_assignment<double>(call, targets, values);
}

/// `u([X, Y]) = f`, which is `u = f(X, Y)`
NodePtr assign_composed(const Call& call) {
    Nodes operands{call.arguments[2]};
    for (const NodePtr& coordinate : call.arguments[1]->operands) operands.push_back(coordinate);
    return call.compiler.apply("=", {call.arguments[0], call.compiler.apply("()", operands, call.location)},
                               call.location);
}

/// Compiles one declarator of `Vh u = f, [v, w], ...;` or of `Vh[int] u(n), ...;`.
template <class Scalar>
class FunctionDeclaration {
public:
    FunctionDeclaration(Compiler& compiler, NodePtr space, const ast::Declarator& declarator)
        : compiler_(compiler), space_(std::move(space)), declarator_(declarator), location_(declarator.location),
          type_(compiler.intern({.name = Function<Scalar>::script_name(),
                                 .base = &type_of<Function<Scalar>>(),
                                 .parts = space_->type->parts,
                                 .component_count = space_->type->component_count})) {}

    StatementPtr functions() {
        if (declarator_.arguments)
            compile_error(location_, "a finite element function takes no size", "an array of them is `Vh[int] u(n);`");
        const NodePtr value = declarator_.initializer ? compiler_.compile(*declarator_.initializer) : nullptr;
        const Nodes uses = declare<Function<Scalar>>(type_, [space = space_] {
            return Function<Scalar>{std::make_shared<Coefficients<Scalar>>(value_of<SpaceValue>(*space))};
        });
        if (value && uses.size() > 1 && value->type->is_number())
            compile_error(value->location,
                          fmt::format("a function with {} components needs a value for each", uses.size()),
                          "list them in square brackets");
        if (value) {
            const NodePtr target = uses.size() == 1 || !is_list(*value) ? uses.front() : make_list(uses, location_);
            add_step(compiler_.apply("=", {target, value}, location_));
        }
        return make_block(std::move(steps_));
    }

    StatementPtr arrays() {
        if (declarator_.initializer || (declarator_.arguments && declarator_.arguments->size() != 1))
            compile_error(location_, "an array of finite element functions takes its size alone",
                          "write `Vh[int] u(n);`");
        const NodePtr size =
            declarator_.arguments
                ? compiler_.convert(compiler_.compile(*declarator_.arguments->front().value), type_of<Integer>())
                : make_constant(Integer{0}, location_);
        const Type& type = compiler_.intern({.name = FunctionArray<Scalar>::script_name(),
                                             .base = &type_of<FunctionArray<Scalar>>(),
                                             .parts = {&type_}});
        declare<FunctionArray<Scalar>>(type, [space = space_, size] {
            using Items = typename decltype(FunctionArray<Scalar>::items)::element_type;
            const FunctionArray<Scalar> array{value_of<SpaceValue>(*space), std::make_shared<Items>()};
            array.resize(value_of<Integer>(*size));
            return array;
        });
        return make_block(std::move(steps_));
    }

private:
    /// A variable for each component, which share what `make` gives.
    template <class Component>
    Nodes declare(const Type& type, std::function<Component()> make) {
        std::vector<VariablePtr> variables;
        Nodes uses;
        for (const ast::Identifier& name : declarator_.names) {
            variables.push_back(compiler_.declare_variable(name, type));
            uses.push_back(make_use(variables.back(), name.location));
        }
        add_step(make_computed(type_of<void>(), location_, {}, [variables, make] {
            Component component = make();
            for (const VariablePtr& variable : variables) {
                variable->value = Handle(std::make_shared<Component>(component));
                ++component.component;
            }
            return Value();
        }));
        return uses;
    }

    void add_step(NodePtr step) { steps_.push_back(make_evaluation(compiler_.session(), std::move(step), location_)); }

    Compiler& compiler_;
    NodePtr space_;
    const ast::Declarator& declarator_;
    Location location_;
    const Type& type_;
    std::vector<StatementPtr> steps_;
};

StatementPtr declare_function(Compiler& compiler, const ast::TypeName& type, const ast::Declarator& declarator) {
    const NodePtr space = compiler.lookup(type.base);
    const int count = space->type->component_count;
    if (static_cast<int>(declarator.names.size()) != count)
        compile_error(declarator.location,
                      fmt::format("the functions of `{}` have {} component{}, and this names {}", type.base.text, count,
                                  count == 1 ? "" : "s", declarator.names.size()),
                      count == 1 ? "leave out the square brackets" : "name each, in square brackets: `Vh [u1, u2];`");
    const bool is_array = type.indices == std::vector<std::string>{"int"};
    if ((!is_array && !type.indices.empty()) ||
        (!type.scalar.empty() && type.scalar != "real" && type.scalar != "complex"))
        compile_error(type.location, fmt::format("there is no type {}", compiler.quote(type.location)),
                      "a `fespace` gives the types `Vh`, `Vh<complex>`, `Vh[int]` and `Vh<complex>[int]`");
    const auto compile = [&](auto declaration) { return is_array ? declaration.arrays() : declaration.functions(); };
    return type.scalar == "complex" ? compile(FunctionDeclaration<Complex>(compiler, space, declarator))
                                    : compile(FunctionDeclaration<double>(compiler, space, declarator));
}

void declare_value_as(Library& library, const Type& function, const Type& number, int cost) {
    library.conversion_form(
        function, number, [cost](const Compiler&, const Node&) { return cost; },
        [&number](const Call& call) {
            return call.compiler.convert(
                make_field_value(call.session, call.arguments.front(), Derivative::none, call.location), number);
        });
}

const Type& first_part(const Call& call) {
    return *call.arguments.front()->type->parts.front();
}

template <class Scalar>
NodePtr mesh_of_function(const Call& call) {
    const NodePtr& function = call.arguments.front();
    return make_computed(first_part(call), call.location, {function}, [function] {
        const SpacePtr& space = value_of<Function<Scalar>>(*function)->coefficients->space();
        return Value(make_mesh_value(*function->type->parts.front(), space->shared_mesh()));
    });
}

template <class Scalar>
void declare_members(Library& library) {
    using OneFunction = const Function<Scalar>&;
    const Parameter function{&type_of<Function<Scalar>>()};
    library.function("[](u)", "The coefficients of the whole function, of all its components.",
                     [](OneFunction u) { return u.coefficients->values(); });
    library.function(".n(u)", "The number of coefficients.",
                     [](OneFunction u) { return u.coefficients->values()->size(); });
    library.function(".refresh(u)", "Has no effect: no value of a function is ever kept from one use to the next.",
                     [](OneFunction /*u*/) { return true; });
    library.form(".Th(u)", "The mesh that the function was built on.", {function}, mesh_of_function<Scalar>);
    // A list would otherwise be taken for an array of coefficients.
    for (const Type* value : {&type_of<Anything>(), &type_of<List>()})
        library.form("=(u, f)", "Interpolates an expression of the point, on the current mesh of the function's space.",
                     {function, {value}}, assign_functions);
    library.form("()=(u, position, f)", "`u([X, Y]) = f` interpolates `f(X, Y)`.",
                 {function, {&type_of<double>(), Passing::expressions}, {&type_of<Scalar>()}}, assign_composed);
    library.function("=(u, coefficients)", "Sets the coefficients, on the current mesh of the function's space.",
                     [](OneFunction u, const Array<Scalar>& coefficients) {
                         const Array<Scalar> copy = coefficients;
                         u.coefficients->move_to(u.coefficients->fespace().current());
                         u.coefficients->values()->assign(copy);
                     });
}

template <class Scalar>
void declare_array_members(Library& library) {
    using Functions = const FunctionArray<Scalar>&;
    for (const std::string_view heading : {"[](u, i)", "()(u, i)"})
        library.function(heading, "One of the functions.", [](Functions u, Integer i) { return u.at(i); })
            .returning(first_part);
    library.function(".n(u)", "The number of functions.", [](Functions u) { return u.size(); });
    library.function(".resize(u, n)", "Keeps the first functions, and adds zero ones.",
                     [](Functions u, Integer size) { u.resize(size); });
    library.traversal({&type_of<FunctionArray<Scalar>>(),
                       {{&type_of<Integer>()}, {}},
                       [](const Handle& container, const Visit& visit) {
                           Functions u = *static_cast<const FunctionArray<Scalar>*>(container.get());
                           for (Integer i = 0; i < u.size(); ++i)
                               if (!visit({i, Handle(std::make_shared<Function<Scalar>>(u.at(i)))})) return;
                       }});
}

} // namespace

void declare_functions(Library& library) {
    library.topic("Finite element functions");
    library.declaration(type_of<SpaceValue>(), declare_function);
    library.declaration(type_of<SpaceProduct>(),
                        [](Compiler&, const ast::TypeName& type, const ast::Declarator&) -> StatementPtr {
                            compile_error(type.location, "a composite space has no functions of its own",
                                          "declare one in each of its parts");
                        });
    declare_members<double>(library);
    declare_members<Complex>(library);
    declare_array_members<double>(library);
    declare_array_members<Complex>(library);
    library.form("=(components, values)", "Interpolates into a function with several components.",
                 {{&type_of<List>()}, {&type_of<List>()}}, assign_functions);

    using namespace conversion_cost;
    const Type& real = type_of<Function<double>>();
    declare_value_as(library, real, type_of<double>(), reshaping);
    declare_value_as(library, real, type_of<Complex>(), reshaping + widening);
    declare_value_as(library, real, type_of<Integer>(), reshaping + narrowing);
    declare_value_as(library, real, type_of<bool>(), reshaping + narrowing + widening);
    declare_value_as(library, type_of<Function<Complex>>(), type_of<Complex>(), reshaping);
}

} // namespace ritz
