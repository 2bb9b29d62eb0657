#include "parallel/team_system.hpp"

#include "algebra/reduction.hpp"
#include "algebra/sparse/row_builder.hpp"
#include "parallel/job.hpp"
#include "parallel/numbering.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace ritz {
namespace {

/// The rank that has most of a block's entries. The blocks of a whole matrix are dealt out in runs.
std::vector<Integer> block_owners(const Communicator& ranks, const SparseMatrix<double>& matrix, int block_size) {
    const Integer count = matrix.row_count() / block_size;
    const std::vector<Index>& starts = matrix.pattern->row_starts;
    std::vector<Integer> owners(count);
    for (Integer block = 0; block < count; ++block) {
        const Integer entries = starts[(block + 1) * block_size] - starts[block * block_size];
        owners[block] = matrix.ranks ? entries * ranks.size() + ranks.rank() : block * ranks.size() / count;
    }
    if (matrix.ranks) ranks.combine(owners, Combination::maximum);
    for (Integer& owner : owners) owner %= ranks.size();
    return owners;
}

/// What `solver=`, `eps=` and their like mean to PETSc, followed by `sparams=`.
std::string petsc_options(const SolverOptions& options, bool symmetric) {
    std::string text;
    if (options.eps < 0)
        text = fmt::format("-ksp_rtol 0 -ksp_atol {}", -options.eps);
    else
        text = fmt::format("-ksp_rtol {}", options.eps);
    if (options.iteration_limit > 0) text += fmt::format(" -ksp_max_it {}", options.iteration_limit);

    const bool by_cg = options.method == SolverMethod::cg;
    if (options.is_iterative()) {
        const bool cg = by_cg || (symmetric && options.method != SolverMethod::gmres);
        text += fmt::format(" -ksp_type {} -ksp_gmres_restart {} -pc_type {}", cg ? "cg" : "gmres",
                            std::min<Integer>(options.krylov_dimension, 1000), options.multigrid ? "hypre" : "jacobi");
        text += " -ksp_initial_guess_nonzero -ksp_converged_use_min_initial_residual_norm";
    } else if (options.parameters.find("-pc_type") == std::string::npos) {
        text += symmetric ? " -ksp_type preonly -pc_type cholesky" : " -ksp_type preonly -pc_type lu";
    }
    return text + " " + options.parameters;
}

} // namespace

/// This rank's rows, with what the other ranks assembled for them. A column may come more than once in a row.
class TeamSystem::Rows {
public:
    Rows(const TeamSystem& system, const SparseMatrix<double>& matrix) : rows_(system.own_rows_), own_(matrix) {
        const Communicator& ranks = *system.ranks_;
        std::vector<Bytes> messages(ranks.size());
        for (int other = 0; matrix.ranks && other < ranks.size(); ++other) {
            if (other == ranks.rank()) continue;
            std::vector<Triplet<double>> entries;
            const Index first = system.starts_[other];
            for (Index number = first; number < system.starts_[other + 1]; ++number)
                for_each_in_row(matrix, system.rows_[number], [&](Index column, double value) {
                    entries.push_back({number - first, column, value});
                });
            messages[other] = to_bytes<Triplet<double>>(entries);
        }
        Bytes all;
        for (const Bytes& message : ranks.exchange(messages)) all += message;
        received_ = from_triplets(std::ssize(rows_), matrix.column_count(), from_bytes<Triplet<double>>(all));
    }

    template <class Visit>
    void for_each_entry(Index local, const Visit& visit) const {
        for_each_in_row(own_, rows_[local], visit);
        for_each_in_row(received_, local, visit);
    }

private:
    std::span<const Index> rows_;
    const SparseMatrix<double>& own_;
    SparseMatrix<double> received_;
};

TeamSystem::TeamSystem(CommunicatorPtr ranks, const SparseMatrix<double>& matrix, const std::vector<int>& fields)
    : ranks_(std::move(ranks)), rows_(matrix.row_count()), numbers_(rows_.size()), starts_(ranks_->size() + 1) {
    const int block_size = block_size_of(fields);
    const std::vector<Integer> owners = block_owners(*ranks_, matrix, block_size);
    for (const Integer owner : owners) starts_[owner + 1] += block_size;
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    std::vector<Index> next = starts_;
    for (Index row = 0; row < matrix.row_count(); ++row) {
        numbers_[row] = next[owners[row / block_size]]++;
        rows_[numbers_[row]] = row;
    }
    const Index count = starts_[ranks_->rank() + 1] - starts_[ranks_->rank()];
    own_rows_ = std::span(rows_).subspan(starts_[ranks_->rank()], count);

    matrix_ = Job::of_process().module().make_matrix(ranks_, {count, count, block_size});
    KrylovSettings settings;
    for (const Index row : fields.empty() ? std::span<const Index>() : own_rows_)
        settings.fields.push_back(fields[row]);
    matrix_->configure(std::move(settings));
}

void TeamSystem::find_fixed(const Rows& rows) {
    fixed_diagonal_.assign(rows_.size(), 0);
    own_diagonal_.clear();
    const Integer none = std::ssize(rows_);
    Integer empty_row = none;
    Integer infinite_row = none;
    for (Index local = 0; local < std::ssize(own_rows_); ++local) {
        const Index row = own_rows_[local];
        double diagonal = 0;
        double others = 0;
        rows.for_each_entry(local, [&](Index column, double value) {
            if (column == row)
                diagonal += value;
            else
                others += std::abs(value);
        });
        own_diagonal_.push_back(diagonal);
        if (!std::isfinite(diagonal + others)) infinite_row = std::min<Integer>(infinite_row, row);
        if (diagonal == 0 && others == 0) empty_row = std::min<Integer>(empty_row, row);
        if (fixes_unknown(std::abs(diagonal), others)) fixed_diagonal_[row] = diagonal;
    }
    infinite_row = ranks_->combined(infinite_row, Combination::minimum);
    if (infinite_row != none) fail_not_finite(infinite_row);
    empty_row = ranks_->combined(empty_row, Combination::minimum);
    if (empty_row != none) fail_zero_row(empty_row);
    ranks_->sum(fixed_diagonal_);
}

void TeamSystem::load(const SparseMatrix<double>& matrix, const SolverOptions& options) {
    const Rows rows(*this, matrix);
    find_fixed(rows);
    if (singular_) allow_zero_pivots(false);
    couplings_.clear();
    for (Index local = 0; local < std::ssize(own_rows_); ++local)
        if (!is_fixed(own_rows_[local]))
            rows.for_each_entry(local, [&](Index column, double value) {
                if (is_fixed(column)) couplings_.push_back({local, column, value});
            });
    matrix_->set_rows([&](Index local, MatrixRow& entries) {
        const Index row = own_rows_[local];
        // PETSc's preconditioners want the diagonal stored, even where it is zero.
        entries.add(numbers_[row], is_fixed(row) ? 1 : 0);
        if (is_fixed(row)) return;
        rows.for_each_entry(local, [&](Index column, double value) {
            if (column == row)
                entries.values.front() += value;
            else if (!is_fixed(column))
                entries.add(numbers_[column], value);
        });
    });
    const bool chosen_by_script = options.parameters.find("-pc_type") != std::string::npos;
    constexpr double rounding = 1e-14;
    const bool share_is_symmetric =
        !chosen_by_script && is_symmetric(matrix, rounding, [this](Index row) { return is_fixed(row); });
    const std::string wanted = petsc_options(options, ranks_->combined(share_is_symmetric, Combination::all) != 0);
    if (wanted != std::exchange(options_, wanted)) matrix_->add_options(wanted);
}

void TeamSystem::solve(std::span<const double> b, std::span<double> x, const SolverOptions& options) {
    std::vector<double> right_side;
    std::vector<double> solution;
    for (const Index row : own_rows_) {
        right_side.push_back(is_fixed(row) ? 0 : b[row]);
        solution.push_back(is_fixed(row) ? 0 : x[row]);
    }
    for (const auto [local, column, value] : couplings_)
        right_side[local] -= value * (b[column] / fixed_diagonal_[column]);
    solve_own_rows(right_side, solution, options);
    if (options.iteration_count && options.is_iterative()) *options.iteration_count = matrix_->iteration_count();
    if (!std::exchange(has_solved_, true)) warn_of_unused_options(options);

    solution = from_bytes<double>(ranks_->concatenate(to_bytes<double>(solution)));
    for (Index row = 0; row < std::ssize(x); ++row)
        x[row] = is_fixed(row) ? b[row] / fixed_diagonal_[row] : solution[numbers_[row]];
}

void TeamSystem::allow_zero_pivots(bool allowed) {
    singular_ = allowed;
    matrix_->add_options(allowed ? "-mat_mumps_icntl_24 1" : "-mat_mumps_icntl_24 0");
}

/// As in a serial run, a singular system that has solutions gives one of them.
void TeamSystem::solve_own_rows(std::span<const double> b, std::span<double> x, const SolverOptions& options) {
    bool solved = false;
    try {
        matrix_->solve(b, x, Orientation::plain);
        solved = true;
    } catch (const ZeroPivot&) {
        // Inverse iteration needs the very direction that would be set aside.
        if (singular_ || options.accepts_singular) throw;
    }
    if (!solved) {
        allow_zero_pivots(true);
        std::fill(x.begin(), x.end(), 0.0);
        matrix_->solve(b, x, Orientation::plain);
    }
    check_solution(unexplained(b, x), singular_, options);
}

/// The largest residual beside the largest entry of the right side, or zero if there is no reason to doubt `x`.
double TeamSystem::unexplained(std::span<const double> b, std::span<const double> x) const {
    std::array<double, 2> largest{};
    auto& [term, right_side] = largest;
    for (std::size_t local = 0; local < b.size(); ++local) {
        term = std::max(term, std::abs(own_diagonal_[local] * x[local]));
        right_side = std::max(right_side, std::abs(b[local]));
    }
    ranks_->combine(largest, Combination::maximum);
    if (right_side == 0 || !(singular_ || drowns_right_side(term, right_side))) return 0;
    std::vector<double> image(b.size());
    matrix_->multiply(x, image, Orientation::plain);
    double residual = 0;
    for (std::size_t local = 0; local < b.size(); ++local)
        residual = std::max(residual, std::abs(b[local] - image[local]));
    ranks_->combine({&residual, 1}, Combination::maximum);
    return residual / right_side;
}

void TeamSystem::warn_of_unused_options(const SolverOptions& options) const {
    std::string names;
    for (const std::string& name : matrix_->unused_options())
        if ((options.parameters + " ").find("-" + name + " ") != std::string::npos) names += " -" + name;
    if (!names.empty() && options.warn) options.warn("PETSc had no use for these options of `sparams=`:" + names);
}

} // namespace ritz
