#include "editor/script_run.hpp"

#include "base/files.hpp"
#include "base/module.hpp"

#include <cstring>
#include <fmt/core.h>

namespace ritz::editor {

ScriptRun::ScriptRun(const Document& document, const std::string& text, TextPane& output) : output_(output) {
    output_.clear_text();
    std::string folder = document.folder();
    if (!document.has_own_file()) {
        scratch_.emplace();
        folder = document.is_example ? scratch_->mirror(folder) : scratch_->path();
        write_file(folder + '/' + document.name(), text);
        output_.remark("Running in a temporary folder. Save the script to keep the files that it writes.");
    }
    process_.emplace(std::vector<std::string>{find_installed("ritz"), "-f", document.name()}, folder);
}

bool ScriptRun::advance() {
    constexpr std::chrono::seconds patience(3);
    const std::optional<int> exit_code = process_->exit_code();
    output_.append(process_->read_output(), Style::plain);
    output_.append(process_->read_errors(), Style::error);
    const Clock::time_point now = Clock::now();
    if (!exit_code && (!stop_request_ || now - *stop_request_ < patience)) return true;

    const std::string ending = stop_request_     ? "Stopped"
                               : *exit_code == 0 ? "Finished"
                               : *exit_code > 0  ? fmt::format("Ended with the exit code {}", *exit_code)
                                                 : fmt::format("Ended by a signal ({})", strsignal(-*exit_code));
    output_.remark(fmt::format("{} after {:.1f} s.", ending, std::chrono::duration<double>(now - start_).count()));
    return false;
}

void ScriptRun::send_line(const std::string& line) {
    process_->send_input(line + '\n');
    output_.append(line + '\n', Style::string);
}

void ScriptRun::stop() {
    process_->interrupt();
    if (!stop_request_) stop_request_ = Clock::now();
}

} // namespace ritz::editor
