// What the graph makes of expressions, as its listings show.
#include "symbolic/formula.hpp"
#include "symbolic/printer.hpp"
#include "symbolic/terms.hpp"

#include <gtest/gtest.h>

namespace ritz {
namespace {

TEST(Listing, ShowsEqualPartsOnceAndLeavesOutWhatIsUnused) {
    Graph graph;
    graph.quantity(Quantity::label);
    const Formula y{&graph, graph.quantity(Quantity::y)};
    const Symbol value = y.apply(Operation::power, y.number(2)) + y * y;
    EXPECT_EQ(listing(graph, std::array{value, y.symbol}), R"(%0 = y
%1 = multiply %0 %0
%2 = add %1 %1
return %2 %0
)");
}

TEST(Listing, ShowsDerivativesOnTheLeaves) {
    Graph graph;
    const Symbol across = graph.other_side(graph.field({}, 1, Derivative::x));
    EXPECT_EQ(listing(graph, std::array{graph.differentiate(across, 1)}), R"(%0 = field 0[1] dxy
%1 = other_side %0
return %1
)");
}

TEST(Listing, ShowsTheCoefficientOfATerm) {
    Graph graph;
    const Formula step{&graph, graph.parameter(0.25)};
    const Formula trial = step.with(graph.argument(Role::trial, 0));
    const Symbol test = graph.argument(Role::test, 1, Derivative::z);
    const FormTerms terms = split_into_terms(graph, trial * test / step);
    ASSERT_EQ(terms.size(), 1U);
    const auto& [pair, coefficient] = *terms.begin();
    EXPECT_EQ(listing(graph, std::array{coefficient, pair.trial, pair.test}), R"(%0 = parameter 0.25
%1 = trial[0]
%2 = test[1] dz
%3 = 1
%4 = divide %3 %0
return %4 %1 %2
)");
}

} // namespace
} // namespace ritz
