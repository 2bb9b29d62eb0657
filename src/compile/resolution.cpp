#include "compile/resolution.hpp"

#include "compile/compiler.hpp"
#include "compile/doubts/numbers.hpp"
#include "compile/doubts/points.hpp"
#include "compile/scopes.hpp"
#include "runtime/profile.hpp"

#include <algorithm>

namespace ritz {
namespace {

struct Route {
    int cost = 0;
    /// Null if the value serves as it is.
    const Conversion* conversion = nullptr;
};

std::optional<Route> find_route(const Compiler& compiler, const Node& node, const Type& type) {
    if (&type == &type_of<Anything>()) return Route{conversion_cost::to_anything};
    // Types that are put together alike are equal, wherever they were made.
    if (!type.parts.empty() && node.type->base == type.base && node.type->parts == type.parts) return Route{};
    int steps = 0;
    for (const Type* from = node.type; from != nullptr; from = from->base, steps += conversion_cost::to_base)
        if (from == &type) return Route{steps};

    const auto& conversions = compiler.library().catalogue().conversions;
    for (const Type* from = node.type; from != nullptr; from = from->base) {
        const auto found = conversions.find({from, &type});
        if (found == conversions.end()) continue;
        if (const auto cost = found->second.cost(compiler, node)) return Route{*cost, &found->second};
    }
    return std::nullopt;
}

const Parameter& parameter_for(const Overload& overload, std::size_t position) {
    return overload.parameters[std::min(position, overload.parameters.size() - 1)];
}

struct OptionMatch {
    const Option* option = nullptr;
    int cost = 0;
};

OptionMatch match_option(const Compiler& compiler, const NamedArgument& argument, const OptionList& allowed) {
    OptionMatch best;
    for (const Option& option : allowed) {
        if (option.name != argument.name && option.name != "*") continue;
        const auto cost = compiler.conversion_cost(*argument.value, option.parameter);
        if (cost && (best.option == nullptr || *cost < best.cost)) best = {&option, *cost};
    }
    return best;
}

struct Candidate {
    /// It is still the best overload to complain about.
    bool lacks_option = false;
    int cost = 0;
    const Overload* overload = nullptr;
};

std::optional<Candidate> consider(const Overload& overload, const Call& call) {
    const std::size_t count = overload.parameters.size();
    const bool open_ended = count > 0 && overload.parameters.back().passing == Passing::rest;
    if (open_ended ? call.arguments.size() + 1 < count : call.arguments.size() != count) return std::nullopt;
    Candidate candidate{.cost = open_ended ? conversion_cost::to_base : 0, .overload = &overload};
    for (std::size_t i = 0; i < call.arguments.size(); ++i) {
        const auto cost = call.compiler.conversion_cost(*call.arguments[i], parameter_for(overload, i));
        // Assigning to a converted copy would change nothing.
        if (!cost || (i == 0 && *cost >= conversion_cost::reshaping && is_assignment(overload.name())))
            return std::nullopt;
        candidate.cost += *cost;
    }
    for (const NamedArgument& option : call.options)
        candidate.lacks_option |= match_option(call.compiler, option, overload.options).option == nullptr;
    return candidate;
}

Traits traits_of(const Overload& overload, const Call& call) {
    Traits traits = overload.traits;
    if (is_assignment(overload.name())) {
        const bool local = call.compiler.scopes().is_local(*call.arguments.front());
        traits.changes_locals = local;
        traits.has_effects = !local;
    }
    // An expression that the built-in evaluates at points of its own does not make the call vary.
    for (std::size_t i = 0; i < call.arguments.size(); ++i) {
        Traits argument = call.arguments[i]->traits;
        const Passing passing = parameter_for(overload, i).passing;
        argument.varies &= passing != Passing::expression && passing != Passing::expressions;
        traits |= argument;
    }
    for (const NamedArgument& option : call.options) traits.has_effects |= option.value->traits.has_effects;
    return traits;
}

NodePtr fold_if_constant(NodePtr node) {
    for (const NodePtr& operand : node->operands)
        if (!operand->constant) return node;
    try {
        return make_constant(*node->type, evaluate(*node), node->location);
    } catch (const ScriptError&) {
        // `1/0` is an error only if it is reached.
        return node;
    }
}

} // namespace

bool is_assignment(std::string_view name) {
    if (name.starts_with("++") || name.starts_with("--")) return true;
    return name.ends_with('=') && name != "==" && name != "!=" && name != "<=" && name != ">=";
}

bool is_operation(const Compiler& compiler, const Node& node, std::string_view name) {
    // Each overload has a rule of its own, which its nodes share.
    return node.rule && node.operands.size() == 2 &&
           std::ranges::any_of(compiler.library().catalogue().functions_named(name),
                               [&](const Overload* overload) { return overload->rule == node.rule; });
}

NodePtr instantiate(const Overload& overload, const Call& call) {
    return call.compiler.scopes().track([&]() -> NodePtr {
        if (overload.expand) return overload.expand(call);
        const Type& type = overload.result_of != nullptr ? overload.result_of(call) : *overload.result;
        const auto node = make_node(overload.instantiate(call), type, call.location, call.arguments);
        node->traits = traits_of(overload, call);
        node->rule = overload.rule;
        node->assignable = overload.assignable;
        node->transparent = call.options.empty();
        return overload.foldable ? fold_if_constant(node) : node;
    });
}

NodePtr resolve_call(const OverloadSet& overloads, const Call& call) {
    std::vector<Candidate> candidates;
    for (const Overload* overload : overloads)
        if (const auto candidate = consider(*overload, call)) candidates.push_back(*candidate);
    std::stable_sort(candidates.begin(), candidates.end(), [](const Candidate& a, const Candidate& b) {
        return std::pair(a.lacks_option, a.cost) < std::pair(b.lacks_option, b.cost);
    });

    for (const Candidate& candidate : candidates) {
        const Overload& overload = *candidate.overload;
        Call converted = call;
        for (std::size_t i = 0; i < call.arguments.size(); ++i)
            converted.arguments[i] = call.compiler.convert(call.arguments[i], parameter_for(overload, i));
        converted.options = call.compiler.convert_options(call.options, overload.options, overload.name());
        if (NodePtr node = instantiate(overload, converted)) return call.session.service<Profile>().mark_phase(node);
    }
    return nullptr;
}

NodePtr Compiler::apply(std::string_view name, std::vector<NodePtr> arguments, Location location) {
    return apply(name, {*this, session_, location, std::move(arguments)});
}

NodePtr Compiler::apply(std::string_view name, const Call& call) {
    if (NodePtr node = try_apply(name, call)) return node;
    report_mismatch(name, library_.catalogue().functions_named(name), call);
}

NodePtr Compiler::try_apply(std::string_view name, const Call& call) {
    return resolve_call(library_.catalogue().functions_named(name), call);
}

std::vector<NamedArgument> Compiler::convert_options(std::vector<NamedArgument> options, const OptionList& allowed,
                                                     std::string_view owner) {
    for (NamedArgument& argument : options) {
        const Option* option = match_option(*this, argument, allowed).option;
        if (option == nullptr) report_bad_option(argument, allowed, owner);
        // The names that `on` takes are those of unknowns, and their values are expressions of the point.
        if (option->name == "*") doubt_hidden_coordinates(*this, *argument.value);
        argument.parameter = option->parameter;
        argument.value = convert(argument.value, option->parameter);
    }
    return options;
}

std::optional<int> Compiler::conversion_cost(const Node& node, const Type& type) const {
    const auto route = find_route(*this, node, type);
    return route ? std::optional(route->cost) : std::nullopt;
}

std::optional<int> Compiler::conversion_cost(const Node& node, const Parameter& parameter) const {
    if (parameter.passing == Passing::reference) {
        const bool is_changeable = node.assignable || !node.type->is_number();
        return is_changeable && node.type->is_a(*parameter.type) ? std::optional(0) : std::nullopt;
    }
    if (parameter.passing != Passing::expressions) return conversion_cost(node, *parameter.type);

    if (!is_list(node)) return std::nullopt;
    int highest = 0;
    for (const NodePtr& item : node.operands) {
        const auto cost = conversion_cost(*item, *parameter.type);
        if (!cost) return std::nullopt;
        highest = std::max(highest, *cost);
    }
    return highest;
}

NodePtr Compiler::convert(NodePtr node, const Type& type) {
    const auto route = find_route(*this, *node, type);
    if (!route) report_unconvertible(*this, *node, type);
    if (route->conversion == nullptr) return node;
    node = watch_conversion(*this, std::move(node), type);
    return instantiate(route->conversion->overload, {*this, session_, node->location, {node}});
}

NodePtr Compiler::convert(NodePtr node, const Parameter& parameter) {
    if (parameter.passing == Passing::expression || parameter.passing == Passing::expressions)
        doubt_hidden_coordinates(*this, *node);
    if (parameter.passing != Passing::expressions) return convert(std::move(node), *parameter.type);
    if (!is_list(*node)) report_unconvertible(*this, *node, type_of<List>());
    std::vector<NodePtr> items;
    for (const NodePtr& item : node->operands) items.push_back(convert(item, *parameter.type));
    return make_list(std::move(items), node->location);
}

} // namespace ritz
