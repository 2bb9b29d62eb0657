// The least-squares problem of GMRES, kept triangular by Givens rotations.
#pragma once

#include "algebra/vector_operations.hpp"

#include <utility>
#include <vector>

namespace ritz {

template <class Scalar>
class HessenbergSystem {
public:
    explicit HessenbergSystem(double first_residual) : right_{first_residual} {}

    /// `below` is the entry under the diagonal. Returns false, and adds nothing, if the column adds no direction.
    bool append(std::vector<Scalar> column, double below) {
        for (std::size_t row = 0; row < rotations_.size(); ++row) rotations_[row].apply(column[row], column[row + 1]);
        const double length = std::hypot(std::abs(column.back()), below);
        if (!(length > 0)) return false;
        rotations_.push_back({column.back() / length, below / length});
        column.back() = length;
        right_.push_back(0);
        rotations_.back().apply(right_[right_.size() - 2], right_.back());
        columns_.push_back(std::move(column));
        return true;
    }

    double residual() const { return std::abs(right_.back()); }

    std::vector<Scalar> solution() const {
        std::vector<Scalar> y(right_.begin(), right_.end() - 1);
        for (std::size_t column = y.size(); column-- > 0;) {
            y[column] /= columns_[column][column];
            add_multiple<Scalar>(-y[column], {columns_[column].data(), column}, y);
        }
        return y;
    }

private:
    struct Rotation {
        Scalar cosine;
        double sine;

        void apply(Scalar& upper, Scalar& lower) const {
            const Scalar rotated = conjugate(cosine) * upper + sine * lower;
            lower = cosine * lower - sine * upper;
            upper = rotated;
        }
    };

    std::vector<std::vector<Scalar>> columns_;
    std::vector<Rotation> rotations_;
    std::vector<Scalar> right_;
};

} // namespace ritz
