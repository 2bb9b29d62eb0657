#include "modules/window/desktop/memory.hpp"

#include "base/error.hpp"
#include "base/files/files.hpp"
#include "base/files/sandbox.hpp"

#include <cstdlib>
#include <sstream>

namespace ritz::desktop {

namespace fs = std::filesystem;

fs::path state_folder() {
    const auto variable = [](const char* name) {
        return fs::path(std::getenv(name) != nullptr ? std::getenv(name) : "");
    };
    if (variable("XDG_STATE_HOME").is_absolute()) return variable("XDG_STATE_HOME") / "ritz";
    return variable("HOME").is_absolute() ? variable("HOME") / ".local/state/ritz" : fs::path();
}

std::string recall(const std::string& name) try {
    return state_folder().empty() ? "" : read_bytes(state_folder() / name);
} catch (const Error&) {
    return {};
}

void remember(const std::string& name, const std::string& text) {
    if (state_folder().empty()) return;
    try {
        require_writable(state_folder());
        std::error_code ignored;
        fs::create_directories(state_folder(), ignored);
        write_file(state_folder() / name, text);
    } catch (const Error&) {
        // A read-only home, or safe mode.
    }
}

int recall_number(const std::string& name, int usual, int least, int most) {
    int number = 0;
    return std::istringstream(recall(name)) >> number && number >= least && number <= most ? number : usual;
}

} // namespace ritz::desktop
