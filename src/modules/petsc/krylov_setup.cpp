#include "modules/petsc/krylov_setup.hpp"

#include "base/override.hpp"
#include "modules/petsc/petsc_matrix.hpp"

namespace ritz {
namespace {

/// The prefix of a field's solver that hands its work on, so that the field's options do not reach it.
constexpr const char* handed_on = "handed_on_";

std::string prefix_of(KSP solver) {
    const char* prefix = nullptr;
    check(KSPGetOptionsPrefix(solver, &prefix));
    return prefix != nullptr ? prefix : "";
}

std::vector<KSP> solvers_of_fields(KSP solver) {
    PetscInt count = 0;
    KSP* solvers = nullptr;
    check(PCFieldSplitGetSubKSP(preconditioner_of(solver), &count, &solvers));
    std::vector<KSP> copies(solvers, solvers + count);
    check(PetscFree(solvers));
    return copies;
}

template <class Shell, Orientation orientation>
PetscErrorCode apply_shell(PC preconditioner, Vec x, Vec y) {
    Shell* shell = nullptr;
    PCShellGetContext(preconditioner, &shell);
    return guarded(*shell->ranks, [&] {
        const Override inside(petsc_process().is_preconditioning, true);
        write_vector(y, [&](std::span<PetscScalar> result) {
            if (shell->function) return shell->function(entries_of(x), result);
            if (as_petsc(*shell->matrix).try_to_solve(entries_of(x), result, orientation)) return;
            // The outer solver reports it, and may take a shorter step.
            std::ranges::fill(result, NAN);
            check(PCSetFailedReason(preconditioner, PC_SUBPC_ERROR));
        });
    });
}

} // namespace

PC preconditioner_of(KSP solver) {
    PC preconditioner = nullptr;
    check(KSPGetPC(solver, &preconditioner));
    return preconditioner;
}

KrylovSetup::KrylovSetup(CommunicatorPtr ranks, KrylovSettings<PetscScalar> settings)
    : options(settings.options, settings.last_options), ranks_(std::move(ranks)), settings_(std::move(settings)) {}

void KrylovSetup::apply(KSP solver, Index row_count, const std::function<PetscErrorCode()>& read_options) {
    if (!settings_.preconditioner) {
        split(solver, row_count, settings_.splits);
        stack_levels(solver);
    }
    check(read_options());
    for (const auto& step : std::exchange(last_steps_, {})) step();
    if (settings_.preconditioner) use_shell(solver, shells_.emplace_back(Shell{ranks_, settings_.preconditioner}));
    if (settings_.gradient) {
#ifdef PETSC_HAVE_HYPRE
        check(PCHYPRESetDiscreteGradient(preconditioner_of(solver), as_petsc(*settings_.gradient)));
#else
        fail("`gradient=` is for hypre, which this PETSc lacks");
#endif
    }
    if (std::vector<double>& points = settings_.coordinates; settings_.dimension > 0)
        check(PCSetCoordinates(preconditioner_of(solver), settings_.dimension, std::ssize(points) / settings_.dimension,
                               points.data()));
}

void KrylovSetup::widen_workspace(const std::string& prefix) {
    options.set_default(prefix + "mat_mumps_icntl_14", "100");
}

void KrylovSetup::split(KSP solver, Index row_count, const Splits& splits) {
    const std::string prefix = prefix_of(solver);
    if (splits.empty() || options.find(prefix + "pc_type") != PCFIELDSPLIT) return;
    PC preconditioner = preconditioner_of(solver);
    check(PCSetType(preconditioner, PCFIELDSPLIT));
    const PetscInt first = first_of(*ranks_, row_count);
    for (const FieldSplit<PetscScalar>& field : splits) {
        std::vector<PetscInt> rows;
        rows.reserve(field.rows.size());
        for (const Index row : field.rows) rows.push_back(first + row);
        Owned<IS, ISDestroy> set;
        check(ISCreateGeneral(mpi_handle(*ranks_), std::ssize(rows), rows.data(), PETSC_COPY_VALUES, set.place()));
        check(PCFieldSplitSetIS(preconditioner, field.name.c_str(), set));
    }
    const bool is_schur = options.find(prefix + "pc_fieldsplit_type") == "schur" ||
                          options.find(prefix + "pc_fieldsplit_detect_saddle_point");
    const std::vector<KSP> solvers = solvers_of_fields(solver);
    for (std::size_t index = 0; index < splits.size(); ++index) {
        const FieldSplit<PetscScalar>& field = splits[index];
        if (is_schur && index == 1) {
            split_off_complement(solver, field);
        } else if (field.matrix) {
            if (!is_schur) as_petsc(*field.matrix).iterate_only_if_told();
            options.set(handed_on + std::string("ksp_type"), KSPPREONLY);
            check(KSPSetOptionsPrefix(solvers[index], handed_on));
            use_shell(solvers[index], shells_.emplace_back(Shell{ranks_, {}, field.matrix}));
        } else {
            widen_workspace(prefix_of(solvers[index]));
            split(solvers[index], std::ssize(field.rows), field.parts);
        }
    }
}

/// The field's solver works on the Schur complement, so the solver of its block cannot serve.
void KrylovSetup::split_off_complement(KSP solver, const FieldSplit<PetscScalar>& field) {
    if (!field.parts.empty()) fail("the Schur complement of a field split cannot be split in turn");
    if (field.is_approximation)
        last_steps_.emplace_back([solver, &field] {
            check(PCFieldSplitSetSchurPre(preconditioner_of(solver), PC_FIELDSPLIT_SCHUR_PRE_USER,
                                          as_petsc(*field.matrix)));
        });
    Complement& complement = complements_.emplace_back();
    complement.shell = {ranks_, field.matrix ? field.matrix->settings().preconditioner : nullptr};
    // PETSc's own drops entries below a fixed size, and in some versions stays that of the first matrix.
    const std::string approximation = prefix_of(solver) + "pc_fieldsplit_schur_precondition";
    complement.is_explicit = !field.is_approximation && options.find(approximation) == "full";
    if (complement.is_explicit) options.set(approximation, "a11");
    if (complement.is_explicit || complement.shell.function)
        check(KSPSetPreSolve(solver, prepare_complement, &complement));
}

/// The complement's solver exists only once the split is set up, and gets its matrices again at each new set-up.
PetscErrorCode KrylovSetup::prepare_complement(KSP outer, Vec /*b*/, Vec /*x*/, void* context) {
    Complement& complement = *static_cast<Complement*>(context);
    return guarded(*complement.shell.ranks, [&] {
        check(KSPSetUp(outer));
        // That does nothing when only the entries have changed.
        check(PCSetUp(preconditioner_of(outer)));
        KSP solver = solvers_of_fields(outer).back();
        if (complement.shell.function) use_shell(solver, complement.shell);
        Mat action = nullptr;
        Mat entries = nullptr;
        check(KSPGetOperators(solver, &action, &entries));
        if (!complement.is_explicit || entries == complement.entries) return;
        complement.entries = {};
        check(MatComputeOperator(action, MATAIJ, complement.entries.place()));
        check(KSPSetOperators(solver, action, complement.entries));
    });
}

void KrylovSetup::stack_levels(KSP solver) {
    const auto& levels = settings_.levels;
    if (levels.empty() || options.find(prefix_of(solver) + "pc_type") != PCMG) return;
    PC preconditioner = preconditioner_of(solver);
    check(PCSetType(preconditioner, PCMG));
    check(PCMGSetLevels(preconditioner, std::ssize(levels), nullptr));
    if (!levels.back().matrix) check(PCMGSetGalerkin(preconditioner, PC_MG_GALERKIN_BOTH));
    for (PetscInt height = std::ssize(levels); const GridLevel<PetscScalar>& level : levels) {
        KSP smoother = nullptr;
        check(PCMGGetSmoother(preconditioner, --height, &smoother));
        if (level.matrix) check(KSPSetOperators(smoother, as_petsc(*level.matrix), as_petsc(*level.matrix)));
        if (level.prolongation) check(PCMGSetInterpolation(preconditioner, height, as_petsc(*level.prolongation)));
        if (!level.preconditioner) continue;
        // A smoother reads its options later, and under two prefixes.
        options.set(prefix_of(smoother) + "pc_type", PCSHELL);
        use_shell(smoother, shells_.emplace_back(Shell{ranks_, level.preconditioner}));
    }
}

void KrylovSetup::use_shell(KSP solver, Shell& shell) {
    PC preconditioner = preconditioner_of(solver);
    check(PCSetType(preconditioner, PCSHELL));
    check(PCShellSetContext(preconditioner, &shell));
    check(PCShellSetApply(preconditioner, apply_shell<Shell, Orientation::plain>));
    if (shell.matrix) check(PCShellSetApplyTranspose(preconditioner, apply_shell<Shell, Orientation::adjoint>));
}

} // namespace ritz
