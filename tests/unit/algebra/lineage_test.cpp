#include "algebra/lineage.hpp"
#include "algebra/sparse/origin.hpp"
#include "unit/algebra/samples.hpp"

namespace ritz {
namespace {

/// The local backend, with factors of a fixed cost whose uses it counts.
template <class Scalar>
class CountingBackend final : public Backend<Scalar> {
public:
    static constexpr double cost = 25;

    CountingBackend(ThreadPool& pool, Cache& cache) : local_(pool, cache, statistics_) {}

    Factors<Scalar> factorise(const MatrixShare<Scalar>& matrix, const FreeUnknowns& free, Structure structure,
                              const SolverOptions& options) override {
        Factors<Scalar> factors = local_.factorise(matrix, free, structure, options);
        if (!factors.factorisation) return factors;
        ++factorisations;
        return {std::make_unique<Counted>(std::move(factors.factorisation), solves)};
    }
    std::unique_ptr<Iteration<Scalar>> prepare_iteration(const MatrixShare<Scalar>&, const Equations<Scalar>&,
                                                         const SolverOptions&) override {
        return nullptr;
    }

    double work() const { return cost * factorisations + solves; }

    int factorisations = 0;
    int solves = 0;

private:
    class Counted final : public Factorisation<Scalar> {
    public:
        Counted(std::unique_ptr<Factorisation<Scalar>> factors, int& solves)
            : factors_(std::move(factors)), solves_(solves) {}
        void solve(std::span<const Scalar> b, std::span<Scalar> x, Orientation orientation) override {
            ++solves_;
            factors_->solve(b, x, orientation);
        }
        double bytes() const override { return factors_->bytes(); }
        double cost_in_solves() const override { return cost; }

    private:
        std::unique_ptr<Factorisation<Scalar>> factors_;
        int& solves_;
    };

    SolverStatistics statistics_;
    LocalBackend<Scalar> local_;
};

template <class Scalar>
class Lineages : public testing::Test {
protected:
    static constexpr Index side = 16;
    static constexpr Index size = side * side;

    /// Transport on a grid, whose odd unknowns are a field of their own, measured in `unit`.
    SparseMatrix<Scalar> transport(double drift, double shift, double unit = 1) {
        SparseMatrix<Scalar> matrix{pattern};
        Scalar mass = shift;
        if constexpr (is_complex<Scalar>) mass.imag(shift);
        for_each_entry(grid_laplacian(side, drift), [&](Index row, Index column, double value) {
            matrix.values.push_back((value + (row == column ? mass : 0)) / (column % 2 == 1 ? unit : 1));
        });
        FieldLayout layout{std::vector<std::uint8_t>(size), {0, 1}};
        for (Index row = 1; row < size; row += 2) layout.fields[row] = 1;
        matrix.origin = std::make_shared<MatrixOrigin>(MatrixOrigin{std::make_shared<FieldLayout>(layout)});
        return matrix;
    }

    /// Solves `count` systems, from the last solution on, and gives the largest error beside its field.
    double error_of_solving(SparseMatrix<Scalar> entries, double unit = 1, int count = 1,
                            Orientation orientation = Orientation::plain) {
        const MatrixShare<Scalar> matrix = kept.emplace_back(shared(std::move(entries)));
        Equations<Scalar> equations(matrix, pool);
        const auto solver = prepare_in_lineage(matrix, {}, CacheKey("test"), equations, backend, cache, pool);
        double error = 0;
        for (int turn = 0; turn < count; ++turn) {
            std::vector<Scalar> exact = samples.vector(size);
            for (Index row = 1; row < size; row += 2) exact[row] *= unit;
            const std::vector<Scalar> b =
                times(orientation == Orientation::plain ? *matrix.part() : adjoint(*matrix.part()), exact);
            solver->solve({matrix, orientation, b}, x, {});
            for (Index row = 0; row < size; ++row)
                error = std::max(error, std::abs(x[row] - exact[row]) / (row % 2 == 1 ? unit : 1));
        }
        return error;
    }

    ThreadPool pool{1};
    Cache cache;
    CountingBackend<Scalar> backend{pool, cache};
    Samples<Scalar> samples{1};
    PatternPtr pattern = grid_laplacian(side).pattern;
    std::vector<MatrixPtr<Scalar>> kept;
    std::vector<Scalar> x = std::vector<Scalar>(size);
};
TYPED_TEST_SUITE(Lineages, Scalars);

TYPED_TEST(Lineages, SlowChangesShareFactorsAndLoseNoDigitsInAnyUnits) {
    for (const double unit : {1.0, 1e-18, 1e18}) {
        const int before = this->backend.factorisations;
        for (int step = 0; step < 30; ++step)
            ASSERT_LT(this->error_of_solving(this->transport(1 + 1e-3 * step, 0.1, unit), unit), 2e-12) << unit;
        EXPECT_LE(this->backend.factorisations - before, 5) << unit;
    }
}

TYPED_TEST(Lineages, AdjointSystemsAreServedToo) {
    for (int step = 0; step < 4; ++step)
        EXPECT_LT(this->error_of_solving(this->transport(1 + 1e-3 * step, 0.1), 1, 1, Orientation::adjoint), 2e-12);
    EXPECT_EQ(this->backend.factorisations, 1);
}

TYPED_TEST(Lineages, FactorsAreRenewedAsTheMatrixDriftsAway) {
    constexpr int steps = 100;
    for (int step = 0; step < steps; ++step)
        ASSERT_LT(this->error_of_solving(this->transport(0.003 * step, 0.1)), 2e-12);
    EXPECT_GT(this->backend.factorisations, 2);
    EXPECT_LT(this->backend.work(), 0.6 * steps * this->backend.cost);
}

TYPED_TEST(Lineages, TwoProblemsOfOnePatternKeepTheirOwnFactors) {
    for (int step = 0; step < 5; ++step)
        for (const double shift : {0.1, 100.0})
            ASSERT_LT(this->error_of_solving(this->transport(1 + 1e-4 * step, shift)), 2e-12);
    EXPECT_EQ(this->backend.factorisations, 2);
}

TYPED_TEST(Lineages, AMatrixThatServesOftenGetsItsOwnFactors) {
    this->error_of_solving(this->transport(1, 0.1));
    EXPECT_LT(this->error_of_solving(this->transport(1.01, 0.1), 1, 100), 2e-12);
    EXPECT_EQ(this->backend.factorisations, 2);
    EXPECT_LT(this->backend.solves, 110 + this->backend.cost);
}

TYPED_TEST(Lineages, VainAttemptsCostLittle) {
    // Shifts among the eigenvalues make matrices that look alike and act differently.
    constexpr int steps = 60;
    for (int step = 0; step < steps; ++step)
        ASSERT_LT(this->error_of_solving(this->transport(0, step % 2 == 0 ? -0.77 : 1e-3)), 1e-9);
    EXPECT_LT(this->backend.work(), 1.15 * steps * (this->backend.cost + 1));
}

TYPED_TEST(Lineages, AFarStartIsDropped) {
    this->error_of_solving(this->transport(1, 0.1));
    std::ranges::fill(this->x, 1e40);
    EXPECT_LT(this->error_of_solving(this->transport(1.001, 0.1)), 2e-12);
    EXPECT_EQ(this->backend.factorisations, 1);
}

} // namespace
} // namespace ritz
