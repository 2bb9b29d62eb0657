// Fills a domain: spreads the borders' sizes inwards, advances a front, and smooths.
#include "mesh/core/editing.hpp"
#include "mesh/generate/buildmesh.hpp"
#include "mesh/generate/front.hpp"
#include "mesh/generate/smoothing.hpp"
#include "mesh/generate/structured.hpp"

#include <algorithm>
#include <limits>

namespace ritz {
namespace {

/// The corners of the grid are points of a triangulation, but not of a mesh.
constexpr Index corners = 4;
/// The field of sizes has about this many triangles at most.
constexpr double most_cells_in_field = 600;
/// FreeFEM makes this many triangles where the sizes ask for one equilateral one.
constexpr double freefem_density = 0.95;
/// With sizes stretched by this, the front makes as many.
constexpr double slack = 1.02;
/// As a part of all the vertices. The aim is 20%, and the estimate of FreeFEM's number is itself a few per cent off.
constexpr double tolerated_miss = 0.12;

/// A stable sort by counting, for keys below `bound`.
template <class Key>
void sort_by_key(std::vector<Index>& items, std::size_t bound, const Key& key) {
    std::vector<Index> starts(bound + 1);
    for (const Index item : items) ++starts[key(item) + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<Index> sorted(items.size());
    for (const Index item : items) sorted[starts[key(item)]++] = item;
    items = std::move(sorted);
}

class PlaneMesher {
public:
    PlaneMesher(const PlaneDomain& domain, const BuildOptions& options)
        : domain_(domain), options_(options), start_(size_outline(domain, options.points)), field_(start_),
          fixed_(start_.mesh.point_count() - corners) {
        const double spacing = std::max(1.0, std::sqrt(count_cells(field_, domain) / most_cells_in_field));
        spread_sizes(field_, domain, spacing);
        wanted_ = spacing == 1 ? added(field_.mesh)
                               : std::max(0.0, (freefem_density * count_cells(field_, domain) - fixed_) / 2);
        if (options.max_vertices > 0) room_ = double(options.max_vertices) - fixed_;
        aim_ = std::min(wanted_, room_);
        // Without `nbvx=`, FreeFEM stops at this many vertices, which it reaches around a tiny hole.
        if (options.max_vertices <= 0 && options.points.empty())
            aim_ = std::min(aim_, 1000 + double(fixed_) * fixed_ / 9 - fixed_);
    }

    MeshData run() const {
        // What is held for each vertex while the mesh is made, in vertices of a finished one.
        constexpr double overhead = 6;
        require_mesh_size("buildmesh", 2, overhead * aim_, 2 * aim_);
        Triangulation mesh = place_points();
        const double most = std::min(room_, aim_ + tolerated_miss * (aim_ + fixed_));
        improve_shapes(mesh, domain_, fixed_ + corners, Index(most - added(mesh)));
        return to_mesh(mesh);
    }

private:
    double added(const Triangulation& mesh) const { return mesh.point_count() - corners - fixed_; }
    double miss(const Triangulation& mesh) const { return std::abs(added(mesh) - aim_) / (aim_ + fixed_); }

    /// The first try nearly always serves, unless the mesh is tiny or `nbvx=` holds it back.
    Triangulation place_points() const {
        constexpr int most_tries = 4;
        constexpr int most_tries_for_room = 24;
        std::optional<Triangulation> best;
        double stretch = slack * std::sqrt((wanted_ + 1) / (aim_ + 1));
        for (int tries = 0; best ? tries < most_tries && miss(*best) > tolerated_miss : tries < most_tries_for_room;
             ++tries) {
            SizedTriangulation work = start_;
            work.mesh.reserve(std::size_t(1.2 * aim_) + fixed_ + corners);
            advance_front(work, field_, domain_, stretch);
            const double factor = std::clamp(std::sqrt((added(work.mesh) + 1) / (aim_ + 1)), 0.8, 2.0);
            const bool fits = added(work.mesh) <= room_;
            stretch *= fits ? factor : (1.02 + 0.01 * tries) * factor;
            if (fits && (!best || miss(work.mesh) < miss(*best))) best = std::move(work.mesh);
        }
        return best ? std::move(*best) : Triangulation(start_.mesh);
    }

    /// Returns the number that each point gets. Free neighbours lie near each other in memory.
    std::vector<Index> add_vertices(MeshData& mesh, const Triangulation& triangulation) const {
        std::vector<Index> numbers = all_numbers(mesh.vertices.size() + corners);
        for (const RequiredPoint& required : options_.points) numbers.push_back(add_vertex(mesh, required.point));
        numbers.resize(triangulation.point_count());
        mesh.vertices.reserve(numbers.size());
        for (const Index point : triangulation.points_along_curve(fixed_ + corners))
            numbers[point] = add_vertex(mesh, triangulation.grid().position(triangulation.point(point)));
        return numbers;
    }

    /// Cells are in the order of their regions, and then of their last vertices.
    MeshData to_mesh(const Triangulation& triangulation) const {
        MeshData mesh = domain_.skeleton();
        const std::vector<Index> numbers = add_vertices(mesh, triangulation);
        const auto last_vertex = [&](Index first) {
            return std::max({numbers[triangulation.from(first)], numbers[triangulation.from(first + 1)],
                             numbers[triangulation.from(first + 2)]});
        };
        std::vector<Index> triangles;
        for (Index first = 0; first < triangulation.half_count(); first += 3)
            if (domain_.is_meshed(triangulation.face(first))) triangles.push_back(first);
        sort_by_key(triangles, mesh.vertices.size(), last_vertex);
        const std::vector<Index> faces = domain_.meshed_faces();
        std::vector<Index> places(triangulation.face_count());
        for (Index place = 0; place < std::ssize(faces); ++place) places[faces[place]] = place;
        if (faces.size() > 1)
            sort_by_key(triangles, faces.size(), [&](Index first) { return places[triangulation.face(first)]; });

        mesh.cells.reserve(3 * triangles.size());
        mesh.regions.reserve(triangles.size());
        for (const Index first : triangles) {
            for (int corner = 0; corner < 3; ++corner)
                mesh.cells.push_back(numbers[triangulation.from(first + corner)]);
            mesh.regions.push_back(domain_.region(triangulation.face(first)));
        }
        return mesh;
    }

    const PlaneDomain& domain_;
    const BuildOptions& options_;
    SizedTriangulation start_;
    SizedTriangulation field_;
    /// The number of vertices that are given.
    Index fixed_;
    /// How many more the sizes ask for, how many more are allowed, and how many more to make.
    double wanted_ = 0;
    double room_ = std::numeric_limits<double>::infinity();
    double aim_ = 0;
};

} // namespace

MeshData fill_domain(const PlaneDomain& domain, const BuildOptions& options) {
    return PlaneMesher(domain, options).run();
}

} // namespace ritz
