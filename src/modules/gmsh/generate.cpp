// Fills a cavity with triangles or tetrahedra. Its facets go to Gmsh as a finished mesh, so they are kept exactly.
#include "mesh/core/disjoint_sets.hpp"
#include "mesh/generate/mesher_module.hpp"
#include "modules/gmsh/session.hpp"

#include <algorithm>
#include <gmsh.h>
#include <map>
#include <utility>

namespace ritz {
namespace {

namespace model = gmsh::model;

/// Gmsh's numbers for the segment, the triangle and the tetrahedron, by dimension.
constexpr int element_types[] = {15, 1, 2, 4};
/// Frontal-Delaunay, Delaunay and MeshAdapt.
constexpr int plane_algorithms[] = {6, 5, 1};
/// How far Gmsh moves points to break ties, relative to the cavity's size.
constexpr double perturbations[] = {1e-12, 1e-10, 1e-8};
constexpr int cavity_tag = 1;

std::vector<double> flattened(const std::vector<Point>& points) {
    std::vector<double> coordinates;
    coordinates.reserve(3 * points.size());
    for (const Point& point : points) coordinates.insert(coordinates.end(), {point.x, point.y, point.z});
    return coordinates;
}

/// The facets of the boundary, for each of its connected pieces. Gmsh tells a volume from a hole in it by the
/// surfaces around each, so these must differ.
std::vector<std::vector<Index>> boundary_pieces(const Cavity& cavity) {
    if (cavity.dimension == 2) return {cavity.boundary};
    DisjointSets joined(cavity.points.size());
    for (std::size_t corner = 0; corner < cavity.boundary.size(); ++corner)
        joined.join(cavity.boundary[corner - corner % 3], cavity.boundary[corner]);
    std::map<Index, std::vector<Index>> by_piece;
    for (const Index point : cavity.boundary) by_piece[joined.lowest(point)].push_back(point);
    std::vector<std::vector<Index>> pieces;
    for (auto& [point, facets] : by_piece) pieces.push_back(std::move(facets));
    return pieces;
}

/// Adds facets as one entity, which owns those of their points that have no owner yet. Returns its tag.
int add_entity(const Cavity& cavity, const std::vector<Index>& facets, std::vector<char>& owned) {
    const int dimension = cavity.dimension - 1;
    const int tag = model::addDiscreteEntity(dimension);
    std::vector<std::size_t> corners;
    std::vector<std::size_t> nodes;
    std::vector<Point> points;
    for (const Index point : facets) {
        corners.push_back(point + 1);
        if (std::exchange(owned[point], 1) != 0) continue;
        nodes.push_back(point + 1);
        points.push_back(cavity.points[point]);
    }
    model::mesh::addNodes(dimension, tag, nodes, flattened(points));
    model::mesh::addElementsByType(tag, element_types[dimension], {}, corners);
    return tag;
}

void add_cavity(const Cavity& cavity) {
    std::vector<char> owned(cavity.points.size());
    // First, as Gmsh takes the points of an embedded curve from its entity and not from its segments.
    const int embedded = cavity.embedded.empty() ? 0 : add_entity(cavity, cavity.embedded, owned);
    std::vector<int> boundary;
    for (const std::vector<Index>& piece : boundary_pieces(cavity))
        boundary.push_back(add_entity(cavity, piece, owned));

    if (cavity.dimension == 2)
        model::geo::addPlaneSurface({model::geo::addCurveLoop(boundary)}, cavity_tag);
    else
        model::geo::addVolume({model::geo::addSurfaceLoop(boundary)}, cavity_tag);
    std::vector<int> required;
    for (const auto& [point, size] : cavity.required)
        required.push_back(model::geo::addPoint(point.x, point.y, point.z, size));
    model::geo::synchronize();
    if (!cavity.embedded.empty()) model::mesh::embed(cavity.dimension - 1, {embedded}, cavity.dimension, cavity_tag);
    if (!required.empty()) model::mesh::embed(0, required, cavity.dimension, cavity_tag);
}

void set_options(const Cavity& cavity, int attempt) {
    gmsh::option::setNumber("Mesh.Algorithm", plane_algorithms[attempt]);
    gmsh::option::setNumber("Mesh.RandomFactor3D", perturbations[attempt]);
    gmsh::option::setNumber("Mesh.Renumber", 0);
#if GMSH_API_VERSION_MAJOR > 4 || GMSH_API_VERSION_MINOR > 8
    // The triangles of Gmsh 4.8, on which the files of Ritz 0.1 depend.
    gmsh::option::setNumber("Mesh.OldInitialDelaunay2D", 1);
#endif
    gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", cavity.graded ? 1 : 0);
    if (!cavity.max_size) return;
    // Gmsh 4.8 takes the least of this size and its own. Later versions pass their own, and leave that to the callback.
    model::mesh::setSizeCallback([&](int, int, double x, double y, double z, auto... own_size) {
        return std::min({cavity.max_size({x, y, z}), own_size...});
    });
}

Filling read_filling(const Cavity& cavity) {
    std::vector<std::size_t> tags;
    std::vector<double> coordinates;
    std::vector<double> parameters;
    model::mesh::getNodes(tags, coordinates, parameters, -1, -1, false, false);
    std::vector<std::size_t> places;
    for (std::size_t node = 0; node < tags.size(); ++node) {
        if (tags[node] >= places.size()) places.resize(tags[node] + 1);
        places[tags[node]] = 3 * node;
    }
    std::vector<std::size_t> elements;
    std::vector<std::size_t> corners;
    model::mesh::getElementsByType(element_types[cavity.dimension], elements, corners, cavity_tag);

    Filling filling;
    std::vector<Index> numbers(places.size(), no_index);
    for (const std::size_t tag : corners) {
        Index& number = numbers.at(tag);
        if (tag <= cavity.points.size()) {
            number = static_cast<Index>(tag - 1);
        } else if (number == no_index) {
            number = static_cast<Index>(cavity.points.size() + filling.added.size());
            const double* place = &coordinates[places[tag]];
            filling.added.push_back({place[0], place[1], place[2]});
        }
        filling.cells.push_back(number);
    }
    return filling;
}

Filling fill(const Cavity& cavity, int attempt) {
    const GmshSession session;
    add_cavity(cavity);
    set_options(cavity, attempt);
    model::mesh::generate(cavity.dimension);
    // Where cells are coarse beside the surface, Gmsh's one pass of improvement leaves slivers.
    if (cavity.dimension == 3 && !cavity.graded) {
        gmsh::option::setNumber("Mesh.OptimizeThreshold", 0.4);
        for (int pass = 0; pass < 2; ++pass) model::mesh::optimize("", true);
    }
    model::mesh::removeSizeCallback();
    Filling filling = read_filling(cavity);
    filling.error = session.error();
    return filling;
}

Filling tetrahedralise(const std::vector<Point>& points) {
    const GmshSession session;
    std::vector<std::size_t> corners;
#if GMSH_API_VERSION_MAJOR == 4 && GMSH_API_VERSION_MINOR < 14
    model::mesh::tetrahedralize(flattened(points), corners);
#elif GMSH_API_VERSION_MAJOR == 4 && GMSH_API_VERSION_MINOR == 14
    gmsh::algorithm::tetrahedralize(flattened(points), corners);
#else
    // Without triangles to keep, it adds no point.
    std::vector<double> added;
    gmsh::algorithm::tetrahedralize(flattened(points), corners, added);
#endif
    Filling filling{.error = session.error()};
    for (const std::size_t tag : corners) filling.cells.push_back(static_cast<Index>(tag - 1));
    return filling;
}

} // namespace
} // namespace ritz

extern "C" const ritz::MesherModule ritz_gmsh{ritz::fill, std::size(ritz::plane_algorithms), ritz::tetrahedralise};
