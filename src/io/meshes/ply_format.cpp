#include "io/meshes/ply_format.hpp"

#include "base/files/files.hpp"
#include "io/meshes/mesh_import.hpp"
#include "io/scanning/byte_scanner.hpp"
#include "io/scanning/text_scanner.hpp"
#include "io/scanning/text_writer.hpp"

#include <optional>

namespace ritz {
namespace {

struct NumberType {
    std::string_view name, alias;
    double (*read)(ByteScanner&);
};

template <class Number>
double read_as(ByteScanner& bytes) {
    return bytes.read<Number>();
}

constexpr NumberType number_types[] = {
    {"char", "int8", read_as<std::int8_t>},    {"uchar", "uint8", read_as<std::uint8_t>},
    {"short", "int16", read_as<std::int16_t>}, {"ushort", "uint16", read_as<std::uint16_t>},
    {"int", "int32", read_as<std::int32_t>},   {"uint", "uint32", read_as<std::uint32_t>},
    {"float", "float32", read_as<float>},      {"double", "float64", read_as<double>},
};

struct Property {
    /// Null unless it is a list.
    const NumberType* length = nullptr;
    const NumberType* type = nullptr;
    std::string_view name;
};

struct Section {
    std::string_view name;
    Index count = 0;
    std::vector<Property> properties;
};

class PlyReader {
public:
    PlyReader(const std::string& path, std::string_view content) : text_(path, content) {
        if (text_.word("`ply`") != "ply" || text_.word("`format`") != "format")
            text_.reject("a PLY file starts with `ply` and `format`");
        const std::string_view format = text_.word("a format");
        if (format != "ascii" && format != "binary_little_endian" && format != "binary_big_endian")
            text_.reject("expected `ascii`, `binary_little_endian` or `binary_big_endian`");
        text_.word("a version");
        read_sections();
        if (format == "ascii") return;
        bytes_.emplace(path, content, (format == "binary_big_endian") != (std::endian::native == std::endian::big));
        bytes_->skip(std::min(content.find('\n', text_.position()), content.size()) + 1);
    }

    ListedMesh read() {
        for (const Section& section : sections_)
            for (Index record = 0; record < section.count && !section.properties.empty(); ++record) {
                text_.within("record", record, section.count);
                read_record(section);
            }
        mesh_.vertex_labels.resize(mesh_.vertices.size());
        return std::move(mesh_);
    }

private:
    const NumberType* number_type() {
        const std::string_view word = text_.word("a type");
        for (const NumberType& type : number_types)
            if (word == type.name || word == type.alias) return &type;
        text_.reject("expected a type, such as `float` or `int`");
    }

    void read_sections() {
        for (std::string_view word; (word = text_.word("`end_header`")) != "end_header";) {
            if (word == "element") {
                const std::string_view name = text_.word("the name of an element");
                sections_.push_back({name, text_.count("records")});
                if (name == "vertex") vertex_count_ = sections_.back().count;
            } else if (word == "property" && !sections_.empty()) {
                read_property(sections_.back().properties.emplace_back());
            } else if (word != "comment" && word != "obj_info") {
                text_.reject("expected `element`, `property`, `comment` or `end_header`");
            } else if (!text_.at_line_end()) {
                text_.line();
            }
        }
        const auto vertices = std::ranges::find(sections_, "vertex", &Section::name);
        for (const std::string_view axis : {"x", "y", "z"})
            if (std::ranges::count(sections_, "vertex", &Section::name) != 1 ||
                std::ranges::count(vertices->properties, axis, &Property::name) != 1)
                text_.reject("the header must have one element `vertex`, with the properties `x`, `y` and `z`");
    }

    void read_property(Property& property) {
        if (text_.peek() == "list") {
            text_.word("`list`");
            property.length = number_type();
        }
        property.type = number_type();
        property.name = text_.word("the name of a property");
    }

    [[noreturn]] void reject(const std::string& cause) const {
        if (bytes_) bytes_->reject(cause);
        text_.reject(cause);
    }

    double number(const NumberType& type) { return bytes_ ? type.read(*bytes_) : text_.value("a number"); }

    int whole(double value, double least, double greatest, std::string_view what) const {
        if (!(value >= least && value <= greatest) || value != std::floor(value))
            reject(fmt::format("{} is {}, and must be a whole number from {} to {}", what, value, least, greatest));
        return static_cast<int>(value);
    }

    void read_record(const Section& section) {
        constexpr double largest = std::numeric_limits<int>::max();
        const bool is_face = section.name == "face";
        Point point;
        std::vector<Index> corners;
        int region = 0;
        for (const auto& [length, type, name] : section.properties) {
            const int count = length != nullptr ? whole(number(*length), 0, largest, "the length of a list") : 1;
            for (int k = 0; k < count; ++k) {
                const double value = number(*type);
                if (name == "x" || name == "y" || name == "z") point[name[0] - 'x'] = value;
                if (is_face && name == "flags") region = whole(value, -largest, largest, "a region");
                if (is_face && (name == "vertex_indices" || name == "vertex_index"))
                    corners.push_back(whole(value, 0, vertex_count_ - 1, "the number of a vertex"));
            }
        }
        if (section.name == "vertex") mesh_.vertices.push_back(point);
        if (is_face) add_face(corners, region);
    }

    void add_face(std::span<const Index> corners, int region) {
        SimplexList& triangles = mesh_.simplices[2];
        if (corners.size() == 4) return triangles.add_halves(corners, region);
        if (corners.size() != 3) reject(fmt::format("a face has {} corners, and must have 3 or 4", corners.size()));
        triangles.vertices.insert(triangles.vertices.end(), corners.begin(), corners.end());
        triangles.labels.push_back(region);
    }

    TextScanner text_;
    std::optional<ByteScanner> bytes_;
    std::vector<Section> sections_;
    Index vertex_count_ = 0;
    /// As from Medit, every vertex and face is kept, in its order.
    ListedMesh mesh_{.format = MeshFormat::medit, .complete_borders = true};
};

template <class Real>
std::string records_of(const Mesh& surface, bool binary) {
    TextWriter text;
    std::string bytes;
    const auto write = [&](auto... numbers) {
        if (binary)
            (append_bytes(bytes, numbers, std::endian::little), ...);
        else
            text.row(+numbers...);
    };
    for (const Point& point : surface.data().vertices) write(Real(point.x), Real(point.y), Real(point.z));
    for (Index cell = 0; cell < surface.cell_count(); ++cell) {
        const std::span<const Index> corners = surface.cell(cell);
        write(std::uint8_t{3}, corners[0], corners[1], corners[2], surface.region(cell));
    }
    return binary ? bytes : text.text();
}

} // namespace

MeshPtr read_ply(const std::string& path, const WarningSink& warn) {
    const std::string content = read_bytes(path);
    return import_mesh(PlyReader(path, content).read(), MeshKind::surface, path, warn, {});
}

void write_ply(const std::string& path, const Mesh& surface, bool binary, bool single_precision) {
    TextWriter header;
    header.row("ply");
    header.row("format", binary ? "binary_little_endian" : "ascii", "1.0");
    header.row("element vertex", surface.vertex_count());
    for (const char* axis : {"x", "y", "z"}) header.row("property", single_precision ? "float" : "double", axis);
    header.row("element face", surface.cell_count());
    header.row("property list uchar int vertex_indices\nproperty int flags\nend_header");
    write_file(path, header.text() + (single_precision ? records_of<float> : records_of<double>)(surface, binary));
}

} // namespace ritz
