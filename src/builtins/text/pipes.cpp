// The plugin `pipe`: streams to and from commands, and pauses.
#include "builtins/text/topics.hpp"
#include "compile/library.hpp"
#include "values/streams/command_pipe.hpp"
#include "values/streams/open_streams.hpp"

#include <chrono>
#include <thread>

namespace ritz {
namespace {

using PipePtr = std::shared_ptr<CommandPipe>;

/// A run that ends well waits for the commands of the pipes that are still open.
struct OpenPipes : Service {
    void finish() override {
        for (const std::weak_ptr<CommandPipe>& pipe : pipes)
            if (const PipePtr open = pipe.lock()) open->close();
    }

    std::vector<std::weak_ptr<CommandPipe>> pipes;
};

PipePtr open_pipe(Session& session, const std::string& command, const std::string& mode) {
    if (mode != "r" && mode != "w") fail(R"(a `pstream` is opened with "r" or "w", not "{}")", mode);
    session.service<OpenStreams>().write_pending();
    auto pipe = std::make_shared<CommandPipe>(session.team, command, mode == "r");
    auto& pipes = session.service<OpenPipes>().pipes;
    std::erase_if(pipes, [](const std::weak_ptr<CommandPipe>& other) { return other.expired(); });
    pipes.push_back(pipe);
    return pipe;
}

Integer rest(Session& session, double seconds) {
    using Seconds = std::chrono::duration<double>;
    constexpr double seconds_between_looks = 0.05;
    session.service<OpenStreams>().write_pending();
    const auto start = std::chrono::steady_clock::now();
    for (double left = seconds; left > 0; left = seconds - Seconds(std::chrono::steady_clock::now() - start).count()) {
        session.check_interruption();
        std::this_thread::sleep_for(Seconds(std::min(left, seconds_between_looks)));
    }
    return 0;
}

} // namespace

void declare_pipes(Library& library) {
    library.topic("Pipes");
    library.plugin("pipe");
    library.type<CommandPipe>("A stream to or from a shell command, which is waited for at the end of its block.");
    library
        .function("pstream(command)", "Starts a command, whose input `<<` writes.",
                  [](Session& session, const std::string& command) { return open_pipe(session, command, "w"); })
        .with_effects();
    library.function("pstream(command, mode)", R"(The same for "w"; for "r", `>>` reads its output.)", open_pipe)
        .with_effects();
    library.conversion(conversion_cost::reshaping, [](PipePtr pipe) { return OutputPtr(pipe, &pipe->output()); });
    library.conversion(conversion_cost::reshaping, [](PipePtr pipe) { return InputPtr(pipe, &pipe->input()); });
    library
        .function("flush(stream)", "Writes out what is pending.",
                  [](OutputStream& output) {
                      output.flush();
                      return Integer{0};
                  })
        .with_effects();
    library.function("sleep(seconds)", "Waits that long.", rest).with_effects();
    library
        .function("usleep(microseconds)", "Waits that long.",
                  [](Session& session, double microseconds) { return rest(session, microseconds / 1e6); })
        .with_effects();
}

} // namespace ritz
