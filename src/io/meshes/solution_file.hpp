// Medit's solution files, .sol and .solb: fields given at the vertices or on the cells of a mesh.
#pragma once

#include "mesh/core/mesh.hpp"

#include <string>
#include <vector>

namespace ritz {

/// Scalars, vectors and symmetric tensors at a number of places.
struct Solution {
    /// The number of components of each field.
    std::vector<int> widths;
    /// All components of all fields at the first place, then at the second...
    std::vector<double> values;

    /// The values of one field alone.
    std::vector<double> field(std::size_t number) const;
};

/// The first solution in a file, which may hold a mesh too. If `name` does not exist, tries it with `.solb` and `.sol`.
Solution read_solution(const std::string& name);

/// Binary if `path` ends in `.solb`.
void write_solution(const Solution& solution, const Mesh& mesh, bool at_vertices, const std::string& path);

} // namespace ritz
