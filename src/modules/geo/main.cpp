// mesh-geo GEOMETRY DIMENSION ORDER MESH: has Gmsh mesh a `.geo` file, for io/meshes/geo_file.hpp.
// An order of 0 leaves the choice to the file. On failure it prints the cause to the standard error, and exits with 1.
// On success it prints Gmsh's warnings there, each on a line that starts with `warning: `.
#include "modules/gmsh/session.hpp"

#include <cstdio>
#include <gmsh.h>
#include <stdexcept>

namespace ritz {
namespace {

/// Where only the borders have physical groups, Gmsh would leave the cells out of the file.
void group_cells(int dimension) {
    gmsh::vectorpair regions;
    gmsh::model::getPhysicalGroups(regions, dimension);
    gmsh::vectorpair groups;
    gmsh::model::getPhysicalGroups(groups);
    if (!regions.empty() || groups.empty()) return;
    gmsh::vectorpair entities;
    gmsh::model::getEntities(entities, dimension);
    std::vector<int> tags;
    for (const auto& entity : entities) tags.push_back(entity.second);
    gmsh::model::addPhysicalGroup(dimension, tags);
}

void mesh_geometry(const std::string& geometry, int dimension, int order, const std::string& mesh) {
    const GmshSession session;
    const auto check = [&] {
        if (const std::string error = session.error(); !error.empty()) throw std::runtime_error(error);
    };
    gmsh::open(geometry);
    check();
    if (order != 0) gmsh::option::setNumber("Mesh.ElementOrder", order);
    gmsh::model::mesh::generate(dimension);
    check();
    group_cells(dimension);
    gmsh::option::setNumber("Mesh.MshFileVersion", 4.1);
    gmsh::option::setNumber("Mesh.Binary", 1);
    gmsh::write(mesh);
    check();
    for (const std::string& warning : session.warnings()) std::fprintf(stderr, "warning: %s\n", warning.c_str());
}

} // namespace
} // namespace ritz

int main(int count, char** arguments) {
    try {
        if (count != 5) throw std::runtime_error("usage: mesh-geo GEOMETRY DIMENSION ORDER MESH\n");
        ritz::mesh_geometry(arguments[1], std::stoi(arguments[2]), std::stoi(arguments[3]), arguments[4]);
        return 0;
    } catch (const std::exception& error) {
        std::fputs(error.what(), stderr);
        return 1;
    }
}
