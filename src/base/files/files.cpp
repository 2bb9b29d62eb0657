#include "base/files/files.hpp"

#include "base/error.hpp"
#include "base/files/sandbox.hpp"
#include "base/memory.hpp"
#include "base/platform/threads.hpp"

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>
#include <unistd.h>
#include <utility>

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

/// `fill` writes the file at the path that it is given. Both return errno, or zero on success.
template <class Fill>
int replace(const std::string& path, const Fill& fill) {
    require_writable(path);
    std::error_code ignored;
    const fs::file_status earlier = fs::status(path, ignored);
    // A device or a pipe must be written to, not replaced.
    if (fs::exists(earlier) && !fs::is_regular_file(earlier)) return fill(path);
    // Renaming asks only for the folder's permission.
    if (fs::exists(earlier) && access(path.c_str(), W_OK) != 0) return errno;
    const std::string target = fs::is_symlink(path, ignored) ? destination(path) : path;
    if (target.empty()) return ENOENT;
    const std::string draft = fmt::format("{}.{}.part", target, platform::thread_name());
    int error = fill(draft);
    if (error == 0 && fs::exists(earlier)) fs::permissions(draft, earlier.permissions(), ignored);
    if (error == 0 && std::rename(draft.c_str(), target.c_str()) != 0) error = errno;
    if (error != 0) fs::remove(draft, ignored);
    return error;
}

} // namespace

std::string read_bytes(const std::string& path) {
    require_readable(path);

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

    if (const int error = replace(path, [&](const std::string& file) { return write_and_close(file, bytes); }))
        fail("cannot write `{}`: {}", path, std::strerror(error));
}

bool copy_file(const std::string& source, const std::string& target) {
    require_readable(source);
    const auto fill = [&](const std::string& file) {
        std::error_code error;
        fs::copy_file(source, file, fs::copy_options::overwrite_existing, error);
        return error.value();
    };
    return replace(target, fill) == 0;
}

std::string destination(const std::string& path) {
    constexpr int most_links = 40;
    std::error_code error;
    fs::path place = fs::absolute(path, error);
    for (int link = 0; link < most_links; ++link) {
        // Past a folder that does not exist, `..` is struck out as text, which can bring other links into play.
        const fs::path resolved = fs::weakly_canonical(place, error);
        if (error) break;
        if (fs::is_symlink(resolved, error))
            place = resolved.parent_path() / fs::read_symlink(resolved, error);
        else if (std::exchange(place, resolved) == resolved)
            return resolved;
    }
    return {};
}

} // namespace ritz
