#include "compile/unknown_names.hpp"

#include "compile/resolution.hpp"
#include "compile/scopes.hpp"
#include "syntax/missing.hpp"

#include <algorithm>
#include <cctype>

namespace ritz {
namespace {

/// Names from other languages and from books, with a space on each side of each.
struct Translation {
    std::string_view names, help;
};

constexpr Translation foreign_names[] = {
    {" print printf fprintf disp puts ", "printing is written `cout << \"a = \" << a << endl;`"},
    {" ln ", "the natural logarithm is `log`"},
    {" e ", "the exponential is `exp`"},
    {" i ", "a counter is declared as in `for (int i = 0; ...)`; the imaginary unit is `1i`"},
    {" M_PI ", "write `pi`"},
    {" rand ", "`randreal1()` is a random number from 0 to 1"},
    {" mod rem ", "the remainder is `a % b`"},
    {" length size len numel ", "the size of an array is `a.n`, and that of a string `s.length`"},
    {" sum ", "the sum of an array is `a.sum`"},
    {" dot ", "the scalar product is `a'*b`"},
    {" zeros ones linspace ", "write `real[int] a(n); a = 1;` or `real[int] a = first:step:last;`"},
    {" end ", "the last index of an array is `a.n - 1`, and `endl` ends a line"},
    {" grad Grad ", "define it first: `macro grad(u) [dx(u), dy(u)] //`"},
    {" div Div ", "define it first: `macro div(u1, u2) (dx(u1) + dy(u2)) //`"},
    {" setprecision ", "write `cout.precision(12);`"},
    {" fixed scientific flush ", "it is a member of the stream, as in `cout.scientific << a`"},
    {" to_string num2str str ", "a number becomes text when it is added to a string: `\"u\" + n`"},
};

constexpr Translation foreign_types[] = {
    {" double float ", "write `real`"},
    {" long short size_t integer ", "write `int`"},
    {" char ", "write `string`"},
    {" vector array ", "an array is declared as `real[int] a(n);`"},
    {" auto var let ", "write the type, such as `int` or `real`"},
    {" void ", "every function has a result: write `func int`, and end it with `return 0;`"},
};

std::string translate(const std::string& name, std::span<const Translation> table) {
    for (const auto& [names, help] : table)
        if (names.find(" " + name + " ") != std::string_view::npos) return std::string(help);
    return {};
}

/// A slip in one of the script's own names is likelier than a foreign one.
std::string suggest(const Compiler& compiler, const std::string& name, std::span<const Translation> foreign,
                    const std::vector<std::string>& built_in, std::string otherwise) {
    std::vector<std::string> known = compiler.scopes().visible_names();
    if (std::string help = translate(name, foreign); !help.empty() && nearest_name(name, known).empty()) return help;
    known.insert(known.end(), built_in.begin(), built_in.end());
    const std::string nearest = nearest_name(name, known);
    return nearest.empty() ? std::move(otherwise) : fmt::format("did you mean `{}`?", nearest);
}

} // namespace

void report_undeclared(const Compiler& compiler, const ast::Identifier& name) {
    const Library::Catalogue& catalogue = compiler.library().catalogue();
    if (const OverloadSet& overloads = catalogue.functions_named(name.text); !overloads.empty())
        compile_error(name.location, fmt::format("`{}` is a function, and needs its arguments", name.text),
                      list_signatures(overloads));
    std::vector<std::string> built_in;
    for (const auto& entry : catalogue.entries)
        if (std::isalpha(entry.name.front()) != 0) built_in.push_back(entry.name);
    Diagnostic diagnostic{name.location, fmt::format("`{}` is not declared", name.text)};
    Scopes& scopes = compiler.scopes();
    if (const Location ended = scopes.find_ended(name.text); ended.known()) {
        diagnostic.notes = {{ended, fmt::format("this `{}` lasts only to the end of its block or loop", name.text)}};
        diagnostic.help = "declare it before that block to keep its value, or declare it again here";
    } else if (const auto missing = missing_name(name.text, name.location)) {
        diagnostic = *missing;
    } else {
        diagnostic.help = suggest(compiler, name.text, foreign_names, built_in,
                                  "a name is declared before it is used, a variable with its type: `int n = 10;`");
    }
    // A lone expression has no block that would end.
    if (scopes.diagnostics != nullptr) scopes.declare_broken(name);
    throw ScriptError(std::move(diagnostic));
}

void report_unknown_type(const Compiler& compiler, const ast::TypeName& name, const std::string& spelling) {
    const std::string& word = name.base.text;
    const std::vector<std::string> types = compiler.library().catalogue().type_words();
    if (compiler.scopes().find(word) != nullptr || std::ranges::find(types, word) != types.end())
        compile_error(name.location, fmt::format("the type `{}` cannot be used here", spelling));
    if (const auto missing = missing_type(word, name.base.location)) throw ScriptError(*missing);
    compile_error(name.base.location, fmt::format("`{}` is not a type", word),
                  suggest(compiler, word, foreign_types, types,
                          fmt::format("if it is a space, declare it first: `fespace {}(Th, P1);`", word)));
}

} // namespace ritz
