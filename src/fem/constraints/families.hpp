// Sorts the equations of a form's conditions into families: the same coefficients, on whatever borders.
#pragma once

#include "fem/form.hpp"

namespace ritz {

/// Which coefficients of an equation read `N`. If all do, they are taken for the components of a direction.
enum class NormalUse : std::uint8_t { none, some, all };

/// One equation, or all the directions that one `on` lists, as these may depend on one another.
struct EquationFamily {
    /// An `on` that states it.
    struct Statement {
        int condition = 0;
        /// For each equation.
        std::vector<ComplexSymbol> values;
    };

    NormalUse normal_use = NormalUse::none;
    /// Increasing.
    std::vector<int> components;
    /// For each equation and each component, the real and the imaginary part.
    std::vector<Symbol> coefficients;
    std::vector<Statement> statements;
};

std::vector<EquationFamily> equation_families(Graph& graph, std::span<const DirichletCondition> conditions);

} // namespace ritz
