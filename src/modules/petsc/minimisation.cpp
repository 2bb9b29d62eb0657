// Minimisation, by Tao, which PETSc has for real numbers alone.
#include "modules/petsc/outer_solvers.hpp"

#ifndef PETSC_USE_COMPLEX
#include <petsctao.h>

namespace ritz {
namespace {

using Context = CallbackContext<PetscMinimisation>;
using ConstraintMember = PetscConstraint PetscMinimisation::*;

PetscErrorCode cost(Tao /*solver*/, Vec x, double* result, void* context) {
    return Context::call(context, [&](const PetscMinimisation& problem) { *result = problem.cost(entries_of(x)); });
}

PetscErrorCode gradient(Tao /*solver*/, Vec x, Vec result, void* context) {
    return Context::call(context, [&](const PetscMinimisation& problem) {
        write_vector(result, [&](std::span<double> entries) { problem.gradient(entries_of(x), entries); });
    });
}

PetscErrorCode hessian(Tao solver, Vec x, Mat action, Mat matrix, void* context) {
    return Context::call(context, [&](const PetscMinimisation& problem) {
        Vec of_equalities = nullptr;
        Vec of_inequalities = nullptr;
        check(TaoGetDualVariables(solver, &of_equalities, &of_inequalities));
        problem.update_hessian(entries_of(x), entries_of(of_equalities), entries_of(of_inequalities));
        as_petsc(*problem.hessian).deliver(action, matrix);
    });
}

template <ConstraintMember which>
PetscErrorCode constraint(Tao /*solver*/, Vec x, Vec result, void* context) {
    return Context::call(context, [&](const PetscMinimisation& problem) {
        write_vector(result, [&](std::span<double> entries) { (problem.*which).values(entries_of(x), entries); });
    });
}

template <ConstraintMember which>
PetscErrorCode constraint_jacobian(Tao /*solver*/, Vec x, Mat action, Mat matrix, void* context) {
    return Context::call(context, [&](const PetscMinimisation& problem) {
        (problem.*which).update_jacobian(entries_of(x));
        as_petsc(*(problem.*which).jacobian).deliver(action, matrix);
    });
}

template <ConstraintMember which, auto set_values, auto set_jacobian>
void impose(Tao solver, Context& context) {
    const DistributedPtr<double>& jacobian = (context.problem.*which).jacobian;
    if (!jacobian) return;
    const OwnedVector values = vector_of(context.ranks, std::vector<double>(jacobian->shape().rows));
    check(set_values(solver, values, constraint<which>, &context));
    check(set_jacobian(solver, as_petsc(*jacobian), as_petsc(*jacobian), constraint_jacobian<which>, &context));
}

/// Tao's other methods would ignore them in silence.
void require_method_for(const PetscMinimisation& problem, const std::string& method) {
    const auto is_among = [&](std::initializer_list<std::string_view> methods) {
        return std::ranges::find(methods, method) != methods.end();
    };
    const bool is_general = is_among({TAOIPM, TAOPDIPM, TAOALMM});
    if ((problem.equalities.jacobian || problem.inequalities.jacobian) && !is_general)
        throw Error(fmt::format("`-tao_type {}` ignores constraints", method), "choose `almm`, `pdipm` or `ipm`");
    if ((problem.bounds.lower || problem.bounds.upper) &&
        is_among({TAOLMVM, TAONLS, TAONTR, TAONTL, TAOCG, TAONM, TAOBMRM, TAOOWLQN}))
        throw Error(fmt::format("`-tao_type {}` ignores bounds", method), "choose `bqnls`, `bnls` or `bncg`");
}

} // namespace

PetscOutcome minimise(const PetscMinimisation& problem, const KrylovSettings<double>& settings, std::span<double> x) {
    const PetscMatrix& matrix = as_petsc(*problem.hessian);
    const Communicator& ranks = *matrix.ranks();
    return run_solver(matrix, settings, [&](KrylovSetup& setup) {
        const bool is_constrained = problem.equalities.jacobian || problem.inequalities.jacobian;
        setup.options.set_default(settings.prefix + "tao_type", is_constrained ? TAOALMM : TAOBQNLS);
        require_method_for(problem, setup.options.find(settings.prefix + "tao_type").value_or(""));

        Context context{problem, ranks};
        Owned<Tao, TaoDestroy> solver;
        check(TaoCreate(mpi_handle(ranks), solver.place()));
        check(TaoSetOptionsPrefix(solver, setup.prefix()));
        const OwnedVector solution = vector_of(ranks, x, matrix.shape().block_size);
        check(TaoSetSolution(solver, solution));
        check(TaoSetObjective(solver, cost, &context));
        check(TaoSetGradient(solver, nullptr, gradient, &context));
        if (problem.update_hessian) check(TaoSetHessian(solver, matrix, matrix, hessian, &context));
        const auto [lower, upper] = vectors_of(matrix, problem.bounds);
        if (problem.bounds.lower || problem.bounds.upper) check(TaoSetVariableBounds(solver, lower, upper));
        impose<&PetscMinimisation::equalities, TaoSetEqualityConstraintsRoutine, TaoSetJacobianEqualityRoutine>(
            solver, context);
        impose<&PetscMinimisation::inequalities, TaoSetInequalityConstraintsRoutine, TaoSetJacobianInequalityRoutine>(
            solver, context);
        check(TaoSetFromOptions(solver));
        KSP linear = nullptr;
        check(TaoGetKSP(solver, &linear));
        if (linear != nullptr) setup.apply(linear, matrix.shape().rows, [&] { return KSPSetFromOptions(linear); });
        check(TaoSolve(solver));
        std::ranges::copy(entries_of(solution), x.begin());

        TaoConvergedReason reason = TAO_CONTINUE_ITERATING;
        PetscInt iterations = 0;
        check(TaoGetConvergedReason(solver, &reason));
        check(TaoGetIterationNumber(solver, &iterations));
        return PetscOutcome{reason, TaoConvergedReasons[reason], iterations,
                            reason == TAO_DIVERGED_MAXITS && setup.options.find(settings.prefix + "tao_max_it")};
    });
}

} // namespace ritz
#endif
