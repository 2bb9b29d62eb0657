#include "algebra/direct/small_cholesky.hpp"

#include "algebra/sparse/row_builder.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// The lower triangle of the free block, each row from its first stored entry to the diagonal. Fill stays inside it.
struct Envelope {
    std::size_t position(Index row, Index column) const { return diagonals[row] - (row - column); }

    FreeUnknowns free;
    std::vector<Index> first_columns;
    std::vector<std::size_t> diagonals;
};

template <class Scalar>
class EnvelopeFactor final : public Factorisation<Scalar> {
public:
    explicit EnvelopeFactor(std::shared_ptr<const Envelope> envelope)
        : envelope_(std::move(envelope)), entries_(envelope_->diagonals.back() + 1) {}

    /// False if a pivot is not positive.
    bool factorise(const SparseMatrix<Scalar>& matrix) {
        const auto& [free, first_columns, diagonals] = *envelope_;
        for (Index row = 0; row < free.count(); ++row) {
            for_each_in_row(matrix, free.rows[row], [&, &places = free.places](Index column, Scalar value) {
                if (places[column] != no_index && places[column] <= row) at(row, places[column]) = value;
            });
            for (Index column = first_columns[row]; column <= row; ++column) {
                Scalar rest = at(row, column);
                for (Index k = std::max(first_columns[row], first_columns[column]); k < column; ++k)
                    rest -= at(row, k) * conjugate(at(column, k));
                if (column == row && !(std::real(rest) > 0)) return false;
                at(row, column) = column < row ? rest / at(column, column) : Scalar(std::sqrt(std::real(rest)));
            }
        }
        return true;
    }

    /// The matrix is its own adjoint.
    void solve(std::span<const Scalar> b, std::span<Scalar> x, Orientation /*orientation*/) override {
        const auto& [free, first_columns, diagonals] = *envelope_;
        std::vector<Scalar> work(free.count());
        for (Index row = 0; row < free.count(); ++row) {
            Scalar rest = b[free.rows[row]];
            for (Index k = first_columns[row]; k < row; ++k) rest -= at(row, k) * work[k];
            work[row] = rest / at(row, row);
        }
        for (Index row = free.count() - 1; row >= 0; --row) {
            const Scalar value = x[free.rows[row]] = work[row] / at(row, row);
            for (Index k = first_columns[row]; k < row; ++k) work[k] -= conjugate(at(row, k)) * value;
        }
    }

    double bytes() const override { return static_cast<double>(entries_.size() * sizeof(Scalar)); }

private:
    Scalar& at(Index row, Index column) { return entries_[envelope_->position(row, column)]; }

    std::shared_ptr<const Envelope> envelope_;
    std::vector<Scalar> entries_;
};

template <class Scalar>
class EnvelopeAnalysis final : public Analysis<Scalar> {
public:
    explicit EnvelopeAnalysis(Envelope envelope) : envelope_(std::make_shared<Envelope>(std::move(envelope))) {}

    std::unique_ptr<Factorisation<Scalar>> factorise(const SparseMatrix<Scalar>& matrix, bool /*symmetric*/) override {
        auto factor = std::make_unique<EnvelopeFactor<Scalar>>(envelope_);
        return factor->factorise(matrix) ? std::move(factor) : nullptr;
    }

private:
    std::shared_ptr<const Envelope> envelope_;
};

} // namespace

template <class Scalar>
std::unique_ptr<Analysis<Scalar>> analyse_if_small(const SparseMatrix<Scalar>& matrix, const FreeUnknowns& free) {
    constexpr Index most_unknowns = 1000;
    constexpr std::size_t most_products = 100'000;
    if (free.count() > most_unknowns) return nullptr;
    Envelope envelope{free};
    std::size_t size = 0;
    std::size_t products = 0;
    for (Index row = 0; row < free.count(); ++row) {
        Index first = row;
        for_each_in_row(matrix, free.rows[row], [&](Index column, Scalar /*value*/) {
            if (free.places[column] != no_index) first = std::min(first, free.places[column]);
        });
        const std::size_t width = row - first + 1;
        size += width;
        products += width * width / 2;
        envelope.first_columns.push_back(first);
        envelope.diagonals.push_back(size - 1);
    }
    return products <= most_products ? std::make_unique<EnvelopeAnalysis<Scalar>>(std::move(envelope)) : nullptr;
}

template std::unique_ptr<Analysis<double>> analyse_if_small(const SparseMatrix<double>&, const FreeUnknowns&);
template std::unique_ptr<Analysis<Complex>> analyse_if_small(const SparseMatrix<Complex>&, const FreeUnknowns&);

} // namespace ritz
