#include "io/meshes/geo_file.hpp"

#include "base/error.hpp"
#include "base/files/files.hpp"
#include "base/files/sandbox.hpp"
#include "base/files/temporary_folder.hpp"
#include "base/process/child_process.hpp"
#include "base/process/module.hpp"

#include <cstring>
#include <sstream>
#include <unistd.h>

namespace ritz {
namespace {

struct Outcome {
    int exit_code = 0;
    std::string errors;
};

Outcome run_to_end(const std::vector<std::string>& arguments) {
    constexpr int poll_milliseconds = 5;
    ChildProcess process(arguments, ".");
    process.close_input();
    for (std::string errors;; ChildProcess::wait_for_output({&process}, poll_milliseconds)) {
        const std::optional<int> exit_code = process.exit_code();
        process.read_output();
        errors += process.read_errors();
        if (exit_code) return {*exit_code, errors.substr(0, errors.find_last_not_of('\n') + 1)};
    }
}

[[noreturn]] void refuse(const std::string& path, const std::string& cause, const std::string& help = {}) {
    throw Error(fmt::format("Gmsh cannot mesh `{}`: {}", path, cause), help, ErrorKind::mesher);
}

void pass_on_warnings(const std::string& path, const std::string& printed, const WarningSink& warn) {
    constexpr std::string_view prefix = "warning: ";
    std::istringstream lines(printed);
    for (std::string line; std::getline(lines, line);) {
        // Gmsh ends with a framed count of what it has already said.
        if (line.starts_with("warning: -----")) return;
        if (line.starts_with(prefix)) warn(fmt::format("Gmsh warns about `{}`: {}", path, line.substr(prefix.size())));
    }
}

} // namespace

std::string mesh_geo_file(const std::string& path, int dimension, int order, const WarningSink& warn) {
    require_unrestricted("meshing a `.geo` file, whose language can run commands");
    const std::string text = read_bytes(path);
    if (text.empty()) fail("`{}` is empty", path);
    if (text.find('\0') != std::string::npos) refuse(path, "it is in UTF-16, or is not text", "save it as UTF-8");
    const std::string program = find_installed("lib/ritz/mesh-geo");
    if (program.empty()) refuse(path, "lib/ritz/mesh-geo is missing", "install libgmsh-dev, then build Ritz again");

    const TemporaryFolder folder;
    const std::string mesh = folder.path() + "/mesh.msh";
    const auto [exit_code, errors] =
        run_to_end({program, path, std::to_string(dimension), std::to_string(order), mesh});
    if (exit_code < 0) refuse(path, fmt::format("it stopped with the signal `{}`", strsignal(-exit_code)));
    if (exit_code != 0 && !errors.empty()) refuse(path, errors);
    if (exit_code != 0 || access(mesh.c_str(), F_OK) != 0)
        refuse(path, "the command `Exit`, there or in a file that it includes, comes before the mesh can be read",
               "remove that command");
    pass_on_warnings(path, errors, warn);
    return read_bytes(mesh);
}

} // namespace ritz
