// A little memory that is set aside, so that a script which has used up all the rest can still be told where.
#pragma once

namespace ritz {

class MemoryReserve {
public:
    MemoryReserve() = default;
    MemoryReserve(const MemoryReserve&) = delete;
    MemoryReserve& operator=(const MemoryReserve&) = delete;
    ~MemoryReserve() { release(); }

    /// Does nothing if it is already set aside, or cannot be.
    void keep();
    void release();

private:
    void* pages_ = nullptr;
};

} // namespace ritz
