#include "algebra/direct/triangular_factors.hpp"

#include <algorithm>

namespace ritz {

template <class Scalar>
TriangularFactors<Scalar>::TriangularFactors(std::vector<Triangle<Scalar>> triangles, std::vector<Scalar> pivots,
                                             bool is_hermitian, double work, ThreadPool& pool)
    : inverse_pivots_(std::move(pivots)), is_hermitian_(is_hermitian), work_(work) {
    for (Scalar& pivot : inverse_pivots_) pivot = 1.0 / pivot;
    for (Triangle<Scalar>& triangle : triangles)
        sides_.push_back({{std::move(triangle.matrix), pool}, std::move(triangle.unknowns)});
    scratch_.resize(std::max(sides_.front().triangle.work_size(), sides_.back().triangle.work_size()));
}

/// The adjoint system is the transposed one, for the conjugates of `b` and `x`.
template <class Scalar>
void TriangularFactors<Scalar>::solve(std::span<const Scalar> b, std::span<Scalar> x, Orientation orientation) {
    const bool transposes = orientation == Orientation::adjoint && !is_hermitian_;
    const Side& first = transposes ? sides_.back() : sides_.front();
    const Side& second = transposes ? sides_.front() : sides_.back();
    const auto conjugate_if = [](bool condition, Scalar value) { return condition ? conjugate(value) : value; };
    const std::size_t size = inverse_pivots_.size();
    for (std::size_t i = 0; i < size; ++i) scratch_[i] = conjugate_if(transposes, b[first.unknowns[i]]);
    first.triangle.solve(scratch_.data());
    for (std::size_t i = 0; i < size; ++i) scratch_[i] = conjugate_if(is_hermitian_, scratch_[i] * inverse_pivots_[i]);
    second.triangle.solve_transposed(scratch_.data());
    for (std::size_t i = 0; i < size; ++i)
        x[second.unknowns[i]] = conjugate_if(transposes || is_hermitian_, scratch_[i]);
}

template <class Scalar>
double TriangularFactors<Scalar>::bytes() const {
    auto total = static_cast<double>((inverse_pivots_.size() + scratch_.size()) * sizeof(Scalar));
    for (const Side& side : sides_)
        total += side.triangle.bytes() + static_cast<double>(side.unknowns.size() * sizeof(Index));
    return total;
}

template <class Scalar>
double TriangularFactors<Scalar>::cost_in_solves() const {
    return work_in_solves<Scalar>(work_, sides_.front().triangle.reads() + sides_.back().triangle.reads());
}

template class TriangularFactors<double>;
template class TriangularFactors<Complex>;

} // namespace ritz
