// The linear solver of a PetscMatrix.
#include "modules/petsc/petsc_matrix.hpp"

namespace ritz {
namespace {

/// Makes the vectors orthonormal, as PETSc requires of a null space, and drops those that add nothing.
std::vector<Vec> orthonormalise(const std::vector<OwnedVector>& vectors) {
    constexpr double dependent = 1e-12;
    std::vector<Vec> basis;
    for (Vec vector : vectors) {
        double before = 0;
        double after = 0;
        check(VecNorm(vector, NORM_2, &before));
        for (Vec earlier : basis) {
            PetscScalar product = 0;
            check(VecDot(vector, earlier, &product));
            check(VecAXPY(vector, -product, earlier));
        }
        check(VecNormalize(vector, &after));
        if (after > dependent * before) basis.push_back(vector);
    }
    return basis;
}

void conjugate_all(std::span<PetscScalar> entries) {
    for (PetscScalar& entry : entries) entry = conjugate(entry);
}

PetscOutcome outcome_of(KSP solver) {
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    PetscInt iterations = 0;
    PetscInt count = 0;
    const double* residuals = nullptr;
    check(KSPGetConvergedReason(solver, &reason));
    check(KSPGetIterationNumber(solver, &iterations));
    check(KSPGetResidualHistory(solver, &residuals, &count));
    return {reason, KSPConvergedReasons[reason], iterations, false, {residuals, residuals + count}};
}

} // namespace

struct PetscMatrix::Solver {
    Solver(const CommunicatorPtr& ranks, const KrylovSettings<PetscScalar>& settings) : setup(ranks, settings) {}

    KrylovSetup setup;
    Owned<KSP, KSPDestroy> krylov;
};

void PetscMatrix::configure(KrylovSettings<PetscScalar> settings) {
    drop_solver();
    settings_ = std::move(settings);
    if (!settings_.near_null_space.empty()) together(*ranks_, [&] { set_near_null_space(); });
}

/// MUMPS frees its factors collectively.
void PetscMatrix::drop_solver() {
    if (solver_ && !is_failing()) petsc_process().mpi->meet(*ranks_);
    solver_ = nullptr;
}

std::shared_ptr<PetscMatrix::Solver> PetscMatrix::solver() {
    if (solver_) return solver_;
    auto made = std::make_shared<Solver>(ranks_, settings_);
    if (workspace_margin_ > 0)
        made->setup.options.set(settings_.prefix + "mat_mumps_icntl_14", std::to_string(workspace_margin_));
    if (!iterates_by_default_) made->setup.options.set_default(settings_.prefix + "ksp_type", KSPPREONLY);
    const OptionTable::Use use(made->setup.options);
    check(KSPCreate(mpi_handle(*ranks_), made->krylov.place()));
    check(KSPSetOptionsPrefix(made->krylov, made->setup.prefix()));
    check(KSPSetOperators(made->krylov, matrix_, matrix_));
    check(KSPSetResidualHistory(made->krylov, nullptr, PETSC_DECIDE, PETSC_TRUE));
    made->setup.apply(made->krylov, shape_.rows, [&] { return KSPSetFromOptions(made->krylov); });
    return solver_ = made;
}

bool PetscMatrix::try_to_solve(View b, std::span<PetscScalar> x, Orientation orientation) {
    constexpr int first_margin = 100;
    constexpr int widest_margin = 5000;
    for (;;) {
        // A script's preconditioner may drop the solver that calls it.
        const std::shared_ptr<Solver> held = solver();
        const OptionTable::Use use(held->setup.options);
        if (relative_tolerance_)
            check(KSPSetTolerances(held->krylov, std::min(*relative_tolerance_, 0.99), PETSC_DEFAULT, PETSC_DEFAULT,
                                   PETSC_DEFAULT));
        check((orientation == Orientation::plain ? KSPSolve : KSPSolveTranspose)(
            held->krylov, vector_over(*ranks_, b, shape_.block_size), vector_over(*ranks_, x, shape_.block_size)));
        last_solve_ = outcome_of(held->krylov);
        last_solve_.unused_options = held->setup.options.unused();
        last_solve_.is_at_given_limit =
            last_solve_.code == KSP_DIVERGED_ITS && held->setup.options.find(settings_.prefix + "ksp_max_it");
        if (last_solve_.code >= 0 || (last_solve_.code == KSP_DIVERGED_ITS && petsc_process().is_preconditioning))
            return true;

        check(PCGetFailedReason(preconditioner_of(held->krylov), &last_failure_));
        // A failed preconditioner would stay failed for the next matrix.
        solver_ = nullptr;
        if (ranks_->combined(last_failure_ == PC_FACTOR_OUTMEMORY, Combination::any) == 0 ||
            workspace_margin_ > widest_margin)
            return false;
        workspace_margin_ = std::max(first_margin, 4 * workspace_margin_);
    }
}

void PetscMatrix::solve(View b, std::span<PetscScalar> x, Orientation orientation) {
    last_solve_ = {};
    // A^H x = b is A^T conj(x) = conj(b).
    const bool conjugates = is_complex<PetscScalar> && orientation == Orientation::adjoint;
    std::vector<PetscScalar> right_side(b.begin(), b.end());
    if (conjugates) conjugate_all(right_side), conjugate_all(x);
    together(*ranks_, [&] {
        const bool is_solved = try_to_solve(right_side, x, orientation);
        if (conjugates) conjugate_all(x);
        if (!is_solved) fail_to_converge();
    });
}

void PetscMatrix::iterate_only_if_told() {
    if (std::exchange(iterates_by_default_, false)) drop_solver();
}

void PetscMatrix::fail_to_converge() const {
    if (last_solve_.code != KSP_DIVERGED_PC_FAILED)
        throw Error(fmt::format("PETSc's solver did not converge: {} after {} iterations", last_solve_.reason,
                                last_solve_.iterations),
                    "`-ksp_monitor` in `sparams=` shows the residuals; try another `-pc_type`, or raise `-ksp_max_it`");
    const char* name = last_failure_ > PC_NOERROR ? PCFailedReasons[last_failure_] : "SETUP_ERROR";
    if (last_failure_ == PC_FACTOR_STRUCT_ZEROPIVOT || last_failure_ == PC_FACTOR_NUMERIC_ZEROPIVOT)
        throw ZeroPivot(
            fmt::format("the matrix, or the part that PETSc factorises, is singular: DIVERGED_PC_FAILED, {}", name),
            "a boundary condition may be missing");
    fail("PETSc's solver did not converge: DIVERGED_PC_FAILED, {}", name);
}

void PetscMatrix::set_near_null_space() const {
    std::vector<OwnedVector> vectors;
    for (const std::vector<PetscScalar>& entries : settings_.near_null_space)
        vectors.push_back(vector_of(*ranks_, entries, shape_.block_size));
    const std::vector<Vec> basis = orthonormalise(vectors);
    Owned<MatNullSpace, MatNullSpaceDestroy> space;
    check(MatNullSpaceCreate(mpi_handle(*ranks_), PETSC_FALSE, std::ssize(basis), basis.data(), space.place()));
    check(MatSetNearNullSpace(matrix_, space));
}

void PetscMatrix::view(const PetscView& how) {
    together(*ranks_, [&] {
        view_object(*ranks_,
                    how.of_solver ? reinterpret_cast<PetscObject>(static_cast<KSP>(solver()->krylov))
                                  : reinterpret_cast<PetscObject>(static_cast<Mat>(matrix_)),
                    how);
    });
}

} // namespace ritz
