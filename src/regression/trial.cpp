#include "regression/trial.hpp"

#include "base/error.hpp"
#include "base/files/files.hpp"
#include "base/process/module.hpp"

#include <algorithm>
#include <cstring>
#include <filesystem>

namespace ritz::regression {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_output_megabytes = 64;

std::string shortened(const std::string& bytes) {
    constexpr std::size_t kept = 20'000;
    std::string text = decode_text(bytes);
    if (text.size() <= 2 * kept) return text;
    const std::size_t begin = next_boundary(text, kept);
    const std::size_t length = next_boundary(text, text.size() - kept) - begin;
    return text.replace(begin, length, fmt::format("\n[{} bytes left out]\n", length));
}

std::string first_error(const std::string& errors) {
    const std::size_t label = errors.find(": error: ");
    if (label == std::string::npos) return {};
    const std::size_t begin = errors.rfind('\n', label) + 1;
    return shortened(errors.substr(begin, errors.find('\n', label) - begin));
}

} // namespace

std::optional<Outcome> refusal(const Script& script, const Plan& plan) {
    if (!script.missing_module.empty())
        return Outcome{&script, Verdict::skipped, fmt::format("it needs the {} module", script.missing_module)};
    const bool is_safe = std::ranges::find(plan.restrictions, "--safe") != plan.restrictions.end();
    if (std::error_code ignored; !is_safe || !fs::is_symlink(script.path, ignored)) return std::nullopt;
    return Outcome{&script, Verdict::failed, "it is a link to another file, which safe mode does not allow"};
}

Trial::Trial(const Script& script, const Plan& plan) : script_(script), plan_(plan) {
    const fs::path path = fs::absolute(script.path);
    const std::string working_folder = folder_.mirror(path.parent_path());
    // Safe mode lets a script write nowhere else.
    plot_folder_ = working_folder + "/.ritz-plots";
    std::vector<std::string> arguments{find_installed("ritz"), "-nw", "-v", "0"};
    const auto add = [&](const std::vector<std::string>& words) {
        arguments.insert(arguments.end(), words.begin(), words.end());
    };
    add({"--threads", std::to_string(plan.threads_per_job), "--time-limit", fmt::format("{}", plan.time_limit)});
    add(plan.restrictions);
    if (!plan.html_file.empty() && script.keeps_pictures) add({"--plots", plot_folder_});
    add(script.flags);
    add({"-f", path.filename()});
    add(script.arguments);
    add(plan.script_arguments);
    process_ = std::make_unique<ChildProcess>(arguments, working_folder);
    process_->close_input();
    start_ = std::chrono::steady_clock::now();
}

std::optional<Outcome> Trial::advance() {
    const std::optional<int> exit_code = process_->exit_code();
    output_ += process_->read_output();
    errors_ += process_->read_errors();
    const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
    Outcome outcome{&script_, Verdict::failed, trouble(exit_code, seconds), seconds};
    if (!exit_code && outcome.reason.empty()) return {};

    process_.reset();
    outcome.output = shortened(output_);
    outcome.errors = shortened(errors_);
    collect_pictures(outcome);
    return outcome;
}

std::string Trial::trouble(std::optional<int> exit_code, double seconds) const {
    if (output_.size() + errors_.size() > most_output_megabytes << 20)
        return fmt::format("it printed more than {} MB", most_output_megabytes);
    // The script stops itself at the limit, and says where it was.
    constexpr double grace_seconds = 2;
    if (exit_code == 0 || (!exit_code && seconds < plan_.time_limit + grace_seconds)) return {};
    if (seconds >= plan_.time_limit) return fmt::format("it ran past the limit of {} s", plan_.time_limit);
    if (*exit_code < 0) return fmt::format("it was ended by a signal: {}", strsignal(-*exit_code));
    const std::string error = first_error(errors_);
    return error.empty() ? fmt::format("it ended with the exit code {}", *exit_code) : error;
}

void Trial::collect_pictures(Outcome& outcome) const {
    constexpr std::size_t most_pictures = 6;
    std::vector<std::string> files;
    std::error_code no_plots;
    for (const fs::directory_entry& entry : fs::directory_iterator(plot_folder_, no_plots))
        if (entry.path().extension() == ".png" && entry.is_regular_file(no_plots)) files.push_back(entry.path());
    // They are numbered, and a number may outgrow its padding.
    std::sort(files.begin(), files.end(), [](const std::string& a, const std::string& b) {
        return a.size() != b.size() ? a.size() < b.size() : a < b;
    });
    outcome.plot_count = files.size();
    const std::size_t count = std::min(files.size(), most_pictures);
    for (std::size_t i = 0; i < count; ++i)
        outcome.pictures.push_back(read_bytes(files[i * (files.size() - 1) / std::max<std::size_t>(count - 1, 1)]));
}

} // namespace ritz::regression
