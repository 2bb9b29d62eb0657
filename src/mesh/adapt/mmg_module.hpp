// What the mesh library asks of the Mmg module. Mmg prints, takes over the signals and may exit, so the module is
// loaded and called only in a copy of the process.
#pragma once

#include "mesh/core/mesh.hpp"

#include <map>

namespace ritz {

/// Bounds that hold on the faces of a solid, the edges of a plane mesh or the triangles of a surface with one number.
struct LocalSizes {
    int label = 0;
    double min_size = 0;
    double max_size = 0;
    double distance = 0;
};

struct MmgJob {
    /// Mmg's parameters, under the names of its library: "hgrad".
    std::map<std::string, double, std::less<>> parameters;
    /// Nothing, a size for each vertex, or a tensor's entries in the order of SymmetricTensor::from_entries.
    std::vector<double> metric;
    /// Nothing, or a value at each vertex: the new mesh has facets where this function is zero.
    std::vector<double> level_set;
    /// The numbers of those that stay as they are.
    std::vector<Index> required_vertices, required_borders, required_cells;
    std::vector<LocalSizes> local_sizes;
};

struct MmgModule {
    /// Replaces the vertices, cells and borders, whose regions and labels are positive. A border that Mmg adds at a
    /// ridge or between regions has the label 0 or a region's number. Returns false if Mmg fails, which then has
    /// printed why.
    bool (*remesh)(MeshData& mesh, const MmgJob& job);
};

} // namespace ritz
