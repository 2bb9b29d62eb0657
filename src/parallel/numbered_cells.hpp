// Cells that one rank owns, with numbers that hold across the ranks. From these a distributed mesh is put together,
// moved and given its overlap, without any rank holding the whole.
#pragma once

#include "parallel/subdomain.hpp"

namespace ritz {

/// Both lists increase, so that every rank directs an edge alike. The mesh has no borders where it was cut.
struct NumberedCells {
    MeshPtr mesh;
    std::vector<Index> cell_numbers;
    std::vector<Index> vertex_numbers;
};

// All ranks call each of these.

NumberedCells own_cells(const LocalMesh& local);

/// For meshes that touch and do not overlap. Vertices of different ranks that coincide become one.
NumberedCells number_by_position(const Communicator& ranks, const Mesh& part);

/// Sends each cell to its rank in `targets`, and gives those that come.
NumberedCells move_cells(const Communicator& ranks, const NumberedCells& own, std::span<const int> targets);

LocalMesh add_overlap(const CommunicatorPtr& ranks, const NumberedCells& own, int layers);

/// Cuts each edge into `parts`. The pieces stay with their owners, and the overlap is `layers` of the small cells.
LocalMesh refine(const LocalMesh& coarse, Integer parts, int layers);

} // namespace ritz
