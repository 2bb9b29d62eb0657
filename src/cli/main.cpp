// The `ritz` program.
#include "api/ritz.hpp"
#include "base/diagnostic.hpp"
#include "base/module.hpp"
#include "cli/command_line.hpp"
#include "cli/parallel_run.hpp"
#include "cli/process.hpp"
#include "cli/prompt.hpp"
#include "cli/reference_page.hpp"
#include "cli/watcher.hpp"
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

void enter_script_folder(CommandLine& line) {
    const std::filesystem::path script = line.subject;
    if (!script.has_parent_path()) return;
    if (!line.settings.plot_folder.empty())
        line.settings.plot_folder = std::filesystem::absolute(line.settings.plot_folder);
    if (chdir(script.parent_path().c_str()) != 0)
        fail("cannot enter the folder `{}`: {}", script.parent_path().string(), std::strerror(errno));
    line.subject = script.filename();
}

/// Each on a line of its own, whatever the script printed last.
void print_expressions(Interpreter& interpreter, const CommandLine& line) {
    std::ostream& output = line.settings.output != nullptr ? *line.settings.output : std::cout;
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
        if (line.action == Action::check) {
            interpreter.check_file(line.subject);
            return {};
        }
        const int exit_code = run_and_evaluate(interpreter, line);
        watcher.print_profile();
        interpreter.finish();
        return {exit_code};
    } catch (const ScriptFailure& failure) {
        return watcher.ending_of(failure);
    }
}

[[noreturn]] void run_script(CommandLine line) {
    std::optional<ProgressLine> progress;
    if (line.action == Action::run && !join_ranks(line.settings) && ProgressLine::is_possible()) {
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

int perform(CommandLine line) {
    if (line.action == Action::help) {
        std::cout << usage();
    } else if (line.action == Action::version) {
        std::cout << "Ritz " << version() << '\n';
    } else if (line.action == Action::test) {
        return run_regression({line.settings.arguments.begin() + 1, line.settings.arguments.end()});
    } else if (line.action == Action::mark) {
        return run_marking({line.settings.arguments.begin() + 1, line.settings.arguments.end()});
    } else if (line.action == Action::edit) {
        start_editor(line);
    } else if (line.action == Action::doc) {
        std::cout << (line.subject.empty() ? reference_page() : describe_name(line.subject));
    } else {
        const bool interactive = line.subject.empty() && line.action == Action::run && isatty(STDIN_FILENO) != 0;
        if (line.subject.empty() && !interactive)
            throw Error("no script was named", "run `ritz SCRIPT.edp`, or `ritz --help`");
        if (interactive && line.profile) {
            std::cerr << "ritz: warning: --profile measures a script, and not the prompt\n";
            line.profile = false;
        }
        if (line.change_folder) enter_script_folder(line);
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
