// This process as one rank of a run. MPI starts once in a process and never again, so there is one Job.
#pragma once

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
    Job(const Job&) = delete;
    Job& operator=(const Job&) = delete;

    static Job& of_process();

    /// Loads the module and starts MPI, unless that is done. PETSc's options are picked from `arguments`.
    const PetscModule& start(const std::vector<std::string>& arguments);
    bool has_started() const { return module_ != nullptr; }
    const PetscModule& module() const { return *module_; }
    /// Before start(), this process alone, without MPI.
    const CommunicatorPtr& world() const { return world_; }
    const CommunicatorPtr& self() const { return self_; }

    /// Makes the ranks a team that runs one script: the leader alone prints, and it reads the input for all.
    void work_as_team();
    /// Undoes that, for a script that tells the ranks apart.
    void work_apart();

    /// Must be set before a script runs on several ranks.
    void on_impasse(ImpasseHandler handler) { give_up_ = std::move(handler); }

    /// See PetscModule::stop.
    int stop(int exit_code, const std::string& message) const;

private:
    Job();
    ~Job();

    struct TeamStreams;
    const PetscModule* module_ = nullptr;
    ImpasseHandler give_up_;
    CommunicatorPtr self_;
    CommunicatorPtr world_;
    std::unique_ptr<TeamStreams> streams_;
};

} // namespace ritz
