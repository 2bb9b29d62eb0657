#include "api/ritz.hpp"

#include "syntax/highlight.hpp"

#include <algorithm>
#include <cmath>
#include <gtest/gtest.h>
#include <map>
#include <sstream>
#include <thread>

namespace ritz {
namespace {

struct Captured {
    explicit Captured(int threads = 0) : interpreter({.threads = threads, .output = &output, .errors = &errors}) {}

    std::ostringstream output, errors;
    Interpreter interpreter;
};

ScriptFailure failure_of(Interpreter& interpreter, const std::string& script) {
    try {
        interpreter.run(script, "test.edp");
    } catch (const ScriptFailure& failure) {
        return failure;
    }
    return {{}, 0};
}

TEST(Interpreter, KeepsDeclarationsBetweenRunsAndApartFromOthers) {
    Captured first, second;
    first.interpreter.run("int n = 2; verbosity = 7;");
    first.interpreter.run("cout << n*verbosity;");
    second.interpreter.run("cout << verbosity;");
    EXPECT_EQ(first.output.str(), "14");
    EXPECT_EQ(second.output.str(), "1");
    EXPECT_EQ(failure_of(second.interpreter, "n;").exit_code(), 1);
}

TEST(Interpreter, GivesTheCodeOfExit) {
    EXPECT_EQ(Interpreter().run("try { exit(4); } catch (...) {}"), 4);
}

TEST(Interpreter, PlacesAnError) {
    Interpreter interpreter;
    const ScriptFailure failure = failure_of(interpreter, "int n;\nn = 1/n;");
    ASSERT_EQ(failure.messages().size(), 1U);
    const Message& message = failure.messages().front();
    EXPECT_EQ(failure.exit_code(), 8);
    EXPECT_EQ(message.cause, "division by zero");
    EXPECT_EQ(std::tuple(message.place.file, message.place.line, message.place.column, message.place.length),
              std::tuple("test.edp", 2, 5, 3));
    EXPECT_EQ(failure_of(interpreter, "load \"nothing\"").exit_code(), 2);
}

TEST(Interpreter, ChecksWithoutRunning) {
    Captured captured;
    EXPECT_TRUE(captured.interpreter.check("cout << 1/0;").empty());
    EXPECT_EQ(captured.interpreter.check("a; b;").size(), 2U);
    EXPECT_EQ(captured.output.str(), "");
}

TEST(Interpreter, StopsWhenInterruptedAndNamesTheLine) {
    Interpreter interpreter;
    const std::jthread watcher([&] {
        while (!interpreter.running()) std::this_thread::yield();
        interpreter.interrupt();
    });
    const ScriptFailure failure = failure_of(interpreter, "\nwhile (true) { try { while (true); } catch (...) {} }");
    EXPECT_EQ(failure.exit_code(), 130);
    EXPECT_EQ(failure.messages().at(0).place.line, 2);
}

TEST(Interpreter, AssemblesTheSameBitsOnAnyNumberOfThreads) {
    const std::string script = R"(
        mesh Th = square(60, 60, [x + 0.1*sin(5*y), y]);
        fespace Vh(Th, P2);
        Vh w = sin(3*x)*y;
        varf a(u, v) = int2d(Th)(exp(w)*dx(u)*dy(v)) + int2d(Th)(convect([w, x], -0.1, w)*v);
        matrix A = a(Vh, Vh);
        real[int] b = a(0, Vh), product = A*w[];
        cout.precision(17);
        cout << int2d(Th)(cos(w)) << b << product;)";
    Captured one(1), three(3);
    one.interpreter.run(script);
    three.interpreter.run(script);
    EXPECT_GT(one.output.str().size(), 100'000U);
    EXPECT_TRUE(one.output.str() == three.output.str());
}

TEST(Interpreter, ExchangesNumbersTextsAndArrays) {
    Interpreter interpreter;
    interpreter.set_integer("n", 7);
    interpreter.set_number("h", 0.5);
    interpreter.set_text("name", "a\"; exit(1); //");
    interpreter.set_array("a", std::vector{1.0, 2.0});
    interpreter.set_number("a[1]", 5);
    interpreter.run("a *= n/2*h;");
    EXPECT_EQ(interpreter.array("a"), (std::vector{1.5, 7.5}));
    EXPECT_EQ(interpreter.text("name + n"), "a\"; exit(1); //7");
    EXPECT_THROW(interpreter.number("name"), ScriptFailure);
    EXPECT_THROW(interpreter.set_array("n", std::vector{1.0, 2.0}), ScriptFailure);
}

TEST(Interpreter, ExchangesMeshesAndFields) {
    Interpreter interpreter;
    MeshArrays triangle{2, 2, {{0, 0, 0}, {2, 0, 0}, {0, 1, 0}}, {0, 1, 2}, {7}, {0, 1}, {3}};
    interpreter.set_mesh("Th", triangle);
    interpreter.run("fespace Vh(Th, P1);");
    interpreter.run("Vh u;");
    interpreter.set_array("u[]", std::vector{0.0, 6.0, 0.0});
    EXPECT_NEAR(interpreter.number("int2d(Th, 7)(u) + int1d(Th, 3)(u)"), 8, 1e-13);
    EXPECT_EQ(interpreter.mesh("movemesh(Th, [x, 3*y])").vertices.at(2)[1], 3);
    triangle.cells.back() = 9;
    EXPECT_THROW(interpreter.set_mesh("Th", triangle), ScriptFailure);
}

TEST(Interpreter, CallsTheHostsFunctions) {
    Interpreter interpreter;
    interpreter.define("inverse", 1, [](std::span<const double> arguments) {
        if (arguments[0] == 0) throw std::domain_error("zero has no inverse");
        return 1 / arguments[0];
    });
    EXPECT_NEAR(interpreter.number("int2d(square(8, 8))(inverse(1 + x))"), std::log(2.0), 1e-8);
    EXPECT_EQ(failure_of(interpreter, "inverse(0);").messages().at(0).cause, "zero has no inverse");
}

TEST(Interpreter, ForgetsAScriptThatDoesNotCompile) {
    Captured captured;
    captured.interpreter.run_typed("int n = 1");
    EXPECT_THROW(captured.interpreter.run("real n = 2; oops;"), ScriptFailure);
    captured.interpreter.run("macro twice(a) (2*a) //");
    captured.interpreter.run_typed("twice(n)/4");
    EXPECT_EQ(captured.output.str(), "0\n");
}

TEST(Reference, HasHelpForEveryName) {
    for (const NameHelp& entry : language_reference()) {
        EXPECT_FALSE(entry.help.empty()) << entry.signature;
        EXPECT_FALSE(entry.topic.empty()) << entry.signature;
    }
}

TEST(Reference, HasHelpForEveryOption) {
    std::map<std::string, std::string> lists;
    for (const NameHelp& entry : language_reference())
        if (entry.topic == "Options") lists[entry.name] = entry.help;
    // `on` takes the names of unknowns, and `a(Uh, Vh)` the options of its `varf`.
    lists["on"] = "`*=`: ";
    lists["()"] = lists["varf"];
    for (const NameHelp& entry : language_reference())
        for (const std::string& option : entry.options)
            EXPECT_NE(lists[entry.name].find("`" + option + "=`: "), std::string::npos)
                << option << " of " << entry.name;
}

TEST(Reference, HasHelpForEveryKeyword) {
    const std::vector<NameHelp> reference = language_reference();
    for (const std::string_view word : reserved_words())
        EXPECT_GT(std::ranges::count(reference, word, &NameHelp::name), 0) << word;
}

TEST(Reference, ListsOnlyOptionsThatADeclarationTakes) {
    for (const NameHelp& entry : language_reference()) {
        if (!entry.starts_declaration || (entry.name != "solve" && entry.name != "varf")) continue;
        EXPECT_GT(entry.options.size(), 20U);
        for (const std::string& option : entry.options) {
            const std::string script =
                "mesh Th; fespace Vh(Th, P1); Vh u, v;" + entry.name + " a(u, v, " + option + "=Th) = int2d(Th)(u*v);";
            // A name that the form knows is refused for its value's type.
            EXPECT_NE(Interpreter().check(script).at(0).cause.find("mesh"), std::string::npos) << option;
        }
    }
}

} // namespace
} // namespace ritz
