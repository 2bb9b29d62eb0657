#include "io/medit_format.hpp"

#include "io/medit_stream.hpp"

namespace ritz {
namespace {

constexpr std::array simplex_sections{MeditSection::other, MeditSection::edges, MeditSection::triangles,
                                      MeditSection::tetrahedra};

void read_vertices(MeditReader& reader, ListedMesh& mesh) {
    if (!mesh.vertices.empty()) reader.reject("this is a second section of `Vertices`");
    const int space_dimension = reader.space_dimension();
    const Index count = reader.count("vertices");
    for (Index vertex = 0; vertex < count; ++vertex) {
        reader.within("vertex", vertex, count);
        Point& point = mesh.vertices.emplace_back();
        for (int axis = 0; axis < space_dimension; ++axis) point[axis] = reader.real("a coordinate");
        mesh.vertex_labels.push_back(reader.integer("a vertex's label"));
    }
}

SimplexList read_cells(MeditReader& reader, std::string_view item, int corners, const ListedMesh& mesh) {
    const Index count = reader.count("cells");
    if (count > 0 && mesh.vertices.empty()) reader.reject("`Vertices` should come before this section");
    SimplexList list;
    for (Index cell = 0; cell < count; ++cell) {
        reader.within(item, cell, count);
        for (int corner = 0; corner < corners; ++corner) {
            const Index vertex = reader.integer("a vertex number");
            if (vertex < 1 || vertex > std::ssize(mesh.vertices))
                reader.reject(fmt::format("there is no vertex {} among the {} listed, which count from 1", vertex,
                                          mesh.vertices.size()));
            list.vertices.push_back(vertex - 1);
        }
        list.labels.push_back(reader.integer("a label"));
    }
    return list;
}

void read_simplices(MeditReader& reader, std::string_view item, int dimension, ListedMesh& mesh) {
    const SimplexList added = read_cells(reader, item, dimension + 1, mesh);
    SimplexList& list = mesh.simplices[dimension];
    list.vertices.insert(list.vertices.end(), added.vertices.begin(), added.vertices.end());
    list.labels.insert(list.labels.end(), added.labels.begin(), added.labels.end());
}

void read_quadrangles(MeditReader& reader, ListedMesh& mesh) {
    const SimplexList quadrangles = read_cells(reader, "quadrilateral", 4, mesh);
    for (std::size_t cell = 0; cell < quadrangles.labels.size(); ++cell)
        mesh.simplices[2].add_halves(std::span(quadrangles.vertices).subspan(4 * cell, 4), quadrangles.labels[cell]);
}

} // namespace

ListedMesh parse_medit(const std::string& path, std::string_view content, MeshKind kind) {
    MeditReader reader(path, content);
    ListedMesh mesh{.complete_borders = kind == MeshKind::plane};
    for (;;) {
        switch (const MeditSection section = reader.next_section()) {
        case MeditSection::end: return mesh;
        case MeditSection::vertices: read_vertices(reader, mesh); break;
        case MeditSection::edges: read_simplices(reader, "edge", 1, mesh); break;
        case MeditSection::triangles: read_simplices(reader, "triangle", 2, mesh); break;
        case MeditSection::tetrahedra: read_simplices(reader, "tetrahedron", 3, mesh); break;
        case MeditSection::quadrilaterals: read_quadrangles(reader, mesh); break;
        case MeditSection::prisms:
        case MeditSection::hexahedra:
        case MeditSection::pyramids:
            if (reader.count("cells") > 0)
                reader.reject(fmt::format("`{}` are not supported", keyword(section)), "mesh it with tetrahedra");
            break;
        case MeditSection::other: break;
        default: reader.reject("this file holds a solution, not a mesh", "read it with `readsol`");
        }
    }
}

std::string format_medit(const Mesh& mesh, bool binary) {
    MeditWriter out(binary, mesh.space_dimension());
    out.begin(MeditSection::vertices, mesh.vertex_count());
    for (Index vertex = 0; vertex < mesh.vertex_count(); ++vertex)
        out.vertex(mesh.vertex(vertex), mesh.vertex_label(vertex));
    out.begin(simplex_sections[mesh.dimension()], mesh.cell_count());
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) out.simplex(mesh.cell(cell), mesh.region(cell));
    // The ends of a curve have no section: their vertices carry their labels.
    if (mesh.dimension() > 1 && mesh.border_count() > 0) {
        out.begin(simplex_sections[mesh.dimension() - 1], mesh.border_count());
        for (Index border = 0; border < mesh.border_count(); ++border)
            out.simplex(mesh.border(border), mesh.border_label(border));
    }
    return out.finish();
}

} // namespace ritz
