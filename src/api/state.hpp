// What an Interpreter holds, and the steps that its members are made of.
#pragma once

#include "api/ritz.hpp"
#include "compile/compiler.hpp"
#include "syntax/parse.hpp"

namespace ritz {

/// Its members throw a ScriptFailure.
class Interpreter::State {
public:
    explicit State(Settings settings);

    const Statement& compile(const std::string& text, const std::string& name);
    /// Adds the last `;` if it is missing, and then prints the expression that it ends.
    const Statement& compile_typed(const std::string& text);
    /// Parses `text` as one expression, and compiles what `use` makes of it.
    NodePtr compile_expression(const std::string& text, const std::function<NodePtr(const ast::Expression&)>& use);
    /// Gives 0, or the code that `action` passed to `exit`.
    int execute(const std::function<void()>& action);

    Message abandon();
    Place place_of(Location location) const;

    Session session;
    Compiler compiler;
    bool exited = false;

private:
    ast::Block parse_text(const std::string& text, const std::string& name);
    const Statement& compile_block(const ast::Block& script);
    void flush_after_failure();
    Message message_of(const Diagnostic& diagnostic) const;
    [[noreturn]] void fail_with(const std::vector<Diagnostic>& diagnostics) const;

    ScriptParser parser_;
    std::vector<StatementPtr> programs_;
};

} // namespace ritz
