#include "algebra/eigen/eigenvalues.hpp"
#include "algebra/nonlinear/newton.hpp"
#include "algebra/sparse/products.hpp"
#include "unit/algebra/samples.hpp"

namespace ritz {
namespace {

template <class Scalar>
class SparseAgainstDense : public testing::Test {
protected:
    template <class Entry>
    static void expect_entries(const SparseMatrix<Scalar>& matrix, Index rows, Index columns, Entry entry) {
        ASSERT_EQ(std::pair(matrix.row_count(), matrix.column_count()), std::pair(rows, columns));
        const Dense<Scalar> found = dense(matrix);
        for (Index i = 0; i < rows; ++i)
            for (Index j = 0; j < columns; ++j) ASSERT_LT(std::abs(found[i][j] - entry(i, j)), 1e-13);
    }

    Samples<Scalar> samples{7};
};
TYPED_TEST_SUITE(SparseAgainstDense, Scalars);

TYPED_TEST(SparseAgainstDense, SumsProductsAndSelections) {
    using Scalar = TypeParam;
    for (int turn = 0; turn < 20; ++turn) {
        const Index n = 1 + this->samples.below(9);
        const Index m = 1 + this->samples.below(9);
        const SparseMatrix<Scalar> first = this->samples.matrix(n, m);
        const SparseMatrix<Scalar> second = this->samples.matrix(n, m);
        const Dense<Scalar> a = dense(first);
        const Dense<Scalar> b = dense(second);
        const Scalar c = this->samples.number();
        this->expect_entries(linear_combination<Scalar>(c, first, -1, second), n, m,
                             [&](Index i, Index j) { return c * a[i][j] - b[i][j]; });
        this->expect_entries(product(first, adjoint(second)), n, n, [&](Index i, Index j) {
            Scalar sum = 0;
            for (Index k = 0; k < m; ++k) sum += a[i][k] * conjugate(b[j][k]);
            return sum;
        });
        this->expect_entries(kronecker_product(first, second), n * n, m * m,
                             [&](Index i, Index j) { return a[i / n][j / m] * b[i % n][j % m]; });
        const std::vector<Integer> rows{this->samples.below(n), 0, this->samples.below(n)};
        const std::vector<Integer> columns{this->samples.below(m), m - 1};
        this->expect_entries(submatrix(first, rows, columns), 3, 2,
                             [&](Index i, Index j) { return a[rows[i]][columns[j]]; });
    }
}

TYPED_TEST(SparseAgainstDense, ThreadedProductsWithVectors) {
    const SparseMatrix<TypeParam> matrix = this->samples.matrix(30'000, 500);
    ThreadPool pool(2);
    const std::vector<TypeParam> x = this->samples.vector(500);
    std::vector<TypeParam> y(30'000);
    std::vector<TypeParam> z(500);
    multiply(matrix, x, y, pool);
    EXPECT_LT(distance(y, times(matrix, x)), 1e-12);
    multiply(matrix, y, z, pool, Orientation::adjoint);
    EXPECT_LT(distance(z, times(adjoint(matrix), y)), 1e-10);
}

TYPED_TEST(SparseAgainstDense, EigenpairsSatisfyTheirEquation) {
    using Scalar = TypeParam;
    for (const Index size : {3, 80}) {
        const SparseMatrix<Scalar> matrix = this->samples.definite(size);
        EigenProblem<Scalar> problem{.size = size, .symmetric = true, .count = 3};
        problem.a = [&](std::span<const Scalar> x, std::span<Scalar> y) {
            std::copy_n(times(matrix, {x.begin(), x.end()}).begin(), size, y.begin());
        };
        const EigenPairs<Scalar> pairs = solve_eigenproblem(problem);
        ASSERT_EQ(pairs.values.size(), 3U);
        for (int k = 0; k < 3; ++k) {
            const std::vector<Scalar> u(pairs.vectors.begin() + k * size, pairs.vectors.begin() + (k + 1) * size);
            const std::vector<Scalar> zero(size);
            EXPECT_NEAR(distance(u, zero), 1, 1e-12);
            EXPECT_LT(distance(times(Samples<Scalar>::shifted(matrix, -pairs.values[k].real()), u), zero), 1e-10);
        }
    }
}

NonlinearSystem scalar_equation(double (*function)(double), double (*derivative)(double)) {
    const auto last = std::make_shared<double>();
    return {[=](auto x, auto residual) { residual[0] = function(*last = x[0]); },
            [=] { return shared(diagonal_matrix<double>({derivative(*last)})); },
            [](const auto& jacobian, auto b, auto x, Roughness /*roughness*/) {
                x[0] = b[0] / jacobian.part()->values[0];
            }};
}

TEST(Newton, ConvergesQuadratically) {
    std::vector<double> x{1};
    const auto system = scalar_equation([](double t) { return t * t - 2; }, [](double t) { return 2 * t; });
    const std::vector<NewtonStep> history = solve_newton(system, x, {.eps = 1e-10});
    EXPECT_NEAR(x[0], std::sqrt(2), 1e-11);
    for (std::size_t step = 1; step < history.size(); ++step)
        EXPECT_LE(history[step].residual, std::pow(history[step - 1].residual, 2) / 4);
    EXPECT_LE(solve_newton(system, x, {}).size(), 2U);
}

TEST(Newton, ShortensAStepThatOvershoots) {
    std::vector<double> x{10};
    const auto system =
        scalar_equation([](double t) { return std::atan(t); }, [](double t) { return 1 / (1 + t * t); });
    EXPECT_LT(solve_newton(system, x, {})[1].damping, 1);
    EXPECT_NEAR(x[0], 0, 1e-8);
}

TEST(Newton, FailureListsTheResidualsAndRestoresTheStart) {
    std::vector<double> x{3};
    const auto system = scalar_equation([](double t) { return t * t + 1; }, [](double t) { return 2 * t; });
    const std::string message = error_of([&] { solve_newton(system, x, {}); });
    EXPECT_TRUE(message.starts_with("Newton's method did not converge"));
    EXPECT_NE(message.find("the residuals were 10 2.78"), std::string::npos);
    EXPECT_EQ(x[0], 3);
}

} // namespace
} // namespace ritz
