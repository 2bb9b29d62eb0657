// What reading a `.geo` file asks of the Gmsh module, which exports this as `ritz_gmsh_geometry`.
#pragma once

#include <string>

namespace ritz {

struct MeshedGeometry {
    /// Of a mesh file in Gmsh's format.
    std::string content;
    std::string error;
};

struct GeometryModule {
    /// An order of zero leaves the choice to the file.
    MeshedGeometry (*mesh)(const std::string& path, int dimension, int order);
};

} // namespace ritz
