// Parameters keep a graph's structure, decide its branches, and can be differentiated by.
#include "symbolic/differentiation.hpp"
#include "symbolic/formula.hpp"
#include "symbolic/printer.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace ritz {
namespace {

class Parameters : public testing::Test {
protected:
    Formula with(Symbol symbol) { return {&graph, symbol}; }
    std::string text(Symbol symbol) { return listing(graph, {&symbol, 1}); }

    /// Of arithmetic on `x`.
    double value_at(Symbol symbol, double position) {
        const GraphNode node = graph.node(symbol);
        const auto operand = [&](int index) {
            return node.operands[index] ? value_at(node.operands[index], position) : 0;
        };
        if (node.kind == NodeKind::quantity) return position;
        if (node.kind == NodeKind::select) return operand(operand(0) != 0 ? 1 : 2);
        return node.kind == NodeKind::operation ? evaluate(node.operation(), operand(0), operand(1)) : node.value;
    }

    Symbol slope(Symbol value, Symbol parameter) {
        const auto rule = [&](const GraphNode& leaf, Differentiator& derivative) {
            if (leaf.kind != NodeKind::parameter) return derivative.at_fixed_point(leaf);
            return graph.constant(leaf.source == graph.node(parameter).source);
        };
        return Differentiator(graph, rule)(value);
    }

    Graph graph;
    double first = 2;
    double second = 2;
    Formula x = with(graph.quantity(Quantity::x));
    Formula a = with(graph.parameter(first, &first));
    Formula b = with(graph.parameter(second, &second));
};

TEST_F(Parameters, AreToldApartByTheirVariableOrElseTheirValue) {
    EXPECT_NE(a.symbol, b.symbol);
    EXPECT_EQ(a.symbol, graph.parameter(2, &first));
    EXPECT_EQ(graph.parameter(2), graph.parameter(2));
    EXPECT_NE(graph.parameter(2), graph.parameter(3));
    EXPECT_NE(graph.parameter(2), graph.constant(2));
}

TEST_F(Parameters, AreNotFoldedAsConstantsAre) {
    EXPECT_EQ(text(x * graph.constant(1)), "%0 = x\nreturn %0\n");
    EXPECT_EQ(text(x * graph.parameter(1)), "%0 = x\n%1 = parameter 1\n%2 = multiply %0 %1\nreturn %2\n");
}

TEST_F(Parameters, PassTheirValueThroughArithmetic) {
    const Symbol value = graph.apply([](double number) { return number + 1; }, -(3 * a) / b);
    EXPECT_EQ(graph.uniform_value(value), -2);
    EXPECT_FALSE(graph.constant_value(value));
    EXPECT_FALSE(graph.uniform_value(a * x));
}

TEST_F(Parameters, DecideBranches) {
    EXPECT_EQ((a - b).select(a, x).symbol, x.symbol);
    EXPECT_TRUE(graph.is_zero((a - b).apply(Operation::logical_and, x)));
    EXPECT_EQ(graph.constant_value(a.apply(Operation::logical_or, x)), 1);
}

TEST_F(Parameters, HaveNoSlopeInSpace) {
    EXPECT_EQ(graph.differentiate(a * x + b, 0), a.symbol);
}

TEST_F(Parameters, CanBeDifferentiatedBy) {
    const Formula value = (a * x).apply(Operation::sin) / b + a * a;
    EXPECT_NEAR(value_at(slope(value, a), 0.3), 0.3 * std::cos(0.6) / 2 + 4, 1e-14);
    EXPECT_NEAR(value_at(slope(value, b), 0.3), -std::sin(0.6) / 4, 1e-14);
    EXPECT_TRUE(graph.is_zero(slope(a * x, b)));
}

TEST_F(Parameters, KeepTheirDerivativeAsWholeExponentsAndAsZeros) {
    const Symbol power = x.apply(Operation::power, a);
    EXPECT_EQ(value_at(power, 3), 9);
    EXPECT_NEAR(value_at(slope(power, a), 3), 9 * std::log(3), 1e-13);
    EXPECT_EQ(slope((a - b) * x, a), x.symbol);
}

TEST_F(Parameters, AreFollowedToOtherPoints) {
    EXPECT_EQ(slope(graph.other_side(a * x), a), graph.other_side(x));
    const std::array<Symbol, 3> position{a, b, b};
    EXPECT_EQ(slope(graph.at(x * x, position), a), graph.at(x + x, position));
    EXPECT_FALSE(slope(graph.convect(position, b, x), a));
}

} // namespace
} // namespace ritz
