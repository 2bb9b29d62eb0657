// Non-linear equations, by SNES.
#include "modules/petsc/outer_solvers.hpp"

#include <petscsnes.h>

namespace ritz {
namespace {

using Equation = PetscEquation<PetscScalar>;
using Context = CallbackContext<Equation>;

PetscErrorCode residual(SNES /*solver*/, Vec x, Vec result, void* context) {
    return Context::call(context, [&](const Equation& problem) {
        write_vector(result, [&](std::span<PetscScalar> entries) { problem.residual(entries_of(x), entries); });
    });
}

PetscErrorCode jacobian(SNES /*solver*/, Vec x, Mat action, Mat matrix, void* context) {
    return Context::call(context, [&](const Equation& problem) {
        problem.update_jacobian(entries_of(x));
        as_petsc(*problem.jacobian).deliver(action, matrix);
    });
}

PetscErrorCode stop_test(SNES solver, PetscInt step, double solution_norm, double update_norm, double residual_norm,
                         SNESConvergedReason* reason, void* context) {
    return Context::call(context, [&](const Equation& problem) {
        Vec solution = nullptr;
        Vec update = nullptr;
        check(SNESGetSolution(solver, &solution));
        check(SNESGetSolutionUpdate(solver, &update));
        const int verdict = problem.stop_test({static_cast<int>(step), solution_norm, update_norm, residual_norm,
                                               entries_of(solution), entries_of(update)});
        // The script's test adds to the tolerances: continuation codes use it only to give up on a step.
        check(SNESConvergedDefault(solver, step, solution_norm, update_norm, residual_norm, reason, nullptr));
        if (verdict != 0) *reason = static_cast<SNESConvergedReason>(verdict);
    });
}

PetscOutcome outcome_of(SNES solver) {
    SNESConvergedReason reason = SNES_CONVERGED_ITERATING;
    PetscInt iterations = 0;
    check(SNESGetConvergedReason(solver, &reason));
    check(SNESGetIterationNumber(solver, &iterations));
    // A script's test may give any number.
    const bool is_named = reason >= SNES_DIVERGED_TR_DELTA && reason <= SNES_CONVERGED_ITS;
    return {reason, is_named ? SNESConvergedReasons[reason] : std::to_string(reason), iterations};
}

} // namespace

PetscOutcome solve_nonlinear(const Equation& problem, const KrylovSettings<PetscScalar>& settings,
                             std::span<PetscScalar> x) {
    const PetscMatrix& matrix = as_petsc(*problem.jacobian);
    const Communicator& ranks = *matrix.ranks();
    const int block_size = matrix.shape().block_size;
    return run_solver(matrix, settings, [&](KrylovSetup& setup) {
        const bool is_bounded = problem.bounds.lower || problem.bounds.upper;
        if (is_bounded) setup.options.set_default(settings.prefix + "snes_type", SNESVINEWTONRSLS);
        Context context{problem, ranks};
        Owned<SNES, SNESDestroy> solver;
        check(SNESCreate(mpi_handle(ranks), solver.place()));
        check(SNESSetOptionsPrefix(solver, setup.prefix()));
        check(SNESSetFunction(solver, vector_of(ranks, x, block_size), residual, &context));
        check(SNESSetJacobian(solver, matrix, matrix, jacobian, &context));
        KSP linear = nullptr;
        check(SNESGetKSP(solver, &linear));
        setup.apply(linear, matrix.shape().rows, [&] { return SNESSetFromOptions(solver); });
        if (is_bounded) {
            const auto [lower, upper] = vectors_of(matrix, problem.bounds);
            check(SNESVISetVariableBounds(solver, lower, upper));
        }
        if (problem.stop_test) check(SNESSetConvergenceTest(solver, stop_test, &context, nullptr));

        const OwnedVector solution = vector_of(ranks, x, block_size);
        check(SNESSolve(solver, problem.right_side ? vector_of(ranks, *problem.right_side, block_size) : OwnedVector(),
                        solution));
        std::ranges::copy(entries_of(solution), x.begin());
        PetscOutcome outcome = outcome_of(solver);
        outcome.is_at_given_limit =
            outcome.code == SNES_DIVERGED_MAX_IT && setup.options.find(settings.prefix + "snes_max_it");
        return outcome;
    });
}

} // namespace ritz
