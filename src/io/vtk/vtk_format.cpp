#include "io/vtk/vtk_format.hpp"

#include "io/scanning/text_scanner.hpp"
#include "io/vtk/vtk_grid.hpp"

#include <charconv>
#include <cmath>

namespace ritz {
namespace {

/// The sections that give a name and a type, with their numbers of components.
constexpr std::pair<std::string_view, int> plain_attributes[] = {
    {"VECTORS", 3},    {"NORMALS", 3},      {"TENSORS", 9},   {"TENSORS6", 6},
    {"GLOBAL_IDS", 1}, {"PEDIGREE_IDS", 1}, {"EDGE_FLAGS", 1}};

/// `%20` in a name is a space.
std::string decoded_name(std::string_view word) {
    std::string name;
    for (std::size_t at = 0; at < word.size(); ++at) {
        unsigned char byte = word[at];
        if (byte == '%' && at + 2 < word.size() &&
            std::from_chars(&word[at + 1], &word[at + 2] + 1, byte, 16).ec == std::errc())
            at += 2;
        name += static_cast<char>(byte);
    }
    return name;
}

class VtkParser {
public:
    VtkParser(const std::string& path, std::string_view content, std::string_view label_array)
        : path_(path), content_(content), label_array_(label_array), text_(path, content) {}

    ListedMesh parse(const WarningSink& warn) {
        text_.line();
        text_.line();
        binary_ = in_capitals(text_.word("ASCII or BINARY")) == "BINARY";
        while (!text_.at_end()) read_section(in_capitals(text_.word("a keyword")));
        if (grid_.labels.empty()) warn_of_missing_labels(path_, label_array_, warn);
        grid_.add_to(mesh_, path_);
        return std::move(mesh_);
    }

private:
    void read_section(const std::string& keyword) {
        if (keyword == "DATASET") {
            if (in_capitals(text_.word("a kind of data")) != "UNSTRUCTURED_GRID")
                text_.reject("only an `UNSTRUCTURED_GRID` can be read");
        } else if (keyword == "POINTS") {
            width_ = 3;
            grid_.coordinates = typed_array(width_ * text_.count("points"));
        } else if (keyword == "CELLS") {
            read_cells();
        } else if (keyword == "CELL_TYPES") {
            grid_.codes = array(text_.count("cells"), "INT");
        } else if (keyword == "CELL_DATA" || keyword == "POINT_DATA") {
            on_cells_ = keyword == "CELL_DATA";
            places_ = text_.count("values");
        } else if (keyword == "METADATA") {
            skip_metadata();
        } else if (keyword == "FIELD") {
            read_field();
        } else {
            read_attribute(keyword);
        }
    }

    void read_attribute(const std::string& keyword) {
        const std::string_view name = text_.word("a name");
        const auto is_named = [&](const auto& attribute) { return attribute.first == keyword; };
        const auto* plain = std::find_if(std::begin(plain_attributes), std::end(plain_attributes), is_named);
        if (plain != std::end(plain_attributes)) {
            width_ = plain->second;
            read_data(name, places_, type_name());
        } else if (keyword == "SCALARS") {
            const std::string type = type_name();
            width_ = text_.at_line_end() || next_is("LOOKUP_TABLE") ? 1 : text_.count("components");
            if (next_is("LOOKUP_TABLE")) {
                text_.word("LOOKUP_TABLE");
                text_.word("a table's name");
            }
            read_data(name, places_, type);
        } else if (keyword == "TEXTURE_COORDINATES") {
            width_ = text_.count("components");
            read_data(name, places_, type_name());
        } else if (keyword == "COLOR_SCALARS") {
            width_ = text_.count("components");
            keep(name, colours(width_ * places_));
        } else if (keyword == "LOOKUP_TABLE") {
            colours(4 * Integer{text_.count("colours")});
        } else {
            text_.reject("this is not a section of an unstructured grid", "a count before it may be wrong");
        }
    }

    void read_field() {
        text_.word("a name");
        for (Index left = text_.count("arrays"); left > 0; --left) {
            const std::string_view name = text_.word("a name");
            if (name == "NULL_ARRAY") continue;
            width_ = text_.count("components");
            const Integer places = text_.count("values");
            read_data(name, places, type_name());
            if (!next_is("METADATA")) continue;
            text_.word("METADATA");
            skip_metadata();
        }
    }

    /// It ends with an empty line, but a component without a name has one too.
    void skip_metadata() {
        text_.line();
        while (!text_.at_line_end())
            if (text_.line().starts_with("COMPONENT_NAMES")) skip_lines(width_);
    }

    void skip_lines(Integer count) {
        for (; count > 0; --count) {
            if (text_.position() == content_.size()) text_.reject("the file ends within an array of text");
            text_.line();
        }
    }

    /// In a binary file, the first two bits of a text say in how many bytes its length is given.
    void skip_texts(Integer count, bool are_lines) {
        text_.line();
        if (are_lines) return skip_lines(count);
        ByteScanner bytes = binary_data();
        for (; count > 0; --count) {
            const auto first = bytes.read<std::uint8_t>();
            std::uint64_t size = first & 0x3FU;
            for (int left = (8 >> (first >> 6)) - 1; left > 0; --left) size = size << 8 | bytes.read<std::uint8_t>();
            bytes.skip(size);
        }
        text_.seek(bytes.position());
    }

    void read_data(std::string_view name, Integer places, const std::string& type) {
        if (type == "STRING" || type == "UTF8_STRING" || type == "VARIANT")
            skip_texts(width_ * places, !binary_ || type == "VARIANT");
        else
            keep(name, array(width_ * places, type));
    }

    void keep(std::string_view name, std::vector<double> values) {
        if (on_cells_ && decoded_name(name) == label_array_)
            grid_.labels = std::move(values);
        else
            mesh_.fields.push_back(std::move(values));
    }

    /// Leaves the position alone, as binary data may follow.
    bool next_is(std::string_view keyword) {
        const std::size_t position = text_.position();
        const std::string_view next = text_.peek();
        text_.seek(position);
        return next.size() == keyword.size() && in_capitals(next) == keyword;
    }

    std::string type_name() { return in_capitals(text_.word("a type of number")); }
    std::vector<double> typed_array(Integer count) { return array(count, type_name()); }

    ByteScanner binary_data() const {
        ByteScanner bytes(path_, content_, std::endian::native != std::endian::big);
        bytes.skip(text_.position());
        return bytes;
    }

    std::vector<double> array(Integer count, std::string_view type_name) {
        std::vector<double> values;
        if (!binary_) {
            while (std::ssize(values) < count) values.push_back(text_.value("a number"));
            return values;
        }
        const VtkNumberType* type = VtkNumberType::find(type_name);
        if (type == nullptr) text_.reject("this type of number is not supported");
        text_.line();
        ByteScanner bytes = binary_data();
        values = type->read(bytes, count);
        text_.seek(bytes.position());
        return values;
    }

    /// Bytes, which a text file gives as fractions of 255.
    std::vector<double> colours(Integer count) {
        std::vector<double> values = array(count, "UNSIGNED_CHAR");
        if (!binary_)
            for (double& value : values) value = std::round(255 * value);
        return values;
    }

    /// Until version 5 each cell starts with its number of nodes. Since then an array of offsets comes first.
    void read_cells() {
        const Index count = text_.count("cells");
        const Index size = text_.count("nodes");
        if (!next_is("OFFSETS")) return split_cells(array(size, "INT"));
        text_.word("OFFSETS");
        grid_.ends = typed_array(count);
        if (!grid_.ends.empty()) grid_.ends.erase(grid_.ends.begin());
        text_.word("CONNECTIVITY");
        grid_.nodes = typed_array(size);
    }

    void split_cells(const std::vector<double>& numbers) {
        for (auto next = numbers.begin(); next != numbers.end();) {
            const double count = *next++;
            if (!(count >= 0 && count <= double(numbers.end() - next)))
                fail("`{}`: cell {} does not have the {} nodes that it announces", path_, grid_.ends.size(), count);
            const auto end = next + static_cast<std::ptrdiff_t>(count);
            grid_.nodes.insert(grid_.nodes.end(), next, end);
            grid_.ends.push_back(double(grid_.nodes.size()));
            next = end;
        }
    }

    const std::string& path_;
    std::string_view content_;
    std::string_view label_array_;
    TextScanner text_;
    bool binary_ = false;
    bool on_cells_ = false;
    Integer places_ = 0;
    /// The number of components of the last array.
    Integer width_ = 1;
    VtkGrid grid_;
    ListedMesh mesh_{.format = MeshFormat::vtk};
};

} // namespace

bool is_binary_vtk(std::string_view bytes) {
    return bytes.starts_with("# vtk") && in_capitals(bytes.substr(0, 400)).find("\nBINARY") != std::string::npos;
}

ListedMesh parse_vtk(const std::string& path, std::string_view content, std::string_view label_array,
                     const WarningSink& warn) {
    return VtkParser(path, content, label_array).parse(warn);
}

} // namespace ritz
