// The module's table, and the life of PETSc in this process.
#include "modules/petsc/outer_solvers.hpp"
#include "parallel/petsc_module.hpp"

#ifdef RITZ_HAS_SLEPC
#include <slepcsys.h>
#endif

namespace ritz {
namespace {

void start(const MpiModule& mpi, const std::string& options) {
    if (PetscInitializeCalled == PETSC_TRUE) return;
    petsc_process() = {&mpi, options};
    collect_petsc_errors();
    // Later versions list the unused options at the end, and among them would be the script's own.
    check(PetscOptionsInsertString(nullptr, ("-options_left no " + options + " -no_signal_handler").c_str()));
#ifdef RITZ_HAS_SLEPC
    check(SlepcInitializeNoArguments());
    mpi.before_stop([] { SlepcFinalize(); });
#else
    check(PetscInitializeNoArguments());
    mpi.before_stop([] { PetscFinalize(); });
#endif
}

template <class... Arguments>
DistributedPtr<PetscScalar> make_matrix(Arguments... arguments) {
    return std::make_shared<PetscMatrix>(std::move(arguments)...);
}

bool has_type(const std::string& kind, const std::string& name) {
    if (kind != "KSP" && kind != "PC") {
        PetscBool found = PETSC_FALSE;
        check(PetscHasExternalPackage(name.c_str(), &found));
        return found == PETSC_TRUE;
    }
    Owned<KSP, KSPDestroy> solver;
    check(KSPCreate(PETSC_COMM_SELF, solver.place()));
    return (kind == "KSP" ? KSPSetType(solver, name.c_str()) : PCSetType(preconditioner_of(solver), name.c_str())) == 0;
}

double resident_bytes() {
    double bytes = 0;
    check(PetscMemoryGetCurrentUsage(&bytes));
    return bytes;
}

void push_stage(const std::string& name) {
    PetscLogStage stage = -1;
    check(PetscLogStageGetId(name.c_str(), &stage));
    if (stage < 0) check(PetscLogStageRegister(name.c_str(), &stage));
    check(PetscLogStagePush(stage));
}

void pop_stage() {
    check(PetscLogStagePop());
}

constexpr PetscModule<PetscScalar> table{
    .start = start,
    .make_matrix = make_matrix,
    .make_operator = make_matrix,
    .load_matrix = load_petsc_matrix,
    .solve_nonlinear = solve_nonlinear,
    .evolve = evolve,
#ifndef PETSC_USE_COMPLEX
    .minimise = minimise,
#endif
#ifdef RITZ_HAS_SLEPC
    .find_spectrum = find_spectrum,
#endif
    .has_type = has_type,
    .resident_bytes = resident_bytes,
    .push_stage = push_stage,
    .pop_stage = pop_stage,
};

} // namespace

#ifdef RITZ_COMPLEX_PETSC
extern "C" const PetscModule<Complex> ritz_petsc_complex = table;
#else
extern "C" const PetscModule<double> ritz_petsc = table;
#endif

} // namespace ritz
