// Finds the points that expressions refer to besides the current one: across a facet, in another mesh, along a flow.
#pragma once

#include "fem/kernel/program.hpp"

namespace ritz {

inline Point point_of(const std::array<RowView, 3>& coordinates, int point, int lane) {
    return {coordinates[0][point][lane], coordinates[1][point][lane], coordinates[2][point][lane]};
}

/// Where there is no other side, `exists` is 0 and the points stay in their own cell.
void cross_facets(const Mesh& mesh, const Batch& batch, Places& across, Row& exists);

/// Of the first `count` lanes. The others keep the valid places that they had.
void locate_points(const Mesh& mesh, const std::array<RowView, 3>& position, int count, Places& places, Row* inside);

struct FlowField {
    const Mesh& mesh;
    /// Computes `velocity`, along the reference axes, at one point for each lane.
    Machine& machine;
    std::array<Symbol, 3> velocity;
};

/// Goes straight across each cell, with the velocity where the point starts or enters, until the time is spent or
/// it meets the boundary.
void follow_flow(const FlowField& flow, const Places& start, const std::array<RowView, 3>& first_velocity, RowView time,
                 int count, Places& end);

} // namespace ritz
