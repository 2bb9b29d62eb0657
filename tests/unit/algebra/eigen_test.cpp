// The eigenvalues of largest modulus, of operators that are not normal and whose spectra are known.
#include "algebra/dense/blas.hpp"
#include "algebra/eigen/krylov_schur.hpp"
#include "unit/algebra/samples.hpp"

namespace ritz {
namespace {

template <class Scalar>
class LargestEigenvalues : public testing::Test {
protected:
    static constexpr Index size = 1501;

    /// Blocks of two rows on the diagonal, each with the values 1 / k times exp(+-ik), and entries above them.
    LargestEigenvalues() {
        std::vector<Triplet<Scalar>> entries{{size - 1, size - 1, 0.4}};
        for (Index row = 0; row + 1 < size; row += 2) {
            const Complex value = pair_value(1 + row / 2);
            entries.insert(entries.end(), {{row, row, value.real()},
                                           {row + 1, row + 1, value.real()},
                                           {row, row + 1, 2 * value.imag()},
                                           {row + 1, row, -value.imag() / 2},
                                           {row, row + 2, std::abs(value) * samples.number()}});
        }
        matrix = from_triplets(size, size, entries);
        problem.a = [this](std::span<const Scalar> x, std::span<Scalar> y) {
            std::ranges::copy(times(matrix, {x.begin(), x.end()}), y.begin());
        };
    }

    static Complex pair_value(Index k) { return std::polar(1.0 / k, 1.0 * k); }

    std::optional<EigenPairs<Scalar>> by_krylov_schur() const {
        const auto& module = load_blas_module<ArpackModule>("arpack");
        if constexpr (is_complex<Scalar>)
            return largest_by_krylov_schur(problem, module.complex);
        else
            return largest_by_krylov_schur(problem, module.real);
    }

    /// Of a pair's first value, whose two columns are the parts of its vector if the problem is real.
    double residual(const EigenPairs<Scalar>& pairs, std::size_t k) const {
        const auto column = [&](std::size_t number) {
            return std::vector(pairs.vectors.begin() + number * size, pairs.vectors.begin() + (number + 1) * size);
        };
        const bool has_parts = !is_complex<Scalar> && pairs.values[k].imag() != 0;
        const std::vector<Scalar> first = column(k);
        const std::vector<Scalar> second = has_parts ? column(k + 1) : std::vector<Scalar>(size);
        const std::array images{times(matrix, first), times(matrix, second)};
        const Complex i(0, 1);
        double error = 0;
        double length = 0;
        for (Index row = 0; row < size; ++row) {
            error += std::norm(images[0][row] + i * images[1][row] - pairs.values[k] * (first[row] + i * second[row]));
            length += std::norm(first[row] + i * second[row]);
        }
        return std::sqrt(error / length);
    }

    Samples<Scalar> samples{3};
    SparseMatrix<Scalar> matrix;
    EigenProblem<Scalar> problem{.size = size, .count = 9, .basis_size = 16, .restart_limit = 100, .tolerance = 2e-16};
};
TYPED_TEST_SUITE(LargestEigenvalues, Scalars);

TYPED_TEST(LargestEigenvalues, AreFoundWithTheirVectors) {
    const std::optional pairs = this->by_krylov_schur();
    ASSERT_TRUE(pairs);
    ASSERT_EQ(pairs->values.size(), 9U);
    std::vector<Complex> wanted{0.4};
    for (Index k = 1; k <= 4; ++k) wanted.insert(wanted.end(), {this->pair_value(k), std::conj(this->pair_value(k))});
    for (const Complex value : wanted)
        EXPECT_EQ(std::ranges::count_if(pairs->values, [&](Complex found) { return std::abs(found - value) < 1e-12; }),
                  1)
            << value;
    for (std::size_t k = 0; k < 9; ++k)
        if (is_complex<TypeParam> || pairs->values[k].imag() >= 0) {
            EXPECT_LT(this->residual(*pairs, k), 1e-13) << k;
        }
}

TYPED_TEST(LargestEigenvalues, HaveTheSameBitsOnAnyNumberOfThreads) {
    const std::optional alone = this->by_krylov_schur();
    ThreadPool threads(3);
    this->problem.threads = &threads;
    const std::optional shared = this->by_krylov_schur();
    ASSERT_TRUE(alone && shared);
    EXPECT_EQ(alone->values, shared->values);
    EXPECT_EQ(alone->vectors, shared->vectors);
}

TYPED_TEST(LargestEigenvalues, OfAnOperatorOfSmallRankAreLeftToArpack) {
    this->matrix = from_triplets<TypeParam>(this->size, this->size, {{0, 0, 3}, {0, 5, 1}, {5, 5, 2}, {7, 7, 1}});
    this->problem.count = 2;
    EXPECT_FALSE(this->by_krylov_schur());
    const EigenPairs<TypeParam> pairs = solve_eigenproblem(this->problem);
    ASSERT_EQ(pairs.values.size(), 2U);
    EXPECT_LT(std::abs(pairs.values[0] - 3.0) + std::abs(pairs.values[1] - 2.0), 1e-12);
}

} // namespace
} // namespace ritz
