// How the files of families/ give their elements to the catalogue.
#pragma once

#include "element/definition.hpp"

#include <string>
#include <vector>

namespace ritz {

/// An element under its name, on each kind of cell that has it.
struct NamedElement {
    /// Empty if it has only the names below.
    std::string name;
    std::string help;
    /// The number of components on curves, in the plane, in volumes and on surfaces; 0 where it does not exist.
    std::array<int, 4> components{};
    std::function<ElementDefinition(int dimension)> define;
    /// Further names, for one kind of cell each, in the same order: `P1L`, none, `P13d`, `P1S`.
    std::array<std::string, 4> aliases{};
    std::string plugin{};
};

using Family = std::vector<NamedElement>;

Family lagrange_family();
Family piecewise_family();
Family vector_family();

/// Continuous polynomials of `degree`, with values at evenly spaced points.
ElementDefinition lagrange(int dimension, int degree);

/// The same functions, with every degree of freedom the cell's own, and its points drawn towards the centre by the
/// factor `shrink`, so that they read the right side of a discontinuity.
ElementDefinition discontinuous(ElementDefinition element, double shrink = 1);

/// Values at the centres of the entities of the given dimensions.
Functionals values_at_centres(std::vector<int> entity_dimensions);

} // namespace ritz
