// Results that may be asked for again. Each is found by a fingerprint that holds all the data it was made from, not
// a hash of them or a version number, so a match is never stale.
#pragma once

#include "fem/expression.hpp"

#include <algorithm>
#include <list>
#include <memory>
#include <span>
#include <vector>

namespace ritz {

struct DofMap;
struct EntryLayout;
class Trajectories;

class Fingerprint {
public:
    void add_number(double number) { add_bytes(&number, sizeof number); }
    template <class Plain>
    void add_list(const std::vector<Plain>& list) {
        add_number(double(list.size()));
        add_bytes(list.data(), std::span(list).size_bytes());
    }
    /// Something that never changes, by its identity. It is not kept alive.
    void add_object(const std::shared_ptr<const void>& object);
    void add_spaces(std::span<const std::shared_ptr<const Space>> spaces);
    /// With the present coefficients of the fields that it reads.
    void add_expressions(const Graph& graph, std::span<const Symbol> roots);

    /// False once one of its objects is gone, or if it has script code, whose results cannot be foreseen.
    bool is_valid() const;
    bool operator==(const Fingerprint& other) const { return bytes_ == other.bytes_; }

private:
    void add_bytes(const void* bytes, std::size_t count);

    std::vector<char> bytes_;
    std::vector<std::weak_ptr<const void>> objects_;
    bool has_callback_ = false;
};

/// The few values last used.
template <class Entry>
class RecentValues {
public:
    explicit RecentValues(std::size_t capacity) : capacity_(capacity) {}

    /// Entries stay where they are only until the next call.
    Entry* find(const Fingerprint& key) {
        entries_.remove_if([](const auto& entry) { return !entry.first.is_valid(); });
        const auto found = std::find_if(entries_.begin(), entries_.end(), [&](auto& one) { return one.first == key; });
        if (found == entries_.end()) return nullptr;
        entries_.splice(entries_.begin(), entries_, found);
        return &found->second;
    }

    /// Adds an empty entry if there is none.
    Entry& operator[](Fingerprint key) {
        if (Entry* known = find(key)) return *known;
        if (entries_.size() == capacity_) entries_.pop_back();
        return entries_.emplace_front(std::move(key), Entry{}).second;
    }

    template <class Predicate>
    void drop_if(Predicate is_useless) {
        entries_.remove_if([&](const auto& entry) { return is_useless(entry.second); });
    }

private:
    std::size_t capacity_;
    std::list<std::pair<Fingerprint, Entry>> entries_;
};

struct Caches {
    RecentValues<std::shared_ptr<const DofMap>> dof_maps{32};
    RecentValues<std::shared_ptr<const EntryLayout>> layouts{8};
    /// Each is a SparseMatrix, of the scalar that its fingerprint names.
    RecentValues<std::weak_ptr<const void>> matrices{16};
    RecentValues<std::shared_ptr<Trajectories>> trajectories{2};
    /// For each cell of a mesh, the rank that works on it.
    RecentValues<std::shared_ptr<const std::vector<int>>> partitions{8};
};

} // namespace ritz
