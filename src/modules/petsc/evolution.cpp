// Time steps, by TS.
#include "modules/petsc/outer_solvers.hpp"

#include <petscts.h>

namespace ritz {
namespace {

using Evolution = PetscEvolution<PetscScalar>;
using Context = CallbackContext<Evolution>;

PetscErrorCode implicit_part(TS /*solver*/, double time, Vec x, Vec rate, Vec result, void* context) {
    return Context::call(context, [&](const Evolution& problem) {
        write_vector(result, [&](std::span<PetscScalar> entries) {
            problem.implicit_part(time, entries_of(x), entries_of(rate), entries);
        });
    });
}

PetscErrorCode explicit_part(TS /*solver*/, double time, Vec x, Vec result, void* context) {
    return Context::call(context, [&](const Evolution& problem) {
        write_vector(result,
                     [&](std::span<PetscScalar> entries) { problem.explicit_part(time, entries_of(x), entries); });
    });
}

PetscErrorCode jacobian(TS /*solver*/, double time, Vec x, Vec rate, double shift, Mat action, Mat matrix,
                        void* context) {
    return Context::call(context, [&](const Evolution& problem) {
        problem.update_jacobian(time, entries_of(x), entries_of(rate), shift);
        as_petsc(*problem.jacobian).deliver(action, matrix);
    });
}

PetscErrorCode monitor(TS /*solver*/, PetscInt step, double time, Vec x, void* context) {
    return Context::call(context, [&](const Evolution& problem) { problem.monitor(step, time, entries_of(x)); });
}

bool is_explicit(const std::string& method) {
    return method == TSEULER || method == TSRK || method == TSSSP;
}

} // namespace

PetscOutcome evolve(const Evolution& problem, const KrylovSettings<PetscScalar>& settings, std::span<PetscScalar> x) {
    const PetscMatrix& matrix = as_petsc(*problem.jacobian);
    const Communicator& ranks = *matrix.ranks();
    return run_solver(matrix, settings, [&](KrylovSetup& setup) {
        const std::string& prefix = settings.prefix;
        // Scripts use the name that it has in later versions.
        if (const auto step = setup.options.find(prefix + "ts_time_step"); step && PETSC_VERSION_LT(3, 24, 0))
            setup.options.set(prefix + "ts_dt", *step);
        setup.options.set_default(prefix + "ts_type", problem.implicit_part ? TSBEULER : TSRK);
        const std::string method = setup.options.find(prefix + "ts_type").value_or("");
        if (problem.implicit_part && is_explicit(method))
            throw Error(fmt::format("`-ts_type {}` is explicit, and cannot solve F(t, x, x') = 0", method),
                        "give a function of `t` and `x` alone, or choose an implicit method");

        Context context{problem, ranks};
        Owned<TS, TSDestroy> solver;
        check(TSCreate(mpi_handle(ranks), solver.place()));
        check(TSSetOptionsPrefix(solver, setup.prefix()));
        check(TSSetExactFinalTime(solver, TS_EXACTFINALTIME_STEPOVER));
        check(TSSetErrorIfStepFails(solver, PETSC_FALSE));
        const OwnedVector solution = vector_of(ranks, x, matrix.shape().block_size);
        check(TSSetSolution(solver, solution));
        if (problem.implicit_part) check(TSSetIFunction(solver, nullptr, implicit_part, &context));
        if (problem.explicit_part) check(TSSetRHSFunction(solver, nullptr, explicit_part, &context));
        if (problem.monitor) check(TSMonitorSet(solver, monitor, &context, nullptr));
        if (is_explicit(method)) {
            check(TSSetFromOptions(solver));
        } else {
            check(TSSetIJacobian(solver, matrix, matrix, jacobian, &context));
            SNES nonlinear = nullptr;
            KSP linear = nullptr;
            check(TSGetSNES(solver, &nonlinear));
            check(SNESGetKSP(nonlinear, &linear));
            setup.apply(linear, matrix.shape().rows, [&] { return TSSetFromOptions(solver); });
        }
        check(TSSolve(solver, solution));
        std::ranges::copy(entries_of(solution), x.begin());

        TSConvergedReason reason = TS_CONVERGED_ITERATING;
        PetscInt steps = 0;
        check(TSGetConvergedReason(solver, &reason));
        check(TSGetStepNumber(solver, &steps));
        return PetscOutcome{reason, TSConvergedReasons[reason], steps};
    });
}

} // namespace ritz
