#include "regression/plan.hpp"

#include "base/error.hpp"
#include "base/thread_pool.hpp"

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <set>

namespace ritz::regression {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view usage =
    "ritz --test DIR [--record] [--expected DIR] [--tolerance R] [--absolute A] [--time-limit SECONDS] "
    "[--memory-limit MB] [--safe] [--release 0.1] [--jobs N] "
    "[--junit FILE] [--html FILE] [-- ARGUMENTS]";

template <class Number>
Number read_number(std::string_view flag, std::string_view text, Number lowest) {
    Number number = 0;
    const auto [end, problem] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (problem != std::errc() || end != text.data() + text.size() || !(number >= lowest))
        fail("{} takes a {}number from {} up, not `{}`", flag, std::is_integral_v<Number> ? "whole " : "", lowest,
             text);
    return number;
}

void read_arguments(const std::vector<std::string>& arguments, Plan& plan) {
    constexpr double shortest_limit = 0.1;
    for (auto next = arguments.begin(); next != arguments.end();) {
        const std::string& word = *next++;
        const auto value = [&]() -> const std::string& {
            if (next == arguments.end()) fail("{} needs a value after it", word);
            return *next++;
        };
        if (word == "--") {
            plan.script_arguments.assign(next, arguments.end());
            return;
        }
        if (word == "--record")
            plan.record = true;
        else if (word == "--expected")
            plan.expected_folder = value();
        else if (word == "--tolerance")
            plan.tolerance.relative = read_number(word, value(), 0.0);
        else if (word == "--absolute")
            plan.tolerance.absolute = read_number(word, value(), 0.0);
        else if (word == "--time-limit")
            plan.time_limit = read_number(word, value(), shortest_limit);
        else if (word == "--memory-limit")
            plan.restrictions.insert(plan.restrictions.end(), {word, std::to_string(read_number(word, value(), 1))});
        else if (word == "--safe")
            plan.restrictions.push_back(word);
        else if (word == "--release")
            plan.restrictions.insert(plan.restrictions.end(), {word, value()});
        else if (word == "--jobs")
            plan.jobs = read_number(word, value(), 1);
        else if (word == "--junit")
            plan.junit_file = value();
        else if (word == "--html")
            plan.html_file = value();
        else if (!word.starts_with('-') && plan.subject.empty())
            plan.subject = word;
        else if (word != "--test")
            throw Error(fmt::format("`--test` does not take `{}`", word), std::string(usage));
    }
}

std::vector<Script> find_scripts(const fs::path& subject) {
    std::error_code error;
    if (fs::is_regular_file(subject, error)) return {{subject, subject.filename()}};
    std::vector<Script> scripts;
    fs::recursive_directory_iterator entry(subject, error);
    for (; !error && entry != fs::recursive_directory_iterator(); entry.increment(error)) {
        const fs::path& path = entry->path();
        if (path.filename().string().starts_with('.'))
            entry.disable_recursion_pending();
        else if (std::error_code broken_link; path.extension() == ".edp" && entry->is_regular_file(broken_link))
            scripts.push_back({path, path.lexically_relative(subject)});
    }
    if (error) fail("cannot search `{}` for scripts: {}", subject.string(), error.message());
    if (scripts.empty()) fail("there is no `.edp` script under `{}`", subject.string());
    std::sort(scripts.begin(), scripts.end(), [](const Script& a, const Script& b) { return a.name < b.name; });
    return scripts;
}

void place_records(Plan& plan) {
    std::set<std::string> records;
    for (Script& script : plan.scripts) {
        const fs::path beside = fs::path(script.path).replace_extension(".expected");
        script.record = plan.expected_folder.empty() ? beside : plan.expected_folder / beside.filename();
        if (!records.insert(script.record).second && plan.record)
            fail("two scripts would both be recorded in `{}`", script.record);
    }
}

/// Before the run, which may be long.
void require_folders(const Plan& plan) {
    std::error_code error;
    if (plan.record && !plan.expected_folder.empty()) fs::create_directories(plan.expected_folder, error);
    if (error) fail("cannot make the folder `{}` for the records: {}", plan.expected_folder, error.message());
    for (const fs::path& folder : {fs::path(plan.expected_folder), fs::path(plan.junit_file).parent_path(),
                                   fs::path(plan.html_file).parent_path()})
        if (!folder.empty() && !fs::is_directory(folder, error)) fail("there is no folder `{}`", folder.string());
    for (const std::string& report : {plan.junit_file, plan.html_file})
        if (fs::is_directory(report, error)) fail("`{}` is a folder, and a report needs a file's name", report);
}

} // namespace

Plan read_plan(const std::vector<std::string>& arguments) {
    const int cores = ThreadPool().size();
    Plan plan{.jobs = cores};
    read_arguments(arguments, plan);
    if (plan.subject.empty()) throw Error("`--test` needs a folder of scripts", std::string(usage));
    plan.scripts = find_scripts(plan.subject);
    place_records(plan);
    require_folders(plan);
    plan.jobs = std::min(plan.jobs, static_cast<int>(plan.scripts.size()));
    plan.threads_per_job = std::max(cores / plan.jobs, 1);
    return plan;
}

} // namespace ritz::regression
