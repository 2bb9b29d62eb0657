#include "api/state.hpp"

#include "api/parse_options.hpp"
#include "api/profile_report.hpp"
#include "base/process/module.hpp"
#include "base/text/encoding.hpp"
#include "builtins/standard_library.hpp"
#include "compile/scopes.hpp"

#include <ostream>

namespace ritz {
namespace {

/// Null unless the script ends with an expression.
const ast::Expression* last_expression(const ast::Block& script) {
    if (script.statements.empty()) return nullptr;
    const auto* statement = std::get_if<ast::ExpressionStatement>(&script.statements.back()->form);
    return statement != nullptr ? statement->expression.get() : nullptr;
}

/// An assignment and `plot` have values too, which nobody asks for.
bool asks_for_value(const ast::Expression& expression) {
    const auto* call = std::get_if<ast::Call>(&expression.form);
    const auto* called = call != nullptr ? std::get_if<ast::Name>(&call->callee->form) : nullptr;
    return !std::holds_alternative<ast::Assignment>(expression.form) && (called == nullptr || called->text != "plot");
}

NodePtr print_if_possible(Compiler& compiler, const NodePtr& value) {
    const Location location = value->location;
    const NodePtr line = compiler.try_apply(
        "<<", {compiler, compiler.session(), location, {compiler.lookup({"cout", location}), value}});
    return line ? compiler.apply("<<", {line, compiler.lookup({"endl", location})}, location) : value;
}

/// An error inside the standard library is shown at the script's call of it, where it can be mended.
Diagnostic at_scripts_call(Diagnostic diagnostic, const Sources& sources) {
    const std::string library = find_installed("share/ritz/stdlib");
    const auto is_in_library = [&](Location place) {
        return place.known() && !library.empty() &&
               sources.file(sources.outermost(place).file).name.starts_with(library);
    };
    const auto call = std::ranges::find_if_not(diagnostic.notes, is_in_library, &Note::location);
    if (!is_in_library(diagnostic.location) || call == diagnostic.notes.end()) return diagnostic;
    diagnostic.location = call->location;
    diagnostic.notes.erase(diagnostic.notes.begin(), call + 1);
    return diagnostic;
}

} // namespace

/// After it, nothing points to a statement that has run.
class Interpreter::State::Execution {
public:
    explicit Execution(State& state) : state_(state) { ++state.executions_; }
    Execution(const Execution&) = delete;
    Execution& operator=(const Execution&) = delete;
    ~Execution() {
        --state_.executions_;
        state_.leave_statement();
        add_up_samples(state_.session);
    }

private:
    State& state_;
};

Interpreter::State::State(Settings settings, const UnsavedFiles& unsaved)
    : session(std::move(settings)), compiler(standard_library(), session),
      parser_(session.sources, parse_options(session.settings, unsaved)) {}

StatementPtr Interpreter::State::compile(const std::string& text, const std::string& name) {
    return compile_block(parse_text(text, name));
}

StatementPtr Interpreter::State::compile_typed(const std::string& text, const std::string& name) {
    const std::string typed = text.substr(0, text.find_last_not_of(" \t\n") + 1);
    if (typed.ends_with(';') || typed.ends_with('}')) return compile(typed, name);
    ast::Block script = parse_text(typed + "\n;", name);
    const ast::Expression* expression = last_expression(script);
    if (expression == nullptr || !asks_for_value(*expression)) return compile_block(script);
    const ast::StatementPtr last = std::move(script.statements.back());
    script.statements.pop_back();
    return compile_block(script, expression);
}

StatementPtr Interpreter::State::compile_block(const ast::Block& script, const ast::Expression* printed) {
    std::vector<Diagnostic> diagnostics;
    compiler.scopes().open();
    StatementPtr program = compiler.compile_script(script, diagnostics);
    if (printed != nullptr && diagnostics.empty()) {
        try {
            std::vector<StatementPtr> both;
            both.push_back(std::move(program));
            both.push_back(
                make_evaluation(session, print_if_possible(compiler, compiler.compile(*printed)), printed->location));
            program = make_block(std::move(both));
        } catch (const ScriptError& error) {
            diagnostics.push_back(error.diagnostic);
        }
    }
    if (!diagnostics.empty()) {
        compiler.scopes().close();
        fail_with(diagnostics);
    }
    compiler.scopes().end_script();
    return program;
}

NodePtr Interpreter::State::compile_expression(const std::string& text,
                                               const std::function<NodePtr(const ast::Expression&)>& use) {
    const ast::Block script = parse_text(text + ";", "expression");
    const ast::Expression* expression = script.statements.size() == 1 ? last_expression(script) : nullptr;
    if (expression == nullptr) fail_with({{{}, fmt::format("`{}` is not one expression", text)}});
    try {
        return use(*expression);
    } catch (const ScriptError& error) {
        fail_with({error.diagnostic});
    }
}

void Interpreter::State::evaluate(const std::string& text,
                                  const std::function<std::function<void()>(const NodePtr&)>& prepare) {
    std::function<void()> action;
    const NodePtr node = compile_expression(text, [&](const ast::Expression& syntax) {
        NodePtr compiled = compiler.compile(syntax);
        action = prepare(compiled);
        return compiled;
    });
    execute([&] {
        try {
            action();
        } catch (...) {
            rethrow_at(node->location);
        }
    });
}

int Interpreter::State::execute(StatementPtr program) {
    // What the script has declared anew goes first: it may be large, or a file that is about to be opened again.
    free_unreachable();
    if (executions_ > 0) return execute([&] { program->execute(); });
    last_program_ = std::move(program);
    const int exit_code = execute([&] { last_program_->execute(); });
    if (!exited) free_unreachable();
    return exit_code;
}

int Interpreter::State::execute(const std::function<void()>& action) {
    session.arrange_ranks();
    reserve_.keep();
    const Execution execution(*this);
    exited = false;
    int exit_code = 0;
    try {
        try {
            try {
                action();
            } catch (const ExitRequest& request) {
                exit_code = request.code;
                exited = true;
            }
            session.flush();
        } catch (...) {
            reserve_.release();
            rethrow_at(session.location());
        }
    } catch (const ScriptError& error) {
        flush_after_failure();
        fail_with({at_scripts_call(error.diagnostic, session.sources)});
    } catch (const Interruption&) {
        throw ScriptFailure({abandon()}, ScriptFailure::interrupted);
    }
    return exit_code;
}

void Interpreter::State::free_unreachable() {
    if (executions_ > 0) return;
    last_program_.reset();
    compiler.scopes().free_unused_functions();
    session.sources.forget_unheld();
}

void Interpreter::State::leave_statement() {
    const std::lock_guard lock(running_mutex_);
    session.running = nullptr;
}

std::optional<Place> Interpreter::State::running() const {
    const std::lock_guard lock(running_mutex_);
    const Location location = session.location();
    return location.known() ? std::optional(place_of(location)) : std::nullopt;
}

Message Interpreter::State::abandon() {
    flush_after_failure();
    const std::lock_guard lock(running_mutex_);
    return message_of({session.location(), "interrupted while this was running"});
}

Place Interpreter::State::place_of(Location location) const {
    if (!location.known()) return {};
    location = session.sources.outermost(location);
    const auto [line, column] = session.sources.position(location);
    const std::string_view text = session.sources.text(location);
    const auto length = static_cast<int>(count_characters(text.substr(0, text.find('\n'))));
    return {session.sources.file(location.file).name, line, column, length};
}

ast::Block Interpreter::State::parse_text(const std::string& text, const std::string& name) {
    // From here on an interruption counts, and a host's function that calls back must not lose one.
    if (executions_ == 0) session.interrupted = false;
    leave_statement();
    session.sources.start_batch();
    free_unreachable();
    std::vector<Diagnostic> diagnostics;
    ast::Block script = parser_.parse(session.sources.add_file(name, decode_text(text)), diagnostics);
    std::erase_if(diagnostics, [&](const Diagnostic& diagnostic) {
        if (diagnostic.severity == Severity::warning) *session.settings.errors << render(diagnostic, session.sources);
        return diagnostic.severity == Severity::warning;
    });
    if (!diagnostics.empty()) fail_with(diagnostics);
    return script;
}

void Interpreter::State::flush_after_failure() {
    try {
        session.flush();
    } catch (const Error& error) {
        session.warn(error.what(), error.help());
    }
}

Message Interpreter::State::message_of(const Diagnostic& diagnostic) const {
    return {place_of(diagnostic.location), diagnostic.message, diagnostic.help, render(diagnostic, session.sources)};
}

void Interpreter::State::fail_with(const std::vector<Diagnostic>& diagnostics) const {
    std::vector<Message> messages;
    for (const Diagnostic& diagnostic : diagnostics) messages.push_back(message_of(diagnostic));
    throw ScriptFailure(std::move(messages), static_cast<int>(diagnostics.back().kind));
}

} // namespace ritz
