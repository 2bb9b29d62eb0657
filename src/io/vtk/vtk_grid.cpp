#include "io/vtk/vtk_grid.hpp"

#include "io/vtk/vtk_format.hpp"

#include <cctype>

namespace ritz {
namespace {

template <class Number>
constexpr VtkNumberType stored_as{8 * sizeof(Number),
                                  [](ByteScanner& bytes) { return static_cast<double>(bytes.read<Number>()); }};

struct NamedType {
    std::array<std::string_view, 3> names;
    VtkNumberType type;
};

constexpr NamedType number_types[] = {
    {{"BIT"}, {1, stored_as<std::uint8_t>.read_one}},
    {{"INT8", "CHAR", "SIGNED_CHAR"}, stored_as<std::int8_t>},
    {{"UINT8", "UNSIGNED_CHAR"}, stored_as<std::uint8_t>},
    {{"INT16", "SHORT"}, stored_as<std::int16_t>},
    {{"UINT16", "UNSIGNED_SHORT"}, stored_as<std::uint16_t>},
    {{"INT32", "INT", "VTKIDTYPE"}, stored_as<std::int32_t>},
    {{"UINT32", "UNSIGNED_INT"}, stored_as<std::uint32_t>},
    {{"INT64", "LONG"}, stored_as<std::int64_t>},
    {{"UINT64", "UNSIGNED_LONG"}, stored_as<std::uint64_t>},
    {{"FLOAT32", "FLOAT"}, stored_as<float>},
    {{"FLOAT64", "DOUBLE"}, stored_as<double>},
};

std::string unsupported_cells(int code) {
    switch (code) {
    case 8:
    case 9: return "quadrangles";
    case 11:
    case 12: return "hexahedra";
    case 13: return "prisms";
    case 14: return "pyramids";
    default: return fmt::format("cells of VTK's type {}", code);
    }
}

int whole(double value, const std::string& path) {
    if (!(std::abs(value) < 2e9)) fail("`{}` has {} where a whole number should be", path, value);
    return static_cast<int>(value);
}

} // namespace

const VtkNumberType* VtkNumberType::find(std::string_view name) {
    if (name.starts_with("VTKTYPE")) name.remove_prefix(std::string_view("VTKTYPE").size());
    for (const auto& [names, type] : number_types)
        if (!name.empty() && std::find(names.begin(), names.end(), name) != names.end()) return &type;
    return nullptr;
}

std::vector<double> VtkNumberType::read(ByteScanner& bytes, Integer count) const {
    std::vector<double> values;
    while (std::ssize(values) < count) {
        const double value = read_one(bytes);
        if (bits > 1) values.push_back(value);
        for (int bit = 7; bits == 1 && bit >= 0 && std::ssize(values) < count; --bit)
            values.push_back(static_cast<int>(value) >> bit & 1);
    }
    return values;
}

std::string in_capitals(std::string_view word) {
    std::string result(word);
    for (char& letter : result) letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
    return result;
}

void VtkGrid::add_to(ListedMesh& mesh, const std::string& path) const {
    if (ends.size() != codes.size()) fail("`{}` has {} cells, but {} types of cell", path, ends.size(), codes.size());
    if (!labels.empty() && labels.size() != codes.size())
        fail("`{}` has {} cells, but {} labels for them", path, codes.size(), labels.size());
    const auto first_point = static_cast<Index>(mesh.vertices.size());
    const Integer point_count = std::ssize(coordinates) / 3;
    for (Integer point = 0; point < point_count; ++point)
        mesh.vertices.push_back({coordinates[3 * point], coordinates[3 * point + 1], coordinates[3 * point + 2]});
    mesh.vertex_labels.resize(mesh.vertices.size());

    std::size_t next = 0;
    for (std::size_t cell = 0; cell < codes.size(); ++cell) {
        const int code = whole(codes[cell], path);
        const std::optional<NodalShape> shape = vtk_codes.shape_of(code);
        if (!shape)
            throw Error(fmt::format("`{}` has {}, which are not supported", path, unsupported_cells(code)),
                        "mesh it with triangles or tetrahedra");
        if (const std::size_t end = next + shape->node_count(); end > nodes.size() || ends[cell] != double(end))
            fail("`{}`: cell {} does not have the {} nodes of its type", path, cell, shape->node_count());
        std::array<Index, 10> own{};
        for (int node = 0; node < shape->node_count(); ++node) {
            const Index point = whole(nodes[next++], path);
            if (point < 0 || point >= point_count)
                fail("`{}`: cell {} uses point {}, but there are {}", path, cell, point, point_count);
            own[node] = first_point + point;
        }
        vtk_codes.add_cell(mesh, *shape, own, labels.empty() ? 0 : whole(labels[cell], path));
    }
}

void warn_of_missing_labels(const std::string& path, std::string_view name, const WarningSink& warn) {
    if (name != vtk_label_array)
        warn(fmt::format("the cells of `{}` have no array `{}`, so they all get the label 0", path, name));
}

} // namespace ritz
