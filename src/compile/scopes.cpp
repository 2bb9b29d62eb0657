#include "compile/scopes.hpp"

#include <algorithm>

namespace ritz {

Scopes::~Scopes() {
    frames_.clear();
    // A matrix and a preconditioner that reads it hold each other.
    for (const auto& known : functions_) {
        if (const ScriptFunctionPtr left = known.lock()) {
            left->body.reset();
            left->inner.clear();
        }
    }
    free_unused_functions();
}

void Scopes::end_script() {
    Frame& outer = frames_[frames_.size() - 2];
    for (auto& [name, binding] : frames_.back().names) outer.names[name] = std::move(binding);
    outer.variables.clear();
    close();
}

void Scopes::end_block() {
    for (const auto& [name, binding] : frames_.back().names)
        if (!std::holds_alternative<Broken>(binding.meaning)) ended_[name] = {binding.location, sources_.hold()};
    close();
}

void Scopes::hand_outwards() {
    Frame& inner = frames_.back();
    Frame& outer = frames_[frames_.size() - 2];
    for (const auto& [name, binding] : inner.names) inner.handed.insert(name);
    for (const std::string& name : inner.handed) {
        if (outer.handed.contains(name)) {
            outer.names.erase(name);
        } else if (!outer.names.contains(name)) {
            outer.handed.insert(name);
            if (inner.names.contains(name)) outer.names[name] = inner.names.at(name);
        }
    }
    outer.variables.insert(outer.variables.end(), inner.variables.begin(), inner.variables.end());
    inner.variables.clear();
}

void Scopes::declare(const ast::Identifier& name, decltype(Binding::meaning) meaning) {
    Frame& frame = frames_.back();
    const auto earlier = frame.names.find(name.text);
    const bool was_handed = frame.handed.erase(name.text) != 0;
    if (earlier != frame.names.end() && !was_handed && !std::holds_alternative<Broken>(earlier->second.meaning))
        throw ScriptError({name.location,
                           fmt::format("`{}` is already declared in this block", name.text),
                           "choose another name; to change the value, leave out the type",
                           {{earlier->second.location, "it was declared here"}}});
    if (const auto* variable = std::get_if<VariablePtr>(&meaning)) {
        frame.variables.push_back(*variable);
        if (function != nullptr) function->locals.push_back(*variable);
    }
    frame.names[name.text] = {name.location, std::move(meaning),
                              std::make_shared<NameHistory>(NameHistory{sources_.hold()})};
}

void Scopes::declare_function(const ast::Identifier& name, Overload overload, NodePtr value) {
    const auto added = std::make_shared<const Overload>(std::move(overload));
    const auto earlier = frames_.back().names.find(name.text);
    auto* functions =
        earlier != frames_.back().names.end() ? std::get_if<ScriptFunctions>(&earlier->second.meaning) : nullptr;
    const auto same_parameters = [&](const Overload* other) { return other->parameters == added->parameters; };
    if (functions == nullptr || std::any_of(functions->overloads.begin(), functions->overloads.end(), same_parameters))
        return declare(name, ScriptFunctions{{added.get()}, std::move(value), {added}});
    functions->overloads.push_back(added.get());
    functions->owned.push_back(added);
    functions->value = std::move(value);
}

void Scopes::declare_broken(const ast::Identifier& name) {
    frames_.back().names.try_emplace(name.text, Binding{name.location, Broken{}});
}

ScriptFunctionPtr Scopes::adopt(std::unique_ptr<ScriptFunction> declared) {
    declared->texts = sources_.hold();
    if (outermost_function)
        return {outermost_function, outermost_function->inner.emplace_back(std::move(declared)).get()};
    ScriptFunctionPtr owned = unused_functions_.adopt(std::move(declared));
    functions_.push_back(owned);
    return owned;
}

bool Scopes::is_part_of(const Handle& used) const {
    return outermost_function && !used.owner_before(outermost_function) && !outermost_function.owner_before(used);
}

void Scopes::free_unused_functions() {
    if (unused_functions_.take() == nullptr) return;
    // One may have been the last user of others.
    while (unused_functions_.take() != nullptr) {
    }
    std::erase_if(functions_, [](const auto& known) { return known.expired(); });
}

NodePtr Scopes::with_texts(NodePtr node) const {
    if (!node) return nullptr;
    const auto both = std::make_shared<std::pair<NodePtr, TextHold>>(std::move(node), sources_.hold());
    return {both, both->first.get()};
}

const Binding* Scopes::find(const std::string& name) const {
    for (auto frame = frames_.rbegin(); frame != frames_.rend(); ++frame)
        if (const auto found = frame->names.find(name); found != frame->names.end()) return &found->second;
    return nullptr;
}

Location Scopes::find_ended(const std::string& name) const {
    const auto found = ended_.find(name);
    return found != ended_.end() ? found->second.first : Location{};
}

std::vector<std::string> Scopes::visible_names() const {
    std::vector<std::string> names;
    for (const Frame& frame : frames_)
        for (const auto& [name, binding] : frame.names) names.push_back(name);
    std::sort(names.begin(), names.end());
    return names;
}

bool Scopes::is_local(const Node& place) const {
    if (function == nullptr) return false;
    const Node* whole = &place;
    while (variable_of(*whole) == nullptr && !whole->operands.empty()) whole = whole->operands.front().get();
    const Variable* variable = variable_of(*whole);
    const auto among = [&](const std::vector<VariablePtr>& variables) {
        return std::any_of(variables.begin(), variables.end(), [&](const auto& own) { return own.get() == variable; });
    };
    if (!among(function->locals) || std::holds_alternative<void*>(variable->value)) return false;
    return variable->type->is_number() || !among(function->parameters);
}

} // namespace ritz
