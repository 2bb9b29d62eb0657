// What the modules petsc and petsc_complex offer. They are one source, built on PETSc for real and for complex numbers.
#pragma once

#include "parallel/mpi_module.hpp"
#include "parallel/petsc_problems.hpp"

namespace ritz {

/// All ranks of a matrix make each call together.
template <class Scalar>
struct PetscModule {
    /// For all ranks of the run, once MPI has started. `options` are PETSc's, from the command line.
    void (*start)(const MpiModule& mpi, const std::string& options);

    DistributedPtr<Scalar> (*make_matrix)(CommunicatorPtr ranks, LocalShape shape);
    /// It has products, and no entries. `adjoint` may be empty.
    DistributedPtr<Scalar> (*make_operator)(CommunicatorPtr ranks, LocalShape shape, VectorMap<Scalar> product,
                                            VectorMap<Scalar> adjoint);
    /// From PETSc's binary format.
    DistributedPtr<Scalar> (*load_matrix)(CommunicatorPtr ranks, const std::string& path);

    /// These start from `x`. A failure to converge is no Error.
    PetscOutcome (*solve_nonlinear)(const PetscEquation<Scalar>& problem, const KrylovSettings<Scalar>& settings,
                                    std::span<Scalar> x);
    PetscOutcome (*evolve)(const PetscEvolution<Scalar>& problem, const KrylovSettings<Scalar>& settings,
                           std::span<Scalar> x);
    /// Null for complex numbers.
    PetscOutcome (*minimise)(const PetscMinimisation& problem, const KrylovSettings<double>& settings,
                             std::span<double> x);
    /// Null without SLEPc.
    PetscSpectrum (*find_spectrum)(const SpectralProblem<Scalar>& problem, const KrylovSettings<Scalar>& settings);

    /// `kind` is "KSP" or "PC", or anything else for an external package.
    bool (*has_type)(const std::string& kind, const std::string& name);
    double (*resident_bytes)();
    /// Stages of `-log_view`.
    void (*push_stage)(const std::string& name);
    void (*pop_stage)();
};

} // namespace ritz
