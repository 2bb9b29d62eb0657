#include "algebra/system/fields.hpp"

#include <bit>
#include <bitset>

namespace ritz {
namespace {

/// Sizes are sorted into bins a factor of 16 wide. Zero is in the first.
constexpr int bin_count = 512;
constexpr int empty_bins_in_gap = 3;

int bin_of(double size) {
    return static_cast<int>(std::bit_cast<std::uint64_t>(size) >> 54) % bin_count;
}

} // namespace

void Fields::split_at_gaps(std::span<const Index> rows, std::span<const double> sizes) {
    std::vector<std::bitset<bin_count>> used(count());
    for (const Index row : rows) used[of(row)][bin_of(sizes[row])] = true;
    // The lowest band of a field keeps its number.
    FieldLayout split;
    for (int field = 0; field < count(); ++field) split.quantities.push_back(quantity_of(field));
    std::vector<std::array<std::uint8_t, bin_count>> numbers(count());
    for (int field = 0; field < count(); ++field)
        for (int bin = 0, last_used = -1, number = field; bin < bin_count; ++bin) {
            if (!used[field][bin]) continue;
            if (last_used >= 0 && bin - last_used > empty_bins_in_gap && split.count() < FieldLayout::most_fields) {
                number = split.count();
                split.quantities.push_back(known_ ? quantity_of(field) : number);
            }
            numbers[field][last_used = bin] = number;
        }
    if (split.count() == count()) return;
    split.fields = layout_ ? layout_->fields : std::vector<std::uint8_t>(sizes.size());
    for (const Index row : rows) split.fields[row] = numbers[of(row)][bin_of(sizes[row])];
    layout_ = std::make_shared<FieldLayout>(std::move(split));
}

std::vector<double> Fields::spread(std::span<const double> values, Index count) const {
    std::vector<double> entries(count);
    for (Index unknown = 0; unknown < count; ++unknown) entries[unknown] = values[of(unknown)];
    return entries;
}

} // namespace ritz
