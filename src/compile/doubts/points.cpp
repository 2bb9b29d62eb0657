#include "compile/doubts/points.hpp"

#include "compile/scopes.hpp"

#include <algorithm>
#include <unordered_set>

namespace ritz {
namespace {

bool reads_function(const Node& node) {
    return node.operands.size() == 1 && node.operands.front()->type->component_count > 0;
}

/// The `x` or the function through which a value depends on the point, or null. A built-in that makes a mesh or a
/// picture of an expression has points of its own, so the search does not enter it.
const Node* point_reader(const Compiler& compiler, const Node& value) {
    const auto is_searched = [](const Node& operand, const Node& parent) {
        const bool is_stream = operand.type == parent.type && operand.traits.has_effects;
        return operand.traits.varies &&
               (operand.type->is_number() || operand.type == &type_of<std::string>() || is_stream);
    };
    std::unordered_set<const Node*> seen;
    for (std::vector<const Node*> pending{&value}; !pending.empty();) {
        const Node& node = *pending.back();
        pending.pop_back();
        if (!node.traits.varies || !seen.insert(&node).second) continue;
        if (node.type->is_number() && node.location.known()) {
            const std::string_view text = compiler.session().sources.text(node.location);
            if (reads_function(node) || (node.operands.empty() && compiler.library().catalogue().value_named(text)))
                return &node;
        }
        for (const NodePtr& operand : node.operands)
            if (is_searched(*operand, node)) pending.push_back(operand.get());
    }
    return nullptr;
}

bool has_third_dimension(const Scopes& scopes) {
    return std::ranges::any_of(scopes.visible_names(), [&](const std::string& name) {
        const auto* variable = std::get_if<VariablePtr>(&scopes.find(name)->meaning);
        return variable != nullptr && ((*variable)->type->name == "mesh3" || (*variable)->type->name == "meshS");
    });
}

/// The variable that `node` is a use of, if the name of a coordinate or of the label now stands for it.
const Binding* hiding_binding(const Scopes& scopes, const Node& node) {
    const Variable* used = node.type->is_number() ? variable_of(node) : nullptr;
    if (used == nullptr || (used->name != "x" && used->name != "y" && used->name != "z" && used->name != "label"))
        return nullptr;
    const Binding* binding = scopes.find(used->name);
    const auto* variable = binding != nullptr ? std::get_if<VariablePtr>(&binding->meaning) : nullptr;
    if (variable == nullptr || variable->get() != used) return nullptr;
    return used->name != "z" || has_third_dimension(scopes) ? binding : nullptr;
}

void warn_of_hiding(Compiler& compiler, const Binding& binding, const Node& use, std::string_view consequence) {
    Session& session = compiler.session();
    const std::string& name = variable_of(use)->name;
    const int line = session.sources.position(session.sources.outermost(use.location)).line;
    session.warn_at(binding.location,
                    fmt::format("this variable hides the point's `{}`, so line {} {}", name, line, consequence),
                    "give it another name");
}

} // namespace

void doubt_missing_point(Compiler& compiler, const Node& value) {
    const Scopes& scopes = compiler.scopes();
    if (!value.traits.varies || scopes.function != nullptr || scopes.in_border || scopes.point_is_set) return;
    const Node* reader = point_reader(compiler, value);
    if (reader == nullptr) return;
    if (reads_function(*reader)) {
        const std::string_view name = compiler.session().sources.text(reader->operands.front()->location);
        return compiler.session().warn_at(
            value.location, fmt::format("`{}` is a function, and here it gives only its value at the origin", name),
            fmt::format("`{0}(0.5, 0.5)` is its value at a point, and `{0}[]` the array of all its values", name));
    }
    const std::string name = compiler.quote(reader->location);
    compiler.session().warn_at(
        value.location, fmt::format("{} belongs to a point, but this is computed only once, at the origin", name),
        name == "`N`" ? "`N` is the normal within an integral over a border, and within `on`"
                      : "`func f = ...;` names a formula of the point, and `Vh u = ...;` interpolates it");
}

void note_assignment(Compiler& compiler, const Node& target) {
    Scopes& scopes = compiler.scopes();
    if (!scopes.in_border) {
        scopes.point_is_set |= target.traits.varies;
    } else if (const Binding* binding = hiding_binding(scopes, target)) {
        warn_of_hiding(compiler, *binding, target, "sets the variable, and not the border");
    }
}

void doubt_hidden_coordinates(Compiler& compiler, const Node& expression) {
    const Scopes& scopes = compiler.scopes();
    if (scopes.find("x") == nullptr && scopes.find("y") == nullptr && scopes.find("z") == nullptr) return;
    std::unordered_set<const Node*> seen;
    for (std::vector<const Node*> pending{&expression}; !pending.empty();) {
        const Node& node = *pending.back();
        pending.pop_back();
        // In `u(x, y)` any numbers will do.
        if (!seen.insert(&node).second || (node.rule && node.rule->reads_elsewhere)) continue;
        const Binding* binding = hiding_binding(scopes, node);
        if (binding != nullptr && variable_of(node)->name != "label")
            warn_of_hiding(compiler, *binding, node, "has the same value of it at every point");
        for (const NodePtr& operand : node.operands) pending.push_back(operand.get());
    }
}

} // namespace ritz
