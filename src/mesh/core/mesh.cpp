#include "mesh/core/mesh.hpp"

#include "base/error.hpp"
#include "mesh/core/geometry.hpp"
#include "mesh/core/measures.hpp"
#include "mesh/core/simplex.hpp"
#include "mesh/core/topology.hpp"
#include "mesh/core/wording.hpp"
#include "mesh/search/locator.hpp"

namespace ritz {
namespace {

void check_sizes(const MeshData& mesh) {
    if (mesh.space_dimension < 2 || mesh.space_dimension > 3 || mesh.dimension < 1 ||
        mesh.dimension > mesh.space_dimension)
        fail("there is no mesh of dimension {} in a space of dimension {}", mesh.dimension, mesh.space_dimension);
    const auto require = [](bool agree, const char* what) {
        if (!agree) fail("the mesh's {} do not agree in number", what);
    };
    const std::size_t cells = mesh.regions.size();
    require(mesh.vertex_labels.size() == mesh.vertices.size(), "vertices and vertex labels");
    require(mesh.cells.size() == cells * (mesh.dimension + 1), "cells and regions");
    require(mesh.borders.size() == mesh.border_labels.size() * mesh.dimension, "borders and labels");
    require(mesh.edge_nodes.empty() || mesh.edge_nodes.size() == cells * entity_count(mesh.dimension, 1),
            "cells and edge nodes");
}

void check_indices(const std::vector<Index>& table, std::size_t width, std::size_t vertices, std::string_view what) {
    for (std::size_t entry = 0; entry < table.size(); ++entry)
        if (static_cast<std::size_t>(table[entry]) >= vertices)
            fail("{} {} uses vertex {}, but the mesh has {} vertices, numbered from 0", what, entry / width,
                 table[entry], vertices);
}

void check_finite(const std::vector<Point>& points, std::string_view what) {
    for (std::size_t number = 0; number < points.size(); ++number) {
        const Point& point = points[number];
        if (!std::isfinite(point.x) || !std::isfinite(point.y) || !std::isfinite(point.z))
            fail("{} {} of the mesh has a coordinate that is not finite", what, number);
    }
}

void check_cells(const MeshData& mesh) {
    if (mesh.dimension != mesh.space_dimension) return;
    const auto is_valid = mesh.dimension == 2 ? curved_triangle_is_valid : curved_tetrahedron_is_valid;
    for (Index cell = 0; cell < std::ssize(mesh.regions); ++cell) {
        const double measure = straight_cell(mesh, cell).signed_measure();
        if (!(measure > 0)) fail("{} is {}", describe_cell(mesh, cell), measure < 0 ? "reversed" : "flat");
        if (!mesh.edge_nodes.empty() && !is_valid(mesh, cell))
            throw Error(fmt::format("{} is inverted by its curved edge", describe_cell(mesh, cell)),
                        "put more points on the border there, so that each edge bends less", ErrorKind::mesher);
    }
}

} // namespace

struct Mesh::Derived {
    explicit Derived(const Mesh& mesh) : measures(mesh), locator(mesh) {}

    std::vector<CellFacet> border_facets;
    std::array<Lazy<Entities>, 4> entities;
    Lazy<std::vector<CellFacet>> neighbours;
    Lazy<BoundingBox> box;
    Measures measures;
    Locator locator;
};

Mesh::Mesh(MeshData data) : data_(std::move(data)), derived_(std::make_unique<Derived>(*this)) {
    check_sizes(data_);
    check_indices(data_.cells, dimension() + 1, data_.vertices.size(), cell_noun(dimension()));
    check_indices(data_.borders, dimension(), data_.vertices.size(), "border element");
    check_finite(data_.vertices, "vertex");
    check_finite(data_.edge_nodes, "edge node");
    check_cells(data_);
    derived_->border_facets = find_border_facets(data_);
    for (Index number = 0; number < border_count(); ++number)
        if (derived_->border_facets[number].cell == no_index)
            fail("border element {}, at {}, is not a side of any {}", number,
                 describe_point(vertex(border(number)[0]), space_dimension()), cell_noun(dimension()));
}

Mesh::~Mesh() = default;

const Entities& Mesh::entities(int entity_dimension) const {
    return derived_->entities[entity_dimension].get([&] { return number_entities(data_, entity_dimension); });
}

std::span<const CellFacet> Mesh::neighbours() const {
    return derived_->neighbours.get([this] { return find_neighbours(data_); });
}

std::span<const CellFacet> Mesh::border_facets() const {
    return derived_->border_facets;
}

BoundingBox Mesh::bounding_box() const {
    return derived_->box.get([this] {
        const BoundingBox box = box_around(data_.vertices);
        return data_.edge_nodes.empty() ? box : merged(box, box_around(data_.edge_nodes));
    });
}

const Measures& Mesh::measures() const {
    return derived_->measures;
}

CellPoint Mesh::locate(const Point& point, Index hint) const {
    return derived_->locator.locate(point, hint);
}

} // namespace ritz
