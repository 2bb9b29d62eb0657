#include "values/fem/services.hpp"

#include "problem/numerics.hpp"
#include "runtime/activity.hpp"
#include "runtime/profile.hpp"

namespace ritz {
namespace {

struct NumericsService : Service {
    explicit NumericsService(Session& session)
        : numerics(session.threads, *session.job, session.team, session.warning_sink(),
                   [&session] { session.check_interruption(); }) {
        numerics.show_progress = [&activity = session.service<Activity>()](const std::string& text) {
            activity.set(text);
        };
        numerics.around_solve = [&session](const std::function<void()>& solve) {
            const Profile::During during(session, Phase::other);
            solve();
        };
    }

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
