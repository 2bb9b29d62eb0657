// The `ritz` program.
#include "api/ritz.hpp"
#include "base/error.hpp"
#include "cli/command_line.hpp"
#include "cli/reference_page.hpp"
#include "cli/watcher.hpp"

#include <csignal>
#include <cstring>
#include <filesystem>
#include <iostream>
#include <sys/resource.h>

namespace ritz {
namespace {

constexpr int usage_exit_code = 1;

void prepare_process() {
    // Room for deep recursion. The kernel keeps 128 MiB free below the main stack.
    constexpr rlim_t stack_bytes = rlim_t{96} << 20;
    if (rlimit limit{}; getrlimit(RLIMIT_STACK, &limit) == 0 && limit.rlim_cur < stack_bytes) {
        limit.rlim_cur = std::min(stack_bytes, limit.rlim_max);
        setrlimit(RLIMIT_STACK, &limit);
    }
    // A write that fails is then an error of the script. Unlike SIG_IGN, a handler is not handed down to commands.
    for (const int signal : {SIGPIPE, SIGXFSZ}) std::signal(signal, [](int /*signal*/) {});
}

void enter_script_folder(CommandLine& line) {
    const std::filesystem::path script = line.subject;
    if (!script.has_parent_path()) return;
    if (!line.settings.plot_folder.empty())
        line.settings.plot_folder = std::filesystem::absolute(line.settings.plot_folder);
    if (chdir(script.parent_path().c_str()) != 0)
        fail("cannot enter the folder `{}`: {}", script.parent_path().string(), std::strerror(errno));
    line.subject = script.filename();
}

int run_watched(Interpreter& interpreter, const CommandLine& line, ProgressLine* progress) {
    const Watcher watcher(interpreter, progress);
    const int exit_code = interpreter.run_file(line.subject);
    interpreter.finish();
    return exit_code;
}

[[noreturn]] void run_script(CommandLine line) {
    prepare_process();
    std::optional<ProgressLine> progress;
    if (ProgressLine::is_possible()) {
        line.settings.output = &progress.emplace().output();
        line.settings.errors = &progress->errors();
    }
    Interpreter interpreter(line.settings);
    int exit_code = 0;
    try {
        exit_code = run_watched(interpreter, line, progress ? &*progress : nullptr);
    } catch (const ScriptFailure& failure) {
        std::cerr << failure.what();
        exit_code = failure.exit_code();
    }
    // Everything is written. Freeing large meshes and factorisations piece by piece would only take time.
    std::fflush(nullptr);
    std::_Exit(exit_code);
}

int perform(CommandLine line) {
    if (line.action == Action::help) {
        std::cout << usage();
    } else if (line.action == Action::version) {
        std::cout << "Ritz " << version() << '\n';
    } else if (line.action == Action::doc) {
        std::cout << (line.subject.empty() ? reference_page() : describe_name(line.subject));
    } else {
        if (line.subject.empty()) throw Error("no script was named", "run `ritz SCRIPT.edp`, or `ritz --help`");
        if (line.change_folder) enter_script_folder(line);
        if (line.action == Action::run) run_script(std::move(line));
        Interpreter(line.settings).check_file(line.subject);
    }
    return 0;
}

} // namespace
} // namespace ritz

int main(int count, char** arguments) {
    try {
        return ritz::perform(ritz::read_command_line({arguments, arguments + count}));
    } catch (const ritz::ScriptFailure& failure) {
        std::cerr << failure.what();
        return failure.exit_code();
    } catch (const ritz::Error& error) {
        std::cerr << "ritz: error: " << error.what() << '\n';
        if (!error.help().empty()) std::cerr << "help: " << error.help() << '\n';
    } catch (const std::exception& error) {
        std::cerr << "ritz: error: " << error.what() << '\n';
    }
    return ritz::usage_exit_code;
}
