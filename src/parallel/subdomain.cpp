#include "parallel/subdomain.hpp"

#include "mesh/core/editing.hpp"
#include "mesh/transform/subdivision.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// Lists of plain items, each after its length.
class Writer {
public:
    template <class List>
    void operator()(const List& list) {
        const std::size_t size = list.size();
        bytes += to_bytes<std::size_t>({&size, 1}) + to_bytes<typename List::value_type>(list);
    }

    Bytes bytes;
};

class Reader {
public:
    explicit Reader(std::string_view bytes) : rest_(bytes) {}

    template <class List>
    void operator()(List& list) {
        using Item = typename List::value_type;
        const std::size_t size = from_bytes<std::size_t>(take(sizeof(std::size_t))).front();
        const std::vector<Item> items = from_bytes<Item>(take(size * sizeof(Item)));
        list.assign(items.begin(), items.end());
    }

private:
    std::string_view take(std::size_t count) { return std::exchange(rest_, rest_.substr(count)).substr(0, count); }

    std::string_view rest_;
};

template <class Data, class Transfer>
void transfer_arrays(Data& mesh, Transfer& transfer) {
    transfer(mesh.vertices);
    transfer(mesh.vertex_labels);
    transfer(mesh.cells);
    transfer(mesh.regions);
    transfer(mesh.borders);
    transfer(mesh.border_labels);
    transfer(mesh.edge_nodes);
}

} // namespace

Subdomain choose_subdomain(CommunicatorPtr ranks, const Mesh& whole, std::span<const int> owners, int layers) {
    Subdomain part{std::move(ranks)};
    const int rank = part.ranks->rank();
    part.whole_cells = numbers_where(owners.size(), [&](Index cell) { return owners[cell] == rank; });
    std::vector<char> reached(whole.vertex_count());
    for (int layer = 0; layer < layers; ++layer) {
        for (const Index cell : part.whole_cells)
            for (const Index vertex : whole.cell(cell)) reached[vertex] = 1;
        part.whole_cells = numbers_where(owners.size(), [&](Index cell) {
            const std::span<const Index> corners = whole.cell(cell);
            return std::any_of(corners.begin(), corners.end(), [&](Index vertex) { return reached[vertex] != 0; });
        });
    }
    for (const Index cell : part.whole_cells) part.owners.push_back(owners[cell]);
    return part;
}

MeshPtr cut_out(const Mesh& whole, std::span<const Index> cells) {
    return std::make_shared<const Mesh>(submesh(whole, cells, interface_label));
}

Bytes pack_mesh(const MeshData& mesh) {
    Writer write;
    write(std::vector{mesh.dimension, mesh.space_dimension, static_cast<int>(mesh.names.size())});
    transfer_arrays(mesh, write);
    for (const GroupName& group : mesh.names) {
        write(group.name);
        write(std::vector{group.dimension, group.number});
    }
    return std::move(write.bytes);
}

MeshData unpack_mesh(std::string_view bytes) {
    Reader read(bytes);
    std::vector<int> numbers;
    read(numbers);
    MeshData mesh{numbers[0], numbers[1]};
    mesh.names.resize(numbers[2]);
    transfer_arrays(mesh, read);
    for (GroupName& group : mesh.names) {
        read(group.name);
        read(numbers);
        group.dimension = numbers[0];
        group.number = numbers[1];
    }
    return mesh;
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
