#include "algebra/linear_solver.hpp"

#include "algebra/prepared_solver.hpp"
#include "algebra/sparse/row_builder.hpp"
#include "algebra/sparse/shared_matrix.hpp"
#include "algebra/vector_operations.hpp"
#include "base/communicator.hpp"
#include "base/memory.hpp"

#include <chrono>
#include <limits>
#include <string_view>

namespace ritz {
namespace {

class Stopwatch {
public:
    explicit Stopwatch(double& total) : total_(total) {}
    Stopwatch(const Stopwatch&) = delete;
    Stopwatch& operator=(const Stopwatch&) = delete;
    ~Stopwatch() { total_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count(); }

private:
    double& total_;
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// The options that what is prepared depends on.
struct Recipe {
    explicit Recipe(const SolverOptions& options)
        : method(options.method), pivoting(options.pivoting), multigrid(options.multigrid) {}

    bool operator==(const Recipe&) const = default;

    SolverMethod method;
    Pivoting pivoting;
    bool multigrid;
};

template <class Scalar>
std::size_t fingerprint(const SparseMatrix<Scalar>& matrix) {
    const std::span values(matrix.values);
    return std::hash<std::string_view>()({reinterpret_cast<const char*>(values.data()), values.size_bytes()});
}

/// CG makes a positive `veps` smaller at each solve, which in a time loop would soon ask for the impossible.
double reachable(double eps) {
    return eps > 0 ? std::max(eps, std::numeric_limits<double>::epsilon()) : eps;
}

template <class Scalar>
void check_system(const SparseMatrix<Scalar>& matrix, std::span<const Scalar> b, std::size_t unknown_count) {
    const Index size = matrix.row_count();
    if (size == 0 && matrix.column_count() == 0 && !b.empty()) fail_unset_matrix();
    if (size != matrix.column_count())
        fail("cannot solve a system with a {} x {} matrix: it must be square", size, matrix.column_count());
    if (std::ssize(b) != size)
        fail("cannot solve a system with a {0} x {0} matrix and a right side of size {1}", size, b.size());
    if (unknown_count != b.size())
        fail("the solution of a system of size {} does not fit an array of size {}", size, unknown_count);
}

} // namespace

template <class Scalar>
class SolverCache::Store {
public:
    Store(ThreadPool& pool, Statistics& statistics, OtherSolvers* others)
        : pool_(pool), statistics_(statistics), others_(others), direct_(pool, statistics) {}

    /// The matrix and the options are copied, as a preconditioner's script may change the originals.
    void solve(MatrixPtr<Scalar> matrix, SolverOptions options, VectorView<Scalar> b, VectorSpan<Scalar> x,
               Orientation orientation) {
        check_system(*matrix, b, x.size());
        if (b.empty()) return;
        if (options.variable_eps && *options.variable_eps != 0) options.eps = reachable(*options.variable_eps);
        const bool summed = options.summed_over && !options.is_iterative();
        std::vector<Scalar> copy;
        if (summed || (std::less()(b.data(), x.data() + x.size()) && std::less()(x.data(), b.data() + b.size()))) {
            copy.assign(b.begin(), b.end());
            b = copy;
        }
        if (summed) {
            options.summed_over->sum(copy);
            matrix = sum_of_parts(*options.summed_over, matrix);
        }
        const bool delegated = others_ != nullptr && others_->serves(options);
        if (!delegated) matrix = whole_matrix(std::move(matrix));
        const std::shared_ptr<PreparedSolver<Scalar>> solver = delegated ? nullptr : solver_for(matrix, options);
        const Stopwatch stopwatch(statistics_.solve_seconds);
        ++statistics_.solves;
        if (!all_finite<Scalar>(x)) std::fill(x.begin(), x.end(), Scalar{});
        if (!all_finite<Scalar>(b))
            throw Error("the right side of the system has a value that is not finite",
                        "an expression may divide by zero, or an earlier step may have blown up");
        if (delegated)
            others_->solve(matrix, options, b, x, orientation);
        else
            solver->solve(*matrix, options, b, x, orientation);
        if (!all_finite<Scalar>(x)) fail_singular("the solution is not finite");
    }

private:
    struct Entry {
        MatrixPtr<Scalar> matrix;
        Recipe recipe;
        std::shared_ptr<PreparedSolver<Scalar>> solver;
        /// An equal matrix has come back after the first was let go.
        bool recurring = false;
    };

    std::shared_ptr<PreparedSolver<Scalar>> solver_for(const MatrixPtr<Scalar>& matrix, const SolverOptions& options) {
        const Recipe recipe(options);
        for (const Entry& entry : entries_)
            if (entry.matrix == matrix && entry.recipe == recipe) return entry.solver;

        const Stopwatch stopwatch(statistics_.factorisation_seconds);
        Entry added{matrix, recipe};
        const auto equal = std::find_if(entries_.begin(), entries_.end(), [&](const Entry& entry) {
            return entry.recipe == recipe && entry.matrix->values == matrix->values &&
                   same_pattern(entry.matrix->pattern, matrix->pattern);
        });
        if (equal != entries_.end()) {
            added.solver = equal->solver;
            added.recurring = equal->recurring;
            if (is_abandoned(*equal)) {
                added.recurring = true;
                entries_.erase(equal);
            }
        } else if (!forgotten_.empty()) {
            added.recurring = std::find(forgotten_.begin(), forgotten_.end(), fingerprint(*matrix)) != forgotten_.end();
        }
        make_room();
        if (!added.solver && options.is_iterative()) added.solver = prepare_iterative(*matrix, options, pool_);
        if (!added.solver) added.solver = direct_.prepare(*matrix, options);
        return entries_.emplace_back(std::move(added)).solver;
    }

    /// The last sum is kept for as long as no rank's part changes.
    MatrixPtr<Scalar> sum_of_parts(const Communicator& ranks, const MatrixPtr<Scalar>& part) {
        if (ranks.combined(part == last_part_, Combination::all) == 0) last_sum_ = sum_over(ranks, *part);
        last_part_ = part;
        return last_sum_;
    }

    /// Whether only this cache holds the matrix.
    bool is_abandoned(const Entry& entry) const {
        const auto same = [&](const Entry& other) { return other.matrix == entry.matrix; };
        return entry.matrix.use_count() == std::count_if(entries_.begin(), entries_.end(), same);
    }

    /// Of the abandoned matrices, keeps the latest few that have come back before. The others leave a fingerprint,
    /// which only serves to tell that they come back.
    void make_room() {
        constexpr std::size_t most_fingerprints = 32;
        constexpr double surely_affordable = 32e6;
        int places_left = 8;
        double bytes = 0;
        for (std::size_t index = entries_.size(); index-- > 0;) {
            const Entry& entry = entries_[index];
            if (!is_abandoned(entry)) continue;
            if (entry.recurring && places_left-- > 0) {
                bytes += entry.solver->bytes();
                if (bytes < surely_affordable || bytes < memory_limit_bytes() / 8) continue;
            }
            if (forgotten_.size() == most_fingerprints) forgotten_.erase(forgotten_.begin());
            forgotten_.push_back(fingerprint(*entry.matrix));
            entries_.erase(entries_.begin() + static_cast<std::ptrdiff_t>(index));
        }
    }

    ThreadPool& pool_;
    Statistics& statistics_;
    OtherSolvers* others_;
    DirectSolvers<Scalar> direct_;
    /// The latest comes last.
    std::vector<Entry> entries_;
    std::vector<std::size_t> forgotten_;
    MatrixPtr<Scalar> last_part_;
    MatrixPtr<Scalar> last_sum_;
};

SolverCache::SolverCache(ThreadPool& pool, std::unique_ptr<OtherSolvers> others)
    : others_(std::move(others)), real_(std::make_unique<Store<double>>(pool, statistics_, others_.get())),
      complex_(std::make_unique<Store<Complex>>(pool, statistics_, others_.get())) {}

SolverCache::~SolverCache() = default;

void SolverCache::solve(const MatrixPtr<double>& matrix, const SolverOptions& options, VectorView<double> b,
                        VectorSpan<double> x, Orientation orientation) {
    real_->solve(matrix, options, b, x, orientation);
}

void SolverCache::solve(const MatrixPtr<Complex>& matrix, const SolverOptions& options, VectorView<Complex> b,
                        VectorSpan<Complex> x, Orientation orientation) {
    complex_->solve(matrix, options, b, x, orientation);
}

} // namespace ritz
