// Chooses the order in which a matrix's free unknowns are eliminated.
#pragma once

#include "algebra/ordering/front_tree.hpp"
#include "algebra/sparse/origin.hpp"
#include "base/thread_pool.hpp"

namespace ritz {

/// The tree of the cheapest among the orders that are worth trying. It does not depend on the number of threads.
/// `origin` may be null.
FrontTree plan_elimination(const Adjacency& graph, const FreeUnknowns& free, const OriginPtr& origin, ThreadPool& pool);

} // namespace ritz
