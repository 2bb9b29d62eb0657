#include "algebra/dense/blas.hpp"
#include "algebra/direct/small_cholesky.hpp"
#include "algebra/prepared_solver.hpp"
#include "algebra/sparse/row_builder.hpp"
#include "algebra/vector_operations.hpp"

namespace ritz {
namespace {

template <class Scalar>
const Analysers<Scalar>& analysers() {
    const auto& module = load_blas_module<SuiteSparseModule>("suitesparse");
    if constexpr (is_complex<Scalar>)
        return module.complex;
    else
        return module.real;
}

template <class Scalar>
std::unique_ptr<Analysis<Scalar>> analyse_for_cholesky(const SparseMatrix<Scalar>& matrix, const FreeUnknowns& free,
                                                       const SolverOptions& options, ThreadPool& pool) {
    if (auto small = analyse_if_small(matrix, free)) return small;
    return analysers<Scalar>().cholesky(matrix, free, options, pool);
}

/// The matrix with the last bits of its diagonal changed. Whether a matrix that is singular in exact arithmetic, as
/// a pure Neumann problem's is, meets a zero pivot or a tiny one is chance, and scripts count on the tiny one.
template <class Scalar>
SparseMatrix<Scalar> nudged(SparseMatrix<Scalar> matrix) {
    for (Index row = 0; row < matrix.row_count(); ++row)
        if (const Index entry = find_entry(*matrix.pattern, row, row); entry != no_index)
            matrix.values[entry] *= 1 + 1e-15 * (1 + row % 3);
    return matrix;
}

struct Accuracy {
    /// The largest residual of a row beside the size of the terms that it could sum.
    double backward_error = 0;
    /// The largest residual beside the largest entry of the right side.
    double unexplained = 0;
};

template <class Scalar>
class DirectSolver final : public PreparedSolver<Scalar> {
public:
    DirectSolver(Reduction<Scalar> reduction, std::unique_ptr<Factorisation<Scalar>> factors, bool singular,
                 bool polish)
        : reduction_(std::move(reduction)), factors_(std::move(factors)), singular_(singular), polish_(polish) {}

    void solve(const SparseMatrix<Scalar>& matrix, const SolverOptions& options, std::span<const Scalar> b,
               std::span<Scalar> x, Orientation orientation) override {
        right_.assign(b.begin(), b.end());
        reduction_.fix(b, x, orientation);
        reduction_.move_to_right_side(x, right_, orientation);
        if (factors_) {
            factors_->solve(right_, x, orientation);
            if (is_check_due()) refine(matrix, options, x, orientation);
        }
        reduction_.complete(x, orientation);
    }

    double bytes() const override { return factors_ ? factors_->bytes() : 0; }

private:
    /// A check costs up to half a solve, so factors that have passed the first ones get few more.
    bool is_check_due() {
        constexpr Integer period = 32;
        return checks_owed_ > 0 || singular_ || later_solves_++ % period == 2;
    }

    void refine(const SparseMatrix<Scalar>& matrix, const SolverOptions& options, std::span<Scalar> x,
                Orientation orientation) {
        constexpr double good_enough = 1e-13;
        constexpr int most_steps = 4;
        constexpr int checks_after_a_poor_one = 18;
        if (std::all_of(x.begin(), x.end(), [](Scalar value) { return value == 0.0; })) return;
        std::vector<Scalar> residual;
        Accuracy accuracy = measure(matrix, x, orientation, residual);
        const bool polish = std::exchange(polish_, false);
        const bool accurate = accuracy.backward_error <= good_enough;
        for (int step = 0; step < most_steps && accuracy.backward_error > (step == 0 && polish ? 0 : good_enough);
             ++step) {
            std::vector<Scalar> refined(x.size());
            factors_->solve(residual, refined, orientation);
            add_multiple<Scalar>(1, x, refined);
            const Accuracy next = measure(matrix, refined, orientation, residual);
            if (!(next.backward_error < std::max(accuracy.backward_error, good_enough))) break;
            std::copy(refined.begin(), refined.end(), x.begin());
            if (std::exchange(accuracy, next).backward_error < 2 * next.backward_error) break;
        }
        checks_owed_ = accurate ? std::max(checks_owed_ - 1, 0) : checks_after_a_poor_one;
        check_solution(accuracy.unexplained, singular_, options);
    }

    Accuracy measure(const SparseMatrix<Scalar>& matrix, std::span<const Scalar> x, Orientation orientation,
                     std::vector<Scalar>& residual) const {
        const FreeUnknowns& free = reduction_.free();
        residual = right_;
        std::vector<double> row_sizes(x.size());
        for (const Index row : free.rows) {
            Scalar sum = 0;
            double size = 0;
            for_each_in_row(matrix, row, [&](Index column, Scalar value) {
                if (free.places[column] == no_index) return;
                if (orientation == Orientation::plain) {
                    sum += value * x[column];
                    size += magnitude(value);
                } else {
                    residual[column] -= conjugate(value) * x[row];
                    row_sizes[column] += magnitude(value);
                }
            });
            residual[row] -= sum;
            row_sizes[row] += size;
        }
        const auto largest = [&](std::span<const Scalar> vector) {
            double result = 0;
            for (const Index row : free.rows) result = std::max(result, magnitude(vector[row]));
            return result;
        };
        const double solution_size = largest(x);
        if (solution_size == 0) return {};
        Accuracy accuracy{.unexplained = largest(residual) / largest(right_)};
        for (const Index row : free.rows)
            accuracy.backward_error =
                std::max(accuracy.backward_error, magnitude(residual[row]) / (row_sizes[row] * solution_size));
        return accuracy;
    }

    Reduction<Scalar> reduction_;
    /// Null if every unknown is fixed.
    std::unique_ptr<Factorisation<Scalar>> factors_;
    /// The factors are those of the nudged matrix: they serve only the systems that have a solution.
    bool singular_;
    /// The first solve takes a step of refinement whatever its residual, which wins digits if it is ill-conditioned.
    bool polish_;
    std::vector<Scalar> right_;
    /// How many solves in a row must be accurate before they are only checked now and then.
    int checks_owed_ = 2;
    Integer later_solves_ = 0;
};

} // namespace

template <class Scalar>
auto DirectSolvers<Scalar>::structure_of(const PatternPtr& pattern, const std::vector<Index>& fixed,
                                         const Pivoting& pivoting) -> Structure& {
    const auto found = std::find_if(structures_.begin(), structures_.end(), [&](const Structure& known) {
        return known.fixed == fixed && known.pivoting == pivoting && same_pattern(known.pattern, pattern);
    });
    if (found != structures_.end()) {
        std::rotate(found, found + 1, structures_.end());
        return structures_.back();
    }
    // A large pattern that no one else holds belonged to a mesh that is gone.
    std::erase_if(structures_, [](const Structure& known) {
        return known.pattern.use_count() == 1 && known.pattern->columns.size() > 1'000'000;
    });
    constexpr std::size_t most_structures = 6;
    if (structures_.size() == most_structures) structures_.erase(structures_.begin());
    return structures_.emplace_back(Structure{pattern, fixed, pivoting});
}

template <class Scalar>
std::unique_ptr<PreparedSolver<Scalar>> DirectSolvers<Scalar>::prepare(const SparseMatrix<Scalar>& matrix,
                                                                       const SolverOptions& options) {
    Reduction<Scalar> reduction(matrix);
    const FreeUnknowns& free = reduction.free();
    std::unique_ptr<Factorisation<Scalar>> factors;
    bool singular = false;
    bool polish = false;
    if (free.count() > 0) {
        const auto factorise = [&](std::unique_ptr<Analysis<Scalar>>& analysis, Analyser<Scalar> analyse,
                                   const SparseMatrix<Scalar>& values) {
            if (!analysis) {
                analysis = analyse(matrix, free, options, pool_);
                ++statistics_.analyses;
            }
            factors = analysis->factorise(values);
            ++statistics_.factorisations;
        };
        Structure& structure = structure_of(matrix.pattern, reduction.fixed(), options.pivoting);
        if (options.method == SolverMethod::automatic && !structure.indefinite &&
            may_be_positive_definite(matrix, free)) {
            factorise(structure.cholesky, analyse_for_cholesky<Scalar>, matrix);
            structure.indefinite = !factors;
            if (!factors) structure.cholesky = nullptr;
        }
        // Beside an analysis, one more solve costs nothing.
        polish = !factors && !structure.lu;
        if (!factors) factorise(structure.lu, analysers<Scalar>().lu, matrix);
        singular = !factors;
        if (singular) factorise(structure.lu, analysers<Scalar>().lu, nudged(matrix));
        if (!factors) fail_singular();
    }
    return std::make_unique<DirectSolver<Scalar>>(std::move(reduction), std::move(factors), singular, polish);
}

template class DirectSolvers<double>;
template class DirectSolvers<Complex>;

} // namespace ritz
