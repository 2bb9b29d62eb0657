#include "element/vanishing.hpp"

#include "base/assert.hpp"

#include <algorithm>
#include <bit>

namespace ritz {
namespace {

/// A search rounds the position, which may be far larger than the cell.
constexpr double search_tolerance = 1e-13;
/// Of a polynomial's largest value. The highest hierarchic orders lose half their digits to the monomials.
constexpr double negligible = 1e-6;

/// Those of which an entity is a part, itself included: some of its zero coordinates are zero on them.
EntitySet entities_around(EntitySet entity) {
    const int zeros = std::countr_zero(entity);
    int around = 1;
    for (int subset = zeros; subset != 0; subset = (subset - 1) & zeros) around |= 1 << subset;
    return static_cast<EntitySet>(around);
}

} // namespace

Point settled_on_entity(const Point& reference) {
    Barycentric weights = barycentric(reference);
    double removed = 0;
    for (double& weight : weights)
        if (std::abs(weight) < search_tolerance) {
            removed += weight;
            weight = 0;
        }
    return removed == 0 ? reference_point(weights) : 1 / (1 - removed) * reference_point(weights);
}

EntitySet vanishing_entities(std::span<const double> values, std::span<const EntitySet> entities) {
    RITZ_ASSERT(values.size() == entities.size());
    double largest = 0;
    for (const double value : values) largest = std::max(largest, std::abs(value));
    EntitySet alive = 0;
    for (std::size_t point = 0; point < values.size(); ++point)
        if (std::abs(values[point]) > negligible * largest) alive |= entities_around(entities[point]);
    return static_cast<EntitySet>(~alive);
}

} // namespace ritz
