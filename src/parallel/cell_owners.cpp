#include "parallel/cell_owners.hpp"

#include "mesh/core/geometry.hpp"
#include "mesh/core/number_lists.hpp"
#include "parallel/subdomain.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// The boxes along each axis: as equal as divisors allow, and most along x.
std::array<int, 3> grid_sizes(int count, int axis_count) {
    std::array<int, 3> sizes{1, 1, 1};
    for (int axis = axis_count - 1; axis >= 0; --axis) {
        int size = static_cast<int>(std::pow(count + 0.5, 1.0 / (axis + 1)));
        while (count % size != 0) --size;
        sizes[axis] = size;
        count /= size;
    }
    return sizes;
}

std::vector<Index> periodic_band(const Mesh& mesh, std::span<const Integer> labels, int layers) {
    std::vector<char> on_sides(mesh.vertex_count());
    for (Index border = 0; border < mesh.border_count(); ++border)
        if (std::ranges::count(labels, mesh.border_label(border)) > 0)
            for (const Index vertex : mesh.border(border)) on_sides[vertex] = 1;
    return with_layers(mesh, cells_touching(mesh, on_sides), layers);
}

} // namespace

std::vector<int> cartesian_owners(const Mesh& mesh, int rank_count) {
    const std::array<int, 3> sizes = grid_sizes(rank_count, mesh.space_dimension());
    const BoundingBox box = mesh.bounding_box();
    std::vector<int> owners(mesh.cell_count());
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
        const Point offset = cell_centre(mesh.data(), cell) - box.lower;
        for (int axis = 2; axis >= 0; --axis) {
            const double width = box.upper[axis] - box.lower[axis];
            const int place = width > 0 ? static_cast<int>(sizes[axis] * (offset[axis] / width)) : 0;
            owners[cell] = owners[cell] * sizes[axis] + std::clamp(place, 0, sizes[axis] - 1);
        }
    }
    return owners;
}

std::vector<int> periodic_owners(const Mesh& mesh, std::span<const Integer> labels, int layers, int rank_count) {
    std::vector<Index> band = periodic_band(mesh, labels, layers);
    if (band.empty() || rank_count == 1) return partition_cells(mesh, rank_count);
    // The first rank takes further layers while they fit in its share.
    for (std::size_t before = 0; band.size() > before;) {
        before = band.size();
        if (std::vector<Index> wider = with_layers(mesh, band, 1); std::ssize(wider) <= mesh.cell_count() / rank_count)
            band = std::move(wider);
    }
    const std::vector<Index> rest =
        numbers_where(mesh.cell_count(), [&](Index cell) { return !std::ranges::binary_search(band, cell); });
    const std::vector<int> parts = partition_cells(*cut_out(mesh, rest), rank_count - 1);
    std::vector<int> owners(mesh.cell_count());
    for (std::size_t cell = 0; cell < rest.size(); ++cell) owners[rest[cell]] = 1 + parts[cell];
    return owners;
}

void gather_periodic_sides(const Mesh& mesh, std::span<const Integer> labels, int layers, std::span<int> owners) {
    for (const Index cell : periodic_band(mesh, labels, layers)) owners[cell] = 0;
}

} // namespace ritz
