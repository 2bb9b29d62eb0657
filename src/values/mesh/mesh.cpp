#include "values/mesh/mesh.hpp"

#include "base/error.hpp"

namespace ritz {

void MeshValue::fail_unset() {
    throw Error("this mesh has not been built yet", "assign a mesh to the variable before it is used");
}

MeshKind mesh_kind(const Type& type) {
    if (type.is_a(type_of<SolidMesh>())) return MeshKind::solid;
    if (type.is_a(type_of<SurfaceMesh>())) return MeshKind::surface;
    return type.is_a(type_of<CurveMesh>()) ? MeshKind::curve : MeshKind::plane;
}

Handle make_mesh_value(const Type& type, MeshPtr mesh) {
    Handle value = type.make();
    static_cast<MeshValue*>(value.get())->mesh = std::move(mesh);
    return value;
}

} // namespace ritz
