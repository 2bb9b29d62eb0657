// Divides a mesh that every rank holds whole, or that the first does.
#include "base/platform/memory.hpp"
#include "builtins/parallel/distributed_meshes.hpp"
#include "builtins/parallel/mpi_names.hpp"
#include "mesh/core/editing.hpp"
#include "mesh/transform/subdivision.hpp"
#include "parallel/cell_owners.hpp"
#include "values/arrays/array.hpp"

namespace ritz {
namespace {

/// The first rank's mesh, which is the only one that needs to exist.
MeshPtr agreed_mesh(const Communicator& ranks, const MeshValue& variable) {
    const std::span cells = variable.mesh ? std::span(variable->data().cells) : std::span<const Index>();
    const auto hash = static_cast<Integer>(
        std::hash<std::string_view>()({reinterpret_cast<const char*>(cells.data()), cells.size_bytes()}) / 2);
    if (ranks.combined(hash, Combination::minimum) == ranks.combined(hash, Combination::maximum))
        return variable.shared();
    Bytes bytes = ranks.rank() == 0 ? pack_mesh(variable->data()) : Bytes();
    ranks.broadcast(bytes, 0);
    return ranks.rank() == 0 ? variable.mesh : std::make_shared<const Mesh>(unpack_mesh(bytes));
}

/// `mesh` may have been split from one of `coarse_count` cells. The pieces of a cell follow one another.
std::vector<int> choose_owners(const Mesh& mesh, Index coarse_count, int rank_count, int layers,
                               const Options& options) {
    const auto periodic = options.find<Array<Integer>>("periodic");
    const std::vector<Integer> labels = periodic ? periodic->to_vector() : std::vector<Integer>();
    std::vector<int> owners;
    if (const auto parts = options.find<Array<double>>("partition")) {
        for (const int owner : given_owners(parts->to_vector(), coarse_count, rank_count))
            owners.insert(owners.end(), mesh.cell_count() / coarse_count, owner);
    } else if (options.get("cartesian", false)) {
        owners = cartesian_owners(mesh, rank_count);
    } else {
        return periodic ? periodic_owners(mesh, labels, layers, rank_count) : partition_cells(mesh, rank_count);
    }
    if (periodic) gather_periodic_sides(mesh, labels, layers, owners);
    return owners;
}

void store_cell_numbers(const Subdomain& subdomain, Array<Integer>& numbers) {
    numbers.replace(Array<Integer>(std::vector<Integer>(subdomain.whole_cells.begin(), subdomain.whole_cells.end())));
}

void distribute(Session& session, std::shared_ptr<MeshValue> variable, const MpiComm& comm, const Options& options) {
    const CommunicatorPtr& ranks = comm.ranks(session);
    // A single rank's part is still the whole.
    if (const auto known = find_subdomain(session, *variable); known && known->ranks->size() > 1)
        throw Error("this mesh is distributed already", "assign a whole mesh to the variable first");
    const int layers = overlap_layers(options.get<Integer>("overlap", 1));
    MeshPtr mesh = agreed_mesh(*ranks, *variable);
    const Index coarse_count = mesh->cell_count();
    if (const Integer split = options.get<Integer>("split", 1); split != 1)
        mesh = std::make_shared<const Mesh>(split_uniformly(*mesh, split));

    const auto subdomain = std::make_shared<const Subdomain>(
        choose_subdomain(ranks, *mesh, choose_owners(*mesh, coarse_count, ranks->size(), layers, options), layers));
    if (std::ssize(subdomain->whole_cells) < mesh->cell_count())
        mesh = cut_out(*mesh, subdomain->whole_cells);
    else if (ranks->size() > 1) // Other variables may hold the whole, and they are not distributed.
        mesh = std::make_shared<const Mesh>(mesh->data());
    keep_subdomain(session, variable, {mesh, subdomain}, MeshPtr(variable->mesh));
    // The whole mesh is gone, and what follows allocates blocks of other sizes.
    platform::trim_heap();
    if (const auto numbers = options.find<Array<Integer>>("n2o")) store_cell_numbers(*subdomain, *numbers);
}

void label_interface(Session& session, std::shared_ptr<MeshValue> variable, Integer label) {
    const LocalMesh local = local_mesh(session, *variable);
    if (!std::in_range<int>(label)) fail("{} is too large for a label", label);
    if (label == interface_label || local.subdomain->ranks->size() == 1) return;
    MeshData mesh = local.mesh->data();
    relabel(mesh, {}, {{interface_label, static_cast<int>(label)}});
    keep_subdomain(session, variable, {std::make_shared<const Mesh>(std::move(mesh)), local.subdomain});
}

template <class T>
void partition_for_all(Session& session, Array<T>& parts, const MeshValue& mesh, Integer part_count,
                       const Options& options) {
    const auto comm = options.find<MpiComm>("communicator");
    const CommunicatorPtr ranks = comm ? comm->ranks(session) : MpiComm().ranks(session);
    Bytes bytes;
    if (ranks->rank() == 0) bytes = to_bytes<int>(partition_by_graph(*mesh, part_count, PartitionGraph::cells));
    ranks->broadcast(bytes, 0);
    const std::vector<int> found = from_bytes<int>(bytes);
    parts.replace(Array<T>(std::vector<T>(found.begin(), found.end())));
}

} // namespace

void declare_distribution(MpiNames& names) {
    names.function("distributeMesh(Th, comm)",
                   "Replaces a mesh by this rank's part of it and `overlap=` layers more. `DmeshCreate` calls it.",
                   distribute,
                   {option<Integer>("split"), option<Integer>("overlap"), option<Array<double>>("partition"),
                    option<Array<Integer>>("n2o"), option<Array<Integer>>("periodic"), option<bool>("cartesian")});
    names.function("isDistributed(Th)", "Whether a mesh is one rank's part of a larger one.",
                   [](Session& session, const MeshValue& mesh) { return find_subdomain(session, mesh) != nullptr; });
    names.function("wholeCellNumbers(Th, numbers)", "The number in the whole mesh of each cell of a distributed one.",
                   [](Session& session, const MeshValue& mesh, Array<Integer>& numbers) {
                       store_cell_numbers(*local_mesh(session, mesh).subdomain, numbers);
                   });
    names.library.constant("fakeInterface", "The label of the borders where a rank's part of a mesh was cut out.",
                           Integer{interface_label});
    names.function("labelInterface(Th, label)", "Labels the borders where this rank's part was cut out.",
                   label_interface);

    names.library.plugin("parmetis");
    const OptionList options{option<MpiComm>("communicator"), option<Integer>("worker")};
    const std::string_view help = "The same parts as `metisdual`, found by the first rank and given to all.";
    names.function("parmetis(part, Th, n)", help, partition_for_all<double>, options);
    names.function("parmetis(part, Th, n)", help, partition_for_all<Integer>, options);
}

} // namespace ritz
