#include "base/files/sandbox.hpp"

#include "base/error.hpp"
#include "base/files/files.hpp"
#include "base/platform/confinement.hpp"

#include <algorithm>
#include <filesystem>
#include <optional>

namespace ritz {
namespace {

namespace fs = std::filesystem;

struct Sandbox {
    fs::path folder;
    std::vector<fs::path> readable;
};

/// Set once, before any thread starts.
std::optional<Sandbox>& sandbox() {
    static std::optional<Sandbox> state;
    return state;
}

bool is_within(const fs::path& path, const fs::path& root) {
    return !root.empty() && std::mismatch(root.begin(), root.end(), path.begin(), path.end()).first == root.end();
}

[[noreturn]] void refuse(std::string_view action, const std::string& path) {
    throw Error(fmt::format("safe mode does not allow {} `{}`, which is outside the working folder", action, path));
}

} // namespace

void enter_safe_mode(const std::vector<std::string>& readable) {
    Sandbox& box = sandbox().emplace(Sandbox{fs::canonical(".")});
    for (const std::string& path : readable)
        if (!path.empty()) box.readable.emplace_back(destination(path));
    // A second fence. A system without it has the checks below alone.
    platform::confine_to(box.folder, box.readable);
}

void require_readable(const std::string& path) {
    if (!sandbox()) return;
    const fs::path place = destination(path);
    const auto holds_it = [&](const fs::path& root) { return is_within(place, root); };
    if (!holds_it(sandbox()->folder) && std::none_of(sandbox()->readable.begin(), sandbox()->readable.end(), holds_it))
        refuse("reading", path);
}

void require_writable(const std::string& path) {
    if (sandbox() && path != "/dev/null" && !is_within(destination(path), sandbox()->folder)) refuse("writing", path);
}

void require_inside(const std::string& path) {
    if (sandbox() && !is_within(destination(path), sandbox()->folder)) refuse("touching", path);
}

void require_unrestricted(std::string_view what) {
    if (sandbox()) fail("safe mode does not allow {}", what);
}

} // namespace ritz
