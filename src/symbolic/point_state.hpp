// The current point, and what scripts can ask about it.
#pragma once

#include "mesh/core/mesh.hpp"

#include <cstdint>

namespace ritz {

struct PointState {
    Point position;
    /// The mesh that is being traversed, or in which the point was last located; null if there is none.
    const Mesh* mesh = nullptr;
    CellPoint place;
    /// The local number of the facet that is being integrated over, or -1.
    int facet = -1;
    Point normal;
    int label = 0;
    int region = 0;
};

enum class Quantity : std::uint8_t {
    x,
    y,
    z,
    /// Of the current facet, or level set.
    normal_x,
    normal_y,
    normal_z,
    /// Of the current cell of a surface, and of a curve.
    surface_normal_x,
    surface_normal_y,
    surface_normal_z,
    tangent_x,
    tangent_y,
    tangent_z,
    label,
    region,
    cell_number,
    cell_measure,
    cell_diameter,
    facet_number,
    facet_measure,
    facet_orientation,
    /// 1 on the boundary and 2 inside.
    cells_on_facet,
    /// Of the current face in a volume, and otherwise of the current cell.
    area,
};

} // namespace ritz
