// This process as one rank of a run. A program that `mpirun` has started hands its Job to its interpreter.
#pragma once

#include "base/team.hpp"
#include "parallel/petsc_module.hpp"

#include <iosfwd>

namespace ritz {

/// What the environment says of a process that `mpirun` or `srun` started.
struct Launch {
    int rank = 0;
    /// Zero if it does not say.
    int size = 0;
};

/// None for a serial run.
std::optional<Launch> find_launch();

bool has_petsc_module();

class Job {
public:
    Job();
    Job(const Job&) = delete;
    Job& operator=(const Job&) = delete;

    ~Job();

    /// Starts MPI and PETSc, unless that is done. PETSc's options are picked from `arguments`.
    const PetscModule<double>& start(const std::vector<std::string>& arguments);
    /// The same, and PETSc for complex numbers too.
    const PetscModule<Complex>& start_complex(const std::vector<std::string>& arguments);
    /// Only all ranks together can start it, so a script that uses it says so before it runs.
    bool needs_complex_petsc = false;
    const std::string& petsc_options() const { return petsc_options_; }
    const PetscModule<double>& module() const { return *module_; }
    /// Before start(), this process alone, without MPI.
    const CommunicatorPtr& world() const { return world_; }
    const CommunicatorPtr& self() const { return self_; }

    /// Makes the ranks a team that runs one script: the leader alone prints, and it reads the input for all.
    void work_as_team();
    /// Undoes that, for a script that tells the ranks apart.
    void work_apart();
    /// All ranks while they are a team, and otherwise null.
    CommunicatorPtr team_ranks() const { return streams_ ? world_ : nullptr; }

    /// Must be set before a script runs on several ranks.
    void on_impasse(ImpasseHandler handler) { *give_up_ = std::move(handler); }

    /// See MpiModule::stop.
    int stop(int exit_code, const std::string& message) const;

private:
    struct TeamStreams;
    const MpiModule* mpi_ = nullptr;
    const PetscModule<double>* module_ = nullptr;
    const PetscModule<Complex>* complex_module_ = nullptr;
    std::shared_ptr<ImpasseHandler> give_up_ = std::make_shared<ImpasseHandler>();
    std::string petsc_options_;
    CommunicatorPtr self_;
    CommunicatorPtr world_;
    std::unique_ptr<TeamStreams> streams_;
};

} // namespace ritz
