#include "algebra/sparse/products.hpp"
#include "unit/algebra/samples.hpp"

#include <algorithm>

namespace ritz {
namespace {

template <class Scalar>
class Solvers : public testing::Test {
protected:
    /// Solves often enough for LU factors to be unpacked, in both orientations.
    void expect_solves(const SparseMatrix<Scalar>& matrix, const SolverOptions& options, double tolerance) {
        const MatrixPtr<Scalar> held = shared(matrix);
        for (int turn = 0; turn < 8; ++turn) {
            const bool plain = turn % 2 == 0;
            const std::vector<Scalar> exact = samples.vector(matrix.row_count());
            std::vector<Scalar> x(exact.size());
            solvers.template solve<Scalar>(held, options, times(plain ? matrix : adjoint(matrix), exact), x,
                                           plain ? Orientation::plain : Orientation::adjoint);
            ASSERT_LT(distance(x, exact), tolerance) << "turn " << turn;
        }
    }

    ThreadPool pool{2};
    Cache cache;
    LinearSolvers solvers{pool, cache};
    Samples<Scalar> samples{1};
};
TYPED_TEST_SUITE(Solvers, Scalars);

TYPED_TEST(Solvers, EveryMethodSolvesRandomSystemsWithPenalisedRows) {
    for (const Index size : {1, 2, 7, 40, 300}) {
        SparseMatrix<TypeParam> definite = this->samples.definite(size);
        SparseMatrix<TypeParam> general = Samples<TypeParam>::shifted(this->samples.matrix(size, size), 6);
        for (Index row = 1; row < size; row += 5)
            for (auto* matrix : {&definite, &general}) matrix->values[find_entry(*matrix->pattern, row, row)] = 1e30;
        for (const auto method :
             {SolverMethod::automatic, SolverMethod::umfpack, SolverMethod::cg, SolverMethod::gmres}) {
            this->expect_solves(definite, {.method = method, .eps = 1e-12}, 1e-9);
            if (method != SolverMethod::cg) this->expect_solves(general, {.method = method, .eps = 1e-12}, 1e-9);
        }
    }
}

// At this size the symmetric strategy gets 32-bit indices, and the other 64-bit ones.
TYPED_TEST(Solvers, BothStrategiesOfPivotingSolveSymmetricAndGeneralSystems) {
    for (const auto strategy : {Pivoting::Strategy::symmetric, Pivoting::Strategy::unsymmetric}) {
        const SolverOptions options{.method = SolverMethod::umfpack, .pivoting = {.strategy = strategy}};
        this->expect_solves(this->samples.definite(200), options, 1e-9);
        this->expect_solves(Samples<TypeParam>::shifted(this->samples.matrix(200, 200), 6), options, 1e-9);
    }
}

TYPED_TEST(Solvers, SolvesIndefiniteSystemsAndSaddlePoints) {
    const SparseMatrix<TypeParam> a = this->samples.definite(120);
    const SparseMatrix<TypeParam> tail = this->samples.matrix(30, 120);
    const SparseMatrix<TypeParam> identity = diagonal_matrix(std::vector<TypeParam>(30, 3));
    const SparseMatrix<TypeParam> b = linear_combination<TypeParam>(1, tail, 1, identity);
    const SparseMatrix<TypeParam> b_adjoint = adjoint(b);
    this->expect_solves(from_blocks<TypeParam>(150, 150, {{&a, 0, 0}, {&b, 120, 0}, {&b_adjoint, 0, 120}}), {}, 1e-9);
    this->expect_solves(Samples<TypeParam>::shifted(a, -19.5), {}, 1e-8);
}

class RealSolvers : public Solvers<double> {
protected:
    std::vector<double> solve(const MatrixPtr<double>& matrix, std::vector<double> b,
                              const SolverOptions& options = {}) {
        solvers.solve<double>(matrix, options, b, b);
        return b;
    }
};

TEST_F(RealSolvers, LargeFactorsGiveTheSameBitsOnOneThreadAndTwo) {
    for (const double drift : {0.0, 3.0}) {
        SparseMatrix<double> entries = Samples<double>::shifted(grid_laplacian(90, drift), 0.1);
        entries.origin = std::make_shared<MatrixOrigin>(MatrixOrigin{.coordinates = [] { return grid_points(90); }});
        const MatrixPtr<double> matrix = shared(std::move(entries));
        expect_solves(*matrix, {}, 1e-10);
        ThreadPool single(1);
        Cache own;
        LinearSolvers other(single, own);
        const std::vector<double> b = samples.vector(matrix->row_count());
        std::vector<double> x(b.size());
        for (int turn = 0; turn < 8; ++turn) other.solve<double>(matrix, {}, b, x);
        EXPECT_EQ(solve(matrix, b), x);
    }
}

TEST_F(RealSolvers, ReuseFollowsTheData) {
    SparseMatrix<double> matrix = samples.definite(50);
    const std::vector<double> b = samples.vector(50);
    for (int turn = 0; turn < 3; ++turn) solve(shared(matrix), b);
    EXPECT_EQ(solvers.statistics().factorisations, 1);
    matrix.values[find_entry(*matrix.pattern, 7, 7)] += 1;
    EXPECT_LT(distance(times(matrix, solve(shared(matrix), b)), b), 1e-12);
    matrix = Samples<double>::shifted(matrix, 1000);
    EXPECT_LT(distance(times(matrix, solve(shared(matrix), b)), b), 1e-12);
    EXPECT_EQ(solvers.statistics().factorisations, 2);
    EXPECT_EQ(solvers.statistics().analyses, 1);
}

TEST_F(RealSolvers, KeepsFactorsThatComeBackAndDropsTheOthers) {
    const SparseMatrix<double> matrix = Samples<double>::shifted(grid_laplacian(90), 0.1);
    const std::vector<double> b = samples.vector(matrix.row_count());
    // These are too far apart to lend each other their factors.
    const auto solve_scaled = [&](int exponent) { solve(shared(scaled(std::pow(10.0, exponent), matrix)), b); };
    for (int turn = 0; turn < 6; ++turn) solve_scaled(turn);
    const double one_set = cache.bytes();
    for (int turn = 0; turn < 6; ++turn) solve_scaled(10 + turn);
    EXPECT_LT(cache.bytes(), 1.1 * one_set);
    for (int turn = 0; turn < 15; ++turn) solve_scaled(20 + turn % 3);
    EXPECT_EQ(solvers.statistics().factorisations, 12 + 6);
}

TEST_F(RealSolvers, SingularSystemsAreSolvedOnlyIfTheyHaveASolution) {
    const auto matrix = shared(from_triplets<double>(2, 2, {{0, 0, 1}, {0, 1, 2}, {1, 0, 2}, {1, 1, 4}}));
    EXPECT_EQ(error_of([&] { solve(matrix, {1, 0}); }), "the matrix is singular");
    EXPECT_LT(distance(times(*matrix, solve(matrix, {1, 2})), {1, 2}), 1e-12);
    EXPECT_EQ(error_of([&] { solve(shared(from_triplets<double>(2, 2, {{0, 0, 1}})), {1, 1}); }),
              "the matrix is singular: row 1 is zero");
    const auto twice_the_same = shared(from_triplets<double>(2, 2, {{0, 0, 1}, {1, 0, 1}}));
    EXPECT_EQ(solve(twice_the_same, {1, 1}), (std::vector<double>{1, 0}));
    EXPECT_TRUE(error_of([&] { solve(twice_the_same, {1, 2}); }).starts_with("the matrix is singular"));
    for (const Index side : {2, 3, 4, 9}) {
        const MatrixPtr<double> neumann = shared(grid_laplacian(side));
        const std::vector<double> b = times(*neumann, samples.vector(side * side));
        EXPECT_LT(distance(times(*neumann, solve(neumann, b)), b), 1e-10);
    }
}

TEST_F(RealSolvers, BadSystemsAreExplained) {
    const MatrixPtr<double> matrix = shared(samples.definite(30));
    EXPECT_EQ(error_of([&] { solve(matrix, {1, 2}); }),
              "cannot solve a system with a 30 x 30 matrix and a right side of size 2");
    EXPECT_EQ(error_of([&] { solve(matrix, std::vector<double>(30, NAN)); }),
              "the right side of the system has a value that is not finite");
    const SolverOptions hurried{.method = SolverMethod::cg, .iteration_limit = 1};
    EXPECT_TRUE(error_of([&] { solve(matrix, samples.vector(30), hurried); }).starts_with("CG did not converge"));
}

} // namespace
} // namespace ritz
