#include "io/vtk/vtu_format.hpp"

#include "base/process/module.hpp"
#include "io/vtk/vtk_grid.hpp"
#include "io/vtk/vtu_array.hpp"

namespace ritz {
namespace {

/// Appended data need not be XML, so it is cut off.
struct VtuParts {
    explicit VtuParts(std::string_view content) : markup(content) {
        const std::size_t tag = content.find("<AppendedData");
        const std::size_t underscore = content.find('_', tag);
        if (underscore == std::string_view::npos) return;
        markup = content.substr(0, tag);
        appended = content.substr(underscore + 1);
        is_raw = content.substr(tag, underscore - tag).find("base64") == std::string_view::npos;
    }

    std::string_view markup;
    std::string_view appended;
    bool is_raw = false;
};

class VtuParser {
public:
    VtuParser(const std::string& path, const VtuArrays& arrays, std::string_view label_array)
        : path_(path), arrays_(arrays), label_array_(label_array) {}

    ListedMesh parse(std::span<const XmlElement> elements, const WarningSink& warn) {
        for (const XmlElement& element : elements)
            if (element.name == "Piece")
                start_piece(element);
            else if (element.name == "DataArray" && element.attribute("type") != "String")
                read_array(element);
        finish_piece();
        if (!has_labels_) warn_of_missing_labels(path_, label_array_, warn);
        return std::move(mesh_);
    }

private:
    void start_piece(const XmlElement& piece) {
        finish_piece();
        point_count_ = arrays_.count(piece, "NumberOfPoints");
        cell_count_ = arrays_.count(piece, "NumberOfCells");
    }

    void finish_piece() {
        grid_.add_to(mesh_, path_);
        has_labels_ |= !grid_.labels.empty();
        grid_ = {};
    }

    void read_array(const XmlElement& array) {
        const std::string_view name = array.attribute("Name");
        if (array.parent == "Points") {
            grid_.coordinates = arrays_.values(array, 3 * point_count_);
        } else if (array.parent == "Cells") {
            if (name == "connectivity") grid_.nodes = arrays_.values(array);
            if (name == "offsets") grid_.ends = arrays_.values(array, cell_count_);
            if (name == "types") grid_.codes = arrays_.values(array, cell_count_);
        } else if (array.parent == "CellData" && name == label_array_) {
            grid_.labels = arrays_.values(array, cell_count_);
        } else {
            read_field(array);
        }
    }

    /// Each piece carries on the fields of those before it.
    void read_field(const XmlElement& array) {
        const Integer width =
            array.attribute("NumberOfComponents").empty() ? 1 : arrays_.count(array, "NumberOfComponents");
        Integer expected = -1;
        if (array.parent == "PointData") expected = width * point_count_;
        if (array.parent == "CellData") expected = width * cell_count_;
        const std::vector<double> values = arrays_.values(array, expected);
        const auto [entry, is_new] =
            field_numbers_.try_emplace({array.parent, array.attribute("Name")}, mesh_.fields.size());
        if (is_new || mesh_.vertices.empty()) {
            entry->second = mesh_.fields.size();
            mesh_.fields.emplace_back();
        }
        std::vector<double>& field = mesh_.fields[entry->second];
        field.insert(field.end(), values.begin(), values.end());
    }

    const std::string& path_;
    const VtuArrays& arrays_;
    std::string_view label_array_;
    Integer point_count_ = 0;
    Integer cell_count_ = 0;
    VtkGrid grid_;
    bool has_labels_ = false;
    std::map<std::pair<std::string_view, std::string_view>, std::size_t> field_numbers_;
    ListedMesh mesh_{.format = MeshFormat::vtk};
};

} // namespace

bool is_binary_vtu(std::string_view bytes) {
    return bytes.substr(0, 1000).find("<VTKFile") != std::string_view::npos && VtuParts(bytes).is_raw;
}

ListedMesh parse_vtu(const std::string& path, std::string_view content, std::string_view label_array,
                     const WarningSink& warn) {
    const VtuParts parts(content.substr(std::min(content.find('<'), content.size())));
    const std::string closed = parts.appended.empty() ? "" : std::string(parts.markup) + "</VTKFile>";
    const std::vector<XmlElement> elements =
        load_module<XmlModule>("xml").parse(path, closed.empty() ? parts.markup : closed);
    const XmlElement& root = elements.front();
    if (root.name != "VTKFile") fail("`{}` is an XML file, but not one of VTK's", path);
    if (const std::string_view type = root.attribute("type"); type != "UnstructuredGrid")
        throw Error(fmt::format("`{}` holds a `{}`, and only an `UnstructuredGrid` can be read", path, type),
                    type == "Collection" || type == "PUnstructuredGrid" ? "load one of the `.vtu` files that it lists"
                                                                        : "save it as a `.vtu` file");
    const VtuArrays arrays(path, root, parts.appended, parts.is_raw);
    return VtuParser(path, arrays, label_array).parse(elements, warn);
}

} // namespace ritz
