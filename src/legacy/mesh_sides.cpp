#include "legacy/mesh_sides.hpp"

#include "mesh/core/sides.hpp"

namespace ritz::legacy {

void reverse_inner_faces(MeshData& mesh) {
    if (mesh.dimension != 3) return;
    const std::vector<BorderSides> sides = find_border_sides(mesh);
    for (Index face = 0; face < std::ssize(sides); ++face)
        if (sides[face].is_inner()) reverse_border(mesh, face);
}

MeshPtr with_inner_faces_reversed(const MeshPtr& mesh) {
    if (mesh->dimension() != 3) return mesh;
    MeshData data = mesh->data();
    reverse_inner_faces(data);
    return data.borders == mesh->data().borders ? mesh : std::make_shared<const Mesh>(std::move(data));
}

MeshData extrude_as_0_1(const Mesh& base, Integer layers, std::span<const LayerColumn> columns,
                        const LayerLabels& labels) {
    MeshData mesh = extrude(base, layers, columns, labels, all_numbers(base.vertex_count()));
    reverse_inner_faces(mesh);
    return mesh;
}

} // namespace ritz::legacy
