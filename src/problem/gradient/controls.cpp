#include "problem/gradient/controls.hpp"

#include <algorithm>

namespace ritz {
namespace {

std::intptr_t address_of(const double* place) {
    return reinterpret_cast<std::intptr_t>(place);
}

std::pair<std::intptr_t, std::intptr_t> bounds_of(const NumberSpan& range) {
    return std::minmax({address_of(range.first), address_of(range.first + (range.size - 1) * range.stride)});
}

} // namespace

NumberSpan NumberSpan::of_function(const Field& real_part) {
    return {real_part.coefficients.get(), real_part.space->dof_count() * real_part.stride};
}

std::optional<std::ptrdiff_t> NumberSpan::index_of(const double* place) const {
    const std::intptr_t step = stride * std::intptr_t{sizeof(double)};
    const std::intptr_t distance = address_of(place) - address_of(first);
    const std::ptrdiff_t index = distance / step;
    return index * step == distance && index >= 0 && index < size ? std::optional(index) : std::nullopt;
}

bool NumberSpan::overlaps(const NumberSpan& other) const {
    if (size == 0 || other.size == 0) return false;
    const auto [lowest, highest] = bounds_of(*this);
    const auto [other_lowest, other_highest] = bounds_of(other);
    if (highest < other_lowest || other_highest < lowest) return false;
    for (std::ptrdiff_t index = 0; index < size; ++index)
        if (other.index_of(first + index * stride)) return true;
    return false;
}

bool NumberSpan::overlaps(const Field& field) const {
    return overlaps(NumberSpan{field.coefficients.get(), field.space->dof_count(), field.stride});
}

bool MeshMotion::carries(const Field& field) const {
    return std::ranges::any_of(carried, [&](const NumberSpan& range) { return range.overlaps(field); });
}

std::vector<Slope> zero_slopes(const Controls& controls) {
    std::vector<Slope> slopes;
    for (const NumberSpan& range : controls.numbers) slopes.push_back({std::vector<double>(range.size)});
    if (controls.motion) slopes.push_back({std::vector<double>(controls.motion->displacements->dof_count())});
    return slopes;
}

} // namespace ritz
