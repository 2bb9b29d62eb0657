#include "cli/parallel_run.hpp"

#include "base/diagnostic.hpp"
#include "base/platform/desktop.hpp"
#include "parallel/job.hpp"

#include <cstdio>
#include <unistd.h>

namespace ritz {
namespace {

/// The first rank speaks for all. The others end well, or the launcher might stop it before it has.
[[noreturn]] void refuse_launch(const Launch& launch, const Error& error) {
    if (launch.rank != 0) std::_Exit(0);
    const std::string cause = fmt::format("cannot run on several ranks: {}", error.what());
    std::fputs(render({{}, cause, error.help()}, {}).c_str(), stderr);
    std::_Exit(static_cast<int>(ErrorKind::plugin));
}

} // namespace

bool join_ranks(Settings& settings, bool as_team) {
    const std::optional<Launch> launch = find_launch();
    if (!launch || (launch->size == 1 && !has_petsc_module())) return false;
    Job& job = *settings.job;
    try {
        job.start(settings.arguments);
        if (job.world()->size() < launch->size)
            throw Error("the launcher belongs to another MPI than the one that Ritz was built with",
                        "use Open MPI's `mpirun`, or `srun --mpi=pmix`");
    } catch (const Error& error) {
        refuse_launch(*launch, error);
    }
    if (as_team) job.work_as_team();
    if (!as_team && job.world()->rank() != 0) settings.plot_folder.clear();
    if (settings.threads == 0) settings.threads = 1;
    // Only the leader opens a window, but `NoGraphicWindow` must be the same on all.
    if (job.world()->rank() != 0) platform::forget_display();
    return true;
}

int end_run(const Job& job, Ending ending) {
    const Communicator& world = *job.world();
    if (world.size() > 1 && ending.exit_code == ScriptFailure::interrupted && !ending.message.empty())
        abandon_run(job, ending);
    const bool ran_apart = !job.team_ranks() && world.size() > 1;
    if (ran_apart && ending.exit_code != static_cast<int>(ErrorKind::compile) && !ending.message.empty())
        ending.message += fmt::format("note: on rank {} of {}\n", world.rank(), world.size());
    return job.stop(ending.exit_code, ending.message);
}

void end_run_on_impasse(Job& job, Interpreter& interpreter) {
    job.on_impasse([&job, &interpreter](const Error& cause) {
        const Place place = interpreter.abandon().place;
        // Another rank knows the cause, and gives the exit code.
        if (*cause.what() == '\0') std::_Exit(end_run(job, {}));
        std::_Exit(end_run(
            job, {static_cast<int>(cause.kind()), fmt::format("{}:{}:{}: error: {}\nhelp: {}\n", place.file, place.line,
                                                              place.column, cause.what(), cause.help())}));
    });
}

void abandon_run(const Job& job, const Ending& ending) {
    // The launcher stops the ranks by a signal when one has failed, and that one has said why.
    const Communicator& world = *job.world();
    if (world.size() == 1 || (world.rank() == 0 && ending.exit_code != ScriptFailure::interrupted))
        std::fputs(ending.message.c_str(), stderr);
    _exit(ending.exit_code);
}

} // namespace ritz
