#include "io/vtk_format.hpp"

#include "io/byte_scanner.hpp"
#include "io/text_scanner.hpp"

#include <cctype>

namespace ritz {
namespace {

std::string upper(std::string_view word) {
    std::string result(word);
    for (char& letter : result) letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
    return result;
}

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

using NumberReader = double (*)(ByteScanner&);

template <class Number>
double read_as(ByteScanner& bytes) {
    return static_cast<double>(bytes.read<Number>());
}

constexpr std::pair<std::string_view, NumberReader> number_types[] = {{"DOUBLE", read_as<double>},
                                                                      {"FLOAT", read_as<float>},
                                                                      {"INT", read_as<std::int32_t>},
                                                                      {"UNSIGNED_INT", read_as<std::uint32_t>},
                                                                      {"VTKIDTYPE", read_as<std::int32_t>},
                                                                      {"VTKTYPEINT32", read_as<std::int32_t>},
                                                                      {"LONG", read_as<std::int64_t>},
                                                                      {"VTKTYPEINT64", read_as<std::int64_t>},
                                                                      {"SHORT", read_as<std::int16_t>},
                                                                      {"CHAR", read_as<std::int8_t>},
                                                                      {"UNSIGNED_CHAR", read_as<std::uint8_t>}};

class VtkParser {
public:
    VtkParser(const std::string& path, std::string_view content, std::string_view label_array)
        : path_(path), content_(content), label_array_(label_array), text_(path, content) {}

    ListedMesh parse(const WarningSink& warn) {
        text_.line();
        text_.line();
        binary_ = upper(text_.word("ASCII or BINARY")) == "BINARY";
        while (!text_.at_end()) read_section(upper(text_.word("a keyword")));
        if (labels_.empty() && label_array_ != vtk_label_array)
            warn(fmt::format("the cells of `{}` have no array `{}`, so they all get the label 0", path_, label_array_));
        add_cells();
        mesh_.vertex_labels.resize(mesh_.vertices.size());
        return std::move(mesh_);
    }

private:
    void read_section(const std::string& keyword) {
        if (keyword == "DATASET") {
            if (upper(text_.word("a kind of data")) != "UNSTRUCTURED_GRID")
                text_.reject("only an `UNSTRUCTURED_GRID` can be read");
        } else if (keyword == "POINTS") {
            const std::vector<double> values = typed_array(3 * Integer{text_.count("points")});
            for (std::size_t i = 0; i < values.size(); i += 3)
                mesh_.vertices.push_back({values[i], values[i + 1], values[i + 2]});
        } else if (keyword == "CELLS") {
            read_cells();
        } else if (keyword == "CELL_TYPES") {
            codes_ = array(text_.count("cells"), "INT");
        } else if (keyword == "CELL_DATA" || keyword == "POINT_DATA") {
            on_cells_ = keyword == "CELL_DATA";
            places_ = text_.count("values");
        } else if (keyword == "METADATA") {
            text_.seek(std::min(content_.find("\n\n", text_.position()), content_.size()));
        } else {
            read_data(keyword);
        }
    }

    void read_data(const std::string& keyword) {
        const std::string_view name = text_.word("a name");
        if (keyword == "SCALARS") {
            const std::string type = upper(text_.word("a type of number"));
            const Integer width = upper(text_.peek()) == "LOOKUP_TABLE" ? 1 : text_.count("components");
            text_.word("LOOKUP_TABLE");
            text_.word("a table's name");
            keep(name, array(width * places_, type));
        } else if (keyword == "VECTORS" || keyword == "NORMALS" || keyword == "TENSORS") {
            keep(name, typed_array((keyword == "TENSORS" ? 9 : 3) * places_));
        } else if (keyword == "LOOKUP_TABLE") {
            array(4 * Integer{text_.count("colours")}, "UNSIGNED_CHAR");
        } else if (keyword == "FIELD") {
            for (Index left = text_.count("arrays"); left > 0; --left) {
                if (upper(text_.peek()) == "METADATA") read_section(upper(text_.word("a keyword")));
                const std::string_view array_name = text_.word("a name");
                const Integer width = text_.count("components");
                keep(array_name, typed_array(width * text_.count("values")));
            }
        } else {
            text_.reject("this is not a section of an unstructured grid", "a count before it may be wrong");
        }
    }

    void keep(std::string_view name, std::vector<double> values) {
        if (on_cells_ && name == label_array_)
            labels_ = std::move(values);
        else
            mesh_.fields.push_back(std::move(values));
    }

    std::vector<double> typed_array(Integer count) { return array(count, upper(text_.word("a type of number"))); }

    std::vector<double> array(Integer count, std::string_view type) {
        std::vector<double> values;
        if (!binary_) {
            while (std::ssize(values) < count) values.push_back(text_.value("a number"));
            return values;
        }
        NumberReader read = nullptr;
        for (const auto& [name, reader] : number_types)
            if (name == type) read = reader;
        if (read == nullptr) text_.reject("this type of number is not supported");
        text_.line();
        ByteScanner bytes(path_, content_, std::endian::native != std::endian::big);
        bytes.skip(text_.position());
        while (std::ssize(values) < count) values.push_back(read(bytes));
        text_.seek(bytes.position());
        return values;
    }

    /// Until version 5 each cell starts with its number of nodes. Since then an array of offsets comes first.
    void read_cells() {
        const Index count = text_.count("cells");
        const Index size = text_.count("nodes");
        const std::size_t line_end = text_.position();
        counted_ = text_.peek() != "OFFSETS";
        text_.seek(line_end);
        if (!counted_) {
            text_.word("OFFSETS");
            typed_array(count);
            text_.word("CONNECTIVITY");
        }
        nodes_ = counted_ ? array(size, "INT") : typed_array(size);
    }

    int whole(double value) const {
        if (!(std::abs(value) < 2e9)) fail("`{}` has {} where a whole number should be", path_, value);
        return static_cast<int>(value);
    }

    void add_cells() {
        labels_.resize(codes_.size());
        std::size_t next = 0;
        for (std::size_t cell = 0; cell < codes_.size(); ++cell) {
            const std::optional<NodalShape> shape = vtk_codes.shape_of(whole(codes_[cell]));
            if (!shape)
                throw Error(
                    fmt::format("`{}` has {}, which are not supported", path_, unsupported_cells(whole(codes_[cell]))),
                    "mesh it with triangles or tetrahedra");
            if (counted_) ++next;
            if (next + shape->node_count() > nodes_.size() || (counted_ && nodes_[next - 1] != shape->node_count()))
                fail("`{}`: cell {} does not have the {} nodes of its type", path_, cell, shape->node_count());
            std::array<Index, 10> nodes{};
            for (int node = 0; node < shape->node_count(); ++node) {
                nodes[node] = whole(nodes_[next++]);
                if (nodes[node] < 0 || nodes[node] >= std::ssize(mesh_.vertices))
                    fail("`{}`: cell {} uses point {}, but there are {}", path_, cell, nodes[node],
                         mesh_.vertices.size());
            }
            vtk_codes.add_cell(mesh_, *shape, nodes, whole(labels_[cell]));
        }
    }

    const std::string& path_;
    std::string_view content_;
    std::string_view label_array_;
    TextScanner text_;
    bool binary_ = false;
    bool counted_ = true;
    bool on_cells_ = false;
    Integer places_ = 0;
    std::vector<double> nodes_;
    std::vector<double> codes_;
    std::vector<double> labels_;
    ListedMesh mesh_{.foreign = true};
};

} // namespace

bool is_binary_vtk(std::string_view bytes) {
    return bytes.starts_with("# vtk") && upper(bytes.substr(0, 400)).find("\nBINARY") != std::string::npos;
}

ListedMesh parse_vtk(const std::string& path, std::string_view content, std::string_view label_array,
                     const WarningSink& warn) {
    return VtkParser(path, content, label_array).parse(warn);
}

} // namespace ritz
