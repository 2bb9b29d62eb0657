// The one store of results that may be asked for again: numberings, patterns, programs, matrices, factors.
//
// Its clock counts the bytes that it is given. An entry that nothing holds is dropped once it has waited twice as
// long as it ever had to before, so what served once makes way at once, and what comes back in a cycle stays.
// Beyond its capacity the least recently used go, held or not.
#pragma once

#include "base/digest.hpp"

#include <list>
#include <memory>
#include <optional>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace ritz {

/// The data that a result was made from, and not a version number, so that a match is never stale.
class CacheKey {
public:
    /// Results of one `kind` have one type.
    explicit CacheKey(std::string_view kind) { add_list(kind); }

    void add_bytes(const void* bytes, std::size_t count);
    void add_number(double number) { add_bytes(&number, sizeof number); }
    template <class List>
    void add_list(const List& list) {
        add_number(static_cast<double>(list.size()));
        add_bytes(list.data(), list.size() * sizeof *list.data());
    }
    /// Something that never changes, by its identity. It is not kept alive, and its entries go with it.
    void add_object(const std::shared_ptr<const void>& object);
    /// For a result that cannot be foreseen, such as that of script code. It is neither found nor kept.
    void forbid_reuse() { reusable_ = false; }

    bool is_valid() const;

private:
    friend class Cache;

    std::uint64_t hash() const;

    std::vector<std::byte> bytes_;
    mutable std::optional<std::uint64_t> hash_;
    std::vector<std::weak_ptr<const void>> objects_;
    bool reusable_ = true;
};

/// For one thread at a time.
class Cache {
public:
    /// What a result is kept for, as factors are for their matrix. It is not kept alive.
    using Holder = std::weak_ptr<const void>;

    /// Zero stands for three quarters of the memory that the process may have.
    explicit Cache(double capacity_bytes = 0) : capacity_(capacity_bytes) {}
    Cache(const Cache&) = delete;
    Cache& operator=(const Cache&) = delete;

    /// Null if there is none.
    template <class Result>
    std::shared_ptr<Result> find(const CacheKey& key) {
        return std::static_pointer_cast<Result>(std::const_pointer_cast<void>(find_any(key)));
    }
    /// Replaces any earlier result for that key.
    void keep(CacheKey key, std::shared_ptr<const void> result, double bytes, const Holder& holder = {});
    /// Adds a holder to an entry, if there is one.
    void hold(const CacheKey& key, const Holder& holder);
    /// Another pointer to an entry's result, or to a part of it, whose copies hold the entry. While one of them lives,
    /// it is the same pointer again.
    template <class Result>
    std::shared_ptr<const Result> lend(const CacheKey& key, std::shared_ptr<const Result> result) {
        return std::static_pointer_cast<const Result>(lend_any(key, std::move(result)));
    }
    /// Drops what is due. `keep` does so too, but whoever is about to need much memory should call this first.
    void make_room();

    double bytes() const { return bytes_; }

private:
    /// When an entry was last used, and the longest that it has waited, unheld, for a use.
    struct History {
        double last_use = 0;
        double longest_wait = 0;
    };
    struct Entry {
        CacheKey key;
        std::uint64_t hash = 0;
        std::shared_ptr<const void> result;
        double bytes = 0;
        std::vector<Holder> holders;
        History history;
    };
    using Position = std::list<Entry>::iterator;

    std::shared_ptr<const void> find_any(const CacheKey& key);
    std::shared_ptr<const void> lend_any(const CacheKey& key, std::shared_ptr<const void> result);
    Position position_of(const CacheKey& key, std::uint64_t hash);
    double wait_of(const History& history, double bytes) const { return clock_ - history.last_use + bytes; }
    bool is_due(Entry& entry);
    Position drop(Position entry);
    double capacity();

    /// The last used comes first.
    std::list<Entry> entries_;
    std::unordered_multimap<std::uint64_t, Position> positions_;
    /// By their hashes, entries that were dropped and may come back.
    std::unordered_map<std::uint64_t, History> dropped_;
    double capacity_;
    double bytes_ = 0;
    double clock_ = 0;
    double last_sweep_ = 0;
};

} // namespace ritz
