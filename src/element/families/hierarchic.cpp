// Polynomials whose order may differ from cell to cell.
//
// A functional of order m is a moment against a polynomial that is orthogonal, on its entity, to all those of lower
// degree. So the functions on which the higher functionals of an entity vanish are exactly those of degree m there,
// and a space lowers the order of an edge, a face or a cell by leaving degrees of freedom out.
#include "element/families.hpp"
#include "element/quadrature.hpp"

namespace ritz {
namespace {

/// Gram-Schmidt on the values of polynomials at the points of a rule.
class Orthonormal {
public:
    using Values = std::vector<long double>;

    explicit Orthonormal(const QuadratureRule& rule) : rule_(&rule) {}

    const Values& add(const Polynomial& factor, const Exponents& exponents) {
        Values values;
        for (const Point& point : rule_->points) {
            // Powers about the centre are far less alike than those about a vertex.
            long double value = factor(point);
            for (int axis = 0; axis < 3; ++axis)
                for (int power = 0; power < exponents[axis]; ++power)
                    value *= point[axis] - 1.0L / (rule_->dimension + 1);
            values.push_back(value);
        }
        for (int pass = 0; pass < 2; ++pass)
            for (const Values& earlier : basis_) {
                const long double share = product(values, earlier);
                for (std::size_t point = 0; point < values.size(); ++point) values[point] -= share * earlier[point];
            }
        const long double norm = std::sqrt(product(values, values));
        for (long double& value : values) value /= norm;
        return basis_.emplace_back(std::move(values));
    }

private:
    long double product(const Values& a, const Values& b) const {
        long double sum = 0;
        for (std::size_t point = 0; point < a.size(); ++point) sum += rule_->weights[point] * a[point] * b[point];
        return sum;
    }

    const QuadratureRule* rule_;
    std::vector<Values> basis_;
};

/// On a simplex's own coordinates: one for each multiple of `factor` up to degree `order`.
std::vector<Functional> orthogonal_moments(int dimension, int order, const Polynomial& factor) {
    const QuadraturePtr rule = gauss_quadrature(dimension, 2 * order + 1);
    Orthonormal lower(*rule);
    std::vector<Functional> moments;
    for (int degree = 0; degree <= order; ++degree) {
        Orthonormal own = lower;
        for (const Exponents& exponents :
             monomials(dimension, degree - factor.degree(), std::max(0, degree - factor.degree()))) {
            const Orthonormal::Values& values = own.add(factor, exponents);
            Functional& functional = moments.emplace_back(Functional{.entity = {dimension, 0}, .order = degree});
            for (std::size_t point = 0; point < values.size(); ++point)
                functional.samples.push_back({rule->points[point], 0, double(rule->weights[point] * values[point])});
        }
        for (const Exponents& exponents : monomials(dimension, degree, degree)) lower.add(1, exponents);
    }
    return moments;
}

ElementDefinition continuous(int dimension, int order) {
    std::vector<std::vector<Functional>> moments{{{.samples = {Sample{}}, .order = 1}}};
    for (int level = 1; level <= dimension; ++level)
        moments.push_back(orthogonal_moments(level, order, bubble(level, {level, 0})));
    const auto functionals = [=](const CellShape& cell) {
        std::vector<Functional> all;
        for (const Entity entity : entities_of(dimension)) {
            const std::vector<Point> corners = cell.corners(entity);
            for (Functional functional : moments[entity.dimension]) {
                functional.entity = entity;
                for (Sample& sample : functional.samples) sample.point = point_among(corners, sample.point);
                all.push_back(std::move(functional));
            }
        }
        return all;
    };
    return {.dimension = dimension,
            .span = polynomial_span(dimension, order),
            .functionals = functionals,
            .dependence = Dependence::vertex_order,
            .hierarchic = true};
}

ElementDefinition broken(int dimension, int order) {
    const auto functionals = [moments = orthogonal_moments(dimension, order, 1)](const CellShape&) { return moments; };
    return {.dimension = dimension,
            .span = polynomial_span(dimension, order),
            .functionals = functionals,
            .hierarchic = true};
}

} // namespace

Family hierarchic_family() {
    constexpr std::array everywhere{1, 1, 1, 1};
    return {
        {"Hierarchic",
         "Continuous polynomials, of an order that is evaluated on each cell.",
         everywhere,
         with_parameter(continuous, 1),
         {},
         {},
         continuous},
        {"Hierarchicdc",
         "Discontinuous polynomials, of an order that is evaluated on each cell.",
         everywhere,
         with_parameter(broken, 1),
         {},
         {},
         broken},
    };
}

} // namespace ritz
