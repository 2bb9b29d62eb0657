#include "algebra/direct/factor_memory.hpp"

#include "algebra/dense/kernels.hpp"
#include "algebra/failures.hpp"
#include "base/memory.hpp"
#include "base/platform/memory.hpp"

#include <algorithm>
#include <utility>

namespace ritz {
namespace {

constexpr const char* memory_help =
    "`multigrid=true` in `solve` or `set` iterates in far less memory, if the matrix is real; or use a coarser mesh";

} // namespace

void require_factor_memory(double bytes) {
    // Asking for the limit takes longer than a small factorisation.
    if (bytes < 1e6) return;
    try {
        require_memory(bytes, "factorising this matrix");
    } catch (const Error& error) {
        throw FactorsTooLarge(error.what(), memory_help);
    }
}

void fail_factor_memory() {
    throw FactorsTooLarge("there is not enough memory to factorise this matrix", memory_help);
}

void* allocate_huge(std::size_t bytes) {
    constexpr std::size_t worth_huge_pages = 4 << 20;
    void* const block = std::malloc(bytes);
    if (block != nullptr && bytes >= worth_huge_pages) platform::advise_huge_pages(block, bytes);
    return block;
}

Buffer::Buffer(std::size_t bytes) : block_(allocate_huge(bytes + line_bytes)), start_(block_.get()), bytes_(bytes) {
    if (!block_) fail_factor_memory();
    std::size_t room = bytes + line_bytes;
    std::align(line_bytes, bytes, start_, room);
}

void* Arena::take_bytes(std::size_t bytes) {
    // Buffers of a moderate size fit in the holes that a factorisation's scratch space leaves in the heap.
    constexpr std::size_t least_buffer = 16 << 10;
    constexpr std::size_t most_buffer = 2 << 20;
    const std::size_t still_expected = expected_ - std::min(expected_, taken_);
    taken_ += bytes;
    if (bytes > room_) {
        if (bytes > most_buffer / 16) return buffers_.emplace_back(bytes).data<void>();
        room_ = std::max(bytes, std::clamp(std::max(still_expected, taken_ / 16), least_buffer, most_buffer));
        next_ = buffers_.emplace_back(room_).data<std::byte>();
    }
    room_ -= bytes;
    return std::exchange(next_, next_ + bytes);
}

} // namespace ritz
