#include "syntax/tree_builder.hpp"

#include "syntax/limits.hpp"
#include "syntax/literals.hpp"

#include <algorithm>
#include <limits>

namespace ritz::syntax {
namespace {

using namespace ast;

/// The height of the tallest expression or statement within a part of a node.
struct Tallest {
    template <class Node>
    int operator()(const std::unique_ptr<Node>& node) const {
        return node ? node->height : 0;
    }
    template <class Part>
    int operator()(const std::vector<Part>& parts) const {
        int height = 0;
        for (const Part& part : parts) height = std::max(height, (*this)(part));
        return height;
    }
    template <class... Parts>
    int of(const Parts&... parts) const {
        return std::max({(*this)(parts)...});
    }

    int operator()(const Argument& node) const { return of(node.value); }
    int operator()(const Declarator& node) const {
        return node.arguments ? of(node.initializer, *node.arguments) : of(node.initializer);
    }

    int operator()(const Literal&) const { return 0; }
    int operator()(const Name&) const { return 0; }
    int operator()(const Prefix& node) const { return of(node.operand); }
    int operator()(const Postfix& node) const { return of(node.operand); }
    int operator()(const Binary& node) const { return of(node.left, node.right); }
    int operator()(const Assignment& node) const { return of(node.target, node.value); }
    int operator()(const Conditional& node) const { return of(node.condition, node.if_true, node.if_false); }
    int operator()(const Range& node) const { return of(node.first, node.step, node.last); }
    int operator()(const Call& node) const { return of(node.callee, node.arguments); }
    int operator()(const Subscript& node) const { return of(node.base, node.indices); }
    int operator()(const Member& node) const { return of(node.base); }
    int operator()(const List& node) const { return of(node.items); }

    int operator()(const Declaration& node) const { return of(node.declarators); }
    int operator()(const ExpressionStatement& node) const { return of(node.expression); }
    int operator()(const Block& node) const { return of(node.statements); }
    int operator()(const If& node) const { return of(node.condition, node.then, node.otherwise); }
    int operator()(const Loop& node) const { return of(node.start, node.condition, node.step, node.body); }
    int operator()(const ForEach& node) const { return of(node.container, node.body); }
    int operator()(const Break&) const { return 0; }
    int operator()(const Continue&) const { return 0; }
    int operator()(const Return& node) const { return of(node.value); }
    int operator()(const Try& node) const { return of(node.body, node.handler); }
    int operator()(const Function& node) const { return of(node.body); }
    int operator()(const Border& node) const { return of(node.from, node.to, node.body); }
    int operator()(const Load&) const { return 0; }
};

template <class Node>
std::unique_ptr<Node> make_node(Location location, decltype(Node::form)&& form) {
    const int height = 1 + std::visit(Tallest{}, form);
    if (height > max_tree_height)
        throw FatalMistake{{location,
                            fmt::format("this nests or chains more than {} operations, the limit", max_tree_height),
                            "split it into several statements"}};
    return std::make_unique<Node>(Node{location, std::move(form), height});
}

} // namespace

ExpressionPtr make_expression(Location location, decltype(Expression::form) form) {
    return make_node<Expression>(location, std::move(form));
}

StatementPtr make_statement(Location location, decltype(Statement::form) form) {
    return make_node<Statement>(location, std::move(form));
}

ExpressionPtr make_number(std::string_view spelling, Location location, std::vector<Diagnostic>& diagnostics) {
    if (spelling.ends_with('i')) return make_expression(location, Literal{Complex(0, real_value(spelling))});
    if (spelling.find_first_not_of("0123456789") != std::string_view::npos)
        return make_expression(location, Literal{real_value(spelling)});
    const std::optional<Integer> value = integer_value(spelling);
    if (!value)
        diagnostics.push_back(
            {location, fmt::format("this number is above the largest `int`, {}", std::numeric_limits<Integer>::max()),
             "end it with a point to make it a `real`"});
    return make_expression(location, Literal{value.value_or(0)});
}

ExpressionPtr make_prefix(Location location, std::string_view op, ExpressionPtr operand) {
    return make_expression(location, Prefix{std::string(op), std::move(operand)});
}

ExpressionPtr make_binary(Location location, ExpressionPtr left, std::string_view op, ExpressionPtr right) {
    return make_expression(location, Binary{std::string(op), std::move(left), std::move(right)});
}

ast::Argument make_argument(Location location, ast::ExpressionPtr left, ast::ExpressionPtr right) {
    if (const auto* name = std::get_if<ast::Name>(&left->form))
        return {ast::Identifier{name->text, left->location}, std::move(right)};
    return {std::nullopt, make_binary(location, std::move(left), "=", std::move(right))};
}

} // namespace ritz::syntax
