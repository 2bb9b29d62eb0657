#include "base/process/programs.hpp"

#include "base/files/sandbox.hpp"
#include "base/process/child_process.hpp"

#include <cstdlib>
#include <filesystem>
#include <sstream>

namespace ritz {

namespace fs = std::filesystem;

std::string find_program(const std::string& name) {
    const char* path = std::getenv("PATH");
    std::istringstream folders(path != nullptr ? path : "");
    for (std::string folder; std::getline(folders, folder, ':');) {
        const fs::path program = fs::path(folder) / name;
        std::error_code missing;
        const fs::file_status status = fs::status(program, missing);
        if (program.is_absolute() && fs::is_regular_file(status) &&
            (status.permissions() & fs::perms::owner_exec) != fs::perms::none)
            return program;
    }
    return {};
}

ProgramResult run_program(const std::vector<std::string>& arguments, const std::string& folder) {
    constexpr int milliseconds_between_looks = 2;
    require_unrestricted("starting another program");
    ChildProcess process(arguments, folder);
    process.close_input();
    ProgramResult result;
    for (std::optional<int> exit_code; !exit_code;) {
        ChildProcess::wait_for_output({&process}, milliseconds_between_looks);
        exit_code = process.exit_code();
        result.exit_code = exit_code.value_or(0);
        result.output += process.read_output();
        result.errors += process.read_errors();
    }
    return result;
}

} // namespace ritz
