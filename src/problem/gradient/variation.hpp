// The derivative of a measurement's expression by one control. That by a function is linear in a test function, which
// stands for the function's change.
#pragma once

#include "problem/gradient/controls.hpp"
#include "problem/gradient/measurement.hpp"
#include "symbolic/differentiation.hpp"

namespace ritz {

struct Variation {
    Symbol value;
    /// Where it takes the slope in space of a function. That is right only inside the function's mesh.
    std::vector<Reading> readings;
};

// These take script code as fixed. They throw an Error for what has no derivative.

/// By the active parameter of that number.
Variation vary_parameter(Graph& graph, const Measurement& measurement, int number);
Variation vary_field(Graph& graph, const Measurement& measurement, const Field& field);
/// By the positions of a mesh's nodes (shape_variation.cpp).
Variation vary_shape(Workspace& workspace, Graph& graph, const Measurement& measurement, const MeshMotion& motion);

// For the rules of those three.

/// The test function, read on its `mesh` as a field would be from the points of the measurement.
Symbol change_of_function(Graph& graph, const Measurement& measurement, const Mesh& mesh, int component,
                          Derivative derivative);
/// Notes that the fields in `value` are read at a position that moves across their mesh.
void add_readings(const Graph& graph, Symbol value, const std::array<Symbol, 3>& position,
                  std::vector<Reading>& readings);

} // namespace ritz
