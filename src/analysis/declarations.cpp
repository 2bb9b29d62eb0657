#include "analysis/declarations.hpp"

#include "analysis/vocabulary.hpp"
#include "base/text/encoding.hpp"
#include "syntax/limits.hpp"
#include "syntax/words.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <set>
#include <span>
#include <utility>

namespace ritz::analysis {
namespace {

using syntax::Token;
using syntax::TokenKind;

bool is_word(const Token& token) {
    return token.kind == TokenKind::name || token.kind == TokenKind::number;
}

bool is_identifier(const Token& token) {
    return token.kind == TokenKind::name && !syntax::is_among(token.text, syntax::keywords);
}

/// On one line, and cut if that is long.
std::string spelled(std::span<const Token> tokens) {
    constexpr std::size_t longest = 200;
    std::string text;
    const Token* previous = nullptr;
    for (const Token& token : tokens) {
        if (token.is_comment() || token.text.empty()) continue;
        if (previous != nullptr && (!token.space.empty() || (is_word(*previous) && is_word(token)))) text += ' ';
        text += token.text;
        if (text.size() > longest) return text.substr(0, next_boundary(text, longest)) + "...";
        previous = &token;
    }
    return text;
}

NameKind kind_declared_by(std::string_view type) {
    if (type == "fespace") return NameKind::space;
    return type == "varf" || type == "problem" || type == "solve" ? NameKind::form : NameKind::variable;
}

class DeclarationScanner {
public:
    explicit DeclarationScanner(const ExpandedScript& script) : tokens_(script.tokens), macros_(script.macros) {}

    std::vector<DeclaredName> scan() {
        for (read_statements(); !at_end(); read_statements()) ++next_;
        return std::move(names_);
    }

private:
    const Token& at(std::size_t position) const { return position < tokens_.size() ? tokens_[position] : end_; }
    const Token& current() const { return at(next_); }
    bool at_end() const { return next_ >= tokens_.size(); }
    bool take(std::string_view spelling) {
        if (!current().is(spelling)) return false;
        ++next_;
        return true;
    }
    std::string text_since(std::size_t first) const { return spelled(tokens_.subspan(first, next_ - first)); }

    /// Up to a `}` or the end.
    void read_statements() {
        for (add_macros(); !at_end() && !current().is("}"); add_macros()) {
            const std::size_t start = next_;
            read_statement();
            if (next_ == start) ++next_;
        }
    }

    void read_statement() {
        if (depth_ == syntax::max_open_brackets) return;
        ++depth_;
        skip_conditions();
        add_macros();
        if (current().is("{"))
            read_block();
        else if (take("for"))
            read_loop();
        else if (take("border"))
            read_border();
        else if (current().is("func") && is_identifier(at(end_of_type(next_ + 1))))
            read_function();
        else
            read_simple_statement();
        --depth_;
    }

    /// Passes over all that stands before a statement and declares nothing.
    void skip_conditions() {
        for (;;) {
            if (take("if") || take("while") || take("catch"))
                skip_parentheses();
            else if (take("load"))
                next_ += current().kind == TokenKind::string ? 1 : 0;
            else if (!take("else") && !take("try") && !take("return"))
                return;
        }
    }

    void read_simple_statement() {
        if (current().is("func") || starts_declaration(next_)) read_declaration();
        skip_list();
        take(";");
    }

    void read_block() {
        const std::size_t scope = open_.size();
        ++next_;
        read_statements();
        close_scope(scope, take("}"));
    }

    void read_loop() {
        const std::size_t scope = open_.size();
        if (take("[")) {
            const std::size_t first = next_ - 2;
            const std::size_t added = names_.size();
            add_list(NameKind::parameter);
            skip_list();
            take("]");
            describe(added, first, text_since(first));
        } else if (take("(")) {
            const std::size_t added = names_.size();
            read_simple_statement();
            for (DeclaredName& counter : std::span(names_).subspan(added)) counter.kind = NameKind::parameter;
            skip_list();
            take(";");
            skip_list();
            take(")");
        }
        read_body(scope);
    }

    void read_border() {
        if (!is_identifier(current())) return;
        const std::size_t first = next_ - 1;
        const std::size_t border = add(NameKind::border);
        const std::size_t scope = open_.size();
        if (take("(") && is_identifier(current())) add_parameter("real");
        skip_list();
        if (take(";") && is_identifier(current())) add_parameter("int");
        take(")");
        const std::string signature = text_since(first);
        read_body(scope);
        describe(border, first, signature);
    }

    void read_function() {
        const std::size_t first = next_;
        next_ = end_of_type(next_ + 1);
        const std::size_t function = add(NameKind::function);
        const std::size_t scope = open_.size();
        const std::string outer = std::exchange(container_, names_[function].name);
        for (bool more = take("("); more && is_identifier(current()); more = take(",")) {
            const std::size_t start = next_;
            next_ = end_of_type(next_);
            const std::string type = text_since(start);
            take("&");
            if (!is_identifier(current())) continue;
            const std::size_t parameter = add(NameKind::parameter, type);
            describe(parameter, start, text_since(start));
        }
        take(")");
        const std::string signature = text_since(first);
        if (current().is("{")) read_block();
        close_scope(scope, has_ended());
        container_ = outer;
        describe(function, first, signature);
    }

    void read_body(std::size_t scope) {
        read_statement();
        while (current().is("else") && depth_ < syntax::max_open_brackets) read_statement();
        close_scope(scope, has_ended());
    }

    void read_declaration() {
        const std::size_t first = next_;
        next_ = current().is("func") ? next_ + 1 : end_of_type(next_);
        const std::string type = text_since(first);
        do {
            read_declarator(type, first);
        } while (take(",") && !starts_statement());
    }

    void read_declarator(const std::string& type, std::size_t first) {
        const NameKind kind = kind_declared_by(type);
        const std::size_t start = next_;
        const std::size_t added = names_.size();
        if (take("[")) {
            add_list(kind, type);
            take("]");
        } else if (is_identifier(current())) {
            if (kind == NameKind::space) spaces_.insert(current().text);
            add(kind, type);
        }
        const std::size_t scope = open_.size();
        if (type == "varf" && take("(")) {
            add_arguments_of_form();
            skip_list();
            take(")");
        }
        skip_expression();
        close_scope(scope, has_ended());
        describe(added, at(start - 1).is(",") ? start : first, fmt::format("{} {}", type, text_since(start)));
    }

    /// `u, v` or `[u1, u2], [v1, v2]`, which a `varf` declares for itself.
    void add_arguments_of_form() {
        for (const char* role : {"unknown", "test function"}) {
            const std::size_t added = names_.size();
            if (take("[")) {
                add_list(NameKind::parameter);
                take("]");
            } else if (is_identifier(current()) && !at(next_ + 1).is("=")) {
                add(NameKind::parameter);
            }
            for (DeclaredName& argument : std::span(names_).subspan(added))
                argument.signature = fmt::format("{} {}", role, argument.name);
            take(",");
        }
    }

    /// Just after `real`, `matrix<complex>` or `Vh[int]`, if one starts here.
    std::size_t end_of_type(std::size_t position) const {
        ++position;
        if (at(position).is("<") && at(position + 2).is(">")) position += 3;
        while (at(position).is("[") && is_built_in_type(at(position + 1).text)) {
            for (position += 2; at(position).is(",") && is_identifier(at(position + 1));) position += 2;
            if (at(position).is("]")) ++position;
        }
        return std::min(position, tokens_.size());
    }

    bool starts_declaration(std::size_t position) const {
        const Token& word = at(position);
        if (word.kind != TokenKind::name || (!spaces_.contains(word.text) && !is_built_in_type(word.text)))
            return false;
        const Token& after = at(end_of_type(position));
        return is_identifier(after) || after.is("[");
    }

    /// After a statement whose `;` or `)` is still to be typed, the next is known by its first words.
    bool starts_statement() const {
        if (!current().starts_line()) return false;
        const bool is_keyword = syntax::is_among(current().text, syntax::keywords) && !at(next_ + 1).is("=");
        return is_keyword || starts_declaration(next_);
    }

    /// Up to a `,` or a closing bracket that is not its own, or the end of the statement.
    void skip_expression() {
        for (int open = 0; !at_end(); ++next_) {
            const Token& token = current();
            if (token.is(";") || token.is("{") || token.is("}") || starts_statement()) return;
            if (open == 0 && (token.is(",") || token.closes())) return;
            open += token.opens() ? 1 : token.closes() ? -1 : 0;
        }
    }

    void skip_list() {
        do {
            skip_expression();
        } while (take(","));
    }

    void skip_parentheses() {
        if (!take("(")) return;
        skip_list();
        take(")");
    }

    /// Declares the current token, and gives its number.
    std::size_t add(NameKind kind, const std::string& type = {}) {
        const Token& token = tokens_[next_++];
        return add({std::string(token.text), kind, type, {}, token.location, token.location, token.location});
    }

    std::size_t add(DeclaredName name) {
        name.container = container_;
        open_.push_back(names_.size());
        names_.push_back(std::move(name));
        return open_.back();
    }

    void add_list(NameKind kind, const std::string& type = {}) {
        for (bool more = true; more && is_identifier(current()); more = take(",")) add(kind, type);
    }

    void add_parameter(const std::string& type) {
        DeclaredName& parameter = names_[add(NameKind::parameter, type)];
        parameter.signature = type + " " + parameter.name;
    }

    void add_macros() {
        for (; !macros_.empty() && macros_.front().position <= next_; macros_ = macros_.subspan(1)) {
            const auto& [position, name, parameters, body] = macros_.front();
            const std::string list = parameters.empty() ? "" : fmt::format("({})", fmt::join(parameters, ", "));
            const Location last = body.empty() ? name.location : body.back().location;
            add({std::string(name.text),
                 NameKind::macro,
                 {},
                 fmt::format("macro {}{} {}", name.text, list, spelled(body)),
                 name.location,
                 name.location,
                 last});
            // They are known in the body alone, and so join no scope.
            for (const std::string_view parameter : parameters)
                names_.push_back({std::string(parameter),
                                  NameKind::parameter,
                                  {},
                                  fmt::format("{}, a parameter of the macro {}", parameter, name.text),
                                  name.location,
                                  name.location,
                                  name.location,
                                  last});
        }
    }

    /// For the names from `added` on that are not those of an inner scope, in a declaration that ends here.
    void describe(std::size_t added, std::size_t first, const std::string& signature) {
        for (auto number = open_.rbegin(); number != open_.rend() && *number >= added; ++number) {
            DeclaredName& name = names_[*number];
            name.signature = signature;
            name.first = tokens_[first].location;
            name.last = tokens_[next_ - 1].location;
        }
    }

    /// False if the text ends within the statement that was just read.
    bool has_ended() const { return !at_end() || tokens_.back().is(";") || tokens_.back().is("}"); }

    /// The names of a statement that is not complete stay known up to the next.
    void close_scope(std::size_t scope, bool has_end) {
        const bool is_complete = tokens_[next_ - 1].is(";") || tokens_[next_ - 1].is("}");
        const Location end = !has_end ? Location{} : at(is_complete ? next_ - 1 : next_).location;
        for (; open_.size() > scope; open_.pop_back()) names_[open_.back()].scope_end = end;
    }

    std::span<const Token> tokens_;
    std::span<const MacroDefinition> macros_;
    Token end_;
    std::size_t next_ = 0;
    std::size_t depth_ = 0;
    std::vector<DeclaredName> names_;
    /// The numbers of those whose scope has not ended.
    std::vector<std::size_t> open_;
    std::set<std::string_view> spaces_;
    std::string container_;
};

} // namespace

std::vector<DeclaredName> find_declarations(const ExpandedScript& script) {
    return DeclarationScanner(script).scan();
}

} // namespace ritz::analysis
