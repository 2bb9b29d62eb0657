#include "algebra/direct/triangular.hpp"
#include "algebra/sparse/row_builder.hpp"
#include "modules/suitesparse/suitesparse.hpp"

#include <array>
#include <sys/mman.h>

namespace ritz {
namespace {

/// Has the kernel map a block's pages, without touching its content. A spare core does it ahead of CHOLMOD.
void populate(void* block, std::size_t bytes) {
    // Short calls let the other thread's own faults and allocations through.
    constexpr std::size_t step = 2 << 20;
    for (; std::align(step, step, block, bytes) != nullptr; bytes -= step) {
        madvise(block, step, MADV_POPULATE_WRITE);
        block = static_cast<char*>(block) + step;
    }
}

/// CHOLMOD's supernodes are panels as they stand, so their values are taken over and not copied.
template <class Scalar>
PanelMatrix<Scalar> panels_of(const cholmod_factor& factor, std::shared_ptr<Scalar[]> values) {
    const auto* first_columns = static_cast<const Integer*>(factor.super);
    const auto* row_starts = static_cast<const Integer*>(factor.pi);
    const auto* value_starts = static_cast<const Integer*>(factor.px);
    const auto* rows = static_cast<const Integer*>(factor.s);
    PanelMatrix<Scalar> matrix;
    matrix.panels.reserve(factor.nsuper);
    matrix.rows.reserve(factor.ssize - factor.n);
    for (std::size_t node = 0; node < factor.nsuper; ++node) {
        const Integer width = first_columns[node + 1] - first_columns[node];
        const Integer first_below = row_starts[node] + width;
        matrix.panels.push_back({static_cast<Index>(first_columns[node]), static_cast<Index>(width),
                                 static_cast<Index>(row_starts[node + 1] - first_below), matrix.rows.size(),
                                 static_cast<std::size_t>(value_starts[node])});
        matrix.rows.insert(matrix.rows.end(), rows + first_below, rows + row_starts[node + 1]);
    }
    matrix.values = std::move(values);
    return matrix;
}

template <class Scalar>
class CholeskyFactors final : public Factorisation<Scalar> {
public:
    CholeskyFactors(PanelMatrix<Scalar> panels, std::vector<Index> order, std::size_t bytes, ThreadPool& pool)
        : lower_(std::move(panels), pool), order_(std::move(order)), work_(lower_.work_size()),
          bytes_(static_cast<double>(bytes)) {}

    void solve(std::span<const Scalar> b, std::span<Scalar> x, Orientation) override {
        for (std::size_t i = 0; i < order_.size(); ++i) work_[i] = b[order_[i]];
        lower_.solve(work_.data());
        if constexpr (is_complex<Scalar>)
            for (Scalar& value : work_) value = conjugate(value);
        lower_.solve_transposed(work_.data());
        for (std::size_t i = 0; i < order_.size(); ++i) x[order_[i]] = conjugate(work_[i]);
    }

    double bytes() const override { return bytes_; }

private:
    LowerTriangle<Scalar> lower_;
    std::vector<Index> order_;
    std::vector<Scalar> work_;
    double bytes_;
};

template <class Scalar>
class CholeskyAnalysis final : public Analysis<Scalar> {
public:
    CholeskyAnalysis(const SparsityPattern& pattern, const FreeUnknowns& free, const OriginPtr& origin,
                     ThreadPool& pool)
        : pool_(pool) {
        cholmod_->common.supernodal = CHOLMOD_SUPERNODAL;
        symbolic_ = order_and_analyse(pattern, free, origin, pool, cholmod_);
        for (const Integer place : std::span(static_cast<const Integer*>(symbolic_->Perm), symbolic_->n))
            order_.push_back(free.rows[place]);
    }

    std::unique_ptr<Factorisation<Scalar>> factorise(const SparseMatrix<Scalar>& matrix, bool /*symmetric*/) override {
        cholmod_common& common = cholmod_->common;
        const std::size_t entries = symbolic_->xsize + symbolic_->maxcsize + 2 * matrix.values.size();
        require_factor_memory(static_cast<double>(entries * sizeof(Scalar) + 2 * symbolic_->ssize * sizeof(Integer)));
        const std::size_t bytes = symbolic_->xsize * sizeof(Scalar);
        const std::shared_ptr<Scalar[]> values(static_cast<Scalar*>(SuiteSparse_malloc(bytes, 1)), SuiteSparse_free);
        if (!values) fail_factor_memory();
        // The copy shares the symbolic arrays, which the numeric stage only reads.
        cholmod_factor factor = *symbolic_;
        factor.x = values.get();
        factor.xtype = is_complex<Scalar> ? CHOLMOD_COMPLEX : CHOLMOD_REAL;
        const std::size_t task_count = pool_.size() > 1 && bytes > 16'000'000 ? 2 : 1;
        pool_.run(task_count, [&](std::size_t task, int) {
            if (task == 0)
                compute(matrix, factor);
            else
                populate(values.get(), bytes);
        });
        cholmod_->check();
        const bool definite = common.status == CHOLMOD_OK;
        cholmod_l_free_work(&common);
        return definite ? std::make_unique<CholeskyFactors<Scalar>>(panels_of(factor, values), order_, bytes, pool_)
                        : nullptr;
    }

private:
    void compute(const SparseMatrix<Scalar>& matrix, cholmod_factor& factor) const {
        CompressedColumns<Scalar> lower = permuted_lower_triangle(matrix);
        cholmod_sparse view = symmetric_view(lower.starts, lower.rows, -1);
        view.x = lower.values.data();
        view.xtype = factor.xtype;
        std::array<double, 2> shift{};
        const BlasThreads threads(pool_, cholmod_->common.fl, cholmod_->common.lnz);
        cholmod_l_super_numeric(&view, nullptr, shift.data(), &factor, &cholmod_->common);
    }

    /// Given this, CHOLMOD makes no copies of its own. A column of a Hermitian matrix is its row, conjugated.
    CompressedColumns<Scalar> permuted_lower_triangle(const SparseMatrix<Scalar>& matrix) const {
        std::vector<Index> ranks(matrix.row_count(), no_index);
        for (Index rank = 0; rank < std::ssize(order_); ++rank) ranks[order_[rank]] = rank;
        CompressedColumns<Scalar> lower;
        lower.starts.reserve(order_.size() + 1);
        lower.rows.reserve(matrix.values.size() / 2 + order_.size());
        lower.values.reserve(lower.rows.capacity());
        for (const Index row : order_) {
            for_each_in_row(matrix, row, [&](Index column, Scalar value) {
                if (ranks[column] < ranks[row]) return;
                lower.rows.push_back(ranks[column]);
                lower.values.push_back(conjugate(value));
            });
            lower.starts.push_back(std::ssize(lower.rows));
        }
        return lower;
    }

    ThreadPool& pool_;
    std::shared_ptr<Cholmod> cholmod_ = std::make_shared<Cholmod>();
    FactorPtr symbolic_;
    /// The rows of the matrix, in the order of their elimination.
    std::vector<Index> order_;
};

} // namespace

template <class Scalar>
std::unique_ptr<Analysis<Scalar>> analyse_cholesky(const SparseMatrix<Scalar>& matrix, const FreeUnknowns& free,
                                                   const SolverOptions& /*options*/, ThreadPool& pool) {
    return std::make_unique<CholeskyAnalysis<Scalar>>(*matrix.pattern, free, matrix.origin, pool);
}

template std::unique_ptr<Analysis<double>> analyse_cholesky(const SparseMatrix<double>&, const FreeUnknowns&,
                                                            const SolverOptions&, ThreadPool&);
template std::unique_ptr<Analysis<Complex>> analyse_cholesky(const SparseMatrix<Complex>&, const FreeUnknowns&,
                                                             const SolverOptions&, ThreadPool&);

} // namespace ritz
