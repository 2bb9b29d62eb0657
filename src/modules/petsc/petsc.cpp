// The module's table, and the life of PETSc in this process.
#include "modules/petsc/petsc_matrix.hpp"
#include "modules/petsc/petsc_objects.hpp"

namespace ritz {
namespace {

void start(const MpiModule& mpi, const std::string& options) {
    if (PetscInitializeCalled == PETSC_TRUE) return;
    collect_petsc_errors();
    check(PetscOptionsInsertString(nullptr, (options + " -no_signal_handler").c_str()));
    check(PetscInitializeNoArguments());
    mpi.before_stop([] { PetscFinalize(); });
    petsc_process() = {&mpi, options};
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

extern "C" const PetscModule ritz_petsc{start, make_petsc_matrix, has_type, resident_bytes};

} // namespace ritz
