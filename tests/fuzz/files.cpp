// Any bytes, as a file: each reader gives a result or an Error.
#include "base/files/files.hpp"

#include "api/ritz.hpp"
#include "fuzz/targets.hpp"
#include "io/arrays/csv_file.hpp"
#include "io/arrays/grey_image.hpp"
#include "io/arrays/matrix_files.hpp"
#include "io/arrays/petsc_binary.hpp"
#include "io/arrays/state_file.hpp"
#include "io/meshes/geometry_file.hpp"
#include "io/meshes/ply_format.hpp"
#include "io/meshes/solution_file.hpp"
#include "io/vtk/vtk_series.hpp"
#include "legacy/mesh_files.hpp"
#include "parallel/subdomain_files.hpp"
#include "regression/comparison.hpp"

#include <cstdio>
#include <sstream>
#include <unistd.h>

namespace ritz::fuzz {
namespace {

class InputFile {
public:
    InputFile(std::string_view input, std::string_view extension)
        : path(fmt::format("input-{}.{}", getpid(), extension)) {
        write_file(path, input);
    }
    InputFile(const InputFile&) = delete;
    InputFile& operator=(const InputFile&) = delete;
    ~InputFile() { std::remove(path.c_str()); }

    const std::string path;
};

void attempt(const std::function<void()>& read) {
    try {
        read();
    } catch (const Error&) {
        // What bad input should give.
    }
}

void read_as(const InputFile& file, MeshKind kind) {
    std::vector<std::vector<double>> fields;
    attempt([&] { legacy::read_mesh_of_any_release(file.path, kind, [](const std::string&) {}, {.fields = &fields}); });
}

void read_as_every_kind(std::string_view input, std::string_view extension) {
    const InputFile file(input, extension);
    for (const MeshKind kind : {MeshKind::plane, MeshKind::solid, MeshKind::surface, MeshKind::curve})
        read_as(file, kind);
}

void read_freefem(std::string_view input) {
    read_as_every_kind(input, "msh");
    for (const char* extension : {"am_fmt", "amdba", "ftq"}) read_as({input, extension}, MeshKind::plane);
}

void read_fields(std::string_view input) {
    attempt([&] {
        const Solution solution = read_solution(InputFile(input, "sol").path);
        for (std::size_t number = 0; number < solution.widths.size(); ++number) solution.field(number);
    });
}

void resume_series(std::string_view input) {
    attempt([&] { VtkSeries(InputFile(input, "pvd").path).resume(1); });
}

void read_outlines(std::string_view input) {
    const InputFile file(input, "msh");
    attempt([&] { read_geometry(file.path); });
    attempt([&] { read_plane_points(file.path); });
    attempt([&] { read_space_points(file.path); });
}

void read_distributed_mesh(std::string_view input) {
    attempt([&] { parse_part_list(input); });
    attempt([&] { parse_part(input, 2); });
}

void read_npy(std::string_view input) {
    attempt([&] { decode_npy<Integer>("input.npy", input); });
    attempt([&] { decode_npy<double>("input.npy", input); });
    attempt([&] { decode_npy<Complex>("input.npy", input); });
    attempt([&] { decode_npy_text("input.npy", input); });
}

void read_table(std::string_view input) {
    const InputFile file(input, "csv");
    attempt([&] { read_csv(file.path); });
    attempt([&] { read_csv(file.path, {.columns = {"t", "u"}, .missing = 0}); });
    attempt([&] { read_csv(file.path, {.marks = {' ', ','}, .skipped_lines = 1}); });
}

void read_whole_state(std::string_view input) {
    attempt([&] {
        const StateReader state(InputFile(input, "npz").path);
        state.mesh();
        for (std::size_t number = 1; number <= state.item_count(); ++number) {
            state.item(number);
            state.values<Complex>(number);
        }
    });
}

/// A checksum stops nearly every mutation, so the members are also packed again, as their headers delimit them.
void read_state(std::string_view input) {
    constexpr std::size_t before_name = 30;
    read_whole_state(input);
    ZipWriter archive;
    for (std::string_view rest = input; rest.size() > before_name;) {
        rest.remove_prefix(before_name);
        const std::string_view member = rest.substr(0, std::min(rest.find("PK\3\4"), rest.find("PK\1\2")));
        const std::string_view name = member.substr(0, member.find("\x93NUMPY"));
        archive.add(name, member.substr(name.size()));
        rest.remove_prefix(member.size());
    }
    read_whole_state(std::move(archive).finish());
}

void read_exchanged(std::string_view input) {
    const InputFile file(input, "dat");
    attempt([&] { read_grey_image(file.path); });
    attempt([&] { read_ply(file.path, [](const std::string&) {}); });
    attempt([&] { read_matrix_market<Complex>(file.path); });
}

void check_petsc_matrix(std::string_view input) {
    const InputFile file(input, "bin");
    attempt([&] { require_petsc_matrix(file.path, sizeof(double)); });
    attempt([&] { require_petsc_matrix(file.path, sizeof(Complex)); });
}

/// What scripts read with `>>`. The script is compiled once, which takes longer than to run it.
void read_stream(std::string_view input) {
    const InputFile file(input, "txt");
    static std::ostream nowhere(nullptr);
    static Interpreter interpreter({.threads = 1, .output = &nowhere, .errors = &nowhere});
    [[maybe_unused]] static const int declared = interpreter.run(R"(
        macro attempt(Type) try { ifstream file(path); Type value; file >> value >> value; } catch (...) {} //
        func int readAll(string path) {
            attempt(int) attempt(real) attempt(complex) attempt(string)
            attempt(int[int]) attempt(real[int]) attempt(complex[int]) attempt(real[int, int])
            attempt(matrix) attempt(matrix<complex>)
            try { ifstream file(path); string line; while (file.good()) getline(file, line); } catch (...) {}
            return 0;
        })");
    interpreter.number(fmt::format("readAll(\"{}\")", file.path));
}

/// The first half is a script's output, and the second its record.
void compare_with_record(std::string_view input) {
    regression::first_difference(input.substr(0, input.size() / 2), input.substr(input.size() / 2), {});
}

} // namespace

std::span<const Target> file_targets() {
    // The content picks a mesh's reader, so the seeds keep those of one extension apart.
    static constexpr Target targets[] = {
        {"freefem", read_freefem},
        {"gmsh", [](std::string_view input) { read_as_every_kind(input, "msh"); }},
        {"medit", [](std::string_view input) { read_as_every_kind(input, "mesh"); }},
        {"vtk", [](std::string_view input) { read_as_every_kind(input, "vtk"); }},
        {"vtu", [](std::string_view input) { read_as_every_kind(input, "vtu"); }},
        {"series", resume_series},
        {"solution", read_fields},
        {"outline", read_outlines},
        {"dmesh", read_distributed_mesh},
        {"npy", read_npy},
        {"csv", read_table},
        {"state", read_state},
        {"exchange", read_exchanged},
        {"petsc", check_petsc_matrix},
        {"stream", read_stream},
        {"record", compare_with_record},
    };
    return targets;
}

} // namespace ritz::fuzz
