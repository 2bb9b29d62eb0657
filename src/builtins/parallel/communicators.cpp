// Ranks, communicators, groups, processors and requests.
#include "base/process/module.hpp"
#include "builtins/parallel/mpi_names.hpp"
#include "builtins/parallel/topics.hpp"
#include "parallel/job.hpp"
#include "values/arrays/object_array.hpp"

#include <algorithm>
#include <chrono>

namespace ritz {
namespace {

/// Open MPI's MPI_UNDEFINED, which scripts may print.
constexpr Integer undefined = -32766;

using RequestPtr = std::shared_ptr<MpiRequest>;

struct MpiGroup {
    static std::string script_name() { return "mpiGroup"; }

    Integer size = 0;
    /// Of this rank among the members.
    Integer position = undefined;
};

void require_rank(Integer rank, Integer size) {
    if (rank < 0 || rank >= size)
        throw Error(fmt::format("there is no rank {}: they run from 0 to {}", rank, size - 1),
                    "`mpirun -np N ritz SCRIPT` starts N ranks");
}

MpiGroup whole_group(Session& session, const MpiComm& comm) {
    if (comm.bridge) return {comm.bridge->own.size, (*comm.members)->rank() - comm.bridge->own.first};
    return {comm.ranks(session)->size(), comm.ranks(session)->rank()};
}

MpiGroup subgroup(const MpiGroup& group, const Array<Integer>& members) {
    const std::vector<Integer> list = members.to_vector();
    for (const Integer rank : list) require_rank(rank, group.size);
    const auto own = std::find(list.begin(), list.end(), group.position);
    return {std::ssize(list), own == list.end() ? undefined : own - list.begin()};
}

MpiGroup group_of(Session& session, const MpiComm& comm, const Array<Integer>& members) {
    return subgroup(whole_group(session, comm), members);
}

MpiComm split(Session& session, const MpiComm& comm, Integer colour, Integer key) {
    if (colour < 0 && colour != undefined)
        fail("a colour is `mpiUndefined` or not negative, and this one is {}", colour);
    return MpiComm(comm.ranks(session)->split(static_cast<int>(colour), static_cast<int>(key)));
}

MpiComm restrict_to(Session& session, const MpiComm& comm, const MpiGroup& group) {
    return split(session, comm, group.position == undefined ? undefined : 0, group.position);
}

MpiComm connect(const Processor& leader, const Processor& other_leader, Integer tag) {
    const Communicator& own = *leader.ranks;
    const Communicator& peers = *other_leader.ranks;
    const int leading = leader.root_rank();
    if (peers.size() == 1 && own.size() == 1)
        throw Error("an intercommunicator joins two groups, but there is no other rank",
                    "`mpirun -np N ritz SCRIPT` starts N ranks");
    const auto [both, first] = load_module<MpiModule>("mpi").unite(own, leading, peers, other_leader.root_rank(), tag);
    MpiComm comm(both);
    comm.bridge = {{first, own.size()}, {first == 0 ? own.size() : 0, both->size() - own.size()}};
    return comm;
}

MpiComm merge(const MpiComm& comm, bool high) {
    if (!comm.bridge)
        throw Error("only an intercommunicator can be merged", "to split ranks, write `mpiComm(comm, colour, key)`");
    return MpiComm((*comm.members)->split(0, high ? 1 : 0));
}

Processor processor(Session& session, Integer rank, const MpiComm& comm, RequestPtr request) {
    if (comm.bridge) {
        // Only the other group can send on these members, so any source is one of its ranks.
        if (rank == Communicator::any_rank) return {*comm.members, Communicator::any_rank, std::move(request), true};
        require_rank(rank, comm.bridge->other.size);
        return {*comm.members, comm.bridge->other.first + static_cast<int>(rank), std::move(request), true};
    }
    const CommunicatorPtr& ranks = comm.ranks(session);
    if (rank != Communicator::any_rank) require_rank(rank, ranks->size());
    return {ranks, static_cast<int>(rank), std::move(request)};
}

Integer wait_for(MpiRequest& request) {
    request.complete(true);
    request.active = false;
    return 0;
}

Integer wait_for_any(Session& session, ArrayOf<MpiRequest> requests) {
    Integer over = undefined;
    session.job->world()->wait_until([&] {
        session.check_interruption();
        bool any_active = false;
        for (Integer i = 0; i < requests.size() && over == undefined; ++i) {
            any_active |= requests[i].active;
            if (requests[i].active && requests[i].complete(false)) over = i;
        }
        return over != undefined || !any_active;
    });
    if (over != undefined) requests[over].active = false;
    return over;
}

double seconds_now() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

void declare_ranks(MpiNames& names) {
    Library& library = names.library;
    library.type<MpiComm>("Ranks that communicate; at first, all.");
    names.value("mpirank", "This rank's number, from 0.",
                [](Session& session) { return Integer{session.job->world()->rank()}; });
    names.value("mpisize", "The number of ranks.",
                [](Session& session) { return Integer{session.job->world()->size()}; });
    names.value("mpiCommWorld", "All ranks.", [] { return MpiComm(); });
    names.value("mpiCommSelf", "This rank alone.", [](Session& session) { return MpiComm(session.job->self()); });
    library.constant("mpiUndefined", "The colour of a rank that a split leaves out.", undefined);
    library.constant("mpiAnySource", "Stands for whichever rank sends first.", Integer{Communicator::any_rank});
    names.function("mpiRank(comm)", "This rank's number among these, or -1.",
                   [](Session& session, const MpiComm& comm) -> Integer {
                       return comm.has_this_rank() ? whole_group(session, comm).position : -1;
                   });
    names.function("mpiSize(comm)", "The number of these ranks, or 0 on another.",
                   [](Session& session, const MpiComm& comm) -> Integer {
                       return comm.has_this_rank() ? whole_group(session, comm).size : 0;
                   });
    names.function("mpiBarrier(comm)", "Waits for all these ranks.",
                   [](Session& session, const MpiComm& comm) -> Integer {
                       (comm.bridge ? *comm.members : comm.ranks(session))->barrier();
                       return 0;
                   });
    names.function("mpiWtime()", "The seconds since some fixed time.", seconds_now);
    names.function("mpiWtick()", "The resolution of `mpiWtime`.",
                   [] { return std::chrono::duration<double>(std::chrono::steady_clock::duration(1)).count(); });

    names.function("mpiComm(comm)", "The same ranks, with messages of their own.",
                   [](Session& session, const MpiComm& comm) { return split(session, comm, 0, 0); });
    names.function("mpiComm(comm, colour, key)", "The ranks that give one colour, in the order of their keys.", split);
    names.function("mpiComm(root, key)", "The same, with a processor's number as the colour.",
                   [](Session& session, const Processor& root, Integer key) {
                       return split(session, MpiComm(root.ranks), root.root_rank(), key);
                   });
    names.function("mpiComm(leader, otherLeader, tag)",
                   "An intercommunicator, in which `processor` names the ranks of another group.", connect);
    names.function("mpiComm(intercommunicator, high)", "Its two groups as one; that which gives true comes last.",
                   merge);
    names.function("=(comm, other)", "The same communicator.",
                   [](MpiComm& comm, const MpiComm& other) { comm = other; });
    library.conversion(conversion_cost::reshaping, [](const MpiComm& comm) { return comm.has_this_rank(); });

    library.type<MpiGroup>("A list of ranks.");
    names.function(
        "mpiGroup(ranks)", "These ranks of `mpiCommWorld`.",
        [](Session& session, const Array<Integer>& members) { return group_of(session, MpiComm(), members); });
    names.function("mpiGroup(comm, ranks)", "These ranks of `comm`.", group_of);
    names.function("mpiGroup(group, ranks)", "These members of a group.", subgroup);
    names.function("mpiGroup(comm)", "All ranks of `comm`.", whole_group);
    names.function("=(group, other)", "The same group.", [](MpiGroup& group, const MpiGroup& other) { group = other; });
    names.function("mpiComm(comm, group)", "The ranks of a group.", restrict_to);
    names.function("mpiComm(group)", "The same, out of all ranks.",
                   [](Session& session, const MpiGroup& group) { return restrict_to(session, MpiComm(), group); });
    names.function("mpiRank(group)", "This rank's place in a group, or `mpiUndefined`.",
                   [](const MpiGroup& group) { return group.position; });
    names.function("mpiSize(group)", "The number of ranks in a group.",
                   [](const MpiGroup& group) { return group.size; });
}

void declare_processors(MpiNames& names) {
    const std::string_view help = "A rank to send to or receive from. With a request, `>>` leaves it to `mpiWait`.";
    for (const std::string name : {"processor", "processorblock"}) {
        names.function(name + "(rank)", help,
                       [](Session& session, Integer rank) { return processor(session, rank, MpiComm(), nullptr); });
        names.function(name + "(rank, comm)", help, [](Session& session, Integer rank, const MpiComm& comm) {
            return processor(session, rank, comm, nullptr);
        });
        names.function(name + "(comm, rank)", help, [](Session& session, const MpiComm& comm, Integer rank) {
            return processor(session, rank, comm, nullptr);
        });
    }
    names.function("processor(rank, request)", help, [](Session& session, Integer rank, RequestPtr request) {
        return processor(session, rank, MpiComm(), std::move(request));
    });
    names.function("processor(rank, comm, request)", help, processor);
    names.function("processor(rank, request, comm)", help,
                   [](Session& session, Integer rank, RequestPtr request, const MpiComm& comm) {
                       return processor(session, rank, comm, std::move(request));
                   });

    names.library.type<MpiRequest>("Messages that are waited for later.");
    names.function("mpiWait(request)", "Waits for a request's messages.", wait_for);
    names.function("mpiWaitAny(requests)", "The index of a request that is over, or `mpiUndefined` if none is in use.",
                   wait_for_any);
    names.function("mpiWaitAll(requests)", "Waits for all.", [](ArrayOf<MpiRequest> requests) -> Integer {
        for (Integer i = 0; i < requests.size(); ++i) wait_for(requests[i]);
        return 0;
    });
}

template <class Result>
void note_use(std::function<Result(const Call&)>& compile) {
    if (!compile) return;
    compile = [inner = std::move(compile)](const Call& call) {
        call.session.tells_ranks_apart = true;
        return inner(call);
    };
}

} // namespace

Overload& MpiNames::mark(Overload& overload) {
    note_use(overload.instantiate);
    note_use(overload.expand);
    return overload.with_effects();
}

bool MpiRequest::complete(bool wait) {
    while (!receptions.empty() && (wait || receptions.front().ranks->has_message(receptions.front().source))) {
        const Reception first = std::move(receptions.front());
        receptions.erase(receptions.begin());
        first.store(first.ranks->receive(first.source));
    }
    return receptions.empty();
}

int Processor::definite_rank() const {
    if (rank == Communicator::any_rank) fail("`mpiAnySource` can only be received from");
    return rank;
}

int Processor::root_rank() const {
    if (is_across) refuse_intercommunicator();
    return definite_rank();
}

void declare_parallel(Library& library) {
    MpiNames names(library);
    library.topic("MPI");
    declare_ranks(names);
    declare_processors(names);
    declare_messages(names);
    declare_collectives(names);
    declare_shared_iterations(names);
    library.topic("Distributed meshes");
    declare_distributed_meshes(names);

    declare_rank_groups(library);
}

} // namespace ritz
