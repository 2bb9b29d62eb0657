#include "algebra/direct/triangular.hpp"

#include <algorithm>
#include <array>
#include <utility>

// Sanitizers start after the resolvers that choose among a function's clones have run.
#if defined(__x86_64__) && !defined(__SANITIZE_THREAD__) && !defined(__clang__)
#define RITZ_WIDE_VECTORS __attribute__((target_clones("arch=x86-64-v3", "default"), flatten))
#else
#define RITZ_WIDE_VECTORS
#endif

namespace ritz {
namespace {

constexpr int top_group = -1;

std::span<const Index> rows_of(const Panel& panel, const std::vector<Index>& rows) {
    return {rows.data() + panel.first_row, static_cast<std::size_t>(panel.rows_below)};
}

/// Moves the roots of the heaviest subtrees to the top until the subtrees left can be dealt out evenly.
std::vector<int> deal_subtrees(const std::vector<Index>& parents, const std::vector<double>& weights, int group_count) {
    constexpr int undecided = -2;
    constexpr int most_splits = 400;
    std::vector<int> groups(parents.size(), undecided);
    std::vector<Index> first_child(parents.size(), no_index);
    std::vector<Index> next_sibling(parents.size(), no_index);
    std::vector<Index> roots;
    for (Index panel = 0; panel < std::ssize(parents); ++panel) {
        if (parents[panel] == no_index)
            roots.push_back(panel);
        else
            next_sibling[panel] = std::exchange(first_child[parents[panel]], panel);
    }
    for (int split = 0; !roots.empty(); ++split) {
        std::sort(roots.begin(), roots.end(), [&](Index a, Index b) { return weights[a] > weights[b]; });
        std::vector<double> loads(group_count);
        for (const Index root : roots) {
            groups[root] = static_cast<int>(std::min_element(loads.begin(), loads.end()) - loads.begin());
            loads[groups[root]] += weights[root];
        }
        const auto [lightest, heaviest] = std::minmax_element(loads.begin(), loads.end());
        if (*heaviest <= 1.2 * *lightest || split == most_splits) break;
        const Index root = roots.front();
        roots.erase(roots.begin());
        groups[root] = top_group;
        for (Index child = first_child[root]; child != no_index; child = next_sibling[child]) roots.push_back(child);
    }
    for (std::size_t panel = parents.size(); panel-- > 0;)
        if (groups[panel] == undecided) groups[panel] = groups[parents[panel]];
    return groups;
}

/// For each panel its group, or top_group. A panel's rows all belong to its own group or to the top.
std::vector<int> group_panels(const std::vector<Panel>& panels, const std::vector<Index>& rows, std::size_t size,
                              int group_count) {
    std::vector<Index> owners(size);
    for (Index panel = 0; panel < std::ssize(panels); ++panel)
        std::fill_n(owners.begin() + panels[panel].first_column, panels[panel].width, panel);
    std::vector<Index> parents(panels.size(), no_index);
    std::vector<double> weights(panels.size());
    for (std::size_t number = 0; number < panels.size(); ++number) {
        const Panel& panel = panels[number];
        weights[number] += (panel.width + 2.0) * (panel.rows_below + panel.width / 2.0 + 8);
        if (panel.rows_below == 0) continue;
        parents[number] = owners[rows[panel.first_row]];
        weights[parents[number]] += weights[number];
    }
    std::vector<int> groups = deal_subtrees(parents, weights, group_count);
    // Pivoting leaves LU factors with some entries that lead out of their subtree.
    for (std::size_t panel = 0; panel < panels.size(); ++panel)
        for (const Index row : rows_of(panels[panel], rows))
            if (groups[owners[row]] != groups[panel]) groups[owners[row]] = top_group;
    return groups;
}

/// `Count` adjacent columns of a panel, from their diagonal down.
template <class Scalar, int Count>
struct Columns {
    const Scalar* values;
    std::size_t stride;
    const Scalar* inverse_pivots;

    Scalar operator()(std::size_t row, int column) const { return values[row + column * stride]; }

    /// Solves for their unknowns in `head`, and subtracts their terms from `at(0)` to `at(count - 1)`.
    template <class At>
    void eliminate(Scalar* head, Index count, At at) const {
        std::array<Scalar, Count> x;
        for (int k = 0; k < Count; ++k) {
            Scalar sum = head[k];
            for (int before = 0; before < k; ++before) sum -= (*this)(k, before) * x[before];
            head[k] = x[k] = sum * inverse_pivots[k];
        }
#pragma omp simd
        for (Index i = 0; i < count; ++i) {
            Scalar sum = (*this)(Count + i, 0) * x[0];
            for (int k = 1; k < Count; ++k) sum += (*this)(Count + i, k) * x[k];
            at(i) -= sum;
        }
    }

    /// The transpose of `eliminate`. Named sums are what the compiler agrees to keep in vector registers.
    template <class At>
    void substitute(Scalar* head, Index count, At at) const {
        Scalar a = 0, b = 0, c = 0, d = 0;
        const auto add = [&](Index i, Scalar& first, Scalar& second, Scalar& third, Scalar& fourth) {
            const Scalar known = at(i);
            first += (*this)(Count + i, 0) * known;
            if constexpr (Count > 1) second += (*this)(Count + i, 1) * known;
            if constexpr (Count > 2) third += (*this)(Count + i, 2) * known;
            if constexpr (Count > 3) fourth += (*this)(Count + i, 3) * known;
        };
        if constexpr (is_complex<Scalar>) {
            for (Index i = 0; i < count; ++i) add(i, a, b, c, d);
        } else {
#pragma omp simd reduction(+ : a, b, c, d)
            for (Index i = 0; i < count; ++i) add(i, a, b, c, d);
        }
        const std::array sums{a, b, c, d};
        for (int k = Count - 1; k >= 0; --k) {
            Scalar sum = head[k] - sums[k];
            for (int after = k + 1; after < Count; ++after) sum -= (*this)(after, k) * head[after];
            head[k] = sum * inverse_pivots[k];
        }
    }
};

enum class Sweep { forward, backward };

template <class Scalar>
struct SweepData {
    const Index* rows;
    const Scalar* values;
    const Scalar* inverse_pivots;
    Scalar* x;
    Scalar* column;
};

template <Sweep Direction, int Count, class Scalar, class At>
void sweep_columns(const SweepData<Scalar>& data, const Panel& panel, Index first, Scalar* head, At at) {
    const std::size_t height = panel.width + panel.rows_below;
    const Columns<Scalar, Count> columns{data.values + panel.first_value + first * (height + 1), height,
                                         data.inverse_pivots + panel.first_column + first};
    const Index count = static_cast<Index>(height) - first - Count;
    if constexpr (Direction == Sweep::forward)
        columns.eliminate(head, count, at);
    else
        columns.substitute(head, count, at);
}

template <Sweep Direction, class Scalar, class At>
void sweep_up_to_four(const SweepData<Scalar>& data, const Panel& panel, Index first, Scalar* head, At at) {
    switch (panel.width - first) {
    case 1: return sweep_columns<Direction, 1>(data, panel, first, head, at);
    case 2: return sweep_columns<Direction, 2>(data, panel, first, head, at);
    case 3: return sweep_columns<Direction, 3>(data, panel, first, head, at);
    default: return sweep_columns<Direction, 4>(data, panel, first, head, at);
    }
}

template <Sweep Direction, class Scalar>
void sweep_panel(const SweepData<Scalar>& data, const Panel& panel) {
    Scalar* const x = data.x;
    Scalar* const head = x + panel.first_column;
    const Index* const rows = data.rows + panel.first_row;
    if (panel.width <= 4)
        return sweep_up_to_four<Direction>(data, panel, 0, head, [=](Index i) -> Scalar& { return x[rows[i]]; });
    // A wider panel goes over its rows several times, so it works on a dense copy of them.
    Scalar* const below = std::copy_n(head, panel.width, data.column);
    for (Index i = 0; i < panel.rows_below; ++i) below[i] = x[rows[i]];
    const Index block_count = (panel.width + 3) / 4;
    for (Index block = 0; block < block_count; ++block) {
        const Index first = 4 * (Direction == Sweep::forward ? block : block_count - 1 - block);
        Scalar* const rest = data.column + std::min(first + 4, panel.width);
        sweep_up_to_four<Direction>(data, panel, first, data.column + first,
                                    [=](Index i) -> Scalar& { return rest[i]; });
    }
    std::copy_n(data.column, panel.width, head);
    if constexpr (Direction == Sweep::forward)
        for (Index i = 0; i < panel.rows_below; ++i) x[rows[i]] = below[i];
}

template <class Scalar>
void sweep_panels(Sweep direction, const SweepData<Scalar>& data, const std::vector<Panel>& panels) {
    if (direction == Sweep::forward)
        for (const Panel& panel : panels) sweep_panel<Sweep::forward>(data, panel);
    else
        for (std::size_t panel = panels.size(); panel-- > 0;) sweep_panel<Sweep::backward>(data, panels[panel]);
}

RITZ_WIDE_VECTORS void sweep(Sweep direction, const SweepData<double>& data, const std::vector<Panel>& panels) {
    sweep_panels(direction, data, panels);
}

void sweep(Sweep direction, const SweepData<Complex>& data, const std::vector<Panel>& panels) {
    sweep_panels(direction, data, panels);
}

/// Cuts the columns into panels. A panel takes in a column whose rows differ a little, and stores zeros for it.
template <class Column>
std::vector<Panel> cut_into_panels(std::span<const Integer> row_starts, const Column* columns) {
    constexpr Index widest = 32;
    const auto size = static_cast<Index>(row_starts.size() - 1);
    std::vector<Index> counts(size);
    std::vector<Index> shared_with_previous(size);
    for (Index row = 0; row < size; ++row) {
        for (Integer entry = row_starts[row]; entry < row_starts[row + 1]; ++entry) {
            ++counts[columns[entry]];
            if (entry > row_starts[row] && columns[entry - 1] == columns[entry] - 1)
                ++shared_with_previous[columns[entry]];
        }
    }
    std::vector<Panel> panels;
    double height = 0;
    double entries = 0;
    for (Index column = 0; column < size; ++column) {
        height += counts[column] - shared_with_previous[column];
        entries += counts[column];
        const double width = panels.empty() ? 0 : panels.back().width + 1;
        const double stored = width * height - width * (width - 1) / 2;
        if (shared_with_previous[column] > 0 && width <= widest && stored <= 1.1 * entries + 12) {
            ++panels.back().width;
        } else {
            panels.push_back({.first_column = column, .width = 1});
            height = entries = counts[column];
        }
    }
    return panels;
}

} // namespace

template <class Scalar, class Column>
PanelMatrix<Scalar> gather_panels(std::span<const Integer> row_starts, const Column* columns, const Scalar* values) {
    PanelMatrix<Scalar> matrix{cut_into_panels(row_starts, columns)};
    const auto size = static_cast<Index>(row_starts.size() - 1);
    std::vector<Panel*> owners;
    for (Panel& panel : matrix.panels) owners.insert(owners.end(), panel.width, &panel);
    // Calls visit(panel, row, first entry, end) for the entries of each row in each panel.
    const auto for_each_piece = [&](auto visit) {
        for (Index row = 0; row < size; ++row) {
            for (Integer entry = row_starts[row]; entry < row_starts[row + 1];) {
                Panel& panel = *owners[columns[entry]];
                const Integer first = entry;
                while (entry < row_starts[row + 1] && columns[entry] < panel.first_column + panel.width) ++entry;
                visit(panel, row, first, entry);
            }
        }
    };
    for_each_piece([&](Panel& panel, Index row, Integer, Integer) { panel.rows_below += owners[row] != &panel; });
    std::size_t row_count = 0;
    std::size_t value_count = 0;
    for (Panel& panel : matrix.panels) {
        panel.first_row = std::exchange(row_count, row_count + panel.rows_below);
        panel.first_value = value_count;
        value_count += std::size_t{1} * panel.width * (panel.width + panel.rows_below);
    }
    matrix.rows.resize(row_count);
    matrix.values = std::make_unique<Scalar[]>(value_count);
    std::vector<Index> rows_seen(matrix.panels.size());
    for_each_piece([&](Panel& panel, Index row, Integer first, Integer end) {
        Index place = row - panel.first_column;
        if (place >= panel.width) {
            Index& seen = rows_seen[&panel - matrix.panels.data()];
            matrix.rows[panel.first_row + seen] = row;
            place = panel.width + seen++;
        }
        Scalar* const target = matrix.values.get() + panel.first_value + place;
        for (Integer entry = first; entry < end; ++entry)
            target[(columns[entry] - panel.first_column) * (panel.width + panel.rows_below)] = values[entry];
    });
    return matrix;
}

template <class Scalar>
LowerTriangle<Scalar>::LowerTriangle(PanelMatrix<Scalar> matrix, ThreadPool& pool)
    : rows_(std::move(matrix.rows)), values_(std::move(matrix.values)), pool_(pool) {
    std::size_t value_count = 0;
    for (const Panel& panel : matrix.panels) {
        const std::size_t height = panel.width + panel.rows_below;
        for (Index column = 0; column < panel.width; ++column)
            inverse_pivots_.push_back(1.0 / values_[panel.first_value + column * (height + 1)]);
        tallest_ = std::max(tallest_, height);
        value_count += height * panel.width;
    }
    size_ = inverse_pivots_.size();
    if (value_count < 100'000) {
        top_ = std::move(matrix.panels);
        return;
    }
    groups_.resize(value_count < 10'000'000 ? 2 : 4);
    const std::vector<int> groups = group_panels(matrix.panels, rows_, size_, static_cast<int>(groups_.size()));
    for (std::size_t panel = 0; panel < groups.size(); ++panel)
        (groups[panel] == top_group ? top_ : groups_[groups[panel]]).push_back(matrix.panels[panel]);
    redirect_shared_rows();
}

template <class Scalar>
void LowerTriangle<Scalar>::redirect_shared_rows() {
    std::vector<Index> places(size_, no_index);
    for (const Panel& panel : top_) {
        for (Index row = panel.first_column; row < panel.first_column + panel.width; ++row) {
            places[row] = static_cast<Index>(shared_rows_.size());
            shared_rows_.push_back(row);
        }
    }
    for (std::size_t group = 0; group < groups_.size(); ++group)
        for (const Panel& panel : groups_[group])
            for (Index& row : std::span(rows_).subspan(panel.first_row, panel.rows_below))
                if (places[row] != no_index) row = static_cast<Index>(copy_start(group)) + places[row];
}

template <class Scalar>
void LowerTriangle<Scalar>::solve(Scalar* x) const {
    pool_.run(groups_.size(), [&](std::size_t group, int) {
        Scalar* const column = std::fill_n(x + copy_start(group), shared_rows_.size(), Scalar{});
        sweep(Sweep::forward, {rows_.data(), values_.get(), inverse_pivots_.data(), x, column}, groups_[group]);
    });
    for (std::size_t group = 0; group < groups_.size(); ++group)
        for (std::size_t i = 0; i < shared_rows_.size(); ++i) x[shared_rows_[i]] += x[copy_start(group) + i];
    sweep(Sweep::forward, {rows_.data(), values_.get(), inverse_pivots_.data(), x, x + size_}, top_);
}

template <class Scalar>
void LowerTriangle<Scalar>::solve_transposed(Scalar* x) const {
    sweep(Sweep::backward, {rows_.data(), values_.get(), inverse_pivots_.data(), x, x + size_}, top_);
    pool_.run(groups_.size(), [&](std::size_t group, int) {
        Scalar* column = x + copy_start(group);
        for (const Index row : shared_rows_) *column++ = x[row];
        sweep(Sweep::backward, {rows_.data(), values_.get(), inverse_pivots_.data(), x, column}, groups_[group]);
    });
}

template PanelMatrix<double> gather_panels(std::span<const Integer>, const Index*, const double*);
template PanelMatrix<Complex> gather_panels(std::span<const Integer>, const Index*, const Complex*);
template PanelMatrix<double> gather_panels(std::span<const Integer>, const Integer*, const double*);
template PanelMatrix<Complex> gather_panels(std::span<const Integer>, const Integer*, const Complex*);
template class LowerTriangle<double>;
template class LowerTriangle<Complex>;

} // namespace ritz
