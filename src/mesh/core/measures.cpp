#include "mesh/core/measures.hpp"

#include <algorithm>
#include <cmath>

namespace ritz {
namespace {

std::vector<int> distinct(std::vector<int> numbers) {
    // Runs of one number are the rule, and dropping them first spares most of the sort.
    numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
    std::sort(numbers.begin(), numbers.end());
    return {numbers.begin(), std::unique(numbers.begin(), numbers.end())};
}

} // namespace

double Measures::of_cells() const {
    return of_cells_.get([this] {
        long double sum = 0;
        for (Index cell = 0; cell < mesh_.cell_count(); ++cell) sum += mesh_.cell_measure(cell);
        return static_cast<double>(sum);
    });
}

double Measures::of_borders() const {
    if (mesh_.dimension() == 1) return 0;
    return of_borders_.get([this] {
        long double sum = 0;
        for (const CellFacet facet : mesh_.border_facets()) sum += mesh_.facet_measure(facet);
        return static_cast<double>(sum);
    });
}

double Measures::shortest_edge() const {
    return shortest_edge_.get([this] {
        double least = mesh_.cell_count() == 0 ? 0 : HUGE_VAL;
        for (Index cell = 0; cell < mesh_.cell_count(); ++cell) {
            const std::span<const Index> vertices = mesh_.cell(cell);
            for (std::size_t to = 1; to < vertices.size(); ++to)
                for (const Index from : vertices.first(to)) {
                    const Point edge = mesh_.vertex(vertices[to]) - mesh_.vertex(from);
                    least = std::min(least, dot(edge, edge));
                }
        }
        return std::sqrt(least);
    });
}

double Measures::longest_edge() const {
    return longest_edge_.get([this] {
        double longest = 0;
        for (Index cell = 0; cell < mesh_.cell_count(); ++cell) longest = std::max(longest, mesh_.cell_diameter(cell));
        return longest;
    });
}

const std::vector<int>& Measures::labels() const {
    return labels_.get([this] { return distinct(mesh_.data().border_labels); });
}

const std::vector<int>& Measures::regions() const {
    return regions_.get([this] { return distinct(mesh_.data().regions); });
}

} // namespace ritz
