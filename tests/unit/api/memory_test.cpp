// An interpreter frees what later runs can no longer reach, and nothing else.
#include "api/ritz.hpp"
#include "base/files/files.hpp"
#include "base/files/temporary_folder.hpp"
#include "base/platform/memory.hpp"

#include <filesystem>
#include <gtest/gtest.h>
#include <sstream>
#include <thread>

namespace ritz {
namespace {

std::int64_t allocated_bytes() {
    return static_cast<std::int64_t>(platform::heap_size().in_use);
}

class Memory : public testing::Test {
protected:
    /// Fails if a step keeps as little as one small block. A sanitizer's heap is not counted, but it sees the steps.
    static void expect_flat(const std::function<void()>& step) {
        constexpr int repeats = 500;
        // The cache sweeps now and then, so memory goes up and down. Its low points must not rise.
        const auto lowest_point = [&] {
            std::int64_t lowest = std::numeric_limits<std::int64_t>::max();
            for (int repeat = 0; repeat < repeats; ++repeat) {
                step();
                lowest = std::min(lowest, allocated_bytes());
            }
            return lowest;
        };
        lowest_point();
        const std::int64_t before = lowest_point();
        EXPECT_LT(lowest_point() - before, 24 * repeats);
    }

    void expect_flat_run(const std::string& script) {
        SCOPED_TRACE(script);
        expect_flat([&] { interpreter.run(script); });
    }

    std::string failure_of(const std::string& script) {
        try {
            interpreter.run(script, "last.edp");
        } catch (const ScriptFailure& failure) {
            return failure.what();
        }
        return {};
    }

    void run_others() {
        for (int run = 0; run < 3; ++run) interpreter.run("real[int] other(100);");
    }

    std::ostringstream output;
    Interpreter interpreter{{.threads = 1, .output = &output, .errors = &output}};
};

TEST_F(Memory, StaysFlatAsValuesAreDeclaredAgain) {
    expect_flat_run("real[int] a(10000); a = 1; { real inner = a.sum; }");
    expect_flat_run("mesh Th = square(3, 3); fespace Vh(Th, P1); Vh u = x, v;");
    expect_flat_run("problem p(u, v) = int2d(Th)(u*v) - int2d(Th)(x*v); p;");
    expect_flat_run("varf m(u, v) = int2d(Th)(u*v); matrix M = m(Vh, Vh);");
    expect_flat_run("border c(t = 0, 2*pi) { x = cos(t); y = sin(t); label = c; } meshL Lh = buildmeshL(c(8));");
}

TEST_F(Memory, StaysFlatAsScriptsGiveWarnings) {
    // Without a buffer it keeps nothing.
    std::ostream nowhere(nullptr);
    Interpreter doubting({.threads = 1, .errors = &nowhere});
    const auto step = [&] { doubting.run("real half = 1/2;"); };
    for (int run = 0; run < 5000; ++run) step();
    expect_flat(step);
}

TEST_F(Memory, StaysFlatAsFunctionsAndMacrosAreDeclaredAgain) {
    expect_flat_run("real[int] a(1000); func f = a.sum + x; func real g(real t) { return a[0] + t; } func h = g;");
    expect_flat_run("func int f(int n) { func int g(int k) { return f(k); } return n < 1 ? 0 : g(n - 1); } f(3);");
    expect_flat_run("func real[int] f(real[int] &r) { matrix A = eye(2); set(A, solver=CG, precon=f); return r; }");
    expect_flat_run("macro twice(a) (2*a#0) //\n real b = twice(1) + LINE; include \"getARGV.idp\"");
    expect_flat([&] {
        interpreter.run("macro one 1 //\n b = twice(1);");
        interpreter.run("macro twice(a) (2*a) //\n b = one;");
    });
}

TEST_F(Memory, StaysFlatOverExchanges) {
    const std::vector<double> values(1000, 2.0);
    expect_flat([&] {
        interpreter.set_array("a", values);
        interpreter.define("half", 1, [values](std::span<const double> arguments) { return arguments[0] / values[0]; });
        interpreter.run_typed("real b = half(a.sum)");
        EXPECT_EQ(interpreter.number("b"), 1000);
    });
}

TEST_F(Memory, StaysFlatOverFailures) {
    for (const char* script : {"real[int] a(1000); func int f() { return f(); } oops;", "real[int] a(1000); a[1000];",
                               "macro m 1 //\n real a = (m;"})
        expect_flat([&] { EXPECT_NE(failure_of(script), ""); });
}

TEST_F(Memory, FreesAMatrixAndThePreconditionerThatReadsItWithTheInterpreter) {
    expect_flat([] {
        Interpreter().run(
            "matrix A = eye(9); func real[int] f(real[int] &r) { r *= A.n; return r; } set(A, precon=f);");
    });
}

TEST_F(Memory, ClosesAFileWhoseNameIsDeclaredAgain) {
    const auto open_files = [] { return std::distance(std::filesystem::directory_iterator("/proc/self/fd"), {}); };
    const TemporaryFolder folder;
    interpreter.set_text("path", folder.path() + "/out.txt");
    const auto before = open_files();
    for (int run = 0; run < 5; ++run) interpreter.run("ofstream file(path, append); file << 1;");
    interpreter.run("int file;");
    EXPECT_EQ(open_files(), before);
    EXPECT_EQ(read_bytes(folder.path() + "/out.txt"), "11111");
}

TEST_F(Memory, KeepsWhatAFunctionUses) {
    interpreter.run("real[int] a = [1, 2]; func real f(int i) { return a[i]; } func g = f(0) + f(1);");
    interpreter.run("int a, f;");
    run_others();
    EXPECT_EQ(interpreter.number("g"), 3);
}

TEST_F(Memory, KeepsAPreconditionerAndTheFunctionAroundIt) {
    interpreter.run(R"(
        matrix A = [[2, -1, 0], [-1, 2, -1], [0, -1, 2]];
        int calls = 0;
        func int prepare(int install) {
            func real[int] apply(real[int] &r) { prepare(0); return r; }
            if (install) set(A, solver=CG, precon=apply); else calls++;
            return 0;
        }
        prepare(1);)");
    interpreter.run("int prepare;");
    run_others();
    interpreter.run("real[int] b = [0, 0, 4], u(3); u = 0; u = A^-1*b;");
    EXPECT_NEAR(interpreter.number("u.sum"), 6, 1e-12);
    EXPECT_GT(interpreter.number("calls"), 0);
}

TEST_F(Memory, QuotesTheTextsOfEarlierRuns) {
    interpreter.run("macro inverse(n) (1/n) // of the first", "first.edp");
    interpreter.run("int zero; func f = inverse(zero); /* of the second */", "second.edp");
    interpreter.run("macro inverse(n) n //\n { int gone; } /* of the third */", "third.edp");
    run_others();
    const std::string message = failure_of("f;");
    EXPECT_NE(message.find("of the first"), std::string::npos) << message;
    EXPECT_NE(message.find("of the second"), std::string::npos) << message;
    EXPECT_NE(failure_of("gone;").find("of the third"), std::string::npos);
}

TEST_F(Memory, KeepsAMacroThatAnotherDefined) {
    interpreter.run("NewMacro make(name) macro name#Value 40 + 2 //\n EndMacro");
    interpreter.run("make(the)");
    interpreter.run("macro make 0 //");
    run_others();
    EXPECT_EQ(interpreter.number("theValue"), 42);
}

TEST_F(Memory, ProfilesRunsThatAreGone) {
    interpreter.define("rest", 0, [](std::span<const double>) {
        std::this_thread::sleep_for(std::chrono::milliseconds(200));
        return 0;
    });
    interpreter.start_profile();
    interpreter.run("rest();", "first.edp");
    interpreter.run("rest();", "second.edp");
    run_others();
    EXPECT_NE(interpreter.end_profile().find("second.edp:1  rest();"), std::string::npos);
}

TEST_F(Memory, LetsAHostsFunctionRunAScript) {
    interpreter.define("again", 0, [&](std::span<const double>) { return interpreter.run("int a, f;"); });
    interpreter.run("real[int] a = [4]; func real f() { again(); return a[0]; } cout << f() << f();");
    EXPECT_EQ(output.str(), "44");
}

TEST_F(Memory, TellsAnotherThreadWhatRunsWhileRunsAreFreed) {
    const std::jthread watcher([&](const std::stop_token& stop) {
        while (!stop.stop_requested()) {
            const std::optional<Place> place = interpreter.running();
            EXPECT_TRUE(!place || place->file == "last.edp");
            std::this_thread::yield();
        }
    });
    for (int run = 0; run < 500; ++run) failure_of("func int f(int n) { return 1/n; } for (int i = 99;; --i) f(i);");
}

} // namespace
} // namespace ritz
