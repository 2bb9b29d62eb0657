#include "mesh/generate/layers.hpp"

#include "base/error.hpp"
#include "mesh/core/boundary.hpp"
#include "mesh/core/wording.hpp"
#include "mesh/generate/diagonals.hpp"
#include "mesh/generate/structured.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// A column lower than this, relative to the tallest, is a single vertex.
constexpr double least_height = 1e-6;

/// The lower corners of a prism are numbered first, then the upper ones.
struct PrismCorner {
    int number = 0;
    Index vertex = no_index;
};

using PrismFace = std::array<PrismCorner, 3>;

/// Lists the corners in FreeFEM's order, which shows in `Th[k][i]` and in partitions, and keeps the orientation.
void add_tetrahedron(MeshData& mesh, const PrismFace& face, PrismCorner raised) {
    std::array corners{face[0], face[1], face[2], raised};
    bool reversed = false;
    for (int i = 0; i < 4; ++i)
        for (int j = 0; j < i; ++j) reversed ^= corners[j].number > corners[i].number;
    std::sort(corners.begin(), corners.end(), [](PrismCorner a, PrismCorner b) { return a.number < b.number; });
    if (reversed) std::swap(corners[2], corners[3]);
    for (const int corner : {0, 3, 1, 2}) mesh.cells.push_back(corners[corner].vertex);
}

/// A triangle of a wall starts with its level side, as in FreeFEM. It points into its cell only if it has no other.
void add_wall(MeshData& mesh, const PrismFace& edge, PrismCorner raised, int label, bool is_inner) {
    std::array corners{edge[1], edge[0], raised};
    const auto is_upper = [](PrismCorner corner) { return corner.number >= 2; };
    while (is_upper(corners[0]) != is_upper(corners[1]))
        std::rotate(corners.begin(), corners.begin() + 1, corners.end());
    if (is_inner) std::swap(corners[0], corners[1]);
    add_border(mesh, {corners[0].vertex, corners[1].vertex, corners[2].vertex}, label);
}

class Extrusion {
public:
    Extrusion(const Mesh& base, Integer layers, std::span<const LayerColumn> columns, std::vector<Index> ranks)
        : layers_(layers), ranks_(std::move(ranks)) {
        double tallest = 0;
        for (Index vertex = 0; vertex < base.vertex_count(); ++vertex) {
            const LayerColumn& column = columns[vertex];
            if (!std::isfinite(column.top - column.bottom) || std::isnan(column.share))
                fail("the height or the `coef` of the layers is not a finite number at {}",
                     describe_point(base.vertex(vertex), 2));
            tallest = std::max(tallest, std::abs(column.top - column.bottom));
        }
        for (Index vertex = 0; vertex < base.vertex_count(); ++vertex) {
            const auto [bottom, top, share] = columns[vertex];
            const bool is_flat = std::abs(top - bottom) <= least_height * tallest;
            const Integer count = is_flat ? 0 : std::lrint(double(layers) * std::clamp(share, 0.0, 1.0));
            first_.push_back(static_cast<Index>(mesh.vertices.size()));
            for (Integer step = 0; step <= count; ++step) {
                const double z = step == 0 ? bottom : step == count ? top : bottom + (top - bottom) * step / count;
                add_vertex(mesh, {base.vertex(vertex).x, base.vertex(vertex).y, z}, base.vertex_label(vertex));
            }
        }
        first_.push_back(static_cast<Index>(mesh.vertices.size()));
    }

    /// The vertex of a column at one of the levels 0 to `layers`. A short column stays at a vertex for several.
    Index at(Index column, Integer level) const {
        return first_[column] + static_cast<Index>(level * (first_[column + 1] - first_[column] - 1) / layers_);
    }

    /// Fills the prisms over an edge or a triangle, from the top, by raising its columns one at a time: the
    /// highest-ranked first. Each rise sweeps one simplex, given as the face before it and the new corner.
    template <class Sweep>
    void rise(std::span<const Index> columns, Sweep sweep) const {
        const auto count = static_cast<int>(columns.size());
        std::array<int, 3> by_rank{};
        for (int corner = 0; corner < count; ++corner) {
            const auto is_lower = [&](Index other) { return ranks_[other] < ranks_[columns[corner]]; };
            by_rank[std::count_if(columns.begin(), columns.end(), is_lower)] = corner;
        }
        for (Integer level = layers_ - 1; level >= 0; --level) {
            PrismFace face;
            for (int corner = 0; corner < count; ++corner) face[corner] = {corner, at(columns[corner], level)};
            for (int rank = count - 1; rank >= 0; --rank) {
                PrismCorner& corner = face[by_rank[rank]];
                const PrismCorner raised{corner.number + count, at(columns[by_rank[rank]], level + 1)};
                if (raised.vertex != corner.vertex) sweep(face, raised);
                corner = raised;
            }
        }
    }

    MeshData mesh{3, 3};

private:
    Integer layers_;
    std::vector<Index> ranks_;
    std::vector<Index> first_;
};

} // namespace

MeshData extrude(const Mesh& base, Integer layers, std::span<const LayerColumn> columns, const LayerLabels& labels,
                 std::vector<Index> ranks) {
    if (layers < 1) fail("`buildlayers` needs at least 1 layer, not {}", layers);
    require_mesh_size("buildlayers", 3, base.vertex_count() * (double(layers) + 1),
                      3 * double(layers) * base.cell_count());
    Extrusion extrusion(base, layers, columns, ranks.empty() ? column_ranks(base) : std::move(ranks));
    MeshData& mesh = extrusion.mesh;
    std::vector<Index> covered;
    for (Index cell = 0; cell < base.cell_count(); ++cell) {
        extrusion.rise(base.cell(cell),
                       [&](const PrismFace& face, PrismCorner raised) { add_tetrahedron(mesh, face, raised); });
        if (mesh.cells.size() > 4 * mesh.regions.size()) covered.push_back(cell);
        mesh.regions.resize(mesh.cells.size() / 4, mapped_label(labels.regions, base.region(cell)));
    }
    if (covered.empty())
        throw Error("the layers have no thickness anywhere", "look at the values of `zbound=` and `coef=`");

    for (const Integer level : {layers, Integer{0}})
        for (const Index cell : covered) {
            const auto corner = [&](int number) { return extrusion.at(base.cell(cell)[number], level); };
            if (level == 0)
                add_border(mesh, {corner(1), corner(2), corner(0)}, mapped_label(labels.bottom, base.region(cell)));
            else
                add_border(mesh, {corner(1), corner(0), corner(2)}, mapped_label(labels.top, base.region(cell)));
        }
    for (Index border = 0; border < base.border_count(); ++border) {
        const Corners ends = facet_corners(base.data(), base.border_facets()[border]);
        const int label = mapped_label(labels.sides, base.border_label(border));
        extrusion.rise(std::span(ends).first(2), [&](const PrismFace& edge, PrismCorner raised) {
            add_wall(mesh, edge, raised, label, is_inner_border(base, border));
        });
    }
    remove_unused_vertices(mesh);
    return std::move(mesh);
}

} // namespace ritz
