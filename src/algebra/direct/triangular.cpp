#include "algebra/direct/triangular.hpp"

#include "algebra/dense/kernels.hpp"

#include <array>
#include <utility>

namespace ritz {
namespace {

/// The elimination tree of the panels, and the group of each.
class Grouping {
public:
    Grouping(std::vector<Index> parents, std::vector<double> weights, int group_count)
        : groups(parents.size()), weights_(std::move(weights)), first_child_(parents.size(), no_index),
          next_sibling_(parents.size(), no_index) {
        std::vector<std::vector<Index>> roots(group_count);
        for (Index panel = 0; panel < std::ssize(parents); ++panel) {
            if (parents[panel] == no_index) {
                roots[1].push_back(panel);
                continue;
            }
            next_sibling_[panel] = std::exchange(first_child_[parents[panel]], panel);
            weights_[parents[panel]] += weights_[panel];
        }
        for (int group = 1; group < group_count; ++group) {
            for (const Index root : roots[group]) groups[root] = static_cast<std::uint8_t>(group);
            if (2 * group < group_count) halve(std::move(roots[group]), group, roots[2 * group], roots[2 * group + 1]);
        }
        for (std::size_t panel = parents.size(); panel-- > 0;)
            if (groups[panel] == 0) groups[panel] = groups[parents[panel]];
    }

    std::vector<std::uint8_t> groups;

private:
    /// Deals subtrees out in two halves. The group keeps the root of the heaviest for as long as that may save time.
    void halve(std::vector<Index> roots, int group, std::vector<Index>& first, std::vector<Index>& second) {
        constexpr int most_splits = 100;
        double total = 0;
        for (const Index root : roots) total += weights_[root];
        double least_time = HUGE_VAL;
        std::vector<Index> kept;
        std::size_t best_kept = 0;
        while (!roots.empty() && kept.size() < most_splits) {
            std::ranges::stable_sort(roots, {}, [&](Index root) { return -weights_[root]; });
            std::array<double, 2> loads{};
            std::array<std::vector<Index>, 2> halves;
            for (const Index root : roots) {
                const int lighter = loads[1] < loads[0] ? 1 : 0;
                loads[lighter] += weights_[root];
                halves[lighter].push_back(root);
            }
            if (const double time = total - std::min(loads[0], loads[1]); time < least_time) {
                least_time = time;
                best_kept = kept.size();
                first = std::move(halves[0]);
                second = std::move(halves[1]);
            }
            if (total - (loads[0] + loads[1]) / 2 > 0.99 * least_time) break;
            kept.push_back(roots.front());
            roots.erase(roots.begin());
            for (Index child = first_child_[kept.back()]; child != no_index; child = next_sibling_[child])
                roots.push_back(child);
        }
        for (const Index root : std::span(kept).first(best_kept)) groups[root] = static_cast<std::uint8_t>(group);
    }

    /// Of whole subtrees.
    std::vector<double> weights_;
    std::vector<Index> first_child_;
    std::vector<Index> next_sibling_;
};

template <class Scalar>
std::vector<std::uint8_t> group_panels(const PanelMatrix<Scalar>& matrix, std::size_t size, int group_count) {
    const auto rows_of = [&](Index panel) {
        return std::span(matrix.rows).subspan(matrix.panels[panel].first_row, matrix.panels[panel].rows_below);
    };
    const auto count = static_cast<Index>(matrix.panels.size());
    std::vector<Index> owners(size);
    std::vector<Index> parents(count, no_index);
    std::vector<double> weights(count);
    for (Index panel = count; panel-- > 0;) {
        std::fill_n(owners.begin() + matrix.panels[panel].first_column, matrix.panels[panel].width, panel);
        weights[panel] = matrix.panels[panel].reads();
        if (!rows_of(panel).empty()) parents[panel] = owners[std::ranges::min(rows_of(panel))];
    }
    std::vector<std::uint8_t> groups = Grouping(std::move(parents), std::move(weights), group_count).groups;
    if (matrix.is_tree) return groups;
    for (Index panel = 0; panel < count; ++panel)
        for (const Index row : rows_of(panel)) {
            std::uint8_t& other = groups[owners[row]];
            for (std::uint8_t own = groups[panel]; own != other;) (own > other ? own : other) /= 2;
        }
    return groups;
}

} // namespace

template <class Scalar>
LowerTriangle<Scalar>::LowerTriangle(PanelMatrix<Scalar> matrix, ThreadPool& pool) : pool_(pool) {
    for (const Panel<Scalar>& panel : matrix.panels) {
        work_size_ += panel.width;
        reads_ += panel.reads();
    }
    int group_count = 2;
    for (const double enough_to_halve : {1e5, 1e7, 1e8}) group_count *= reads_ > enough_to_halve ? 2 : 1;
    groups_.resize(group_count);
    std::vector<std::uint8_t> owners;
    if (group_count == 2) {
        groups_[1].panels = std::move(matrix.panels);
    } else {
        const std::vector<std::uint8_t> groups = group_panels(matrix, work_size_, group_count);
        owners.reserve(work_size_);
        for (std::size_t panel = 0; panel < groups.size(); ++panel) {
            groups_[groups[panel]].panels.push_back(matrix.panels[panel]);
            owners.insert(owners.end(), matrix.panels[panel].width, groups[panel]);
        }
    }
    rows_ = std::move(matrix.rows);
    storage_ = std::move(matrix.storage);
    std::vector<Index> copies(owners.size());
    for (std::size_t number = 1; number < groups_.size(); ++number) {
        Group& group = groups_[number];
        group.first_copy = work_size_;
        if (number > 1) borrow_rows(group, number, owners, copies);
        Index tallest = 0;
        for (const Panel<Scalar>& panel : group.panels) tallest = std::max(tallest, panel.padded_height());
        // The column starts on a cache line, and the next group's memory on another.
        work_size_ += group.borrowed_rows.size() + tallest + 2 * line_length<Scalar>;
    }
}

/// `copies` has the last copy that any group made of each row.
template <class Scalar>
void LowerTriangle<Scalar>::borrow_rows(Group& group, std::size_t number, std::span<const std::uint8_t> owners,
                                        std::vector<Index>& copies) {
    const auto first = static_cast<Index>(group.first_copy);
    for (const Panel<Scalar>& panel : group.panels)
        for (Index& row : std::span(rows_).subspan(panel.first_row, panel.rows_below)) {
            if (owners[row] == number) continue;
            if (copies[row] < first) {
                copies[row] = first + static_cast<Index>(group.borrowed_rows.size());
                group.borrowed_rows.push_back(row);
            }
            row = copies[row];
        }
}

template <class Scalar>
double LowerTriangle<Scalar>::bytes() const {
    std::size_t total = rows_.size() * sizeof(Index);
    for (const Group& group : groups_) total += group.panels.size() * sizeof(Panel<Scalar>);
    for (const Arena& arena : storage_) total += arena.bytes();
    return static_cast<double>(total);
}

template <class Scalar>
void LowerTriangle<Scalar>::sweep_group(Sweep direction, const Group& group, Scalar* x) const {
    Scalar* copy = x + group.first_copy;
    for (const Index row : group.borrowed_rows) *copy++ = direction == Sweep::forward ? Scalar{} : x[row];
    const std::size_t to_next_line = -reinterpret_cast<std::uintptr_t>(copy) % line_bytes / sizeof(Scalar);
    sweep(direction, group.panels, rows_.data(), x, copy + to_next_line);
}

template <class Scalar>
void LowerTriangle<Scalar>::solve(Scalar* x) const {
    for (std::size_t count = groups_.size() / 2; count > 0; count /= 2) {
        const std::span level(&groups_[count], count);
        pool_.run(count, [&](std::size_t group, int /*worker*/) { sweep_group(Sweep::forward, level[group], x); });
        for (const Group& group : level)
            for (const Scalar* copy = x + group.first_copy; const Index row : group.borrowed_rows) x[row] += *copy++;
    }
}

template <class Scalar>
void LowerTriangle<Scalar>::solve_transposed(Scalar* x) const {
    for (std::size_t count = 1; count < groups_.size(); count *= 2)
        pool_.run(count,
                  [&](std::size_t group, int /*worker*/) { sweep_group(Sweep::backward, groups_[count + group], x); });
}

template class LowerTriangle<double>;
template class LowerTriangle<Complex>;

} // namespace ritz
