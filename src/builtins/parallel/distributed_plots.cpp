// Gathers a distributed function on the first rank, which plots it.
#include "builtins/parallel/distributed_meshes.hpp"
#include "builtins/parallel/mpi_names.hpp"
#include "builtins/plot/plotter.hpp"
#include "fem/space/space.hpp"
#include "values/fem/function.hpp"

namespace ritz {
namespace {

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
    const Communicator& ranks = *subdomain->ranks;
    const bool has_cells = ranks.size() > 1 || mesh->cell_count() > 0;
    const bool seen = ranks.rank() == 0 && has_cells && session.service<Plotter>().wants(0);
    return ranks.combined(seen, Combination::any) != 0;
}

} // namespace

void declare_distributed_plots(MpiNames& names) {
    names.form("gatherMesh(Th)", "On the first rank, the parts of a distributed mesh side by side, for a plot.",
               {{&type_of<MeshValue>()}}, make_gathering);
    const std::string_view help = "Sets `all`, on `gatherMesh(Th)`, to the ranks' `part`. True on the first rank.";
    names.function("gatherValues(Th, part, all)", help, gather_values<double>);
    names.function("gatherValues(Th, part, all)", help, gather_values<Complex>);
    names.function("plotsAreSeen(Th)", "Whether the first rank of a distributed mesh shows or saves its plots.",
                   plots_are_seen);
}

} // namespace ritz
