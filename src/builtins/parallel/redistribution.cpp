// Makes a distributed mesh from the ranks' parts, from another one, or from files. No rank holds the whole.
#include "builtins/parallel/distributed_meshes.hpp"
#include "builtins/parallel/mpi_names.hpp"
#include "mesh/transform/subdivision.hpp"
#include "parallel/job.hpp"
#include "parallel/numbered_cells.hpp"
#include "parallel/subdomain_files.hpp"
#include "values/arrays/array.hpp"

#include <algorithm>

namespace ritz {
namespace {

void require_kind(const MeshVariable& target, MeshKind kind) {
    if (kind != target.kind) fail("a `{}` cannot hold a distributed `{}`", type_name(target.kind), type_name(kind));
}

void keep(Session& session, const MeshVariable& target, const LocalMesh& local) {
    require_kind(target, mesh_kind(local.mesh->dimension(), local.mesh->space_dimension()));
    keep_subdomain(session, target.value, local);
}

/// A rank outside `comm` gets an empty mesh, which it shares with nobody.
void settle(Session& session, const MeshVariable& target, const MpiComm& comm, const NumberedCells& own,
            Integer layers) {
    if (!comm.has_this_rank() && own.mesh->cell_count() > 0) fail("this rank has cells, but is not one of the mesh's");
    const CommunicatorPtr& ranks = comm.has_this_rank() ? comm.ranks(session) : session.job->self();
    keep(session, target, add_overlap(ranks, own, overlap_layers(layers)));
}

/// What a rank gives to a mesh that is joined by position.
MeshPtr part_of(Session& session, const MeshVariable& source) {
    if (!source.value->mesh) return source.empty_mesh();
    const auto subdomain = find_subdomain(session, *source.value);
    return subdomain ? own_part(source.value->mesh, *subdomain) : source.value->mesh;
}

void reconstruct(Session& session, MeshVariable mesh, const MpiComm& comm, Integer layers) {
    if (!comm.has_this_rank()) return settle(session, mesh, comm, {mesh.empty_mesh()}, layers);
    settle(session, mesh, comm, number_by_position(*comm.ranks(session), *part_of(session, mesh)), layers);
}

void gather_parts(Session& session, MeshVariable source, const MpiComm& group, MeshVariable target, const MpiComm& comm,
                  Integer layers) {
    require_kind(target, source.kind);
    const NumberedCells own = own_cells(local_mesh(session, *source.value));
    const std::vector<int> to_first(own.mesh->cell_count());
    settle(session, target, comm, move_cells(*group.ranks(session), own, to_first), layers);
}

/// A mesh that is distributed over some of the ranks keeps its numbers. Otherwise, the leaders' meshes are joined.
NumberedCells cells_to_scatter(Session& session, const MeshVariable& source, const Communicator& ranks, bool leads) {
    const auto subdomain = find_subdomain(session, *source.value);
    const MeshPtr part = subdomain || leads ? part_of(session, source) : source.empty_mesh();
    const int size = subdomain ? subdomain->ranks->size() : 0;
    const bool takes_part = size > 1 || part->cell_count() > 0;
    const Integer count = ranks.combined(takes_part, Combination::sum);
    if (ranks.combined(takes_part && size != count, Combination::any) != 0) return number_by_position(ranks, *part);
    return takes_part ? own_cells({source.value->mesh, subdomain}) : NumberedCells{part};
}

void scatter_parts(Session& session, MeshVariable source, const MpiComm& group, MeshVariable target,
                   const MpiComm& comm, Integer layers) {
    require_kind(target, source.kind);
    const Communicator& members = *group.ranks(session);
    const NumberedCells own = cells_to_scatter(session, source, *comm.ranks(session), members.rank() == 0);
    settle(session, target, comm, move_cells(members, own, partition_cells(*own.mesh, members.size())), layers);
}

void redistribute(Session& session, MeshVariable mesh, const Array<double>& parts, Integer layers) {
    const LocalMesh local = local_mesh(session, *mesh.value);
    const CommunicatorPtr& ranks = local.subdomain->ranks;
    const std::vector<int> owners = given_owners(parts.to_vector(), local.mesh->cell_count(), ranks->size());
    std::vector<int> targets;
    for (const Index cell : local.subdomain->own_cells()) targets.push_back(owners[cell]);
    keep(session, mesh, add_overlap(ranks, move_cells(*ranks, own_cells(local), targets), overlap_layers(layers)));
}

LocalMesh with_overlap(const LocalMesh& local, Integer layers) {
    return add_overlap(local.subdomain->ranks, own_cells(local), overlap_layers(layers));
}

NodePtr make_widening(const Call& call) {
    const NodePtr& mesh = call.arguments[0];
    const NodePtr& layers = call.arguments[1];
    return make_action(*mesh->type, call.location, {mesh, layers}, [mesh, layers, &session = call.session] {
        const LocalMesh wide =
            with_overlap(local_mesh(session, *value_of<MeshValue>(*mesh)), value_of<Integer>(*layers));
        keep_subdomain(session, std::make_shared<MeshValue>(), wide);
        return Value(make_mesh_value(*mesh->type, wide.mesh));
    });
}

void find_outer_layers(Session& session, MeshVariable source, MeshVariable target, Integer layers) {
    require_kind(target, source.kind);
    const LocalMesh local = local_mesh(session, *source.value);
    const LocalMesh wide = with_overlap(local, layers);
    std::vector<Index> cells;
    for (Index cell = 0; cell < wide.mesh->cell_count(); ++cell)
        if (!std::ranges::binary_search(local.subdomain->whole_cells, wide.subdomain->whole_cells[cell]))
            cells.push_back(cell);
    target.value->mesh = cut_out(*wide.mesh, cells);
}

} // namespace

void declare_redistribution(MpiNames& names) {
    names.function("joinParts(Th, comm, overlap)",
                   "Makes one distributed mesh of the ranks' meshes, which touch. `DmeshReconstruct` calls it.",
                   reconstruct);
    names.function("gatherParts(Th, group, target, comm, overlap)",
                   "Moves each group's cells to its first rank, which is one of `comm`. `DmeshGather` calls it.",
                   gather_parts);
    names.function("scatterParts(Th, group, target, comm, overlap)",
                   "Divides each rank's cells among its group, which is a part of `comm`. `DmeshScatter` calls it.",
                   scatter_parts);
    names.function("moveParts(Th, partition, overlap)",
                   "Sends each cell to the rank that its owner names for it. `DmeshRedistribute` calls it.",
                   redistribute);
    names.function("copyParts(Th, target)", "Copies a distributed mesh. `DmeshCopy` calls it.",
                   [](Session& session, const MeshValue& source, MeshVariable target) {
                       keep(session, target, local_mesh(session, source));
                   });
    names.function("refineParts(Th, target, split, overlap)", "Cuts each edge of a distributed mesh into equal parts.",
                   [](Session& session, const MeshValue& source, MeshVariable target, Integer parts, Integer layers) {
                       keep(session, target, refine(local_mesh(session, source), parts, overlap_layers(layers)));
                   });
    names.form("widenParts(Th, overlap)", "The same distributed mesh, with so many layers of overlap.",
               {{&type_of<MeshValue>()}, {&type_of<Integer>()}}, make_widening);
    names.function("outerLayers(Th, target, overlap)", "The cells that a rank would gain with this larger overlap.",
                   find_outer_layers);
    names.function("saveParts(Th, name)", "Each rank writes its part of a distributed mesh. `DmeshSave` calls it.",
                   [](Session& session, const MeshValue& mesh, const std::string& name) {
                       save_subdomains(name, local_mesh(session, mesh));
                   });
    names.function("loadParts(Th, name, comm)", "Each rank reads its part of a distributed mesh. `DmeshLoad` calls it.",
                   [](Session& session, MeshVariable mesh, const std::string& name, const MpiComm& comm) {
                       keep(session, mesh, load_subdomains(name, comm.ranks(session)));
                   });
}

} // namespace ritz
