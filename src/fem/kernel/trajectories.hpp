// Keeps the ends of the paths of `convect`, for the next integral or interpolation that follows the same flow.
#pragma once

#include "fem/kernel/lowering.hpp"

namespace ritz {

class Cache;

/// Threads may use it at once for different batches.
class Trajectories {
public:
    Trajectories(std::size_t batch_count, bool whole_cells) : batches_(batch_count), whole_cells_(whole_cells) {}

    /// False unless this batch was recorded, starting from the same points.
    bool recall(const Batch& batch, Places& end) const;
    void record(const Batch& batch, const Places& end);

private:
    struct Paths {
        int count;
        /// Absent for whole cells, whose points the cache's key holds.
        std::optional<Places> start;
        std::array<Index, lane_count> cells;
        Places end;
    };

    std::vector<std::unique_ptr<Paths>> batches_;
    bool whole_cells_;
};

/// Null if the paths may depend on more than their starting points and what a fingerprint can hold.
std::shared_ptr<Trajectories> shared_trajectories(Cache& cache, const Graph& graph, const SiteLayout& layout,
                                                  const FrameSource& flow);

} // namespace ritz
