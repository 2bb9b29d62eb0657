#include "cli/stand_in.hpp"

#include "base/error.hpp"
#include "base/process/module.hpp"
#include "base/process/programs.hpp"
#include "cli/command_line.hpp"

#include <cstring>
#include <fmt/ranges.h>
#include <iostream>
#include <unistd.h>

namespace ritz {
namespace {

double freefem_version() {
    return Interpreter().number("version");
}

std::string find_mpirun() {
    // A conda environment has it beside Ritz, even when it is not activated.
    for (const std::string& path : {find_program("mpirun"), find_installed("bin/mpirun")})
        if (!path.empty()) return path;
    throw Error("`ff-mpirun` needs `mpirun`, which is not in PATH", "install Open MPI: Debian's openmpi-bin");
}

/// What stands before the script is mpirun's, unless only FreeFEM knows it.
std::vector<std::string> mpirun_command(const std::vector<std::string>& arguments) {
    const auto script = std::find_if(arguments.begin() + 1, arguments.end(), has_script_ending);
    if (script == arguments.end())
        throw Error("no script was named",
                    "run `ff-mpirun -np N SCRIPT.edp [ARGUMENTS]`; its name ends in .edp or .md");
    std::vector<std::string> launcher{find_mpirun(), "--oversubscribe"};
    std::vector<std::string> program{stand_in_folder() + "/FreeFem++-mpi", "-nw"};
    for (auto word = arguments.begin() + 1; word != arguments.end(); ++word) {
        if (*word == "-win" || (word < script && *word == "-wg"))
            program[1] = "-wg";
        else if (*word != "-dry")
            (word >= script || *word == "-nw" || *word == "-ns" || *word == "-ne" ? program : launcher)
                .push_back(*word);
    }
    launcher.insert(launcher.end(), program.begin(), program.end());
    return launcher;
}

} // namespace

std::string stand_in_folder() {
    std::string folder = find_installed("share/ritz/freefem-bin");
    if (folder.empty()) throw Error("the folder share/ritz/freefem-bin is missing", "install Ritz again");
    return folder;
}

void launch_ranks(const std::vector<std::string>& arguments) {
    const std::vector<std::string> command = mpirun_command(arguments);
    if (std::ranges::count(arguments, "-dry") > 0) {
        std::cout << fmt::format("{}\n", fmt::join(command, " "));
        return;
    }
    std::vector<const char*> words;
    words.reserve(command.size() + 1);
    for (const std::string& word : command) words.push_back(word.c_str());
    words.push_back(nullptr);
    execv(words.front(), const_cast<char* const*>(words.data()));
    fail("cannot start `{}`: {}", command.front(), std::strerror(errno));
}

std::string freefem_usage() {
    return fmt::format(R"(FreeFem++ - version {} (Ritz {}) 64bits
This is Ritz, in the place of FreeFEM's programs. `ritz --help` lists its own options, which work here too.
Usage: FreeFem++ [FLAGS] SCRIPT [ARGUMENTS]
       ff-mpirun [OPTIONS OF mpirun] SCRIPT [FLAGS] [ARGUMENTS]

  -v N                 set `verbosity`
  -nw, -wg             run without, or with, the plot window
  -glut P, -gff P      the same as -wg: Ritz draws in a window of its own, and does not start P
  -nowait, -wait       do not pause, or pause, at `wait=1` and at the end
  -cd, -cdtmp          run in the script's folder, or in the temporary one
  -jc                  only compile the script
  -f FILE              name the script
  -DNAME=value         define a macro
  -check_plugin NAME   only tell, by the exit code, whether `load "NAME"` succeeds
  -ns, -ne, -nc, -log  accepted
  -?                   print this
)",
                       freefem_version(), version());
}

std::string freefem_banner() {
    return fmt::format("-- FreeFem++ v{} (Ritz {})\n", freefem_version(), version());
}

std::string freefem_error_lines(const ScriptFailure& failure, int exit_code, int rank) {
    const Message& first = failure.messages().front();
    const auto kind = static_cast<ErrorKind>(exit_code);
    const int line = first.place.line;
    if (kind != ErrorKind::compile && kind != ErrorKind::plugin)
        return fmt::format("\n  current line = {}\nExec error : {}\n   -- number :1\n err code {} ,  mpirank {}\n",
                           line, first.cause, exit_code, rank);
    return fmt::format("\n Error line number {0}, in file {1}\n  current line = {0}\n{2} error : {3}\n"
                       "\tline number :{0}\n code = {4} mpirank: {5}\n",
                       line, first.place.file, kind == ErrorKind::plugin ? "Load" : "Compile", first.cause, exit_code,
                       rank);
}

} // namespace ritz
