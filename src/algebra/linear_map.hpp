// Vectors as spans, and operators as callbacks: what the solvers ask of their callers.
#pragma once

#include <functional>
#include <span>
#include <type_traits>

namespace ritz {

/// Scalar is not deduced from these, so a std::vector converts to them.
template <class Scalar>
using VectorView = std::span<const std::type_identity_t<Scalar>>;
template <class Scalar>
using VectorSpan = std::span<std::type_identity_t<Scalar>>;

/// Writes the image of `x` in `y`. They never overlap.
template <class Scalar>
using VectorMap = std::function<void(std::span<const Scalar> x, std::span<Scalar> y)>;

/// Whether a matrix stands for itself or for its conjugate transpose.
enum class Orientation { plain, adjoint };

constexpr Orientation opposite(Orientation orientation) {
    return orientation == Orientation::plain ? Orientation::adjoint : Orientation::plain;
}

/// How much less than a direct solve gives will do, as in an early step of Newton's method.
struct Roughness {
    /// Of the residual. Zero asks for all the digits.
    double reduction = 0;
    /// The solution only tells the size of an error, so a constant that nothing but a penalty fixes is left out.
    bool is_estimate = false;
};

} // namespace ritz
