// Reads a sampled field between its samples, as the plot shows it: linear on each piece of each cell.
#pragma once

#include "plot/scene/scene.hpp"

namespace ritz::plot {

/// The samples around a point, and their shares in its value.
struct Stencil {
    /// The nearest point of the mesh, in this cell.
    Point position;
    Index cell = no_index;
    std::array<std::size_t, 4> samples{};
    std::array<double, 4> weights{};

    double of(std::span<const double> values) const {
        double sum = 0;
        for (int i = 0; i < 4; ++i) sum += weights[i] != 0 ? weights[i] * values[samples[i]] : 0;
        return sum;
    }
};

class Interpolant {
public:
    /// The field must outlive it, and have cells.
    explicit Interpolant(const SampledField& field);

    /// Quickest for a point near the last one.
    Stencil at(const Point& point);

private:
    const Mesh& mesh_;
    int parts_;
    std::size_t samples_in_cell_ = 0;
    /// The number of each point of the lattice, at the index of its whole coordinates.
    std::vector<int> numbers_;
    Index last_cell_ = no_index;
};

} // namespace ritz::plot
