// Symmetric matrices of the plane or of space: Hessians and metrics where the dimension is not known beforehand.
#pragma once

#include "base/point.hpp"

#include <array>
#include <span>
#include <vector>

namespace ritz {

struct SymmetricTensor {
    int dimension = 3;
    /// Zero beyond the dimension.
    std::array<Point, 3> rows{};

    static SymmetricTensor identity(int dimension, double factor = 1);
    /// `v` times its transpose.
    static SymmetricTensor outer(int dimension, const Point& v) { return {dimension, {v.x * v, v.y * v, v.z * v}}; }
    /// From the 3 or 6 entries of the lower half, row by row, as scripts store it: m11, m21, m22, m31, m32, m33.
    static SymmetricTensor from_entries(std::span<const double> entries);
    void append_entries(std::vector<double>& entries) const;

    Point operator*(const Point& v) const { return {dot(rows[0], v), dot(rows[1], v), dot(rows[2], v)}; }
    double determinant() const;
};

constexpr int tensor_entry_count(int dimension) {
    return dimension * (dimension + 1) / 2;
}

inline SymmetricTensor operator+(const SymmetricTensor& a, const SymmetricTensor& b) {
    return {a.dimension, {a.rows[0] + b.rows[0], a.rows[1] + b.rows[1], a.rows[2] + b.rows[2]}};
}
inline SymmetricTensor operator*(double factor, const SymmetricTensor& a) {
    return {a.dimension, {factor * a.rows[0], factor * a.rows[1], factor * a.rows[2]}};
}

/// outside * inside * outside.
SymmetricTensor sandwich(const SymmetricTensor& outside, const SymmetricTensor& inside);

/// A tensor's eigenvalues and unit eigenvectors, in no order.
struct PrincipalAxes {
    int dimension;
    std::array<double, 3> values{};
    std::array<Point, 3> directions{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

    explicit PrincipalAxes(const SymmetricTensor& tensor);

    double least() const;
    double greatest() const;

    /// The tensor with the same directions, and `change` of each eigenvalue.
    template <class Change>
    SymmetricTensor with(const Change& change) const {
        SymmetricTensor sum{dimension};
        for (int axis = 0; axis < dimension; ++axis)
            sum = sum + change(values[axis]) * SymmetricTensor::outer(dimension, directions[axis]);
        return sum;
    }
};

/// Negative eigenvalues become positive.
SymmetricTensor absolute(const SymmetricTensor& tensor);

/// The coarsest metric that is as fine as both in every direction. `other` may be singular.
SymmetricTensor intersection(const SymmetricTensor& metric, const SymmetricTensor& other);

/// Shortens the sizes that are more than `stretch` times the shortest.
SymmetricTensor limit_stretch(const SymmetricTensor& metric, double stretch);

} // namespace ritz
