// The operating system: arguments, clocks, commands, folders and the environment.
#include "base/files/files.hpp"
#include "base/files/sandbox.hpp"
#include "builtins/text/topics.hpp"
#include "compile/library.hpp"
#include "values/arrays/object_array.hpp"
#include "values/streams/open_streams.hpp"

#include <algorithm>
#include <csignal>
#include <cstring>
#include <ctime>
#include <filesystem>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

namespace ritz {
namespace {

namespace fs = std::filesystem;
using Text = const std::string&;

struct ScriptArguments : Service {
    explicit ScriptArguments(Session& session) {
        words.resize(static_cast<Integer>(session.settings.arguments.size()));
        for (Integer i = 0; i < words.size(); ++i) words[i] = session.settings.arguments[i];
    }

    ArrayOf<std::string> words;
};

struct Directory {
    static std::string script_name() { return "Directory"; }

    /// Those not yet read, last first.
    std::vector<std::string> names;
};

const char* inside(Text path) {
    require_inside(path);
    return path.c_str();
}

const char* variable(Text name) {
    require_unrestricted("the use of environment variables");
    return name.c_str();
}

Directory list_directory(Text path) {
    require_readable(path);
    std::error_code error;
    Directory directory{{".", ".."}};
    for (const fs::directory_entry& entry : fs::directory_iterator(path, error))
        directory.names.push_back(entry.path().filename());
    if (error) fail("cannot list the folder `{}`: {}", path, error.message());
    std::sort(directory.names.rbegin(), directory.names.rend());
    return directory;
}

double seconds_of(clockid_t clock) {
    constexpr double nanosecond = 1e-9;
    timespec now{};
    clock_gettime(clock, &now);
    return static_cast<double>(now.tv_sec) + nanosecond * static_cast<double>(now.tv_nsec);
}

Integer run_command(Session& session, Text command) {
    require_unrestricted("running commands");
    session.service<OpenStreams>().write_pending();
    const int status = std::system(command.c_str());
    if (status == -1) fail("cannot start the command: {}", std::strerror(errno));
    // Ctrl-C went to the command alone.
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGINT) session.interrupted = true;
    session.check_interruption();
    return status;
}

Integer copy_to(Session& session, Text source, Text target) {
    session.service<OpenStreams>().write_pending();
    std::error_code error;
    const fs::path path = fs::is_directory(target, error) ? target / fs::path(source).filename() : fs::path(target);
    return ritz::copy_file(source, path) ? 0 : -1;
}

Integer remove_file(Text path) {
    require_inside(path);
    // A link is removed where it stands, not where it leads.
    require_inside(fs::path(path).parent_path() / ".");
    return unlink(path.c_str());
}

Integer set_permissions(Text path, Integer mode) {
    if ((mode & (S_ISUID | S_ISGID)) != 0) require_unrestricted("permissions that lend a file's owner or group");
    return chmod(inside(path), static_cast<mode_t>(mode));
}

std::string working_folder() {
    std::error_code error;
    std::string folder = fs::current_path(error);
    if (error) fail("cannot find the working folder: {}", error.message());
    return folder;
}

Integer mode_of(Text path) {
    require_readable(path);
    struct stat status{};
    return stat(path.c_str(), &status) == 0 ? Integer{status.st_mode} : -1;
}

/// What these give depends on the world outside, or changes it.
template <class Function>
void declare(Library& library, std::string_view heading, std::string_view help, Function function) {
    library.function(heading, help, function).with_effects();
}

/// The same, for what one rank does on behalf of all that run the script.
template <class Result, class... Parameters>
void declare_once(Library& library, std::string_view heading, std::string_view help,
                  Result (*function)(Parameters...)) {
    declare(library, heading, help, [function](Session& session, Parameters... arguments) {
        return session.team.once([&] { return function(arguments...); });
    });
}

void declare_process(Library& library) {
    library
        .value("ARGV", "The program's name and all its arguments.",
               [](Session& session) -> Handle { return session.service<ScriptArguments>().words.array; })
        .returning([](const Call& /*call*/) -> const Type& { return ArrayOf<std::string>::type(); });
    declare_once(
        library, "clock()", "The seconds of processor time used so far, by all threads together.",
        +[] { return seconds_of(CLOCK_PROCESS_CPUTIME_ID); });
    declare_once(
        library, "time()", "The seconds since 1970, with their fraction.", +[] { return seconds_of(CLOCK_REALTIME); });
    declare_once(
        library, "ltime()", "The whole seconds since 1970.",
        +[] { return static_cast<Integer>(seconds_of(CLOCK_REALTIME)); });
    for (const std::string_view heading : {"exec(command)", "system(command)"})
        declare_once(library, heading, "Runs a shell command, and gives 256 times its exit code.", run_command);
    declare(library, "chtmpdir()", "Enters the folder of temporary files; 0 if it could.",
            [] { return Integer{chdir(inside(fs::temp_directory_path()))}; });

    library.constant("onWIN32", "False: Ritz's shell commands and paths are those of POSIX.", false);
    declare(library, "getenv(name)", "An environment variable, or an empty string.", [](Text name) {
        const char* value = std::getenv(variable(name));
        return std::string(value != nullptr ? value : "");
    });
    declare(library, "setenv(name, value)", "Sets an environment variable; 0 if it could.",
            [](Text name, Text value) { return Integer{setenv(variable(name), value.c_str(), 1)}; });
    declare(library, "unsetenv(name)", "Removes an environment variable; 0 if it could.",
            [](Text name) { return Integer{unsetenv(variable(name))}; });
}

void declare_paths(Library& library) {
    library.function("basename(path)", "What follows the last `/`.",
                     [](Text path) { return path.substr(path.rfind('/') + 1); });
    library.function("dirname(path)", "What precedes the last `/`, or `.`.", [](Text path) {
        const std::size_t slash = path.rfind('/');
        return slash == std::string::npos ? "." : path.substr(0, std::max<std::size_t>(slash, 1));
    });
    declare(library, "getcwd()", "The working folder.", working_folder);
    declare(library, "stat(path)", "The file's type and permissions, or -1 if there is no such file.", mode_of);
    declare(library, "isdir(path)", "1 for a folder, 0 for another file, -1 for none.", [](Text path) -> Integer {
        const Integer mode = mode_of(path);
        return mode < 0 ? -1 : S_ISDIR(mode) ? 1 : 0;
    });
    declare_once(
        library, "mkdir(path)", "Makes a folder; 0 if it could.",
        +[](Text path) { return Integer{mkdir(inside(path), ACCESSPERMS)}; });
    declare_once(
        library, "mkdir(path, mode)", "Makes a folder with these permissions; 0 if it could.",
        +[](Text path, Integer mode) { return Integer{mkdir(inside(path), static_cast<mode_t>(mode))}; });
    declare_once(library, "chmod(path, mode)", "Sets permissions; 0 if it could.", set_permissions);
    declare_once(
        library, "rmdir(path)", "Removes an empty folder; 0 if it could.",
        +[](Text path) { return Integer{rmdir(inside(path))}; });
    declare_once(library, "unlink(path)", "Removes a file; 0 if it could.", remove_file);
    for (const std::string_view heading : {"chdir(path)", "cddir(path)"})
        declare(library, heading, "Enters a folder; 0 if it could.",
                [](Text path) { return Integer{chdir(inside(path))}; });
    declare_once(library, "cpfile(source, target)", "Copies a file to a path or into a folder; 0 if it could.",
                 copy_to);

    const std::string_view listing = "The names in a folder, in order, for `readdir`.";
    library.type<Directory>(listing);
    declare(library, "Directory(path)", listing, list_directory);
    library.function("=(directory, path)", listing,
                     [](Directory& directory, Text path) { directory = list_directory(path); });
    declare(library, "readdir(directory)", "The next name, or an empty string after the last.",
            [](Directory& directory) {
                if (directory.names.empty()) return std::string();
                std::string name = std::move(directory.names.back());
                directory.names.pop_back();
                return name;
            });
}

} // namespace

void declare_system(Library& library) {
    library.topic("The operating system");
    library.plugin("shell");
    declare_process(library);
    declare_paths(library);
}

} // namespace ritz
