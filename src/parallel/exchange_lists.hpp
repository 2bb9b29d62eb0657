// Sends a list to each rank, and gives the list from each.
#pragma once

#include "base/communicator.hpp"

namespace ritz {

template <class Plain>
std::vector<std::vector<Plain>> exchange_lists(const Communicator& ranks,
                                               const std::vector<std::vector<Plain>>& lists) {
    std::vector<Bytes> messages;
    for (const std::vector<Plain>& list : lists) messages.push_back(to_bytes<Plain>(list));
    std::vector<std::vector<Plain>> received;
    for (const Bytes& message : ranks.exchange(messages)) received.push_back(from_bytes<Plain>(message));
    return received;
}

} // namespace ritz
