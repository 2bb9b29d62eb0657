// Values and functions that pass between a host and its scripts.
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

const Type& mesh_type(const MeshArrays& mesh) {
    if (mesh.space_dimension == 2) return type_of<PlaneMesh>();
    return mesh.dimension == 3   ? type_of<SolidMesh>()
           : mesh.dimension == 2 ? type_of<SurfaceMesh>()
                                 : type_of<CurveMesh>();
}

MeshPtr build_mesh(const MeshArrays& mesh) {
    if (mesh.space_dimension == 2 && mesh.dimension != 2) fail("a mesh in the plane is made of triangles");
    MeshData data{.dimension = mesh.dimension,
                  .space_dimension = mesh.space_dimension,
                  .vertex_labels = std::vector<int>(mesh.vertices.size()),
                  .cells = mesh.cells,
                  .regions = mesh.regions,
                  .borders = mesh.borders,
                  .border_labels = mesh.labels};
    for (const auto& [x, y, z] : mesh.vertices) data.vertices.push_back({x, y, z});
    return std::make_shared<const Mesh>(std::move(data));
}

MeshArrays arrays_of(const MeshData& data) {
    MeshArrays mesh{data.dimension, data.space_dimension, {}, data.cells, data.regions,
                    data.borders,   data.border_labels};
    for (const Point& vertex : data.vertices) mesh.vertices.push_back({vertex.x, vertex.y, vertex.z});
    return mesh;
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
    const Type& type = mesh_type(mesh);
    assign(*state_, target, type, [&] { return Value(make_mesh_value(type, build_mesh(mesh))); });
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

void Interpreter::define(const std::string& name, int argument_count, HostFunction function) {
    const Type& real = type_of<double>();
    Overload overload{.heading = name + "(", .result = &real};
    for (int i = 0; i < argument_count; ++i) {
        overload.parameters.push_back({&real});
        overload.heading += fmt::format("{}a{}", i > 0 ? ", " : "", i + 1);
    }
    overload.heading += ")";
    overload.expand = [function = std::move(function), &real](const Call& call) {
        return make_action(real, call.location, call.arguments, [function, operands = call.arguments] {
            std::vector<double> arguments;
            for (const NodePtr& operand : operands) arguments.push_back(value_of<double>(*operand));
            return Value(function(arguments));
        });
    };
    Scopes& scopes = state_->compiler.scopes();
    scopes.open();
    scopes.declare_function({name}, std::move(overload), make_constant(any_function_type(), Handle(), {}));
    scopes.end_script();
}

} // namespace ritz
