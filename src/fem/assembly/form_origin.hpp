// What an assembled matrix is told of its form (algebra/sparse/origin.hpp).
#pragma once

#include "algebra/sparse/origin.hpp"
#include "fem/form.hpp"

namespace ritz {

/// Its fields are views: they have whatever values their functions have been given since.
struct TracedForm {
    Graph graph;
    Form form;
};

/// A field for each element of each space. A run of equal elements is one quantity, as the velocity of [P2, P2, P1].
/// Each `Constant` is a quantity of its own. Null if there are too many fields.
std::shared_ptr<const FieldLayout> field_layout(std::span<const SpacePtr> spaces);

/// Of a square matrix, with the rows and the penalty that `constrain` has recorded in `conditions`, which may be null.
OriginPtr origin_of_form(const Graph& graph, const Form& form, const OriginPtr& conditions, std::vector<Tie> ties);

/// Names an unknown or a test function that no bilinear term holds, if there is one.
std::optional<std::string> describe_missing_terms(const TracedForm& traced);

} // namespace ritz
