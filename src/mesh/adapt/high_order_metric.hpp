// Metrics of the plane for elements of higher degree, whose error is a homogeneous polynomial and not a Hessian's.
// The theory is Mirebeau's, in "Optimal meshes for finite elements of arbitrary order".
#pragma once

#include "mesh/adapt/tensor_field.hpp"

#include <functional>

namespace ritz {

/// The metric whose unit ball is the largest ellipse on which `gauge` is at most 1. A gauge is positive, even, and
/// doubles when its argument does.
SymmetricTensor largest_ellipse(const std::function<double(const Point&)>& gauge);

/// The same, from the distances to the edge of the allowed region in evenly spaced directions, from 0 to before pi.
SymmetricTensor largest_ellipse(std::span<const double> radii);

/// The comments give the names of `MetricPk`'s options, whose defaults these are.
struct HighOrderOptions {
    static constexpr int highest_degree = 4;

    int degree = 2;      ///< `kDeg`
    int derivative = 1;  ///< `rDeg`: the order of the derivatives whose error counts.
    double exponent = 2; ///< `pExp`: the error is measured in L^p.
    double mass = 1000;  ///< `mass`: the area of the mesh in the metric.
    /// The triangles will have no flat angles, so they may stretch as far as those derivatives allow.
    bool acute = false;
    int derivative_averaging = 0;                              ///< `iterJacobiDeriv`
    int metric_averaging = 1;                                  ///< `iterJacobiMetric`
    double max_size = std::numeric_limits<double>::infinity(); ///< `rmax`
};

/// The derivatives of one order: entry j is taken j times along y, and the other times along x.
using TopDerivatives = std::vector<double>;

/// The points of the reference triangle at which `top_derivatives` needs a function.
std::vector<Point> sample_points(int degree);

/// At each vertex, the derivatives of order degree + 1 of the polynomial that best fits the samples around it.
std::vector<TopDerivatives> top_derivatives(const Mesh& mesh, std::span<const double> samples,
                                            const HighOrderOptions& options);

/// The metric of the given mass in which the error is least.
TensorField high_order_metric(const Mesh& mesh, std::span<const TopDerivatives> derivatives,
                              const HighOrderOptions& options);

} // namespace ritz
