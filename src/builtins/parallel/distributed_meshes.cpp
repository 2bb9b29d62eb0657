#include "builtins/parallel/distributed_meshes.hpp"

#include "base/platform/memory.hpp"
#include "builtins/parallel/mpi_names.hpp"
#include "builtins/plot/plotter.hpp"
#include "fem/space/space.hpp"
#include "mesh/core/editing.hpp"
#include "mesh/transform/partition.hpp"
#include "mesh/transform/subdivision.hpp"
#include "values/fem/function.hpp"

namespace ritz {
namespace {

struct DistributedMeshes : Service {
    struct Entry {
        std::weak_ptr<const MeshValue> variable;
        std::weak_ptr<const Mesh> mesh;
        /// Of the cells' vertices: a mesh that was only moved has the same.
        std::size_t hash;
        std::shared_ptr<const Subdomain> subdomain;
    };
    std::vector<Entry> entries;
};

std::size_t hash_of_cells(const Mesh& mesh) {
    const std::span cells(mesh.data().cells);
    return std::hash<std::string_view>()({reinterpret_cast<const char*>(cells.data()), cells.size_bytes()});
}

/// The first rank's mesh, which is the only one that needs to exist.
MeshPtr agreed_mesh(const Communicator& ranks, const MeshValue& variable) {
    const auto hash = static_cast<Integer>(variable.mesh ? hash_of_cells(*variable.mesh) / 2 : 0);
    if (ranks.combined(hash, Combination::minimum) == ranks.combined(hash, Combination::maximum))
        return variable.shared();
    Bytes bytes = ranks.rank() == 0 ? pack_mesh(variable->data()) : Bytes();
    ranks.broadcast(bytes, 0);
    return ranks.rank() == 0 ? variable.mesh : std::make_shared<const Mesh>(unpack_mesh(bytes));
}

/// The pieces of a cell that was split follow one another, and go with it.
std::vector<int> given_owners(const Array<double>& parts, Index coarse_count, Index cell_count, int rank_count) {
    if (parts.size() != coarse_count)
        fail("the partition has {} entries, but the mesh has {} cells", parts.size(), coarse_count);
    std::vector<int> owners(cell_count);
    for (Index cell = 0; cell < cell_count; ++cell) {
        const double part = std::round(parts[cell / (cell_count / coarse_count)]);
        if (!(part >= 0 && part < rank_count)) fail("the partition names rank {}, but there are {}", part, rank_count);
        owners[cell] = static_cast<int>(part);
    }
    return owners;
}

void distribute(Session& session, std::shared_ptr<MeshValue> variable, const MpiComm& comm, const Options& options) {
    const CommunicatorPtr& ranks = comm.ranks(session);
    if (find_subdomain(session, *variable)) fail("this mesh is distributed already");
    const Integer layers = options.get<Integer>("overlap", 1);
    if (layers < 1) fail("subdomains overlap by at least one layer of cells, not by {}", layers);
    MeshPtr mesh = agreed_mesh(*ranks, *variable);
    const Index coarse_count = mesh->cell_count();
    if (const Integer split = options.get<Integer>("split", 1); split != 1)
        mesh = std::make_shared<const Mesh>(split_uniformly(*mesh, split));

    const auto parts = options.find<Array<double>>("partition");
    const auto subdomain = std::make_shared<const Subdomain>(
        choose_subdomain(ranks, *mesh,
                         parts ? given_owners(*parts, coarse_count, mesh->cell_count(), ranks->size())
                               : partition_cells(*mesh, ranks->size()),
                         static_cast<int>(std::min<Integer>(layers, mesh->cell_count()))));
    const std::vector<Index>& cells = subdomain->whole_cells;
    if (std::ssize(cells) < mesh->cell_count()) mesh = cut_out(*mesh, cells);
    variable->mesh = mesh;
    // The whole mesh is gone, and what follows allocates blocks of other sizes.
    platform::trim_heap();
    if (const auto numbers = options.find<Array<Integer>>("n2o")) {
        numbers->replace(Array<Integer>(std::vector<Integer>(cells.begin(), cells.end())));
    }
    auto& entries = session.service<DistributedMeshes>().entries;
    std::erase_if(entries, [&](const auto& entry) {
        return entry.mesh.expired() && (entry.variable.expired() || entry.variable.lock() == variable);
    });
    entries.push_back({variable, mesh, hash_of_cells(*mesh), subdomain});
}

/// A mesh that is not distributed is taken whole from every rank.
std::shared_ptr<const Subdomain> subdomain_or_all(Session& session, const MeshValue& mesh) {
    if (auto known = find_subdomain(session, mesh)) return known;
    const CommunicatorPtr world = MpiComm().ranks(session);
    return std::make_shared<Subdomain>(Subdomain{world, {}, std::vector<int>(mesh->cell_count(), world->rank())});
}

MeshPtr gather_mesh(Session& session, const MeshValue& mesh) {
    const auto subdomain = subdomain_or_all(session, mesh);
    MeshData all = gather_meshes(*subdomain->ranks, own_part(mesh.shared(), *subdomain)->data());
    return subdomain->ranks->rank() == 0 ? std::make_shared<const Mesh>(std::move(all)) : mesh.shared();
}

NodePtr make_gathering(const Call& call) {
    const NodePtr& mesh = call.arguments.front();
    return make_action(*mesh->type, call.location, {mesh}, [mesh, &session = call.session] {
        return Value(make_mesh_value(*mesh->type, gather_mesh(session, *value_of<MeshValue>(*mesh))));
    });
}

template <class Scalar>
bool gather_values(Session& session, const MeshValue& mesh, const Function<Scalar>& part, const Function<Scalar>& all) {
    const auto subdomain = subdomain_or_all(session, mesh);
    const Space& space = *part.coefficients->space();
    const Array<Scalar>& own = *part.coefficients->values();
    if (space.mesh().cell_count() != mesh->cell_count()) fail("this function is not on that mesh");
    std::vector<Scalar> values;
    for (Index cell = 0; cell < mesh->cell_count(); ++cell)
        if (subdomain->owns(cell))
            for (const Index dof : space.cell_dofs(cell)) values.push_back(dof == no_index ? 0 : own[dof]);
    Bytes bytes;
    for (const Bytes& message : gather(*subdomain->ranks, to_bytes<Scalar>(values))) bytes += message;
    if (subdomain->ranks->rank() != 0) return false;

    values = from_bytes<Scalar>(bytes);
    const std::vector<Index>& dofs = all.coefficients->space()->dof_map()->cell_dofs;
    if (dofs.size() != values.size()) fail("the second function must have the first's elements, on `gatherMesh(Th)`");
    for (std::size_t use = 0; use < dofs.size(); ++use)
        if (dofs[use] != no_index) (*all.coefficients->values())[dofs[use]] = values[use];
    return true;
}

bool plots_are_seen(Session& session, const MeshValue& mesh) {
    const auto subdomain = subdomain_or_all(session, mesh);
    const bool seen = subdomain->ranks->rank() == 0 && session.service<Plotter>().wants(0);
    return subdomain->ranks->combined(seen, Combination::any) != 0;
}

} // namespace

std::shared_ptr<const Subdomain> find_subdomain(Session& session, const MeshValue& mesh) {
    const auto& entries = session.service<DistributedMeshes>().entries;
    if (entries.empty() || !mesh.mesh) return nullptr;
    for (const auto& entry : entries)
        if (entry.mesh.lock() == mesh.mesh) return entry.subdomain;
    const std::size_t hash = hash_of_cells(*mesh);
    for (const auto& entry : entries)
        if (entry.variable.lock().get() == &mesh && entry.hash == hash) return entry.subdomain;
    return nullptr;
}

MeshPtr own_part(const MeshPtr& mesh, const Subdomain& subdomain) {
    const std::vector<Index> cells =
        numbers_where(mesh->cell_count(), [&](Index cell) { return subdomain.owns(cell); });
    if (std::ssize(cells) == mesh->cell_count()) return mesh;
    MeshData part = submesh(*mesh, cells, interface_label);
    select_borders(part, numbers_where(part.border_labels.size(),
                                       [&](Index border) { return part.border_labels[border] != interface_label; }));
    return std::make_shared<const Mesh>(std::move(part));
}

void declare_distributed_meshes(MpiNames& names) {
    names.function("distributeMesh(Th, comm)",
                   "Replaces a mesh by this rank's part of it and `overlap=` layers more. `DmeshCreate` calls it.",
                   distribute,
                   {option<Integer>("split"), option<Integer>("overlap"), option<Array<double>>("partition"),
                    option<Array<Integer>>("n2o")});
    names.function("isDistributed(Th)", "Whether a mesh is one rank's part of a larger one.",
                   [](Session& session, const MeshValue& mesh) { return find_subdomain(session, mesh) != nullptr; });
    names.form("gatherMesh(Th)", "On the first rank, the parts of a distributed mesh side by side, for a plot.",
               {{&type_of<MeshValue>()}}, make_gathering);
    const std::string_view help = "Sets `all`, on `gatherMesh(Th)`, to the ranks' `part`. True on the first rank.";
    names.function("gatherValues(Th, part, all)", help, gather_values<double>);
    names.function("gatherValues(Th, part, all)", help, gather_values<Complex>);
    names.function("plotsAreSeen(Th)", "Whether the first rank of a distributed mesh shows or saves its plots.",
                   plots_are_seen);
}

} // namespace ritz
