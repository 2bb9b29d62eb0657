// The abstract syntax tree: a script as it was written, after macros and includes.
#pragma once

#include "base/numbers.hpp"
#include "base/source.hpp"

#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace ritz::ast {

struct Expression;
struct Statement;
using ExpressionPtr = std::unique_ptr<Expression>;
using StatementPtr = std::unique_ptr<Statement>;

struct Identifier {
    std::string text;
    Location location;
};

/// `value` or `name = value`.
struct Argument {
    std::optional<Identifier> name;
    ExpressionPtr value;
};
using Arguments = std::vector<Argument>;

/// A Complex is an imaginary literal, `2i`. A string has its escapes resolved.
struct Literal {
    std::variant<Integer, double, Complex, std::string> value;
};
/// Also a type's name, in a conversion such as `real(n)`.
struct Name {
    std::string text;
};
/// `-a`, `+a`, `!a`, `++a`, `--a`.
struct Prefix {
    std::string op;
    ExpressionPtr operand;
};
/// `a'`, `a++`, `a--`.
struct Postfix {
    std::string op;
    ExpressionPtr operand;
};
/// Every infix operator but the assignments and `:`. The comma is one.
struct Binary {
    std::string op;
    ExpressionPtr left, right;
};
/// `=`, `+=`, `.*=` ...
struct Assignment {
    std::string op;
    ExpressionPtr target, value;
};
/// `if_false` is null in `a ? b`, which masks an array.
struct Conditional {
    ExpressionPtr condition, if_true, if_false;
};
/// `first:last` or `first:step:last`; all null for a lone `:`.
struct Range {
    ExpressionPtr first, step, last;
};
struct Call {
    ExpressionPtr callee;
    Arguments arguments;
};
/// `a[]`, `a[i]`, `a[i, j]`.
struct Subscript {
    ExpressionPtr base;
    Arguments indices;
};
struct Member {
    ExpressionPtr base;
    Identifier name;
};
/// `[a, b]`, or `<a, b>` for the parts of a composite space.
struct List {
    std::vector<ExpressionPtr> items;
    bool angled = false;
};

struct Expression {
    Location location;
    std::variant<Literal, Name, Prefix, Postfix, Binary, Assignment, Conditional, Range, Call, Subscript, Member, List>
        form;
    /// The levels of the tree from here down, which the parser bounds (syntax/limits.hpp).
    int height = 1;
};

/// `real`, `matrix<complex>`, `real[int, int]`, `real[int][int]`, `Vh<complex>[int]`.
struct TypeName {
    Identifier base;
    /// Between the angle brackets; empty if there are none.
    std::string scalar;
    /// What stands in each pair of square brackets, without spaces: "int", "int,int", "string".
    std::vector<std::string> indices;
    Location location;
};

/// `a`, `a = 1`, `a(n)`, `[u, v] = [x, y]`, `heat(u, v) = ...`.
struct Declarator {
    std::vector<Identifier> names;
    bool bracketed = false;
    std::optional<Arguments> arguments;
    ExpressionPtr initializer;
    Location location;
};

/// Also `fespace`, `varf`, `problem`, `solve`, and `func f = ...`, whose type's name is "func".
struct Declaration {
    TypeName type;
    std::vector<Declarator> declarators;
};
struct ExpressionStatement {
    ExpressionPtr expression;
};
/// A lone `;` is an empty block.
struct Block {
    std::vector<StatementPtr> statements;
};
struct If {
    ExpressionPtr condition;
    StatementPtr then, otherwise;
};
/// `for` and `while`. All but the body may be null.
struct Loop {
    StatementPtr start;
    ExpressionPtr condition, step;
    StatementPtr body;
};
/// `for [i, value : array]`, `for [i, j, value : matrix]`.
struct ForEach {
    std::vector<Identifier> names;
    ExpressionPtr container;
    StatementPtr body;
};
struct Break {};
struct Continue {};
struct Return {
    ExpressionPtr value;
};
struct Try {
    StatementPtr body, handler;
};
struct Parameter {
    TypeName type;
    Identifier name;
    bool by_reference = false;
};
struct Function {
    TypeName result;
    Identifier name;
    std::vector<Parameter> parameters;
    StatementPtr body;
};
/// `border name(parameter = from, to; index) body`.
struct Border {
    Identifier name, parameter;
    ExpressionPtr from, to;
    std::optional<Identifier> index;
    StatementPtr body;
};
struct Load {
    std::string plugin;
};

struct Statement {
    Location location;
    std::variant<Declaration, ExpressionStatement, Block, If, Loop, ForEach, Break, Continue, Return, Try, Function,
                 Border, Load>
        form;
    int height = 1;
};

} // namespace ritz::ast
