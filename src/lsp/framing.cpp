#include "lsp/framing.hpp"

#include "base/text/letter_case.hpp"

#include <algorithm>
#include <charconv>
#include <fmt/core.h>
#include <utility>

namespace ritz::lsp {
namespace {

constexpr std::string_view header_end = "\r\n\r\n";
constexpr std::string_view length_field = "content-length:";
constexpr std::size_t longest_header = 4096;
constexpr std::size_t longest_content = std::size_t{1} << 27;

/// The rest of the line, without blanks around it.
std::string_view value_at(std::string_view header, std::size_t start) {
    std::string_view value = header.substr(start, header.find('\r', start) - start);
    value.remove_prefix(std::min(value.find_first_not_of(" \t"), value.size()));
    return value.substr(0, value.find_last_not_of(" \t") + 1);
}

bool is_utf8(std::string_view header) {
    constexpr std::string_view field = "charset=";
    const std::size_t start = header.find(field);
    if (start == std::string_view::npos) return true;
    const std::string_view charset = value_at(header, start + field.size());
    return charset.find("utf-8") <= 1 || charset.find("utf8") <= 1;
}

} // namespace

std::optional<Frame> FrameReader::next() {
    if (!length_)
        if (std::optional<Frame> faulty = read_header()) return faulty;
    if (!length_ || pending_.size() < *length_) return {};
    Frame frame{pending_.substr(0, *length_), std::exchange(fault_, {})};
    pending_.erase(0, *length_);
    length_.reset();
    return frame;
}

/// Gives a frame only for a fault.
std::optional<Frame> FrameReader::read_header() {
    const std::size_t end = pending_.find(header_end);
    if (end == std::string::npos) {
        if (pending_.size() > 2 * longest_header) pending_.erase(0, pending_.size() - longest_header);
        return {};
    }
    const std::string header = in_lower_case(pending_.substr(0, end));
    const std::size_t field = header.rfind(length_field);
    if (field != std::string::npos && field > 0 && !header.substr(0, field).ends_with("\r\n")) {
        // It is what a wrong length has left of an earlier message.
        pending_.erase(0, field);
        return Frame{.fault = "there is text between two messages"};
    }
    pending_.erase(0, end + header_end.size());
    if (field == std::string::npos) return Frame{.fault = "the header has no Content-Length"};

    const std::string_view digits = value_at(header, field + length_field.size());
    std::size_t length = 0;
    const auto [last, error] = std::from_chars(digits.data(), digits.data() + digits.size(), length);
    if (error != std::errc() || last != digits.data() + digits.size() || length > longest_content)
        return Frame{.fault = fmt::format("Content-Length must be a number of at most {}", longest_content)};
    length_ = length;
    if (!is_utf8(header)) fault_ = "the only charset is utf-8";
    return {};
}

std::string framed(std::string_view content) {
    return fmt::format("Content-Length: {}{}{}", content.size(), header_end, content);
}

} // namespace ritz::lsp
