// Every name that the language offers. One declaration feeds overload resolution, messages, the reference and the
// editor. docs/extending.md shows how to write one.
#pragma once

#include "compile/builtin_call.hpp"

namespace ritz {

namespace ast {
struct TypeName;
struct Declarator;
struct Border;
} // namespace ast

/// The costs of implicit conversions. The overload with the lowest sum is chosen, and the first declared of equals.
namespace conversion_cost {
inline constexpr int to_base = 1;
/// For each step of bool, int, real, complex.
inline constexpr int widening = 4;
/// To another kind of thing that holds the same information.
inline constexpr int reshaping = 32;
inline constexpr int narrowing = 256;
inline constexpr int to_text = 1024;
inline constexpr int to_anything = 4096;
} // namespace conversion_cost

struct Conversion {
    Overload overload;
    /// For a special form whose cost depends on the expression: none if it does not apply.
    std::function<std::optional<int>(const Compiler&, const Node&)> cost;
};

/// How `for [i, value : container]` runs.
struct Traversal {
    const Type* container;
    /// A null type stands for the container's items.
    std::vector<Parameter> variables;
    Traverse traverse;
};

/// Compiles one declarator of a declaration with rules of its own.
using Declarer = std::function<StatementPtr(Compiler&, const ast::TypeName&, const ast::Declarator&)>;
using BorderDeclarer = std::function<StatementPtr(Compiler&, const ast::Border&)>;
/// The type `items[index]`, or null if there is none.
using ContainerRule = std::function<const Type*(Compiler&, const Type& items, std::string_view index)>;

class Library {
public:
    Library();
    Library(Library&&) noexcept;
    ~Library();

    /// Starts a section of the reference.
    void topic(std::string_view title);

    /// `help` is a string literal: one sentence.
    template <class Function>
    Overload& function(std::string_view heading, std::string_view help, Function function, OptionList options = {}) {
        Overload& overload = add_function(heading, help, std::move(options));
        binding::bind(overload, std::move(function));
        return overload;
    }

    /// A special form: `expand` runs in the compiler. An option named "*" accepts every name.
    Overload& form(std::string_view heading, std::string_view help, std::vector<Parameter> parameters,
                   std::function<NodePtr(const Call&)> expand, OptionList options = {});

    /// A name that is used without parentheses. `read` takes nothing, or a Session&.
    template <class Function>
    Overload& value(std::string_view name, std::string_view help, Function read) {
        Overload& overload = add_value(name, help);
        binding::bind(overload, std::move(read));
        return overload;
    }
    void value_form(std::string_view name, std::string_view help, std::function<NodePtr(const Call&)> expand);

    template <class T>
    void constant(std::string_view name, std::string_view help, T value) {
        add_constant(name, help, make_constant(std::move(value), {}));
    }

    /// Lets scripts declare variables of T, under its own name or another.
    template <class T>
    void type(std::string_view help, std::string_view name = {}) {
        add_type(type_of<T>(), name, help);
    }

    /// An implicit conversion, from the function's parameter to its result. They are never chained.
    template <class Function>
    Overload& conversion(int cost, Function function) {
        Overload overload;
        binding::bind(overload, std::move(function));
        return add_conversion(std::move(overload), cost);
    }
    void conversion_form(const Type& from, const Type& to,
                         std::function<std::optional<int>(const Compiler&, const Node&)> cost,
                         std::function<NodePtr(const Call&)> expand);

    void traversal(Traversal traversal);
    /// Makes `load "name"` succeed.
    void plugin(std::string_view name);
    /// For declarations that start with `keyword`, or with the name of a variable whose type is a `type`.
    void declaration(std::string_view keyword, std::string_view help, Declarer declarer);
    void declaration(const Type& type, Declarer declarer);
    void border_declaration(BorderDeclarer declarer);
    void container_rule(ContainerRule rule);

    /// What has been declared: compile/catalogue.hpp.
    struct Catalogue;
    const Catalogue& catalogue() const { return *catalogue_; }

private:
    Overload& add_function(std::string_view heading, std::string_view help, OptionList options);
    Overload& add_value(std::string_view name, std::string_view help);
    void add_constant(std::string_view name, std::string_view help, NodePtr value);
    void add_type(const Type& type, std::string_view name, std::string_view help);
    Overload& add_conversion(Overload overload, int cost);

    std::unique_ptr<Catalogue> catalogue_;
};

} // namespace ritz
