// Finite elements and quadrature rules, as scripts name them.
#pragma once

#include "element/catalogue.hpp"
#include "element/quadrature.hpp"
#include "runtime/node.hpp"

namespace ritz {

/// Always a constant, so that the compiler knows how many components a space has.
struct ElementChoice {
    static std::string script_name() { return "finite element"; }

    const ElementName* name = nullptr;
    /// The order on each cell, for a hierarchic element.
    NodePtr order;
    /// For an element that the script defines, of which `name` then gives only the components.
    std::function<ElementPtr()> own;
};

template <int dimension>
struct QuadratureValue {
    static std::string script_name() { return "QF" + std::to_string(dimension); }

    QuadraturePtr rule;
};

} // namespace ritz
