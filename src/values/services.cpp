#include "values/services.hpp"

#include "problem/numerics.hpp"

namespace ritz {
namespace {

struct NumericsService : Service {
    explicit NumericsService(Session& session)
        : numerics(session.threads, *session.job, session.team, session.warning_sink(),
                   [&session] { session.check_interruption(); }) {}

    Numerics numerics;
};

} // namespace

Numerics& numerics(Session& session) {
    return session.service<NumericsService>().numerics;
}

Workspace& workspace(Session& session) {
    return numerics(session).workspace();
}

LinearSolvers& solvers(Session& session) {
    return numerics(session).solvers();
}

} // namespace ritz
