// Ranks, communicators, groups, processors and requests.
#include "builtins/parallel/mpi_names.hpp"
#include "builtins/parallel/topics.hpp"
#include "parallel/job.hpp"
#include "values/object_array.hpp"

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

void require_rank(Integer rank, const Communicator& ranks) {
    if (rank < 0 || rank >= ranks.size())
        throw Error(fmt::format("there is no rank {}: they run from 0 to {}", rank, ranks.size() - 1),
                    "`mpirun -np N ritz SCRIPT` starts N ranks");
}

MpiGroup group_of(const MpiComm& comm, const Array<Integer>& members) {
    const std::vector<Integer> list = members.to_vector();
    for (const Integer rank : list) require_rank(rank, *comm.ranks());
    const auto own = std::find(list.begin(), list.end(), comm.ranks()->rank());
    return {std::ssize(list), own == list.end() ? undefined : own - list.begin()};
}

MpiComm split(const MpiComm& comm, Integer colour, Integer key) {
    if (colour < 0 && colour != undefined)
        fail("a colour is `mpiUndefined` or not negative, and this one is {}", colour);
    return MpiComm(comm.ranks()->split(static_cast<int>(colour), static_cast<int>(key)));
}

MpiComm restrict_to(const MpiComm& comm, const MpiGroup& group) {
    return split(comm, group.position == undefined ? undefined : 0, group.position);
}

Processor processor(Integer rank, const MpiComm& comm, RequestPtr request) {
    const CommunicatorPtr& ranks = comm.ranks();
    if (rank != Communicator::any_rank) require_rank(rank, *ranks);
    return {ranks, static_cast<int>(rank), std::move(request)};
}

Integer wait_for(MpiRequest& request) {
    request.complete(true);
    request.active = false;
    return 0;
}

Integer wait_for_any(Session& session, ArrayOf<MpiRequest> requests) {
    Integer over = undefined;
    Job::of_process().world()->wait_until([&] {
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
    names.value("mpirank", "This rank's number, from 0.", [] { return Integer{Job::of_process().world()->rank()}; });
    names.value("mpisize", "The number of ranks.", [] { return Integer{Job::of_process().world()->size()}; });
    names.value("mpiCommWorld", "All ranks.", [] { return MpiComm(); });
    names.value("mpiCommSelf", "This rank alone.", [] { return MpiComm(Job::of_process().self()); });
    library.constant("mpiUndefined", "The colour of a rank that a split leaves out.", undefined);
    library.constant("mpiAnySource", "Stands for whichever rank sends first.", Integer{Communicator::any_rank});
    names.function("mpiRank(comm)", "This rank's number among these, or -1.",
                   [](const MpiComm& comm) -> Integer { return comm.members ? comm.members->rank() : -1; });
    names.function("mpiSize(comm)", "The number of these ranks, or 0 on another.",
                   [](const MpiComm& comm) -> Integer { return comm.members ? comm.members->size() : 0; });
    names.function("mpiBarrier(comm)", "Waits for all these ranks.", [](const MpiComm& comm) -> Integer {
        comm.ranks()->barrier();
        return 0;
    });
    names.function("mpiWtime()", "The seconds since some fixed time.", seconds_now);
    names.function("mpiWtick()", "The resolution of `mpiWtime`.",
                   [] { return std::chrono::duration<double>(std::chrono::steady_clock::duration(1)).count(); });

    names.function("mpiComm(comm)", "The same ranks, with messages of their own.",
                   [](const MpiComm& comm) { return split(comm, 0, 0); });
    names.function("mpiComm(comm, colour, key)", "The ranks that give one colour, in the order of their keys.", split);
    names.function("mpiComm(root, key)", "The same, with a processor's number as the colour.",
                   [](const Processor& root, Integer key) { return split(MpiComm(root.ranks), root.rank, key); });
    names.function("=(comm, other)", "The same communicator.",
                   [](MpiComm& comm, const MpiComm& other) { comm = other; });
    library.conversion(conversion_cost::reshaping, [](const MpiComm& comm) { return comm.members != nullptr; });

    library.type<MpiGroup>("A list of ranks.");
    names.function("mpiGroup(ranks)", "These ranks of `mpiCommWorld`.",
                   [](const Array<Integer>& members) { return group_of(MpiComm(), members); });
    names.function("mpiGroup(comm, ranks)", "These ranks of `comm`.", group_of);
    names.function("mpiGroup(comm)", "All ranks of `comm`.",
                   [](const MpiComm& comm) { return MpiGroup{comm.ranks()->size(), comm.ranks()->rank()}; });
    names.function("=(group, other)", "The same group.", [](MpiGroup& group, const MpiGroup& other) { group = other; });
    names.function("mpiComm(comm, group)", "The ranks of a group.", restrict_to);
    names.function("mpiComm(group)", "The same, out of all ranks.",
                   [](const MpiGroup& group) { return restrict_to(MpiComm(), group); });
    names.function("mpiRank(group)", "This rank's place in a group, or `mpiUndefined`.",
                   [](const MpiGroup& group) { return group.position; });
    names.function("mpiSize(group)", "The number of ranks in a group.",
                   [](const MpiGroup& group) { return group.size; });
}

void declare_processors(MpiNames& names) {
    const std::string_view help = "A rank to send to or receive from. With a request, `>>` leaves it to `mpiWait`.";
    for (const std::string name : {"processor", "processorblock"}) {
        names.function(name + "(rank)", help, [](Integer rank) { return processor(rank, MpiComm(), nullptr); });
        names.function(name + "(rank, comm)", help,
                       [](Integer rank, const MpiComm& comm) { return processor(rank, comm, nullptr); });
        names.function(name + "(comm, rank)", help,
                       [](const MpiComm& comm, Integer rank) { return processor(rank, comm, nullptr); });
    }
    names.function("processor(rank, request)", help,
                   [](Integer rank, RequestPtr request) { return processor(rank, MpiComm(), std::move(request)); });
    names.function("processor(rank, comm, request)", help, processor);
    names.function("processor(rank, request, comm)", help, [](Integer rank, RequestPtr request, const MpiComm& comm) {
        return processor(rank, comm, std::move(request));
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
void part_ranks_first(std::function<Result(const Call&)>& compile) {
    if (!compile) return;
    compile = [inner = std::move(compile)](const Call& call) {
        Job::of_process().work_apart();
        if (Job::of_process().world()->rank() != 0) call.session.settings.plot_folder.clear();
        return inner(call);
    };
}

} // namespace

Overload& MpiNames::mark(Overload& overload) {
    part_ranks_first(overload.instantiate);
    part_ranks_first(overload.expand);
    return overload.with_effects();
}

MpiComm::MpiComm() : members(Job::of_process().world()) {}

const CommunicatorPtr& MpiComm::ranks() const {
    if (!members) throw Error("this rank is not one of that `mpiComm`", "test it first: `if (comm) ...`");
    return members;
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

void declare_parallel(Library& library) {
    MpiNames names(library);
    library.topic("MPI");
    declare_ranks(names);
    declare_processors(names);
    declare_messages(names);
    library.topic("PETSc");
    declare_distributed_meshes(names);
    declare_petsc(names);
    declare_rank_groups(library);
}

} // namespace ritz
