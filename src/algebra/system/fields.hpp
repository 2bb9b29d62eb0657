// Sorts the unknowns of a system into fields, each of which is measured against itself and against no other.
#pragma once

#include "algebra/sparse/origin.hpp"
#include "algebra/vector_operations.hpp"

namespace ritz {

class Fields {
public:
    /// Those of the origin, or else one.
    explicit Fields(const OriginPtr& origin) : layout_(origin ? origin->layout : nullptr), known_(layout_ != nullptr) {}

    /// Whether each is sure to have one unit.
    bool are_known() const { return known_; }
    int count() const { return layout_ ? layout_->count() : 1; }
    int of(Index unknown) const { return layout_ ? layout_->fields[unknown] : 0; }
    int quantity_of(int field) const { return layout_ ? layout_->quantities[field] : 0; }

    /// Splits each field where the `sizes` of its `rows` leave a gap of orders of magnitude, as between penalised rows
    /// and the others, or between two fields that no origin tells apart. More fields only make a check stricter.
    void split_at_gaps(std::span<const Index> rows, std::span<const double> sizes);

    /// For each field, the largest magnitude of its entries, or of those that are `step` apart.
    template <class Scalar>
    std::vector<double> largest(VectorView<Scalar> vector, Integer step = 1) const {
        std::vector<double> sizes(count());
        if (count() == 1 && step == 1) return {largest_magnitude<Scalar>(vector)};
        for (Integer unknown = 0; unknown < std::ssize(vector); unknown += step)
            if (double& size = sizes[of(static_cast<Index>(unknown))]; magnitude(vector[unknown]) > size)
                size = magnitude(vector[unknown]);
        return sizes;
    }

    /// For each of `count` unknowns, the value of its field.
    std::vector<double> spread(std::span<const double> values, Index count) const;

private:
    std::shared_ptr<const FieldLayout> layout_;
    bool known_;
};

} // namespace ritz
