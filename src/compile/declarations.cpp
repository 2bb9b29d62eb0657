#include "compile/declarations.hpp"

#include "compile/doubts/names.hpp"
#include "compile/doubts/points.hpp"
#include "compile/scopes.hpp"

namespace ritz {
namespace {

const ast::Identifier& single_name(const ast::Declarator& declarator) {
    if (declarator.bracketed)
        compile_error(declarator.location, "only the functions of a `fespace` are declared in square brackets");
    return declarator.names.front();
}

/// None unless `expression` is the name of a function.
std::optional<ScriptFunctions> function_named_by(const Compiler& compiler, const ast::Expression& expression) {
    const auto* name = std::get_if<ast::Name>(&expression.form);
    if (name == nullptr) return std::nullopt;
    if (const Binding* binding = compiler.scopes().find(name->text)) {
        const auto* functions = std::get_if<ScriptFunctions>(&binding->meaning);
        return functions != nullptr ? std::optional(*functions) : std::nullopt;
    }
    const Library::Catalogue& catalogue = compiler.library().catalogue();
    const OverloadSet& overloads = catalogue.functions_named(name->text);
    if (overloads.empty() || catalogue.value_named(name->text) != nullptr) return std::nullopt;
    return ScriptFunctions{overloads, make_constant(any_function_type(), Handle(), expression.location)};
}

/// `func f = expression`, and `func dr = dy`
StatementPtr declare_expression(Compiler& compiler, const ast::TypeName& /*type*/, const ast::Declarator& declarator) {
    const ast::Identifier& name = single_name(declarator);
    if (declarator.arguments || !declarator.initializer)
        compile_error(declarator.location, fmt::format("`func {}` needs `=` and an expression", name.text),
                      fmt::format("write `func {0} = ...;`, or `func real {0}(real a) {{ ... }}`", name.text));
    if (const auto functions = function_named_by(compiler, *declarator.initializer))
        compiler.scopes().declare(name, *functions);
    else
        compiler.declare_alias(name, compiler.compile(*declarator.initializer));
    return make_block({});
}

NodePtr construct(Compiler& compiler, const Type& type, const ast::Declarator& declarator) {
    if (!declarator.arguments || (declarator.arguments->empty() && type.make != nullptr)) {
        if (!type.is_number() && type.make == nullptr) return compiler.apply(type.name, {}, declarator.location);
        return make_default(type, declarator.location);
    }
    Call call = compiler.compile(*declarator.arguments, declarator.location);
    if (type.parts.empty()) return compiler.convert(compiler.apply(type.name, call), type);
    // The library has no constructor under the name of a container that the script has put together.
    call.arguments.insert(call.arguments.begin(), make_default(type, declarator.location));
    return compiler.apply(".resize", call);
}

StatementPtr declare_plain(Compiler& compiler, const ast::TypeName& type_name, const ast::Declarator& declarator) {
    const ast::Identifier& name = single_name(declarator);
    const Type& type = compiler.resolve(type_name);
    const Location location = declarator.location;
    NodePtr first = construct(compiler, type, declarator);
    const NodePtr value = declarator.initializer ? compiler.compile(*declarator.initializer) : nullptr;
    const VariablePtr variable = compiler.declare_variable(name, type);

    NodePtr direct;
    if (value && type.is_number() && compiler.conversion_cost(*value, type))
        direct = compiler.convert(value, type);
    else if (value && !declarator.arguments)
        direct = compiler.try_apply(type.name + "=", {compiler, compiler.session(), location, {value}});
    if (direct) first = direct;
    if (direct) doubt_missing_point(compiler, *direct);
    std::vector<StatementPtr> steps;
    steps.push_back(make_evaluation(compiler.session(), make_initialization(variable, first, location), location));
    if (value && !direct) {
        NodePtr assignment = compiler.apply("=", {make_use(variable, name.location), value}, location);
        doubt_missing_point(compiler, *assignment);
        steps.push_back(make_evaluation(compiler.session(), std::move(assignment), location));
    }
    return make_block(std::move(steps));
}

Declarer declarer_for(Compiler& compiler, const ast::Identifier& word) {
    const Library::Catalogue& catalogue = compiler.library().catalogue();
    if (word.text == "func") return declare_expression;
    if (compiler.scopes().find(word.text) != nullptr) {
        for (const Type* type = compiler.lookup(word)->type; type != nullptr; type = type->base)
            if (catalogue.variable_declarers.contains(type)) return catalogue.variable_declarers.at(type);
        compile_error(word.location, fmt::format("`{}` is not a type or a `fespace`", word.text));
    }
    if (catalogue.keyword_declarers.contains(word.text)) return catalogue.keyword_declarers.at(word.text);
    return declare_plain;
}

Overload describe_function(const ScriptFunctionPtr& function, const ast::Function& syntax, const Type& type) {
    Overload overload{.heading = syntax.name.text + "(", .result = type.parts.front()};
    for (std::size_t i = 0; i < syntax.parameters.size(); ++i) {
        const Type* parameter = type.parts[i + 1];
        const bool by_reference = syntax.parameters[i].by_reference && parameter->is_number();
        overload.parameters.push_back({parameter, by_reference ? Passing::reference : Passing::value});
        overload.heading += (i > 0 ? ", " : "") + syntax.parameters[i].name.text;
    }
    overload.heading += ")";
    overload.expand = [function](const Call& call) {
        const ScriptFunctionPtr unheld(Handle(), function.get());
        const bool inside = call.compiler.scopes().is_part_of(function);
        return make_call(inside ? unheld : function, call.arguments, call.location);
    };
    return overload;
}

/// `parameter = a copy of parameter`
StatementPtr copy_on_entry(Compiler& compiler, const VariablePtr& parameter, Location location) {
    const NodePtr use = make_use(parameter, location);
    const NodePtr copy = make_computed(*use->type, location, {use},
                                       [use] { return Value(use->type->copy(value_of<void>(*use).get())); });
    return make_evaluation(compiler.session(), make_initialization(parameter, copy, location), location);
}

} // namespace

StatementPtr compile_declaration(Compiler& compiler, const ast::Declaration& declaration) {
    std::vector<StatementPtr> steps;
    try {
        const Declarer declarer = declarer_for(compiler, declaration.type.base);
        for (const ast::Declarator& declarator : declaration.declarators)
            steps.push_back(declare_with_history(compiler, declarer, declaration.type, declarator));
    } catch (...) {
        for (const ast::Declarator& declarator : declaration.declarators)
            for (const ast::Identifier& name : declarator.names) compiler.scopes().declare_broken(name);
        throw;
    }
    return make_block(std::move(steps));
}

void compile_function(Compiler& compiler, const ast::Function& syntax) {
    Scopes& scopes = compiler.scopes();
    scopes.declare_broken(syntax.name);
    std::vector<const Type*> signature{&compiler.resolve(syntax.result)};
    for (const ast::Parameter& parameter : syntax.parameters) signature.push_back(&compiler.resolve(parameter.type));
    const Type& type = compiler.intern(function_type(signature));

    const ScriptFunctionPtr function =
        scopes.adopt(std::make_unique<ScriptFunction>(compiler.session(), syntax.name.text, *signature.front()));
    scopes.declare_function(syntax.name, describe_function(function, syntax, type),
                            make_constant(type, Handle(function), syntax.name.location));

    function->nested = scopes.function != nullptr;
    const Override inside(scopes.function, function);
    const Override owner(scopes.outermost_function, function->nested ? scopes.outermost_function : function);
    const Override outside_loops(scopes.in_loop, false);
    const Compiler::Scope scope(compiler);
    std::vector<StatementPtr> steps;
    for (std::size_t i = 0; i < syntax.parameters.size(); ++i) {
        const ast::Parameter& parameter = syntax.parameters[i];
        const VariablePtr variable =
            compiler.declare_variable(parameter.name, *signature[i + 1], parameter.by_reference);
        function->parameters.push_back(variable);
        if (variable->type->passed_by_copy && !parameter.by_reference)
            steps.push_back(copy_on_entry(compiler, variable, parameter.name.location));
    }
    steps.push_back(compiler.compile(*syntax.body));
    function->body = scope.block(std::move(steps));
}

} // namespace ritz
