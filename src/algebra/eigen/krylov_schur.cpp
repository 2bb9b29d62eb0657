// With C the operator, V the first m vectors of the basis and v the next, each cycle ends at C V = V H + v b^T.
// The Schur form H = Q T Q^H makes that C (V Q) = (V Q) T + v (b^T Q), which still holds if only the leading columns
// are kept. The entries of b^T Q are the residuals of those columns.
#include "algebra/eigen/krylov_schur.hpp"

#include "algebra/eigen/krylov_basis.hpp"
#include "algebra/eigen/rescaling.hpp"
#include "algebra/vector_operations.hpp"

#include <limits>
#include <random>

namespace ritz {
namespace {

/// A vector with a smaller share outside the basis brings nothing new.
constexpr double least_novelty = 1e-10;

template <class Scalar>
class KrylovSchur {
public:
    KrylovSchur(const EigenProblem<Scalar>& problem, const EigenSolvers<Scalar>& dense, ThreadPool& threads)
        : problem_(problem), dense_(dense), size_(static_cast<Index>(problem.basis_size)),
          basis_(static_cast<Index>(problem.size), size_ + 1, threads), projection_(std::size_t(size_) * size_) {}

    std::optional<EigenPairs<Scalar>> run() {
        constexpr Integer most_restarts = 300;
        if (!start(problem_.start)) return std::nullopt;
        std::vector<Complex> earlier;
        for (Integer restart = 0; restart <= std::min(problem_.restart_limit, most_restarts); ++restart) {
            if (!extend()) return std::nullopt;
            const SchurForm<Scalar> form = dense_.schur(projection_, size_);
            const auto count = static_cast<Index>(problem_.count);
            const Index wanted = count + (splits_pair(form, count) ? 1 : 0);
            const Index converged = count_converged(form, wanted);
            if (converged == wanted) {
                if (count == 1 || !improves_on(earlier, form)) return extract(form, wanted);
                // One starting vector leads to one vector of a multiple value, so another must find nothing larger.
                earlier.assign(form.values.begin(), form.values.begin() + count);
                restart_from(form, wanted, wanted);
                if (!start({})) return std::nullopt;
                continue;
            }
            Index kept = (wanted + size_) / 2;
            if (splits_pair(form, kept)) kept += kept + 1 < size_ ? 1 : -1;
            restart_from(form, kept, converged);
        }
        return std::nullopt;
    }

private:
    std::size_t position(Index row, Index column) const { return std::size_t(column) * size_ + row; }
    Scalar residual(const SchurForm<Scalar>& form, Index column) const {
        return last_length_ * form.vectors[position(size_ - 1, column)];
    }
    bool splits_pair(const SchurForm<Scalar>& form, Index count) const {
        return count > 0 && count < size_ && form.triangle[position(count, count - 1)] != 0.0;
    }

    bool improves_on(std::span<const Complex> earlier, const SchurForm<Scalar>& form) const {
        const double margin = 1 + std::max(1e-8, 10 * problem_.tolerance);
        for (std::size_t k = 0; k < earlier.size(); ++k)
            if (std::abs(form.values[k]) > margin * std::abs(earlier[k])) return true;
        return earlier.empty();
    }

    /// Sets the vector after those that are kept: in the range of the operator, so that the conditions hold.
    /// An empty `seed` stands for a random one.
    bool start(std::vector<Scalar> seed) {
        while (std::ssize(seed) < problem_.size)
            seed.push_back(static_cast<double>(random_()) / std::minstd_rand::max() - 0.5);
        apply_iterated(problem_, seed, basis_.column(kept_));
        const std::vector<Scalar> multiples = basis_.orthonormalise(kept_);
        return std::real(multiples.back()) > least_novelty * euclidean_norm<Scalar>(multiples);
    }

    /// Arnoldi's steps, until the basis is full. False if the operator gives nothing new.
    bool extend() {
        for (Index column = kept_; column < size_; ++column) {
            apply_iterated(problem_, basis_.column(column), basis_.column(column + 1));
            const std::vector<Scalar> multiples = basis_.orthonormalise(column + 1);
            std::copy_n(multiples.begin(), std::min(column + 2, size_), &projection_[position(0, column)]);
            last_length_ = std::real(multiples.back());
            largest_image_ = std::max(largest_image_, euclidean_norm<Scalar>(multiples));
            if (!(last_length_ > least_novelty * largest_image_)) return false;
        }
        return true;
    }

    /// Of the leading columns. What is left of one spoils those after it, so the smallest value sets the tolerance.
    Index count_converged(const SchurForm<Scalar>& form, Index wanted) const {
        constexpr double rounding = 2 * std::numeric_limits<double>::epsilon();
        const double allowed = problem_.tolerance * std::abs(form.values[wanted - 1]);
        Index count = 0;
        while (count < wanted &&
               std::abs(residual(form, count)) <= std::max(allowed, rounding * std::abs(form.values[count])))
            ++count;
        return count - (splits_pair(form, count) ? 1 : 0);
    }

    /// The residuals of the columns that have `converged` are taken for zero, which no rounding then changes.
    void restart_from(const SchurForm<Scalar>& form, Index kept, Index converged) {
        basis_.combine(std::span(form.vectors).first(position(0, kept)), size_);
        std::ranges::copy(basis_.column(size_), basis_.column(kept).begin());
        std::ranges::fill(projection_, Scalar{});
        for (Index column = 0; column < kept; ++column) {
            std::copy_n(&form.triangle[position(0, column)], kept, &projection_[position(0, column)]);
            if (column >= converged) projection_[position(kept, column)] = residual(form, column);
        }
        kept_ = kept;
    }

    EigenPairs<Scalar> extract(const SchurForm<Scalar>& form, Index count) {
        std::vector<Scalar> corner(std::size_t(count) * count);
        for (Index column = 0; column < count; ++column)
            std::copy_n(&form.triangle[position(0, column)], count, &corner[std::size_t(column) * count]);
        EigenPairs<Scalar> pairs = dense_.all(std::move(corner), count);
        basis_.combine(std::span(form.vectors).first(position(0, count)), size_);
        basis_.combine(pairs.vectors, count);
        pairs.vectors.clear();
        for (Index column = 0; column < count; ++column)
            pairs.vectors.insert(pairs.vectors.end(), basis_.column(column).begin(), basis_.column(column).end());
        return pairs;
    }

    const EigenProblem<Scalar>& problem_;
    const EigenSolvers<Scalar>& dense_;
    /// m above.
    Index size_;
    KrylovBasis<Scalar> basis_;
    /// H by columns. b has only its last entry.
    std::vector<Scalar> projection_;
    double last_length_ = 0;
    Index kept_ = 0;
    double largest_image_ = 0;
    std::minstd_rand random_;
};

} // namespace

template <class Scalar>
std::optional<EigenPairs<Scalar>> largest_by_krylov_schur(const EigenProblem<Scalar>& problem,
                                                          const EigenSolvers<Scalar>& dense) {
    // A restart needs room for a conjugate pair and a new vector.
    if (problem.basis_size < problem.count + 4) return std::nullopt;
    ThreadPool one_thread(1);
    return KrylovSchur<Scalar>(problem, dense, problem.threads ? *problem.threads : one_thread).run();
}

template std::optional<EigenPairs<double>> largest_by_krylov_schur(const EigenProblem<double>&,
                                                                   const EigenSolvers<double>&);
template std::optional<EigenPairs<Complex>> largest_by_krylov_schur(const EigenProblem<Complex>&,
                                                                    const EigenSolvers<Complex>&);

} // namespace ritz
