// What is asked of a whole mesh, often once for each of its cells. Each answer is computed on first use, and kept.
#pragma once

#include "mesh/core/lazy.hpp"
#include "mesh/core/mesh.hpp"

namespace ritz {

class Measures {
public:
    explicit Measures(const Mesh& mesh) : mesh_(mesh) {}

    /// The length, area or volume of the cells, and of the borders.
    double of_cells() const;
    double of_borders() const;
    /// Zero without cells.
    double shortest_edge() const;
    double longest_edge() const;
    /// Each once, in increasing order.
    const std::vector<int>& labels() const;
    const std::vector<int>& regions() const;

private:
    const Mesh& mesh_;
    Lazy<double> of_cells_, of_borders_, shortest_edge_, longest_edge_;
    Lazy<std::vector<int>> labels_, regions_;
};

} // namespace ritz
