#include "plot/scene/interpolant.hpp"

#include "base/assert.hpp"
#include "plot/scene/lattice.hpp"

namespace ritz::plot {
namespace {

/// In the coordinates (x + y + z, y + z, z), times the subdivision, the lattice's simplices are Kuhn's: each is a
/// path that crosses a unit cube one axis at a time.
std::array<double, 3> whole_coordinates(const Point& reference, int parts) {
    std::array<double, 3> sums{};
    double sum = 0;
    for (int axis = 2; axis >= 0; --axis) {
        sum += std::max(0.0, reference[axis]);
        sums[axis] = parts * std::min(sum, 1.0);
    }
    return sums;
}

} // namespace

Interpolant::Interpolant(const SampledField& field) : mesh_(*field.mesh), parts_(field.subdivision) {
    RITZ_ASSERT(mesh_.cell_count() > 0);
    const Lattice lattice(mesh_.dimension(), parts_);
    samples_in_cell_ = lattice.points.size();
    const std::size_t side = parts_ + 1;
    numbers_.resize(side * side * side);
    for (std::size_t number = 0; number < samples_in_cell_; ++number) {
        const auto [i, j, k] = whole_coordinates(lattice.points[number], parts_);
        numbers_[std::lround(i) + side * (std::lround(j) + side * std::lround(k))] = static_cast<int>(number);
    }
}

Stencil Interpolant::at(const Point& point) {
    const CellPoint place = mesh_.locate(point, last_cell_);
    last_cell_ = place.cell;
    Stencil stencil{mesh_.position(place.cell, place.reference), place.cell};

    const int dimension = mesh_.dimension();
    const std::array<int, 3> strides{1, parts_ + 1, (parts_ + 1) * (parts_ + 1)};
    std::array<double, 3> fractions = whole_coordinates(place.reference, parts_);
    int index = 0;
    for (int axis = 0; axis < dimension; ++axis) {
        const int whole = std::min(static_cast<int>(fractions[axis]), parts_ - 1);
        fractions[axis] -= whole;
        index += whole * strides[axis];
    }
    // The path takes the axes by falling fraction. Of two that are equal the first keeps it inside the cell.
    double previous = 1;
    for (int vertex = 0; vertex <= dimension; ++vertex) {
        const auto axis = std::max_element(fractions.begin(), fractions.begin() + dimension) - fractions.begin();
        const double fraction = vertex < dimension ? fractions[axis] : 0;
        stencil.samples[vertex] = place.cell * samples_in_cell_ + numbers_[index];
        stencil.weights[vertex] = previous - fraction;
        previous = fraction;
        fractions[axis] = -1;
        index += strides[axis];
    }
    return stencil;
}

} // namespace ritz::plot
