// The part of a mesh that one rank keeps: its own cells, and a few layers of its neighbours'.
#pragma once

#include "base/communicator.hpp"
#include "mesh/transform/partition.hpp"

namespace ritz {

struct Subdomain {
    CommunicatorPtr ranks;
    /// For each of its cells: the number in the whole mesh, which increases, and the rank that owns it.
    std::vector<Index> whole_cells;
    std::vector<int> owners;

    bool owns(Index cell) const { return owners[cell] == ranks->rank(); }
    std::vector<Index> own_cells() const;
    /// Of the whole mesh. All ranks call it.
    Integer count_all_cells() const;
};

/// One rank's view of a distributed mesh.
struct LocalMesh {
    MeshPtr mesh;
    std::shared_ptr<const Subdomain> subdomain;
};

void mark_vertices(const Mesh& mesh, std::span<const Index> cells, std::span<char> marks);
std::vector<Index> cells_touching(const Mesh& mesh, std::span<const char> marked_vertices);
/// A layer is every cell that touches a vertex of the cells so far.
std::vector<Index> with_layers(const Mesh& mesh, std::vector<Index> cells, int layers);

/// `owners` has a rank for each cell of `whole`.
Subdomain choose_subdomain(CommunicatorPtr ranks, const Mesh& whole, std::span<const int> owners, int layers);

/// The mesh of these cells, which are in increasing order. Vertices keep their order, and so edges their direction.
MeshPtr cut_out(const Mesh& whole, std::span<const Index> cells);

/// The box around each rank's mesh. That of a mesh without cells meets nothing.
std::vector<BoundingBox> boxes_of_ranks(const Communicator& ranks, const Mesh& mesh);

Bytes pack_mesh(const MeshData& mesh);
MeshData unpack_mesh(std::string_view bytes);

/// On the first rank, the ranks' meshes side by side, not glued; on the others, an empty mesh.
MeshData gather_meshes(const Communicator& ranks, const MeshData& part);

/// On the first rank, what each rank gave; on the others, empty messages.
std::vector<Bytes> gather(const Communicator& ranks, Bytes bytes, int root = 0);

} // namespace ritz
