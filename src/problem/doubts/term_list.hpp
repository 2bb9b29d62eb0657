// A form as a flat list of terms: a coefficient, times a derivative of an unknown, times one of a test function.
#pragma once

#include "fem/form.hpp"

#include <algorithm>

namespace ritz {

struct ListedTerm {
    static constexpr int no_unknown = -1;

    int trial = no_unknown;
    int test = 0;
    Derivative trial_derivative = Derivative::none;
    Derivative test_derivative = Derivative::none;
    Symbol coefficient;
    Domain domain;

    int trial_order() const { return derivative_order(trial_derivative); }
    int test_order() const { return derivative_order(test_derivative); }
};

struct TermList {
    /// Adds the terms of integrals whose symbols belong to `graph`.
    void add(std::span<const Integral> integrals);

    /// The first term that passes, or null.
    template <class Test>
    const ListedTerm* find(Test passes) const {
        const auto found = std::ranges::find_if(terms, passes);
        return found != terms.end() ? &*found : nullptr;
    }

    /// Of a component of the unknown.
    SpacePart part_of(int component) const;
    std::string name_of(int component) const;

    Graph graph;
    Form form;
    std::vector<ListedTerm> terms;
    /// False if some terms join cells across their facets, or distant points. Those are not listed.
    bool is_whole = true;
};

} // namespace ritz
