// The memory of a factorisation: how it is taken, and what the user is told when there is too little.
#pragma once

#include <cstddef>
#include <cstdlib>
#include <memory>
#include <vector>

namespace ritz {

/// Throws an Error that suggests multigrid if factors of this size cannot fit.
void require_factor_memory(double bytes);
[[noreturn]] void fail_factor_memory();

/// As `malloc`. Page faults take a third of a large factorisation's time, unless its pages are huge ones.
void* allocate_huge(std::size_t bytes);

/// Memory that starts on a cache line and is not initialised.
class Buffer {
public:
    Buffer() = default;
    explicit Buffer(std::size_t bytes);

    std::size_t bytes() const { return block_ ? bytes_ : 0; }
    template <class Entry>
    Entry* data() const {
        return static_cast<Entry*>(start_);
    }

private:
    struct Free {
        void operator()(void* block) const { std::free(block); }
    };

    std::unique_ptr<void, Free> block_;
    void* start_ = nullptr;
    std::size_t bytes_ = 0;
};

/// Hands out arrays that last as long as it does. Small ones lie side by side, in the order in which they are read.
class Arena {
public:
    /// It grows past the bytes that are expected, if it must.
    explicit Arena(std::size_t expected = 0) : expected_(expected) {}

    template <class Entry>
    Entry* take(std::size_t count) {
        // NOLINTNEXTLINE(bugprone-sizeof-expression): an entry may be a pointer.
        return static_cast<Entry*>(take_bytes(count * sizeof(Entry)));
    }
    std::size_t bytes() const { return taken_; }

private:
    void* take_bytes(std::size_t bytes);

    std::vector<Buffer> buffers_;
    std::byte* next_ = nullptr;
    std::size_t room_ = 0;
    std::size_t taken_ = 0;
    std::size_t expected_;
};

} // namespace ritz
