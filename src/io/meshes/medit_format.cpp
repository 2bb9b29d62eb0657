#include "io/meshes/medit_format.hpp"

#include "io/meshes/medit_stream.hpp"
#include "io/vtk/vtk_format.hpp"

#include <utility>

namespace ritz {
namespace {

constexpr std::array simplex_sections{MeditSection::other, MeditSection::edges, MeditSection::triangles,
                                      MeditSection::tetrahedra};

class MeditParser {
public:
    MeditParser(const std::string& path, std::string_view content) : reader_(path, content) {}

    ListedMesh parse() {
        for (MeditSection section{}; (section = reader_.next_section()) != MeditSection::end;) read_section(section);
        return std::move(mesh_);
    }

private:
    void read_section(MeditSection section) {
        switch (section) {
        case MeditSection::vertices:
            if (std::exchange(has_passed_vertices_, true)) reader_.reject("this is a second section of `Vertices`");
            return mesh_.vertices.empty() ? read_vertices(reader_) : reader_.skip_section();
        case MeditSection::edges: return read_simplices("edge", {1, false});
        case MeditSection::triangles: return read_simplices("triangle", {2, false});
        case MeditSection::tetrahedra: return read_simplices("tetrahedron", {3, false});
        case MeditSection::quadratic_edges: return read_simplices("edge", {1, true});
        case MeditSection::quadratic_triangles: return read_simplices("triangle", {2, true});
        case MeditSection::quadratic_tetrahedra: return read_simplices("tetrahedron", {3, true});
        case MeditSection::quadrilaterals:
            return read_cells(
                "quadrilateral", reader_.count("cells"), 4,
                [&](std::span<const Index> corners, int label) { mesh_.simplices[2].add_halves(corners, label); });
        case MeditSection::solution_at_vertices:
        case MeditSection::solution_at_edges:
        case MeditSection::solution_at_triangles:
        case MeditSection::solution_at_tetrahedra:
            if (!has_passed_vertices_ && !reader_.find_later(MeditSection::vertices))
                reader_.reject("this file holds a solution, not a mesh", "read it with `readsol`");
            return reader_.skip_section();
        case MeditSection::other: return;
        default:
            if (reader_.count("cells") > 0)
                reader_.reject(fmt::format("`{}` are not supported", keyword(section)),
                               "mesh it with triangles or tetrahedra");
        }
    }

    void read_vertices(MeditReader& reader) {
        const int space_dimension = reader.space_dimension();
        const Index count = reader.count("vertices");
        for (Index vertex = 0; vertex < count; ++vertex) {
            reader.within("vertex", vertex, count);
            Point& point = mesh_.vertices.emplace_back();
            for (int axis = 0; axis < space_dimension; ++axis) point[axis] = reader.real("a coordinate");
            mesh_.vertex_labels.push_back(reader.integer("a vertex's label"));
        }
    }

    void read_later_vertices() {
        std::optional<MeditReader> later = reader_.find_later(MeditSection::vertices);
        if (!later) reader_.reject("the file has no `Vertices`, which this section needs");
        read_vertices(*later);
        later->next_section(); // Refuses surplus numbers.
    }

    template <class Add>
    void read_cells(std::string_view item, Index count, int node_count, const Add& add) {
        if (count > 0 && mesh_.vertices.empty() && !has_passed_vertices_) read_later_vertices();
        std::vector<Index> nodes(node_count);
        for (Index cell = 0; cell < count; ++cell) {
            reader_.within(item, cell, count);
            for (Index& node : nodes) {
                const Index vertex = reader_.integer("a vertex number");
                if (vertex < 1 || vertex > std::ssize(mesh_.vertices))
                    reader_.reject(fmt::format("there is no vertex {} among the {} listed, which count from 1", vertex,
                                               mesh_.vertices.size()));
                node = vertex - 1;
            }
            add(nodes, reader_.integer("a label"));
        }
    }

    /// The nodes on the edges come in the same order as in VTK's files.
    void read_simplices(std::string_view item, NodalShape shape) {
        const Index count = reader_.count("cells");
        // Gmsh 4.8 lists cells of second order under the keywords of the first.
        shape.quadratic |= reader_.words_on_next_line() == NodalShape{shape.dimension, true}.node_count() + 1;
        read_cells(item, count, shape.node_count(),
                   [&](std::span<const Index> nodes, int label) { vtk_codes.add_cell(mesh_, shape, nodes, label); });
    }

    MeditReader reader_;
    bool has_passed_vertices_ = false;
    ListedMesh mesh_{.format = MeshFormat::medit};
};

} // namespace

ListedMesh parse_medit(const std::string& path, std::string_view content, MeshKind kind) {
    ListedMesh mesh = MeditParser(path, content).parse();
    mesh.complete_borders = kind == MeshKind::plane;
    return mesh;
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
