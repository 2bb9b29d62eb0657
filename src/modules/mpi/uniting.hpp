// Makes one communicator of two groups of ranks, without the help of any other rank.
#pragma once

#include "base/communicator.hpp"

namespace ritz {

/// See MpiModule::unite.
std::pair<CommunicatorPtr, int> unite_groups(const Communicator& group, int leader, const Communicator& peers,
                                             int other_leader, Integer tag);

} // namespace ritz
