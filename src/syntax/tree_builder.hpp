// Makes the nodes of the syntax tree for the parser's actions, and bounds the tree's height.
#pragma once

#include "base/diagnostic.hpp"
#include "syntax/ast.hpp"

namespace ritz::syntax {

ast::ExpressionPtr make_expression(Location location, decltype(ast::Expression::form) form);
ast::StatementPtr make_statement(Location location, decltype(ast::Statement::form) form);

ast::ExpressionPtr make_number(std::string_view spelling, Location location, std::vector<Diagnostic>& diagnostics);
ast::ExpressionPtr make_prefix(Location location, std::string_view op, ast::ExpressionPtr operand);
ast::ExpressionPtr make_binary(Location location, ast::ExpressionPtr left, std::string_view op,
                               ast::ExpressionPtr right);
/// `left = right` between the parentheses of a call: a named argument, or else an equation, which is a Binary.
ast::Argument make_argument(Location location, ast::ExpressionPtr left, ast::ExpressionPtr right);

} // namespace ritz::syntax
