#include "base/process/module.hpp"

#include "base/error.hpp"
#include "base/platform/loader.hpp"

#include <dlfcn.h>
#include <filesystem>

namespace ritz {

namespace {

namespace fs = std::filesystem;

/// Debian's packages that a module links to.
std::string_view packages_for(std::string_view module) {
    constexpr std::pair<std::string_view, std::string_view> needs[] = {
        {"gmsh", "libgmsh-dev"},
        {"picture", "libpango1.0-dev and libgif-dev"},
        {"window", "libfltk1.3-dev"},
        {"arpack", "libarpack2-dev"},
        {"fftw", "libfftw3-dev"},
        {"hypre", "libhypre-dev"},
        {"ipopt", "coinor-libipopt-dev"},
        {"lapack", "liblapacke-dev"},
        {"prompt", "libreadline-dev"},
        {"suitesparse", "libsuitesparse-dev"},
        {"petsc", "petsc-dev and slepc-dev"},
        {"mpi", "libopenmpi-dev"},
        {"petsc_complex", "libpetsc-complex-dev and libslepc-complex-dev"},
        {"gsl", "libgsl-dev"},
        {"nlopt", "libnlopt-dev"},
        {"mmg", "conda-forge's mmgsuite (docs/installing.md)"},
        {"xml", "libexpat1-dev and zlib1g-dev"},
    };
    for (const auto& [name, packages] : needs)
        if (name == module) return packages;
    return "the packages of packages.txt";
}

} // namespace

std::string find_installed(const std::string& relative) {
    static const fs::path own = platform::own_file().parent_path();
    // A module, in lib/ritz/, lies one level deeper than the library.
    const fs::path folder = own.string().ends_with("/lib/ritz") ? own.parent_path() : own;
    std::error_code error;
    // The program is at the top of a build tree and in bin/ of an installation, and the library in lib/ of both.
    for (const fs::path& root : {folder, folder.parent_path()})
        if (fs::exists(root / relative, error)) return root / relative;
    return {};
}

void* module_symbol(const std::string& module, const char* symbol) {
    const std::string relative = "lib/ritz/" + module + ".so";
    const std::string path = find_installed(relative);
    if (path.empty())
        throw Error(fmt::format("this needs Ritz's {} module, and {} is missing", module, relative),
                    fmt::format("install {}, then build Ritz again", packages_for(module)));
    void* library = dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL);
    void* address = library != nullptr ? dlsym(library, symbol) : nullptr;
    if (address == nullptr)
        throw Error(fmt::format("cannot load Ritz's {} module: {}", module, dlerror()),
                    fmt::format("install {}", packages_for(module)));
    return address;
}

} // namespace ritz
