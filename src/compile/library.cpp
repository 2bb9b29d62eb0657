#include "compile/catalogue.hpp"

namespace ritz {

void binding::describe_builtin(Overload& overload, const Type& result, std::initializer_list<Parameter> parameters) {
    overload.result = &result;
    overload.foldable = result.is_number() && parameters.size() != 0;
    overload.traits.has_effects = result.storage == Storage::nothing;
    overload.parameters.reserve(parameters.size());
    for (const Parameter& parameter : parameters) {
        overload.foldable &= parameter.type != nullptr && parameter.type->is_number();
        overload.traits.has_effects |= parameter.passing == Passing::reference;
        if (parameter.type != nullptr) overload.parameters.push_back(parameter);
    }
}

Library::Library() : catalogue_(std::make_unique<Catalogue>()) {}
Library::Library(Library&&) noexcept = default;
Library::~Library() = default;

void Library::topic(std::string_view title) {
    catalogue_->current_topic = title;
}

Overload& Library::add_function(std::string_view heading, std::string_view help, OptionList options) {
    Overload& overload = catalogue_->overloads.emplace_back();
    overload.heading = heading;
    overload.help = help;
    overload.options = std::move(options);
    catalogue_->functions[overload.name()].push_back(&overload);
    catalogue_->entries.push_back({catalogue_->current_topic, &overload, std::string(overload.name()), help});
    return overload;
}

Overload& Library::form(std::string_view heading, std::string_view help, std::vector<Parameter> parameters,
                        std::function<NodePtr(const Call&)> expand, OptionList options) {
    Overload& overload = add_function(heading, help, std::move(options));
    overload.result = &type_of<Anything>();
    overload.parameters = std::move(parameters);
    overload.expand = std::move(expand);
    return overload;
}

Overload& Library::add_value(std::string_view name, std::string_view help) {
    Overload& overload = catalogue_->overloads.emplace_back();
    overload.heading = name;
    overload.help = help;
    overload.result = &type_of<Anything>();
    catalogue_->values[overload.name()] = &overload;
    catalogue_->entries.push_back({catalogue_->current_topic, &overload, overload.heading, help});
    return overload;
}

void Library::value_form(std::string_view name, std::string_view help, std::function<NodePtr(const Call&)> expand) {
    add_value(name, help).expand = std::move(expand);
}

void Library::add_constant(std::string_view name, std::string_view help, NodePtr value) {
    Overload& overload = add_value(name, help);
    overload.result = value->type;
    overload.expand = [value = std::move(value)](const Call& call) {
        return make_constant(*value->type, evaluate(*value), call.location);
    };
}

void Library::add_type(const Type& type, std::string_view name, std::string_view help) {
    const std::string word = name.empty() ? type.name : std::string(name);
    catalogue_->types[word] = &type;
    catalogue_->entries.push_back({catalogue_->current_topic, nullptr, word, help});
}

Overload& Library::add_conversion(Overload overload, int cost) {
    Conversion& conversion = catalogue_->conversions[{overload.parameters.front().type, overload.result}];
    conversion = {std::move(overload), [cost](const Compiler&, const Node&) { return cost; }};
    return conversion.overload;
}

void Library::conversion_form(const Type& from, const Type& to,
                              std::function<std::optional<int>(const Compiler&, const Node&)> cost,
                              std::function<NodePtr(const Call&)> expand) {
    catalogue_->conversions[{&from, &to}] = {{.result = &to, .parameters = {{&from}}, .expand = std::move(expand)},
                                             std::move(cost)};
}

void Library::traversal(Traversal traversal) {
    catalogue_->traversals.push_back(std::move(traversal));
}

void Library::plugin(std::string_view name) {
    catalogue_->plugins.emplace(name);
}

void Library::declaration(std::string_view keyword, std::string_view help, Declarer declarer) {
    catalogue_->keyword_declarers[std::string(keyword)] = std::move(declarer);
    catalogue_->entries.push_back({catalogue_->current_topic, nullptr, std::string(keyword), help});
}

void Library::declaration(const Type& type, Declarer declarer) {
    catalogue_->variable_declarers[&type] = std::move(declarer);
}

void Library::border_declaration(BorderDeclarer declarer) {
    catalogue_->border_declarer = std::move(declarer);
}

void Library::container_rule(ContainerRule rule) {
    catalogue_->container_rules.push_back(std::move(rule));
}

const OverloadSet& Library::Catalogue::functions_named(std::string_view name) const {
    static const OverloadSet none;
    const auto found = functions.find(name);
    return found != functions.end() ? found->second : none;
}

const Overload* Library::Catalogue::value_named(std::string_view name) const {
    const auto found = values.find(name);
    return found != values.end() ? found->second : nullptr;
}

const Type* Library::Catalogue::type_named(const std::string& name) const {
    const auto found = types.find(name);
    return found != types.end() ? found->second : nullptr;
}

std::vector<std::string> Library::Catalogue::type_words() const {
    std::set<std::string> words;
    for (const auto& [name, type] : types) words.insert(name.substr(0, name.find_first_of("<[")));
    for (const auto& [keyword, declarer] : keyword_declarers) words.insert(keyword);
    words.erase("fespace");
    return {words.begin(), words.end()};
}

} // namespace ritz
