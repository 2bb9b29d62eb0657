#include "regression/plan.hpp"

#include "base/error.hpp"
#include "base/files/files.hpp"
#include "base/process/module.hpp"
#include "base/thread_pool.hpp"

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <iomanip>
#include <set>
#include <sstream>

namespace ritz::regression {
namespace {

namespace fs = std::filesystem;

struct Command {
    std::string_view flag, usage;
};

constexpr Command testing{
    "--test", "ritz --test DIR [--record] [--expected DIR] [--tolerance R] [--absolute A] [--time-limit SECONDS] "
              "[--memory-limit MB] [--safe] [--release 0.1] [--jobs N] "
              "[--junit FILE] [--html FILE] [-- ARGUMENTS]"};
constexpr Command marking{
    "--mark", "ritz --mark CLASS --expected RECORDS [--csv FILE] [--html FILE] [--tolerance R] [--absolute A] "
              "[--time-limit SECONDS] [--memory-limit MB] [--release 0.1] [--jobs N] [-- ARGUMENTS]"};

template <class Number>
Number read_number(std::string_view flag, std::string_view text, Number lowest) {
    Number number = 0;
    const auto [end, problem] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (problem != std::errc() || end != text.data() + text.size() || !(number >= lowest))
        fail("{} takes a {}number from {} up, not `{}`", flag, std::is_integral_v<Number> ? "whole " : "", lowest,
             text);
    return number;
}

void read_arguments(const std::vector<std::string>& arguments, const Command& command, Plan& plan) {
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
        else if (word == "--junit" && &command == &testing)
            plan.junit_file = value();
        else if (word == "--csv" && &command == &marking)
            plan.csv_file = value();
        else if (word == "--html")
            plan.html_file = value();
        else if (!word.starts_with('-') && plan.subject.empty())
            plan.subject = word;
        else if (word != command.flag)
            throw Error(fmt::format("`{}` does not take `{}`", command.flag, word), std::string(command.usage));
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

/// The words of the first comment that starts with `marker`.
std::vector<std::string> words_after(const Script& script, std::string_view marker) {
    std::string text;
    try {
        text = read_text(script.path);
    } catch (const Error&) {
        // Its run will say why.
    }
    const std::size_t found = text.find(marker);
    if (found == std::string::npos) return {};
    const std::size_t begin = found + marker.size();
    return split_arguments(text.substr(begin, text.find('\n', begin) - begin));
}

/// Other words after `// needs:` are a remark, and skip nothing.
std::string missing_module(const Script& script) {
    const bool needs_mmg = words_after(script, "// needs:") == std::vector<std::string>{"mmg"};
    return needs_mmg && find_installed("lib/ritz/mmg.so").empty() ? "mmg" : "";
}

/// From a comment `// arguments: -n 10`. A script cannot give itself Ritz's own flags, which hold its limits.
std::vector<std::string> own_arguments(const Script& script) {
    std::vector<std::string> words = words_after(script, "// arguments:");
    std::erase_if(words, [](const std::string& word) { return word.starts_with("--"); });
    return words;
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

void require_records_folder(const Plan& plan) {
    if (plan.expected_folder.empty()) return;
    std::error_code error;
    if (plan.record) fs::create_directories(plan.expected_folder, error);
    if (error) fail("cannot make the folder `{}` for the records: {}", plan.expected_folder, error.message());
    if (!fs::is_directory(plan.expected_folder, error)) fail("there is no folder `{}`", plan.expected_folder);
}

/// Before the run, which may be long.
void require_report_folders(const Plan& plan) {
    std::error_code error;
    for (const std::string& report : {plan.junit_file, plan.html_file, plan.csv_file}) {
        const fs::path folder = fs::path(report).parent_path();
        if (!folder.empty() && !fs::is_directory(folder, error)) fail("there is no folder `{}`", folder.string());
        if (fs::is_directory(report, error)) fail("`{}` is a folder, and a report needs a file's name", report);
    }
}

} // namespace

Plan read_plan(const std::vector<std::string>& arguments) {
    Plan plan{.jobs = ThreadPool().size()};
    read_arguments(arguments, testing, plan);
    if (plan.subject.empty()) throw Error("`--test` needs a folder of scripts", std::string(testing.usage));
    plan.scripts = find_scripts(plan.subject);
    for (Script& script : plan.scripts) {
        script.arguments = own_arguments(script);
        script.missing_module = missing_module(script);
    }
    place_records(plan);
    require_records_folder(plan);
    require_report_folders(plan);
    share_cores(plan);
    return plan;
}

Plan read_marking_plan(const std::vector<std::string>& arguments) {
    Plan plan{.restrictions = {"--safe"}, .jobs = ThreadPool().size()};
    read_arguments(arguments, marking, plan);
    if (plan.subject.empty() || plan.expected_folder.empty())
        throw Error("`--mark` needs the class's folder, and the records after `--expected`",
                    std::string(marking.usage));
    require_report_folders(plan);
    return plan;
}

void share_cores(Plan& plan) {
    plan.jobs = std::max(std::min(plan.jobs, static_cast<int>(plan.scripts.size())), 1);
    plan.threads_per_job = std::max(ThreadPool().size() / plan.jobs, 1);
}

std::vector<std::string> split_arguments(const std::string& line) {
    std::istringstream text(line);
    std::vector<std::string> words;
    for (std::string word; text >> std::quoted(word);) words.push_back(word);
    return words;
}

} // namespace ritz::regression
