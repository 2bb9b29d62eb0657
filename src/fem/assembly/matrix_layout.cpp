#include "fem/assembly/matrix_layout.hpp"

#include "algebra/sparse/row_builder.hpp"
#include "base/memory.hpp"
#include "element/element.hpp"
#include "fem/assembly/assembly.hpp"
#include "fem/fingerprints.hpp"
#include "fem/large_vectors.hpp"
#include "fem/space/numbering.hpp"

#include <limits>
#include <numeric>
#include <utility>

namespace ritz {
namespace {

using Offset = EntryLayout::Offset;

constexpr Index rows_in_task = 2048;
/// Larger tables of offsets are kept only once they have been asked for twice, as a solver will soon want the memory.
constexpr std::size_t offsets_always_kept = 4 << 20;

std::size_t tabled_cell_count(const SpacePart& test, const Coupling& coupling) {
    return !coupling.everywhere ? 0 : coupling.own ? coupling.own->cells.size() : test.space->mesh().cell_count();
}

/// For each test degree of freedom of a coupling, the pairs of cells that have it.
class Incidence {
public:
    Incidence(const SpacePart& test, const SpacePart& trial, const Coupling& coupling, Offset* offsets)
        : test_(test), trial_(trial), trial_dofs_(trial.cell_dofs(0)), trial_stride_(trial.space->dofs_per_cell()),
          cells_(coupling.cells), offsets_(offsets), height_(test.element().dof_count()),
          width_(trial.element().dof_count()), own_cells_(coupling.own ? coupling.own->cells.data() : nullptr),
          own_count_(tabled_cell_count(test, coupling)), starts_(test.space->dof_count() + std::size_t{2}) {
        const std::size_t pairs = own_count_ + cells_.size();
        while (1 << local_bits_ < height_) ++local_bits_;
        if (pairs << local_bits_ > std::numeric_limits<std::uint32_t>::max())
            fail("this form couples too many pairs of cells for one matrix");
        const auto for_each_use = [&](auto visit) {
            for (std::uint32_t pair = 0; pair < pairs; ++pair) {
                const Index* dofs = test.cell_dofs(cells_of(pair).test);
                for (int local = 0; local < height_; ++local)
                    if (dofs[local] != no_index) visit(dofs[local], pair << local_bits_ | local);
            }
        };
        for_each_use([&](Index dof, std::uint32_t) { ++starts_[dof + 2]; });
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
        uses_ = large_vector<std::uint32_t>(starts_.back());
        for_each_use([&](Index dof, std::uint32_t use) { uses_[starts_[dof + 1]++] = use; });
    }

    /// Writes the columns of a row that are not yet marked from `end` on, and gives the new end.
    Index* collect(Index row, Index* marks, Index* end) const {
        const int width = width_;
        const Index first = trial_.first_dof;
        for (const std::uint32_t use : uses_of(row))
            for (const Index dof : std::span(columns_of(cells_of(use >> local_bits_).trial), width)) {
                if (dof == no_index) continue;
                *end = first + dof;
                end += std::exchange(marks[first + dof], -1) != -1;
            }
        return end;
    }

    /// Successive rows have their cells anywhere in the mesh, if the degrees of freedom were reordered.
    [[gnu::always_inline]] void prefetch_cells(Index row) const {
        for (const std::uint32_t use : uses_of(row)) {
            const std::size_t cell = use >> local_bits_;
            if (cell >= own_count_) return;
            __builtin_prefetch(columns_of(own_cell(cell)));
            __builtin_prefetch(offsets_ + cell * height_ * width_, 1);
        }
    }
    bool is_scattered() const { return cells_to_prefetch(*test_.space) > 0; }

    void record_offsets(Index row, const Index* offset_of_column) const {
        for (const std::uint32_t use : uses_of(row)) {
            const std::size_t cell = use >> local_bits_;
            if (cell >= own_count_) continue;
            const Index* dofs = columns_of(own_cell(cell));
            Offset* offsets = offsets_ + (cell * height_ + (use & ((1U << local_bits_) - 1))) * width_;
            for (int local = 0; local < width_; ++local)
                if (dofs[local] != no_index) offsets[local] = offset_of_column[trial_.first_dof + dofs[local]];
        }
    }

private:
    Index own_cell(std::size_t place) const {
        return own_cells_ != nullptr ? own_cells_[place] : static_cast<Index>(place);
    }
    const Index* columns_of(Index cell) const { return trial_dofs_ + cell * trial_stride_; }

    Coupling::Cells cells_of(std::uint32_t pair) const {
        return pair < own_count_ ? Coupling::Cells{own_cell(pair), own_cell(pair)} : cells_[pair - own_count_];
    }

    std::span<const std::uint32_t> uses_of(Index row) const {
        const Index dof = row - test_.first_dof;
        if (dof < 0 || dof + 2 >= std::ssize(starts_)) return {};
        return {uses_.data() + starts_[dof], uses_.data() + starts_[dof + 1]};
    }

    SpacePart test_;
    SpacePart trial_;
    const Index* trial_dofs_;
    std::size_t trial_stride_;
    const std::vector<Coupling::Cells>& cells_;
    Offset* offsets_;
    int height_;
    int width_;
    /// Null for all those of the mesh.
    const Index* own_cells_;
    std::size_t own_count_;
    int local_bits_ = 0;
    std::vector<std::uint32_t> starts_;
    /// The number of a pair, and in the low bits that of the degree of freedom in its cell.
    std::vector<std::uint32_t> uses_;
};

/// Calls `visit` with the columns of each row, in no order. Their marks are -1, and it must change them.
template <class Visit>
void for_each_row(Workspace& workspace, const SparsityPattern& shape, std::span<const Incidence> incidences,
                  const std::vector<Index>& diagonal, Visit visit) {
    struct Scratch {
        std::vector<Index> marks;
        std::unique_ptr<Index[]> columns;
    };
    constexpr Index rows_ahead = 12;
    const bool prefetches = !incidences.empty() && incidences.front().is_scattered();
    std::vector<Scratch> scratch(workspace.threads().size());
    workspace.threads().run((shape.row_count + rows_in_task - 1) / rows_in_task, [&](std::size_t task, int worker) {
        workspace.poll();
        auto& [marks, columns] = scratch[worker];
        marks.resize(shape.column_count);
        if (!columns) columns = std::make_unique_for_overwrite<Index[]>(shape.column_count + std::size_t{1});
        const auto first_row = static_cast<Index>(task * rows_in_task);
        auto forced = std::lower_bound(diagonal.begin(), diagonal.end(), first_row);
        for (Index row = first_row; row - first_row < rows_in_task && row < shape.row_count; ++row) {
            if (prefetches) incidences.front().prefetch_cells(row + rows_ahead);
            Index* end = columns.get();
            for (const Incidence& incidence : incidences) end = incidence.collect(row, marks.data(), end);
            if (forced != diagonal.end() && *forced == row && marks[*forced++] != -1) *end++ = row;
            visit(row, std::span(columns.get(), end), marks.data());
        }
    });
}

/// For an Offset. That of a `Constant` may be, which must not cost the other parts their tables.
bool has_too_long_row(const SparsityPattern& pattern, const SpacePart& test) {
    const Index* starts = pattern.row_starts.data() + test.first_dof;
    for (Index cell = 0; cell < test.space->mesh().cell_count(); ++cell)
        for (const Index dof : std::span(test.cell_dofs(cell), test.element().dof_count()))
            if (dof != no_index && starts[dof + 1] - starts[dof] > std::numeric_limits<Offset>::max()) return true;
    return false;
}

EntryLayout build_layout(Workspace& workspace, const Form& form, const Couplings& couplings,
                         const std::vector<Index>& diagonal) {
    const std::vector<SpacePart> tests = parts_of(form.test);
    const std::vector<SpacePart> trials = parts_of(form.trial);
    EntryLayout layout;
    std::vector<Incidence> incidences;
    for (const auto& [parts, coupling] : couplings) {
        const SpacePart& test = tests[parts.first];
        const SpacePart& trial = trials[parts.second];
        Offset* offsets = nullptr;
        if (coupling.everywhere) {
            const std::size_t count =
                tabled_cell_count(test, coupling) * test.element().dof_count() * trial.element().dof_count();
            require_memory(double(count * couplings.size()) * sizeof(double), "the matrix of this form");
            EntryLayout::Table& table =
                layout.offsets[parts] = {large_vector<Offset>(count, &workspace.threads()), coupling.own};
            offsets = table.entries.data();
        }
        incidences.emplace_back(test, trial, coupling, offsets);
    }

    SparsityPattern pattern{dof_count(form.test), dof_count(form.trial)};
    std::vector<Index>& starts = pattern.row_starts;
    starts.resize(pattern.row_count + std::size_t{1});
    // Finding the rows twice costs less than holding them twice.
    for_each_row(workspace, pattern, incidences, diagonal, [&](Index row, std::span<Index> columns, Index* marks) {
        starts[row + 1] = static_cast<Index>(columns.size());
        for (const Index column : columns) marks[column] = 0;
    });
    const Index longest = *std::max_element(starts.begin(), starts.end());
    check_matrix_size(pattern.row_count, pattern.column_count,
                      std::accumulate(starts.begin(), starts.end(), Integer{0}));
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    pattern.columns = large_vector<Index>(starts.back(), &workspace.threads());
    for_each_row(workspace, pattern, incidences, diagonal, [&](Index row, std::span<Index> columns, Index* marks) {
        std::sort(columns.begin(), columns.end());
        std::copy(columns.begin(), columns.end(), pattern.columns.begin() + starts[row]);
        for (Index offset = 0; offset < std::ssize(columns); ++offset) marks[columns[offset]] = offset;
        for (const Incidence& incidence : incidences) incidence.record_offsets(row, marks);
    });
    if (longest > std::numeric_limits<Offset>::max())
        std::erase_if(layout.offsets,
                      [&](const auto& table) { return has_too_long_row(pattern, tests[table.first.first]); });
    layout.pattern = std::make_shared<const SparsityPattern>(std::move(pattern));
    return layout;
}

} // namespace

MatrixLayoutLoan matrix_layout(Workspace& workspace, const Form& form, Couplings couplings,
                               const std::vector<Index>& diagonal) {
    CacheKey key("layout");
    add_spaces(key, form.test);
    add_spaces(key, form.trial);
    key.add_list(diagonal);
    for (auto& [parts, coupling] : couplings) {
        if (coupling.everywhere)
            std::erase_if(coupling.cells, [own = coupling.own](auto cells) {
                return cells.test == cells.trial && (!own || own->places[cells.test] != no_index);
            });
        if (coupling.own) key.add_object(coupling.own);
        key.add_list(std::vector<int>{parts.first, parts.second, coupling.everywhere});
        key.add_list(coupling.cells);
    }
    const auto known = workspace.cache().find<const EntryLayout>(key);
    if (known && !known->is_partial) return {known, workspace.cache().lend(key, known->pattern)};

    const auto layout = std::make_shared<EntryLayout>(build_layout(workspace, form, couplings, diagonal));
    std::size_t offset_count = 0;
    for (const auto& [parts, table] : layout->offsets) offset_count += table.entries.size();
    if (known) layout->pattern = known->pattern;
    const bool whole = known || offset_count <= offsets_always_kept;
    const std::size_t bytes =
        layout->pattern->columns.size() * sizeof(Index) + (whole ? offset_count * sizeof(Offset) : 0);
    workspace.cache().keep(
        key,
        whole ? layout : std::make_shared<EntryLayout>(EntryLayout{.pattern = layout->pattern, .is_partial = true}),
        static_cast<double>(bytes));
    return {layout, workspace.cache().lend(key, layout->pattern)};
}

} // namespace ritz
