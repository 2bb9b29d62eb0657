#include "algebra/multigrid/colouring.hpp"

#include <bit>
#include <bitset>

namespace ritz {

Colouring::Colouring(const BlockMatrix& matrix, Index first, ThreadPool& pool)
    : first_(first), end_(matrix.row_count()) {
    constexpr std::size_t most_runs = 128;
    constexpr std::size_t least_entries_in_run = 30'000;
    const auto count = static_cast<std::size_t>(end_ - first_);
    const std::size_t wanted =
        std::clamp<std::size_t>(matrix.block_count() * matrix.shape().size() / least_entries_in_run, 1, most_runs);
    bits_ = static_cast<int>(std::bit_width(count / wanted));
    colours_.resize(count == 0 ? 0 : run_of(end_ - 1) + 1);

    std::vector<std::bitset<most_runs>> reached(run_count());
    pool.run(reached.size(), [&](std::size_t task, int /*worker*/) {
        const int run = static_cast<int>(task);
        std::bitset<most_runs> runs;
        for (Index node = first_of(run); node < first_of(run + 1); ++node)
            matrix.for_each_in_row(node, [&](Index column, const double* /*block*/) {
                if (column >= first_) runs[run_of(column)] = true;
            });
        reached[run] = runs;
    });
    for (int run = 0; run < run_count(); ++run) {
        std::bitset<most_runs> taken;
        for (int earlier = 0; earlier < run; ++earlier)
            if (reached[run][earlier] || reached[earlier][run]) taken[colours_[earlier]] = true;
        while (taken[colours_[run]]) ++colours_[run];
        colour_count_ = std::max(colour_count_, colours_[run] + 1);
    }
}

} // namespace ritz
