#include "mesh/adapt/tensor.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// Jacobi's rotation, which makes the entry (p, q) zero. Returns false if that is already negligible.
bool rotate_away(std::array<Point, 3>& rows, std::array<Point, 3>& directions, int p, int q) {
    const double entry = rows[p][q];
    if (!(std::abs(entry) > 1e-17 * (std::abs(rows[p][p]) + std::abs(rows[q][q])))) return false;
    const double gap = (rows[q][q] - rows[p][p]) / (2 * entry);
    const double tangent = std::copysign(1.0, gap) / (std::abs(gap) + std::sqrt(gap * gap + 1));
    const double cosine = 1 / std::sqrt(tangent * tangent + 1);
    const double sine = tangent * cosine;
    const auto turn = [&](auto& a, auto& b) {
        const auto old = a;
        a = cosine * old - sine * b;
        b = sine * old + cosine * b;
    };
    const int other = 3 - p - q;
    rows[p][p] -= tangent * entry;
    rows[q][q] += tangent * entry;
    rows[p][q] = rows[q][p] = 0;
    turn(rows[other][p], rows[other][q]);
    rows[p][other] = rows[other][p];
    rows[q][other] = rows[other][q];
    turn(directions[p], directions[q]);
    return true;
}

} // namespace

SymmetricTensor SymmetricTensor::identity(int dimension, double factor) {
    SymmetricTensor tensor{dimension};
    for (int axis = 0; axis < dimension; ++axis) tensor.rows[axis][axis] = factor;
    return tensor;
}

SymmetricTensor SymmetricTensor::from_entries(std::span<const double> entries) {
    SymmetricTensor tensor{entries.size() == 3 ? 2 : 3};
    for (int row = 0, next = 0; row < tensor.dimension; ++row)
        for (int column = 0; column <= row; ++column)
            tensor.rows[row][column] = tensor.rows[column][row] = entries[next++];
    return tensor;
}

void SymmetricTensor::append_entries(std::vector<double>& entries) const {
    for (int row = 0; row < dimension; ++row)
        for (int column = 0; column <= row; ++column) entries.push_back(rows[row][column]);
}

double SymmetricTensor::determinant() const {
    const Point normal = cross(rows[0], rows[1]);
    return dimension == 2 ? normal.z : dot(normal, rows[2]);
}

SymmetricTensor sandwich(const SymmetricTensor& outside, const SymmetricTensor& inside) {
    SymmetricTensor product{outside.dimension};
    for (int row = 0; row < product.dimension; ++row) {
        const Point image = inside * outside.rows[row];
        for (int column = 0; column <= row; ++column)
            product.rows[row][column] = product.rows[column][row] = dot(outside.rows[column], image);
    }
    return product;
}

PrincipalAxes::PrincipalAxes(const SymmetricTensor& tensor) : dimension(tensor.dimension) {
    constexpr int most_sweeps = 30;
    std::array<Point, 3> rows = tensor.rows;
    bool turned = true;
    for (int sweep = 0; turned && sweep < most_sweeps; ++sweep) {
        turned = false;
        for (int q = 1; q < dimension; ++q)
            for (int p = 0; p < q; ++p) turned |= rotate_away(rows, directions, p, q);
    }
    for (int axis = 0; axis < dimension; ++axis) values[axis] = rows[axis][axis];
}

double PrincipalAxes::least() const {
    return std::min({values[0], values[1], values[dimension - 1]});
}

double PrincipalAxes::greatest() const {
    return std::max({values[0], values[1], values[dimension - 1]});
}

SymmetricTensor absolute(const SymmetricTensor& tensor) {
    return PrincipalAxes(tensor).with([](double value) { return std::abs(value); });
}

SymmetricTensor intersection(const SymmetricTensor& metric, const SymmetricTensor& other) {
    // In the coordinates where `metric` is the identity, both are diagonal on the axes of `other`.
    const PrincipalAxes axes(metric);
    const PrincipalAxes relative(sandwich(axes.with([](double value) { return 1 / std::sqrt(value); }), other));
    return sandwich(axes.with([](double value) { return std::sqrt(value); }),
                    relative.with([](double value) { return std::max(value, 1.0); }));
}

SymmetricTensor limit_stretch(const SymmetricTensor& metric, double stretch) {
    const PrincipalAxes axes(metric);
    const double least = axes.greatest() / (stretch * stretch);
    return axes.least() >= least ? metric : axes.with([&](double value) { return std::max(value, least); });
}

} // namespace ritz
