// The names that a script has declared so far, and where in the script the compiler is.
#pragma once

#include "compile/catalogue.hpp"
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
};

struct Binding {
    Location location;
    std::variant<Broken, VariablePtr, NodePtr, ScriptFunctions> meaning;
};

/// Gives a variable another value for a scope.
template <class T>
class Override {
public:
    Override(T& variable, std::type_identity_t<T> value)
        : variable_(variable), earlier_(std::exchange(variable, value)) {}
    Override(const Override&) = delete;
    Override& operator=(const Override&) = delete;
    ~Override() { variable_ = earlier_; }

private:
    T& variable_;
    T earlier_;
};

class Scopes {
public:
    Scopes() { open(); }

    void open() { frames_.emplace_back(); }
    void close() { frames_.pop_back(); }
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
        return node;
    }

    /// The function being compiled, or null.
    ScriptFunction* function = nullptr;
    bool in_loop = false;
    std::vector<Diagnostic>* diagnostics = nullptr;

private:
    struct Frame {
        std::unordered_map<std::string, Binding> names;
        std::vector<VariablePtr> variables;
        /// The names that were handed to it, also those that were dropped.
        std::set<std::string> handed;
    };

    bool in_expression_ = false;
    std::deque<Frame> frames_;
    std::unordered_map<std::string, Location> ended_;
    /// They own the script's functions, which outlive their names.
    std::deque<Overload> overloads_;
};

} // namespace ritz
