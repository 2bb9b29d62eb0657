#include "legacy/buildmesh.hpp"

#include "legacy/refinement.hpp"
#include "legacy/size_field.hpp"
#include "mesh/core/wording.hpp"
#include "mesh/generate/filling.hpp"
#include "mesh/generate/structured.hpp"

#include <numeric>
#include <set>

namespace ritz::legacy {
namespace {

/// Inner edges are this much longer than the borders' suggest, which gives as many vertices as FreeFEM makes.
constexpr double slack = 1.05;

/// In triangles.
constexpr double largest_direct_filling = 3000;

MeshData fill_any_way(const Cavity& cavity, double expected_cells) {
    if (!cavity.required.empty()) return fill_with_gmsh(cavity);
    int levels = 0;
    for (double cells = expected_cells; cells > largest_direct_filling; cells /= 4) ++levels;
    for (; levels >= 0; --levels) {
        try {
            MeshData piece = fill_by_refinement(cavity, levels, fill_with_gmsh);
            order_cells(piece);
            if (fills_exactly(piece, cavity)) return piece;
        } catch (const Error&) {
            // So coarse an outline crosses itself, where the cavity is narrow. A finer one may not.
        }
    }
    return fill_with_gmsh(cavity);
}

class GmshFiller {
public:
    explicit GmshFiller(const PlaneDomain& domain)
        : domain_(domain), outline_(domain.outline()), faces_(domain.faces()), known_{outline_.points, domain.sizes()},
          sizes_(known_, faces_) {}

    double expected_cells() const {
        const std::vector<double> cells = sizes_.cells_in_faces();
        double sum = 0;
        for (Index face = 0; face < faces_.face_count; ++face) sum += domain_.is_meshed(face) ? cells[face] : 0;
        return sum;
    }

    /// With edges `stretch` times as long as the borders and the points ask for.
    MeshData fill(const std::vector<RequiredPoint>& points, double stretch) const {
        std::vector<Cavity> cavities = face_cavities();
        if (points.empty()) return fill(std::move(cavities), sizes_, stretch);
        const SizeField sizes = place(points, cavities);
        return fill(std::move(cavities), sizes, stretch);
    }

    /// Sizes that are linear between the borders give FreeFEM's number of vertices on most domains, but not on tiny
    /// ones, nor where fine and coarse borders face each other. This meshes those again.
    void match_vertex_count(MeshData& mesh) const;

private:
    MeshData fill(std::vector<Cavity> cavities, const SizeField& sizes, double stretch) const {
        const std::vector<double> cells = sizes_.cells_in_faces();
        MeshData mesh = domain_.skeleton();
        for (const Index face : domain_.meshed_faces()) {
            cavities[face].graded = false;
            cavities[face].max_size = [&](const Point& point) { return slack * stretch * sizes(point); };
            fill_cavity(mesh, std::move(cavities[face]), domain_.region(face),
                        [&](const Cavity& cavity) { return fill_any_way(cavity, cells[face] / (stretch * stretch)); });
        }
        return mesh;
    }

    std::vector<Cavity> face_cavities() const;
    /// Gives each point to its cavity, and returns the field of sizes that heeds them.
    SizeField place(const std::vector<RequiredPoint>& points, std::vector<Cavity>& cavities) const;

    const PlaneDomain& domain_;
    const Outline& outline_;
    const Subdivision& faces_;
    SizedPoints known_;
    SizeField sizes_;
};

std::vector<Cavity> GmshFiller::face_cavities() const {
    std::vector<Cavity> cavities(faces_.face_count);
    std::set<std::pair<Index, Index>> seen;
    for (std::size_t edge = 0; edge < outline_.edges.size(); ++edge) {
        const auto [from, to] = outline_.edges[edge].ends;
        if (!seen.insert(std::minmax(from, to)).second) continue;
        const auto [left, right] = faces_.sides[edge];
        if (left == right) {
            cavities[left].embedded.insert(cavities[left].embedded.end(), {from, to});
            continue;
        }
        if (left != no_index) cavities[left].boundary.insert(cavities[left].boundary.end(), {from, to});
        if (right != no_index) cavities[right].boundary.insert(cavities[right].boundary.end(), {to, from});
    }
    return cavities;
}

SizeField GmshFiller::place(const std::vector<RequiredPoint>& points, std::vector<Cavity>& cavities) const {
    SizedPoints all = known_;
    const Mesh& faces = sizes_.background();
    for (const auto& [point, size] : points) {
        const CellPoint place = faces.locate(point);
        if (place.outside || !domain_.is_meshed(faces.region(place.cell)))
            throw Error(fmt::format("the point {} of `points=` is outside the domain", describe_point(point, 2)), {},
                        ErrorKind::mesher);
        all.points.push_back(point);
        all.sizes.push_back(size > 0 && std::isfinite(size) ? size : sizes_(point));
        cavities[faces.region(place.cell)].required.push_back({point, all.sizes.back()});
    }
    // This refuses a point that lies on another, or on a border.
    return {all, subdivide_plane(all.points, edges_of(outline_))};
}

void GmshFiller::match_vertex_count(MeshData& mesh) const {
    constexpr double most_cells_counted = 3000;
    // The aim is 20%, and the estimate is itself a few per cent off: a mesh that may meet the aim is left alone.
    constexpr double tolerated_excess = 0.25;
    constexpr double aimed_excess = 0.05;
    constexpr int attempts = 4;
    std::vector<InnerSides> sides;
    for (const auto [left, right] : faces_.sides) sides.push_back({domain_.is_meshed(left), domain_.is_meshed(right)});
    const double spacing = std::max(1.0, std::sqrt(expected_cells() / most_cells_counted));
    const SpreadSizes spread = spread_sizes(known_, edges_of(outline_), sides, spacing);
    const SizeField sizes(spread.known, spread.faces);

    const auto fixed = double(outline_.points.size());
    const std::vector<double> cells = sizes.cells_in_faces();
    const double wanted =
        spacing == 1 ? double(spread.known.points.size())
                     : (fixed + std::inner_product(cells.begin(), cells.end(), spread.in_domain.begin(), 0.0)) / 2;
    const auto excess = [&](const MeshData& filled) { return std::abs(double(filled.vertices.size()) / wanted - 1); };
    if (excess(mesh) < tolerated_excess) return;
    // The number of vertices is not worth slivers.
    const double quality_floor = least_quality(mesh) / 2;
    const auto offer = [&](MeshData filled) {
        if (excess(filled) < excess(mesh) && least_quality(filled) > quality_floor) mesh = std::move(filled);
    };
    if (wanted <= fixed) return offer(domain_.coarsest());
    double stretch = 1;
    for (int attempt = 0; attempt < attempts && excess(mesh) > aimed_excess; ++attempt) {
        MeshData filled = fill(face_cavities(), sizes, stretch);
        stretch *= std::clamp(std::sqrt((double(filled.vertices.size()) - fixed) / (wanted - fixed)), 0.8, 1.25);
        offer(std::move(filled));
    }
}

} // namespace

MeshData fill_domain(const PlaneDomain& domain, const BuildOptions& options) {
    // What is held for each triangle while it is made, in vertices of a finished mesh.
    constexpr double overhead = 5;
    constexpr int attempts = 8;
    const GmshFiller filler(domain);
    const double cells = filler.expected_cells();
    const auto fixed = static_cast<double>(domain.outline().points.size() + options.points.size());
    const double room = options.max_vertices > 0 ? double(options.max_vertices) - fixed : cells + 1e9;
    require_mesh_size("buildmesh", 2, overhead * std::min(cells, 2 * room), std::min(cells, 2 * room));
    double stretch = std::max(1.0, std::sqrt(cells / (4 * room + 1)));
    for (int attempt = 0; attempt < attempts; ++attempt) {
        MeshData mesh = filler.fill(options.points, stretch);
        try {
            if (stretch == 1 && options.points.empty()) filler.match_vertex_count(mesh);
        } catch (const Error&) {
            // The mesh that there is will serve.
        }
        const double added = double(mesh.vertices.size()) - fixed;
        if (added <= room) return mesh;
        stretch *= 1.02 * std::sqrt(added / std::max(room, 0.5));
    }
    if (options.points.empty()) return domain.coarsest();
    throw Error(fmt::format("`nbvx={}` leaves too little room for the points of `points=`", options.max_vertices), {},
                ErrorKind::mesher);
}

} // namespace ritz::legacy
