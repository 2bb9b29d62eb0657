#include "base/source.hpp"

#include "base/encoding.hpp"

#include <algorithm>

namespace ritz {

std::int32_t Sources::add_file(std::string name, std::string text) {
    files_.push_back({std::move(name), std::move(text)});
    return static_cast<std::int32_t>(files_.size() - 1);
}

std::int32_t Sources::add_expansion(std::string macro, Location use) {
    expansions_.push_back({std::move(macro), use});
    return static_cast<std::int32_t>(expansions_.size() - 1);
}

std::string_view Sources::text(Location location) const {
    if (!location.known()) return {};
    return std::string_view(file(location.file).text).substr(location.begin, location.end - location.begin);
}

LineAndColumn Sources::position(Location location) const {
    LineAndColumn position{1, 1};
    for (const char byte : text({location.file, 0, location.begin})) {
        if (byte == '\n')
            position = {position.line + 1, 1};
        else if (starts_character(byte))
            ++position.column;
    }
    return position;
}

Location Sources::outermost(Location location) const {
    while (location.expansion >= 0) location = expansion(location.expansion).use;
    return location;
}

Location Sources::join(Location first, Location last) const {
    if (!first.known()) return last;
    // An inner expansion has a higher number than the one it is used in.
    while (first.expansion != last.expansion) {
        Location& inner = first.expansion > last.expansion ? first : last;
        inner = expansion(inner.expansion).use;
    }
    if (first.file == last.file) first.end = std::max(first.end, last.end);
    return first;
}

} // namespace ritz
