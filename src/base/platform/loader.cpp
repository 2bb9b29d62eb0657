#include "base/platform/loader.hpp"

#include "base/platform/system.hpp"

#include <dlfcn.h>
#include <exception>

#if RITZ_GLIBC
#include <link.h>
#endif

namespace ritz::platform {
namespace {

namespace fs = std::filesystem;

fs::path file_holding(void* address) {
    Dl_info place{};
#if RITZ_GLIBC
    // For the program itself, dladdr gives the name that it was called by, which may have been found on the path.
    link_map* object = nullptr;
    const bool is_known = dladdr1(address, &place, reinterpret_cast<void**>(&object), RTLD_DL_LINKMAP) != 0;
    const char* name = is_known && object->l_name[0] != '\0' ? object->l_name : "/proc/self/exe";
#else
    const char* name = dladdr(address, &place) != 0 ? place.dli_fname : "";
#endif
    std::error_code ignored;
    return fs::canonical(name, ignored);
}

} // namespace

fs::path own_file() {
    return file_holding(reinterpret_cast<void*>(&own_file));
}

fs::path library_prefix() {
    const fs::path library = file_holding(reinterpret_cast<void*>(&std::get_terminate));
    for (fs::path folder = library.parent_path(); folder.has_relative_path(); folder = folder.parent_path())
        if (folder.filename() == "lib" || folder.filename() == "lib64") return folder.parent_path();
    return {};
}

} // namespace ritz::platform
