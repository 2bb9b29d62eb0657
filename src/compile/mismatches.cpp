// The messages for a call, an operator or a conversion whose types do not fit.
#include "compile/compiler.hpp"
#include "compile/resolution.hpp"
#include "runtime/variable.hpp"
#include "syntax/missing.hpp"

#include <algorithm>
#include <cctype>

namespace ritz {
namespace {

bool is_member(std::string_view name) {
    return name.size() > 1 && name[0] == '.' && std::isalpha(name[1]) != 0;
}

std::string describe_type(const Node& node) {
    if (!is_list(node)) return node.type->name;
    constexpr std::size_t most_items = 4;
    std::string items;
    for (std::size_t i = 0; i < std::min(node.operands.size(), most_items); ++i)
        items += (i > 0 ? ", " : "") + describe_type(*node.operands[i]);
    return fmt::format("[{}{}]", items, node.operands.size() > most_items ? ", ..." : "");
}

std::string list_types(std::span<const NodePtr> nodes) {
    std::string list;
    for (const NodePtr& node : nodes) list += (list.empty() ? "" : ", ") + describe_type(*node);
    return "(" + list + ")";
}

std::string choose_among(std::string_view name, const std::set<std::string>& names, std::string_view kind) {
    const std::string nearest = nearest_name(name, {names.begin(), names.end()});
    if (!nearest.empty()) return fmt::format("did you mean `{}`?", nearest);
    std::string list;
    for (const std::string& known : names) list += (list.empty() ? "" : ", ") + known;
    return list.empty() ? "" : fmt::format("its {} are {}", kind, list);
}

/// The overloads whose first parameter takes `object` as it is.
OverloadSet overloads_for(const Node& object, const OverloadSet& overloads) {
    OverloadSet found;
    for (const Overload* overload : overloads)
        if (!overload->parameters.empty() && object.type->is_a(*overload->parameters.front().type))
            found.push_back(overload);
    return found;
}

/// Null unless the library's `name` takes these arguments. For finding what a script may have meant.
NodePtr attempt(std::string_view name, const Call& call, std::vector<NodePtr> arguments) {
    try {
        return call.compiler.try_apply(name, {call.compiler, call.session, call.location, std::move(arguments)});
    } catch (const ScriptError&) {
        return nullptr;
    }
}

/// That of the first operand whose type has any, or else `otherwise`.
std::string advice_for(const Call& call, std::string otherwise = {}) {
    for (const NodePtr& operand : call.arguments)
        for (const Type* type = operand->type; type != nullptr; type = type->base)
            if (!type->advice.empty()) return std::string(type->advice);
    return otherwise;
}

/// Empty unless `object` is a variable with the name of a built-in.
std::string hiding_help(const Node& object, const Call& call) {
    const Library::Catalogue& catalogue = call.compiler.library().catalogue();
    const Variable* variable = variable_of(object);
    if (variable == nullptr ||
        (catalogue.functions_named(variable->name).empty() && catalogue.value_named(variable->name) == nullptr))
        return {};
    return fmt::format("the script's variable hides the built-in `{}`: give it another name", variable->name);
}

/// Empty unless `object` has the member, itself or through `[]`.
std::string member_help(const NodePtr& object, std::string_view member, const Call& call) {
    if (attempt(member, call, {object})) return fmt::format("it is a member: write `a{}`", member);
    const NodePtr values = attempt("[]", call, {object});
    if (!values || !attempt(member, call, {values})) return {};
    return fmt::format("`u[]` is the array of its values: write `u[]{}`", member);
}

std::string missing_member_help(std::string_view name, const Call& call) {
    const NodePtr& object = call.arguments.front();
    if (std::string help = hiding_help(*object, call); !help.empty() && object->type->is_number()) return help;
    if (std::string help = member_help(object, name, call); !help.empty()) return help;
    if ((name == ".size" || name == ".length") && attempt(".n", call, {object})) return "its size is `.n`";
    if (name == ".close") return "a file is closed at the end of its block: put its declaration between `{` and `}`";

    std::set<std::string> members;
    for (const auto& [known, set] : call.compiler.library().catalogue().functions)
        if (is_member(known) && !known.ends_with('=') && !overloads_for(*object, set).empty())
            members.emplace(known.substr(1));
    std::string choice = choose_among(name.substr(1), members, "members");
    const bool is_misspelt = !nearest_name(name.substr(1), {members.begin(), members.end()}).empty();
    return is_misspelt ? choice : advice_for(call, choice);
}

[[noreturn]] void report_member(std::string_view name, const OverloadSet& overloads, const Call& call) {
    const Node& object = *call.arguments.front();
    if (const OverloadSet own = overloads_for(object, overloads); !own.empty())
        compile_error(call.location,
                      fmt::format("`{}` cannot take {}", name, list_types(std::span(call.arguments).subspan(1))),
                      list_signatures(own));
    compile_error(call.location,
                  fmt::format("{} has the type `{}`, which has no member `{}`", call.compiler.quote(object.location),
                              describe_type(object), name.substr(1)),
                  missing_member_help(name, call));
}

std::string assignment_help(const Node& value) {
    if (value.type == &type_of<Complex>()) return "take its `real`, `imag` or `abs`, or use a complex variable";
    if (value.type == &type_of<std::string>()) return "`atoi` and `atof` give the number that a string spells";
    const auto rows_differ = [](const NodePtr& a, const NodePtr& b) {
        return is_list(*a) && is_list(*b) && a->operands.size() != b->operands.size();
    };
    const bool is_ragged =
        is_list(value) && std::ranges::adjacent_find(value.operands, rows_differ) != value.operands.end();
    return is_ragged ? "its rows must have the same length" : "";
}

[[noreturn]] void report_assignment(std::string_view name, const Call& call) {
    const Node& target = *call.arguments.front();
    if (target.type->is_number() && target.constant)
        compile_error(call.location,
                      fmt::format("{} is a constant, and cannot be changed", call.compiler.quote(target.location)));
    if (target.type->is_number() && !target.assignable)
        compile_error(call.location, "the left side is a computed value, and cannot be changed",
                      "only a variable or an entry of an array can be assigned to");
    if (name != "=" || call.arguments.size() != 2)
        compile_error(call.location, fmt::format("there is no `{}` for {}", name, list_types(call.arguments)),
                      advice_for(call));
    const Node& value = *call.arguments.back();
    compile_error(call.location,
                  fmt::format("a value of type `{}` cannot be assigned to {}, of type `{}`", describe_type(value),
                              call.compiler.quote(target.location), describe_type(target)),
                  advice_for(call, assignment_help(value)));
}

std::string access_help(std::string_view name, const OverloadSet& overloads, const Call& call) {
    const NodePtr& object = call.arguments.front();
    if (object->type->is_number()) {
        if (name == "[]") return "an array is declared as `real[int] a(n);`";
        if (object->traits.varies) return "a formula takes a whole point, as in `f(1, 0)`; a product needs its `*`";
        const std::string hiding = hiding_help(*object, call);
        return (hiding.empty() ? "" : hiding + "; or ") + "if a product is meant, write its `*`";
    }
    if (object->type == &type_of<std::string>()) return "the character at `i` is `s(i:i)`";
    const OverloadSet own = overloads_for(*object, overloads);
    if (name == "()") return advice_for(call, list_signatures(own));
    if (own.empty()) {
        const OverloadSet calls = overloads_for(*object, call.compiler.library().catalogue().functions_named("()"));
        return advice_for(call, calls.empty() ? "" : "its indices go between parentheses, as in `A(i, j)`");
    }
    if (call.arguments.size() == 2 && attempt("[]", call, {object}))
        return "`u[]` is the array of its values: write `u[][i]`";
    return advice_for(call, list_signatures(own));
}

[[noreturn]] void report_access(std::string_view name, const OverloadSet& overloads, const Call& call) {
    const Node& object = *call.arguments.front();
    compile_error(call.location,
                  fmt::format("{} has the type `{}`, and cannot be {} with {}", call.compiler.quote(object.location),
                              describe_type(object), name == "()" ? "called" : "indexed",
                              list_types(std::span(call.arguments).subspan(1))),
                  access_help(name, overloads, call));
}

std::string operator_help(std::string_view name, const Call& call) {
    for (const NodePtr& operand : call.arguments)
        if (operand->type->is_a(any_function_type()))
            return fmt::format("{} is a function, and needs its arguments", call.compiler.quote(operand->location));
    if (name == "^" && attempt("pow", call, call.arguments)) return "`pow(a, p)` gives the power of each entry";
    if (name != "<<" && name != ">>" && name != "<" && name != ">") return advice_for(call);
    if (attempt("<<", call, call.arguments)) return "this stream is written to, with `<<`";
    if (attempt(">>", call, call.arguments)) return "this stream is read from, with `>>`";
    return advice_for(call);
}

std::string function_help(std::string_view name, const OverloadSet& overloads, const Call& call) {
    if (call.arguments.size() == 1)
        if (std::string help = member_help(call.arguments[0], fmt::format(".{}", name), call); !help.empty())
            return help;
    std::string help = list_signatures(overloads);
    if (overloads.size() != 1) return help;
    const std::vector<Parameter>& parameters = overloads.front()->parameters;
    for (std::size_t i = 0; i < std::min(parameters.size(), call.arguments.size()); ++i)
        if (parameters[i].passing == Passing::reference &&
            !call.compiler.conversion_cost(*call.arguments[i], parameters[i]))
            return help + ", and a parameter with `&` takes only a variable of its own type";
    return help;
}

} // namespace

std::string list_signatures(const OverloadSet& overloads) {
    constexpr std::size_t most_shown = 10;
    if (overloads.size() == 1) return fmt::format("it is declared as `{}`", overloads.front()->signature());
    std::string list = overloads.empty() ? "" : "these exist:";
    for (std::size_t i = 0; i < std::min(overloads.size(), most_shown); ++i)
        list += "\n    " + overloads[i]->signature();
    if (overloads.size() > most_shown) list += fmt::format("\n    and {} more", overloads.size() - most_shown);
    return list;
}

void report_mismatch(std::string_view name, const OverloadSet& overloads, const Call& call) {
    if (is_assignment(name)) report_assignment(name, call);
    if (is_member(name)) report_member(name, overloads, call);
    if (name == "()" || name == "[]") report_access(name, overloads, call);
    if (std::isalpha(name[0]) == 0 && name[0] != '_')
        compile_error(call.location, fmt::format("there is no `{}` for {}", name, list_types(call.arguments)),
                      operator_help(name, call));
    compile_error(call.location, fmt::format("`{}` cannot take {}", name, list_types(call.arguments)),
                  function_help(name, overloads, call));
}

void report_unconvertible(const Compiler& compiler, const Node& node, const Type& type) {
    compile_error(node.location, fmt::format("{} has the type `{}`, where `{}` is needed",
                                             compiler.quote(node.location), describe_type(node), type.name));
}

void report_bad_option(const NamedArgument& option, const OptionList& allowed, std::string_view owner) {
    std::set<std::string> names;
    std::string types;
    for (const Option& known : allowed) {
        names.emplace(known.name);
        if (known.name != option.name && known.name != "*") continue;
        const Passing passing = known.parameter.passing;
        types += fmt::format("{}{}`{}`", types.empty() ? "" : " or ",
                             passing == Passing::expressions ? "a list of "
                             : passing == Passing::reference ? "a variable of type "
                                                             : "",
                             known.parameter.type->name);
    }
    // A problem goes by its own name.
    const std::string_view kind = names.contains("solver") ? "solve" : owner;
    if (const auto missing = missing_option(kind, option.name, option.location); missing && types.empty())
        throw ScriptError(*missing);
    if (types.empty())
        compile_error(option.location, fmt::format("`{}` has no option `{}`", owner, option.name),
                      choose_among(option.name, names, "options"));
    compile_error(option.location,
                  fmt::format("`{}=` takes {}, not `{}`", option.name, types, describe_type(*option.value)));
}

} // namespace ritz
