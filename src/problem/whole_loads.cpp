#include "problem/whole_loads.hpp"

#include "algebra/sparse/ties.hpp"

#include <algorithm>

namespace ritz {
namespace {

template <class Scalar>
bool is_value(Scalar entry) {
    return std::abs(entry) >= largest_load;
}

/// Of the entries from the first value to the last, so that the vector may become a block of another. Logarithms give a
/// small entry as much weight as a penalty. None if it has no value.
template <class Scalar>
std::optional<double> signature_of(std::span<const Scalar> vector) {
    const auto unit = std::ranges::find_if(vector, is_value<Scalar>);
    if (unit == vector.end()) return std::nullopt;
    const auto end = std::find_if(vector.rbegin(), vector.rend(), is_value<Scalar>).base();
    double sum = 0;
    for (const Scalar entry : std::span(unit, end))
        if (entry != 0.0) sum += std::abs(std::log2(std::abs(entry)) - std::log2(std::abs(*unit)));
    return std::isfinite(sum) ? std::optional(sum) : std::nullopt;
}

} // namespace

template <class Scalar>
void WholeLoads::remember(std::span<const Scalar> vector) {
    if (const std::optional<double> signature = signature_of(vector)) signatures_.insert(*signature);
}

template <class Scalar>
bool WholeLoads::are_kept(std::span<const Tie> ties, std::span<const Scalar> b) const {
    constexpr double rounding = 1e-12;
    if (std::ranges::none_of(ties, [&](const Tie& tie) { return is_value(b[tie.row]); })) return true;
    const std::optional<double> signature = signature_of(b);
    if (!signature) return true;
    const double slack = rounding * (*signature + 1);
    const auto nearest = signatures_.lower_bound(*signature - slack);
    return nearest != signatures_.end() && *nearest <= *signature + slack;
}

template void WholeLoads::remember(std::span<const double>);
template void WholeLoads::remember(std::span<const Complex>);
template bool WholeLoads::are_kept(std::span<const Tie>, std::span<const double>) const;
template bool WholeLoads::are_kept(std::span<const Tie>, std::span<const Complex>) const;

} // namespace ritz
