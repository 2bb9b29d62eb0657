#include "editor/script_run.hpp"

#include "base/files/files.hpp"
#include "base/process/module.hpp"

#include <cstring>
#include <filesystem>
#include <fmt/core.h>

namespace ritz::editor {
namespace {

/// Where the editor was started, unless nothing can be written there.
std::string lasting_folder() {
    std::error_code gone;
    const std::string here = std::filesystem::current_path(gone);
    const char* home = std::getenv("HOME");
    return home != nullptr && (here.empty() || here == "/" || Document{here}.is_read_only()) ? home : here;
}

std::string without(std::string text, const std::string& part) {
    for (std::size_t at = 0; !part.empty() && (at = text.find(part, at)) != std::string::npos;)
        text.erase(at, part.size());
    return text;
}

} // namespace

ScriptRun::ScriptRun(const Document& document, const UnsavedFiles& texts, TextPane& output)
    : output_(output), working_folder_(document.has_own_file() ? document.folder() : lasting_folder()) {
    output_.clear_text();
    if (!document.has_own_file()) {
        scratch_.emplace();
        copy_folder_ = (document.is_example ? scratch_->mirror(document.folder()) : scratch_->path()) + '/';
        for (const auto& [name, text] : texts) {
            // A copy may be read-only, or a link to the original.
            std::filesystem::remove(copy_folder_ + name);
            write_file(copy_folder_ + name, text);
        }
        output_.remark(fmt::format("The script is not saved. Its files and pictures go to {}.", working_folder_));
    }
    process_.emplace(std::vector<std::string>{find_installed("ritz"), "-f", copy_folder_ + document.name()},
                     working_folder_);
}

bool ScriptRun::advance() {
    constexpr std::chrono::seconds patience(3);
    const std::optional<int> exit_code = process_->exit_code();
    output_.append(process_->read_output(), Style::plain);
    output_.append(without(process_->read_errors(), copy_folder_), Style::error);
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
