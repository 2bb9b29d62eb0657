#include "support/scratch_folder.hpp"
#include "syntax/highlight.hpp"
#include "syntax/parse.hpp"

#include <algorithm>
#include <gtest/gtest.h>
#include <random>

namespace ritz {
namespace {

using namespace ast;

/// Writes the expressions and declarations of a tree with every operation in parentheses.
struct Printer {
    template <class Node>
    std::string operator()(const std::unique_ptr<Node>& node) const {
        return node ? std::visit(*this, node->form) : "";
    }
    template <class Part>
    std::string operator()(const std::vector<Part>& parts) const {
        std::string text;
        for (const Part& part : parts) text += (text.empty() ? "" : " ") + (*this)(part);
        return text;
    }
    template <class... Parts>
    std::string show(const std::string& format, const Parts&... parts) const {
        return fmt::format(fmt::runtime(format), (*this)(parts)...);
    }

    std::string operator()(const auto&) const { return "?"; }
    std::string operator()(const std::string& text) const { return text; }
    std::string operator()(const Identifier& node) const { return node.text; }
    std::string operator()(const Name& node) const { return node.text; }
    std::string operator()(const Literal& node) const {
        if (const auto* text = std::get_if<std::string>(&node.value)) return '"' + *text + '"';
        if (const auto* real = std::get_if<double>(&node.value)) return fmt::format("{}r", *real);
        if (const auto* complex = std::get_if<Complex>(&node.value)) return fmt::format("{}i", complex->imag());
        return std::to_string(std::get<Integer>(node.value));
    }
    std::string operator()(const Argument& node) const {
        return (node.name ? node.name->text + "=" : "") + (*this)(node.value);
    }
    std::string operator()(const Prefix& node) const { return show("({}{})", node.op, node.operand); }
    std::string operator()(const Postfix& node) const { return show("({}{})", node.operand, node.op); }
    std::string operator()(const Binary& node) const { return show("({}{}{})", node.left, node.op, node.right); }
    std::string operator()(const Assignment& node) const { return show("({}{}{})", node.target, node.op, node.value); }
    std::string operator()(const Conditional& node) const {
        return show("({}?{}:{})", node.condition, node.if_true, node.if_false);
    }
    std::string operator()(const Range& node) const { return show("({}:{}:{})", node.first, node.step, node.last); }
    std::string operator()(const Call& node) const { return show("{}({})", node.callee, node.arguments); }
    std::string operator()(const Subscript& node) const { return show("{}[{}]", node.base, node.indices); }
    std::string operator()(const Member& node) const { return show("{}.{}", node.base, node.name); }
    std::string operator()(const List& node) const { return show(node.angled ? "<{}>" : "[{}]", node.items); }
    std::string operator()(const Declarator& node) const {
        return (*this)(node.names) + (node.arguments ? show("({})", *node.arguments) : "") +
               (node.initializer ? show("={}", node.initializer) : "");
    }
    std::string operator()(const Declaration& node) const {
        return show("{}<{}>[{}] {};", node.type.base, node.type.scalar, node.type.indices, node.declarators);
    }
    std::string operator()(const ExpressionStatement& node) const { return (*this)(node.expression); }
    std::string operator()(const Block& node) const { return show("{{{}}}", node.statements); }
    std::string operator()(const If& node) const {
        return show("(if {} {} else {})", node.condition, node.then, node.otherwise);
    }
};

struct Parsed {
    explicit Parsed(const std::string& text, const std::string& name = "a.edp", ParseOptions options = {}) {
        options.type_names = {"int", "real", "complex", "string", "matrix", "mesh", "solve"};
        tree = Printer{}(ScriptParser(sources, options).parse(sources.add_file(name, text), diagnostics).statements);
        for (const Diagnostic& diagnostic : diagnostics) messages += render(diagnostic, sources);
    }

    Sources sources;
    std::vector<Diagnostic> diagnostics;
    std::string tree, messages;
};

using Cases = std::vector<std::pair<std::string, std::string>>;

void expect_trees(const Cases& cases) {
    for (const auto& [script, tree] : cases) {
        const Parsed parsed(script);
        EXPECT_EQ(parsed.messages, "");
        EXPECT_EQ(parsed.tree, tree) << script;
    }
}

void expect_one_message(const Cases& cases) {
    for (const auto& [script, part] : cases) {
        const Parsed parsed(script);
        EXPECT_EQ(parsed.diagnostics.size(), 1U) << parsed.messages;
        EXPECT_NE(parsed.messages.find(part), std::string::npos) << parsed.messages << "lacks: " << part;
    }
}

std::string repeated(const std::string& text, int count) {
    std::string whole;
    while (count-- > 0) whole += text;
    return whole;
}

TEST(Grammar, BindsOperatorsAsFreeFemDoes) {
    expect_trees({
        {"-2^2;", "(-(2^2))"},
        {"2^3^2;", "(2^(3^2))"},
        {"A^-1*b;", "((A^(-1))*b)"},
        {"a'*b.*c;", "(((a')*b).*c)"},
        {"cout << 1 < 2;", "(cout<<(1<2))"},
        {"a | b & !c == d;", "(a|(b&((!c)==d)))"},
        {"a = b += c ? d : e;", "(a=(b+=(c?d:e)))"},
        {"a(1:2:n, :, k=1)[].max;", "a((1:2:n) (::) k=1)[].max"},
        {"1. + .5e1 + 1d2 + 2i;", "(((1r+5r)+100r)+2i)"},
        {"if (a) if (b) c; else d;", "(if a (if b c else d) else )"},
        {"a\u00A0=\u00A01;", "(a=1)"},
    });
}

TEST(Grammar, TellsDeclarationsFromExpressions) {
    expect_trees({
        {"real[int, int][int] a(3), b;", "real<>[int,int int] a(3) b;"},
        {"matrix<complex> A = B;", "matrix<complex>[] A=B;"},
        {"real(n);", "real(n)"},
        {"fespace Vh(Th, P1); Vh [u, v] = [x, y];", "fespace<>[] Vh(Th P1); Vh<>[] u v=[x y];"},
        {"fespace Vh(Th, P1); Vh u[3], v[n];", "fespace<>[] Vh(Th P1); Vh<>[int] u(3) v(n);"},
        {"{fespace a(Th, P1);} a[i] = 1;", "{fespace<>[] a(Th P1);} (a[i]=1)"},
        {"solve s(<[u], [p]>, <[v], [q]>) = 0;", "solve<>[] s(<[u] [p]> <[v] [q]>)=0;"},
        {"Unknown[int] a;", "Unknown<>[int] a;"},
    });
}

TEST(Macros, ExpandOnTokens) {
    expect_trees({
        {"macro two 1 + 1 //\n2*two;", "((2*1)+1)"},
        {"macro div(u) dx(u#1) + dy(u#2) //\ndiv(v);", "(dx(v1)+dy(v2))"},
        {"macro f(a) a + 1 //\nmacro apply(g, a) g(a) //\napply(f, [1, 2]);", "([1 2]+1)"},
        {"NewMacro f(a) a // one\n + 1 EndMacro f(2);", "(2+1)"},
        {"macro f(a) a##1 //\nf(u);", "u1"},
        {"macro f\n(a, b) a*b //\nf(1, 2);", "(1*2)"},
        {"macro f\n(a + b) //\nf;", "(a+b)"},
        {"macro f(a) a EndMacro f(2);", "2"},
        {"macro make(a) NewMacro a#x() 7 EndMacro //\nmake(b) bx;", "7"},
        {"macro ab X //\nmacro f(p) p#b#c //\nf(a);", "Xc"},
        {"macro ab X //\nmacro g(p) p#c //\nmacro f(p) g(p#b) //\nf(a);", "Xc"},
        {"macro all(a, b, c) a b c //\nall(, , ) all({int[}, {int] a(10}, {);})", "int<>[int] a(10);"},
        {"{macro a 1 //\na;} a;", "{1} a"},
        {"macro name(a) Stringification(a#1) //\nname(u);", "\"u1\""},
        {"\nf(FILE, LINE);", "f(\"a.edp\" 2)"},
        {"macro d 2 //\nIFMACRO(d, 3) a; ENDIFMACRO IFMACRO(d, 2) b; IFMACRO(!d) c; ENDIFMACRO ENDIFMACRO", "b"},
        {"IFMACRO(a) a; ELSEIFMACRO((!a) & (!b)) b; ELSEIFMACRO c; ENDIFMACRO", "b"},
    });
    EXPECT_EQ(Parsed("n;", "a.edp", {.definitions = {{"n", "2*k"}}}).tree, "(2*k)");
}

TEST(Includes, AreFoundBesideTheScriptAndInFolders) {
    const testing::ScratchFolder folder;
    folder.write("part.idp", "\xEF\xBB\xBFmacro a 1 //\r\nb;");
    EXPECT_EQ(Parsed("include \"part.idp\"\na;", folder.file("a.edp")).tree, "b 1");
    EXPECT_EQ(Parsed("include \"part.idp\"\na;", "a.edp", {.include_folders = {folder.path()}}).tree, "b 1");
    EXPECT_NE(Parsed("include \"prat.idp\"", folder.file("a.edp")).messages.find("did you mean `part.idp`"),
              std::string::npos);
    folder.write("self.idp", "include \"self.idp\"");
    EXPECT_NE(Parsed("include \"self.idp\"", folder.file("a.edp")).messages.find("include itself"), std::string::npos);
}

TEST(Markdown, GivesItsFencedCodeAtItsOwnLines) {
    const Parsed parsed("# It's a title\n~~~freefem\nLINE;\n~~~\n```sh\nls\n```\n```FreeFEM\nb;\n```\n", "a.md");
    EXPECT_EQ(parsed.messages, "");
    EXPECT_EQ(parsed.tree, "3 b");
}

TEST(Mistakes, AreNamed) {
    expect_one_message({
        {"real a = 1\n\nreal b = 2;", "a.edp:1:11: error: missing `;`"},
        {"string s = “text”;", "curly quote"},
        {"real a = −1;", "typographic minus"},
        {"real a = 1,5;", "write `1.5`"},
        {"a = 2*(0,25 + b);", "write `0.25`"},
        {"a = f(g(1);\nb = 1;", "a.edp:1:6: error: this `(` is never closed"},
        {"a = f(1));", "this `)` closes nothing"},
        {"if (a) {\nb;", "a.edp:1:8: error: this `{` is never closed"},
        {"while (a)", "a statement must follow `)`"},
        {"a = 2x;", "`2*x`"},
        {"a = b**2;", "`a^b`"},
        {"a = \"text;\nb;", "not closed on its line"},
        {"a; /* b;", "this comment is never closed"},
        {"if (a) {b;}; else c;", "follows no `if`"},
        {"a = 99999999999999999999;", "largest `int`"},
        {"macro f(a) a", "the macro `f` never ends"},
        {"macro f(a) a //\nf(1, 2);", "takes 1 argument, but is given 2"},
        {"macro f(a) a * * 2 //\nf(1);", "a.edp:1:16: note: in the macro `f`"},
        {"macro g(u) [u, u]; //\na = f(g(b)'*g(b));", "the macro `g` has a `;`"},
        {"macro g(u) [u, u]\nreal a; // one\n", "warning: the macro `g` takes in the lines"},
        {"IFMACRO(a) b;", "this `IFMACRO` never ends"},
    });
}

TEST(Mistakes, AreAllReportedInOneRun) {
    const Parsed parsed("a = ;\nfor (int i = 0; i < ; i++) { b = 1; }\n{ c = 1 +; d = 2 }\ne;");
    std::vector<int> lines;
    for (const Diagnostic& diagnostic : parsed.diagnostics)
        lines.push_back(parsed.sources.position(diagnostic.location).line);
    EXPECT_EQ(lines, (std::vector<int>{1, 2, 3, 3})) << parsed.messages;
    EXPECT_TRUE(parsed.tree.ends_with("e"));
}

TEST(Limits, StopRunawayScripts) {
    std::string doubling = "macro m0 ; //\n";
    for (int i = 1; i < 40; ++i) doubling += fmt::format("macro m{0} m{1} m{1} //\n", i, i - 1);
    expect_one_message({
        {repeated("(", 100'000), "nested more than"},
        {"1" + repeated("+1", 100'000) + ";", "more than 2048 operations"},
        {repeated("if (a) ", 10'000) + ";", "more than 2048 operations"},
        {"macro again(a) (again(a) + 1) //\nagain(1);", "cannot use itself"},
        {doubling + "m39", "expand to more than"},
    });
}

TEST(Parser, SurvivesRandomTokens) {
    std::vector<std::string> pieces{"//\n", "\""};
    const std::string words = "a f 1 ( ) [ ] { } ; , = # < : “ macro if else for real int func NewMacro EndMacro "
                              "IFMACRO ENDIFMACRO Stringification";
    for (const ClassifiedToken& word : classify_tokens(words))
        pieces.push_back(words.substr(word.begin, word.end - word.begin));
    std::mt19937 random(1);
    for (int round = 0; round < 5000; ++round) {
        std::string script = "macro f(a) a#a //\n";
        for (auto count = random() % 25; count > 0; --count) script += pieces[random() % pieces.size()] + " ";
        const Parsed parsed(script);
        for (const Diagnostic& diagnostic : parsed.diagnostics)
            ASSERT_LE(diagnostic.location.end, script.size()) << script;
    }
}

TEST(Parser, GoesOnFromOneTextToTheNext) {
    Sources sources;
    ScriptParser parser(sources, {});
    std::vector<Diagnostic> diagnostics;
    const auto read = [&](const std::string& text) {
        diagnostics.clear();
        return Printer{}(parser.parse(sources.add_file("prompt", text), diagnostics).statements);
    };
    read("macro n 1 //\nfespace Vh(Th, P1); { macro inner 2 //\nIFMACRO(n)");
    EXPECT_EQ(read("Vh [u, v] = n + inner;"), "Vh<>[] u v=(1+inner);");
    EXPECT_EQ(read("macro n 3 //\nn;"), "3");
    EXPECT_TRUE(diagnostics.empty());
}

TEST(Parser, KnowsWhenATextIsUnfinished) {
    for (const char* text : {"f(1,", "if (a) {", "/* a", "macro f(a) a", "NewMacro f() 1 // one", "IFMACRO(a) b;",
                             "solve a(u, v) = int2d(Th)(u*v)", "varf a(u, v)\n= f(v) // more", "a = 1 +", "for (;;)",
                             "if (a) b; else", "func real f(real a)", "border c(t=0, 1)"})
        EXPECT_TRUE(is_unfinished(text)) << text;
    for (const char* text : {"", "a = 1", "f(\"(\"); // {", "macro open { //", "NewMacro f() ( EndMacro", "a);",
                             "solve a(u, v) = f(u*v)\n+ on(1, u=0);", "func f = sin(x)", "if (a) f(b)", "if (a) { b; }",
                             "a'", "i++", "solve"})
        EXPECT_FALSE(is_unfinished(text)) << text;
}

TEST(Highlighting, ClassifiesUnfinishedText) {
    std::vector<TokenClass> classes;
    for (const ClassifiedToken& token : classify_tokens("if a 1 macro + @ // c\n\"open"))
        classes.push_back(token.token_class);
    using enum TokenClass;
    EXPECT_EQ(classes, (std::vector{keyword, name, number, directive, symbol, mistake, comment, string}));
}

} // namespace
} // namespace ritz
