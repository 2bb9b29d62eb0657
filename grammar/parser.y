/* The grammar of the language. Its tokens come from ParserInput, after macros and includes, with keywords and the
   type names that start declarations already told from other names. */

%require "3.8"
%language "c++"
%expect 0

%define api.namespace {ritz::syntax}
%define api.parser.class {Parser}
%define api.value.type variant
%define api.value.automove
%define api.token.constructor
%define api.token.prefix {TOKEN_}
%define api.location.type {ritz::Location}
%locations
/* Lookahead correction makes the list of expected tokens exact, which the messages rely on. */
%define parse.lac full
%define parse.error custom

%param {ParserInput& input}
%parse-param {const Sources& sources} {std::vector<Diagnostic>& diagnostics} {ast::Block& script}

%code requires {
#include "syntax/grammar.hpp"
}

%code {
#include "syntax/literals.hpp"
#include "syntax/mistakes.hpp"
#include "syntax/tree_builder.hpp"

#include <unordered_map>

#define YYLLOC_DEFAULT(whole, parts, count) \
    whole = (count) == 0 ? YYRHSLOC(parts, 0) : sources.join(YYRHSLOC(parts, 1), YYRHSLOC(parts, count))

using namespace ritz::ast;

namespace ritz::syntax {
namespace {

Parser::symbol_type yylex(ParserInput& input);

template <class Item>
std::vector<Item> appended(std::vector<Item> items, Item item) {
    items.push_back(std::move(item));
    return items;
}

StatementPtr make_declaration(Location location, TypeName type, std::vector<Declarator> declarators,
                              ParserInput& input) {
    for (const Declarator& declarator : declarators)
        for (const Identifier& name : declarator.names) input.declare(name.text, type.base.text == "fespace");
    return make_statement(location, Declaration{std::move(type), std::move(declarators)});
}

TypeName array_of(TypeName type) {
    type.indices.emplace_back("int");
    return type;
}

TypeName plain_type(std::string_view name, Location location) {
    return {{std::string(name), location}, {}, {}, location};
}

} // namespace
} // namespace ritz::syntax
}

%token <std::string_view>
    NAME "name"  TYPE_NAME "type"  STRING "string"  NUMBER "literal"  INDEX_BRACKET "index"  RESUME "resume"
    BORDER "border"  BREAK "break"  CATCH "catch"  CONTINUE "continue"  ELSE "else"  FESPACE "fespace"  FOR "for"
    FUNC "func"  IF "if"  LOAD "load"  RETURN "return"  TRY "try"  WHILE "while"
    LEFT_PARENTHESIS "("  RIGHT_PARENTHESIS ")"  LEFT_BRACKET "["  RIGHT_BRACKET "]"  LEFT_BRACE "{"  RIGHT_BRACE "}"
    COMMA ","  SEMICOLON ";"  COLON ":"  QUESTION "?"  DOT "."  ELLIPSIS "..."  ASSIGN "="  AMPERSAND "&"
    LESS "<"  GREATER ">"  NOT "!"  POWER "^"  TRANSPOSE "'"
    /* Each of these stands for all the operators that behave like it: see `kind_of`. */
    UPDATE "+="  STREAM "<<"  OR "||"  AND "&&"  EQUALITY "=="  ORDER "<="  SIGN "+"  PRODUCT "*"  STEP "++"

%type <ast::StatementPtr> statement block simple_statement loop_start function border
%type <std::vector<ast::StatementPtr>> statements
%type <ast::ExpressionPtr> expression optional_expression assignment value choice conditional operation
%type <ast::ExpressionPtr> postfix primary whole_range
%type <std::vector<ast::ExpressionPtr>> items parts
%type <ast::Identifier> identifier function_name
%type <std::vector<ast::Identifier>> identifiers
%type <ast::TypeName> declared_type type type_suffix
%type <ast::Declarator> declarator sized_declarator declared_names names
%type <std::vector<ast::Declarator>> declarators sized_declarators
%type <ast::Argument> argument index
%type <ast::Arguments> arguments argument_list indices
%type <ast::Parameter> parameter
%type <std::vector<ast::Parameter>> parameters parameter_list
%type <std::string> index_types

/* An `else` belongs to the nearest `if`, and a `:` to the nearest `?`. */
%precedence ONE_BRANCH
%precedence "else" ":"

/* Loosest first. Unlike C, `<<` is looser than comparisons, and `&` and `|` are `&&` and `||`. */
%left "<<"
%left "||"
%left "&&" "&"
%left "=="
%left "<=" "<" ">"
%left "+"
%left "*"
%precedence PREFIX
%right "^"

%%

script
    : %empty
    | script statement                      { script.statements.push_back($2); }
    ;

statements
    : %empty                                {}
    | statements statement                  { $$ = appended($1, $2); }
    ;

block
    : "{" statements "}"                    { $$ = make_statement(@$, Block{$2}); }
    ;

statement
    : ";"                                   { $$ = make_statement(@$, Block{}); }
    | simple_statement ";"                  { $$ = $1; }
    | block                                 { $$ = $1; }
    | function                              { $$ = $1; }
    | border                                { $$ = $1; }
    | "if" "(" expression ")" statement %prec ONE_BRANCH
                                            { $$ = make_statement(@$, If{$3, $5, nullptr}); }
    | "if" "(" expression ")" statement "else" statement
                                            { $$ = make_statement(@$, If{$3, $5, $7}); }
    | "while" "(" expression ")" statement  { $$ = make_statement(@$, Loop{nullptr, $3, nullptr, $5}); }
    | "for" "(" loop_start ";" optional_expression ";" optional_expression ")" statement
                                            { $$ = make_statement(@$, Loop{$3, $5, $7, $9}); }
    | "for" "[" identifiers ":" expression "]" statement
                                            { $$ = make_statement(@$, ForEach{$3, $5, $7}); }
    | "break" ";"                           { $$ = make_statement(@$, Break{}); }
    | "continue" ";"                        { $$ = make_statement(@$, Continue{}); }
    | "return" optional_expression ";"      { $$ = make_statement(@$, Return{$2}); }
    | "try" block "catch" "(" "..." ")" statement
                                            { $$ = make_statement(@$, Try{$2, $7}); }
    | "load" STRING                         { $$ = make_statement(@$, Load{unquote($2)}); }
    | error RESUME                          { $$ = make_statement(@2, Block{}); yyerrok; }
    ;

simple_statement
    : expression                            { $$ = make_statement(@$, ExpressionStatement{$1}); }
    | declared_type declarators             { $$ = make_declaration(@$, $1, $2, input); }
    | declared_type sized_declarators       { $$ = make_declaration(@$, array_of($1), $2, input); }
    | "func" declarators                    { $$ = make_declaration(@$, plain_type($1, @1), $2, input); }
    ;

loop_start
    : %empty                                {}
    | simple_statement                      { $$ = $1; }
    ;

function
    : "func" type function_name "(" parameters ")" block
                                            { $$ = make_statement(@$, Function{$2, $3, $5, $7}); }
    ;

function_name
    : identifier                            { $$ = $1; input.note_function($$.text); }
    ;

parameters
    : %empty                                {}
    | parameter_list                        { $$ = $1; }
    ;

parameter_list
    : parameter                             { $$ = appended({}, $1); }
    | parameter_list "," parameter          { $$ = appended($1, $3); }
    ;

parameter
    : type identifier                       { $$ = {$1, $2, false}; input.declare_parameter($$.name.text); }
    | type "&" identifier                   { $$ = {$1, $3, true}; input.declare_parameter($$.name.text); }
    ;

border
    : "border" identifier "(" identifier "=" choice "," choice ")" statement
                                            { $$ = make_statement(@$, Border{$2, $4, $6, $8, {}, $10}); }
    | "border" identifier "(" identifier "=" choice "," choice ";" identifier ")" statement
                                            { $$ = make_statement(@$, Border{$2, $4, $6, $8, $10, $12}); }
    ;

/* Declarations */

declared_type
    : TYPE_NAME type_suffix                 { $$ = $2; $$.base = {std::string($1), @1}; $$.location = @$; }
    | "fespace"                             { $$ = plain_type($1, @1); }
    ;

type
    : NAME type_suffix                      { $$ = $2; $$.base = {std::string($1), @1}; $$.location = @$; }
    ;

type_suffix
    : %empty                                {}
    | "<" NAME ">"                          { $$.scalar = $2; }
    | type_suffix INDEX_BRACKET index_types "]"
                                            { $$ = $1; $$.indices.push_back($3); }
    ;

index_types
    : NAME                                  { $$ = $1; }
    | index_types "," NAME                  { $$ = $1 + ","; $$ += $3; }
    ;

declarators
    : declarator                            { $$ = appended({}, $1); }
    | declarators "," declarator            { $$ = appended($1, $3); }
    ;

declarator
    : declared_names                        { $$ = $1; $$.location = @$; }
    | declared_names "=" assignment         { $$ = $1; $$.initializer = $3; $$.location = @$; }
    ;

/* `Vh u[n]` is the older spelling of `Vh[int] u(n)`. */
sized_declarators
    : sized_declarator                      { $$ = appended({}, $1); }
    | sized_declarators "," sized_declarator
                                            { $$ = appended($1, $3); }
    ;

sized_declarator
    : names "[" index "]"                   { $$ = $1; $$.arguments = appended({}, $3); $$.location = @$; }
    ;

declared_names
    : names                                 { $$ = $1; }
    | names "(" arguments ")"               { $$ = $1; $$.arguments = $3; }
    ;

names
    : identifier                            { $$.names.push_back($1); }
    | "[" identifiers "]"                   { $$.names = $2; $$.bracketed = true; }
    ;

identifier
    : NAME                                  { $$ = {std::string($1), @1}; }
    ;

identifiers
    : identifier                            { $$ = appended({}, $1); }
    | identifiers "," identifier            { $$ = appended($1, $3); }
    ;

/* Expressions */

optional_expression
    : %empty                                {}
    | expression                            { $$ = $1; }
    ;

expression
    : assignment                            { $$ = $1; }
    | expression "," assignment             { $$ = make_binary(@$, $1, $2, $3);
                                              if (auto comma = decimal_comma(@2, sources)) diagnostics.push_back(*comma); }
    ;

assignment
    : value                                 { $$ = $1; }
    | operation "=" assignment              { $$ = make_expression(@$, Assignment{std::string($2), $1, $3}); }
    | operation "+=" assignment             { $$ = make_expression(@$, Assignment{std::string($2), $1, $3}); }
    ;

value
    : choice                                { $$ = $1; }
    | operation ":" operation               { $$ = make_expression(@$, Range{$1, nullptr, $3}); }
    | operation ":" operation ":" operation { $$ = make_expression(@$, Range{$1, $3, $5}); }
    | "<" parts ">"                         { $$ = make_expression(@$, List{$2, true}); }
    ;

parts
    : postfix                               { $$ = appended({}, $1); }
    | parts "," postfix                     { $$ = appended($1, $3); }
    ;

choice
    : operation                             { $$ = $1; }
    | conditional                           { $$ = $1; }
    ;

conditional
    : operation "?" choice %prec ONE_BRANCH { $$ = make_expression(@$, Conditional{$1, $3, nullptr}); }
    | operation "?" choice ":" choice       { $$ = make_expression(@$, Conditional{$1, $3, $5}); }
    ;

operation
    : postfix                               { $$ = $1; }
    | operation "<<" operation              { $$ = make_binary(@$, $1, $2, $3); }
    | operation "||" operation              { $$ = make_binary(@$, $1, $2, $3); }
    | operation "&&" operation              { $$ = make_binary(@$, $1, $2, $3); }
    | operation "&" operation               { $$ = make_binary(@$, $1, $2, $3); }
    | operation "==" operation              { $$ = make_binary(@$, $1, $2, $3); }
    | operation "<=" operation              { $$ = make_binary(@$, $1, $2, $3); }
    | operation "<" operation               { $$ = make_binary(@$, $1, $2, $3); }
    | operation ">" operation               { $$ = make_binary(@$, $1, $2, $3); }
    | operation "+" operation               { $$ = make_binary(@$, $1, $2, $3); }
    | operation "*" operation               { $$ = make_binary(@$, $1, $2, $3); }
    | operation "^" operation               { $$ = make_binary(@$, $1, $2, $3); }
    | "+" operation %prec PREFIX            { $$ = make_prefix(@$, $1, $2); }
    | "!" operation %prec PREFIX            { $$ = make_prefix(@$, $1, $2); }
    | "++" operation %prec PREFIX           { $$ = make_prefix(@$, $1, $2); }
    ;

postfix
    : primary                               { $$ = $1; }
    | postfix "(" arguments ")"             { $$ = make_expression(@$, Call{$1, $3}); }
    | postfix "[" "]"                       { $$ = make_expression(@$, Subscript{$1, {}}); }
    | postfix "[" indices "]"               { $$ = make_expression(@$, Subscript{$1, $3}); }
    | postfix "." identifier                { $$ = make_expression(@$, Member{$1, $3}); }
    | postfix "'"                           { $$ = make_expression(@$, Postfix{std::string($2), $1}); }
    | postfix "++"                          { $$ = make_expression(@$, Postfix{std::string($2), $1}); }
    ;

primary
    : NAME                                  { $$ = make_expression(@$, Name{std::string($1)}); }
    | NUMBER                                { $$ = make_number($1, @1, diagnostics); }
    | STRING                                { $$ = make_expression(@$, Literal{unquote($1)}); }
    | "(" expression ")"                    { $$ = $2; $$->location = @$; }
    | "[" items "]"                         { $$ = make_expression(@$, List{$2, false}); }
    ;

items
    : assignment                            { $$ = appended({}, $1); }
    | items "," assignment                  { $$ = appended($1, $3); }
    ;

whole_range
    : ":"                                   { $$ = make_expression(@$, Range{}); }
    ;

arguments
    : %empty                                {}
    | argument_list                         { $$ = $1; }
    ;

argument_list
    : argument                              { $$ = appended({}, $1); }
    | argument_list "," argument            { $$ = appended($1, $3); }
    ;

argument
    : value                                 { $$.value = $1; }
    | whole_range                           { $$.value = $1; }
    | operation "=" value                   { $$ = make_argument(@$, $1, $3); }
    ;

indices
    : index                                 { $$ = appended({}, $1); }
    | indices "," index                     { $$ = appended($1, $3); }
    ;

index
    : assignment                            { $$.value = $1; }
    | whole_range                           { $$.value = $1; }
    ;

%%

namespace ritz::syntax {
namespace {

Parser::token_kind_type kind_of(const Token& token) {
    using enum Parser::token::token_kind_type;
    static const std::unordered_map<std::string_view, Parser::token_kind_type> spellings{
        {"border", TOKEN_BORDER}, {"break", TOKEN_BREAK}, {"catch", TOKEN_CATCH}, {"continue", TOKEN_CONTINUE},
        {"else", TOKEN_ELSE}, {"fespace", TOKEN_FESPACE}, {"for", TOKEN_FOR}, {"func", TOKEN_FUNC}, {"if", TOKEN_IF},
        {"load", TOKEN_LOAD}, {"return", TOKEN_RETURN}, {"try", TOKEN_TRY}, {"while", TOKEN_WHILE},
        {"(", TOKEN_LEFT_PARENTHESIS}, {")", TOKEN_RIGHT_PARENTHESIS}, {"[", TOKEN_LEFT_BRACKET},
        {"]", TOKEN_RIGHT_BRACKET}, {"{", TOKEN_LEFT_BRACE}, {"}", TOKEN_RIGHT_BRACE},
        {",", TOKEN_COMMA}, {";", TOKEN_SEMICOLON}, {":", TOKEN_COLON}, {"?", TOKEN_QUESTION}, {".", TOKEN_DOT},
        {"...", TOKEN_ELLIPSIS}, {"=", TOKEN_ASSIGN}, {"&", TOKEN_AMPERSAND}, {"<", TOKEN_LESS}, {">", TOKEN_GREATER},
        {"!", TOKEN_NOT}, {"^", TOKEN_POWER}, {"'", TOKEN_TRANSPOSE},
        {"+=", TOKEN_UPDATE}, {"-=", TOKEN_UPDATE}, {"*=", TOKEN_UPDATE}, {"/=", TOKEN_UPDATE},
        {".*=", TOKEN_UPDATE}, {"./=", TOKEN_UPDATE},
        {"<<", TOKEN_STREAM}, {">>", TOKEN_STREAM}, {"||", TOKEN_OR}, {"|", TOKEN_OR}, {"&&", TOKEN_AND},
        {"==", TOKEN_EQUALITY}, {"!=", TOKEN_EQUALITY}, {"<=", TOKEN_ORDER}, {">=", TOKEN_ORDER},
        {"+", TOKEN_SIGN}, {"-", TOKEN_SIGN}, {"++", TOKEN_STEP}, {"--", TOKEN_STEP},
        {"*", TOKEN_PRODUCT}, {"/", TOKEN_PRODUCT}, {"%", TOKEN_PRODUCT}, {".*", TOKEN_PRODUCT}, {"./", TOKEN_PRODUCT},
    };
    switch (token.kind) {
    case TokenKind::name: return TOKEN_NAME;
    case TokenKind::type_name: return TOKEN_TYPE_NAME;
    case TokenKind::type_bracket: return TOKEN_INDEX_BRACKET;
    case TokenKind::number: return TOKEN_NUMBER;
    case TokenKind::string: return TOKEN_STRING;
    case TokenKind::resume: return TOKEN_RESUME;
    case TokenKind::end: return TOKEN_YYEOF;
    default: break;
    }
    const auto found = spellings.find(token.text);
    return found == spellings.end() ? TOKEN_YYUNDEF : found->second;
}

Parser::symbol_type yylex(ParserInput& input) {
    const Token& token = input.next();
    const Parser::token_kind_type kind = kind_of(token);
    if (kind == Parser::token::TOKEN_YYEOF || kind == Parser::token::TOKEN_YYUNDEF) return {kind, token.location};
    return {kind, token.text, token.location};
}

} // namespace

void Parser::report_syntax_error(const context& state) const {
    symbol_kind_type kinds[YYNTOKENS];
    const int count = state.expected_tokens(kinds, YYNTOKENS);
    Expectation expected;
    for (int i = 0; i < count; ++i) expected.tokens.emplace_back(symbol_name(kinds[i]));
    report_mistake(input, expected, sources, diagnostics);
}

void Parser::error(const Location& location, const std::string& message) {
    diagnostics.push_back({location, message});
}

void parse_statements(ParserInput& input, const Sources& sources, std::vector<Diagnostic>& diagnostics,
                      ast::Block& script) {
    Parser(input, sources, diagnostics, script).parse();
}

} // namespace ritz::syntax
