#include "io/meshes/solution_file.hpp"

#include "base/files/files.hpp"
#include "io/meshes/medit_stream.hpp"

#include <numeric>

namespace ritz {
namespace {

/// By the dimension of the places.
constexpr std::array sections{MeditSection::solution_at_vertices, MeditSection::solution_at_edges,
                              MeditSection::solution_at_triangles, MeditSection::solution_at_tetrahedra};

/// The widths of Medit's types 1 to 4: a scalar, a vector, a symmetric tensor and a full one.
std::array<int, 4> type_widths(int space_dimension) {
    return {1, space_dimension, space_dimension * (space_dimension + 1) / 2, space_dimension * space_dimension};
}

std::size_t total(std::span<const int> widths) {
    return std::accumulate(widths.begin(), widths.end(), std::size_t{0});
}

Solution read_section(MeditReader& reader) {
    const std::array<int, 4> widths = type_widths(reader.space_dimension());
    const Index places = reader.count("values");
    const int fields = reader.short_integer("the number of fields");
    if (fields < 1) reader.reject("there should be at least one field");

    Solution solution;
    for (int field = 0; field < fields; ++field) {
        const int type = reader.short_integer("a field's type");
        if (type < 1 || type > std::ssize(widths)) reader.reject(fmt::format("a field's type is 1 to 4, not {}", type));
        solution.widths.push_back(widths[type - 1]);
    }
    const std::size_t width = total(solution.widths);
    for (Index place = 0; place < places; ++place) {
        reader.within("value", place, places);
        for (std::size_t component = 0; component < width; ++component) solution.values.push_back(reader.value());
    }
    reader.next_section(); // Refuses surplus values.
    return solution;
}

} // namespace

std::vector<double> Solution::field(std::size_t number) const {
    std::vector<double> part;
    const std::size_t stride = total(widths);
    for (std::size_t first = total(std::span(widths).first(number)); first < values.size(); first += stride)
        part.insert(part.end(), &values[first], &values[first] + widths[number]);
    return part;
}

Solution read_solution(const std::string& name) {
    const std::string path = with_implied_extension(name, ".sol");
    std::string content = read_bytes(path);
    if (!is_binary_medit(content)) content = decode_text(std::move(content));
    MeditReader reader(path, content);
    for (;;) {
        const MeditSection section = reader.next_section();
        if (std::find(sections.begin(), sections.end(), section) != sections.end()) return read_section(reader);
        if (section == MeditSection::end)
            fail("`{}` is not a Medit solution: it has no section such as `SolAtVertices`", path);
        reader.skip_section();
    }
}

void write_solution(const Solution& solution, const Mesh& mesh, bool at_vertices, const std::string& path) {
    const std::array<int, 4> widths = type_widths(mesh.space_dimension());
    std::vector<int> header{static_cast<int>(solution.widths.size())};
    for (const int width : solution.widths) {
        const auto type = std::find(widths.begin(), widths.end(), width);
        if (type == widths.end())
            fail("a field of a solution file has 1, {} or {} components on this mesh, not {}", widths[1], widths[2],
                 width);
        header.push_back(static_cast<int>(type - widths.begin()) + 1);
    }

    MeditWriter out(path.ends_with(".solb"), mesh.space_dimension());
    out.begin(sections[at_vertices ? 0 : mesh.dimension()], at_vertices ? mesh.vertex_count() : mesh.cell_count());
    out.integers(header);
    const std::size_t width = total(solution.widths);
    for (std::size_t first = 0; first < solution.values.size(); first += width)
        out.reals(std::span(solution.values).subspan(first, width));
    write_file(path, out.finish());
}

} // namespace ritz
