#include "unit/fem/fixture.hpp"

#include "algebra/linear_solvers.hpp"
#include "fem/assembly/conditions.hpp"
#include "fem/transfer/interpolation.hpp"
#include "mesh/core/simplex.hpp"
#include "mesh/generate/structured.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>
#include <random>

namespace ritz {

MeshPtr shuffled_mesh(int dimension, int space_dimension, int size) {
    MeshData mesh = dimension == 1   ? segment_mesh(size)
                    : dimension == 2 ? square_mesh(size, size)
                                     : cube_mesh(size, size, size);
    std::mt19937 random(size);
    std::vector<Index> numbers(mesh.vertices.size());
    std::iota(numbers.begin(), numbers.end(), 0);
    std::shuffle(numbers.begin(), numbers.end(), random);
    const MeshData regular = mesh;
    for (std::size_t vertex = 0; vertex < numbers.size(); ++vertex) {
        Point& point = mesh.vertices[numbers[vertex]] = regular.vertices[vertex];
        if (dimension == 2 && space_dimension == 3) point.z = point.x / 2 + point.y / 3;
        mesh.vertex_labels[numbers[vertex]] = regular.vertex_labels[vertex];
    }
    for (std::vector<Index>* table : {&mesh.cells, &mesh.borders})
        for (Index& vertex : *table) vertex = numbers[vertex];
    // Turning three vertices keeps the orientation.
    for (auto cell = mesh.cells.begin(); dimension > 1 && cell != mesh.cells.end(); cell += dimension + 1)
        for (int first = 0; first + 2 <= dimension; ++first)
            std::rotate(cell + first, cell + first + random() % 3, cell + first + 3);
    mesh.space_dimension = space_dimension;
    return std::make_shared<Mesh>(std::move(mesh));
}

MeshPtr curved_quarter_ring(int size) {
    const auto bent = [](const Point& point) {
        const double angle = point.y * std::numbers::pi / 2;
        return (1 + point.x) * Point{std::cos(angle), std::sin(angle)};
    };
    MeshData mesh = shuffled_mesh(2, 2, size)->data();
    for (std::size_t first = 0; first < mesh.cells.size(); first += 3)
        for (int edge = 0; edge < 3; ++edge) {
            const std::span<const int> ends = entity_vertices(2, 1, edge);
            mesh.edge_nodes.push_back(
                bent(0.5 * (mesh.vertices[mesh.cells[first + ends[0]]] + mesh.vertices[mesh.cells[first + ends[1]]])));
        }
    for (Point& vertex : mesh.vertices) vertex = bent(vertex);
    return std::make_shared<Mesh>(std::move(mesh));
}

Formula FemTest::gradient_product(Symbol a, Symbol b) {
    return slope(a, 0) * slope(b, 0) + slope(a, 1) * slope(b, 1) + slope(a, 2) * slope(b, 2);
}

Formula FemTest::wave(int number) {
    return (number + (1.3 * x + (0.9 - 0.4 * number) * y + 0.7 * z)).apply(Operation::sin);
}

SpacePtr FemTest::space_of(const MeshPtr& mesh, const std::vector<std::string>& names, const SpaceOptions& options) {
    std::vector<ElementPtr> elements;
    elements.reserve(names.size());
    for (const std::string& name : names)
        elements.push_back(find_element(name, mesh->dimension(), mesh->space_dimension()));
    return make_space(workspace, mesh, elements, options);
}

Field FemTest::field_of(const SpacePtr& space, std::vector<double> coefficients) {
    const auto owner = std::make_shared<std::vector<double>>(std::move(coefficients));
    return {space, {owner, owner->data()}};
}

Field FemTest::interpolant(const SpacePtr& space, const std::vector<Symbol>& components) {
    std::vector<ComplexSymbol> values;
    values.reserve(components.size());
    for (const Symbol component : components) values.push_back(real(component));
    std::vector<double> coefficients(space->dof_count());
    interpolate<double>(workspace, graph, values, *space, coefficients);
    return field_of(space, std::move(coefficients));
}

double FemTest::norm(const MeshPtr& mesh, Formula value, int order) {
    return std::sqrt(integral({.mesh = mesh, .order = order}, value * value));
}

Form FemTest::form_of(const SpacePtr& space, Symbol integrand, DomainKind kind) {
    return {{space}, {space}, {{{space->shared_mesh(), kind}, real(integrand)}}};
}

std::shared_ptr<const SparseMatrix<double>> FemTest::matrix_of(const Form& form) {
    return assemble_matrix<double>(workspace, graph, form).part();
}

std::vector<double> FemTest::vector_of(const Form& form) {
    std::vector<double> vector(dof_count(form.test));
    assemble_vector<double>(workspace, graph, form, vector);
    apply_conditions<double>(workspace, graph, form, vector);
    return vector;
}

Field FemTest::solution_of(const Form& form) {
    std::vector<double> vector = vector_of(form);
    Cache factors;
    LinearSolvers(threads, factors).solve<double>(matrix_of(form), {}, vector, vector);
    return field_of(form.trial.front(), std::move(vector));
}

} // namespace ritz
