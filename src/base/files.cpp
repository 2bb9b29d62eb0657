#include "base/files.hpp"

#include "base/communicator.hpp"
#include "base/error.hpp"
#include "base/memory.hpp"
#include "base/sandbox.hpp"

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>
#include <unistd.h>

namespace ritz {
namespace {

namespace fs = std::filesystem;

/// Returns errno, or zero on success.
int write_and_close(const std::string& path, std::string_view bytes) {
    std::FILE* file = std::fopen(path.c_str(), "wb");
    if (file == nullptr) return errno;
    const int write_error = std::fwrite(bytes.data(), 1, bytes.size(), file) == bytes.size() ? 0 : errno;
    const int close_error = std::fclose(file) == 0 ? 0 : errno;
    return write_error != 0 ? write_error : close_error;
}

int replace(const std::string& path, const fs::file_status& earlier, std::string_view bytes) {
    // Renaming asks only for the folder's permission.
    if (fs::exists(earlier) && access(path.c_str(), W_OK) != 0) return errno;
    std::error_code ignored;
    const std::string target = fs::exists(earlier) ? fs::canonical(path, ignored).string() : path;
    const std::string draft = fmt::format("{}.{}.part", target, gettid());
    int error = write_and_close(draft, bytes);
    if (error == 0 && fs::exists(earlier)) fs::permissions(draft, earlier.permissions(), ignored);
    if (error == 0 && std::rename(draft.c_str(), target.c_str()) != 0) error = errno;
    if (error != 0) fs::remove(draft, ignored);
    return error;
}

} // namespace

std::string read_bytes(const std::string& path) {
    require_readable(path);
    wait_for_team();
    const auto close = [](std::FILE* stream) { std::fclose(stream); };
    const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"), close);
    if (!file) fail("cannot read `{}`: {}", path, std::strerror(errno));

    std::string bytes;
    std::array<char, 65536> block;
    while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
        // A device may never end, so the size is checked each time the text has to grow.
        if (bytes.size() + count > bytes.capacity())
            require_memory(4.0 * static_cast<double>(bytes.size()), fmt::format("reading `{}`", path));
        bytes.append(block.data(), count);
    }
    if (std::ferror(file.get()) != 0) fail("cannot read `{}`: {}", path, std::strerror(errno));
    return bytes;
}

void write_file(const std::string& path, std::string_view bytes) {
    if (team()) return once_for_team([&] { write_file(path, bytes); });
    require_writable(path);
    std::error_code ignored;
    const fs::file_status earlier = fs::status(path, ignored);
    // A device or a pipe must be written to, not replaced.
    const bool special = fs::exists(earlier) && !fs::is_regular_file(earlier);
    if (const int error = special ? write_and_close(path, bytes) : replace(path, earlier, bytes))
        fail("cannot write `{}`: {}", path, std::strerror(error));
}

} // namespace ritz
