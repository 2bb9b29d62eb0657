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
    /// Of a hierarchic element, for which `define` gives order 1.
    ElementDefinition (*define_order)(int dimension, int order) = nullptr;
};

using Family = std::vector<NamedElement>;

Family lagrange_family();
Family piecewise_family();
Family vector_family();
Family shape_dependent_family();
Family hierarchic_family();

/// Binds the last parameter of a definition: a degree, or the dimension of some entities.
std::function<ElementDefinition(int dimension)> with_parameter(ElementDefinition (*define)(int, int), int parameter);

/// The same functions, with every degree of freedom the cell's own, and its points drawn towards the centre by the
/// factor `shrink`, so that they read the right side of a discontinuity.
ElementDefinition discontinuous(ElementDefinition element, double shrink = 1);

/// Gives the element a piece around each entity of a dimension.
ElementDefinition cut_around(ElementDefinition element, int entity_dimension);

/// Constant on the part of a cell that is nearest to each of these reference points.
ElementDefinition around_points(int dimension, const std::vector<Point>& points);

/// Values at the centres of the entities of the given dimensions.
Functionals values_at_centres(std::vector<int> entity_dimensions);

} // namespace ritz
