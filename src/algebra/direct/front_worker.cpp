#include "algebra/direct/front_worker.hpp"

#include "base/assert.hpp"

#include <cstring>

namespace ritz {
namespace {

constexpr std::size_t largest_spare_bytes = 256 << 10;

/// A column, of which the entries above some row are not stored.
template <class Scalar>
struct Column {
    Scalar& operator[](Integer row) const { return values[row - top]; }

    Scalar* values;
    Integer top;
};

template <class Scalar>
void prefetch_row(const SparseMatrix<Scalar>& matrix, Index row) {
    const SparsityPattern& pattern = *matrix.pattern;
    for (Index entry = pattern.row_starts[row]; entry < pattern.row_starts[row + 1]; entry += line_length<Scalar>) {
        __builtin_prefetch(&pattern.columns[entry]);
        __builtin_prefetch(&matrix.values[entry]);
    }
}

template <class Scalar>
void copy_strip(const Scalar* columns, std::size_t stride, Index height, Index width, Scalar* target) {
    for (Index row = 0; row < height; row += PanelShape::tile)
        for (Index j = 0; j < width; ++j, target += PanelShape::tile)
            std::memcpy(target, columns + j * stride + row, PanelShape::tile * sizeof(Scalar));
}

} // namespace

/// A view of what a front leaves to its parent. Each side has its triangle, in blocks of columns that start at their
/// own diagonal, and then the delayed columns, whose rows are the delayed ones followed by the triangle's.
template <class Scalar>
class FrontWorker<Scalar>::Complement {
public:
    Complement(Scalar* values, Index size, Index delayed)
        : values_(values), size_(size), delayed_(delayed), height_(round_up_to_line<Scalar>(size)) {}

    Index size() const { return size_; }
    std::size_t side_entries() const {
        return offset(size_) + std::size_t{1} * delayed_ * round_up_to_line<Scalar>(delayed_ + size_);
    }
    std::size_t stride(Index number) const { return height_ - top(number); }
    Column<Scalar> column(int side, Index number) const {
        return {values_ + side * side_entries() + offset(number), top(number)};
    }
    Scalar* delayed_column(int side, Index number) const {
        return values_ + side * side_entries() + offset(size_) + std::size_t{1} * number * (delayed_ + size_);
    }

private:
    static constexpr Index block_width = TrapezoidUpdate<Scalar>::most_columns;

    static Index top(Index number) { return number - number % block_width; }
    std::size_t offset(Index number) const {
        const Integer first = top(number);
        return first * height_ - first * (first - block_width) / 2 + (number - first) * stride(number);
    }

    Scalar* values_;
    Index size_;
    Index delayed_;
    Index height_;
};

template <class Scalar>
auto FrontWorker<Scalar>::complement_of(Index number) const -> Complement {
    return {job_.complements[number].template data<Scalar>(), job_.plan.tree.fronts[number].rows_below,
            job_.factors[number].delayed()};
}

template <class Scalar>
FrontOutcome FrontWorker<Scalar>::factorise(Index number, FactorStore& store, ThreadPool* pool) {
    const FrontTree::Front& front = job_.plan.tree.fronts[number];
    Index summed = front.width;
    children_.clear();
    job_.plan.tree.for_each_child(number, [&](Index child) {
        children_.push_back({.number = child, .first_delayed = summed});
        summed += job_.factors[child].delayed();
    });
    // So many delays mean that the order does not suit the values, and that the fill would know no bound.
    constexpr Index delays_always_allowed = 64;
    if (summed - front.width > delays_always_allowed + 2 * (front.width + front.rows_below))
        return FrontOutcome::unsuitable;

    front_.reset(summed, summed + front.rows_below, pool);
    lay_out(front);
    for_each_slice(pool, sides_, 0, summed, [&](int side, Index first, Index end) {
        front_.clear_columns(side, first, end);
        add_matrix_entries(front, side, first, std::min(end, front.width));
        add_children(side, first, end, [&](Index column) { return Column<Scalar>{front_.column(side, column), 0}; });
    });
    for (const Child& child : children_) add_delayed(child);

    FrontFactors<Scalar>& factors = job_.factors[number];
    factors.height = front_.height();
    factors.summed = summed;
    factors.eliminated = front_.eliminate();
    if (factors.delayed() > 0 && job_.structure == Structure::perhaps_definite) return FrontOutcome::unsuitable;
    // A root that is free to exchange rows is only ever left with zeros.
    if (factors.delayed() > 0 && front.parent == no_index)
        return sides_ == 2 ? FrontOutcome::singular : FrontOutcome::unsuitable;
    if (front.parent != no_index) pass_on(number, pool);
    for (const Child& child : children_) {
        Buffer used = std::move(job_.complements[child.number]);
        if (used.bytes() <= largest_spare_bytes) spare_.push_back(std::move(used));
    }
    keep_factors(factors, store, pool);
    return FrontOutcome::done;
}

/// The front's own unknowns come first, then the delayed ones, and then the rows below.
template <class Scalar>
void FrontWorker<Scalar>::lay_out(const FrontTree::Front& front) {
    const FrontPlan& plan = job_.plan;
    places_.resize(plan.rows.size());
    const auto weigh = [&](Index place, Index rank) {
        if (!job_.weights.empty()) front_.set_weight(place, job_.weights[plan.rows[rank]]);
    };
    for (Index place = 0; place < front.width; ++place) {
        places_[front.first_rank + place] = place;
        for (int side = 0; side < sides_; ++side) front_.labels(side)[place] = front.first_rank + place;
        weigh(place, front.first_rank + place);
    }
    for (Index place = front_.summed(); const Index rank : plan.tree.rows_below(front)) {
        places_[rank] = place;
        weigh(place++, rank);
    }
    targets_.clear();
    for (Child& child : children_) {
        const FrontFactors<Scalar>& factors = job_.factors[child.number];
        for (Index i = 0; i < factors.delayed(); ++i) {
            for (int side = 0; side < sides_; ++side)
                front_.labels(side)[child.first_delayed + i] = factors.labels[side][factors.eliminated + i];
            weigh(child.first_delayed + i, factors.labels[0][factors.eliminated + i]);
        }
        const std::span<const Index> ranks = plan.tree.rows_below(plan.tree.fronts[child.number]);
        child.first_target = targets_.size();
        targets_.resize(targets_.size() + ranks.size());
        std::ranges::transform(ranks, &targets_[child.first_target], [&](Index rank) { return places_[rank]; });
    }
}

template <class Scalar>
void FrontWorker<Scalar>::add_matrix_entries(const FrontTree::Front& front, int side, Index first, Index end) {
    const FrontPlan& plan = job_.plan;
    const SparseMatrix<Scalar>& matrix = job_.matrix;
    if (side + 1 < sides_) {
        const std::span entries(plan.column_entries);
        for (Index place = first; place < end; ++place) {
            Scalar* const column = front_.column(side, place);
            const Index rank = front.first_rank + place;
            for (std::size_t i = plan.column_starts[rank]; i < std::size_t(plan.column_starts[rank + 1]); ++i) {
                __builtin_prefetch(&matrix.values[entries[std::min(i + 64, entries.size() - 1)].number]);
                column[places_[entries[i].rank]] = matrix.values[entries[i].number];
            }
        }
        return;
    }
    // The last side's column is a row of the matrix, which for a Hermitian one is the column conjugated.
    const SparsityPattern& pattern = *matrix.pattern;
    const bool conjugates = job_.structure == Structure::perhaps_definite;
    for (Index place = first; place < end; ++place) {
        Scalar* const column = front_.column(side, place);
        const Index rank = front.first_rank + place;
        prefetch_row(matrix, plan.rows[std::min(rank + 4, plan.free.count() - 1)]);
        // A test for the entries before the diagonal could not be predicted. They land on it, and it is set last.
        Scalar diagonal = 0;
        const Index row_end = pattern.row_starts[plan.rows[rank] + 1];
        for (Index entry = pattern.row_starts[plan.rows[rank]]; entry < row_end; ++entry) {
            const Index other = plan.ranks[pattern.columns[entry]];
            const Scalar value = conjugates ? conjugate(matrix.values[entry]) : matrix.values[entry];
            column[places_[std::max(other, rank)]] = value;
            if (other == rank) diagonal = value;
        }
        column[place] = diagonal;
    }
}

/// Adds the children's columns that belong from `first` to `end` in this front. Their rows keep their order here.
template <class Scalar>
template <class ColumnAt>
void FrontWorker<Scalar>::add_children(int side, Index first, Index end, const ColumnAt& column_at) const {
    for (const Child& child : children_) {
        const Complement complement = complement_of(child.number);
        const Index size = complement.size();
        const Index* const targets = &targets_[child.first_target];
        auto j = static_cast<Index>(std::lower_bound(targets, targets + size, first) - targets);
        const auto add_columns = [&]<int Count>(std::integral_constant<int, Count> /*count*/) {
            std::array<Column<Scalar>, Count> from;
            std::array<Column<Scalar>, Count> to;
            for (int k = 0; k < Count; ++k) {
                from[k] = complement.column(side, j + k);
                to[k] = column_at(targets[j + k]);
                for (int i = k; i < Count; ++i) to[k][targets[j + i]] += from[k][j + i];
            }
            for (Integer i = j += Count; i < size; ++i)
                for (int k = 0; k < Count; ++k) to[k][targets[i]] += from[k][i];
        };
        while (j + 3 < size && targets[j + 3] < end) add_columns(std::integral_constant<int, 4>());
        while (j < size && targets[j] < end) add_columns(std::integral_constant<int, 1>());
    }
}

template <class Scalar>
void FrontWorker<Scalar>::add_delayed(const Child& child) {
    const Index delayed = job_.factors[child.number].delayed();
    if (delayed == 0) return;
    const Complement complement = complement_of(child.number);
    for (int side = 0; side < sides_; ++side)
        for (Index j = 0; j < delayed; ++j) {
            const Scalar* const source = complement.delayed_column(side, j);
            const Index own = child.first_delayed + j;
            for (Index i = j + side; i < delayed + complement.size(); ++i) {
                const Index other = i < delayed ? child.first_delayed + i : targets_[child.first_target + i - delayed];
                (side == 0 ? front_.at(other, own) : front_.at(own, other)) += source[i];
            }
        }
}

template <class Scalar>
void FrontWorker<Scalar>::pass_on(Index number, ThreadPool* pool) {
    job_.complements[number] = take_buffer(sides_ * complement_of(number).side_entries() * sizeof(Scalar));
    const Complement complement = complement_of(number);
    const Index summed = front_.summed();
    for_each_slice(pool, sides_, 0, complement.size(), [&](int side, Index first, Index end) {
        front_.write_complement(side, first, end, &complement.column(side, first)[first], complement.stride(first));
        add_children(side, summed + first, summed + end, [&](Index place) {
            const Column<Scalar> column = complement.column(side, place - summed);
            return Column<Scalar>{column.values, column.top + summed};
        });
    });
    const Index eliminated = job_.factors[number].eliminated;
    for (int side = 0; side < sides_; ++side)
        for (Index j = eliminated; j < summed; ++j)
            std::copy(front_.column(side, j) + eliminated, front_.column(side, j) + front_.height(),
                      complement.delayed_column(side, j - eliminated));
}

template <class Scalar>
void FrontWorker<Scalar>::keep_factors(FrontFactors<Scalar>& factors, FactorStore& store, ThreadPool* pool) {
    for (int side = 0; side < sides_; ++side) {
        factors.values[side] = store.pointers.take<Scalar*>(factors.panel_count());
        for (Index panel = 0; panel < factors.panel_count(); ++panel)
            factors.values[side][panel] = store.values[side].take<Scalar>(factors.panel_shape(panel).value_count());
        Index* const labels = store.labels.take<Index>(factors.summed);
        std::ranges::copy(front_.labels(side), labels);
        factors.labels[side] = labels;
    }
    for_each_slice(pool, sides_, 0, factors.eliminated, [&](int side, Index first, Index end) {
        constexpr Index tile = PanelShape::tile;
        for (Index j = first; j < end; ++j) front_.column(side, j)[j] = front_.pivots()[j];
        for (Index strip = first; strip < end; strip += tile) {
            const Index panel = strip / factors.panel_width;
            Scalar* const target =
                factors.values[side][panel] + factors.panel_shape(panel).strip_start(strip % factors.panel_width);
            // With a constant width, the usual strip is copied without an inner loop.
            const auto copy = [&](Index width) {
                copy_strip(front_.column(side, strip) + strip, front_.stride(), front_.height() - strip, width, target);
            };
            strip + tile <= end ? copy(tile) : copy(end - strip);
        }
    });
}

template <class Scalar>
Buffer FrontWorker<Scalar>::take_buffer(std::size_t bytes) {
    if (bytes > largest_spare_bytes) return Buffer(bytes);
    Buffer buffer;
    if (!spare_.empty()) {
        buffer = std::move(spare_.back());
        spare_.pop_back();
    }
    if (buffer.bytes() < bytes) buffer = Buffer(std::min(2 * bytes, largest_spare_bytes));
    return buffer;
}

template class FrontWorker<double>;
template class FrontWorker<Complex>;

} // namespace ritz
