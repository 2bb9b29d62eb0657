// `mesh`, `mesh3`, `meshS` and `meshL`: four types of variable for the one Mesh.
#pragma once

#include "mesh/core/kind.hpp"
#include "mesh/core/mesh.hpp"
#include "runtime/type.hpp"

namespace ritz {

/// A built-in that takes this serves all four types. Assignment changes `mesh` in place, which is how a `fespace`
/// follows its variable.
struct MeshValue {
    static std::string script_name() { return "any mesh"; }

    /// These throw an Error if nothing was assigned yet.
    const MeshPtr& shared() const {
        if (!mesh) fail_unset();
        return mesh;
    }
    const Mesh& operator*() const { return *shared(); }
    const Mesh* operator->() const { return shared().get(); }

    MeshPtr mesh;

private:
    [[noreturn]] static void fail_unset();
};

template <MeshKind kind>
struct MeshOf : MeshValue {
    using ScriptBase = MeshValue;
    static constexpr bool passed_by_copy = true;
    static std::string script_name() { return std::string(type_name(kind)); }

    MeshOf() = default;
    explicit MeshOf(MeshPtr shared_mesh) : MeshValue{std::move(shared_mesh)} {}
    explicit MeshOf(MeshData data) : MeshValue{std::make_shared<const Mesh>(std::move(data))} {}
};

using PlaneMesh = MeshOf<MeshKind::plane>;
using SolidMesh = MeshOf<MeshKind::solid>;
using SurfaceMesh = MeshOf<MeshKind::surface>;
using CurveMesh = MeshOf<MeshKind::curve>;

/// Of one of the four types.
MeshKind mesh_kind(const Type& type);

/// A value of one of the four types, for a built-in declared with `returning`.
Handle make_mesh_value(const Type& type, MeshPtr mesh);

} // namespace ritz
