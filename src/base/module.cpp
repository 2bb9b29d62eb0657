#include "base/module.hpp"

#include "base/error.hpp"

#include <dlfcn.h>
#include <filesystem>

namespace ritz {

std::string find_installed(const std::string& relative) {
    namespace fs = std::filesystem;
    std::error_code error;
    const fs::path folder = fs::read_symlink("/proc/self/exe", error).parent_path();
    // The program is at the top of a build tree, and in bin/ of an installation.
    for (const fs::path& root : {folder, folder.parent_path()})
        if (fs::exists(root / relative, error)) return root / relative;
    return {};
}

void* module_symbol(const std::string& module, const char* symbol) {
    const std::string relative = "lib/ritz/" + module + ".so";
    const std::string path = find_installed(relative);
    if (path.empty())
        throw Error(fmt::format("this needs Ritz's {} module, and {} is missing", module, relative),
                    "`./dev build` installs what the module needs and builds it");
    void* library = dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL);
    void* address = library != nullptr ? dlsym(library, symbol) : nullptr;
    if (address == nullptr) fail("cannot load Ritz's {} module: {}", module, dlerror());
    return address;
}

} // namespace ritz
