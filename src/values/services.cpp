#include "values/services.hpp"

#include "algebra/linear_solver.hpp"
#include "base/communicator.hpp"
#include "fem/workspace.hpp"
#include "parallel/team_solvers.hpp"

namespace ritz {
namespace {

struct WorkspaceService : Service {
    explicit WorkspaceService(Session& session)
        : workspace(session.threads, session.warning_sink(), [&session] { session.check_interruption(); }) {}
    Workspace workspace;
};

struct SolverService : Service {
    explicit SolverService(Session& session) : solvers(session.threads, team() ? make_team_solvers() : nullptr) {}
    SolverCache solvers;
};

} // namespace

Workspace& workspace(Session& session) {
    return session.service<WorkspaceService>().workspace;
}

SolverCache& solvers(Session& session) {
    return session.service<SolverService>().solvers;
}

} // namespace ritz
