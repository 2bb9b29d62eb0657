#include "editor/document.hpp"

#include "base/error.hpp"
#include "base/files/files.hpp"
#include "modules/window/desktop/memory.hpp"

#include <FL/fl_utf8.h>
#include <cstring>
#include <fcntl.h>
#include <filesystem>
#include <iconv.h>
#include <random>
#include <sys/file.h>
#include <unistd.h>

namespace ritz::editor {
namespace {

namespace fs = std::filesystem;

/// Windows-1252 has no character for five bytes. Latin-1 has one for each, so a file in an encoding that Ritz does not
/// know, such as Shift-JIS, is at least saved as it was.
const char* single_byte_encoding(const std::string& bytes) {
    return bytes.find_first_of("\x81\x8D\x8F\x90\x9D") == std::string::npos ? "WINDOWS-1252" : "ISO-8859-1";
}

std::string latin1_to_utf8(const std::string& bytes) {
    std::string text(2 * bytes.size() + 1, '\0');
    text.resize(fl_utf8froma(text.data(), static_cast<unsigned>(text.size()), bytes.data(),
                             static_cast<unsigned>(bytes.size())));
    return text;
}

/// As decode_text understands these bytes.
TextFormat format_of(std::string bytes) {
    TextFormat format;
    format.byte_order_mark =
        bytes.starts_with("\uFEFF") || bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
    if (bytes.starts_with("\xFE\xFF") || bytes.starts_with('\0'))
        format.encoding = "UTF-16BE";
    else if (bytes.starts_with("\xFF\xFE") || bytes.find('\0') == 1)
        format.encoding = "UTF-16LE";
    else if (fl_utf8test(bytes.data(), static_cast<unsigned>(bytes.size())) == 0)
        format = {.encoding = single_byte_encoding(bytes)};

    std::erase(bytes, '\0');
    if (const std::size_t end = bytes.find_first_of("\r\n"); end != std::string::npos && bytes[end] == '\r')
        format.line_end = bytes[end + 1] == '\n' ? "\r\n" : "\r";
    return format;
}

fs::path draft_folder() {
    const fs::path state = desktop::state_folder();
    return state.empty() ? state : state / "drafts";
}

} // namespace

std::string TextFormat::description() const {
    return fmt::format("{}, {}", encoding == "WINDOWS-1252" ? "Windows-1252" : encoding,
                       line_end == "\n"   ? "LF"
                       : line_end == "\r" ? "CR"
                                          : "CRLF");
}

std::optional<std::string> TextFormat::encode(const std::string& text) const {
    std::string whole = byte_order_mark ? "\uFEFF" : "";
    for (const char byte : text) whole += byte == '\n' ? line_end : std::string(1, byte);
    if (encoding == "UTF-8") return whole;

    std::string bytes(2 * whole.size(), '\0');
    char* input = whole.data();
    char* output = bytes.data();
    std::size_t input_left = whole.size();
    std::size_t output_left = bytes.size();
    iconv_t converter = iconv_open(encoding.c_str(), "UTF-8");
    iconv(converter, &input, &input_left, &output, &output_left);
    iconv_close(converter);
    if (input_left > 0) return {};
    return bytes.substr(0, bytes.size() - output_left);
}

Document Document::open(const std::string& path) {
    constexpr std::uintmax_t most_megabytes = 4;
    Document document{fs::absolute(path).lexically_normal()};
    std::error_code ignored;
    if (fs::status(path, ignored).type() == fs::file_type::not_found) return document;
    if (fs::is_other(path, ignored) || fs::is_directory(path, ignored)) fail("`{}` is not a file", path);
    if (fs::is_regular_file(path, ignored) && fs::file_size(path, ignored) > most_megabytes << 20)
        fail("`{}` is larger than {} MB, the most that the editor opens", path, most_megabytes);
    document.saved_bytes = read_bytes(path);
    document.format = format_of(document.saved_bytes);
    const bool is_latin1 = document.format.encoding == "ISO-8859-1";
    document.saved_text = decode_text(is_latin1 ? latin1_to_utf8(document.saved_bytes) : document.saved_bytes);
    if (document.saved_text.find('\0') != std::string::npos) fail("`{}` is not a text file", path);
    return document;
}

std::string Document::name() const {
    if (!path.empty()) return fs::path(path).filename();
    return untitled_number == 1 ? "untitled.edp" : fmt::format("untitled-{}.edp", untitled_number);
}

std::string Document::folder() const {
    return fs::path(path).parent_path();
}

bool Document::is_missing() const {
    std::error_code ignored;
    return has_own_file() && !fs::exists(path, ignored);
}

bool Document::changed_on_disk() const {
    std::error_code ignored;
    return fs::is_regular_file(path, ignored) && read_bytes(path) != saved_bytes;
}

bool Document::is_read_only() const {
    constexpr fs::perms writable = fs::perms::owner_write | fs::perms::group_write | fs::perms::others_write;
    std::error_code ignored;
    const fs::file_status status = fs::status(path, ignored);
    return fs::exists(status) &&
           ((status.permissions() & writable) == fs::perms::none || access(path.c_str(), W_OK) != 0);
}

void Document::save(const std::string& text, const std::string& bytes) {
    write_file(path, bytes);
    saved_text = text;
    saved_bytes = bytes;
}

bool Draft::lock(const std::string& lock_file) {
    lock_file_ = lock_file;
    descriptor_ = ::open(lock_file.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (descriptor_ >= 0 && flock(descriptor_, LOCK_EX | LOCK_NB) != 0) release();
    return descriptor_ >= 0;
}

void Draft::release() {
    if (descriptor_ >= 0) close(descriptor_);
    descriptor_ = -1;
}

void Draft::keep(const Content& content) {
    if (descriptor_ < 0) {
        const fs::path folder = draft_folder();
        if (folder.empty()) fail("cannot keep a draft: HOME is not set");
        std::error_code ignored;
        fs::create_directories(folder, ignored);
        fs::permissions(folder, fs::perms::owner_all, ignored);
        if (!lock(folder / fmt::format("{}-{}", std::time(nullptr), std::random_device()())))
            fail("cannot keep a draft in `{}`: {}", folder.string(), std::strerror(errno));
    }
    write_file(text_file(), content.path + '\0' + content.text);
}

void Draft::discard() {
    if (descriptor_ < 0) return;
    std::remove(text_file().c_str());
    std::remove(lock_file_.c_str());
    release();
}

std::optional<Draft::Content> Draft::adopt(const std::string& path) {
    discard();
    std::error_code no_drafts;
    for (const fs::directory_entry& entry : fs::directory_iterator(draft_folder(), no_drafts)) {
        if (entry.path().extension() != ".text" || !lock(fs::path(entry.path()).replace_extension())) continue;
        const std::string bytes = read_bytes(text_file());
        const std::size_t separator = bytes.find('\0');
        const Content content{bytes.substr(0, separator), bytes.substr(separator + 1)};
        if (path.empty() || content.path == path) return content;
        release();
    }
    return {};
}

} // namespace ritz::editor
