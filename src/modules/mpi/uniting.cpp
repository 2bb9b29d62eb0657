#include "modules/mpi/uniting.hpp"

#include "modules/mpi/impasse.hpp"
#include "modules/mpi/mpi_communicator.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// A Communicator's own messages have the tag 0.
constexpr int greeting_tag = 1;

/// The script's tag, and then the group's ranks in the whole run.
using Greeting = std::vector<Integer>;

Greeting greeting_of(const Communicator& group, Integer tag) {
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    Greeting greeting = from_bytes<Integer>(group.concatenate(to_bytes<Integer>(Greeting{rank})));
    greeting.insert(greeting.begin(), tag);
    return greeting;
}

Greeting swap_greetings(MPI_Comm peers, int other_leader, const Greeting& own) {
    MPI_Request sending = MPI_REQUEST_NULL;
    MPI_Isend(own.data(), static_cast<int>(own.size()), MPI_INT64_T, other_leader, greeting_tag, peers, &sending);
    MPI_Status status{};
    wait_or_give_up([&] {
        int found = 0;
        MPI_Iprobe(other_leader, greeting_tag, peers, &found, &status);
        return found != 0;
    });
    int count = 0;
    MPI_Get_count(&status, MPI_INT64_T, &count);
    Greeting other(count);
    MPI_Recv(other.data(), count, MPI_INT64_T, other_leader, greeting_tag, peers, MPI_STATUS_IGNORE);
    MPI_Wait(&sending, MPI_STATUS_IGNORE);
    return other;
}

CommunicatorPtr communicator_of(const std::vector<int>& members) {
    MPI_Group world = MPI_GROUP_NULL;
    MPI_Group chosen = MPI_GROUP_NULL;
    MPI_Comm handle = MPI_COMM_NULL;
    MPI_Comm_group(MPI_COMM_WORLD, &world);
    MPI_Group_incl(world, static_cast<int>(members.size()), members.data(), &chosen);
    MPI_Comm_create_group(MPI_COMM_WORLD, chosen, greeting_tag, &handle);
    MPI_Group_free(&chosen);
    MPI_Group_free(&world);
    return make_communicator(handle);
}

} // namespace

std::pair<CommunicatorPtr, int> unite_groups(const Communicator& group, int leader, const Communicator& peers,
                                             int other_leader, Integer tag) {
    // Each of these waits notices a deadlock. After them all ranks are known to have come, so MPI's own cannot hang.
    const Greeting own = greeting_of(group, tag);
    Bytes answer;
    if (group.rank() == leader) answer = to_bytes<Integer>(swap_greetings(handle_of(peers), other_leader, own));
    group.broadcast(answer, leader);
    const Greeting other = from_bytes<Integer>(answer);

    if (other.front() != tag) fail("this group gives the tag {}, and the other one {}", tag, other.front());
    if (std::find_first_of(own.begin() + 1, own.end(), other.begin() + 1, other.end()) != own.end())
        throw Error("the two groups of an intercommunicator must not share a rank",
                    "the second `processor` names the other group's leader, among ranks that hold both leaders");
    const bool comes_first = own[1] < other[1];
    std::vector<int> members;
    for (const Greeting* greeting : {comes_first ? &own : &other, comes_first ? &other : &own})
        members.insert(members.end(), greeting->begin() + 1, greeting->end());
    return {communicator_of(members), comes_first ? 0 : static_cast<int>(other.size()) - 1};
}

} // namespace ritz
