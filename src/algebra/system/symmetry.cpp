#include "algebra/system/symmetry.hpp"

namespace ritz {
namespace {

template <class Scalar>
class MirrorTest {
public:
    MirrorTest(const SparseMatrix<Scalar>& matrix, const Equations<Scalar>& equations, Mirror mirror, double tolerance)
        : matrix_(matrix), equations_(equations), mirror_(mirror), tolerance_(tolerance) {
        if constexpr (is_complex<Scalar>) {
            imaginary_sizes_.resize(matrix.row_count());
            for_each_entry(matrix, [&](Index row, Index column, Scalar value) {
                if (equations.free().contains(column)) imaginary_sizes_[row] += std::abs(value.imag());
            });
        }
    }

    Symmetry run() {
        const SparsityPattern& pattern = *matrix_.pattern;
        const FreeUnknowns& free = equations_.free();
        // Rows are met in order, so each row's entries above the diagonal are asked for in order too.
        std::vector<Index> next_above(pattern.row_count);
        const auto take_mirror_of = [&](Index row, Index column) {
            Index& next = next_above[column];
            const Index end = pattern.row_starts[column + 1];
            for (; next < end && pattern.columns[next] < row; ++next)
                if (free.contains(pattern.columns[next]))
                    compare(pattern.columns[next], column, 0, matrix_.values[next]);
            return next < end && pattern.columns[next] == row ? matrix_.values[next++] : Scalar{};
        };
        for (const Index row : free.rows) {
            Index& entry = next_above[row] = pattern.row_starts[row];
            for (; entry < pattern.row_starts[row + 1] && pattern.columns[entry] <= row; ++entry) {
                const Index column = pattern.columns[entry];
                const Scalar value = matrix_.values[entry];
                if (free.contains(column))
                    compare(row, column, value, column == row ? value : take_mirror_of(row, column));
            }
            if (found_ == Symmetry::none) return found_;
        }
        for (const Index row : free.rows) take_mirror_of(pattern.row_count, row);
        return found_;
    }

private:
    void compare(Index row, Index column, Scalar value, Scalar image) {
        const Scalar difference = value - (mirror_ == Mirror::adjoint ? conjugate(image) : image);
        if (difference == 0.0) return;
        if constexpr (is_complex<Scalar>)
            if (std::abs(difference.imag()) > tolerance_ * std::min(imaginary_sizes_[row], imaginary_sizes_[column]))
                found_ = Symmetry::none;
        const auto sum = [&](Index of, Index beside) {
            return equations_.field_sums(of)[equations_.fields().of(beside)];
        };
        if (magnitude(difference) <= tolerance_ * std::min(sum(row, column), sum(column, row))) return;
        const double diagonal = std::sqrt(sum(row, row)) * std::sqrt(sum(column, column));
        found_ = std::min(found_, magnitude(difference) <= tolerance_ * diagonal ? Symmetry::likely : Symmetry::none);
    }

    const SparseMatrix<Scalar>& matrix_;
    const Equations<Scalar>& equations_;
    Mirror mirror_;
    double tolerance_;
    std::vector<double> imaginary_sizes_;
    Symmetry found_ = Symmetry::certain;
};

} // namespace

template <class Scalar>
Symmetry symmetry_of(const MatrixShare<Scalar>& matrix, const Equations<Scalar>& equations, Mirror mirror,
                     double tolerance) {
    // Symmetric parts have a symmetric sum.
    const Symmetry own = MirrorTest(*matrix.part(), equations, mirror, tolerance).run();
    if (matrix.holds_on_all_ranks(own == Symmetry::certain)) return Symmetry::certain;
    return matrix.holds_on_all_ranks(own != Symmetry::none) ? Symmetry::likely : Symmetry::none;
}

template Symmetry symmetry_of(const MatrixShare<double>&, const Equations<double>&, Mirror, double);
template Symmetry symmetry_of(const MatrixShare<Complex>&, const Equations<Complex>&, Mirror, double);

} // namespace ritz
