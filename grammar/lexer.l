/* Cuts UTF-8 text into tokens. It never fails: what is wrong becomes a token too, and is reported only if it
   reaches the parser. Comments are tokens because `//` ends a macro. Keywords are names until after the macros. */

%option reentrant prefix="ritz_" 8bit never-interactive nodefault warn
%option noyywrap noinput nounput nounistd

%{
#include "syntax/token.hpp"

#include <memory>

using Kind = ritz::syntax::TokenKind;
#define YY_DECL static Kind next_kind(yyscan_t yyscanner)
#define yyterminate() return Kind::end
%}

/* With the no-break, typographic and zero-width spaces, and the byte-order mark. */
space       [ \t\n\r\f\v]|\xC2\xA0|\xE2\x80[\x80-\x8B\xAF]|\xE3\x80\x80|\xEF\xBB\xBF
name        [A-Za-z_][A-Za-z0-9_]*
digits      [0-9]+
number      ({digits}\.?|{digits}?\.{digits})([eEdD][+-]?{digits})?
open_string \"([^"\\\n]|\\(.|\n))*
open_comment "/*"([^*]|\*+[^*/])*\**

%%

{space}+                return Kind::blank;
"//".*                  return Kind::line_comment;
{open_comment}"*/"      return Kind::block_comment;
{open_comment}          return Kind::unclosed_comment;

{name}                  return Kind::name;
{number}i?              return Kind::number;
{number}{name}          return Kind::number_with_letters;
{open_string}\"         return Kind::string;
{open_string}           return Kind::unclosed_string;

[-+*/=!<>]=             |
\.[*/]=?                |
"++"|"--"|"<<"|">>"     |
"&&"|"||"|"..."         |
[-+*/%^'=!<>&|?:;,.#]   |
[(){}\[\]]              return Kind::symbol;

[\xC0-\xFF][\x80-\xBF]* |
.                       return Kind::foreign;

%%

std::vector<ritz::syntax::Token> ritz::syntax::tokenize(std::string_view text, std::int32_t file) {
    yyscan_t scanner = nullptr;
    if (yylex_init(&scanner) != 0) throw std::bad_alloc();
    const std::unique_ptr<void, int (*)(yyscan_t)> owner(scanner, yylex_destroy);
    // flex works in place, on a buffer that ends with two zeros.
    std::string buffer(text);
    buffer.append(2, '\0');
    yy_scan_buffer(buffer.data(), buffer.size(), scanner);

    std::vector<Token> tokens;
    std::string_view space;
    std::uint32_t begin = 0;
    for (Kind kind = next_kind(scanner); kind != Kind::end; kind = next_kind(scanner)) {
        const std::string_view spelling = text.substr(begin, yyget_leng(scanner));
        const auto end = static_cast<std::uint32_t>(begin + spelling.size());
        if (kind != Kind::blank) tokens.push_back({kind, spelling, space, {file, begin, end}});
        space = kind == Kind::blank ? spelling : std::string_view();
        begin = end;
    }
    return tokens;
}
