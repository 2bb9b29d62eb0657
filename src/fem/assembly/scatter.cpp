#include "fem/assembly/scatter.hpp"

#include "algebra/sparse/sparse_operations.hpp"
#include "element/element.hpp"
#include "fem/space/numbering.hpp"

namespace ritz {
namespace {

/// Below this share of its size, an entry is zero but for rounding.
constexpr double cancelled = 1e-13;

/// A part's degrees of freedom, read out once so that the loops keep them in registers.
struct DofTable {
    explicit DofTable(const SpacePart& part)
        : dofs(part.cell_dofs(0)), first_cells(part.space->dof_map()->first_cells.data()),
          stride(part.space->dofs_per_cell()), count(part.element().dof_count()), first(part.first_dof),
          // Each cell would fetch the whole of a dense row.
          cells_to_prefetch(part.element().is_global() ? 0 : ritz::cells_to_prefetch(*part.space)) {}

    const Index* of(Index cell) const { return dofs + cell * stride; }
    /// Those of a cell that is worth a prefetch, and otherwise none.
    std::span<const Index> coming(Index cell) const {
        return cell < cells_to_prefetch ? std::span(of(cell), count) : std::span<const Index>();
    }

    const Index* dofs;
    const Index* first_cells;
    std::size_t stride;
    int count;
    Index first;
    Index cells_to_prefetch;
};

/// The rows of the next batch, and where those of the one after it start.
/// GCC drops the calls to a function that only prefetches, unless it is inlined first.
[[gnu::always_inline]] inline void prefetch_rows(const DofTable& test, Index cell, const Index* row_starts,
                                                 const double* values, std::ptrdiff_t stride) {
    constexpr int values_in_line = 8;
    for (const Index row : test.coming(cell + 2 * lane_count)) {
        __builtin_prefetch(row_starts + row);
        __builtin_prefetch(test.first_cells + row);
    }
    for (const Index row : test.coming(cell + lane_count)) {
        const double* last = values + row_starts[row + 1] * stride - 1;
        for (const double* entry = values + row_starts[row] * stride; entry < last; entry += values_in_line)
            __builtin_prefetch(entry, 1);
        __builtin_prefetch(last, 1);
    }
}

} // namespace

void Scatter::add(const PlacedTensor& placed, Machine& machine, Row* scratch) {
    const int points = machine.batch.places.point_count();
    const int count = placed.tensor.has_cell_per_point() ? 1 : points;
    const bool plain = !placed.tensor.has_sizes() && placed.test->factor->cell_bases.empty() &&
                       (!placed.trial || placed.trial->factor->cell_bases.empty());
    const auto add_entries = placed.trial ? &Scatter::add_to_matrix : &Scatter::add_to_vector;
    for (int point = 0; point < points; point += count) {
        placed.tensor.compute(machine, point, count, scratch);
        const Entries entries{scratch->lanes,
                              lane_count,
                              std::size_t(placed.tensor.height()) * lane_count,
                              {machine.places(placed.block.test.frame).cells(point), std::size_t(machine.batch.count)},
                              placed.trial ? machine.places(placed.block.trial.frame).cells(point) : nullptr};
        if (plain) (this->*add_entries)(placed, entries);
        for (int lane = 0; !plain && lane < machine.batch.count; ++lane)
            (this->*add_entries)(placed, in_cell_bases(placed, entries, lane));
    }
}

void Scatter::finish() {
    RITZ_ASSERT(postponed_count_ <= postponed_.size());
    for (const auto [target, value] : std::span(postponed_).first(postponed_count_)) *target += value;
    postponed_count_ = 0;
}

Scatter::Addition* Scatter::reserve(std::size_t count) {
    if (postponed_.size() < postponed_count_ + count) postponed_.resize(postponed_count_ + count);
    return postponed_.data() + postponed_count_;
}

/// With A the tensor of a lane, and S and T the shares of its test and trial cells, S A T^T, column after column.
template <class Weight>
std::span<double> Scatter::mix(const PlacedTensor& placed, const Entries& all, int lane, Weight weight_of,
                               std::vector<double>& buffer) {
    const std::size_t height = placed.test->element().dof_count();
    const std::size_t width = placed.tensor.width();
    buffer.assign(height * (width + (placed.trial ? placed.trial->element().dof_count() : 0)), 0);
    for (const auto& [dof, function, weight] : placed.test->factor->basis_on(all.test_cells[lane]).shares)
        for (std::size_t column = 0; column < width; ++column)
            buffer[column * height + dof] +=
                weight_of(weight) * all.first[lane + function * all.row_stride + column * all.column_stride];
    if (!placed.trial) return buffer;
    const std::span<double> both = std::span(buffer).subspan(height * width);
    for (const auto& [dof, function, weight] : placed.trial->factor->basis_on(all.trial_cells[lane]).shares)
        for (std::size_t row = 0; row < height; ++row)
            both[dof * height + row] += weight_of(weight) * buffer[function * height + row];
    return both;
}

/// From the reference functions to the degrees of freedom.
Scatter::Entries Scatter::in_cell_bases(const PlacedTensor& placed, const Entries& all, int lane) {
    const std::span<double> entries = mix(placed, all, lane, std::identity(), mixed_);
    if (placed.tensor.has_sizes()) {
        Entries of_sizes = all;
        of_sizes.first += placed.tensor.entry_count() * lane_count;
        const std::span<double> sizes =
            mix(placed, of_sizes, lane, [](double weight) { return std::abs(weight); }, mixed_sizes_);
        for (std::size_t entry = 0; entry < entries.size(); ++entry)
            if (std::abs(entries[entry]) < cancelled * sizes[entry]) entries[entry] = 0;
    }
    return {entries.data(), 1, std::size_t(placed.test->element().dof_count()), all.test_cells.subspan(lane, 1),
            placed.trial ? all.trial_cells + lane : nullptr};
}

void Scatter::add_to_vector(const PlacedTensor& placed, Entries entries) {
    const DofTable test(*placed.test);
    const Index foreign = last_foreign_cell_;
    const std::ptrdiff_t stride = stride_;
    double* values = values_ + test.first * stride + placed.block.imaginary;
    Addition* later = reserve(entries.test_cells.size() * test.count);
    for (const Index cell : entries.test_cells) {
        for (const Index dof : test.coming(cell + lane_count)) {
            __builtin_prefetch(values + dof * stride, 1);
            __builtin_prefetch(test.first_cells + dof);
        }
        const Index* dofs = test.of(cell);
        for (int row = 0; row < test.count; ++row) {
            const Index dof = dofs[row];
            if (dof == no_index) continue;
            const double entry = entries.first[row * entries.row_stride];
            if (test.first_cells[dof] > foreign)
                values[dof * stride] += entry;
            else
                *later++ = {values + dof * stride, entry};
        }
        ++entries.first;
    }
    postponed_count_ = later - postponed_.data();
}

void Scatter::add_to_matrix(const PlacedTensor& placed, Entries entries) {
    const DofTable test(*placed.test);
    RITZ_ASSERT(pattern_ && entries.trial_cells);
    const DofTable trial(*placed.trial);
    const Index foreign = last_foreign_cell_;
    const std::ptrdiff_t stride = stride_;
    const Index* row_starts = pattern_->row_starts.data() + test.first;
    const EntryLayout::Offset* table = placed.offsets ? placed.offsets->entries.data() : nullptr;
    const Index* places = table && placed.offsets->own ? placed.offsets->own->places.data() : nullptr;
    const bool complete = !placed.trial->element().is_hierarchic();
    double* const first_value = values_ + placed.block.imaginary;
    Addition* later = reserve(entries.test_cells.size() * test.count * trial.count);
    for (const Index cell : entries.test_cells) {
        const Index trial_cell = *entries.trial_cells++;
        prefetch_rows(test, cell, row_starts, values_, stride);
        const Index place = places ? places[cell] : cell;
        const bool tabled = table && cell == trial_cell && place != no_index;
        for (int local = 0; local < test.count; ++local) {
            const Index row = test.of(cell)[local];
            if (row == no_index) continue;
            double* values = first_value + row_starts[row] * stride;
            const double* entry = entries.first + local * entries.row_stride;
            const auto* offsets = tabled ? table + (std::size_t(place) * test.count + local) * trial.count : nullptr;
            RITZ_ASSERT(test.first_cells[row] <= cell);
            const bool owned = test.first_cells[row] > foreign;
            if (owned && tabled && complete) {
                for (int column = 0; column < trial.count; ++column, entry += entries.column_stride)
                    values[offsets[column] * stride] += *entry;
                continue;
            }
            for (int column = 0; column < trial.count; ++column, entry += entries.column_stride) {
                const Index dof = trial.of(trial_cell)[column];
                if (dof == no_index) continue;
                const Index offset = tabled
                                         ? offsets[column]
                                         : find_entry(*pattern_, test.first + row, trial.first + dof) - row_starts[row];
                if (offset < 0) fail("the points at which this form reads its arguments moved during its assembly");
                RITZ_ASSERT(pattern_->columns[row_starts[row] + offset] == trial.first + dof);
                if (owned)
                    values[offset * stride] += *entry;
                else
                    *later++ = {values + offset * stride, *entry};
            }
        }
        ++entries.first;
    }
    postponed_count_ = later - postponed_.data();
}

} // namespace ritz
