// The help of the words that the grammar and the macro processor reserve.
#include "builtins/help/help.hpp"

namespace ritz {
namespace {

constexpr KeywordHelp keywords[] = {
    {"border", "border c(t=from, to) { x = ...; y = ...; label = 1; }",
     "A curve with a parameter. `buildmesh(c(n))` cuts it into `n` segments, and meshes what lies on its left; a "
     "negative `n` reverses it."},
    {"func", "func f = expression;",
     "Names an expression, such as `sin(x)*y`. It is evaluated at each use, at the point and with the values of that "
     "moment."},
    {"func", "func real f(real a, int &n) { ... }",
     "Defines a function. Numbers are passed as copies, unless they are marked `&`."},
    {"return", "return value;", "Ends a function, with its result."},
    {"if", "if (condition) { ... } else { ... }",
     "Runs the first block if the condition holds, and otherwise that after `else`, which may be left out."},
    {"else", "if (a) { ... } else if (b) { ... } else { ... }",
     "What to run if the condition of the `if` does not hold."},
    {"for", "for (int i = 0; i < n; i++) { ... }",
     "Runs the first part once. Then, as long as the condition holds, runs the block and the last part."},
    {"for", "for [i, value : array] { ... }",
     "Runs the block for each entry of an array, a map or, with `[i, j, value : A]`, a matrix. Assigning to `value` "
     "changes the entry."},
    {"while", "while (condition) { ... }", "Runs the block as long as the condition holds."},
    {"break", "break;", "Leaves the innermost loop."},
    {"continue", "continue;", "Goes on to the next turn of the innermost loop."},
    {"try", "try { ... } catch (...) { ... }", "Runs the first block and, if an error stops it, the second."},
    {"catch", "try { ... } catch (...) { ... }",
     "What to run after an error in the `try` block. The three points are written as they stand."},
    {"load", "load \"name\"",
     "Asks for one of FreeFEM's plugins. Those that Ritz knows are built in, and any other is an error."},
    {"include", "include \"file.idp\"",
     "Reads a file in this place: from the working folder, the script's folder, `FF_INCLUDEPATH` or Ritz's own "
     "library."},
    {"macro", "macro name(a, b) text //",
     "Makes `name(p, q)` stand for the text, up to the `//`, with `p` and `q` in place of `a` and `b`. `#` joins two "
     "names."},
    {"NewMacro", "NewMacro name(a, b) text EndMacro",
     "Defines a macro whose text may hold comments, and other macros."},
    {"EndMacro", "NewMacro name(a, b) text EndMacro", "Ends the text of a macro."},
    {"IFMACRO", "IFMACRO(name) ... ELSEIFMACRO ... ENDIFMACRO",
     "Keeps the text only if the macro is defined, as by `-Dname=value`. `IFMACRO(!name)` asks the opposite, and "
     "`IFMACRO(name, value)` for that value."},
    {"ELSEIFMACRO", "IFMACRO(name) ... ELSEIFMACRO ... ENDIFMACRO",
     "Starts the text that is kept if the `IFMACRO` does not hold."},
    {"ENDIFMACRO", "IFMACRO(name) ... ENDIFMACRO", "Ends an `IFMACRO`."},
    {"Stringification", "Stringification(text)", "The text as a string, after its macros are expanded."},
    {"FILE", "FILE", "The name of the file in which it stands, as a string."},
    {"LINE", "LINE", "The number of the line on which it stands."},
};

} // namespace

std::span<const KeywordHelp> keyword_help() {
    return keywords;
}

} // namespace ritz
