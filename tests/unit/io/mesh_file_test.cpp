#include "base/files/files.hpp"
#include "io/meshes/edge_turn.hpp"
#include "io/meshes/mesh_file.hpp"
#include "io/meshes/solution_file.hpp"
#include "io/scanning/byte_scanner.hpp"
#include "io/vtk/vtk_file.hpp"
#include "mesh/generate/structured.hpp"
#include "support/scratch_folder.hpp"

#include <gtest/gtest.h>
#include <random>

namespace ritz {
namespace {

class MeshFile : public ::testing::Test {
protected:
    MeshPtr read(const std::string& name, const std::string& content, MeshKind kind = MeshKind::plane) {
        return read_mesh(folder.write(name, content), kind, warn);
    }

    /// The message and help of the error that reading gives.
    std::string refusal(const std::string& name, const std::string& content, MeshKind kind = MeshKind::plane) {
        try {
            read(name, content, kind);
        } catch (const Error& error) {
            return std::string(error.what()) + "; " + error.help();
        }
        return "accepted";
    }

    std::string saved(const Mesh& mesh, const std::string& name) {
        if (name.ends_with(".gmsh"))
            write_gmsh(mesh, folder.file(name));
        else if (name.ends_with(".vtk") || name.ends_with(".vtu"))
            write_vtk({.mesh = mesh, .binary = name.starts_with("binary")}, folder.file(name));
        else
            write_mesh(mesh, folder.file(name), warn);
        return read_bytes(folder.file(name));
    }

    testing::ScratchFolder folder;
    std::vector<std::string> warnings;
    WarningSink warn = [this](const std::string& message) { warnings.push_back(message); };
};

#define EXPECT_HOLDS(text, part) EXPECT_PRED_FORMAT2(::testing::IsSubstring, part, text)

/// A mesh whose coordinates need all their digits.
MeshData shaken(MeshKind kind, unsigned seed) {
    MeshData mesh = kind == MeshKind::solid   ? cube_mesh(2, 1, 2)
                    : kind == MeshKind::curve ? segment_mesh(5)
                                              : square_mesh(3, 2);
    if (kind == MeshKind::surface) mesh.space_dimension = 3;
    std::mt19937 random(seed);
    std::uniform_real_distribution<double> shift(-0.05, 0.05);
    for (Point& point : mesh.vertices)
        for (int axis = 0; axis < mesh.space_dimension; ++axis) point[axis] += shift(random);
    for (int& region : mesh.regions) region = static_cast<int>(random() % 5) - 1;
    // In the plane, saving directs the outer edges and lists those between regions.
    if (kind == MeshKind::plane) turn_for_saving(mesh);
    return mesh;
}

void expect_same_cells(const MeshData& read, const MeshData& written) {
    EXPECT_TRUE(read.vertices == written.vertices);
    EXPECT_EQ(read.vertex_labels, written.vertex_labels);
    EXPECT_EQ(read.cells, written.cells);
    EXPECT_EQ(read.regions, written.regions);
    EXPECT_EQ(read.borders.size(), written.borders.size());
}

constexpr MeshKind all_kinds[] = {MeshKind::plane, MeshKind::solid, MeshKind::surface, MeshKind::curve};
constexpr const char* triangle = "3 1 3\n0 0 1\n2 0 1\n0 0.5 1\n1 2 3 7\n1 2 4\n2 3 5\n3 1 6\n";

TEST_F(MeshFile, EveryKindReadsBackExactly) {
    unsigned seed = 0;
    for (const MeshKind kind : all_kinds)
        for (const std::string name : {"a.msh", "a.mesh", "a.meshb", "no extension é"}) {
            SCOPED_TRACE(name);
            const Mesh mesh(shaken(kind, ++seed));
            const MeshPtr back = read(name, saved(mesh, name), kind);
            expect_same_cells(back->data(), mesh.data());
            EXPECT_EQ(back->data().borders, mesh.data().borders);
            EXPECT_EQ(back->data().border_labels, mesh.data().border_labels);
        }
    EXPECT_TRUE(warnings.empty());
}

TEST_F(MeshFile, FormatsWithoutBordersGetThemFromTheBoundary) {
    const Mesh mesh(shaken(MeshKind::plane, 1));
    for (const std::string name : {"a.am_fmt", "a.amdba", "a.ftq"})
        expect_same_cells(read(name, saved(mesh, name))->data(), mesh.data());
}

TEST_F(MeshFile, TextIsReadAsPeopleSaveIt) {
    const Mesh plain(read("a.msh", triangle)->data());
    std::string wide = "\xFF\xFE";
    for (const char letter : std::string(triangle)) wide += {letter, '\0'};
    for (const std::string& content :
         {wide, std::string("\uFEFF3\t1\u00A03\r\n\r\n0 0 1\r+2.D0 0 1 # far\n0 5d-1 1\n1 2 3 7 1 2 4 2 3 5 3 1 6"),
          std::string("3\xA0"
                      "1 3\n0 0 1\n2 0 1\n0 .5 1\n1 2 3 7\n1 2 4\n2 3 5\n3 1 6\n\x1A")})
        expect_same_cells(read("b.msh", content)->data(), plain.data());
}

TEST_F(MeshFile, ClockwiseCellsAreTurned) {
    EXPECT_EQ(read("a.msh", "3 1 0\n0 0 1\n2 0 1\n0 1 1\n1 3 2 0\n")->cell_measure(0), 1);
}

TEST_F(MeshFile, MeditFilesMayHoldOtherSectionsAndQuadrangles) {
    const MeshPtr mesh = read("a.mesh", "MeshVersionFormatted 1\nDimension\n3\nIdentifier \"End of Vertices\"\n"
                                        "Vertices 4\n0 0 0 1\n1 0 0 1\n1 1 0 1\n0 1 0 1\nCorners 2 1 2\n"
                                        "Edges 1\n1 2 9\nQuadrilaterals 1\n1 2 3 4 5\nHexahedra 0\nEnd\n");
    EXPECT_EQ(mesh->data().regions, (std::vector{5, 5}));
    EXPECT_EQ(mesh->data().border_labels, (std::vector{9, 1, 1, 1}));
}

TEST_F(MeshFile, BinaryMeditInTheOtherByteOrderWithLongIntegers) {
    std::string bytes;
    const auto put = [&](auto... values) { (append_bytes(bytes, values, std::endian::big), ...); };
    put(1, 4, 3, 24L, 3, 4, 108L, 2L, 0.0, 0.0, 0.0, 1L, 3.0, 4.0, 0.0, 2L, 5, 152L, 1L, 1L, 2L, 7L, 54);
    EXPECT_EQ(read("a.meshb", bytes, MeshKind::curve)->cell_measure(0), 5);
}

TEST_F(MeshFile, ASurfaceIsTakenFromAVolumeWithoutItsInnerVertices) {
    const MeshPtr skin = read("a.mesh", saved(Mesh(cube_mesh(2, 2, 2)), "a.mesh"), MeshKind::surface);
    EXPECT_EQ(skin->cell_count(), 48);
    EXPECT_EQ(skin->vertex_count(), 26);
}

TEST_F(MeshFile, ErrorsNameTheLineAndTheCause) {
    EXPECT_HOLDS(refusal("a.msh", ""), "a.msh` is empty");
    EXPECT_HOLDS(refusal("a.msh", "4 2 4\n0 0 1\n1 0 1\n"), "line 3: the file ends before vertex 3 of 4");
    EXPECT_HOLDS(refusal("a.msh", "2000000000 2000000000 0\n"), "vertex 1 of 2000000000");
    EXPECT_HOLDS(refusal("a.msh", "3 -1 0\n"), "negative");
    EXPECT_HOLDS(refusal("a.msh", "3 1 0\n0 0 1\n0,5 0 1\n"),
                 "line 3: expected a coordinate, found `0,5`, with a decimal");
    EXPECT_HOLDS(refusal("a.msh", "3 1 0\n\u22121 0 1\n"), "typographic minus");
    EXPECT_HOLDS(refusal("a.msh", "3 1 0\nnan 0 1\n"), "found `nan`");
    EXPECT_HOLDS(refusal("a.msh", "3 1 0\n0 0 1\n1 0 1\n0 1 1\n0 1 2 0\n"), "line 5: there is no vertex 0");
    EXPECT_HOLDS(refusal("a.msh", "3 1 0\n0 0 1\n1 0 1\n2 0 1\n1 2 3 0\n"), "is flat");
    EXPECT_HOLDS(refusal("a.msh", saved(Mesh(cube_mesh(1, 1, 1)), "b.msh")), "`mesh3`");
    EXPECT_HOLDS(refusal("a.mesh", saved(Mesh(cube_mesh(1, 1, 1)), "b.mesh")), "`mesh3`");
    EXPECT_HOLDS(refusal("a.mesh", saved(Mesh(shaken(MeshKind::surface, 1)), "b.mesh")), "`meshS`");
    EXPECT_HOLDS(refusal("a.mesh", "Dimension 2 Vertices 1\n0 0 0\n1 0 0\n"), "more numbers than its count");
    EXPECT_HOLDS(refusal("a.STL", "solid part\n"), "`.stl` is not supported");
    EXPECT_HOLDS(refusal("a.geo", std::string("\xFF\xFEP\0", 4)), "UTF-16");
    EXPECT_HOLDS(refusal("a.mesh", "Dimension 3 Prisms 1", MeshKind::solid), "`Prisms` are not supported");
}

TEST_F(MeshFile, GmshCellsInSeveralGroupsAreKeptOnce) {
    const MeshPtr mesh = read("a.msh", "$MeshFormat 2.2 0 8 $EndMeshFormat $Comments $Nodes $EndComments\n"
                                       "$Nodes 4 10 0 0 0 5 9 9 0 30 1 0 0 20 0 1 0 $EndNodes\n"
                                       "$Elements 2 1 2 2 4 1 10 20 30 2 2 2 5 1 10 20 30 $EndElements");
    EXPECT_EQ(mesh->data().regions, std::vector{4});
    EXPECT_EQ(mesh->data().border_labels, (std::vector{1, 1, 1}));
    EXPECT_EQ(mesh->vertex_count(), 4);
    EXPECT_EQ(warnings.size(), 1);
}

TEST_F(MeshFile, GmshVersion1) {
    const MeshPtr mesh = read("a.msh", "$NOD\n3\n1 0 0 0\n2 2 0 0\n5 0 1 0\n$ENDNOD\n"
                                       "$ELM\n2\n1 1 8 1 2 1 2\n2 2 4 1 3 1 2 5\n$ENDELM\n");
    EXPECT_EQ(mesh->data().regions, std::vector{4});
    EXPECT_EQ(mesh->data().border_labels, (std::vector{8, 1, 1}));
    EXPECT_EQ(mesh->cell_measure(0), 1);
}

TEST_F(MeshFile, OfSeveralGmshMeshesTheFirstIsReadWithAWarning) {
    const std::string first = saved(Mesh(square_mesh(1, 1)), "a.gmsh");
    EXPECT_EQ(read("a.msh", first + first)->cell_count(), 2);
    EXPECT_TRUE(warnings.empty());
    EXPECT_EQ(read("a.msh", first + saved(Mesh(square_mesh(2, 2)), "b.gmsh"))->cell_count(), 2);
    EXPECT_EQ(warnings.size(), 1);
}

TEST_F(MeshFile, MeditSectionsComeInAnyOrderWithASolutionAmongThem) {
    std::array<std::string, 4> sections{"Dimension 2\n", "SolAtVertices 3 1 1 4 5 6\n", "Triangles 1 1 2 3 7\n",
                                        "Vertices 3 0 0 1 2 0 1 0 1 1\n"};
    do {
        const std::string content = "MeshVersionFormatted 2\n" + sections[0] + sections[1] + sections[2] + sections[3];
        EXPECT_EQ(read("a.mesh", content)->cell_measure(0), 1);
        EXPECT_EQ(read_solution(folder.file("a.mesh")).values, (std::vector<double>{4, 5, 6}));
    } while (std::next_permutation(sections.begin(), sections.end()));
    EXPECT_HOLDS(refusal("a.mesh", "Dimension 2 SolAtVertices 1 1 1 4"), "`readsol`");
    EXPECT_HOLDS(refusal("a.mesh", "Dimension 2 Triangles 1 1 2 3 7"), "no `Vertices`");
}

TEST_F(MeshFile, MeditCellsOfSecondOrderMayHaveTheKeywordOfTheFirst) {
    const MeshPtr mesh = read("a.mesh", "Dimension 2 Vertices 6  0 0 0  1 0 0  0 1 0  .5 -.1 0  .5 .5 0  0 .5 0\n"
                                        "Edges\n1\n1 2 4 8\nTriangles\n1\n1 2 3 4 5 6 0\nEnd\n");
    EXPECT_NEAR(mesh->cell_measure(0), 0.5 + 0.2 / 3, 1e-15);
    EXPECT_EQ(mesh->border_label(0), 8);
}

TEST_F(MeshFile, MeditTetrahedraOfSecondOrderAreCurved) {
    const MeshPtr mesh = read("a.mesh",
                              "Dimension 3 Vertices 10  0 0 0 0  1 0 0 0  0 1 0 0  0 0 1 0  .5 0 0 0  .5 .5 0 0\n"
                              "0 .5 0 0  0 0 .5 0  .55 0 .55 0  0 .5 .5 0 TetrahedraP2 1  1 2 3 4 5 6 7 8 9 10 0",
                              MeshKind::solid);
    EXPECT_EQ(mesh->vertex_count(), 4);
    EXPECT_NEAR(mesh->position(0, {0.5, 0, 0.5}).x, 0.55, 1e-15);
}

TEST_F(MeshFile, SurplusLinesGiveAWarning) {
    read("a.msh", std::string(triangle) + "1 2 4\n");
    EXPECT_EQ(warnings.size(), 1);
}

TEST_F(MeshFile, DamagedFilesGiveAMeshOrAnError) {
    std::mt19937 random(7);
    const Mesh mesh(cube_mesh(1, 1, 1));
    for (const std::string name :
         {"a.msh", "a.mesh", "a.meshb", "a.gmsh", "a.vtk", "binary.vtk", "a.vtu", "binary.vtu"}) {
        const std::string whole = saved(mesh, name);
        for (int trial = 0; trial < 60; ++trial) {
            std::string damaged = whole;
            damaged[random() % whole.size()] = trial % 2 == 0 ? static_cast<char>(random()) : '9';
            EXPECT_NO_THROW(refusal(name, damaged, MeshKind::solid));
            EXPECT_HOLDS(refusal(name, whole.substr(0, random() % (whole.size() / 2)), MeshKind::solid), name);
        }
    }
}

TEST_F(MeshFile, SolutionsReadBackFieldByField) {
    const Mesh mesh(square_mesh(1, 1));
    const Solution solution{{1, 2}, {1. / 3, 2, 3, 4, 5, 6e-300}};
    for (const std::string name : {"a.sol", "a.solb"}) {
        write_solution(solution, mesh, false, folder.file(name));
        const Solution back = read_solution(folder.file(name));
        EXPECT_EQ(back.values, solution.values);
        EXPECT_EQ(back.field(1), (std::vector<double>{2, 3, 5, 6e-300}));
    }
    EXPECT_THROW(read_solution(folder.write("b.sol", "Dimension 2 SolAtVertices 2 1 1 0.5")), Error);
    EXPECT_THROW(write_solution({{5}, {}}, mesh, true, folder.file("c.sol")), Error);
}

} // namespace
} // namespace ritz
