#include "algebra/multigrid/upwinding.hpp"

#include <cmath>

namespace ritz {
namespace {

double trace_of(const double* block, int size, int components) {
    double sum = 0;
    for (int i = 0; i < components; ++i) sum += block[i * (size + 1)];
    return sum / components;
}

double entry_of(const BlockMatrix& scalars, Index row, Index column) {
    const double* entry = scalars.find(row, column);
    return entry != nullptr ? *entry : 0;
}

} // namespace

BlockMatrix traces_of(const BlockMatrix& matrix, int components, ThreadPool& pool) {
    return {matrix.row_count(), matrix.column_count(), {}, pool, [&](Index row, RowSum& traces) {
                matrix.for_each_in_row(row, [&](Index column, const double* block) {
                    *traces.at(column) = trace_of(block, matrix.shape().width, components);
                });
            }};
}

void add_upwind_diffusion(BlockMatrix& matrix, int components, ThreadPool& pool) {
    const BlockMatrix traces = traces_of(matrix, components, pool);
    const int size = matrix.shape().width;
    for_each_node(matrix.row_count(), pool, [&](Index row) {
        double* diagonal = nullptr;
        double total = 0;
        matrix.change_row(row, [&](Index column, double* block) {
            if (column == row) return void(diagonal = block);
            const double there = trace_of(block, size, components);
            const double back = entry_of(traces, column, row);
            const double added = std::max((std::abs(there - back) + std::min(there + back, 0.0)) / 2, 0.0);
            total += added;
            // The entries of a held component are zero, and stay so.
            for (int i = 0; i < components; ++i)
                if (double& entry = block[i * (size + 1)]; entry != 0) entry -= added;
        });
        for (int i = 0; i < components && diagonal != nullptr; ++i)
            if (double& entry = diagonal[i * (size + 1)]; entry != 0) entry += total;
    });
}

std::vector<double> sweep_damping(const BlockMatrix& matrix, int components, const Seam& seam, ThreadPool& pool) {
    constexpr double share = 0.6;
    const BlockMatrix traces = traces_of(matrix, components, pool);
    std::vector<double> diagonals(matrix.row_count());
    std::vector<double> damping(matrix.row_count());
    for_each_node(matrix.row_count(), pool, [&](Index row) {
        diagonals[row] = entry_of(traces, row, row);
        traces.for_each_in_row(row, [&](Index column, const double* there) {
            damping[row] += std::abs(*there - entry_of(traces, column, row)) / 2;
        });
    });
    seam.complete(diagonals, 1);
    seam.complete(damping, 1);
    for (std::size_t node = 0; node < damping.size(); ++node)
        damping[node] = diagonals[node] > 0 ? std::hypot(1, share * damping[node] / diagonals[node]) - 1 : 0;
    return damping;
}

} // namespace ritz
