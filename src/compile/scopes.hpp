// The names that a script has declared so far, and where in the script the compiler is.
#pragma once

#include "base/override.hpp"
#include "compile/catalogue.hpp"
#include "compile/doubts/history.hpp"
#include "syntax/ast.hpp"

namespace ritz {

/// A name whose declaration had an error.
struct Broken {};

/// Thrown for a use of a Broken name: one mistake gets one message.
struct FollowOnError {};

struct ScriptFunctions {
    OverloadSet overloads;
    /// The last one declared, as a value to pass to a built-in.
    NodePtr value;
    /// Those of `overloads` that are not the library's.
    std::vector<std::shared_ptr<const Overload>> owned;
};

struct Binding {
    Location location;
    std::variant<Broken, VariablePtr, NodePtr, ScriptFunctions> meaning;
    /// Null for a Broken one.
    HistoryPtr history;
};

class Scopes {
public:
    explicit Scopes(const Sources& sources) : sources_(sources) { open(); }
    Scopes(const Scopes&) = delete;
    Scopes& operator=(const Scopes&) = delete;
    ~Scopes();

    void open() { frames_.emplace_back(); }
    void close() { frames_.pop_back(); }
    /// Closes a script's scope. Its names replace those of earlier scripts, whose meanings live on only where they
    /// are used.
    void end_script();
    /// Closes a block of the script, and remembers where its names were declared.
    void end_block();
    /// Hands what the innermost scope has to the one around it, which may declare those names again. A name that two
    /// scopes hand over would be ambiguous, and is dropped.
    void hand_outwards();

    /// Throws a ScriptError if the innermost scope has the name already.
    void declare(const ast::Identifier& name, decltype(Binding::meaning) meaning);
    void declare_function(const ast::Identifier& name, Overload overload, NodePtr value);
    /// Does nothing if the innermost scope has the name.
    void declare_broken(const ast::Identifier& name);

    /// Gives a new function its owner: the outermost function being compiled, or else those that use it.
    ScriptFunctionPtr adopt(std::unique_ptr<ScriptFunction> declared);
    /// Whether what is compiled here is kept alive by `used`, and so must not hold it in turn.
    bool is_part_of(const Handle& used) const;
    /// While no script runs.
    void free_unused_functions();

    /// Null if the script has not declared it.
    const Binding* find(const std::string& name) const;
    /// Its last declaration in a block that has ended; not known if there is none.
    Location find_ended(const std::string& name) const;
    std::vector<std::string> visible_names() const;
    const std::vector<VariablePtr>& innermost_variables() const { return frames_.back().variables; }

    /// Whether only the function being compiled can see what `place` is part of.
    bool is_local(const Node& place) const;

    /// Builds a node. If it is a whole expression, the function being compiled takes on its traits; those of a part
    /// may not reach the whole, as `x` inside an integral does not.
    template <class Build>
    NodePtr track(Build build) {
        const bool whole = !in_expression_;
        const Override inside(in_expression_, true);
        NodePtr node = build();
        if (whole && node && function != nullptr) {
            function->traits.varies |= node->traits.varies;
            function->traits.has_effects |= node->traits.has_effects;
        }
        return with_texts(std::move(node));
    }

    /// The same node, which now keeps the texts that a message about it would quote.
    NodePtr with_texts(NodePtr node) const;

    /// The function being compiled, or null.
    ScriptFunctionPtr function;
    /// The one that it is declared in, at any depth, or else itself.
    ScriptFunctionPtr outermost_function;
    bool in_loop = false;
    bool in_border = false;
    /// Whether the script has assigned to `x` or its kind so far, outside a border.
    bool point_is_set = false;
    /// Collects the variables that the declaration being compiled reads, or is null.
    ReadVariables* reads = nullptr;
    /// Those of the script being compiled.
    std::vector<WatchedProblem> problems;
    std::vector<Diagnostic>* diagnostics = nullptr;

private:
    struct Frame {
        std::unordered_map<std::string, Binding> names;
        std::vector<VariablePtr> variables;
        /// The names that were handed to it, also those that were dropped.
        std::set<std::string> handed;
    };

    const Sources& sources_;
    bool in_expression_ = false;
    std::deque<Frame> frames_;
    std::unordered_map<std::string, std::pair<Location, TextHold>> ended_;
    std::vector<std::weak_ptr<ScriptFunction>> functions_;
    /// Another thread may be reading where in one of them the script is.
    Disposal<ScriptFunction> unused_functions_;
};

} // namespace ritz
