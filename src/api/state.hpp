// What an Interpreter holds, and the steps that its members are made of.
#pragma once

#include "api/memory_reserve.hpp"
#include "api/ritz.hpp"
#include "compile/compiler.hpp"
#include "runtime/activity.hpp"
#include "syntax/parse.hpp"

#include <mutex>

namespace ritz {

/// Its members throw a ScriptFailure.
class Interpreter::State {
public:
    explicit State(Settings settings, const UnsavedFiles& unsaved = {});

    StatementPtr compile(const std::string& text, const std::string& name);
    /// Adds the last `;` if it is missing, and then prints the expression that it ends.
    StatementPtr compile_typed(const std::string& text, const std::string& name);
    /// Parses `text` as one expression, and compiles what `use` makes of it.
    NodePtr compile_expression(const std::string& text, const std::function<NodePtr(const ast::Expression&)>& use);
    /// Evaluates the expression `text`: `prepare` gets it compiled, and gives what is to be run.
    void evaluate(const std::string& text, const std::function<std::function<void()>(const NodePtr&)>& prepare);
    /// These give 0, or the code that was passed to `exit`.
    int execute(StatementPtr program);
    int execute(const std::function<void()>& action);

    /// These two are for any thread.
    std::optional<Place> running() const;
    Message abandon();

    Session session;
    const Activity& activity = session.service<Activity>();
    Compiler compiler;
    bool exited = false;

private:
    class Execution;

    /// Does nothing while a script runs, as it does if a host's function has called.
    void free_unreachable();
    void leave_statement();
    Place place_of(Location location) const;
    ast::Block parse_text(const std::string& text, const std::string& name);
    /// `printed`, unless it is null, comes last.
    StatementPtr compile_block(const ast::Block& script, const ast::Expression* printed = nullptr);
    void flush_after_failure();
    Message message_of(const Diagnostic& diagnostic) const;
    [[noreturn]] void fail_with(const std::vector<Diagnostic>& diagnostics) const;

    ScriptParser parser_;
    /// One that stopped early stays until the next call: freeing its solvers might wait for ranks that run on.
    StatementPtr last_program_;
    MemoryReserve reserve_;
    int executions_ = 0;
    /// Held while another thread reads the running statement and its text.
    mutable std::mutex running_mutex_;
};

} // namespace ritz
