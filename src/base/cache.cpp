#include "base/cache.hpp"

#include "base/memory.hpp"

#include <algorithm>
#include <cstring>

namespace ritz {
namespace {

/// Every entry may wait this long, which lets small ones through many others.
constexpr double grace_bytes = 1e6;
/// What an entry costs besides its key and its result.
constexpr double overhead_bytes = 1e3;
/// No entry waits for more than this share of the capacity.
constexpr double longest_patience = 1.0 / 6;

/// Vectors of std::byte compare one byte at a time, and a key may hold a whole function.
bool are_equal(std::span<const std::byte> a, std::span<const std::byte> b) {
    return a.size() == b.size() && std::memcmp(a.data(), b.data(), a.size()) == 0;
}

bool is_held(std::vector<Cache::Holder>& holders) {
    while (!holders.empty() && holders.back().expired()) holders.pop_back();
    return !holders.empty();
}

void add_holder(std::vector<Cache::Holder>& holders, const Cache::Holder& holder) {
    const bool is_last =
        is_held(holders) && !holders.back().owner_before(holder) && !holder.owner_before(holders.back());
    if (is_last) return;
    if (holders.size() == holders.capacity()) std::erase_if(holders, [](const auto& one) { return one.expired(); });
    holders.push_back(holder);
}

} // namespace

void CacheKey::add_bytes(const void* bytes, std::size_t count) {
    constexpr std::size_t usual_size = 1000;
    bytes_.reserve(usual_size);
    const auto* first = static_cast<const std::byte*>(bytes);
    bytes_.insert(bytes_.end(), first, first + count);
    hash_.reset();
}

std::uint64_t CacheKey::hash() const {
    if (!hash_) hash_ = digest_of(bytes_)[0];
    return *hash_;
}

void CacheKey::add_object(const std::shared_ptr<const void>& object) {
    const void* address = object.get();
    add_bytes(&address, sizeof address);
    objects_.push_back(object);
}

bool CacheKey::is_valid() const {
    return reusable_ && std::none_of(objects_.begin(), objects_.end(), [](const auto& one) { return one.expired(); });
}

Cache::Position Cache::position_of(const CacheKey& key, std::uint64_t hash) {
    // A new object may have the address of one that is gone, so an entry counts only while its key is valid.
    for (auto [next, end] = positions_.equal_range(hash); next != end; ++next)
        if (next->second->key.is_valid() && are_equal(next->second->key.bytes_, key.bytes_)) return next->second;
    return entries_.end();
}

std::shared_ptr<const void> Cache::find_any(const CacheKey& key) {
    const auto entry = key.is_valid() ? position_of(key, key.hash()) : entries_.end();
    if (entry == entries_.end()) return nullptr;
    History& history = entry->history;
    if (!is_held(entry->holders)) history.longest_wait = std::max(history.longest_wait, wait_of(history, entry->bytes));
    history.last_use = clock_;
    entries_.splice(entries_.begin(), entries_, entry);
    return entry->result;
}

void Cache::keep(CacheKey key, std::shared_ptr<const void> result, double bytes, const Holder& holder) {
    if (!key.is_valid()) return;
    const std::uint64_t hash = key.hash();
    if (const auto earlier = position_of(key, hash); earlier != entries_.end()) drop(earlier);
    key.bytes_.shrink_to_fit();
    bytes += static_cast<double>(key.bytes_.size()) + overhead_bytes;
    History history;
    if (const auto known = dropped_.extract(hash))
        history.longest_wait = std::max(known.mapped().longest_wait, wait_of(known.mapped(), bytes));
    bytes_ += bytes;
    clock_ += bytes;
    history.last_use = clock_;
    // Small additions share a sweep: it reads every entry, and might drop the very one that they help to find.
    constexpr double bytes_for_each_entry_read = 100;
    const double period = grace_bytes / 4 + bytes_for_each_entry_read * static_cast<double>(entries_.size());
    if (clock_ - last_sweep_ > period || bytes_ > capacity()) make_room();
    entries_.push_front({std::move(key), hash, std::move(result), bytes, {holder}, history});
    positions_.emplace(hash, entries_.begin());
}

void Cache::hold(const CacheKey& key, const Holder& holder) {
    if (!key.is_valid()) return;
    if (const auto entry = position_of(key, key.hash()); entry != entries_.end()) add_holder(entry->holders, holder);
}

std::shared_ptr<const void> Cache::lend_any(const CacheKey& key, std::shared_ptr<const void> result) {
    const auto entry = key.is_valid() ? position_of(key, key.hash()) : entries_.end();
    if (entry == entries_.end()) return result;
    if (is_held(entry->holders))
        if (auto lent = entry->holders.back().lock(); lent == result) return lent;
    const void* address = result.get();
    std::shared_ptr<const void> lent(std::make_shared<std::shared_ptr<const void>>(std::move(result)), address);
    add_holder(entry->holders, lent);
    return lent;
}

bool Cache::is_due(Entry& entry) {
    if (!entry.key.is_valid()) return true;
    const double patience = std::min(2 * entry.history.longest_wait + grace_bytes, longest_patience * capacity());
    return !is_held(entry.holders) && wait_of(entry.history, entry.bytes) > patience;
}

void Cache::make_room() {
    last_sweep_ = clock_;
    // A result that goes may have been the last holder of another.
    for (std::size_t count = 0; count != entries_.size();) {
        count = entries_.size();
        for (auto entry = entries_.begin(); entry != entries_.end();) entry = is_due(*entry) ? drop(entry) : ++entry;
    }
    while (!entries_.empty() && bytes_ > capacity()) drop(std::prev(entries_.end()));
}

Cache::Position Cache::drop(Position entry) {
    constexpr std::size_t most_remembered = 4096;
    if (dropped_.size() >= most_remembered) dropped_.clear();
    if (entry->key.is_valid()) dropped_[entry->hash] = entry->history;
    const auto [first, end] = positions_.equal_range(entry->hash);
    positions_.erase(std::find_if(first, end, [&](const auto& known) { return known.second == entry; }));
    bytes_ -= entry->bytes;
    return entries_.erase(entry);
}

double Cache::capacity() {
    if (capacity_ == 0) capacity_ = 0.75 * memory_limit_bytes();
    return capacity_;
}

} // namespace ritz
