#include "algebra/linear_solvers.hpp"

#include "algebra/blocks/automatic.hpp"
#include "algebra/failures.hpp"
#include "algebra/lineage.hpp"
#include "algebra/sparse/digests.hpp"
#include "base/stopwatch.hpp"

#include <limits>

namespace ritz {
namespace {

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

/// What `make` gives from `matrix`, for as long as that lives. With `ranks`, they all make it or none does.
template <class Scalar, class Make>
MatrixPtr<Scalar> derived(Cache& cache, std::string_view kind, const MatrixPtr<Scalar>& matrix,
                          const Communicator* ranks, const Make& make) {
    CacheKey key(kind);
    key.add_object(matrix);
    MatrixPtr<Scalar> result = cache.find<const SparseMatrix<Scalar>>(key);
    if (ranks != nullptr ? ranks->combined(result != nullptr, Combination::all) != 0 : result != nullptr) return result;
    result = std::make_shared<SparseMatrix<Scalar>>(make());
    cache.keep(std::move(key), result, static_cast<double>(result->values.size() * (sizeof(Scalar) + sizeof(Index))),
               matrix);
    return result;
}

/// The ranks' sum of `part`. One rank's part may stay while another's changes, so the key holds them all.
template <class Scalar>
MatrixPtr<Scalar> summed(Cache& cache, const MatrixPtr<Scalar>& part, const Communicator& ranks) {
    const Bytes all = ranks.concatenate(to_bytes<std::uint64_t>(matrix_digest(cache, part)));
    return derived(cache, "sum of " + all, part, &ranks, [&] { return sum_over(ranks, *part); });
}

/// Adds the options that a solver is prepared with.
void add_recipe(CacheKey& key, const SolverOptions& options, bool of_team) {
    key.add_list(std::array{double(options.method), double(options.multigrid), double(options.pivoting.strategy),
                            options.pivoting.tolerance, options.pivoting.diagonal_tolerance,
                            double(options.is_iterative() && options.eps < 0), double(options.may_iterate),
                            double(options.multigrid && options.has_stop_test)});
    if (!of_team) return;
    key.add_list(options.parameters);
    key.add_list(
        std::array{std::min(options.eps, 0.0), double(options.iteration_limit), double(options.krylov_dimension)});
}

template <class Scalar>
bool is_left_to_petscs_iteration(const MatrixShare<Scalar>& matrix, const SolverOptions& options,
                                 const SolverHost& host) {
    if constexpr (is_complex<Scalar>)
        return options.is_iterative();
    else
        return options.is_iterative() && !model_for(matrix, options, host);
}

/// Tells the host that a solve is over, however it ends.
class Report {
public:
    explicit Report(const SolverHost& host) : host_(host) {}
    Report(const Report&) = delete;
    Report& operator=(const Report&) = delete;
    ~Report() {
        if (host_.report) host_.report({});
    }

private:
    const SolverHost& host_;
};

} // namespace

template <class Scalar>
class LinearSolvers::Prepared {
public:
    template <class MakeSolver>
    Prepared(const MatrixShare<Scalar>& matrix, ThreadPool& pool, const MakeSolver& make_solver)
        : equations_(matrix, pool), solver_(equations_.free().count() > 0 ? make_solver(equations_) : nullptr) {}

    /// `b` and `x` do not overlap.
    void solve(const MatrixShare<Scalar>& matrix, const SolverOptions& options, std::span<const Scalar> b,
               std::span<Scalar> x, Orientation orientation) {
        const Reduction<Scalar>& reduction = equations_.reduction();
        const std::vector<Scalar> right_side = reduction.right_side(matrix, b, orientation);
        reduction.clear_held(x);
        if (solver_) solver_->solve({matrix, orientation, right_side}, x, options);
        const Index contradicted = reduction.complete(matrix, b, x, orientation);
        if (contradicted == no_index || options.accepts_singular) return;
        const std::string cause =
            fmt::format("the conditions fix every unknown of row {}, and do not satisfy it", contradicted);
        // Boundary values that are merely interpolated do that in a corner cell, and harm nothing else.
        if (!options.warn || !matrix.origin()) fail_singular(cause);
        options.warn(fmt::format("the matrix is singular: {}; the result solves the other rows", cause));
    }

    /// Tells a solution that is too large from one that does not exist, by solving for a smaller right side.
    [[noreturn]] void explain_infinity(const MatrixShare<Scalar>& matrix, SolverOptions options,
                                       std::span<const Scalar> b, Orientation orientation) {
        const double size = largest_magnitude<Scalar>(b);
        std::vector<Scalar> smaller(b.begin(), b.end());
        for (Scalar& entry : smaller) entry /= size;
        std::vector<Scalar> x(b.size());
        options.warn = [](const std::string& /*message*/) {};
        solve(matrix, options, smaller, x, orientation);
        if (!all_finite<Scalar>(x)) fail_singular("the solution is not finite");
        throw NumericalFailure(
            fmt::format("the solution overflows, as the right side reaches {:.2g}", size),
            "earlier steps may have blown up, as an explicit scheme does if its time step is too long");
    }

    double bytes() const { return equations_.bytes() + (solver_ ? solver_->bytes() : 0); }

private:
    Equations<Scalar> equations_;
    /// Null if no unknown is free.
    std::unique_ptr<FreeSolver<Scalar>> solver_;
};

template <class Scalar>
Backend<Scalar>& LinearSolvers::backend(bool of_team) {
    if (of_team) return *team_backend_;
    if constexpr (is_complex<Scalar>)
        return complex_;
    else
        return real_;
}

template <class Scalar>
std::unique_ptr<FreeSolver<Scalar>> LinearSolvers::make_solver(const MatrixShare<Scalar>& matrix,
                                                               Equations<Scalar>& equations,
                                                               const SolverOptions& options, bool of_team) {
    if constexpr (!is_complex<Scalar>) {
        const auto make_direct = [this, &equations, of_team](const MatrixShare<double>& same,
                                                             const SolverOptions& direct) {
            return make_plain_solver(same, equations, direct, of_team);
        };
        if (auto model = model_for(matrix, options, host_))
            return prepare_from_model(matrix, std::move(model), equations, options, {pool_, cache_, host_, statistics_},
                                      make_direct);
    }
    return make_plain_solver(matrix, equations, options, of_team);
}

template <class Scalar>
std::unique_ptr<FreeSolver<Scalar>> LinearSolvers::make_plain_solver(const MatrixShare<Scalar>& matrix,
                                                                     Equations<Scalar>& equations,
                                                                     const SolverOptions& options, bool of_team) {
    if (options.is_iterative() || of_team) {
        cache_.make_room();
        Backend<Scalar>& chosen = backend<Scalar>(of_team);
        return options.is_iterative()
                   ? follow_stop_test(equations, chosen.prepare_iteration(matrix, equations, options))
                   : prepare_direct(matrix, equations, chosen, options);
    }
    CacheKey family(is_complex<Scalar> ? "complex lineages" : "real lineages");
    family.add_list(pattern_digest(cache_, matrix.part()->pattern));
    add_recipe(family, options, false);
    return prepare_in_lineage(matrix, options, std::move(family), equations, backend<Scalar>(false), cache_, pool_);
}

template <class Scalar>
auto LinearSolvers::prepared_for(const MatrixShare<Scalar>& matrix, const SolverOptions& options,
                                 const CommunicatorPtr& ranks) -> std::shared_ptr<Prepared<Scalar>> {
    CacheKey key(is_complex<Scalar> ? "complex solver" : "real solver");
    const Bytes digest = to_bytes<std::uint64_t>(matrix_digest(cache_, matrix.part()));
    key.add_list(ranks ? ranks->concatenate(digest) : digest);
    key.add_number(matrix.is_whole());
    if (ranks) key.add_object(ranks);
    add_recipe(key, options, ranks != nullptr);
    auto prepared = cache_.find<Prepared<Scalar>>(key);
    // Each rank's cache makes its own room.
    if (ranks && ranks->combined(prepared != nullptr, Combination::all) == 0) prepared = nullptr;
    if (!prepared) {
        const Stopwatch stopwatch(statistics_.factorisation_seconds);
        prepared = std::make_shared<Prepared<Scalar>>(matrix, pool_, [&](Equations<Scalar>& equations) {
            return make_solver(matrix, equations, options, ranks != nullptr);
        });
        cache_.keep(key, prepared, prepared->bytes());
    }
    cache_.hold(key, matrix.part());
    return prepared;
}

template <class Scalar>
void LinearSolvers::solve(MatrixShare<Scalar> matrix, SolverOptions options, VectorView<Scalar> b, VectorSpan<Scalar> x,
                          Orientation orientation) {
    check_system(*matrix.part(), b, x.size());
    if (b.empty()) return;
    matrix.require_team();
    if (options.variable_eps && *options.variable_eps != 0) options.eps = reachable(*options.variable_eps);
    const bool sums = options.summed_over && !options.is_iterative();
    std::vector<Scalar> copy;
    if (sums || (std::less()(b.data(), x.data() + x.size()) && std::less()(x.data(), b.data() + b.size()))) {
        copy.assign(b.begin(), b.end());
        b = copy;
    }
    if (sums) {
        options.summed_over->sum(copy);
        matrix = summed(cache_, matrix.part(), *options.summed_over);
    }
    // A script's preconditioner wants whole vectors.
    const CommunicatorPtr ranks =
        team_backend_ != nullptr && !options.has_preconditioner() ? team_backend_->ranks() : nullptr;
    if (ranks) team_backend_->adapt(options);
    if (!ranks && !matrix.is_whole()) matrix = matrix.gather();
    if (ranks && orientation == Orientation::adjoint && is_left_to_petscs_iteration(matrix, options, host_)) {
        orientation = Orientation::plain;
        matrix = matrix.with_part(
            derived(cache_, "adjoint", matrix.part(), nullptr, [&] { return adjoint(*matrix.part()); }));
    }

    const Stopwatch stopwatch(statistics_.seconds);
    const Report report(host_);
    const std::shared_ptr<Prepared<Scalar>> prepared = prepared_for(matrix, options, ranks);
    ++statistics_.solves;
    if (!all_finite<Scalar>(x)) std::fill(x.begin(), x.end(), Scalar{});
    if (!all_finite<Scalar>(b))
        throw NumericalFailure("the right side of the system has a value that is not finite",
                               "an expression may divide by zero, or an earlier step may have blown up");
    prepared->solve(matrix, options, b, x, orientation);
    if (!all_finite<Scalar>(x)) prepared->explain_infinity(matrix, options, b, orientation);
}

template void LinearSolvers::solve(MatrixShare<double>, SolverOptions, VectorView<double>, VectorSpan<double>,
                                   Orientation);
template void LinearSolvers::solve(MatrixShare<Complex>, SolverOptions, VectorView<Complex>, VectorSpan<Complex>,
                                   Orientation);

} // namespace ritz
