// Checks a syntax tree and turns it into a typed one: every name becomes a variable or an overload, and every
// operator a node of known types. Special forms of the library build their nodes through it.
#pragma once

#include "compile/library.hpp"

#include <span>

namespace ritz {

namespace ast {
struct Expression;
struct Statement;
struct Argument;
struct Identifier;
struct Block;
} // namespace ast

class Scopes;

class Compiler {
public:
    /// What it compiles may run for as long as it lives.
    Compiler(const Library& library, Session& session);
    Compiler(const Compiler&) = delete;
    Compiler& operator=(const Compiler&) = delete;
    ~Compiler();

    /// Compiles a script, whose declarations stay for the next. Goes on after an error, to report the others.
    StatementPtr compile_script(const ast::Block& script, std::vector<Diagnostic>& diagnostics);

    /// Adds its errors to the script's. The calls below it throw theirs, as a ScriptError.
    StatementPtr compile(const ast::Statement& statement);

    NodePtr compile(const ast::Expression& expression);
    Call compile(const std::vector<ast::Argument>& arguments, Location location);

    /// Calls the library's function, operator ("+"), member (".n") or constructor ("real[int]") of that name.
    NodePtr apply(std::string_view name, std::vector<NodePtr> arguments, Location location);
    NodePtr apply(std::string_view name, const Call& call);
    /// Null if no overload fits.
    NodePtr try_apply(std::string_view name, const Call& call);
    /// Checks the names against `allowed`, for `owner`, and converts the values.
    std::vector<NamedArgument> convert_options(std::vector<NamedArgument> options, const OptionList& allowed,
                                               std::string_view owner);

    NodePtr convert(NodePtr node, const Type& type);
    NodePtr convert(NodePtr node, const Parameter& parameter);
    /// None if there is no implicit conversion.
    std::optional<int> conversion_cost(const Node& node, const Type& type) const;
    std::optional<int> conversion_cost(const Node& node, const Parameter& parameter) const;

    const Type& resolve(const ast::TypeName& name);
    /// Keeps a type that a script brings about. The same name, base and parts give the same type.
    const Type& intern(Type type);

    /// What a name means here.
    NodePtr lookup(const ast::Identifier& name);
    VariablePtr declare_variable(const ast::Identifier& name, const Type& type, bool is_reference = false);
    /// Makes `name` stand for an expression, evaluated at each use.
    void declare_alias(const ast::Identifier& name, NodePtr expression);

    /// A block of names, open for as long as it lives.
    class Scope {
    public:
        explicit Scope(Compiler& compiler);
        Scope(const Scope&) = delete;
        Scope& operator=(const Scope&) = delete;
        ~Scope();
        /// The statements, followed by the release of the scope's variables.
        StatementPtr block(std::vector<StatementPtr> statements) const;

    private:
        Scopes& scopes_;
    };

    /// The script's own words for a place, shortened, in backquotes.
    std::string quote(Location location) const;

    const Library& library() const { return library_; }
    Session& session() const { return session_; }
    /// For the compiler's own files.
    Scopes& scopes() const { return *scopes_; }

private:
    const Library& library_;
    Session& session_;
    std::unique_ptr<Scopes> scopes_;
    std::vector<std::unique_ptr<Type>> types_;
};

} // namespace ritz
