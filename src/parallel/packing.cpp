#include "parallel/packing.hpp"

#include "base/error.hpp"

namespace ritz {
namespace {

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

void Packer::mesh(const MeshData& mesh) {
    (*this)(std::vector{mesh.dimension, mesh.space_dimension, static_cast<int>(mesh.names.size())});
    transfer_arrays(mesh, *this);
    for (const GroupName& group : mesh.names) {
        (*this)(group.name);
        (*this)(std::vector{group.dimension, group.number});
    }
}

MeshData Unpacker::mesh() {
    const std::vector<int> sizes = integers(3);
    MeshData mesh{sizes[0], sizes[1]};
    if (mesh.dimension < 1 || mesh.dimension > mesh.space_dimension || mesh.space_dimension < 2 ||
        mesh.space_dimension > 3)
        fail("no mesh has cells of dimension {} in a space of dimension {}", mesh.dimension, mesh.space_dimension);
    transfer_arrays(mesh, *this);
    for (int name = 0; name < sizes[2]; ++name) {
        GroupName& group = mesh.names.emplace_back();
        (*this)(group.name);
        const std::vector<int> numbers = integers(2);
        group.dimension = numbers[0];
        group.number = numbers[1];
    }
    return mesh;
}

std::string_view Unpacker::take(std::uint64_t count, std::size_t item_size) {
    if (count > rest_.size() / item_size) fail("the data end too soon");
    return std::exchange(rest_, rest_.substr(count * item_size)).substr(0, count * item_size);
}

std::vector<int> Unpacker::integers(std::size_t count) {
    std::vector<int> numbers;
    (*this)(numbers);
    if (numbers.size() != count) fail("a list has {} numbers, and not {}", numbers.size(), count);
    return numbers;
}

} // namespace ritz
