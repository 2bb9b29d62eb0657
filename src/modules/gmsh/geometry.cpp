// Meshes a `.geo` file. The mesh comes back in Gmsh's own format, so one reader serves geometries and mesh files.
#include "base/files.hpp"
#include "io/geometry_module.hpp"
#include "modules/gmsh/session.hpp"

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <gmsh.h>
#include <unistd.h>

namespace ritz {
namespace {

/// Gmsh writes only to files.
class TemporaryMeshFile {
public:
    TemporaryMeshFile() : path_(std::filesystem::temp_directory_path() / "ritz-XXXXXX.msh") {
        const int descriptor = mkstemps(path_.data(), 4);
        if (descriptor < 0) throw std::runtime_error("cannot make `" + path_ + "`: " + std::strerror(errno));
        close(descriptor);
    }
    TemporaryMeshFile(const TemporaryMeshFile&) = delete;
    TemporaryMeshFile& operator=(const TemporaryMeshFile&) = delete;
    ~TemporaryMeshFile() { unlink(path_.c_str()); }

    const std::string& path() const { return path_; }

private:
    std::string path_;
};

MeshedGeometry generate(const std::string& path, int dimension, int order) {
    const GmshSession session;
    gmsh::open(path);
    if (!session.error().empty()) return {.error = session.error()};
    if (order != 0) gmsh::option::setNumber("Mesh.ElementOrder", order);
    gmsh::model::mesh::generate(dimension);
    if (!session.error().empty()) return {.error = session.error()};

    // Where only the borders have groups, Gmsh would leave the cells out.
    gmsh::vectorpair regions;
    gmsh::model::getPhysicalGroups(regions, dimension);
    gmsh::vectorpair groups;
    gmsh::model::getPhysicalGroups(groups);
    if (regions.empty() && !groups.empty()) {
        gmsh::vectorpair entities;
        gmsh::model::getEntities(entities, dimension);
        std::vector<int> tags;
        for (const auto& entity : entities) tags.push_back(entity.second);
        gmsh::model::addPhysicalGroup(dimension, tags);
    }
    gmsh::option::setNumber("Mesh.MshFileVersion", 4.1);
    gmsh::option::setNumber("Mesh.Binary", 1);
    const TemporaryMeshFile file;
    gmsh::write(file.path());
    return {read_bytes(file.path()), session.error()};
}

MeshedGeometry mesh(const std::string& path, int dimension, int order) {
    try {
        return generate(path, dimension, order);
    } catch (const std::runtime_error& error) {
        return {.error = error.what()};
    }
}

} // namespace
} // namespace ritz

extern "C" const ritz::GeometryModule ritz_gmsh_geometry{ritz::mesh};
