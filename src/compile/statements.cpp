// Compiles statements. An error ends the statement that it is in, and the next one is compiled as usual.
#include "compile/catalogue.hpp"
#include "compile/declarations.hpp"
#include "compile/doubts/names.hpp"
#include "compile/doubts/points.hpp"
#include "compile/doubts/slips.hpp"
#include "compile/scopes.hpp"
#include "syntax/missing.hpp"

#include <filesystem>

namespace ritz {
namespace {

class StatementCompiler {
public:
    StatementCompiler(Compiler& compiler, Location location)
        : compiler_(compiler), session_(compiler.session()), scopes_(compiler.scopes()), location_(location) {}

    StatementPtr operator()(const ast::Declaration& declaration) const {
        return compile_declaration(compiler_, declaration);
    }

    StatementPtr operator()(const ast::ExpressionStatement& statement) const {
        doubt_statement(session_, *statement.expression);
        if (const auto* name = std::get_if<ast::Name>(&statement.expression->form);
            name && is_builtin_function(*name)) {
            session_.warn_at(statement.expression->location,
                             fmt::format("this names `{}` without calling it, and does nothing", name->text),
                             fmt::format("a call is written `{}(...)`", name->text));
            return make_block({}, {});
        }
        NodePtr value = compiler_.compile(*statement.expression);
        if (value->type->is_number() || !std::holds_alternative<ast::Call>(statement.expression->form))
            doubt_missing_point(compiler_, *value);
        return make_evaluation(session_, std::move(value), location_);
    }

    StatementPtr operator()(const ast::Block& block) const {
        const Compiler::Scope scope(compiler_);
        return scope.block(compile_each(block));
    }

    StatementPtr operator()(const ast::If& branch) const {
        doubt_branch(session_, branch);
        NodePtr test = condition(*branch.condition);
        StatementPtr then = alternative(*branch.then);
        return make_if(session_, test, std::move(then), branch.otherwise ? alternative(*branch.otherwise) : nullptr,
                       branch.condition->location);
    }

    StatementPtr operator()(const ast::Loop& loop) const {
        doubt_loop(session_, location_, *loop.body);
        const Compiler::Scope scope(compiler_);
        std::vector<StatementPtr> steps;
        if (loop.start) steps.push_back(compiler_.compile(*loop.start));
        NodePtr test = loop.condition ? condition(*loop.condition) : make_constant(true, location_);
        NodePtr step = loop.step ? compiler_.compile(*loop.step) : nullptr;
        steps.push_back(make_loop(session_, test, step, loop_body(*loop.body), location_));
        return scope.block(std::move(steps));
    }

    StatementPtr operator()(const ast::ForEach& loop) const {
        const NodePtr container = compiler_.compile(*loop.container);
        const Traversal& traversal = traversal_of(*container, loop.names.size());
        const Compiler::Scope scope(compiler_);
        std::vector<VariablePtr> variables;
        for (std::size_t i = 0; i < loop.names.size(); ++i) {
            const auto [type, passing] = traversal.variables[i];
            variables.push_back(compiler_.declare_variable(loop.names[i],
                                                           type != nullptr ? *type : *container->type->parts.front(),
                                                           passing == Passing::reference));
        }
        std::vector<StatementPtr> steps;
        steps.push_back(make_for_each(session_, container, traversal.traverse, variables, loop_body(*loop.body)));
        return scope.block(std::move(steps));
    }

    StatementPtr operator()(const ast::Break& /*statement*/) const { return jump("break", Flow::leave_loop); }
    StatementPtr operator()(const ast::Continue& /*statement*/) const { return jump("continue", Flow::next_turn); }

    StatementPtr operator()(const ast::Return& statement) const {
        if (scopes_.function == nullptr)
            compile_error(location_, "`return` is outside any function", "`exit(0);` ends a script");
        const VariablePtr& result = scopes_.function->result;
        if (!statement.value)
            compile_error(location_,
                          fmt::format("`{}` must return a value of type `{}`", result->name, result->type->name));
        NodePtr value = compiler_.convert(compiler_.compile(*statement.value), *result->type);
        std::vector<StatementPtr> steps;
        steps.push_back(make_evaluation(session_, make_initialization(result, value, location_), location_));
        steps.push_back(make_jump(Flow::leave_function));
        return make_block(std::move(steps));
    }

    StatementPtr operator()(const ast::Try& attempt) const {
        // The handler sees what the body declares.
        const Compiler::Scope scope(compiler_);
        const auto* block = std::get_if<ast::Block>(&attempt.body->form);
        StatementPtr body = block != nullptr ? make_block(compile_each(*block)) : compiler_.compile(*attempt.body);
        std::vector<StatementPtr> steps;
        steps.push_back(make_try(compiler_.session(), std::move(body), nested(*attempt.handler)));
        return scope.block(std::move(steps));
    }

    StatementPtr operator()(const ast::Function& function) const {
        compile_function(compiler_, function);
        return make_block({});
    }

    StatementPtr operator()(const ast::Border& border) const {
        const Override outside_loops(scopes_.in_loop, false);
        const Override inside(scopes_.in_border, true);
        scopes_.declare_broken(border.name);
        return compiler_.library().catalogue().border_declarer(compiler_, border);
    }

    StatementPtr operator()(const ast::Load& load) const {
        const auto& plugins = compiler_.library().catalogue().plugins;
        // FreeFEM also takes the plugin's file.
        std::filesystem::path name = std::filesystem::path(load.plugin).filename();
        if (name.extension() == ".so" || name.extension() == ".dylib" || name.extension() == ".dll") name = name.stem();
        if (plugins.contains(name.string())) return make_block({});
        if (const auto missing = missing_plugin(name.string(), location_)) throw ScriptError(*missing);
        const std::string nearest = nearest_name(load.plugin, {plugins.begin(), plugins.end()});
        throw ScriptError({.location = location_,
                           .message = fmt::format("the plugin `{}` is not built into Ritz", load.plugin),
                           .help = nearest.empty() ? "Ritz cannot load FreeFEM's compiled plugins"
                                                   : fmt::format("did you mean `{}`?", nearest),
                           .kind = ErrorKind::plugin});
    }

private:
    bool is_builtin_function(const ast::Name& name) const {
        const Library::Catalogue& catalogue = compiler_.library().catalogue();
        return scopes_.find(name.text) == nullptr && catalogue.value_named(name.text) == nullptr &&
               !catalogue.functions_named(name.text).empty();
    }

    std::vector<StatementPtr> compile_each(const ast::Block& block) const {
        std::vector<StatementPtr> statements;
        for (const ast::StatementPtr& statement : block.statements) statements.push_back(compiler_.compile(*statement));
        return statements;
    }

    NodePtr condition(const ast::Expression& expression) const {
        NodePtr test = compiler_.convert(compiler_.compile(expression), type_of<bool>());
        doubt_missing_point(compiler_, *test);
        return test;
    }

    /// As in FreeFEM, what a branch without braces declares lasts to the end of the block around the `if`.
    StatementPtr alternative(const ast::Statement& statement) const {
        const Compiler::Scope scope(compiler_);
        StatementPtr compiled = compiler_.compile(statement);
        scopes_.hand_outwards();
        return compiled;
    }

    /// What a body declares ends with it, with or without braces.
    StatementPtr nested(const ast::Statement& statement) const {
        const Compiler::Scope scope(compiler_);
        std::vector<StatementPtr> steps;
        steps.push_back(compiler_.compile(statement));
        return scope.block(std::move(steps));
    }

    StatementPtr loop_body(const ast::Statement& body) const {
        const Override inside(scopes_.in_loop, true);
        return nested(body);
    }

    StatementPtr jump(std::string_view word, Flow flow) const {
        if (!scopes_.in_loop) compile_error(location_, fmt::format("`{}` is outside any loop", word));
        return make_jump(flow);
    }

    const Traversal& traversal_of(const Node& container, std::size_t variable_count) const {
        std::string help;
        for (const Traversal& traversal : compiler_.library().catalogue().traversals) {
            if (!container.type->is_a(*traversal.container)) continue;
            if (traversal.variables.size() == variable_count) return traversal;
            help = fmt::format("it takes {} names: the position, then the value", traversal.variables.size());
        }
        compile_error(container.location,
                      fmt::format("`for` cannot go through a `{}` with {} names", container.type->name, variable_count),
                      help);
    }

    Compiler& compiler_;
    Session& session_;
    Scopes& scopes_;
    Location location_;
};

} // namespace

StatementPtr Compiler::compile(const ast::Statement& statement) {
    try {
        try {
            return std::visit(StatementCompiler(*this, statement.location), statement.form);
        } catch (const Error& error) {
            compile_error(statement.location, error.what(), error.help());
        }
    } catch (const ScriptError& error) {
        scopes_->diagnostics->push_back(error.diagnostic);
    } catch (const FollowOnError&) {
        if (scopes_->diagnostics->empty())
            scopes_->diagnostics->push_back({statement.location, "this uses a name whose declaration failed"});
    }
    return make_block({});
}

StatementPtr Compiler::compile_script(const ast::Block& script, std::vector<Diagnostic>& diagnostics) {
    const Override reporting(scopes_->diagnostics, &diagnostics);
    std::vector<StatementPtr> statements;
    for (const ast::StatementPtr& statement : script.statements) {
        statements.push_back(compile(*statement));
        // Without its plugin, the rest of the script would only be a list of undeclared names.
        if (!diagnostics.empty() && diagnostics.back().kind == ErrorKind::plugin) break;
    }
    if (diagnostics.empty()) doubt_unsolved_problems(*this);
    scopes_->problems.clear();
    return make_block(std::move(statements));
}

} // namespace ritz
