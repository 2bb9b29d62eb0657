// Fills a cavity with triangles or tetrahedra. Its facets go to Gmsh as a finished mesh, so they are kept exactly.
#include "mesh/mesher_module.hpp"
#include "modules/gmsh/session.hpp"

#include <gmsh.h>
#include <numeric>

namespace ritz {
namespace {

namespace model = gmsh::model;

/// Gmsh's numbers for the segment, the triangle and the tetrahedron, by dimension.
constexpr int element_types[] = {15, 1, 2, 4};
/// Frontal-Delaunay, Delaunay and MeshAdapt.
constexpr int plane_algorithms[] = {6, 5, 1};
/// How far Gmsh moves points to break ties, relative to the cavity's size.
constexpr double perturbations[] = {1e-12, 1e-10, 1e-8};
constexpr int boundary_tag = 1;
constexpr int embedded_tag = 2;
constexpr int cavity_tag = 1;

std::vector<double> flattened(const std::vector<Point>& points) {
    std::vector<double> coordinates;
    coordinates.reserve(3 * points.size());
    for (const Point& point : points) coordinates.insert(coordinates.end(), {point.x, point.y, point.z});
    return coordinates;
}

void add_facets(int dimension, int tag, const std::vector<Index>& facets) {
    std::vector<std::size_t> nodes(facets.begin(), facets.end());
    for (std::size_t& node : nodes) ++node;
    model::mesh::addElementsByType(tag, element_types[dimension], {}, nodes);
}

void add_cavity(const Cavity& cavity) {
    const int facet_dimension = cavity.dimension - 1;
    std::vector<std::size_t> tags(cavity.points.size());
    std::iota(tags.begin(), tags.end(), 1);
    model::addDiscreteEntity(facet_dimension, boundary_tag);
    model::mesh::addNodes(facet_dimension, boundary_tag, tags, flattened(cavity.points));
    add_facets(facet_dimension, boundary_tag, cavity.boundary);
    if (!cavity.embedded.empty()) {
        model::addDiscreteEntity(facet_dimension, embedded_tag);
        add_facets(facet_dimension, embedded_tag, cavity.embedded);
    }

    if (cavity.dimension == 2)
        model::geo::addPlaneSurface({model::geo::addCurveLoop({boundary_tag})}, cavity_tag);
    else
        model::geo::addVolume({model::geo::addSurfaceLoop({boundary_tag})}, cavity_tag);
    std::vector<int> required;
    for (const auto& [point, size] : cavity.required)
        required.push_back(model::geo::addPoint(point.x, point.y, point.z, size));
    model::geo::synchronize();
    if (!cavity.embedded.empty()) model::mesh::embed(facet_dimension, {embedded_tag}, cavity.dimension, cavity_tag);
    if (!required.empty()) model::mesh::embed(0, required, cavity.dimension, cavity_tag);
}

void set_options(const Cavity& cavity, int attempt) {
    gmsh::option::setNumber("Mesh.Algorithm", plane_algorithms[attempt]);
    gmsh::option::setNumber("Mesh.RandomFactor3D", perturbations[attempt]);
    gmsh::option::setNumber("Mesh.Renumber", 0);
    gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", cavity.graded ? 1 : 0);
    if (cavity.max_size)
        model::mesh::setSizeCallback(
            [&](int, int, double x, double y, double z) { return cavity.max_size({x, y, z}); });
}

Filling read_filling(const Cavity& cavity) {
    std::vector<std::size_t> tags;
    std::vector<double> coordinates;
    std::vector<double> parameters;
    model::mesh::getNodes(tags, coordinates, parameters, -1, -1, false, false);
    Filling filling;
    std::vector<Index> numbers;
    for (std::size_t node = 0; node < tags.size(); ++node) {
        const std::size_t tag = tags[node];
        if (tag >= numbers.size()) numbers.resize(tag + 1);
        const bool given = tag <= cavity.points.size();
        numbers[tag] = static_cast<Index>(given ? tag - 1 : cavity.points.size() + filling.added.size());
        if (!given)
            filling.added.push_back({coordinates[3 * node], coordinates[3 * node + 1], coordinates[3 * node + 2]});
    }
    std::vector<std::size_t> elements;
    std::vector<std::size_t> corners;
    model::mesh::getElementsByType(element_types[cavity.dimension], elements, corners, cavity_tag);
    filling.cells.reserve(corners.size());
    for (const std::size_t tag : corners) filling.cells.push_back(numbers.at(tag));
    return filling;
}

Filling fill(const Cavity& cavity, int attempt) {
    const GmshSession session;
    add_cavity(cavity);
    set_options(cavity, attempt);
    model::mesh::generate(cavity.dimension);
    model::mesh::removeSizeCallback();
    Filling filling = read_filling(cavity);
    filling.error = session.error();
    return filling;
}

Filling tetrahedralise(const std::vector<Point>& points) {
    const GmshSession session;
    std::vector<std::size_t> corners;
    model::mesh::tetrahedralize(flattened(points), corners);
    Filling filling{.error = session.error()};
    for (const std::size_t tag : corners) filling.cells.push_back(static_cast<Index>(tag - 1));
    return filling;
}

} // namespace
} // namespace ritz

extern "C" const ritz::MesherModule ritz_gmsh{ritz::fill, std::size(ritz::plane_algorithms), ritz::tetrahedralise};
