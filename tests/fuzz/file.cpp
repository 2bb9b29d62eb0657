// Any bytes, as a file: each reader gives a result or an Error. An input's first line is the file's extension.
#include "base/files.hpp"
#include "io/geometry_file.hpp"
#include "io/mesh_file.hpp"
#include "io/solution_file.hpp"

#include <algorithm>
#include <cstdio>
#include <unistd.h>

namespace ritz {
namespace {

constexpr std::string_view extensions[] = {"msh", "mesh", "meshb", "am_fmt", "amdba", "ftq", "vtk",
                                           "vtu", "sol",  "solb",  "bamg",   "xy",    "xyz"};

void attempt(const std::function<void()>& read) {
    try {
        read();
    } catch (const Error&) {
        // What bad input should give.
    }
}

void read_as(std::string_view extension, const std::string& path) {
    if (extension.starts_with("sol")) return attempt([&] { read_solution(path); });
    if (extension == "bamg") return attempt([&] { read_geometry(path); });
    if (extension == "xy") return attempt([&] { read_plane_points(path); });
    if (extension == "xyz") return attempt([&] { read_space_points(path); });
    for (const MeshKind kind : {MeshKind::plane, MeshKind::solid, MeshKind::surface, MeshKind::curve})
        attempt([&] { read_mesh(path, kind, [](const std::string&) {}); });
}

void read_input(std::string_view input) {
    const std::string_view extension = input.substr(0, input.find('\n'));
    if (extension.size() == input.size() || std::count(std::begin(extensions), std::end(extensions), extension) == 0)
        return;
    const std::string path = fmt::format("input-{}.{}", getpid(), extension);
    write_file(path, input.substr(extension.size() + 1));
    read_as(extension, path);
    std::remove(path.c_str());
}

} // namespace
} // namespace ritz

// NOLINTBEGIN(readability-identifier-naming): libFuzzer's names
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
    ritz::read_input({bytes, size});
    return 0;
}
// NOLINTEND(readability-identifier-naming)
