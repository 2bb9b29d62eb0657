#include "cli/command_line.hpp"

#include "base/error.hpp"
#include "base/process/module.hpp"
#include "cli/preferences.hpp"

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <filesystem>
#include <iostream>
#include <limits>
#include <unistd.h>

namespace ritz {
namespace {

bool exists(const std::string& path) {
    return access(path.c_str(), F_OK) == 0;
}

int read_number(std::string_view name, std::string_view text, int lowest, int highest) {
    int number = 0;
    const auto [end, problem] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (problem != std::errc() || end != text.data() + text.size() || number < lowest || number > highest)
        fail("{} takes a whole number from {} to {}, not `{}`", name, lowest, highest, text);
    return number;
}

double read_seconds(std::string_view name, const std::string& text) {
    char* end = nullptr;
    const double seconds = std::strtod(text.c_str(), &end);
    if (*end != '\0' || !(seconds > 0)) fail("{} takes a positive number of seconds, not `{}`", name, text);
    return seconds;
}

int read_verbosity(std::string_view name, std::string_view text) {
    constexpr int highest = 1'000'000'000;
    return read_number(name, text, -highest, highest);
}

Release read_release(std::string_view name, std::string_view text) {
    if (text == "0.1") return Release::v0_1;
    if (text != "0.2") fail("{} takes 0.1 or 0.2, not `{}`", name, text);
    return Release::current;
}

void read_environment(Settings& settings) {
    if (const char* verbosity = std::getenv("FF_VERBOSITY"); verbosity != nullptr && *verbosity != '\0')
        settings.verbosity = read_verbosity("FF_VERBOSITY", verbosity);
    if (const char* path = std::getenv("FF_INCLUDEPATH")) settings.include_folders = split_list(path, ";:");
}

/// As in FreeFEM, they win over the environment.
void follow_preferences(CommandLine& line) {
    Settings& settings = line.settings;
    // A file that came with the script must not widen what safe mode may read.
    Preferences preferences = read_preferences(std::ranges::count(settings.arguments, "--safe") == 0);
    settings.verbosity = preferences.verbosity.value_or(settings.verbosity);
    settings.include_folders.insert(settings.include_folders.begin(), preferences.include_folders.begin(),
                                    preferences.include_folders.end());
    line.plugins = std::move(preferences.plugins);
}

/// FreeFEM's own include files rest on its plugins' inner names, so Ritz's come before them, but not before a user's.
void prefer_own_includes(std::vector<std::string>& folders) {
    const auto freefems = std::ranges::find_if(folders, [](const std::string& folder) {
        return exists(folder + "/getARGV.idp") && exists(folder + "/macro_ddm.idp") &&
               exists(folder + "/MeshSurface.idp");
    });
    if (freefems != folders.end()) folders.insert(freefems, find_installed("share/ritz/stdlib"));
}

/// Takes `--as NAME` from the front, and leaves NAME as the program's.
void take_other_name(CommandLine& line) {
    std::vector<std::string>& arguments = line.settings.arguments;
    if (arguments.size() < 2 || arguments[1] != "--as") return;
    const std::string name = arguments.size() > 2 ? arguments[2] : "";
    if (name != "FreeFem++" && name != "FreeFem++-nw" && name != "FreeFem++-mpi" && name != "ff-mpirun")
        fail("--as takes FreeFem++, FreeFem++-nw, FreeFem++-mpi or ff-mpirun, not `{}`", name);
    arguments.erase(arguments.begin(), arguments.begin() + 2);
    line.stands_in = true;
    line.settings.window = name == "FreeFem++";
    if (name == "ff-mpirun") line.action = Action::launch_ranks;
}

class Reader {
public:
    explicit Reader(CommandLine& line) : line_(line), settings_(line.settings), arguments_(line.settings.arguments) {}

    void read() {
        // `--test` and `--mark` read the arguments themselves.
        while (next_ < arguments_.size() && line_.action != Action::test && line_.action != Action::mark) {
            const std::string argument = arguments_[next_++];
            if (argument.starts_with("--"))
                read_own_flag(argument);
            else if (argument.starts_with('-'))
                read_freefem_flag(argument);
            else
                words_.push_back(argument);
        }
        if (line_.subject.empty()) line_.subject = choose_script();
    }

private:
    const std::string& value_of(std::string_view flag) {
        if (next_ == arguments_.size()) fail("{} needs a value after it", flag);
        return arguments_[next_++];
    }

    void take_expression(std::string_view flag) {
        line_.expressions.push_back(value_of(flag));
        next_ -= 2;
        arguments_.erase(arguments_.begin() + next_, arguments_.begin() + next_ + 2);
    }

    void read_own_flag(const std::string& flag) {
        constexpr int most_threads = 1024;
        if (flag == "--help")
            line_.action = Action::help;
        else if (flag == "--version")
            line_.action = Action::version;
        else if (flag == "--doc")
            line_.action = Action::doc;
        else if (flag == "--check")
            line_.action = Action::check;
        else if (flag == "--test" && words_.empty() && line_.subject.empty())
            line_.action = Action::test;
        else if (flag == "--mark" && words_.empty() && line_.subject.empty())
            line_.action = Action::mark;
        else if (flag == "--evaluate" && words_.empty() && line_.subject.empty())
            take_expression(flag);
        else if (flag == "--edit")
            line_.action = Action::edit;
        else if (flag == "--lsp" && words_.empty() && line_.subject.empty())
            line_.action = Action::lsp;
        else if (flag == "--freefem-bin")
            line_.action = Action::freefem_bin;
        else if (flag == "--profile")
            line_.profile = true;
        else if (flag == "--safe")
            line_.safe = true;
        else if (flag == "--time-limit")
            line_.time_limit_seconds = read_seconds(flag, value_of(flag));
        else if (flag == "--memory-limit")
            line_.memory_limit_megabytes = read_number(flag, value_of(flag), 1, std::numeric_limits<int>::max());
        else if (flag == "--threads")
            settings_.threads = read_number(flag, value_of(flag), 1, most_threads);
        else if (flag == "--release")
            settings_.release = read_release(flag, value_of(flag));
        else if (flag == "--plots")
            settings_.plot_folder = value_of(flag);
        else if (words_.empty() && line_.subject.empty())
            throw Error(fmt::format("there is no option `{}`", flag),
                        "`ritz --help` lists them; a script's own arguments go after its name");
    }

    /// Any other is the script's.
    void read_freefem_flag(const std::string& flag) {
        if (flag == "-v") {
            settings_.verbosity = read_verbosity(flag, value_of(flag));
        } else if (flag == "-nw" || flag == "-wg") {
            settings_.window = flag == "-wg";
        } else if (flag == "-nowait" || flag == "-wait") {
            settings_.wait = flag == "-wait";
        } else if (flag == "-cd") {
            line_.change_folder = true;
        } else if (flag == "-jc") {
            line_.action = Action::check;
        } else if (flag == "-f" && line_.subject.empty() && words_.empty()) {
            line_.subject = value_of(flag);
        } else if (is_definition(flag)) {
            const std::size_t end = std::min(flag.find('='), flag.size());
            settings_.definitions.emplace_back(flag.substr(2, end - 2), flag.substr(std::min(end + 1, flag.size())));
        } else if (line_.stands_in) {
            read_stand_in_flag(flag);
        }
    }

    /// FreeFEM needs the `=`, which leaves `-Da 0.1` to the script.
    bool is_definition(const std::string& flag) const {
        return flag.starts_with("-D") && flag.size() > 2 && (!line_.stands_in || flag.find('=') != std::string::npos);
    }

    void read_stand_in_flag(const std::string& flag) {
        if (flag == "-glut" || flag == "-gff") {
            value_of(flag);
            settings_.window = true;
        } else if (flag == "-fglut") {
            std::cerr << fmt::format("ritz: warning: -fglut is ignored, and `{}` is not written\n"
                                     "help: `--plots DIR` saves every plot\n",
                                     value_of(flag));
        } else if (flag == "-cdtmp") {
            line_.folder = std::filesystem::temp_directory_path();
        } else if (flag == "-check_plugin") {
            line_.plugins = {value_of(flag)};
            line_.action = Action::check;
        } else if ((flag == "-?" || flag == "-h") && words_.empty() && line_.subject.empty()) {
            line_.action = Action::help;
        }
    }

    /// The value of one of the script's own options may stand before it.
    std::string choose_script() const {
        if (words_.empty()) return {};
        const std::string& first = words_.front();
        if (line_.action == Action::doc || exists(first)) return first;
        if (exists(first + ".edp")) return first + ".edp";
        const auto named = std::ranges::find_if(words_, has_script_ending);
        return named != words_.end() ? *named : first;
    }

    CommandLine& line_;
    Settings& settings_;
    std::vector<std::string>& arguments_;
    std::size_t next_ = 1;
    std::vector<std::string> words_;
};

} // namespace

CommandLine read_command_line(std::vector<std::string> arguments) {
    CommandLine line;
    line.settings.arguments = std::move(arguments);
    line.settings.window = true;
    take_other_name(line);
    if (line.action == Action::launch_ranks) return line;
    read_environment(line.settings);
    if (line.stands_in) follow_preferences(line);
    prefer_own_includes(line.settings.include_folders);
    Reader(line).read();
    return line;
}

bool has_script_ending(std::string_view word) {
    return word.ends_with(".edp") || word.ends_with(".md");
}

std::string_view usage() {
    return R"(usage: ritz [OPTIONS] SCRIPT [ARGUMENTS]
       ritz --edit [FILE]
       ritz --lsp
       ritz --test DIR [OPTIONS]
       ritz --mark CLASS --expected RECORDS [OPTIONS]

Runs a script written in FreeFEM's language. Every argument is in the script's ARGV.
Without a script, on a terminal, it gives a prompt.

  --check            compile the script and report its mistakes, without running it
  --threads N        use N threads (default: one for each core)
  --plots DIR        save every plot in DIR
  --profile          print where the time went, by line and by phase
  --safe             refuse commands, and files outside the working folder
  --time-limit S     stop after S seconds
  --memory-limit MB  stop rather than use more than MB megabytes
  --release 0.1      number and mesh as that release did, to read what it stored
  --evaluate E       before the script's name: print the number E once the script has ended or failed
  --doc [NAME]       describe a name, a keyword or an option of the language, or all of them
  --freefem-bin      print a folder to put first in PATH, whose FreeFem++ and ff-mpirun start Ritz
  --as NAME          as the first option: act as FreeFem++, FreeFem++-nw, FreeFem++-mpi or ff-mpirun
  --version          print the version
  --help             print this

--edit opens the editor, and --lsp is a language server for other editors.
--test runs every script under DIR, with --safe, --release and the limits, and:
  --record           keep each script's output, to compare the numbers of later runs with
  --expected DIR     the records are in DIR, and not beside the scripts
  --tolerance R      relative (default: 1e-4); --absolute A adds to it (default: 1e-10)
  --jobs N           run N scripts at once (default: one for each core)
  --junit FILE       write a JUnit report
  --html FILE        write a page with each script's source, output and plots
  -- ARGUMENTS       pass these to every script

--mark runs each student's script in safe mode, and gives a point for each line `name = value` of the records that it
answers. It takes the limits and the options of --test but --junit, and:
  --csv FILE         write the marks for a spreadsheet
  --record           with your own script in place of CLASS, put its values into its record

FreeFEM's flags, before or after the script:
  -v N               set `verbosity`
  -nw, -wg           run without, or with, the plot window
  -nowait, -wait     do not pause, or pause, at `wait=1` and at the end
  -cd                run in the script's folder
  -jc                the same as --check
  -f FILE            name the script
  -DNAME=value       define a macro
  -ns, -ne           accepted: Ritz never echoes the script

Environment: FF_VERBOSITY; FF_INCLUDEPATH, the folders that `include` searches.
Exit code: 0; 1 compile error; 2 unknown plugin; 5 mesher; 8 run-time error; 130 Ctrl-C; n after `exit(n)`.
)";
}

} // namespace ritz
