// The finite elements, by the names that scripts give them.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace ritz {

class Element;
using ElementPtr = std::shared_ptr<const Element>;

struct ElementName {
    std::string name;
    /// The number of components on cells of dimension 1, 2 and 3, and then on surfaces; 0 where it does not exist.
    int components[4] = {};
    /// The plugin that brings the name in FreeFEM; empty for the core.
    std::string plugin;
    std::string help;
};

const std::vector<ElementName>& element_names();

/// The same pointer for the same element, also under two names (`P1` and `P13d`).
/// Throws an Error if the element does not exist on such cells.
ElementPtr find_element(std::string_view name, int dimension, int space_dimension);

/// An element of the catalogue without the changes of conventions.hpp. The same pointer if there are none.
ElementPtr as_its_family_states(const ElementPtr& element);

/// A hierarchic element with the functions up to `order`. Throws an Error if it does not have that order.
ElementPtr element_of_order(const ElementPtr& hierarchic, int order);

} // namespace ritz
