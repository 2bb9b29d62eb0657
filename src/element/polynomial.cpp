#include "element/polynomial.hpp"

#include <algorithm>

namespace ritz {

Polynomial::Polynomial(double constant) {
    add({}, constant);
}

Polynomial Polynomial::monomial(const Exponents& exponents) {
    Polynomial result;
    result.add(exponents, 1);
    return result;
}

Polynomial Polynomial::coordinate(int axis) {
    return monomial({axis == 0, axis == 1, axis == 2});
}

Polynomial Polynomial::barycentric(int dimension, int vertex) {
    if (vertex > 0) return coordinate(vertex - 1);
    Polynomial rest = 1;
    for (int axis = 0; axis < dimension; ++axis) rest = rest - coordinate(axis);
    return rest;
}

int Polynomial::degree() const {
    int degree = -1;
    for (const auto& [powers, coefficient] : terms_) degree = std::max(degree, powers[0] + powers[1] + powers[2]);
    return degree;
}

double Polynomial::coefficient(const Exponents& exponents) const {
    const auto term = terms_.find(exponents);
    return term == terms_.end() ? 0 : term->second;
}

Polynomial Polynomial::derivative(int axis) const {
    Polynomial result;
    for (const auto& [powers, coefficient] : terms_) {
        Exponents lowered = powers;
        --lowered[axis];
        result.add(lowered, powers[axis] * coefficient);
    }
    return result;
}

double Polynomial::operator()(const Point& point) const {
    double sum = 0;
    for (const auto& [powers, coefficient] : terms_) {
        double term = coefficient;
        for (int axis = 0; axis < 3; ++axis)
            for (int power = 0; power < powers[axis]; ++power) term *= point[axis];
        sum += term;
    }
    return sum;
}

Polynomial operator+(Polynomial left, const Polynomial& right) {
    for (const auto& [powers, coefficient] : right.terms_) left.add(powers, coefficient);
    return left;
}

Polynomial operator*(const Polynomial& left, const Polynomial& right) {
    Polynomial product;
    for (const auto& [a, first] : left.terms_)
        for (const auto& [b, second] : right.terms_)
            product.add({a[0] + b[0], a[1] + b[1], a[2] + b[2]}, first * second);
    return product;
}

void Polynomial::add(const Exponents& exponents, double coefficient) {
    if ((terms_[exponents] += coefficient) == 0) terms_.erase(exponents);
}

std::vector<Exponents> monomials(int dimension, int highest, int lowest) {
    std::vector<Exponents> result;
    for (int degree = lowest; degree <= highest; ++degree)
        for (int z = 0; z <= (dimension > 2 ? degree : 0); ++z)
            for (int y = 0; y <= (dimension > 1 ? degree - z : 0); ++y) result.push_back({degree - y - z, y, z});
    return result;
}

} // namespace ritz
