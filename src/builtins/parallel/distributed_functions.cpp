// The unknowns of spaces on distributed meshes, and functions that go from one such mesh to another.
#include "builtins/parallel/distributed_meshes.hpp"
#include "builtins/parallel/mpi_names.hpp"
#include "parallel/distant_interpolation.hpp"
#include "parallel/shared_numbers.hpp"
#include "parallel/space_numbering.hpp"
#include "values/arrays/object_array.hpp"
#include "values/fem/function.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// FreeFEM's `intersection`: the neighbours, and then the unknowns that are shared with each.
using Intersection = ArrayOf<Array<Integer>>;

std::shared_ptr<const Subdomain> subdomain_of(Session& session, const Space& space) {
    return local_mesh(session, MeshValue{space.shared_mesh()}).subdomain;
}

Numbering mark_owned(Session& session, SpaceValue& fespace, Array<double>& weights) {
    const Space& space = *fespace.current();
    Numbering numbering = number_space(*subdomain_of(session, space), space);
    weights.replace(Array<double>(numbering.to_local<double>(std::vector<double>(numbering.owned().size(), 1))));
    return numbering;
}

void store(Array<Integer>& target, const std::vector<Index>& numbers) {
    target.replace(Array<Integer>(std::vector<Integer>(numbers.begin(), numbers.end())));
}

/// A finer level has no neighbour that the coarser lack, and its lists come before theirs.
void share_unknowns(Session& session, SpaceValue& fespace, Array<double>& weights, Intersection lists, bool is_finer) {
    const Numbering numbering = mark_owned(session, fespace, weights);
    const Communicator& ranks = *numbering.ranks();
    if (ranks.size() == 1) return lists.resize(0);
    const Numbering::Lists shared = find_shared_numbers(ranks, numbering.numbers());
    if (!is_finer || lists.size() == 0) {
        std::vector<Index> neighbours;
        for (int rank = 0; rank < ranks.size(); ++rank)
            if (!shared[rank].empty()) neighbours.push_back(rank);
        lists.resize(1);
        store(lists[0], neighbours);
    }
    const std::vector<Integer> neighbours = lists[0].to_vector();
    const Integer first_new = lists.size();
    lists.resize(first_new + std::ssize(neighbours));
    for (Integer place = first_new; const Integer rank : neighbours) {
        check_index(rank, ranks.size());
        store(lists[place++], shared[rank]);
    }
    std::vector<Handle>& items = lists.array->items;
    std::rotate(items.begin() + 1, items.begin() + first_new, items.end());
}

template <class Scalar>
void transfer_values(Session& session, const Function<Scalar>& from, const Function<Scalar>& to) {
    const SpacePtr source = from.coefficients->space();
    const SpacePtr target = to.coefficients->fespace().current();
    const auto source_part = find_subdomain(session, source->shared_mesh());
    const auto target_part = find_subdomain(session, target->shared_mesh());
    if (!source_part && !target_part)
        throw Error("neither function is on a distributed mesh",
                    "call `DmeshCreate(Th)` first, or assign the function");
    // One mesh may be on only some of the other's ranks.
    const auto size_of = [](const auto& part) { return part ? part->ranks->size() : 0; };
    const Communicator& ranks = *(size_of(source_part) >= size_of(target_part) ? source_part : target_part)->ranks;

    std::vector<Scalar> values = from.coefficients->values()->to_vector();
    if (source_part) number_space(*source_part, *source).copy_from_owners(values);
    values = interpolate_across<Scalar>(ranks, *target, *source, values);
    // A source that jumps may have given the copies of an unknown different values.
    if (target_part) number_space(*target_part, *target).copy_from_owners(values);
    to.coefficients->move_to(target);
    to.coefficients->values()->replace(Array<Scalar>(std::move(values)));
}

void require_vertex_values(const Function<double>& function) {
    const Space& space = *function.coefficients->space();
    if (space.dof_count() != space.mesh().vertex_count()) fail("this function must be `P1`");
}

void mark_interface(const Function<double>& marks) {
    require_vertex_values(marks);
    const Mesh& mesh = marks.coefficients->space()->mesh();
    Array<double>& values = *marks.coefficients->values();
    values.fill(0);
    for (Index border = 0; border < mesh.border_count(); ++border)
        if (mesh.border_label(border) == interface_label)
            for (const Index vertex : mesh.border(border)) values[vertex] = 1;
}

void require_off_interface(Session& session, const Function<double>& marks) {
    constexpr double on_interface = 1 - 1e-8;
    require_vertex_values(marks);
    const Space& space = *marks.coefficients->space();
    const auto subdomain = subdomain_of(session, space);
    const Array<double>& values = *marks.coefficients->values();
    bool reached = false;
    for (const Index cell : subdomain->own_cells())
        for (const Index vertex : space.mesh().cell(cell)) reached = reached || values[vertex] > on_interface;
    if (subdomain->ranks->combined(reached, Combination::any) != 0)
        throw Error("a trajectory leaves the cells that its rank has borrowed",
                    "give `convectParallel` more layers in its last argument, or a shorter step");
}

} // namespace

void declare_distributed_functions(MpiNames& names) {
    names.function(
        "shareUnknowns(Vh, D)", "Sets `D` to 1 for the unknowns that this rank owns, and 0 for the others.",
        [](Session& session, SpaceValue& fespace, Array<double>& weights) { mark_owned(session, fespace, weights); });
    names.function("shareUnknowns(Vh, D, intersection, finer)",
                   "Also lists the neighbours, and the unknowns shared with each. A `finer` level adds its lists.",
                   share_unknowns);
    const std::string_view help = "Interpolates a function onto a mesh that is divided otherwise, all its components.";
    names.function("transferValues(from, to)", help, transfer_values<double>);
    names.function("transferValues(from, to)", help, transfer_values<Complex>);
    names.function("markInterface(u)", "Sets a `P1` function to 1 where this rank's part was cut out, and 0 elsewhere.",
                   mark_interface);
    names.function("requireOffInterface(u)",
                   "Stops with an error if `convect` has carried those marks to a cell that this rank owns.",
                   require_off_interface);
}

} // namespace ritz
