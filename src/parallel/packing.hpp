// Lists of plain items and meshes as bytes, in this machine's order, for a message or a file.
#pragma once

#include "base/communicator.hpp"
#include "mesh/core/mesh.hpp"

namespace ritz {

/// Writes each list after its length.
class Packer {
public:
    template <class List>
    void operator()(const List& list) {
        const std::uint64_t size = list.size();
        bytes += to_bytes<std::uint64_t>({&size, 1});
        bytes += to_bytes<typename List::value_type>(list);
    }
    void mesh(const MeshData& mesh);

    Bytes bytes;
};

/// Throws an Error for bytes that end too soon, or that describe no kind of mesh.
class Unpacker {
public:
    explicit Unpacker(std::string_view bytes) : rest_(bytes) {}

    template <class List>
    void operator()(List& list) {
        using Item = typename List::value_type;
        const std::uint64_t size = from_bytes<std::uint64_t>(take(1, sizeof(std::uint64_t))).front();
        const std::vector<Item> items = from_bytes<Item>(take(size, sizeof(Item)));
        list.assign(items.begin(), items.end());
    }
    MeshData mesh();

private:
    std::string_view take(std::uint64_t count, std::size_t item_size);
    std::vector<int> integers(std::size_t count);

    std::string_view rest_;
};

} // namespace ritz
