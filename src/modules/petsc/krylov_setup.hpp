// Gives one of PETSc's linear solvers what its settings say.
#pragma once

#include "modules/petsc/option_table.hpp"
#include "parallel/distributed_matrix.hpp"

#include <list>

namespace ritz {

/// It must outlive the solver, which refers to it.
class KrylovSetup {
public:
    KrylovSetup(CommunicatorPtr ranks, KrylovSettings<PetscScalar> settings);
    KrylovSetup(const KrylovSetup&) = delete;
    KrylovSetup& operator=(const KrylovSetup&) = delete;

    /// For a matrix of which this rank has `row_count` rows. `read_options` is the SetFromOptions of `solver`, or of
    /// what owns it. The options must be in use.
    void apply(KSP solver, Index row_count, const std::function<PetscErrorCode()>& read_options);

    /// For a solver that cannot try again when MUMPS finds its estimate of the workspace too small.
    void widen_workspace(const std::string& prefix);

    /// Null for an empty prefix.
    const char* prefix() const { return settings_.prefix.empty() ? nullptr : settings_.prefix.c_str(); }

    OptionTable options;

private:
    using Splits = std::vector<FieldSplit<PetscScalar>>;
    /// What stands in for a preconditioner.
    struct Shell {
        CommunicatorPtr ranks;
        VectorMap<PetscScalar> function;
        DistributedPtr<PetscScalar> matrix;
    };

    /// What the solver of a Schur complement is given before a solve.
    struct Complement {
        Shell shell;
        bool is_explicit = false;
        OwnedMatrix entries;
    };

    void split(KSP solver, Index row_count, const Splits& splits);
    void split_off_complement(KSP solver, const FieldSplit<PetscScalar>& field);
    static PetscErrorCode prepare_complement(KSP outer, Vec b, Vec x, void* context);
    void stack_levels(KSP solver);
    static void use_shell(KSP solver, Shell& shell);

    CommunicatorPtr ranks_;
    KrylovSettings<PetscScalar> settings_;
    std::list<Shell> shells_;
    std::list<Complement> complements_;
    /// What must wait until the options have been read, as they would undo it.
    std::vector<std::function<void()>> last_steps_;
};

PC preconditioner_of(KSP solver);

} // namespace ritz
