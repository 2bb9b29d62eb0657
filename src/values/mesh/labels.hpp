// Labels and regions as scripts give them: numbers, borders, arrays, or the names that a mesh file gave them.
#pragma once

#include "compile/compiler.hpp"
#include "mesh/core/mesh.hpp"

namespace ritz {

/// Converts an argument to an `int`, an `int[int]` or a `string`.
NodePtr compile_label(Compiler& compiler, const NodePtr& argument);

/// The numbers that compiled labels stand for. Names are those of groups of `dimension`.
std::vector<int> label_numbers(std::span<const NodePtr> labels, const Mesh& mesh, int dimension);

} // namespace ritz
