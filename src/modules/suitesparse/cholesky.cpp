#include "algebra/direct/triangular.hpp"
#include "modules/suitesparse/supernodal.hpp"

#include <cstdlib>
#include <sys/mman.h>

namespace ritz {
namespace {

/// Has the kernel map a block's pages, without touching its content. A spare core does it ahead of their use.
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
        const std::size_t entries = symbolic_->xsize + symbolic_->maxcsize;
        require_factor_memory(static_cast<double>(entries * sizeof(Scalar) + 2 * symbolic_->ssize * sizeof(Integer)));
        const std::size_t bytes = std::max<std::size_t>(symbolic_->xsize, 1) * sizeof(Scalar);
        const std::shared_ptr<Scalar[]> values(static_cast<Scalar*>(allocate_huge(bytes)), std::free);
        if (!values) fail_factor_memory();
        bool definite = false;
        const std::size_t task_count = pool_.size() > 1 && bytes > 16'000'000 ? 2 : 1;
        pool_.run(task_count, [&](std::size_t task, int) {
            if (task == 0)
                definite = compute(matrix, values.get());
            else
                populate(values.get(), bytes);
        });
        if (!definite) return nullptr;
        return std::make_unique<CholeskyFactors<Scalar>>(panels_of(*symbolic_, values), order_, bytes, pool_);
    }

private:
    bool compute(const SparseMatrix<Scalar>& matrix, Scalar* values) const {
        const BlasThreads threads(pool_, cholmod_->common.fl, cholmod_->common.lnz);
        try {
            return factorise_supernodes(matrix, order_, *symbolic_, values);
        } catch (const std::bad_alloc&) {
            fail_factor_memory();
        }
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
