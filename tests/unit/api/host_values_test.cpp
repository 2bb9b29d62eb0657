// Typed values through the public header. tests/python tries many more; these are what only a C++ host can get wrong.
#include "api/ritz.hpp"

#include <gtest/gtest.h>
#include <sstream>

namespace ritz {
namespace {

using Reals = DenseArrays<double>;

TEST(HostValues, TablesComeRowAfterRow) {
    Interpreter interpreter;
    interpreter.set_value("A", Reals{{2, 3}, {1, 2, 3, 4, 5, 6}});
    EXPECT_EQ(std::get<double>(interpreter.value("A(1, 0)")), 4);
    const auto transposed = std::get<Reals>(interpreter.value("A'"));
    EXPECT_EQ(transposed.shape, (std::vector<std::int64_t>{3, 2}));
    EXPECT_EQ(transposed.entries, (std::vector<double>{1, 4, 2, 5, 3, 6}));
}

TEST(HostValues, ThoseThatDisagreeWithThemselvesDeclareNothing) {
    Interpreter interpreter;
    using Sparse = SparseArrays<double>;
    const HostValue bad[] = {{},
                             FieldArrays(),
                             Reals{{3}, {1, 2}},
                             Reals{{-1, -2}, {1, 2}},
                             Reals{{}, {1}},
                             Sparse{1, 1, {}, {}, {}},
                             Sparse{1, -1, {0, 0}, {}, {}},
                             Sparse{1, 1, {0, 2}, {0}, {1}},
                             Sparse{2, 1, {0, 5, 1}, {0}, {1}},
                             Sparse{1, 1, {0, 1}, {0}, {}},
                             Sparse{1, 1, {0, 1}, {-1}, {1}},
                             MeshArrays{.vertices = {{0, 0, 0}}, .vertex_labels = {1, 2}}};
    for (const HostValue& value : bad) EXPECT_THROW(interpreter.set_value("a", value), ScriptFailure);
    EXPECT_TRUE(interpreter.declared_names().empty());
}

TEST(HostValues, ReachAFunctionAndASample) {
    Interpreter interpreter;
    interpreter.define("first", "real", {"real[int]"},
                       [](std::span<const HostValue> given) { return std::get<Reals>(given[0]).entries.at(0); });
    interpreter.run("mesh Th = square(2, 2); fespace Vh(Th, P1); Vh u = first([3, 4])*x;");
    const std::array<double, 3> points[] = {{0.25, 0.5, 0}, {2, 0.5, 0}};
    const auto samples = std::get<Reals>(interpreter.sample("u", points));
    EXPECT_NEAR(samples.entries.at(0), 0.75, 1e-14);
    EXPECT_NEAR(samples.entries.at(1), 3, 1e-14);
}

TEST(HostValues, TypedTextPrintsItsLastExpressionOrDeclaresNothing) {
    std::ostringstream output;
    Interpreter interpreter({.output = &output});
    interpreter.run_typed("int n = 2; n*n");
    EXPECT_THROW(interpreter.run_typed("int m = 2; unknown"), ScriptFailure);
    EXPECT_EQ(output.str(), "4\n");
    EXPECT_EQ(interpreter.declared_names(), std::vector<std::string>{"n"});
}

} // namespace
} // namespace ritz
