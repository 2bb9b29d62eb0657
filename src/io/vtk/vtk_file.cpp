#include "io/vtk/vtk_file.hpp"

#include "base/files/files.hpp"
#include "base/text/markup.hpp"
#include "io/scanning/byte_scanner.hpp"
#include "io/scanning/text_writer.hpp"
#include "io/vtk/vtk_format.hpp"

#include <cmath>
#include <set>

namespace ritz {
namespace {

enum class NumberType { integer, single, real };

struct DataArray {
    std::string name;
    int width = 1;
    NumberType type = NumberType::integer;
    std::vector<double> values;

    const char* legacy_type() const { return std::array{"int", "float", "double"}[static_cast<int>(type)]; }
    const char* xml_type() const { return std::array{"Int32", "Float32", "Float64"}[static_cast<int>(type)]; }

    bool is_finite() const {
        const double largest =
            type == NumberType::single ? std::numeric_limits<float>::max() : std::numeric_limits<double>::max();
        return std::all_of(values.begin(), values.end(), [&](double value) { return std::abs(value) <= largest; });
    }

    std::string bytes(std::endian order) const {
        std::string result;
        for (const double value : values) {
            switch (type) {
            case NumberType::integer: append_bytes(result, static_cast<std::int32_t>(value), order); break;
            case NumberType::single: append_bytes(result, static_cast<float>(value), order); break;
            case NumberType::real: append_bytes(result, value, order); break;
            }
        }
        return result;
    }

    std::string text() const {
        TextWriter out;
        for (const double value : values) {
            switch (type) {
            case NumberType::integer: out.row(static_cast<std::int32_t>(value)); break;
            case NumberType::single: out.row(static_cast<float>(value)); break;
            case NumberType::real: out.row(value); break;
            }
        }
        return out.text();
    }
};

/// The arrays that both formats hold.
struct Grid {
    DataArray points;
    DataArray connectivity{"connectivity"};
    /// Where each cell ends in `connectivity`.
    DataArray offsets{"offsets"};
    DataArray codes{"types"};
    std::vector<DataArray> cell_data{{std::string(vtk_label_array)}};
    std::vector<DataArray> point_data;

    explicit Grid(const VtkContent& content) {
        const NodalMesh nodal(content.mesh, content.quadratic, vtk_codes);
        points = {"Points", 3, content.single_precision_points ? NumberType::single : NumberType::real};
        for (const Point& point : nodal.points) points.values.insert(points.values.end(), {point.x, point.y, point.z});
        add(nodal.cells);
        if (content.with_borders) add(nodal.borders);
        for (const VtkField& field : content.fields) add(field, content);
    }

    void add(const NodalMesh::Block& block) {
        for (std::size_t cell = 0; cell < block.labels.size(); ++cell) {
            for (const Index node : block.nodes_of(cell)) connectivity.values.push_back(node);
            offsets.values.push_back(static_cast<double>(connectivity.values.size()));
            codes.values.push_back(block.code);
            cell_data.front().values.push_back(block.labels[cell]);
        }
    }

    void add(const VtkField& field, const VtkContent& content) {
        DataArray array{field.name, field.width == 2 ? 3 : field.width,
                        content.single_precision_fields ? NumberType::single : NumberType::real};
        const auto add_place = [&](std::size_t place) {
            for (int component = 0; component < array.width; ++component)
                array.values.push_back(component < field.width ? field.values[place * field.width + component] : 0);
        };
        for (std::size_t place = 0; place < field.values.size() / field.width; ++place) add_place(place);
        if (field.on_cells && content.with_borders)
            for (const CellFacet& facet : content.mesh.border_facets()) add_place(facet.cell);
        (field.on_cells ? cell_data : point_data).push_back(std::move(array));
    }
};

/// The legacy format reads `%41` as a letter, and a name must be one word of ASCII.
std::string legacy_name(std::string_view name) {
    std::string result;
    for (const unsigned char byte : name)
        result += byte > ' ' && byte < 0x7F && byte != '%' ? std::string(1, byte) : fmt::format("%{:02X}", byte);
    return result;
}

std::string format_legacy(const Grid& grid, bool binary) {
    std::string out = fmt::format("# vtk DataFile Version 2.0\n{}{}\nDATASET UNSTRUCTURED_GRID\n", vtk_signature,
                                  binary ? "BINARY" : "ASCII");
    const auto put = [&](const std::string& heading, const DataArray& array) {
        out += heading + '\n' + (binary ? array.bytes(std::endian::big) + '\n' : array.text());
    };
    const auto put_fields = [&](std::span<const DataArray> arrays) {
        if (!arrays.empty()) out += fmt::format("FIELD FieldData {}\n", arrays.size());
        for (const DataArray& array : arrays)
            put(fmt::format("{} {} {} {}", legacy_name(array.name), array.width, array.values.size() / array.width,
                            array.legacy_type()),
                array);
    };

    DataArray cells;
    auto first = grid.connectivity.values.begin();
    for (const double offset : grid.offsets.values) {
        const auto end = grid.connectivity.values.begin() + static_cast<std::ptrdiff_t>(offset);
        cells.values.push_back(static_cast<double>(end - first));
        cells.values.insert(cells.values.end(), first, end);
        first = end;
    }
    const std::size_t point_count = grid.points.values.size() / 3;
    const std::size_t cell_count = grid.codes.values.size();
    put(fmt::format("POINTS {} {}", point_count, grid.points.legacy_type()), grid.points);
    put(fmt::format("CELLS {} {}", cell_count, cells.values.size()), cells);
    put(fmt::format("CELL_TYPES {}", cell_count), grid.codes);
    put(fmt::format("CELL_DATA {}\nSCALARS {} int 1\nLOOKUP_TABLE default", cell_count, vtk_label_array),
        grid.cell_data.front());
    put_fields(std::span(grid.cell_data).subspan(1));
    if (!grid.point_data.empty()) out += fmt::format("POINT_DATA {}\n", point_count);
    put_fields(grid.point_data);
    return out;
}

/// VTK's reader of the legacy format stops at the words `inf` and `nan`.
bool can_be_text(const Grid& grid, const std::string& path, const WarningSink& warn) {
    for (const std::vector<DataArray>* arrays : {&grid.cell_data, &grid.point_data})
        for (const DataArray& array : *arrays) {
            if (array.is_finite()) continue;
            if (warn)
                warn(fmt::format(
                    "`{}` is written in binary: `{}` has values that are not finite, which VTK cannot read as text",
                    path, array.name));
            return false;
        }
    return true;
}

std::string format_xml(const Grid& grid, bool binary) {
    std::string out = fmt::format("<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n", grid.points.values.size() / 3,
                                  grid.codes.values.size());
    const auto put = [&](const DataArray& array) {
        // With a number of components, meshio would take a scalar for a vector of one.
        out += fmt::format("<DataArray type=\"{}\" Name=\"{}\"{} format=\"{}\">\n", array.xml_type(),
                           escape_markup(array.name),
                           array.width == 1 ? "" : fmt::format(" NumberOfComponents=\"{}\"", array.width),
                           binary ? "binary" : "ascii");
        if (binary) {
            const std::string bytes = array.bytes(std::endian::little);
            std::string size;
            append_bytes(size, std::uint64_t{bytes.size()}, std::endian::little);
            out += base64(size + bytes) + '\n';
        } else {
            out += array.text();
        }
        out += "</DataArray>\n";
    };
    out += "<Points>\n";
    put(grid.points);
    out += "</Points>\n<Cells>\n";
    for (const DataArray* array : {&grid.connectivity, &grid.offsets, &grid.codes}) put(*array);
    out += "</Cells>\n<CellData>\n";
    for (const DataArray& array : grid.cell_data) put(array);
    out += "</CellData>\n<PointData>\n";
    for (const DataArray& array : grid.point_data) put(array);
    out += "</PointData>\n</Piece>\n";
    return vtk_xml_file("UnstructuredGrid", out);
}

} // namespace

void write_vtk(const VtkContent& content, const std::string& path, const WarningSink& warn) {
    if (!path.ends_with(".vtk") && !path.ends_with(".vtu"))
        throw Error(fmt::format("`{}` is not the name of a VTK file", path), "end it with `.vtu` or `.vtk`");
    const Grid grid(content);
    write_file(path, path.ends_with(".vtk") ? format_legacy(grid, content.binary || !can_be_text(grid, path, warn))
                                            : format_xml(grid, content.binary));
}

std::string vtk_xml_file(std::string_view type, std::string_view body) {
    return fmt::format("<?xml version=\"1.0\"?>\n<VTKFile type=\"{0}\" version=\"1.0\" byte_order=\"LittleEndian\" "
                       "header_type=\"UInt64\">\n<{0}>\n{1}</{0}>\n</VTKFile>\n",
                       type, body);
}

void make_names_distinct(std::vector<VtkField>& fields, const WarningSink& warn) {
    std::set<std::string> given;
    std::set<std::pair<std::string, bool>> taken{{std::string(vtk_label_array), true}};
    for (VtkField& field : fields) {
        const std::string name = field.name;
        for (int suffix = 2; !taken.emplace(field.name, field.on_cells).second; ++suffix)
            field.name = fmt::format("{}_{}", name, suffix);
        const std::string outcome = field.name == name ? "" : fmt::format(", so a field is saved as `{}`", field.name);
        if (!given.insert(name).second)
            warn(fmt::format("`dataname=` gives the name `{}` twice{}", name, outcome));
        else if (!outcome.empty())
            warn(fmt::format("another array has the name `{}`{}", name, outcome));
    }
}

} // namespace ritz
