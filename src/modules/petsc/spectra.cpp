// Eigenvalues and singular values, by SLEPc.
#ifdef RITZ_HAS_SLEPC
#include "modules/petsc/outer_solvers.hpp"

#include <slepcnep.h>
#include <slepcsvd.h>

namespace ritz {
namespace {

using Spectral = SpectralProblem<PetscScalar>;

/// With real numbers, SLEPc gives the imaginary part by itself. With complex ones, that is zero.
Complex joined(PetscScalar first, PetscScalar second) {
    return first + Complex(0, 1) * second;
}

/// Room for one eigenvector.
struct VectorParts {
    VectorParts(const Communicator& ranks, Index size)
        : first(vector_of(ranks, std::vector<PetscScalar>(size))),
          second(vector_of(ranks, std::vector<PetscScalar>(size))) {}

    std::vector<Complex> entries() const {
        const std::vector<PetscScalar> firsts = entries_of(first);
        std::vector<Complex> all(firsts.size());
        std::ranges::transform(firsts, entries_of(second), all.begin(), joined);
        return all;
    }

    OwnedVector first;
    OwnedVector second;
};

/// SLEPc's solvers have no common type, but the same functions.
template <auto get_reason, auto get_iterations, class Reason, class Solver>
PetscOutcome outcome_of(const Solver& solver, const char* const* names) {
    Reason reason{};
    PetscInt iterations = 0;
    check(get_reason(solver, &reason));
    check(get_iterations(solver, &iterations));
    return {reason, names[reason], iterations};
}

template <auto get_count, auto get_pair, auto get_error, class Solver>
void read_pairs(const Solver& solver, const PetscMatrix& matrix, PetscSpectrum& spectrum) {
    PetscInt count = 0;
    check(get_count(solver, &count));
    const VectorParts vector(*matrix.ranks(), matrix.shape().columns);
    for (PetscInt index = 0; index < count; ++index) {
        PetscScalar first = 0;
        PetscScalar second = 0;
        check(get_pair(solver, index, &first, &second, vector.first, vector.second));
        check(get_error(solver, index, &spectrum.errors.emplace_back()));
        spectrum.values.push_back(joined(first, second));
        spectrum.right.push_back(vector.entries());
    }
}

void set_up_transform(ST transform, KrylovSetup& setup, const PetscMatrix& matrix,
                      const std::function<PetscErrorCode()>& read_options) {
    const std::string prefix = std::string(setup.prefix() != nullptr ? setup.prefix() : "") + "st_";
    if (!setup.options.find(prefix + "pc_type")) setup.options.prefer_mumps(prefix);
    setup.widen_workspace(prefix);
    KSP linear = nullptr;
    check(STGetKSP(transform, &linear));
    setup.apply(linear, matrix.shape().rows, read_options);
}

PetscOutcome solve_linear(const Spectral& problem, KrylovSetup& setup, PetscSpectrum& spectrum) {
    const PetscMatrix& matrix = as_petsc(*problem.matrices.front());
    Owned<EPS, EPSDestroy> solver;
    check(EPSCreate(mpi_handle(*matrix.ranks()), solver.place()));
    check(EPSSetOptionsPrefix(solver, setup.prefix()));
    check(EPSSetOperators(solver, matrix, problem.matrices.size() > 1 ? as_petsc(*problem.matrices[1]) : Mat{}));
    std::vector<OwnedVector> deflation;
    for (const auto& entries : problem.deflation) deflation.push_back(vector_of(*matrix.ranks(), entries));
    std::vector<Vec> space(deflation.begin(), deflation.end());
    if (!space.empty()) check(EPSSetDeflationSpace(solver, std::ssize(space), space.data()));
    ST transform = nullptr;
    check(EPSGetST(solver, &transform));
    set_up_transform(transform, setup, matrix, [&] { return EPSSetFromOptions(solver); });
    check(EPSSolve(solver));

    read_pairs<EPSGetConverged, EPSGetEigenpair, EPSGetErrorEstimate>(solver, matrix, spectrum);
    PetscBool has_two_sides = PETSC_FALSE;
    check(EPSGetTwoSided(solver, &has_two_sides));
    const VectorParts vector(*matrix.ranks(), matrix.shape().rows);
    for (PetscInt index = 0; has_two_sides == PETSC_TRUE && index < std::ssize(spectrum.values); ++index) {
        check(EPSGetLeftEigenvector(solver, index, vector.first, vector.second));
        spectrum.left.push_back(vector.entries());
    }
    return outcome_of<EPSGetConvergedReason, EPSGetIterationNumber, EPSConvergedReason>(solver, EPSConvergedReasons);
}

PetscOutcome solve_polynomial(const Spectral& problem, KrylovSetup& setup, PetscSpectrum& spectrum) {
    const PetscMatrix& matrix = as_petsc(*problem.matrices.front());
    std::vector<Mat> coefficients;
    for (const auto& coefficient : problem.matrices) coefficients.push_back(as_petsc(*coefficient));
    Owned<PEP, PEPDestroy> solver;
    check(PEPCreate(mpi_handle(*matrix.ranks()), solver.place()));
    check(PEPSetOptionsPrefix(solver, setup.prefix()));
    check(PEPSetOperators(solver, std::ssize(coefficients), coefficients.data()));
    ST transform = nullptr;
    check(PEPGetST(solver, &transform));
    set_up_transform(transform, setup, matrix, [&] { return PEPSetFromOptions(solver); });
    check(PEPSolve(solver));
    read_pairs<PEPGetConverged, PEPGetEigenpair, PEPGetErrorEstimate>(solver, matrix, spectrum);
    return outcome_of<PEPGetConvergedReason, PEPGetIterationNumber, PEPConvergedReason>(solver, PEPConvergedReasons);
}

PetscErrorCode update(void* context, std::size_t index, PetscScalar value, Mat action, Mat matrix) {
    return CallbackContext<Spectral>::call(context, [&](const Spectral& problem) {
        problem.update(index, value);
        as_petsc(*problem.matrices[index]).deliver(action, matrix);
    });
}

PetscOutcome solve_nonlinear(const Spectral& problem, KrylovSetup& setup, PetscSpectrum& spectrum) {
    const PetscMatrix& matrix = as_petsc(*problem.matrices.front());
    CallbackContext<Spectral> context{problem, *matrix.ranks()};
    // SLEPc writes into the matrices that it is given.
    OwnedMatrix function;
    OwnedMatrix derivative;
    check(MatDuplicate(matrix, MAT_COPY_VALUES, function.place()));
    check(MatDuplicate(as_petsc(*problem.matrices[1]), MAT_COPY_VALUES, derivative.place()));
    Owned<NEP, NEPDestroy> solver;
    check(NEPCreate(mpi_handle(*matrix.ranks()), solver.place()));
    check(NEPSetOptionsPrefix(solver, setup.prefix()));
    const auto update_function = [](NEP, PetscScalar value, Mat action, Mat entries, void* given) {
        return update(given, 0, value, action, entries);
    };
    const auto update_derivative = [](NEP, PetscScalar value, Mat entries, void* given) {
        return update(given, 1, value, entries, entries);
    };
    check(NEPSetFunction(solver, function, function, update_function, &context));
    check(NEPSetJacobian(solver, derivative, update_derivative, &context));
    check(NEPSetFromOptions(solver));
    check(NEPSolve(solver));
    read_pairs<NEPGetConverged, NEPGetEigenpair, NEPGetErrorEstimate>(solver, matrix, spectrum);
    return outcome_of<NEPGetConvergedReason, NEPGetIterationNumber, NEPConvergedReason>(solver, NEPConvergedReasons);
}

PetscOutcome solve_singular(const Spectral& problem, KrylovSetup& setup, PetscSpectrum& spectrum) {
    const PetscMatrix& matrix = as_petsc(*problem.matrices.front());
    Owned<SVD, SVDDestroy> solver;
    check(SVDCreate(mpi_handle(*matrix.ranks()), solver.place()));
    check(SVDSetOptionsPrefix(solver, setup.prefix()));
    check(SVDSetOperators(solver, matrix, nullptr));
    check(SVDSetImplicitTranspose(solver, PETSC_TRUE));
    check(SVDSetFromOptions(solver));
    check(SVDSolve(solver));
    PetscInt count = 0;
    check(SVDGetConverged(solver, &count));
    const VectorParts left(*matrix.ranks(), matrix.shape().rows);
    const VectorParts right(*matrix.ranks(), matrix.shape().columns);
    for (PetscInt index = 0; index < count; ++index) {
        double value = 0;
        check(SVDGetSingularTriplet(solver, index, &value, left.first, right.first));
        check(SVDComputeError(solver, index, SVD_ERROR_RELATIVE, &spectrum.errors.emplace_back()));
        spectrum.values.emplace_back(value);
        spectrum.left.push_back(left.entries());
        spectrum.right.push_back(right.entries());
    }
    return outcome_of<SVDGetConvergedReason, SVDGetIterationNumber, SVDConvergedReason>(solver, SVDConvergedReasons);
}

} // namespace

PetscSpectrum find_spectrum(const Spectral& problem, const KrylovSettings<PetscScalar>& settings) {
    PetscSpectrum spectrum;
    spectrum.outcome = run_solver(as_petsc(*problem.matrices.front()), settings, [&](KrylovSetup& setup) {
        switch (problem.kind) {
        case SpectrumKind::linear: return solve_linear(problem, setup, spectrum);
        case SpectrumKind::polynomial: return solve_polynomial(problem, setup, spectrum);
        case SpectrumKind::nonlinear: return solve_nonlinear(problem, setup, spectrum);
        default: return solve_singular(problem, setup, spectrum);
        }
    });
    return spectrum;
}

} // namespace ritz
#endif
