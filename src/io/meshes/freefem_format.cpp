#include "io/meshes/freefem_format.hpp"

#include "io/scanning/text_writer.hpp"

namespace ritz {
namespace {

Point read_point(TextScanner& scanner, int space_dimension) {
    Point point;
    for (int axis = 0; axis < space_dimension; ++axis) point[axis] = scanner.real("a coordinate");
    return point;
}

void read_corners(TextScanner& scanner, int corners, Index vertex_count, std::vector<Index>& vertices) {
    for (int corner = 0; corner < corners; ++corner) {
        const Index vertex = scanner.integer("a vertex number");
        if (vertex < 1 || vertex > vertex_count)
            scanner.reject(fmt::format("there is no vertex {}: vertices are numbered 1 to {}", vertex, vertex_count));
        vertices.push_back(vertex - 1);
    }
}

template <class Read>
void read_records(TextScanner& scanner, std::string_view item, Index count, const Read& read) {
    for (Index number = 0; number < count; ++number) {
        scanner.within(item, number, count);
        read(number);
    }
}

void read_vertex(TextScanner& scanner, int space_dimension, ListedMesh& mesh) {
    mesh.vertices.push_back(read_point(scanner, space_dimension));
    mesh.vertex_labels.push_back(scanner.integer("a vertex's label"));
}

void read_simplex(TextScanner& scanner, int dimension, ListedMesh& mesh) {
    SimplexList& list = mesh.simplices[dimension];
    read_corners(scanner, dimension + 1, static_cast<Index>(mesh.vertices.size()), list.vertices);
    list.labels.push_back(scanner.integer("a label"));
}

void read_own_number(TextScanner& scanner, Index number) {
    if (scanner.integer("the line's number") != number + 1)
        scanner.reject(fmt::format("this line should start with its number, {}", number + 1));
}

} // namespace

ListedMesh parse_msh(TextScanner& scanner, MeshKind kind) {
    const int dimension = cell_dimension(kind);
    const Index vertices = scanner.count("vertices");
    const Index cells = scanner.count(simplex_plural(dimension));
    const Index borders = scanner.count("border elements");

    ListedMesh mesh;
    read_records(scanner, "vertex", vertices,
                 [&](Index) { read_vertex(scanner, kind == MeshKind::plane ? 2 : 3, mesh); });
    read_records(scanner, "cell", cells, [&](Index) { read_simplex(scanner, dimension, mesh); });
    read_records(scanner, "border element", borders, [&](Index) { read_simplex(scanner, dimension - 1, mesh); });
    mesh.complete_borders = kind == MeshKind::plane && borders == 0;
    return mesh;
}

ListedMesh parse_am_fmt(TextScanner& scanner) {
    const Index vertices = scanner.count("vertices");
    const Index cells = scanner.count("triangles");

    ListedMesh mesh{.complete_borders = true};
    SimplexList& triangles = mesh.simplices[2];
    read_records(scanner, "triangle", cells, [&](Index) { read_corners(scanner, 3, vertices, triangles.vertices); });
    read_records(scanner, "vertex", vertices, [&](Index) { mesh.vertices.push_back(read_point(scanner, 2)); });
    read_records(scanner, "region", cells, [&](Index) { triangles.labels.push_back(scanner.integer("a region")); });
    read_records(scanner, "label", vertices, [&](Index) { mesh.vertex_labels.push_back(scanner.integer("a label")); });
    return mesh;
}

ListedMesh parse_amdba(TextScanner& scanner) {
    const Index vertices = scanner.count("vertices");
    const Index cells = scanner.count("triangles");

    ListedMesh mesh{.complete_borders = true};
    read_records(scanner, "vertex", vertices, [&](Index number) {
        read_own_number(scanner, number);
        read_vertex(scanner, 2, mesh);
    });
    read_records(scanner, "triangle", cells, [&](Index number) {
        read_own_number(scanner, number);
        read_simplex(scanner, 2, mesh);
    });
    return mesh;
}

ListedMesh parse_ftq(TextScanner& scanner) {
    const Index vertices = scanner.count("vertices");
    const Index cells = scanner.count("cells");
    scanner.count("triangles");
    scanner.count("quadrangles");

    ListedMesh mesh{.complete_borders = true};
    SimplexList& triangles = mesh.simplices[2];
    read_records(scanner, "cell", cells, [&](Index) {
        const int corners = scanner.integer("a number of corners");
        if (corners == 3) {
            read_corners(scanner, 3, vertices, triangles.vertices);
            triangles.labels.push_back(scanner.integer("a region"));
        } else if (corners == 4) {
            std::vector<Index> quadrangle;
            read_corners(scanner, 4, vertices, quadrangle);
            triangles.add_halves(quadrangle, scanner.integer("a region"));
        } else {
            scanner.reject(fmt::format("a cell has 3 or 4 corners, not {}", corners));
        }
    });
    read_records(scanner, "vertex", vertices, [&](Index) { read_vertex(scanner, 2, mesh); });
    return mesh;
}

std::string format_msh(const Mesh& mesh) {
    TextWriter out;
    out.row(mesh.vertex_count(), mesh.cell_count(), mesh.border_count());
    for (Index vertex = 0; vertex < mesh.vertex_count(); ++vertex)
        out.row(Coordinates{mesh.vertex(vertex), mesh.space_dimension()}, mesh.vertex_label(vertex));
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) out.row(FromOne{mesh.cell(cell)}, mesh.region(cell));
    for (Index border = 0; border < mesh.border_count(); ++border)
        out.row(FromOne{mesh.border(border)}, mesh.border_label(border));
    return out.text();
}

std::string format_am_fmt(const Mesh& mesh) {
    TextWriter out;
    out.row(mesh.vertex_count(), mesh.cell_count());
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) out.row(FromOne{mesh.cell(cell)});
    for (const Point& point : mesh.data().vertices) out.row(Coordinates{point, 2});
    for (const int region : mesh.data().regions) out.row(region);
    for (const int label : mesh.data().vertex_labels) out.row(label);
    return out.text();
}

std::string format_amdba(const Mesh& mesh) {
    TextWriter out;
    out.row(mesh.vertex_count(), mesh.cell_count());
    for (Index vertex = 0; vertex < mesh.vertex_count(); ++vertex)
        out.row(vertex + 1, Coordinates{mesh.vertex(vertex), 2}, mesh.vertex_label(vertex));
    for (Index cell = 0; cell < mesh.cell_count(); ++cell)
        out.row(cell + 1, FromOne{mesh.cell(cell)}, mesh.region(cell));
    return out.text();
}

std::string format_ftq(const Mesh& mesh) {
    TextWriter out;
    out.row(mesh.vertex_count(), mesh.cell_count(), mesh.cell_count(), 0);
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) out.row(3, FromOne{mesh.cell(cell)}, mesh.region(cell));
    for (Index vertex = 0; vertex < mesh.vertex_count(); ++vertex)
        out.row(Coordinates{mesh.vertex(vertex), 2}, mesh.vertex_label(vertex));
    return out.text();
}

} // namespace ritz
