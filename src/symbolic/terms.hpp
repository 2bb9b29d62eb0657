// Splits an integrand into terms: a coefficient, times a trial function, times a test function.
#pragma once

#include "symbolic/expression.hpp"

#include <map>

namespace ritz {

/// Argument nodes. Either may be absent.
struct ArgumentPair {
    Symbol trial;
    Symbol test;
    auto operator<=>(const ArgumentPair&) const = default;
};

/// The coefficient of each pair.
using FormTerms = std::map<ArgumentPair, Symbol>;

/// Of a lowered expression. Throws an Error if it is not linear in the trial and in the test function.
FormTerms split_into_terms(Graph& graph, Symbol integrand);

void add_term(Graph& graph, FormTerms& terms, ArgumentPair pair, Symbol coefficient);

} // namespace ritz
