#include "mesh/adapt/quadratic_fit.hpp"

#include "mesh/adapt/normal_equations.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// The linear terms come first, then the quadratic ones in the order of a tensor's entries.
using QuadraticFit = NormalEquations<9>;
using FitTerms = QuadraticFit::Terms;

FitTerms terms_at(const Point& step, int dimension) {
    FitTerms terms{};
    int next = 0;
    for (int axis = 0; axis < dimension; ++axis) terms[next++] = step[axis];
    for (int row = 0; row < dimension; ++row)
        for (int column = 0; column <= row; ++column)
            terms[next++] = step[row] * step[column] * (row == column ? 0.5 : 1);
    return terms;
}

/// Returns whether the patch determines every term.
bool fit(const Mesh& mesh, Index centre, std::span<const Index> patch, std::span<const double> values,
         FittedDerivatives& derivatives) {
    const int dimension = mesh.dimension();
    const SymmetricTensor map = rounding_map(mesh, centre, patch);
    QuadraticFit equations(dimension + tensor_entry_count(dimension));
    for (const Index vertex : patch) {
        const Point step = map * (mesh.vertex(vertex) - mesh.vertex(centre));
        equations.add(terms_at(step, dimension), values[vertex] - values[centre], 1 / (0.1 + dot(step, step)));
    }
    FitTerms solution;
    const bool determined = equations.solve(solution, 1e-3);
    const auto curvature = std::span<const double>(solution).subspan(dimension, tensor_entry_count(dimension));
    derivatives = {map * Point{solution[0], solution[1], dimension == 3 ? solution[2] : 0},
                   sandwich(map, SymmetricTensor::from_entries(curvature))};
    return determined;
}

void sort_without(std::vector<Index>& vertices, Index centre) {
    std::ranges::sort(vertices);
    vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
    std::erase(vertices, centre);
}

void widen(std::vector<Index>& patch, Index centre, const VertexRings& rings) {
    for (std::size_t old = patch.size(); old-- > 0;) {
        const std::vector<Index>& ring = rings[patch[old]];
        patch.insert(patch.end(), ring.begin(), ring.end());
    }
    sort_without(patch, centre);
}

} // namespace

SymmetricTensor rounding_map(const Mesh& mesh, Index centre, std::span<const Index> patch) {
    SymmetricTensor spread{mesh.dimension()};
    for (const Index vertex : patch)
        spread = spread + SymmetricTensor::outer(mesh.dimension(), mesh.vertex(vertex) - mesh.vertex(centre));
    const PrincipalAxes axes(1.0 / double(patch.size()) * spread);
    const double least = 1e-15 * axes.greatest();
    return axes.with([&](double value) { return 1 / std::sqrt(std::max(value, least)); });
}

VertexRings vertex_rings(const Mesh& mesh) {
    VertexRings rings(mesh.vertex_count());
    for (Index cell = 0; cell < mesh.cell_count(); ++cell)
        for (const Index centre : mesh.cell(cell))
            for (const Index other : mesh.cell(cell))
                if (other != centre && std::ranges::find(rings[centre], other) == rings[centre].end())
                    rings[centre].push_back(other);
    for (std::vector<Index>& ring : rings) std::ranges::sort(ring);
    return rings;
}

std::vector<FittedDerivatives> fit_derivatives(const Mesh& mesh, const VertexRings& rings,
                                               std::span<const double> values) {
    constexpr int most_rings = 3;
    // With hardly more vertices than terms, the fit would follow the function's noise.
    const std::size_t enough = mesh.dimension() == 2 ? 6 : 13;
    std::vector<FittedDerivatives> derivatives(values.size(), {{}, {mesh.dimension()}});
    std::vector<Index> patch;
    for (Index centre = 0; centre < mesh.vertex_count(); ++centre) {
        patch = rings[centre];
        for (int ring = 1; !patch.empty(); ++ring, widen(patch, centre, rings)) {
            const bool last = ring == most_rings;
            if (patch.size() < enough && !last) continue;
            if (fit(mesh, centre, patch, values, derivatives[centre]) || last) break;
        }
    }
    return derivatives;
}

} // namespace ritz
