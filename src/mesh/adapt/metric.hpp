// A metric says how long an edge should be in each direction: the edge e is right if e'Me is 1.
#pragma once

#include "base/point.hpp"

namespace ritz {

/// A symmetric matrix of the plane. As a metric it is positive definite.
struct Metric {
    double xx = 0;
    double xy = 0;
    double yy = 0;

    static Metric of_size(double size) { return {1 / (size * size), 0, 1 / (size * size)}; }
    /// `v` times its transpose.
    static Metric outer(const Point& v) { return {v.x * v.x, v.x * v.y, v.y * v.y}; }

    Point operator*(const Point& v) const { return {xx * v.x + xy * v.y, xy * v.x + yy * v.y}; }
    double product(const Point& a, const Point& b) const {
        return a.x * (xx * b.x + xy * b.y) + a.y * (xy * b.x + yy * b.y);
    }
    double squared_length(const Point& v) const { return product(v, v); }
    double length(const Point& v) const { return std::sqrt(product(v, v)); }
    double determinant() const { return xx * yy - xy * xy; }
    /// What an area of 1 measures in this metric.
    double density() const { return std::sqrt(determinant()); }
};

inline Metric operator+(const Metric& a, const Metric& b) {
    return {a.xx + b.xx, a.xy + b.xy, a.yy + b.yy};
}
inline Metric operator*(double factor, const Metric& a) {
    return {factor * a.xx, factor * a.xy, factor * a.yy};
}

/// Twice the area of the triangle with sides `a` and `b`, positive if `b` is to the left of `a`.
inline double wedge(const Point& a, const Point& b) {
    return a.x * b.y - a.y * b.x;
}

/// The eigenvalues of a symmetric matrix, to be changed while its directions are kept.
struct Spectrum {
    double first = 0;
    double second = 0;
    /// The unit eigenvector of `first`.
    Point direction{1, 0};

    explicit Spectrum(const Metric& matrix) {
        const double half_gap = (matrix.xx - matrix.yy) / 2;
        const double radius = std::sqrt(half_gap * half_gap + matrix.xy * matrix.xy);
        first = (matrix.xx + matrix.yy) / 2 + radius;
        second = first - 2 * radius;
        const Point axis = half_gap > 0 ? Point{half_gap + radius, matrix.xy} : Point{matrix.xy, radius - half_gap};
        if (const double size = length(axis); size > 0) direction = (1 / size) * axis;
    }

    Metric matrix() const {
        return first * Metric::outer(direction) + second * Metric::outer({-direction.y, direction.x});
    }
};

/// Makes `metric` the coarsest one that is as fine as both itself and `other` in every direction. `other` may be
/// singular. Returns false, and changes nothing, if no squared length would grow by more than `tolerance`.
inline bool intersect(Metric& metric, const Metric& other, double tolerance = 0) {
    // The two eigenvalues of metric^-1 * other: the one basis in which both are diagonal needs no computing.
    const double determinant = metric.determinant();
    const double mean = (metric.yy * other.xx + metric.xx * other.yy - 2 * metric.xy * other.xy) / (2 * determinant);
    const double spread = std::sqrt(std::fmax(mean * mean - other.determinant() / determinant, 0));
    const double largest = mean + spread;
    const double smallest = mean - spread;
    if (largest <= 1 + tolerance) return false;
    metric = smallest >= 1 ? other : metric + (largest - 1) / (2 * spread) * (other + -smallest * metric);
    return true;
}

/// M^(-1/2), whose eigenvalues are the sizes asked for. Sizes, not metrics, vary linearly between vertices.
inline Metric to_sizes(const Metric& metric) {
    const double density = metric.density();
    const double factor = 1 / (density * std::sqrt(metric.xx + metric.yy + 2 * density));
    return factor * Metric{metric.yy + density, -metric.xy, metric.xx + density};
}

inline Metric from_sizes(const Metric& sizes) {
    const double determinant = sizes.determinant();
    const double shear = sizes.xy * sizes.xy;
    return 1 / (determinant * determinant) *
           Metric{sizes.yy * sizes.yy + shear, -sizes.xy * (sizes.xx + sizes.yy), sizes.xx * sizes.xx + shear};
}

} // namespace ritz
