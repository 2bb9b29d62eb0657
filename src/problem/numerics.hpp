// What problems are assembled and solved with: the threads, the ranks, the cache and the solvers of one interpreter.
#pragma once

#include "algebra/linear_solvers.hpp"
#include "fem/workspace.hpp"
#include "parallel/petsc_backend.hpp"
#include "problem/whole_loads.hpp"

namespace ritz {

class Numerics {
public:
    /// It keeps references to the first three. See Workspace for the others.
    Numerics(ThreadPool& threads, const Job& job, const Team& team, WarningSink warn = {},
             std::function<void()> poll = {});

    Workspace& workspace() { return workspace_; }
    LinearSolvers& solvers() { return solvers_; }
    WholeLoads& whole_loads() { return whole_loads_; }

    /// Optional: is given each solve of a linear system to run, so that a profile can tell it from assembly.
    std::function<void(const std::function<void()>& solve)> around_solve;
    /// Optional: is told where a long solve stands, and with an empty text that it is over.
    std::function<void(const std::string& text)> show_progress;

private:
    std::unique_ptr<TeamBackend> team_backend_;
    Workspace workspace_;
    LinearSolvers solvers_;
    WholeLoads whole_loads_;
};

} // namespace ritz
