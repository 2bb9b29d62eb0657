#include "algebra/direct/dense_front.hpp"

#include "base/assert.hpp"

namespace ritz {
namespace {

/// A pivot is at least some share of the largest entry in its column. The later shares serve only where the first would
/// delay so many that the fill got out of hand, as strong convection does: a step of refinement then costs less.
/// A symmetric matrix has fewer, since an exchange of rows is then the better way out.
constexpr std::array general_thresholds{1e-2, 1e-4, 1e-6};
constexpr std::array symmetric_thresholds{0.1, 1e-2};
/// How many pivots update the window at once, and how many columns it has.
constexpr Index batch_size = 24;
constexpr Index window_size = 120;

template <class Scalar>
double largest_part(Scalar value) {
    return std::max(std::abs(std::real(value)), std::abs(std::imag(value)));
}

} // namespace

template <class Scalar>
void DenseFront<Scalar>::reset(Index summed, Index height, ThreadPool* pool) {
    RITZ_ASSERT(0 < summed && summed <= height);
    pool_ = pool;
    summed_ = summed;
    height_ = height;
    stride_ = round_up_to_line<Scalar>(height);
    // Columns that are a multiple of a large power of two apart would compete for the same places in the caches.
    if (stride_ * sizeof(Scalar) % 1024 == 0) stride_ += line_length<Scalar>;
    // Each side is followed by two spare columns, which the kernels may read the start of.
    const std::size_t bytes = (summed + 2) * stride_ * sizeof(Scalar);
    for (int side = 0; side < sides_; ++side) {
        if (bytes > panels_[side].bytes()) {
            panels_[side] = {};
            panels_[side] = Buffer(bytes + std::min<std::size_t>(bytes, 1 << 19));
        }
        clear_columns(side, summed, summed + 2);
        labels_[side].resize(summed);
    }
    trial_ = column(0, summed);
    weights_ = column(0, summed + 1);
    pivots_.resize(summed);
    next_ = window_level_ = far_level_ = 0;
    window_end_ = std::min(summed, window_size);
}

template <class Scalar>
void DenseFront<Scalar>::clear_columns(int side, Index first, Index end) {
    std::fill(column(side, first), column(side, end), Scalar{});
}

template <class Scalar>
void DenseFront<Scalar>::set_weight(Index row, double weight) {
    weights_[row] = weight;
    if constexpr (is_complex<Scalar>) weights_[row].imag(weight);
}

template <class Scalar>
Index DenseFront<Scalar>::eliminate() {
    if (structure_ == Structure::perhaps_definite) {
        while (next_ < summed_ && try_pivot(0)) advance();
        return next_;
    }
    const Index delays_allowed = height_ == summed_ ? 0 : 4 + (height_ - summed_) / 32;
    using Shares = std::span<const double>;
    for (const double threshold : sides_ == 2 ? Shares(general_thresholds) : Shares(symmetric_thresholds)) {
        take_pivots(threshold);
        if (summed_ - next_ <= delays_allowed) break;
    }
    update_window();
    update_beyond_window();
    return next_;
}

/// A column that was refused may pass after the others. Only a root has no later front to leave it to.
template <class Scalar>
void DenseFront<Scalar>::take_pivots(double threshold) {
    const Index most_sweeps = height_ == summed_ ? summed_ : 3;
    for (Index sweep = 0, before = no_index; sweep < most_sweeps && next_ > before; ++sweep) {
        before = next_;
        for (Index end = summed_; next_ < end;) {
            if (try_pivot(threshold))
                advance();
            else
                postpone(--end);
        }
    }
}

template <class Scalar>
bool DenseFront<Scalar>::try_pivot(double threshold) {
    update_next_column(0, trial_, 1);
    if (structure_ == Structure::perhaps_definite) {
        trial_[next_] = std::real(trial_[next_]);
        if (!(std::real(trial_[next_]) > 0)) return false;
    } else {
        const Index row = choose_row(threshold);
        if (row == no_index) return false;
        if (row != next_) swap_rows(row);
    }
    pivots_[next_] = trial_[next_];
    weights_[next_] = 0;
    const Scalar inverse = 1.0 / trial_[next_];
    const Index top = round_down_to_line<Scalar>(next_);
    kernels_.update_column({column(0, next_) + top, trial_ + top, height_ - top, inverse});
    if (sides_ == 2) update_next_column(1, column(1, next_), inverse);
    return true;
}

template <class Scalar>
void DenseFront<Scalar>::update_next_column(int side, Scalar* target, Scalar scale) const {
    const Index depth = next_ - window_level_;
    RITZ_ASSERT(depth < batch_size);
    std::array<Scalar, batch_size> factors;
    const Scalar* entry = column(sides_ - 1 - side, window_level_) + next_;
    for (Index k = 0; k < depth; ++k, entry += stride_)
        factors[k] =
            pivots_[window_level_ + k] * (structure_ == Structure::perhaps_definite ? conjugate(*entry) : *entry);
    const Index top = round_down_to_line<Scalar>(next_);
    kernels_.update_column({target + top, column(side, next_) + top, height_ - top, scale,
                            column(side, window_level_) + top, stride_, factors.data(), depth});
}

/// The diagonal is preferred, since the order was made for it.
template <class Scalar>
Index DenseFront<Scalar>::choose_row(double threshold) const {
    const Index top = round_down_to_line<Scalar>(next_);
    const double least = threshold * kernels_.largest_weighted(trial_ + top, weights_ + top, height_ - top);
    const auto size = [&](Index row) { return largest_part(trial_[row]) * std::real(weights_[row]); };
    Index best = next_;
    if (sides_ == 2 && !(size(best) > least))
        for (Index row = next_ + 1; row < summed_; ++row)
            if (size(row) > size(best)) best = row;
    return size(best) > least ? best : no_index;
}

template <class Scalar>
void DenseFront<Scalar>::advance() {
    ++next_;
    if (next_ - window_level_ == batch_size || next_ == window_end_) update_window();
    if (next_ < window_end_) return;
    update_beyond_window();
    window_end_ = std::min(summed_, next_ + window_size);
}

template <class Scalar>
void DenseFront<Scalar>::update_columns(Index first, Index end, Index first_pivot, Index end_pivot) {
    if (first_pivot == end_pivot) return;
    for_each_slice(pool_, sides_, first, end, [&](int side, Index from, Index to) {
        const Index top = round_down_to_line<Scalar>(from);
        kernels_.update_trapezoid({column(side, from) + top, stride_, column(side, first_pivot) + top,
                                   column(sides_ - 1 - side, first_pivot) + from, stride_, &pivots_[first_pivot],
                                   height_ - top, to - from, end_pivot - first_pivot,
                                   structure_ == Structure::perhaps_definite, false});
    });
}

template <class Scalar>
void DenseFront<Scalar>::update_window() {
    update_columns(next_, window_end_, window_level_, next_);
    window_level_ = next_;
}

template <class Scalar>
void DenseFront<Scalar>::update_beyond_window() {
    update_columns(window_end_, summed_, far_level_, window_level_);
    far_level_ = window_level_;
}

/// Entries may change places only if they have had the same updates.
template <class Scalar>
void DenseFront<Scalar>::swap_rows(Index other) {
    if (other >= window_end_) update_beyond_window();
    for (Index number = 0; number < height_; ++number) std::swap(at(next_, number), at(other, number));
    std::swap(trial_[next_], trial_[other]);
    std::swap(weights_[next_], weights_[other]);
    std::swap(labels_[0][next_], labels_[0][other]);
}

/// Exchanges the next row and column with later ones.
template <class Scalar>
void DenseFront<Scalar>::postpone(Index other) {
    if (other == next_) return;
    if (other >= window_end_) update_beyond_window();
    for (Index third = 0; third < height_; ++third) {
        if (third == next_ || third == other) continue;
        std::swap(at(next_, third), at(other, third));
        if (sides_ == 2) std::swap(at(third, next_), at(third, other));
    }
    std::swap(at(next_, next_), at(other, other));
    if (sides_ == 2) std::swap(at(next_, other), at(other, next_));
    std::swap(weights_[next_], weights_[other]);
    for (int side = 0; side < sides_; ++side) std::swap(labels_[side][next_], labels_[side][other]);
}

template <class Scalar>
void DenseFront<Scalar>::write_complement(int side, Index first, Index end, Scalar* target, std::size_t stride) const {
    RITZ_ASSERT(first % line_length<Scalar> == 0);
    const Index top = summed_ + first;
    kernels_.update_trapezoid({target, stride, column(side, 0) + top, column(sides_ - 1 - side, 0) + top, stride_,
                               pivots_.data(), height_ - top, end - first, next_,
                               structure_ == Structure::perhaps_definite, true});
}

template class DenseFront<double>;
template class DenseFront<Complex>;

} // namespace ritz
