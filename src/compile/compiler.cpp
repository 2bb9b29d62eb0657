// Names, types and scopes.
#include "compile/compiler.hpp"

#include "base/text/encoding.hpp"
#include "compile/doubts/names.hpp"
#include "compile/resolution.hpp"
#include "compile/scopes.hpp"
#include "compile/unknown_names.hpp"

namespace ritz {
namespace {

NodePtr function_value(const Scopes& scopes, const Node& declared, Location location) {
    const Handle function = value_of<void>(declared);
    if (!scopes.is_part_of(function)) return make_constant(*declared.type, function, location);
    return make_computed(*declared.type, location, {}, [own = std::weak_ptr(function)] { return Value(own.lock()); });
}

} // namespace

Compiler::Compiler(const Library& library, Session& session)
    : library_(library), session_(session), scopes_(std::make_unique<Scopes>(session.sources)) {}

Compiler::~Compiler() {
    // Nodes point to the types.
    scopes_.reset();
}

NodePtr Compiler::lookup(const ast::Identifier& name) {
    if (const Binding* binding = scopes_->find(name.text)) {
        note_use(*this, name, *binding);
        if (const auto* variable = std::get_if<VariablePtr>(&binding->meaning))
            return make_use(*variable, name.location);
        if (const auto* alias = std::get_if<NodePtr>(&binding->meaning)) return *alias;
        if (const auto* functions = std::get_if<ScriptFunctions>(&binding->meaning))
            return function_value(*scopes_, *functions->value, name.location);
        throw FollowOnError{};
    }
    if (const Overload* value = library_.catalogue().value_named(name.text))
        return instantiate(*value, {*this, session_, name.location});
    report_undeclared(*this, name);
}

VariablePtr Compiler::declare_variable(const ast::Identifier& name, const Type& type, bool is_reference) {
    auto variable = std::make_shared<Variable>(name.text, type, is_reference);
    scopes_->declare(name, variable);
    return variable;
}

void Compiler::declare_alias(const ast::Identifier& name, NodePtr expression) {
    scopes_->declare(name, scopes_->with_texts(std::move(expression)));
}

const Type& Compiler::resolve(const ast::TypeName& name) {
    const Library::Catalogue& catalogue = library_.catalogue();
    constexpr std::size_t most_indices = 500;
    if (name.indices.size() > most_indices)
        compile_error(name.location, fmt::format("arrays are nested more than {} deep, the limit", most_indices));
    std::string words = name.base.text;
    if (!name.scalar.empty() && name.scalar != "real") words += "<" + name.scalar + ">";
    const Type* type = catalogue.type_named(words);
    for (const std::string& index : name.indices) {
        words += "[" + index + "]";
        const Type* container = catalogue.type_named(words);
        for (const ContainerRule& rule : catalogue.container_rules)
            if (container == nullptr && type != nullptr) container = rule(*this, *type, index);
        type = container;
    }
    if (type == nullptr) report_unknown_type(*this, name, words);
    return *type;
}

const Type& Compiler::intern(Type type) {
    for (const auto& known : types_)
        if (known->name == type.name && known->base == type.base && known->parts == type.parts &&
            known->component_count == type.component_count)
            return *known;
    return *types_.emplace_back(std::make_unique<Type>(std::move(type)));
}

std::string Compiler::quote(Location location) const {
    constexpr std::size_t longest = 60;
    std::string words;
    for (const char byte : session_.sources.text(location)) {
        const bool space = byte == ' ' || byte == '\n' || byte == '\t';
        if (words.size() >= longest && starts_character(byte)) return "`" + words + "...`";
        if (!space || (!words.empty() && words.back() != ' ')) words += space ? ' ' : byte;
    }
    return words.empty() ? "this" : "`" + words + "`";
}

Compiler::Scope::Scope(Compiler& compiler) : scopes_(compiler.scopes()) {
    scopes_.open();
}

Compiler::Scope::~Scope() {
    scopes_.end_block();
}

StatementPtr Compiler::Scope::block(std::vector<StatementPtr> statements) const {
    return make_block(std::move(statements), scopes_.innermost_variables());
}

} // namespace ritz
