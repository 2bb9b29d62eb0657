// The solvers that call a script back: PETSc's SNES, TS and Tao, and SLEPc's.
#pragma once

#include "modules/petsc/petsc_matrix.hpp"
#include "parallel/petsc_problems.hpp"

namespace ritz {

PetscOutcome solve_nonlinear(const PetscEquation<PetscScalar>& problem, const KrylovSettings<PetscScalar>& settings,
                             std::span<PetscScalar> x);
PetscOutcome evolve(const PetscEvolution<PetscScalar>& problem, const KrylovSettings<PetscScalar>& settings,
                    std::span<PetscScalar> x);
PetscOutcome minimise(const PetscMinimisation& problem, const KrylovSettings<double>& settings, std::span<double> x);
PetscSpectrum find_spectrum(const SpectralProblem<PetscScalar>& problem, const KrylovSettings<PetscScalar>& settings);

/// What a solver hands to its callbacks.
template <class Problem>
struct CallbackContext {
    const Problem& problem;
    const Communicator& ranks;

    template <class Action>
    static PetscErrorCode call(void* context, const Action& action) {
        const auto& self = *static_cast<const CallbackContext*>(context);
        return guarded(self.ranks, [&] { action(self.problem); });
    }
};

/// Runs `solve` on all the ranks of `matrix`, with the options of `settings` in use.
inline PetscOutcome run_solver(const PetscMatrix& matrix, const KrylovSettings<PetscScalar>& settings,
                               const std::function<PetscOutcome(KrylovSetup&)>& solve) {
    PetscOutcome outcome;
    together(*matrix.ranks(), [&] {
        KrylovSetup setup(matrix.ranks(), settings);
        setup.widen_workspace(settings.prefix);
        const OptionTable::Use use(setup.options);
        outcome = solve(setup);
        if (const auto asked = setup.options.find("options_left"); !asked || asked->empty())
            outcome.unused_options = setup.options.unused();
    });
    return outcome;
}

/// The lower and the upper one. That which is not given is infinite.
inline std::pair<OwnedVector, OwnedVector> vectors_of(const PetscMatrix& matrix,
                                                      const UnknownBounds<PetscScalar>& bounds) {
    const auto vector = [&](const std::optional<std::vector<PetscScalar>>& given, double none) {
        return vector_of(*matrix.ranks(), given.value_or(std::vector<PetscScalar>(matrix.shape().rows, none)),
                         matrix.shape().block_size);
    };
    return {vector(bounds.lower, PETSC_NINFINITY), vector(bounds.upper, PETSC_INFINITY)};
}

} // namespace ritz
