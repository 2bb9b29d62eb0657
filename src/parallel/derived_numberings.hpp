// Numberings that are made from others, or from a script's lists. All ranks make each call together.
#pragma once

#include "parallel/numbering.hpp"

namespace ritz {

/// Each rank has its unknowns of the first part, then those of the second, and so on.
Numbering join_numberings(const std::vector<NumberingPtr>& parts);

/// Some of the unknowns of `whole`: the local unknown `i` is its `sources[i]`. They keep their owners and their order.
Numbering restrict_numbering(const Numbering& whole, const std::vector<Index>& sources);

/// `shared` lists, for each rank, the local unknowns that it holds too, in an order that both agree on. An unknown
/// belongs to the rank with the largest weight for it, and to the lowest of equals.
Numbering number_shared(const CommunicatorPtr& ranks, const Numbering::Lists& shared,
                        const std::vector<double>& weights);

} // namespace ritz
