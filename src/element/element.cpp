#include "element/element.hpp"

#include "base/assert.hpp"
#include "base/error.hpp"
#include "mesh/core/simplex.hpp"

#include <algorithm>
#include <numeric>

namespace ritz {
namespace {

constexpr int max_degree = 15;
/// Of the largest weight in one basis function. Reference functions have no unit, so their weights all have the same.
constexpr double negligible_share = 1e-13;

long double largest_magnitude(std::span<const long double> values) {
    long double largest = 0;
    for (const long double value : values) largest = std::max(largest, std::abs(value));
    return largest;
}

/// Gauss-Jordan elimination with partial pivoting, on a square matrix stored by rows.
std::vector<long double> inverse(std::vector<long double> matrix, int size) {
    std::vector<long double> result(matrix.size());
    for (int row = 0; row < size; ++row) result[row * size + row] = 1;
    for (int column = 0; column < size; ++column) {
        int pivot = column;
        for (int row = column + 1; row < size; ++row)
            if (std::abs(matrix[row * size + column]) > std::abs(matrix[pivot * size + column])) pivot = row;
        const long double divisor = matrix[pivot * size + column];
        if (!(std::abs(divisor) > 0)) fail("the degrees of freedom of a finite element do not determine its functions");
        for (auto* entries : {&matrix, &result})
            for (int k = 0; k < size; ++k) {
                std::swap((*entries)[pivot * size + k], (*entries)[column * size + k]);
                (*entries)[column * size + k] /= divisor;
            }
        for (int row = 0; row < size; ++row) {
            const long double factor = matrix[row * size + column];
            if (row == column || factor == 0) continue;
            for (auto* entries : {&matrix, &result})
                for (int k = 0; k < size; ++k) (*entries)[row * size + k] -= factor * (*entries)[column * size + k];
        }
    }
    return result;
}

/// Removes the rounding from numbers that are whole, so that nodal values and sparsity are exact.
double cleaned(long double value, double tolerance) {
    const long double whole = std::round(value);
    return static_cast<double>(std::abs(value - whole) < tolerance ? whole : value) + 0.0;
}

std::array<Integer, 3> rounded(const Point& point) {
    constexpr double scale = 1e12;
    return {std::llround(scale * point.x), std::llround(scale * point.y), std::llround(scale * point.z)};
}

/// Numbers the orders of up to four vertices, from 0 for the increasing one.
int order_number(const std::array<Index, 4>& keys, int dimension) {
    int number = 0;
    for (int vertex = 0; vertex <= dimension; ++vertex) {
        number *= dimension + 1 - vertex;
        for (int later = vertex + 1; later <= dimension; ++later) number += keys[later] < keys[vertex];
    }
    return number;
}

bool is_on_facet(int dimension, Entity entity, int facet) {
    const std::span<const int> vertices = entity_vertices(dimension, entity.dimension, entity.number);
    return std::find(vertices.begin(), vertices.end(), opposite_vertex(dimension, facet)) == vertices.end();
}

int mapped_component_count(const ElementDefinition& definition, int space_dimension) {
    if (definition.mapping == Mapping::identity) return definition.components;
    if (definition.mapping != Mapping::value_and_gradient) return space_dimension;
    return 1 + (definition.dimension == 1 ? 1 : space_dimension);
}

} // namespace

Element::Element(ElementDefinition definition, int space_dimension)
    : definition_(std::move(definition)), space_dimension_(space_dimension),
      component_count_(mapped_component_count(definition_, space_dimension)) {
    CellShape cell{reference_simplex(dimension())};
    dofs_ = definition_.functionals(cell);
    derive_reference_functions();
    find_zeros();
    facet_dofs_.resize(dimension() + 1);
    for (int facet = 0; facet <= dimension(); ++facet)
        for (int dof = 0; dof < dof_count(); ++dof)
            if (is_global() || is_on_facet(dimension(), dof_entity(dof), facet)) facet_dofs_[facet].push_back(dof);
    do {
        collect_points(cell);
        variants_.push_back(derive_cell_basis(cell));
    } while (!is_plain() && std::next_permutation(cell.keys.begin(), cell.keys.begin() + dimension() + 1));
}

std::size_t Element::table_number(int component, Derivative derivative, int piece) const {
    RITZ_ASSERT(component >= 0 && component < definition_.components && piece >= 0 && piece < definition_.piece_count);
    return (piece * definition_.components + component) * derivative_count + static_cast<int>(derivative);
}

const double* Element::coefficients(int component, Derivative derivative, int piece) const {
    return coefficients_.data() + table_number(component, derivative, piece) * function_count_ * monomials_.size();
}

const EntitySet* Element::zeros(int component, Derivative derivative, int piece) const {
    return zeros_.data() + table_number(component, derivative, piece) * function_count_;
}

void Element::evaluate_monomials(const Point& point, double* values) const {
    double powers[max_degree + 1][3];
    std::fill_n(powers[0], 3, 1.0);
    for (int power = 0; power < degree_; ++power)
        for (int axis = 0; axis < 3; ++axis) powers[power + 1][axis] = powers[power][axis] * point[axis];
    for (const auto [x, y, z] : monomials_) *values++ = powers[x][0] * powers[y][1] * powers[z][2];
}

int Element::piece_at(const Point& point, int piece) const {
    return piece >= 0 ? piece : is_piecewise() ? definition_.piece_at(point) : 0;
}

void Element::tabulate(int component, Derivative derivative, const Point& point, double* values, int piece) const {
    double terms[max_functions];
    evaluate_monomials(point, terms);
    const std::size_t count = monomials_.size();
    piece = piece_at(point, piece);
    const double* row = coefficients(component, derivative, piece);
    const EntitySet* vanishing = zeros(component, derivative, piece);
    const EntitySet entity = entity_at(point);
    for (int function = 0; function < function_count_; ++function, row += count)
        values[function] = (vanishing[function] & entity) != 0 ? 0 : std::inner_product(row, row + count, terms, 0.0);
}

const CellBasis& Element::basis_for(const std::array<Index, 4>& keys) const {
    RITZ_ASSERT(dependence() != Dependence::cell_shape);
    return variants_[is_plain() ? 0 : order_number(keys, dimension())];
}

void Element::evaluate(const Simplex& cell, const CellBasis& basis, int component, Derivative derivative,
                       const Point& point, double* values) const {
    const CellMap map(cell);
    const std::array<double, derivative_count> chain = map.chain_rule(derivative);
    std::fill_n(values, dof_count(), 0.0);
    double table[max_functions];
    for (int source = 0; source < reference_component_count(); ++source)
        for (int along = 0; along < derivative_count; ++along) {
            const double factor = chain[along] == 0 ? 0 : chain[along] * map.push_forward(mapping(), component, source);
            if (factor == 0) continue;
            tabulate(source, static_cast<Derivative>(along), point, table);
            for (const auto& [dof, function, weight] : basis.shares) values[dof] += factor * weight * table[function];
        }
}

/// The degrees of freedom, then as many of the constraints as the reference functions have yet to meet.
std::vector<Functional> Element::conditions(const CellShape& cell) const {
    std::vector<Functional> all = definition_.functionals(cell);
    if (function_count_ > dof_count() && definition_.constraints)
        for (Functional& constraint : definition_.constraints(cell)) all.push_back(std::move(constraint));
    if (std::ssize(all) != function_count_)
        fail("a finite element has {} functions for {} conditions", function_count_, all.size());
    return all;
}

/// Row i combines the stored functions into the one on which condition i is 1 and the others are 0.
std::vector<long double> Element::dual_combinations(const CellShape& cell,
                                                    const std::vector<Functional>& conditions) const {
    const CellMap map(cell.simplex);
    const int size = function_count_;
    std::vector<long double> matrix(std::size_t(size) * size);
    const std::size_t width = monomials_.size();
    const int components = reference_component_count();
    double terms[max_functions];
    for (int condition = 0; condition < size; ++condition) {
        // The condition's value on each monomial, in each piece and component.
        std::vector<long double> moments(definition_.piece_count * components * width);
        for (const Sample& sample : conditions[condition].samples) {
            evaluate_monomials(sample.point, terms);
            long double* moment = &moments[piece_at(sample.point, sample.piece) * components * width];
            for (int source = 0; source < components; ++source, moment += width) {
                const long double weight = sample.weight * map.push_forward(mapping(), sample.component, source);
                for (std::size_t term = 0; weight != 0 && term < width; ++term) moment[term] += weight * terms[term];
            }
        }
        for (int part = 0; part < definition_.piece_count * components; ++part) {
            const double* row = coefficients(part % components, Derivative::none, part / components);
            for (int function = 0; function < size; ++function, row += width)
                matrix[function * size + condition] +=
                    std::inner_product(row, row + width, &moments[part * width], 0.0L);
        }
    }
    return inverse(std::move(matrix), size);
}

void Element::store(const std::vector<ShapeFunction>& functions) {
    function_count_ = static_cast<int>(functions.size());
    coefficients_.clear();
    for (int part = 0; part < definition_.piece_count * definition_.components; ++part)
        for (int along = 0; along < derivative_count; ++along) {
            const auto derivative = static_cast<Derivative>(along);
            for (const ShapeFunction& function : functions) {
                Polynomial polynomial = function[part % function.size()];
                for (int step = 0; step < derivative_order(derivative); ++step)
                    polynomial = polynomial.derivative(derivative_axes(derivative)[step]);
                for (const Exponents& monomial : monomials_) coefficients_.push_back(polynomial.coefficient(monomial));
            }
        }
}

void Element::derive_reference_functions() {
    for (const ShapeFunction& function : definition_.span)
        for (const Polynomial& part : function) degree_ = std::max(degree_, part.degree());
    monomials_ = ritz::monomials(dimension(), degree_);
    if (degree_ > max_degree || std::max(monomials_.size(), definition_.span.size()) > max_functions)
        fail("a finite element of degree {} is beyond what Ritz can build", degree_);
    store(definition_.span);

    const CellShape cell{reference_simplex(dimension())};
    const std::vector<long double> duals = dual_combinations(cell, conditions(cell));
    const std::size_t size = function_count_;
    const std::size_t width = monomials_.size();
    if (dependence() != Dependence::cell_shape) function_count_ = dof_count();
    std::vector<double> combined;
    for (std::size_t table = 0; table < coefficients_.size(); table += size * width)
        for (int function = 0; function < function_count_; ++function)
            for (std::size_t term = 0; term < width; ++term) {
                long double sum = 0;
                for (std::size_t k = 0; k < size; ++k)
                    sum += duals[function * size + k] * coefficients_[table + k * width + term];
                combined.push_back(cleaned(sum, 1e-13));
            }
    coefficients_ = std::move(combined);
}

void Element::find_zeros() {
    const std::vector<Point> corners = CellShape{reference_simplex(dimension())}.corners({dimension(), 0});
    const std::vector<Point> points = lattice(corners, std::max(degree_, 1), false);
    const std::size_t width = monomials_.size();
    std::vector<double> terms(points.size() * width);
    std::vector<EntitySet> entities;
    for (const Point& point : points) {
        evaluate_monomials(point, &terms[entities.size() * width]);
        entities.push_back(entity_at(point));
    }
    std::vector<double> values(points.size());
    for (auto row = coefficients_.begin(); row != coefficients_.end(); row += std::ssize(monomials_)) {
        for (std::size_t point = 0; point < points.size(); ++point)
            values[point] = std::inner_product(row, row + std::ssize(monomials_), &terms[point * width], 0.0);
        zeros_.push_back(vanishing_entities(values, entities));
    }
}

void Element::collect_points(const CellShape& cell) {
    for (const Functional& functional : definition_.functionals(cell))
        for (const Sample& sample : functional.samples)
            if (point_numbers_.emplace(rounded(sample.point), points_.size()).second) points_.push_back(sample.point);
}

/// How far from a whole number the weight of a reference function in a basis function may be, by rounding alone.
double Element::tolerance_of_share(int dof, int function) const {
    // On a cell of the mesh the weights scale with its size, so none can be taken for a whole number.
    if (dependence() == Dependence::cell_shape) return 0;
    // Another order of the vertices mixes only the functions of one entity.
    const Entity own = dof_entity(dof);
    const Entity other = dof_entity(function);
    return own.dimension == other.dimension && own.number == other.number ? 1e-9 : 1e-5;
}

CellBasis Element::derive_cell_basis(const CellShape& cell) const {
    const std::vector<Functional> functionals = conditions(cell);
    const std::vector<long double> duals = dual_combinations(cell, functionals);
    CellBasis basis;
    for (int dof = 0; dof < dof_count(); ++dof) {
        const auto weights = std::span(duals).subspan(std::size_t(dof) * function_count_, function_count_);
        const long double noise = negligible_share * largest_magnitude(weights);
        for (int function = 0; function < function_count_; ++function)
            if (const double weight = cleaned(weights[function], tolerance_of_share(dof, function));
                std::abs(weight) > noise)
                basis.shares.push_back({dof, function, weight});
        for (const Sample& sample : functionals[dof].samples) {
            const auto point = point_numbers_.find(rounded(sample.point));
            if (point == point_numbers_.end()) fail("the points of a finite element depend on the shape of the cell");
            basis.terms.push_back({dof, point->second, sample.component, sample.weight});
        }
        basis.term_starts.push_back(static_cast<int>(basis.terms.size()));
    }
    return basis;
}

} // namespace ritz
