// The messages for a call, an operator or a conversion whose types do not fit.
#include "compile/compiler.hpp"
#include "compile/resolution.hpp"

#include <algorithm>
#include <cctype>

namespace ritz {
namespace {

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

[[noreturn]] void report_member(std::string_view name, const OverloadSet& overloads, const Call& call) {
    const Node& object = *call.arguments.front();
    if (const OverloadSet own = overloads_for(object, overloads); !own.empty())
        compile_error(call.location,
                      fmt::format("`{}` cannot take {}", name, list_types(std::span(call.arguments).subspan(1))),
                      list_signatures(own));
    std::set<std::string> members;
    for (const auto& [known, set] : call.compiler.library().catalogue().functions)
        if (known.starts_with('.') && known.size() > 1 && std::isalpha(known[1]) != 0 && !known.ends_with('=') &&
            !overloads_for(object, set).empty())
            members.emplace(known.substr(1));
    compile_error(call.location,
                  fmt::format("{} has the type `{}`, which has no member `{}`", call.compiler.quote(object.location),
                              describe_type(object), name.substr(1)),
                  choose_among(name.substr(1), members, "members"));
}

[[noreturn]] void report_assignment(std::string_view name, const Call& call) {
    const Node& target = *call.arguments.front();
    if (target.type->is_number() && !target.assignable)
        compile_error(call.location, "the left side is a computed value, and cannot be changed",
                      "only a variable or an entry of an array can be assigned to");
    if (name != "=" || call.arguments.size() != 2)
        compile_error(call.location, fmt::format("there is no `{}` for {}", name, list_types(call.arguments)));
    const Node& value = *call.arguments.back();
    compile_error(call.location,
                  fmt::format("a value of type `{}` cannot be assigned to {}, of type `{}`", describe_type(value),
                              call.compiler.quote(target.location), describe_type(target)),
                  value.type == &type_of<Complex>() ? "take its `real`, `imag` or `abs`, or use a complex variable"
                                                    : "");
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
    if (name.size() > 1 && name[0] == '.' && std::isalpha(name[1]) != 0) report_member(name, overloads, call);
    if (name == "()" || name == "[]") {
        const Node& object = *call.arguments.front();
        compile_error(call.location,
                      fmt::format("{} has the type `{}`, and cannot be {} with {}",
                                  call.compiler.quote(object.location), describe_type(object),
                                  name == "()" ? "called" : "indexed",
                                  list_types(std::span(call.arguments).subspan(1))),
                      object.type->is_number() ? "if a product is meant, write its `*`"
                                               : list_signatures(overloads_for(object, overloads)));
    }
    if (std::isalpha(name[0]) == 0)
        compile_error(call.location, fmt::format("there is no `{}` for {}", name, list_types(call.arguments)));
    compile_error(call.location, fmt::format("`{}` cannot take {}", name, list_types(call.arguments)),
                  list_signatures(overloads));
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
    if (types.empty())
        compile_error(option.location, fmt::format("`{}` has no option `{}`", owner, option.name),
                      choose_among(option.name, names, "options"));
    compile_error(option.location,
                  fmt::format("`{}=` takes {}, not `{}`", option.name, types, describe_type(*option.value)));
}

} // namespace ritz
