// Remembers which of a script's meshes are subdomains.
#pragma once

#include "compile/arguments.hpp"
#include "parallel/subdomain.hpp"
#include "runtime/session.hpp"
#include "values/mesh/mesh.hpp"

namespace ritz {

class MpiNames;

/// A parameter for a mesh variable that is to be set. Its kind is known while it holds nothing.
struct MeshVariable {
    MeshPtr empty_mesh() const;

    std::shared_ptr<MeshValue> value;
    MeshKind kind;
};

template <>
struct binding::Argument<MeshVariable> : ReadArgument<MeshVariable> {
    using ReadArgument<MeshVariable>::ReadArgument;
    static Parameter parameter() { return {&type_of<MeshValue>()}; }
    static MeshVariable read(const NodePtr& node) { return {value_of<MeshValue>(*node), mesh_kind(*node->type)}; }
};

/// Null for a mesh that was not distributed. A variable stays distributed when its mesh is moved or relabelled.
std::shared_ptr<const Subdomain> find_subdomain(Session& session, const MeshPtr& mesh);
inline std::shared_ptr<const Subdomain> find_subdomain(Session& session, const MeshValue& variable) {
    return find_subdomain(session, variable.mesh);
}

/// Throws an Error for a mesh that was not distributed.
LocalMesh local_mesh(Session& session, const MeshValue& variable);

/// Sets the variable. `whole` is the mesh that `local` was cut from, if this rank has it.
void keep_subdomain(Session& session, const std::shared_ptr<MeshValue>& variable, const LocalMesh& local,
                    const MeshPtr& whole = nullptr);

/// The mesh without the cells that other ranks own.
MeshPtr own_part(const MeshPtr& mesh, const Subdomain& subdomain);

/// Throws an Error for fewer than one.
int overlap_layers(Integer layers);

/// The rank that a script's partition gives to each of so many cells. Throws an Error if it does not.
std::vector<int> given_owners(std::span<const double> parts, Index cell_count, int rank_count);

void declare_distribution(MpiNames& names);
void declare_redistribution(MpiNames& names);
void declare_distributed_functions(MpiNames& names);
void declare_distributed_plots(MpiNames& names);

} // namespace ritz
