#include "base/source.hpp"

#include "base/text/encoding.hpp"

#include <algorithm>

namespace ritz {
namespace {

template <class Item>
std::int32_t add_numbered(std::unordered_map<std::int32_t, Item>& items, std::int32_t& next, Item item) {
    while (items.contains(next)) ++next;
    items.emplace(next, std::move(item));
    return next++;
}

} // namespace

std::int32_t Sources::add_file(std::string name, std::string text) {
    return batch_->files.emplace_back(add_numbered(files_, next_file_, {std::move(name), std::move(text)}));
}

std::int32_t Sources::add_expansion(std::string macro, Location use) {
    return batch_->expansions.emplace_back(add_numbered(expansions_, next_expansion_, {std::move(macro), use}));
}

std::string_view Sources::add_text(std::string text) {
    return batch_->texts.emplace_back(std::move(text));
}

void Sources::start_batch() {
    // Numbers only rise within a batch, and start again between two long before they could overflow.
    constexpr std::int32_t last_start = 1 << 30;
    if (next_file_ > last_start) next_file_ = 0;
    if (next_expansion_ > last_start) next_expansion_ = 0;
    batch_ = unheld_.adopt(std::make_unique<Batch>());
    holds_ = std::make_shared<std::set<TextHold>>();
    holds_->insert(batch_);
}

void Sources::borrow(const TextHold& texts) {
    if (texts != holds_) holds_->insert(texts);
}

void Sources::forget_unheld() {
    while (const std::unique_ptr<Batch> batch = unheld_.take()) {
        for (const std::int32_t number : batch->files)
            if (number != 0) files_.erase(number);
        for (const std::int32_t number : batch->expansions) expansions_.erase(number);
    }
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
