// The `fespace` statement, and what a script can ask of a space.
#include "builtins/fem/spaces.hpp"

#include "builtins/fem/topics.hpp"
#include "compile/catalogue.hpp"
#include "fem/assembly/assembly.hpp"
#include "fem/kernel/evaluation.hpp"
#include "runtime/profile.hpp"
#include "runtime/tracer.hpp"
#include "syntax/ast.hpp"
#include "values/fem/elements.hpp"
#include "values/fem/services.hpp"
#include "values/fem/stored_functions.hpp"
#include "values/mesh/periodic.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// All of a space but its mesh.
struct SpaceRecipe {
    SpacePtr operator()(const MeshPtr& mesh) const {
        const Profile::During during(*session, Phase::mesh);
        Tracer tracer(*session);
        SpaceOptions options{.graph = &tracer.graph,
                             .periodic = trace_periodic(tracer, periodic, *mesh),
                             .convention = dof_convention(session->settings.release)};
        std::vector<ElementPtr> found;
        for (const ElementChoice& element : elements) {
            found.push_back(element.own ? element.own()
                                        : find_element(element.name->name, mesh->dimension(), mesh->space_dimension()));
            options.cell_orders.push_back(element.order ? orders(tracer, *element.order, *mesh) : std::vector<int>());
        }
        return make_space(workspace(*session), mesh, found, options);
    }

    std::vector<int> orders(Tracer& tracer, const Node& order, const Mesh& mesh) const {
        constexpr double surely_too_high = 1e6;
        const Symbol symbol = tracer.real(order);
        std::vector<int> result;
        for (const double value : evaluate_at_cell_centres(workspace(*session), tracer.graph, {&symbol, 1}, mesh))
            result.push_back(std::abs(value) < surely_too_high ? static_cast<int>(value) : -1);
        return result;
    }

    Session* session;
    std::vector<ElementChoice> elements;
    std::vector<PeriodicSyntax> periodic;
};

void collect_elements(const Compiler& compiler, const Node& node, std::vector<ElementChoice>& elements) {
    if (is_list(node) && !node.operands.empty()) {
        for (const NodePtr& item : node.operands) collect_elements(compiler, *item, elements);
    } else if (node.type == &type_of<ElementChoice>() && node.constant) {
        elements.push_back(*value_of<ElementChoice>(node));
    } else {
        compile_error(node.location, fmt::format("{} is not a finite element", compiler.quote(node.location)),
                      "name one, such as `P1`, or a list, such as `[P2, P2, P1]`");
    }
}

NodePtr compile_space(const Call& call) {
    Compiler& compiler = call.compiler;
    if (call.arguments.empty() || call.arguments.size() > 2)
        compile_error(call.location, "a `fespace` takes a mesh and a finite element", "write `fespace Vh(Th, P1);`");
    const NodePtr mesh = compiler.convert(call.arguments[0], type_of<MeshValue>());
    const MeshKind kind = mesh_kind(*mesh->type);

    // FreeFEM takes P1 if none is named.
    const NodePtr elements =
        call.arguments.size() == 2 ? call.arguments[1] : compiler.library().catalogue().value_named("P1")->expand(call);
    SpaceRecipe recipe{&call.session};
    collect_elements(compiler, *elements, recipe.elements);
    const Options options(compiler.convert_options(call.options, {{"periodic", {&type_of<Anything>()}}}, "fespace"));
    if (const NodePtr periodic = options.node("periodic"))
        recipe.periodic = compile_periodic(compiler, *periodic, kind);

    Type type{.name = "fespace", .base = &type_of<SpaceValue>(), .parts = {mesh->type}};
    for (const ElementChoice& element : recipe.elements) {
        const int count = element.name->components[static_cast<int>(kind)];
        if (count == 0)
            compile_error(elements->location, fmt::format("the finite element `{}` does not exist on a `{}`",
                                                          element.name->name, mesh->type->name));
        type.component_count += count;
    }
    return make_computed(compiler.intern(std::move(type)), call.location, {mesh}, [mesh, recipe] {
        const std::shared_ptr<MeshValue> variable = value_of<MeshValue>(*mesh);
        const auto space = std::make_shared<SpaceValue>(variable, recipe);
        // Its mistakes belong to this line, not to that of its first use.
        if (variable->mesh) space->current();
        return Value(Handle(space));
    });
}

NodePtr compile_declarator(Compiler& compiler, const ast::Declarator& declarator) {
    if (declarator.initializer)
        return compiler.convert(compiler.compile(*declarator.initializer), type_of<SpaceProduct>());
    static const ast::Arguments none;
    const Call call = compiler.compile(declarator.arguments ? *declarator.arguments : none, declarator.location);
    const bool composite = call.arguments.size() == 1 && call.arguments.front()->type == &type_of<SpaceProduct>();
    return composite ? call.arguments.front() : compile_space(call);
}

StatementPtr declare_space(Compiler& compiler, const ast::TypeName& /*type*/, const ast::Declarator& declarator) {
    const NodePtr space = compile_declarator(compiler, declarator);
    const VariablePtr variable = compiler.declare_variable(declarator.names.front(), *space->type);
    return make_evaluation(compiler.session(), make_initialization(variable, space, declarator.location),
                           declarator.location);
}

Integer dof_of_cell(SpaceValue& fespace, Integer cell, Integer local) {
    const Space& space = *fespace.current();
    check_index(cell, space.mesh().cell_count());
    check_index(local, space.dofs_per_cell());
    return space.cell_dofs(static_cast<Index>(cell))[local];
}

NodePtr mesh_of_space(const Call& call) {
    const NodePtr& space = call.arguments.front();
    const Type& type = *space->type->parts.front();
    return make_computed(type, call.location, {space}, [space, &type] {
        return Value(make_mesh_value(type, value_of<SpaceValue>(*space)->current()->shared_mesh()));
    });
}

void declare_products(Library& library) {
    const Parameter product{&type_of<SpaceProduct>()};
    library.conversion(conversion_cost::reshaping,
                       [](std::shared_ptr<SpaceValue> space) { return SpaceProduct{{std::move(space)}}; });
    library.function("*(a, b)", "The composite space: the degrees of freedom of `a`, then those of `b`.",
                     [](const SpaceProduct& a, const SpaceProduct& b) {
                         SpaceProduct both = a;
                         both.parts.insert(both.parts.end(), b.parts.begin(), b.parts.end());
                         return both;
                     });
    library.form("<>(a, more)", "The composite of these spaces.", {product, {product.type, Passing::rest}},
                 [](const Call& call) {
                     NodePtr all = call.arguments.front();
                     for (const NodePtr& next : std::span(call.arguments).subspan(1))
                         all = call.compiler.apply("*", {all, next}, call.location);
                     return all;
                 });
    library.function(".ndof(space)", "The number of degrees of freedom.",
                     [](const SpaceProduct& space) -> Integer { return dof_count(space.current()); });
}

} // namespace

std::vector<SpacePtr> SpaceProduct::current() const {
    std::vector<SpacePtr> spaces;
    for (const auto& part : parts) spaces.push_back(part->current());
    return spaces;
}

void declare_spaces(Library& library) {
    library.topic("Spaces");
    library.declaration("fespace",
                        "`fespace Vh(Th, P1)` declares a finite element space, which follows the variable `Th`. "
                        "`periodic=[[2, y], [4, y]]` joins two borders.",
                        declare_space);
    library.function(".ndof(space)", "The number of degrees of freedom.",
                     [](SpaceValue& space) -> Integer { return space.current()->dof_count(); });
    library.function(".ndofK(space)", "The number of degrees of freedom of a cell.",
                     [](SpaceValue& space) -> Integer { return space.current()->dofs_per_cell(); });
    library.function(".nt(space)", "The number of cells.",
                     [](SpaceValue& space) -> Integer { return space.current()->mesh().cell_count(); });
    library.function("()(space, cell, i)", "The number of a cell's degree of freedom.", dof_of_cell);
    library.form(".Th(space)", "The mesh.", {{&type_of<SpaceValue>()}}, mesh_of_space);
    declare_products(library);
}

} // namespace ritz
