// The module's table, and the life of MPI in this process.
#include "modules/mpi/ending.hpp"
#include "modules/mpi/impasse.hpp"
#include "modules/mpi/mpi_communicator.hpp"
#include "modules/mpi/uniting.hpp"

namespace ritz {
namespace {

struct Process {
    CommunicatorPtr world;
    /// The same ranks, for the end of the run alone.
    CommunicatorPtr ending;
    std::vector<void (*)()> library_finishers;
};

Process& process() {
    static Process state;
    return state;
}

CommunicatorPtr copy_of_world() {
    MPI_Comm copy = MPI_COMM_NULL;
    MPI_Comm_dup(MPI_COMM_WORLD, &copy);
    return make_communicator(copy);
}

/// The hypre module or a host may have started it.
void start_mpi() {
    int started = 0;
    MPI_Initialized(&started);
    if (started != 0) return;
    int threading = 0;
    if (MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &threading) != MPI_SUCCESS) fail("MPI could not start");
}

CommunicatorPtr start(ImpasseHandler give_up) {
    Process& state = process();
    if (state.world) return state.world;
    start_mpi();
    state = {copy_of_world(), copy_of_world()};
    start_watching(std::move(give_up));
    return state.world;
}

int stop(int exit_code, const std::string& message) {
    const Communicator& ranks = *process().ending;
    const int own_code = agree_on_ending(ranks, exit_code, message);
    // After a failure the ranks may hold different objects, and a library's summaries are collective.
    if (ranks.combined(exit_code != 0, Combination::any) == 0)
        for (const auto finish : process().library_finishers) finish();
    stop_watching();
    MPI_Finalize();
    return own_code;
}

void before_stop(void (*finish)()) {
    process().library_finishers.push_back(finish);
}

int portable_handle(const Communicator& ranks) {
    return MPI_Comm_c2f(handle_of(ranks));
}

void meet(const Communicator& ranks) {
    roll_call(handle_of(ranks), CallKind::library);
}

void meet_after_error(const Communicator& ranks, const std::string& message) {
    constexpr double patience_seconds = 5;
    roll_call_after_error(handle_of(ranks), 0, message, patience_seconds);
}

} // namespace

extern "C" const MpiModule ritz_mpi{start, stop, before_stop, unite_groups, portable_handle, meet, meet_after_error};

} // namespace ritz
