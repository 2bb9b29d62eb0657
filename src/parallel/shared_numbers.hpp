// Finds which of a rank's vertices or unknowns the other ranks hold too.
#pragma once

#include "base/communicator.hpp"

namespace ritz {

/// For each other rank, the positions in `numbers` of those that it has as well, by increasing number and so in the
/// same order on both sides. All ranks call it.
std::vector<std::vector<Index>> find_shared_numbers(const Communicator& ranks, std::span<const Index> numbers);

} // namespace ritz
