// A basis function whose trace vanishes on a side leaves exact zeros there, so that a penalty of 1e30 can multiply it.
#include "element/element.hpp"
#include "fem/kernel/evaluation.hpp"
#include "unit/fem/fixture.hpp"

#include <algorithm>
#include <set>

namespace ritz {
namespace {

MeshPtr placed(const MeshPtr& mesh, double size, bool oblique) {
    MeshData data = mesh->data();
    const double depth = data.space_dimension == 3 ? 1 : 0;
    for (std::vector<Point>* points : {&data.vertices, &data.edge_nodes})
        for (Point& point : *points) {
            const auto [x, y, z] = point;
            if (oblique)
                point = {0.3 + 0.9 * x - 0.37 * y + 0.11 * z, 0.41 * x + 1.1 * y - 0.23 * z,
                         depth * (0.17 * x + 0.29 * y + z)};
            point = size * point;
        }
    return std::make_shared<Mesh>(std::move(data));
}

std::vector<double> diagonal_of(const SparseMatrix<double>& matrix) {
    const SparsityPattern& pattern = *matrix.pattern;
    std::vector<double> diagonal(pattern.row_starts.size() - 1);
    for (Index row = 0; row < std::ssize(diagonal); ++row)
        for (Index entry = pattern.row_starts[row]; entry < pattern.row_starts[row + 1]; ++entry)
            if (pattern.columns[entry] == row) diagonal[row] = matrix.values[entry];
    return diagonal;
}

class Traces : public FemTest {
protected:
    using Vector = std::vector<Formula>;

    Vector components(const Element& element, Role role) {
        Vector all;
        for (int component = 0; component < element.component_count(); ++component)
            all.push_back(with(graph.argument(role, component)));
        return all;
    }

    Formula product(const Vector& a, const Vector& b) {
        Formula sum = number(0);
        for (std::size_t index = 0; index < a.size(); ++index) sum = sum + a[index] * b[index];
        return sum;
    }

    /// The value, and then the traces that the element keeps continuous.
    std::vector<Vector> traces(const Element& element, const Vector& u) {
        const Vector n{quantity(Quantity::normal_x), quantity(Quantity::normal_y), quantity(Quantity::normal_z)};
        if (element.mapping() == Mapping::value_and_gradient) return {{u[0]}};
        if (u.size() == 1) return {u};
        if (element.mapping() == Mapping::covariant) {
            Vector tangential;
            for (std::size_t axis = 0; axis < u.size(); ++axis) tangential.push_back(u[axis] - product(u, n) * n[axis]);
            return {u, tangential};
        }
        if (std::ssize(u) > element.space_dimension())
            return {{n[0] * n[0] * u[0] + 2 * n[0] * n[1] * u[1] + n[1] * n[1] * u[2]}};
        return {u, {product(u, n)}};
    }

    /// Checks that each row and column is all zeros or far above rounding, and says which are zero.
    std::vector<bool> zero_rows(const SpacePtr& space, const Domain& domain, const Vector& u, const Vector& v,
                                const std::vector<double>& scales) {
        const Form form{{space}, {space}, {{domain, real(1e30 * product(u, v) + 1e30 * v.front())}}};
        const auto matrix = matrix_of(form);
        const std::vector<double> diagonal = diagonal_of(*matrix);
        const std::vector<double> load = vector_of(form);
        std::vector<bool> zeros;
        int noisy = 0;
        for (Index row = 0; row < std::ssize(diagonal); ++row) {
            zeros.push_back(diagonal[row] == 0);
            noisy += zeros[row] ? load[row] != 0 : !(diagonal[row] > 1e30 * 1e-11 * scales[row]);
            for (Index entry = matrix->pattern->row_starts[row]; entry < matrix->pattern->row_starts[row + 1]; ++entry)
                noisy += matrix->values[entry] != 0 && (zeros[row] || diagonal[matrix->pattern->columns[entry]] == 0);
        }
        EXPECT_EQ(noisy, 0);
        return zeros;
    }

    /// For each trace and each kind of domain.
    std::vector<std::vector<bool>> all_zero_rows(const SpacePtr& space, double size) {
        const MeshPtr& mesh = space->shared_mesh();
        const Element& element = *space->factors().front().element;
        const std::vector<Vector> u = traces(element, components(element, Role::trial));
        const std::vector<Vector> v = traces(element, components(element, Role::test));
        const auto across = [&](Vector values) {
            for (Formula& value : values) value.symbol = graph.other_side(value);
            return values;
        };
        const auto per_length = [&](std::vector<double> values) {
            for (double& value : values) value /= size;
            return values;
        };
        const std::vector<double> scales = per_length(diagonal_of(*matrix_of(form_of(space, product(u[0], v[0])))));
        const int order = 2 * element.degree() + 3;
        const Domain side{.mesh = mesh, .kind = DomainKind::borders, .labels = std::vector{2}, .order = order};
        const Domain facets{.mesh = mesh, .kind = DomainKind::cell_facets, .order = order};
        std::vector<std::vector<bool>> zeros;
        for (std::size_t trace = 0; trace < u.size(); ++trace) {
            SCOPED_TRACE(trace);
            zeros.push_back(zero_rows(space, side, u[trace], v[trace], scales));
            zeros.push_back(zero_rows(space, facets, across(u[trace]), across(v[trace]), scales));
        }
        if (mesh->dimension() == 3)
            zeros.push_back(zero_rows(space, {.mesh = mesh, .kind = DomainKind::cell_edges, .order = order}, u[0], v[0],
                                      per_length(scales)));
        return zeros;
    }

    void check(const std::string& name, const MeshPtr& mesh, int order = 0) {
        SpaceOptions options;
        if (order > 0) options.cell_orders = {std::vector(mesh->cell_count(), order)};
        for (const bool oblique : {false, true}) {
            SCOPED_TRACE(oblique ? "oblique" : "upright");
            const auto zeros_at = [&](double size) {
                SCOPED_TRACE(size);
                return all_zero_rows(space_of(placed(mesh, size, oblique), {name}, options), size);
            };
            const std::vector<std::vector<bool>> zeros = zeros_at(1);
            EXPECT_GT(std::ranges::count(zeros.front(), true), 0);
            EXPECT_GT(std::ranges::count(zeros.front(), false), 0);
            EXPECT_TRUE(zeros_at(1e-20) == zeros);
            EXPECT_TRUE(zeros_at(1e20) == zeros);
        }
    }

    /// With the kind of mesh as ElementName::components counts it.
    void check_catalogue(int kind, const MeshPtr& mesh) {
        std::set<ElementPtr> seen;
        for (const ElementName& entry : element_names()) {
            if (entry.components[kind] == 0 ||
                !seen.insert(find_element(entry.name, mesh->dimension(), mesh->space_dimension())).second)
                continue;
            if (entry.name == "Constant") continue; // It vanishes nowhere.
            SCOPED_TRACE(entry.name);
            check(entry.name, mesh);
        }
        EXPECT_GT(seen.size(), 10U);
    }
};

TEST_F(Traces, VanishExactlyOnCurves) {
    check_catalogue(0, shuffled_mesh(1, 3, 3));
}

TEST_F(Traces, VanishExactlyInThePlane) {
    check_catalogue(1, shuffled_mesh(2, 2, 3));
}

TEST_F(Traces, VanishExactlyOnCurvedCells) {
    check_catalogue(1, curved_quarter_ring(3));
}

TEST_F(Traces, VanishExactlyInVolumes) {
    check_catalogue(2, shuffled_mesh(3, 3, 1));
}

TEST_F(Traces, VanishExactlyOnSurfaces) {
    check_catalogue(3, shuffled_mesh(2, 3, 3));
}

TEST_F(Traces, VanishExactlyAtHighOrders) {
    for (const int order : {4, 7, 10}) {
        SCOPED_TRACE(order);
        check("Hierarchic", shuffled_mesh(1, 3, 3), order);
        check("Hierarchic", shuffled_mesh(2, 2, 2), order);
    }
    check("Hierarchic", shuffled_mesh(3, 3, 1), 5);
}

TEST_F(Traces, AreExactAtPointsOfASide) {
    const MeshPtr mesh = shuffled_mesh(2, 2, 3);
    const Field field = interpolant(space_of(mesh, {"P3"}), {x.apply(Operation::less, number(0.99)) * wave(0)});
    for (const double height : {0.1, 0.37, 0.5, 0.93}) {
        const Symbol value = graph.at(read(field), {number(1), number(height), number(0)});
        EXPECT_EQ(evaluate_field(field, 0, Derivative::none, mesh->locate({1, height}, 0)), 0);
        EXPECT_EQ(evaluate_at(workspace, graph, {&value, 1}, {})[0], 0);
    }
}

} // namespace
} // namespace ritz
