#include "builtins/parallel/distributed_meshes.hpp"

#include "builtins/parallel/mpi_names.hpp"
#include "mesh/core/editing.hpp"
#include "mesh/transform/subdivision.hpp"

#include <limits>

namespace ritz {
namespace {

struct DistributedMeshes : Service {
    struct Entry {
        /// The variable, until it is distributed again.
        std::weak_ptr<const MeshValue> variable;
        std::weak_ptr<const Mesh> mesh;
        std::weak_ptr<const Mesh> whole;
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

} // namespace

MeshPtr MeshVariable::empty_mesh() const {
    return std::make_shared<const Mesh>(MeshData{cell_dimension(kind), kind == MeshKind::plane ? 2 : 3});
}

std::shared_ptr<const Subdomain> find_subdomain(Session& session, const MeshPtr& mesh) {
    const auto& entries = session.service<DistributedMeshes>().entries;
    if (!mesh) return nullptr;
    for (auto entry = entries.rbegin(); entry != entries.rend(); ++entry)
        if (entry->mesh.lock() == mesh) return entry->subdomain;
    for (const auto& entry : entries) {
        const auto variable = entry.variable.lock();
        if (variable && variable->mesh == mesh && entry.whole.lock() != mesh && entry.hash == hash_of_cells(*mesh))
            return entry.subdomain;
    }
    return nullptr;
}

LocalMesh local_mesh(Session& session, const MeshValue& variable) {
    LocalMesh local{variable.shared(), find_subdomain(session, variable)};
    if (!local.subdomain) throw Error("this mesh is not distributed", "call `DmeshCreate(Th)` first");
    return local;
}

void keep_subdomain(Session& session, const std::shared_ptr<MeshValue>& variable, const LocalMesh& local,
                    const MeshPtr& whole) {
    variable->mesh = local.mesh;
    auto& entries = session.service<DistributedMeshes>().entries;
    for (auto& entry : entries) {
        if (entry.variable.lock() != variable) continue;
        entry.variable.reset();
        // A single rank's part is the whole mesh itself, which the script may assign again.
        if (entry.mesh.lock() == entry.whole.lock()) entry.mesh.reset();
    }
    std::erase_if(entries, [](const auto& entry) { return entry.mesh.expired() && entry.variable.expired(); });
    entries.push_back({variable, local.mesh, whole, hash_of_cells(*local.mesh), local.subdomain});
}

MeshPtr own_part(const MeshPtr& mesh, const Subdomain& subdomain) {
    const std::vector<Index> cells = subdomain.own_cells();
    if (std::ssize(cells) == mesh->cell_count()) return mesh;
    MeshData part = submesh(*mesh, cells, interface_label);
    select_borders(part, numbers_where(part.border_labels.size(),
                                       [&](Index border) { return part.border_labels[border] != interface_label; }));
    return std::make_shared<const Mesh>(std::move(part));
}

int overlap_layers(Integer layers) {
    if (layers < 1) fail("subdomains overlap by at least one layer of cells, not by {}", layers);
    return static_cast<int>(std::min<Integer>(layers, std::numeric_limits<int>::max()));
}

std::vector<int> given_owners(std::span<const double> parts, Index cell_count, int rank_count) {
    if (std::ssize(parts) != cell_count)
        fail("the partition has {} entries, but the mesh has {} cells", parts.size(), cell_count);
    std::vector<int> owners;
    for (const double given : parts) {
        const double part = std::round(given);
        if (!(part >= 0 && part < rank_count)) fail("the partition names rank {}, but there are {}", part, rank_count);
        owners.push_back(static_cast<int>(part));
    }
    return owners;
}

void declare_distributed_meshes(MpiNames& names) {
    declare_distribution(names);
    declare_redistribution(names);
    declare_distributed_functions(names);
    declare_distributed_plots(names);
}

} // namespace ritz
