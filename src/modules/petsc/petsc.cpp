// The module's table, and the life of MPI and PETSc in this process.
#include "base/error.hpp"
#include "modules/petsc/ending.hpp"
#include "modules/petsc/impasse.hpp"
#include "modules/petsc/mpi_communicator.hpp"
#include "modules/petsc/petsc_matrix.hpp"
#include "modules/petsc/petsc_objects.hpp"

namespace ritz {
namespace {

struct Process {
    std::string options;
    CommunicatorPtr world;
    /// The same ranks, for the end of the run alone.
    CommunicatorPtr ending;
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

CommunicatorPtr start(const std::string& options, ImpasseHandler give_up) {
    Process& state = process();
    if (state.world) return state.world;
    start_mpi();
    state = {options, copy_of_world(), copy_of_world()};
    start_watching(std::move(give_up));
    collect_petsc_errors();
    check(PetscOptionsInsertString(nullptr, (options + " -no_signal_handler").c_str()));
    check(PetscInitializeNoArguments());
    return state.world;
}

int stop(int exit_code, const std::string& message) {
    const Communicator& ranks = *process().ending;
    const int own_code = agree_on_ending(ranks, exit_code, message);
    // After a failure the ranks may hold different objects, and PETSc's summaries are collective.
    if (ranks.combined(exit_code != 0, Combination::any) == 0) PetscFinalize();
    stop_watching();
    MPI_Finalize();
    return own_code;
}

std::unique_ptr<DistributedMatrix> make_matrix(CommunicatorPtr ranks, LocalShape shape) {
    return make_petsc_matrix(std::move(ranks), shape, process().options);
}

bool has_type(const std::string& kind, const std::string& name) {
    if (kind != "KSP" && kind != "PC") {
        PetscBool found = PETSC_FALSE;
        check(PetscHasExternalPackage(name.c_str(), &found));
        return found == PETSC_TRUE;
    }
    Owned<KSP, KSPDestroy> solver;
    PC preconditioner = nullptr;
    check(KSPCreate(PETSC_COMM_SELF, solver.place()));
    check(KSPGetPC(solver, &preconditioner));
    return (kind == "KSP" ? KSPSetType(solver, name.c_str()) : PCSetType(preconditioner, name.c_str())) == 0;
}

double resident_bytes() {
    double bytes = 0;
    check(PetscMemoryGetCurrentUsage(&bytes));
    return bytes;
}

} // namespace

extern "C" const PetscModule ritz_petsc{start, stop, make_matrix, has_type, resident_bytes};

} // namespace ritz
