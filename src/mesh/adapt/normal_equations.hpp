// A small least-squares fit that leaves out the terms which its data do not determine.
#pragma once

#include <algorithm>
#include <array>

namespace ritz {

template <int most_terms>
class NormalEquations {
public:
    using Terms = std::array<double, most_terms>;

    explicit NormalEquations(int count) : count_(count) {}

    void add(const Terms& terms, double value, double weight) {
        for (int row = 0; row < count_; ++row) {
            right_[row] += weight * terms[row] * value;
            for (int column = 0; column < count_; ++column) matrix_[row][column] += weight * terms[row] * terms[column];
        }
    }

    /// Leaves out each term that the earlier ones explain but for `tolerance` times the first term's sum of squares.
    /// Returns whether there was none.
    bool solve(Terms& solution, double tolerance) {
        const double least_pivot = tolerance * matrix_[0][0];
        std::array<bool, most_terms> kept{};
        for (int pivot = 0; pivot < count_; ++pivot) {
            kept[pivot] = matrix_[pivot][pivot] > least_pivot;
            for (int row = pivot + 1; kept[pivot] && row < count_; ++row) {
                const double factor = matrix_[row][pivot] / matrix_[pivot][pivot];
                right_[row] -= factor * right_[pivot];
                for (int column = pivot; column < count_; ++column)
                    matrix_[row][column] -= factor * matrix_[pivot][column];
            }
        }
        solution = {};
        for (int row = count_ - 1; row >= 0; --row) {
            double rest = right_[row];
            for (int column = row + 1; column < count_; ++column) rest -= matrix_[row][column] * solution[column];
            if (kept[row]) solution[row] = rest / matrix_[row][row];
        }
        return std::ranges::count(kept, true) == count_;
    }

private:
    int count_;
    std::array<Terms, most_terms> matrix_{};
    Terms right_{};
};

} // namespace ritz
