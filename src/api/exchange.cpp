// Values and functions that pass between a host and its scripts.
#include "api/host_values.hpp"
#include "api/point_function.hpp"
#include "api/state.hpp"
#include "compile/scopes.hpp"
#include "values/arrays/array.hpp"
#include "values/mesh/mesh.hpp"

namespace ritz {
namespace {

/// A name that neither the scripts nor the library have given a value; null for any other target.
const ast::Name* new_name(const Compiler& compiler, const ast::Expression& target) {
    const auto* name = std::get_if<ast::Name>(&target.form);
    if (name == nullptr || compiler.scopes().find(name->text) != nullptr) return nullptr;
    const Overload* value = compiler.library().catalogue().value_named(name->text);
    return value != nullptr && value->assignable ? nullptr : name;
}

/// State is private to Interpreter, so these deduce it.
void assign(auto& state, const std::string& target, const Type& type, const std::function<Value()>& make) {
    Compiler& compiler = state.compiler;
    const NodePtr assignment = state.compile_expression(target, [&](const ast::Expression& syntax) {
        const NodePtr value = make_computed(type, syntax.location, {}, make);
        if (const ast::Name* name = new_name(compiler, syntax))
            return make_initialization(compiler.declare_variable({name->text, syntax.location}, type), value,
                                       syntax.location);
        return compiler.apply("=", {compiler.compile(syntax), value}, syntax.location);
    });
    state.execute([&] { assignment->run(); });
}

template <class T>
void read(auto& state, const std::string& expression, const auto& use) {
    const NodePtr node = state.compile_expression(expression, [&](const ast::Expression& syntax) {
        return state.compiler.convert(state.compiler.compile(syntax), type_of<T>());
    });
    state.execute([&] { use(value_of<T>(*node)); });
}

/// The name that is the whole target of an array keeps its variable, which forms may hold, but not its size.
NodePtr make_resized(Compiler& compiler, const ast::Expression& syntax, NodePtr target, const Type& type,
                     const HostValue& value) {
    const std::vector<Integer> shape = shape_of(value);
    if (!std::holds_alternative<ast::Name>(syntax.form) || target->type != &type || shape.size() != 1) return target;
    const NodePtr resize =
        compiler.apply(".resize", {target, make_constant(shape.front(), syntax.location)}, syntax.location);
    return make_action(type, syntax.location, {target}, [resize, target] {
        resize->run();
        return evaluate(*target);
    });
}

const Type& named_type(const std::string& name) {
    if (const Type* type = exchanged_type_named(name)) return *type;
    const std::string cause = fmt::format("a host's function cannot take or give a `{}`", name);
    const std::string help = "it can have numbers, strings, arrays, matrices and meshes, such as `real[int]`";
    throw ScriptFailure({{{}, cause, help, render({{}, cause, help}, {})}}, static_cast<int>(ErrorKind::compile));
}

/// `compute` evaluates the arguments, and gives a value of the type `result`.
void declare_host_function(Compiler& compiler, const std::string& name, const Type& result,
                           const std::vector<const Type*>& parameters,
                           std::function<Value(const std::vector<NodePtr>&)> compute) {
    Overload overload{.heading = name + "(", .result = &result};
    for (const Type* type : parameters) {
        overload.parameters.push_back({type});
        overload.heading +=
            fmt::format("{}a{}", overload.parameters.size() > 1 ? ", " : "", overload.parameters.size());
    }
    overload.heading += ")";
    overload.expand = [compute = std::move(compute), &result](const Call& call) {
        return make_action(result, call.location, call.arguments,
                           [compute, operands = call.arguments, location = call.location, &session = call.session] {
                               try {
                                   return compute(operands);
                               } catch (...) {
                                   // A host that interrupts and throws wants the script stopped, whatever it catches.
                                   session.check_interruption();
                                   rethrow_at(location);
                               }
                           });
    };
    Scopes& scopes = compiler.scopes();
    scopes.open();
    scopes.declare_function({name}, std::move(overload), make_constant(any_function_type(), Handle(), {}));
    scopes.end_script();
}

} // namespace

void Interpreter::set_integer(const std::string& target, std::int64_t value) {
    assign(*state_, target, type_of<Integer>(), [=] { return Value(value); });
}

void Interpreter::set_number(const std::string& target, double value) {
    assign(*state_, target, type_of<double>(), [=] { return Value(value); });
}

void Interpreter::set_text(const std::string& target, const std::string& value) {
    assign(*state_, target, type_of<std::string>(),
           [&] { return Value(Handle(std::make_shared<std::string>(value))); });
}

void Interpreter::set_array(const std::string& target, std::span<const double> values) {
    assign(*state_, target, type_of<Array<double>>(),
           [=] { return Value(Handle(std::make_shared<Array<double>>(values))); });
}

void Interpreter::set_mesh(const std::string& target, const MeshArrays& mesh) {
    set_value(target, mesh);
}

double Interpreter::number(const std::string& expression) {
    double result = 0;
    read<double>(*state_, expression, [&](double value) { result = value; });
    return result;
}

std::string Interpreter::text(const std::string& expression) {
    std::string result;
    read<std::string>(*state_, expression, [&](const auto& value) { result = *value; });
    return result;
}

std::vector<double> Interpreter::array(const std::string& expression) {
    std::vector<double> result;
    read<Array<double>>(*state_, expression, [&](const auto& value) { result = value->to_vector(); });
    return result;
}

MeshArrays Interpreter::mesh(const std::string& expression) {
    MeshArrays result;
    read<MeshValue>(*state_, expression, [&](const auto& value) { result = arrays_of((*value)->data()); });
    return result;
}

void Interpreter::set_value(const std::string& target, const HostValue& value) {
    Compiler& compiler = state_->compiler;
    const NodePtr assignment = state_->compile_expression(target, [&](const ast::Expression& syntax) -> NodePtr {
        const Location location = syntax.location;
        const ast::Name* name = new_name(compiler, syntax);
        const NodePtr existing = name == nullptr ? compiler.compile(syntax) : nullptr;
        NodePtr given;
        try {
            // Converted now, so that a bad value declares and changes nothing.
            const Type& type = type_to_hold(value, existing ? existing->type : nullptr);
            given = make_computed(type, location, {}, [held = to_script(value, type)] { return held; });
        } catch (...) {
            rethrow_at(location);
        }
        if (name != nullptr)
            return make_initialization(compiler.declare_variable({name->text, location}, *given->type), given,
                                       location);
        return compiler.apply("=", {make_resized(compiler, syntax, existing, *given->type, value), given}, location);
    });
    state_->execute([&] { assignment->run(); });
}

HostValue Interpreter::value(const std::string& expression) {
    HostValue result;
    state_->evaluate(expression, [&](const NodePtr& node) -> std::function<void()> {
        if (is_field(*node))
            return [&result, field = PointFunction(state_->compiler, node)] {
                result = field.on_mesh(nullptr, FieldSites::vertices);
            };
        return [&result, converted = convert_for_host(state_->compiler, node)] { result = to_host(*converted); };
    });
    return result;
}

std::string Interpreter::type_name(const std::string& expression) {
    const auto compile = [&](const ast::Expression& syntax) { return state_->compiler.compile(syntax); };
    return state_->compile_expression(expression, compile)->type->name;
}

PointSamples Interpreter::sample(const std::string& expression, std::span<const std::array<double, 3>> points,
                                 OutsideMesh outside) {
    PointSamples result;
    state_->evaluate(expression, [&](const NodePtr& node) {
        return [&, field = PointFunction(state_->compiler, node)] { result = field.at_points(points, outside); };
    });
    return result;
}

FieldArrays Interpreter::field(const std::string& expression, FieldSites sites, const std::string& mesh) {
    MeshPtr given;
    if (!mesh.empty()) read<MeshValue>(*state_, mesh, [&](const auto& value) { given = value->shared(); });
    FieldArrays result;
    state_->evaluate(expression, [&](const NodePtr& node) {
        return [&, field = PointFunction(state_->compiler, node)] { result = field.on_mesh(given, sites); };
    });
    return result;
}

void Interpreter::define(const std::string& name, int argument_count, HostFunction function) {
    const Type& real = type_of<double>();
    declare_host_function(state_->compiler, name, real, std::vector(std::max(argument_count, 0), &real),
                          [function = std::move(function)](const std::vector<NodePtr>& operands) {
                              std::vector<double> arguments;
                              for (const NodePtr& operand : operands) arguments.push_back(value_of<double>(*operand));
                              return Value(function(arguments));
                          });
}

void Interpreter::define(const std::string& name, const std::string& result, const std::vector<std::string>& parameters,
                         TypedHostFunction function) {
    const bool gives_value = result != "void";
    const Type& type = gives_value ? named_type(result) : type_of<void>();
    std::vector<const Type*> types;
    for (const std::string& parameter : parameters) types.push_back(&named_type(parameter));
    declare_host_function(state_->compiler, name, type, types,
                          [function = std::move(function), gives_value, &type](const std::vector<NodePtr>& operands) {
                              std::vector<HostValue> arguments;
                              for (const NodePtr& operand : operands) arguments.push_back(to_host(*operand));
                              const HostValue given = function(arguments);
                              return gives_value ? to_script(given, type) : Value();
                          });
}

} // namespace ritz
