// The `ritz` program.
#include "api/ritz.hpp"
#include "base/diagnostic.hpp"
#include "base/process/module.hpp"
#include "cli/command_line.hpp"
#include "cli/parallel_run.hpp"
#include "cli/process.hpp"
#include "cli/prompt.hpp"
#include "cli/reference_page.hpp"
#include "cli/stand_in.hpp"
#include "cli/watcher.hpp"
#include "lsp/server.hpp"
#include "parallel/job.hpp"
#include "regression/marking/marking.hpp"
#include "regression/regression.hpp"

#include <cstring>
#include <filesystem>
#include <iostream>
#include <unistd.h>

namespace ritz {
namespace {

constexpr int usage_exit_code = 1;

void enter_folder(CommandLine& line) {
    const std::filesystem::path script = line.subject;
    const std::string folder = line.change_folder ? script.parent_path().string() : line.folder;
    if (folder.empty()) return;
    if (!line.settings.plot_folder.empty())
        line.settings.plot_folder = std::filesystem::absolute(line.settings.plot_folder);
    if (!script.empty()) line.subject = line.change_folder ? script.filename() : std::filesystem::absolute(script);
    if (chdir(folder.c_str()) != 0) fail("cannot enter the folder `{}`: {}", folder, std::strerror(errno));
}

std::ostream& output_of(const CommandLine& line) {
    return line.settings.output != nullptr ? *line.settings.output : std::cout;
}

/// FreeFEM's first and last lines come from one rank, and not at all from a silent run.
void say_as_freefem(const CommandLine& line, std::string (*text)()) {
    if (line.stands_in && line.settings.verbosity > 0 && line.settings.job->world()->rank() == 0)
        output_of(line) << text() << std::flush;
}

void fail_as_freefem(const CommandLine& line, const ScriptFailure& failure, int exit_code) {
    const int rank = line.settings.job->world()->rank();
    const auto kind = static_cast<ErrorKind>(exit_code);
    const bool all_fail = kind == ErrorKind::compile || kind == ErrorKind::plugin;
    if (line.stands_in && exit_code != ScriptFailure::interrupted && (rank == 0 || !all_fail))
        output_of(line) << freefem_error_lines(failure, exit_code, rank) << std::flush;
}

/// Each on a line of its own, whatever the script printed last.
void print_expressions(Interpreter& interpreter, const CommandLine& line) {
    std::ostream& output = output_of(line);
    for (const std::string& expression : line.expressions) {
        std::string result;
        try {
            result = fmt::format(" = {}", interpreter.number(expression));
        } catch (const ScriptFailure& failure) {
            if (failure.exit_code() == ScriptFailure::interrupted) throw;
            result = " has no value: " + failure.messages().front().cause;
        }
        output << '\n' + expression + result << std::flush;
    }
    if (!line.expressions.empty()) output << std::endl;
}

int run_and_evaluate(Interpreter& interpreter, const CommandLine& line) {
    int exit_code = 0;
    try {
        exit_code = interpreter.run_file(line.subject);
    } catch (const ScriptFailure& failure) {
        const auto kind = static_cast<ErrorKind>(failure.exit_code());
        if (kind == ErrorKind::runtime || kind == ErrorKind::mesher) print_expressions(interpreter, line);
        throw;
    }
    print_expressions(interpreter, line);
    return exit_code;
}

Ending run_watched(Interpreter& interpreter, const CommandLine& line, ProgressLine* progress) {
    const Watcher watcher(interpreter, line, progress);
    try {
        say_as_freefem(line, freefem_banner);
        for (const std::string& plugin : line.plugins) interpreter.run(fmt::format("load \"{}\"", plugin), "load");
        if (line.action == Action::check) {
            if (!line.subject.empty()) interpreter.check_file(line.subject);
            return {};
        }
        const int exit_code = run_and_evaluate(interpreter, line);
        watcher.print_profile();
        if (exit_code == 0) say_as_freefem(line, [] { return std::string(freefem_farewell); });
        interpreter.finish();
        return {exit_code};
    } catch (const ScriptFailure& failure) {
        Ending ending = watcher.ending_of(failure);
        fail_as_freefem(line, failure, ending.exit_code);
        return ending;
    }
}

[[noreturn]] void run_script(CommandLine line) {
    std::optional<ProgressLine> progress;
    if (line.action == Action::run && !join_ranks(line.settings, !line.stands_in) && ProgressLine::is_possible()) {
        line.settings.output = &progress.emplace().output();
        line.settings.errors = &progress->errors();
    }
    Interpreter interpreter(line.settings);
    end_run_on_impasse(*line.settings.job, interpreter);
    const int exit_code = end_run(*line.settings.job, run_watched(interpreter, line, progress ? &*progress : nullptr));
    // Everything is written. Freeing large meshes and factorisations piece by piece would only take time.
    std::fflush(nullptr);
    std::_Exit(exit_code);
}

[[noreturn]] void start_editor(const CommandLine& line) {
    const std::string editor = find_installed("ritz-edit");
    if (editor.empty())
        throw Error("the editor, `ritz-edit`, is missing", "`./dev build` builds it, if FLTK is installed");
    std::vector<const char*> words{editor.c_str(), line.subject.c_str()};
    for (const std::string& folder : line.settings.include_folders) words.push_back(folder.c_str());
    words.push_back(nullptr);
    execv(editor.c_str(), const_cast<char* const*>(words.data()));
    fail("cannot start `{}`: {}", editor, std::strerror(errno));
}

int serve_editors([[maybe_unused]] CommandLine& line) {
#ifdef RITZ_HAS_LANGUAGE_SERVER
    prepare_process(line);
    return lsp::serve(line.settings);
#else
    throw Error("this Ritz was built without its language server", "install nlohmann-json3-dev, then build Ritz again");
#endif
}

int perform(CommandLine line) {
    const bool only_loads = line.action == Action::check && !line.plugins.empty();
    if (line.stands_in && (line.action == Action::help || line.action == Action::version)) {
        std::cout << freefem_usage();
    } else if (line.stands_in && line.action == Action::run && line.subject.empty()) {
        std::cout << freefem_usage();
        return usage_exit_code;
    } else if (line.action == Action::launch_ranks) {
        launch_ranks(line.settings.arguments);
    } else if (line.action == Action::freefem_bin) {
        std::cout << stand_in_folder() << '\n';
    } else if (line.action == Action::help) {
        std::cout << usage();
    } else if (line.action == Action::version) {
        std::cout << "Ritz " << version() << '\n';
    } else if (line.action == Action::test) {
        return run_regression({line.settings.arguments.begin() + 1, line.settings.arguments.end()});
    } else if (line.action == Action::mark) {
        return run_marking({line.settings.arguments.begin() + 1, line.settings.arguments.end()});
    } else if (line.action == Action::edit) {
        start_editor(line);
    } else if (line.action == Action::lsp) {
        return serve_editors(line);
    } else if (line.action == Action::doc) {
        std::cout << (line.subject.empty() ? reference_page() : describe_name(line.subject));
    } else {
        const bool interactive = line.subject.empty() && line.action == Action::run && isatty(STDIN_FILENO) != 0;
        if (line.subject.empty() && !interactive && !only_loads)
            throw Error("no script was named", "run `ritz SCRIPT.edp`, or `ritz --help`");
        if (interactive && line.profile) {
            std::cerr << "ritz: warning: --profile measures a script, and not the prompt\n";
            line.profile = false;
        }
        enter_folder(line);
        prepare_process(line);
        line.settings.job = std::make_shared<Job>();
        if (interactive) return run_prompt(line);
        run_script(std::move(line));
    }
    return 0;
}

} // namespace
} // namespace ritz

int main(int count, char** arguments) {
    try {
        ritz::fill_standard_streams();
        return ritz::perform(ritz::read_command_line({arguments, arguments + count}));
    } catch (const ritz::ScriptFailure& failure) {
        std::cerr << failure.what();
        return failure.exit_code();
    } catch (const ritz::Error& error) {
        std::cerr << ritz::render({{}, error.what(), error.help()}, {});
    } catch (const std::exception& error) {
        std::cerr << ritz::render({{}, error.what()}, {});
    }
    return ritz::usage_exit_code;
}
