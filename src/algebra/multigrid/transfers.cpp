#include "algebra/multigrid/transfers.hpp"

namespace ritz {

BlockMatrix componentwise_prolongation(const Coarsening& coarsening, int size, const std::vector<bool>& held,
                                       std::span<const Index> own, ThreadPool& pool) {
    const BlockMatrix& weights = coarsening.weights;
    std::vector<bool> is_left_out(std::size_t(weights.column_count()) * size);
    for (Index unknown = 0; unknown < std::ssize(held); ++unknown)
        if (held[unknown])
            weights.for_each_in_row(unknown / size, [&](Index coarse, const double* /*weight*/) {
                is_left_out[coarse * size + unknown % size] = true;
            });
    return {static_cast<Index>(own.size()), weights.column_count(), {size, size}, pool, [&](Index row, RowSum& blocks) {
                weights.for_each_in_row(own[row], [&](Index coarse, const double* weight) {
                    for (int i = 0; i < size; ++i)
                        if (!is_left_out[coarse * size + i]) blocks.at(coarse)[i * (size + 1)] = *weight;
                });
            }};
}

BlockMatrix rigid_prolongation(const Coarsening& coarsening, std::span<const Point> positions, int size, int components,
                               bool rotates, std::span<const Index> own, ThreadPool& pool) {
    const int rotations = !rotates ? 0 : components == 3 ? 3 : 1;
    const int width = components + rotations;
    const auto add_motions = [&](const Point& arm, double weight, double* block) {
        for (int i = 0; i < size; ++i) block[i * (width + 1)] = weight;
        for (int rotation = 0; rotation < rotations; ++rotation) {
            Point axis;
            axis[3 - rotations + rotation] = weight;
            const Point motion = cross(axis, arm);
            for (int i = 0; i < components; ++i) block[i * width + components + rotation] = motion[i];
        }
    };
    return {static_cast<Index>(own.size()),
            coarsening.weights.column_count(),
            {size, width},
            pool,
            [&](Index row, RowSum& blocks) {
                coarsening.weights.for_each_in_row(own[row], [&](Index coarse, const double* weight) {
                    add_motions(positions[own[row]] - coarsening.positions[coarse], *weight, blocks.at(coarse));
                });
            }};
}

} // namespace ritz
