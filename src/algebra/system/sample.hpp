// Some rows of a matrix, by which to guess whether another of its pattern is near it.
#pragma once

#include "algebra/sparse/row_builder.hpp"
#include "algebra/system/reduction.hpp"
#include "algebra/vector_operations.hpp"

namespace ritz {

template <class Scalar>
class RowSample {
public:
    RowSample(const SparseMatrix<Scalar>& matrix, const FreeUnknowns& free) {
        // A prime count does not keep step with the fields.
        const Integer count = std::min<Integer>(free.count(), 97);
        for (Integer number = 0; number < count; ++number) {
            for_each_in_row(matrix, free.rows[number * free.count() / count],
                            [this](Index, Scalar value) { entries_.push_back(value); });
            ends_.push_back(entries_.size());
        }
    }

    /// The mean change of a row beside its size, from 0 to 1.
    double distance_to(const RowSample& other) const {
        double sum = 0;
        for (std::size_t entry = 0; const std::size_t end : ends_) {
            double change = 0;
            double size = 0;
            for (; entry < end; ++entry) {
                change += magnitude(entries_[entry] - other.entries_[entry]);
                size += magnitude(entries_[entry]) + magnitude(other.entries_[entry]);
            }
            sum += size > 0 ? change / size : 0;
        }
        return sum / static_cast<double>(ends_.size());
    }

private:
    std::vector<Scalar> entries_;
    std::vector<std::size_t> ends_;
};

} // namespace ritz
