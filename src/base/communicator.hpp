// Processes that work together, seen without MPI's headers.
#pragma once

#include "base/numbers.hpp"

#include <cstring>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace ritz {

using Bytes = std::string;

template <class Plain>
Bytes to_bytes(std::span<const Plain> items) {
    return {reinterpret_cast<const char*>(items.data()), items.size_bytes()};
}

template <class Plain>
std::vector<Plain> from_bytes(std::string_view bytes) {
    std::vector<Plain> items(bytes.size() / sizeof(Plain));
    if (!items.empty()) std::memcpy(static_cast<void*>(items.data()), bytes.data(), items.size() * sizeof(Plain));
    return items;
}

/// The logical and bitwise ones are for whole numbers.
enum class Combination { sum, product, maximum, minimum, all, any, parity, bitwise_and, bitwise_or, bitwise_xor };

class Communicator;
using CommunicatorPtr = std::shared_ptr<const Communicator>;

/// Except for `send` and `receive`, every rank must make the same calls in the same order. If they do not, or if all
/// wait for one another, the run ends with a message.
class Communicator {
public:
    static constexpr int any_rank = -1;

    virtual ~Communicator() = default;

    virtual int rank() const = 0;
    virtual int size() const = 0;

    virtual void barrier() const = 0;
    /// Entry by entry, over the ranks. All get the same result.
    virtual void combine(std::span<double> values, Combination how) const = 0;
    virtual void combine(std::span<Integer> values, Combination how) const = 0;
    virtual void broadcast(Bytes& bytes, int root) const = 0;
    /// What each rank gave, joined in the order of the ranks.
    virtual Bytes concatenate(std::string_view bytes) const = 0;
    /// Takes a message for each rank, and gives the one from each.
    virtual std::vector<Bytes> exchange(const std::vector<Bytes>& messages) const = 0;
    /// Ranks of one colour stay together, in the order of their keys. A negative colour gives null.
    virtual CommunicatorPtr split(int colour, int key) const = 0;

    /// Returns at once, without waiting for the receiver.
    virtual void send(Bytes bytes, int target) const = 0;
    virtual bool has_message(int source) const = 0;
    virtual Bytes receive(int source) const = 0;
    /// For a condition that only a message can make true.
    virtual void wait_until(const std::function<bool()>& is_over) const = 0;

    /// Returns once every rank has met an error at `place`, which is not negative. If some have not, they can no longer
    /// work in step, and the run ends with `message`.
    virtual void confirm_shared_error(Integer place, const std::string& message) const = 0;

    void sum(std::span<double> values) const { combine(values, Combination::sum); }
    void sum(std::span<Complex> values) const { sum({reinterpret_cast<double*>(values.data()), 2 * values.size()}); }
    Integer combined(Integer value, Combination how) const {
        combine({&value, 1}, how);
        return value;
    }
};

} // namespace ritz
