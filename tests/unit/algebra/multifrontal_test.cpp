// The factors are tested bare, as the solvers above them would refine a fault away or turn to UMFPACK.
#include "algebra/dense/kernels.hpp"
#include "algebra/direct/factor_memory.hpp"
#include "algebra/direct/multifrontal.hpp"
#include "algebra/ordering/ordering.hpp"
#include "unit/algebra/samples.hpp"

namespace ritz {
namespace {

template <class Scalar>
class Fronts : public testing::Test {
protected:
    using Matrix = SparseMatrix<Scalar>;

    static FrontalFactors<Scalar> factorise(const Matrix& matrix, Structure structure, ThreadPool& pool) {
        const FreeUnknowns free = all_free(matrix.row_count());
        FrontPlan plan(plan_elimination(Adjacency(*matrix.pattern, free), free, nullptr, pool), free, pool.size());
        return factorise_fronts(plan, matrix, structure, pool);
    }

    /// The largest residual of a row, beside the size that its terms have in the given units.
    static double backward_error(const Matrix& matrix, const std::vector<Scalar>& x, const std::vector<Scalar>& b,
                                 const std::vector<double>& units) {
        const std::vector<Scalar> product = times(matrix, x);
        double size = 0;
        for (std::size_t i = 0; i < x.size(); ++i) size = std::max(size, std::abs(x[i]) / units[i]);
        std::vector<double> terms(x.size());
        for_each_entry(matrix,
                       [&](Index row, Index column, Scalar value) { terms[row] += std::abs(value) * units[column]; });
        double error = 0;
        for (std::size_t i = 0; i < x.size(); ++i)
            if (const double own = std::abs(product[i] - b[i]) / (terms[i] * size); !(own <= error))
                error = std::isnan(own) ? HUGE_VAL : own;
        return error;
    }

    /// In both orientations, and to the same bits on one thread and on four. Gives the bytes of the factors.
    double expect_solves(const Matrix& matrix, Structure structure, std::vector<double> units = {}) {
        const auto alone = factorise(matrix, structure, one).factorisation;
        const auto shared = factorise(matrix, structure, four).factorisation;
        EXPECT_TRUE(alone && shared);
        if (!alone || !shared) return HUGE_VAL;
        units.resize(matrix.row_count(), 1);
        for (const Orientation orientation : {Orientation::plain, Orientation::adjoint}) {
            const Matrix oriented = orientation == Orientation::plain ? matrix : adjoint(matrix);
            std::vector<Scalar> x = samples.vector(matrix.row_count());
            for (std::size_t i = 0; i < x.size(); ++i) x[i] *= units[i];
            const std::vector<Scalar> b = times(oriented, x);
            std::vector<Scalar> again(x.size());
            alone->solve(b, x, orientation);
            shared->solve(b, again, orientation);
            EXPECT_LT(backward_error(oriented, x, b, units), 1e-9) << "size " << matrix.row_count();
            EXPECT_TRUE(x == again);
        }
        EXPECT_GT(alone->cost_in_solves(), 1);
        EXPECT_EQ(alone->cost_in_solves(), shared->cost_in_solves());
        return alone->bytes();
    }

    static Matrix plus_transpose(const Matrix& matrix) {
        std::vector<Triplet<Scalar>> entries;
        for_each_entry(matrix, [&](Index row, Index column, Scalar value) {
            entries.insert(entries.end(), {{row, column, value}, {column, row, value}});
        });
        return from_triplets(matrix.row_count(), matrix.row_count(), entries);
    }

    /// Flow on a staggered grid with open sides: a velocity on each edge, and in each cell a pressure that has only
    /// `penalty` on its diagonal and few neighbours, so that an order of least fill takes it too early.
    Matrix flow(Index side, Scalar mass, double drift, double penalty) {
        const Index line = side + 1;
        const Index edges = side * line;
        std::vector<Triplet<Scalar>> entries;
        for (const Index axis : {0, 1}) {
            for (Index i = 0; i < edges; ++i) {
                const Index own = axis * edges + i;
                entries.push_back({own, own, 4.0 + mass});
                for (const Index other : {i % line > 0 ? own - 1 : no_index, i >= line ? own - line : no_index})
                    if (other != no_index)
                        entries.insert(entries.end(), {{own, other, -1 - drift}, {other, own, -1 + drift}});
                if (i % line == side) continue;
                const Index cell = 2 * edges + (axis == 0 ? i / line * side + i % line : i % line * side + i / line);
                entries.insert(entries.end(),
                               {{cell, own, -1}, {own, cell, -1}, {cell, own + 1, 1}, {own + 1, cell, 1}});
                if (penalty != 0) entries.push_back({cell, cell, -penalty});
            }
        }
        return from_triplets(2 * edges + side * side, 2 * edges + side * side, entries);
    }

    Matrix full(Index size, double diagonal_factor) {
        std::vector<Triplet<Scalar>> entries;
        for (Index row = 0; row < size; ++row)
            for (Index column = 0; column < size; ++column)
                entries.push_back({row, column, samples.number() * (row == column ? diagonal_factor : 1)});
        return from_triplets(size, size, entries);
    }

    ThreadPool one{1};
    ThreadPool four{4};
    Samples<Scalar> samples{7};
};
TYPED_TEST_SUITE(Fronts, Scalars);

TYPED_TEST(Fronts, EveryKernelAgreesWithPlainLoops) {
    using Scalar = TypeParam;
    constexpr Index stride = 72;
    constexpr Index most_depth = 150;
    const Buffer memory((most_depth + stride + 1) * stride * sizeof(Scalar));
    Scalar* const left = memory.data<Scalar>();
    Scalar* const target = left + most_depth * stride;
    const std::vector<Scalar> pivots = this->samples.vector(most_depth);
    for (const DenseKernels<Scalar>& kernels : DenseKernels<Scalar>::available()) {
        for (int trial = 0; trial < 60; ++trial) {
            const std::vector<Scalar> before = this->samples.vector((most_depth + stride + 1) * stride);
            std::ranges::copy(before, left);
            const Index rows = 1 + this->samples.below(stride - 3);
            const Index columns = 1 + this->samples.below(rows);
            const Index depth = trial < 4 ? 0 : this->samples.below(most_depth);
            const bool is_fresh = trial % 2 == 0;
            const bool conjugates = trial % 3 == 0;
            kernels.update_trapezoid({target, stride, left + 1, left + 3, stride, pivots.data(), rows, columns, depth,
                                      conjugates, is_fresh});
            for (Index j = 0; j < columns; ++j)
                for (Index i = j; i < rows; ++i) {
                    Scalar exact = is_fresh ? 0 : before[(most_depth + j) * stride + i];
                    for (Index k = 0; k < depth; ++k) {
                        const Scalar right = left[3 + j + k * stride];
                        exact -= left[1 + i + k * stride] * pivots[k] * (conjugates ? conjugate(right) : right);
                    }
                    ASSERT_LT(std::abs(target[i + j * stride] - exact), 1e-13);
                }
            kernels.update_column({target, left, rows, pivots[0], left + stride, stride, pivots.data(), depth});
            double largest = 0;
            for (Index i = 0; i < round_up_to_line<Scalar>(rows); ++i) {
                Scalar exact = left[i];
                for (Index k = 0; k < depth; ++k) exact -= left[i + (k + 1) * stride] * pivots[k];
                ASSERT_TRUE(i >= rows || std::abs(target[i] - pivots[0] * exact) < 1e-13);
                largest = std::max({largest, std::abs(std::real(target[i]) * std::real(left[i])),
                                    std::abs(std::imag(target[i]) * std::imag(left[i]))});
            }
            EXPECT_EQ(kernels.largest_weighted(target, left, round_up_to_line<Scalar>(rows)), largest);
        }
    }
}

TYPED_TEST(Fronts, SolveRandomSystemsOfEachStructure) {
    for (const Index size : {1, 2, 3, 5, 17, 64, 200, 1500}) {
        const auto half = Samples<TypeParam>::shifted(this->samples.matrix(size, size), 0.3);
        this->expect_solves(this->samples.definite(size), Structure::perhaps_definite);
        this->expect_solves(this->plus_transpose(half), Structure::symmetric);
        this->expect_solves(half, Structure::general);
    }
}

TYPED_TEST(Fronts, ExchangeRowsAndColumnsAcrossAWideFront) {
    for (const Index size : {24, 121, 400}) {
        this->expect_solves(this->full(size, 0), Structure::general);
        auto symmetric = this->plus_transpose(this->full(size, 1));
        for (Index row = 0; row < size / 3; ++row) symmetric.values[row * (size + 1)] = 0;
        this->expect_solves(symmetric, Structure::symmetric);
    }
}

TYPED_TEST(Fronts, DelayThePressuresOfSaddlePoints) {
    const TypeParam mass = this->samples.number() + 1.0;
    for (const double penalty : {0.0, 1e-10}) {
        const double undelayed = this->expect_solves(this->flow(50, mass, 0, 5), Structure::symmetric);
        EXPECT_LT(this->expect_solves(this->flow(50, mass, 0, penalty), Structure::symmetric), 1.6 * undelayed);
        for (const double drift : {0.5, 300.0})
            this->expect_solves(this->flow(50, mass, drift, penalty), Structure::general);
    }
}

TYPED_TEST(Fronts, SolveShiftedIndefiniteSystems) {
    for (const double shift : {-0.5, -3.0, -4.0}) {
        const auto matrix = this->flow(30, shift + 1e-3 * this->samples.number(), 0, 0);
        this->expect_solves(matrix, Structure::general);
        // The last shift leaves next to nothing on the whole diagonal.
        if (shift > -4) this->expect_solves(matrix, Structure::symmetric);
    }
}

TYPED_TEST(Fronts, UnitsThatVaryFromPlaceToPlaceCostNeitherDigitsNorFill) {
    for (const double drift : {0.0, 2.0}) {
        const Structure structure = drift == 0 ? Structure::symmetric : Structure::general;
        auto matrix = this->flow(30, 1, drift, 0);
        const double bytes = this->expect_solves(matrix, structure);
        std::vector<double> units(matrix.row_count());
        for (double& unit : units) unit = std::pow(10.0, 40 * std::real(this->samples.number()));
        auto value = matrix.values.begin();
        for_each_entry(matrix,
                       [&](Index row, Index column, TypeParam /*value*/) { *value++ /= units[row] * units[column]; });
        EXPECT_LT(this->expect_solves(matrix, structure, units), 1.1 * bytes);
    }
}

TYPED_TEST(Fronts, SayWhyThereAreNoFactors) {
    const auto verdict = [&](const SparseMatrix<TypeParam>& matrix, Structure structure) {
        const FrontalFactors<TypeParam> factors = this->factorise(matrix, structure, this->four);
        return std::string(factors.factorisation ? "done" : factors.is_singular ? "singular" : "unsuitable");
    };
    const auto exchange = from_triplets<TypeParam>(2, 2, {{0, 1, 1}, {1, 0, 1}});
    EXPECT_EQ(verdict(exchange, Structure::symmetric), "unsuitable");
    EXPECT_EQ(verdict(exchange, Structure::general), "done");
    EXPECT_EQ(verdict(from_triplets<TypeParam>(2, 2, {{0, 0, 1}, {0, 1, 2}, {1, 0, 2}, {1, 1, 4}}), Structure::general),
              "singular");
    EXPECT_EQ(verdict(Samples<TypeParam>::shifted(this->samples.definite(300), -19.5), Structure::perhaps_definite),
              "unsuitable");
}

// No pivot lies near the diagonal of a grid whose equations are shuffled.
TEST(DirectSolver, LeavesToUmfpackWhatFrontsDoNotSuit) {
    ThreadPool pool(2);
    Cache cache;
    LinearSolvers solvers(pool, cache);
    Samples<double> samples(8);
    for (const Index side : {40, 70}) {
        const Index size = side * side;
        std::vector<Triplet<double>> entries;
        for_each_entry(
            Samples<double>::shifted(grid_laplacian(side, 1), 1),
            [&](Index row, Index column, double value) { entries.push_back({row * 331 % size, column, value}); });
        const MatrixPtr<double> matrix = shared(from_triplets(size, size, entries));
        const std::vector<double> exact = samples.vector(size);
        std::vector<double> x(size);
        solvers.solve<double>(matrix, {}, times(*matrix, exact), x);
        EXPECT_LT(distance(x, exact), 1e-11);
    }
}

} // namespace
} // namespace ritz
