// Chooses a unit for each field and for its equations from the sizes of the matrix's blocks, so that the balanced
// matrix is the same whatever units the script used. It guides pivots and iterations, and decides no answer.
#pragma once

#include <cstdint>
#include <vector>

namespace ritz {

struct BlockSizes {
    int count() const { return static_cast<int>(row_counts.size()); }
    double sum(int row_field, int column_field) const { return sums[row_field * count() + column_field]; }

    /// For each field, its number of unknowns, and that of the whole vector that it is a component of.
    std::vector<double> row_counts;
    std::vector<double> quantity_counts;
    /// For each block, row after row, the sum of its entries' magnitudes.
    std::vector<double> sums;
};

struct Balance {
    /// For each field, the factor on its equations and the unit of its unknowns. Empty if the matrix needs none.
    std::vector<double> rows;
    std::vector<double> columns;
    /// The blocks then weigh as much as their mirror images, as those of a symmetric matrix do.
    bool is_mirrored = true;
    /// For each field, a bit for each that it both depends on and acts on, directly or not, and for itself.
    std::vector<std::uint32_t> circles;
};

Balance balance_blocks(const BlockSizes& blocks);

} // namespace ritz
