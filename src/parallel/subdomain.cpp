#include "parallel/subdomain.hpp"

#include "mesh/core/editing.hpp"
#include "mesh/transform/subdivision.hpp"
#include "parallel/packing.hpp"

#include <algorithm>
#include <limits>

namespace ritz {

std::vector<Index> Subdomain::own_cells() const {
    return numbers_where(owners.size(), [&](Index cell) { return owns(cell); });
}

Integer Subdomain::count_all_cells() const {
    return ranks->combined(std::ranges::count(owners, ranks->rank()), Combination::sum);
}

void mark_vertices(const Mesh& mesh, std::span<const Index> cells, std::span<char> marks) {
    for (const Index cell : cells)
        for (const Index vertex : mesh.cell(cell)) marks[vertex] = 1;
}

std::vector<Index> cells_touching(const Mesh& mesh, std::span<const char> marked_vertices) {
    return numbers_where(mesh.cell_count(), [&](Index cell) {
        return std::ranges::any_of(mesh.cell(cell), [&](Index vertex) { return marked_vertices[vertex] != 0; });
    });
}

std::vector<Index> with_layers(const Mesh& mesh, std::vector<Index> cells, int layers) {
    std::vector<char> reached(mesh.vertex_count());
    std::size_t before = 0;
    for (int layer = 0; layer < layers && cells.size() > before; ++layer) {
        before = cells.size();
        mark_vertices(mesh, cells, reached);
        cells = cells_touching(mesh, reached);
    }
    return cells;
}

Subdomain choose_subdomain(CommunicatorPtr ranks, const Mesh& whole, std::span<const int> owners, int layers) {
    Subdomain part{std::move(ranks)};
    const int rank = part.ranks->rank();
    part.whole_cells =
        with_layers(whole, numbers_where(owners.size(), [&](Index cell) { return owners[cell] == rank; }), layers);
    for (const Index cell : part.whole_cells) part.owners.push_back(owners[cell]);
    return part;
}

MeshPtr cut_out(const Mesh& whole, std::span<const Index> cells) {
    return std::make_shared<const Mesh>(submesh(whole, cells, interface_label));
}

std::vector<BoundingBox> boxes_of_ranks(const Communicator& ranks, const Mesh& mesh) {
    constexpr double far = std::numeric_limits<double>::infinity();
    const BoundingBox own =
        mesh.cell_count() > 0 ? mesh.bounding_box() : BoundingBox{{far, far, far}, {-far, -far, -far}};
    return from_bytes<BoundingBox>(ranks.concatenate(to_bytes<BoundingBox>({&own, 1})));
}

Bytes pack_mesh(const MeshData& mesh) {
    Packer pack;
    pack.mesh(mesh);
    return std::move(pack.bytes);
}

MeshData unpack_mesh(std::string_view bytes) {
    return Unpacker(bytes).mesh();
}

MeshData gather_meshes(const Communicator& ranks, const MeshData& part) {
    MeshData all{part.dimension, part.space_dimension};
    for (const Bytes& bytes : gather(ranks, pack_mesh(part)))
        if (!bytes.empty()) append_mesh(all, unpack_mesh(bytes));
    return all;
}

std::vector<Bytes> gather(const Communicator& ranks, Bytes bytes, int root) {
    std::vector<Bytes> messages(ranks.size());
    messages[root] = std::move(bytes);
    return ranks.exchange(messages);
}

} // namespace ritz
