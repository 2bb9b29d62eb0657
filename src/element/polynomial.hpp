// Polynomials in the coordinates of the reference simplex, in which elements state their spaces.
#pragma once

#include "base/point.hpp"

#include <array>
#include <map>
#include <vector>

namespace ritz {

using Exponents = std::array<int, 3>;

class Polynomial {
public:
    Polynomial(double constant = 0); // Implicit, so that formulas read as they are written on paper.
    static Polynomial monomial(const Exponents& exponents);
    static Polynomial coordinate(int axis);
    /// 1 at `vertex` and 0 at the others.
    static Polynomial barycentric(int dimension, int vertex);

    /// -1 for zero.
    int degree() const;
    double coefficient(const Exponents& exponents) const;
    Polynomial derivative(int axis) const;
    double operator()(const Point& point) const;

    friend Polynomial operator+(Polynomial left, const Polynomial& right);
    friend Polynomial operator*(const Polynomial& left, const Polynomial& right);
    friend Polynomial operator-(const Polynomial& left, const Polynomial& right) { return left + -1.0 * right; }

private:
    void add(const Exponents& exponents, double coefficient);

    std::map<Exponents, double> terms_;
};

/// The monomials of degree `lowest` to `highest`, by increasing degree.
std::vector<Exponents> monomials(int dimension, int highest, int lowest = 0);

/// Of degree up to `degree`, which may be negative.
constexpr int monomial_count(int dimension, int degree) {
    int count = degree >= 0;
    for (int axis = 1; axis <= dimension; ++axis) count = count * (degree + axis) / axis;
    return count;
}

} // namespace ritz
