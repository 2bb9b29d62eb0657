#include "algebra/multigrid/smoother.hpp"

#include "algebra/multigrid/colouring.hpp"
#include "algebra/vector_operations.hpp"

#include <ranges>

namespace ritz {
namespace {

/// Gauss-Jordan elimination that leaves out each unknown whose pivot is lost, as that of a held one is.
template <int Size>
void invert(std::array<double, std::size_t(Size) * Size>& block) {
    constexpr double least_share_left = 1e-4;
    const auto at = [&](int i, int j) -> double& { return block[i * Size + j]; };
    std::array<double, Size> diagonal{};
    for (int k = 0; k < Size; ++k) diagonal[k] = std::abs(at(k, k));
    for (int k = 0; k < Size; ++k) {
        const double inverse = at(k, k) > least_share_left * diagonal[k] ? 1 / at(k, k) : 0;
        at(k, k) = 1;
        for (int j = 0; j < Size; ++j) at(k, j) *= inverse;
        for (int i = 0; i < Size; ++i) {
            if (i == k) continue;
            const double factor = std::exchange(at(i, k), 0);
            for (int j = 0; j < Size; ++j) at(i, j) -= factor * at(k, j);
        }
    }
}

template <int Size>
class GaussSeidel final : public Smoother {
public:
    GaussSeidel(const BlockMatrix& matrix, std::span<const double> damping, const Seam& seam, ThreadPool& pool)
        : seam_(seam), pool_(pool), crossing_(of_seam_rows(matrix, false)),
          from_interior_(std::size_t(seam.count) * Size) {
        const BlockMatrix within_seam = seam.completed(of_seam_rows(matrix, true), pool);
        const Colouring interior(matrix, seam.count, pool);
        const Colouring of_seam(within_seam, 0, pool);
        add_runs(matrix, interior, damping, interior_);
        add_runs(within_seam, of_seam, damping, seam_runs_);
    }

    void start(std::span<const double> b, std::span<double> x, std::span<double> residual) override {
        forward(x, [&](const Run& run, Index row, Index node) {
            store(x, node, solve(run, row, less_earlier(load(b, node), run, row, x)));
        });
        backward([&](const Run& run, Index row, Index node) {
            const Vector later = product<true>(run.upper, run, row, x);
            store(x, node, minus(load(x, node), solve(run, row, later)));
            if (!residual.empty()) store(residual, node, minus(minus(load(b, node), later), own_term(run, row, x)));
        });
        if (residual.empty()) return;
        forward(x, [&](const Run& run, Index row, Index node) {
            store(residual, node, less_earlier(load(residual, node), run, row, x));
        });
    }

    void improve(std::span<const double> b, std::span<double> x, std::span<double> steps) override {
        forward(x, [&](const Run& run, Index row, Index node) {
            const Vector step = solve(run, row, residual_of(run, row, b, x));
            store(steps, node, step);
            store(x, node, plus(load(x, node), step));
        });
        backward([&](const Run& run, Index row, Index node) {
            const Vector change = solve(run, row, product<true>(run.upper, run, row, steps));
            store(steps, node, minus(load(steps, node), change));
            store(x, node, minus(load(x, node), change));
        });
    }

    void find_residual(std::span<const double> b, std::span<const double> x, std::span<double> residual) override {
        forward(x, [&](const Run& run, Index row, Index node) { store(residual, node, residual_of(run, row, b, x)); });
    }

    double bytes() const override {
        std::size_t sum = 0;
        for (const Stages* stages : {&interior_, &seam_runs_})
            for (const Run& run : std::views::join(*stages))
                sum += run.lower.bytes() + run.upper.bytes() + 2 * run.diagonals.size() * sizeof(Block);
        return static_cast<double>(sum) + crossing_.bytes();
    }

private:
    using Vector = std::array<double, Size>;
    using Block = std::array<float, std::size_t(Size) * Size>;

    struct Run {
        Index first = 0;
        /// Each row is stored divided by its unit, as a penalty is beyond the range of single precision.
        std::vector<double> units;
        BlockRows<float> lower;
        BlockRows<float> upper;
        std::vector<Block> diagonals;
        /// Of E.
        std::vector<Block> inverses;
    };
    /// The runs of each colour.
    using Stages = std::vector<std::vector<Run>>;

    static Vector load(std::span<const double> vector, Index node) {
        Vector values;
        std::copy_n(vector.data() + std::size_t(node) * Size, Size, values.data());
        return values;
    }
    static void store(std::span<double> vector, Index node, const Vector& values) {
        std::copy_n(values.data(), Size, vector.data() + std::size_t(node) * Size);
    }
    static Vector plus(Vector a, const Vector& b) {
        for (int i = 0; i < Size; ++i) a[i] += b[i];
        return a;
    }
    static Vector minus(Vector a, const Vector& b) {
        for (int i = 0; i < Size; ++i) a[i] -= b[i];
        return a;
    }
    static Vector times(double factor, const Block& block, const Vector& x) {
        Vector y{};
        for (int i = 0; i < Size; ++i) {
            for (int j = 0; j < Size; ++j) y[i] += block[i * Size + j] * x[j];
            y[i] *= factor;
        }
        return y;
    }
    /// E^-1 value, and D x.
    static Vector solve(const Run& run, Index row, const Vector& value) {
        return times(1 / run.units[row], run.inverses[row], value);
    }
    static Vector own_term(const Run& run, Index row, std::span<const double> x) {
        return times(run.units[row], run.diagonals[row], load(x, run.first + row));
    }
    template <bool Backwards = false>
    static Vector product(const BlockRows<float>& rows, const Run& run, Index row, std::span<const double> x) {
        Vector sum{};
        rows.add_product<Size, Size, Backwards>(row, x.data(), sum);
        for (double& entry : sum) entry *= run.units[row];
        return sum;
    }

    /// value - L x
    Vector less_earlier(const Vector& value, const Run& run, Index row, std::span<const double> x) const {
        const Vector rest = minus(value, product(run.lower, run, row, x));
        return run.first < seam_.count ? minus(rest, load(from_interior_, run.first + row)) : rest;
    }

    Vector residual_of(const Run& run, Index row, std::span<const double> b, std::span<const double> x) const {
        const Vector rest = minus(load(b, run.first + row), own_term(run, row, x));
        return less_earlier(minus(rest, product(run.upper, run, row, x)), run, row, x);
    }

    template <class Step>
    void forward(std::span<const double> x, const Step& step) {
        const auto sweep = [&](const std::vector<Run>& runs) {
            pool_.run(runs.size(), [&](std::size_t task, int /*worker*/) {
                const Run& run = runs[task];
                for (Index row = 0; row < std::ssize(run.diagonals); ++row) step(run, row, run.first + row);
            });
        };
        std::ranges::for_each(interior_, sweep);
        if (!seam_.ranks) return;
        std::ranges::fill(from_interior_, 0);
        crossing_.add_product(1, x, from_interior_, pool_);
        seam_.add_up(from_interior_);
        std::ranges::for_each(seam_runs_, sweep);
    }

    template <class Step>
    void backward(const Step& step) {
        for (const Stages* stages : {&seam_runs_, &interior_})
            std::for_each(stages->rbegin(), stages->rend(), [&](const std::vector<Run>& runs) {
                pool_.run(runs.size(), [&](std::size_t task, int /*worker*/) {
                    const Run& run = runs[task];
                    for (auto row = static_cast<Index>(run.diagonals.size()); row-- > 0;)
                        step(run, row, run.first + row);
                });
            });
    }

    BlockMatrix of_seam_rows(const BlockMatrix& matrix, bool columns_in_seam) const {
        return {seam_.count, columns_in_seam ? seam_.count : matrix.column_count(), matrix.shape(), pool_,
                [&](Index row, RowSum& blocks) {
                    matrix.for_each_in_row(row, [&](Index column, const double* block) {
                        if ((column < seam_.count) == columns_in_seam) blocks.add(column, block);
                    });
                }};
    }

    void add_runs(const BlockMatrix& matrix, const Colouring& colouring, std::span<const double> damping,
                  Stages& stages) {
        std::vector<Run> runs(colouring.run_count());
        pool_.run(runs.size(), [&](std::size_t number, int /*worker*/) {
            runs[number] = make_run(matrix, colouring, static_cast<int>(number), damping);
        });
        stages.resize(colouring.colour_count());
        for (int number = 0; number < colouring.run_count(); ++number)
            stages[colouring.colour_of(number)].push_back(std::move(runs[number]));
    }

    static Run make_run(const BlockMatrix& matrix, const Colouring& colouring, int number,
                        std::span<const double> damping) {
        Run run{colouring.first_of(number)};
        const Index end = colouring.first_of(number + 1);
        std::array<std::size_t, 2> counts{};
        for (Index node = run.first; node < end; ++node)
            matrix.for_each_in_row(node, [&](Index column, const double* /*block*/) {
                if (column != node) ++counts[colouring.is_before(column, node) ? 0 : 1];
            });
        for (std::size_t side = 0; BlockRows<float> * rows : {&run.lower, &run.upper}) {
            rows->columns.reserve(counts[side]);
            rows->values.resize(counts[side++] * Size * Size);
        }
        for (Index node = run.first; node < end; ++node)
            add_row(run, matrix, colouring, node, damping.empty() ? 0 : damping[node]);
        return run;
    }

    static void add_row(Run& run, const BlockMatrix& matrix, const Colouring& colouring, Index node, double damping) {
        std::array<double, std::size_t(Size) * Size> pivot{};
        if (const double* diagonal = matrix.find(node, node)) std::copy_n(diagonal, pivot.size(), pivot.data());
        const double largest = largest_magnitude<double>(pivot);
        const double factor = 1 / run.units.emplace_back(std::isnormal(largest) ? largest : 1);
        matrix.for_each_in_row(node, [&](Index column, const double* block) {
            if (column == node) return;
            BlockRows<float>& rows = colouring.is_before(column, node) ? run.lower : run.upper;
            float* const target = rows.values.data() + rows.columns.size() * pivot.size();
            for (std::size_t k = 0; k < pivot.size(); ++k) target[k] = static_cast<float>(factor * block[k]);
            rows.columns.push_back(column);
        });
        run.lower.end_row();
        run.upper.end_row();
        for (double& entry : pivot) entry *= factor;
        std::ranges::copy(pivot, run.diagonals.emplace_back().begin());
        for (int i = 0; i < Size; ++i) pivot[i * (Size + 1)] *= 1 + damping;
        invert<Size>(pivot);
        std::ranges::copy(pivot, run.inverses.emplace_back().begin());
    }

    Seam seam_;
    ThreadPool& pool_;
    /// The seam's rows in this rank's other columns, and the ranks' sum of their products with the last vector.
    BlockMatrix crossing_;
    std::vector<double> from_interior_;
    Stages interior_;
    Stages seam_runs_;
};

} // namespace

std::unique_ptr<Smoother> make_smoother(const BlockMatrix& matrix, std::span<const double> damping, const Seam& seam,
                                        ThreadPool& pool) {
    std::unique_ptr<Smoother> smoother;
    with_node_size(matrix.shape().height,
                   [&](auto size) { smoother = std::make_unique<GaussSeidel<size>>(matrix, damping, seam, pool); });
    return smoother;
}

} // namespace ritz
