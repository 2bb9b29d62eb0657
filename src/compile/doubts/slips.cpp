#include "compile/doubts/slips.hpp"

#include <algorithm>
#include <optional>

namespace ritz {
namespace {

template <class Form>
const Form* form_of(const ast::Expression& expression) {
    return std::get_if<Form>(&expression.form);
}

/// Not one that a macro's name stands for, which may have another value tomorrow.
std::optional<Integer> written_integer(const ast::Expression& operand, Location operation) {
    const auto* literal = form_of<ast::Literal>(operand);
    const auto* value = literal != nullptr ? std::get_if<Integer>(&literal->value) : nullptr;
    if (value == nullptr || operand.location.expansion != operation.expansion) return std::nullopt;
    return *value;
}

void doubt_quotient(Session& session, const ast::Binary& quotient, Location place) {
    const std::optional<Integer> top = written_integer(*quotient.left, place);
    const std::optional<Integer> bottom = written_integer(*quotient.right, place);
    if (!top || bottom == 0 || (bottom && *top % *bottom == 0)) return;
    // `3/2` and `1/n` are meant as fractions, but `100/3` may well be a count.
    constexpr Integer smallest_count = 10;
    if (bottom ? *top >= std::max(*bottom, smallest_count) : *top != 1) return;
    session.warn_at(place,
                    fmt::format("this divides two `int`, and drops the fraction{}",
                                bottom ? fmt::format(": it is {}", *top / *bottom) : ""),
                    fmt::format("write `{}.` in place of `{}` for a `real` quotient", *top, *top));
}

bool is_order(const ast::Binary& operation) {
    return operation.op == "<" || operation.op == "<=" || operation.op == ">" || operation.op == ">=";
}

void doubt_comparison(Session& session, const ast::Binary& comparison, Location place) {
    const auto* first = form_of<ast::Binary>(*comparison.left);
    if (first == nullptr || !is_order(*first)) return;
    const bool in_parentheses = comparison.left->location.end != first->right->location.end;
    if (!in_parentheses)
        session.warn_at(place, "this compares the result of the first comparison, which is 0 or 1",
                        "write `a < b && b < c`");
}

/// Whether a `;` comes right after the `)` of the condition, and not from a macro that is empty.
bool ends_at_condition(const Sources& sources, const ast::If& branch) {
    const Location from = branch.condition->location;
    const Location to = branch.then->location;
    if (branch.otherwise || from.file != to.file || from.end > to.begin) return false;
    std::string between(sources.text({from.file, from.end, to.end}));
    std::erase(between, ' ');
    return between == ");";
}

/// Whether what follows the `;` of a loop is laid out as its body: a block, or a statement on the same line or further
/// in.
bool looks_like_body(const Sources& sources, Location loop, Location semicolon) {
    const std::string_view text = sources.file(semicolon.file).text;
    std::size_t next = text.find_first_not_of(" \t\n", semicolon.end);
    while (next != std::string_view::npos && text.substr(next).starts_with("//"))
        next = text.find_first_not_of(" \t\n", text.find('\n', next));
    if (next == std::string_view::npos || text[next] == '}' || text[next] == '/') return false;
    const auto indentation = [&](std::size_t position) {
        const std::size_t line = text.rfind('\n', position) + 1;
        return text.find_first_not_of(" \t", line) - line;
    };
    return text[next] == '{' || text.find('\n', semicolon.end) > next || indentation(next) > indentation(loop.begin);
}

} // namespace

void doubt_loop(Session& session, Location loop, const ast::Statement& body) {
    const auto* block = std::get_if<ast::Block>(&body.form);
    const Location place = body.location;
    if (block == nullptr || !block->statements.empty() || place.file != loop.file || place.expansion != loop.expansion)
        return;
    const std::string_view header = session.sources.text({loop.file, loop.begin, place.end});
    if (header.ends_with(';') && header.substr(0, header.find_last_not_of(" ;") + 1).ends_with(')') &&
        looks_like_body(session.sources, loop, place))
        session.warn_at(place, "this `;` is the whole body of the loop, so what follows runs once, after it",
                        "remove it; a loop that is meant to be empty ends with `{}`");
}

void doubt_operation(Session& session, const ast::Binary& operation, const Node& result) {
    if (operation.op == "/" && result.type == &type_of<Integer>()) doubt_quotient(session, operation, result.location);
    if (is_order(operation)) doubt_comparison(session, operation, result.location);
}

void doubt_branch(Session& session, const ast::If& branch) {
    const auto* assignment = form_of<ast::Assignment>(*branch.condition);
    if (assignment != nullptr && assignment->op == "=" && form_of<ast::Call>(*assignment->value) == nullptr)
        session.warn_at(branch.condition->location, "this condition assigns", "a comparison is written `==`");
    const auto* body = std::get_if<ast::Block>(&branch.then->form);
    if (body != nullptr && body->statements.empty() && ends_at_condition(session.sources, branch))
        session.warn_at(branch.then->location, "this `;` ends the `if`, so what follows always runs", "remove it");
}

void doubt_statement(Session& session, const ast::Expression& expression) {
    if (const auto* whole = form_of<ast::Binary>(expression)) {
        const auto* left = form_of<ast::Binary>(*whole->left);
        const auto* right = form_of<ast::Binary>(*whole->right);
        if (whole->op == "==")
            session.warn_at(expression.location, "this compares, and changes nothing", "an assignment is written `=`");
        if (whole->op == "," && left != nullptr && left->op == "<<" && (right == nullptr || right->op != "<<") &&
            form_of<ast::Assignment>(*whole->right) == nullptr && form_of<ast::Postfix>(*whole->right) == nullptr)
            session.warn_at(whole->right->location, "this follows a `,`, and is not printed", "write `<<` before it");
    }
    const ast::Expression* first = &expression;
    while (const auto* operation = form_of<ast::Binary>(*first)) first = operation->left.get();
    if (const auto* sign = form_of<ast::Prefix>(*first); sign != nullptr && (sign->op == "+" || sign->op == "-"))
        session.warn_at(expression.location, "this is a statement of its own, whose value is not used",
                        "if it goes on from the line before, remove the `;` there");
}

} // namespace ritz
