#include "io/meshes/medit_stream.hpp"

#include <cctype>
#include <strings.h>
#include <sys/stat.h>
#include <utility>

namespace ritz {
namespace {

constexpr std::pair<MeditSection, std::string_view> keywords[] = {
    {MeditSection::dimension, "Dimension"},
    {MeditSection::vertices, "Vertices"},
    {MeditSection::edges, "Edges"},
    {MeditSection::triangles, "Triangles"},
    {MeditSection::quadrilaterals, "Quadrilaterals"},
    {MeditSection::tetrahedra, "Tetrahedra"},
    {MeditSection::prisms, "Prisms"},
    {MeditSection::hexahedra, "Hexahedra"},
    {MeditSection::pyramids, "Pyramids"},
    {MeditSection::quadratic_edges, "EdgesP2"},
    {MeditSection::quadratic_triangles, "TrianglesP2"},
    {MeditSection::quadratic_quadrilaterals, "QuadrilateralsQ2"},
    {MeditSection::quadratic_tetrahedra, "TetrahedraP2"},
    {MeditSection::quadratic_prisms, "PrismsP2"},
    {MeditSection::quadratic_hexahedra, "HexahedraQ2"},
    {MeditSection::quadratic_pyramids, "PyramidsP2"},
    {MeditSection::end, "End"},
    {MeditSection::solution_at_vertices, "SolAtVertices"},
    {MeditSection::solution_at_edges, "SolAtEdges"},
    {MeditSection::solution_at_triangles, "SolAtTriangles"},
    {MeditSection::solution_at_tetrahedra, "SolAtTetrahedra"},
};

/// A binary file starts with the integer 1, which shows its byte order.
constexpr std::string_view little_endian_mark("\1\0\0\0", 4);
constexpr std::string_view big_endian_mark("\0\0\0\1", 4);

/// Reals of eight bytes and positions of four: the last version that FreeFEM reads.
constexpr std::int32_t written_version = 2;

bool is_keyword(std::string_view word) {
    return std::isalpha(static_cast<unsigned char>(word.front())) != 0;
}

} // namespace

std::string_view keyword(MeditSection section) {
    for (const auto& [known, name] : keywords)
        if (known == section) return name;
    return {};
}

bool is_binary_medit(std::string_view bytes) {
    return bytes.starts_with(little_endian_mark) || bytes.starts_with(big_endian_mark);
}

std::string with_implied_extension(const std::string& path, const std::string& extension) {
    for (const std::string& name : {path, path + extension + 'b', path + extension})
        if (struct stat status{}; stat(name.c_str(), &status) == 0 && !S_ISDIR(status.st_mode)) return name;
    return path;
}

MeditReader::MeditReader(const std::string& path, std::string_view content) {
    if (!is_binary_medit(content)) {
        text_.emplace(path, content);
        return;
    }
    const std::endian order = content.starts_with(little_endian_mark) ? std::endian::little : std::endian::big;
    binary_.emplace(path, content, order != std::endian::native);
    binary_->skip(little_endian_mark.size());
    version_ = binary_->read<std::int32_t>();
    if (version_ < 1 || version_ > 4) reject(fmt::format("Medit's format has no version {}", version_));
    section_end_ = binary_->position();
}

MeditSection MeditReader::next_section() {
    for (;;) {
        section_ = text_ ? next_in_text() : next_in_binary();
        if (section_ != MeditSection::dimension) return section_;
        space_dimension_ = short_integer("the dimension");
        if (space_dimension_ != 2 && space_dimension_ != 3)
            reject(fmt::format("the dimension should be 2 or 3, not {}", space_dimension_));
    }
}

MeditSection MeditReader::next_in_text() {
    text_->within({}, 0, 0);
    while (!text_->at_end()) {
        const std::string_view word = text_->word("a keyword");
        if (is_keyword(word)) {
            for (const auto& [section, name] : keywords)
                if (word.size() == name.size() && strncasecmp(word.data(), name.data(), name.size()) == 0)
                    return section;
            return MeditSection::other;
        }
        if (section_ != MeditSection::other)
            reject(fmt::format("the section `{}` holds more numbers than its count announces", keyword(section_)));
    }
    return MeditSection::end;
}

MeditSection MeditReader::next_in_binary() {
    if (section_end_ < binary_->position()) reject("a section runs into the next one", "the file is damaged");
    binary_->skip(section_end_ - binary_->position());
    const auto section = static_cast<MeditSection>(binary_->read<std::int32_t>());
    if (section == MeditSection::end) return section;
    section_end_ = version_ < 3 ? binary_->read<std::uint32_t>() : binary_->read<std::uint64_t>();
    return keyword(section).empty() ? MeditSection::other : section;
}

std::optional<MeditReader> MeditReader::find_later(MeditSection wanted) const {
    for (MeditReader ahead = *this;;) {
        ahead.skip_section();
        const MeditSection section = ahead.next_section();
        if (section == wanted) return ahead;
        if (section == MeditSection::end) return std::nullopt;
    }
}

int MeditReader::space_dimension() const {
    const int dimension = space_dimension_ != 0 ? space_dimension_ : find_later(MeditSection::end)->space_dimension_;
    if (dimension == 0) reject("the file has no `Dimension`, which this section needs");
    return dimension;
}

int MeditReader::words_on_next_line() const {
    if (!text_ || !text_->at_line_end()) return 0;
    TextScanner ahead = *text_;
    int words = 0;
    for (bool more = !ahead.at_end(); more; more = !ahead.at_line_end(), ++words) ahead.word("a number");
    return words;
}

Index MeditReader::count(std::string_view items) {
    if (text_) return text_->count(items);
    const Index number = integer("a count");
    if (number < 0) reject(fmt::format("the number of {} is negative", items));
    return number;
}

int MeditReader::integer(std::string_view what) {
    if (version_ < 4) return short_integer(what);
    const auto value = binary_->read<std::int64_t>();
    if (!std::in_range<int>(value)) reject(fmt::format("{} is too large for {}", value, what));
    return static_cast<int>(value);
}

int MeditReader::short_integer(std::string_view what) {
    return text_ ? text_->integer(what) : binary_->read<std::int32_t>();
}

double MeditReader::real(std::string_view what) {
    if (text_) return text_->real(what);
    return version_ == 1 ? binary_->read<float>() : binary_->read<double>();
}

void MeditReader::within(std::string_view item, Index number, Index count) {
    if (text_) text_->within(item, number, count);
}

void MeditReader::reject(const std::string& cause, const std::string& help) const {
    if (text_) text_->reject(cause, help);
    binary_->reject(cause, help);
}

MeditWriter::MeditWriter(bool binary, int space_dimension) : binary_(binary), space_dimension_(space_dimension) {
    if (binary_) {
        integers(std::array{1, written_version});
        begin(MeditSection::dimension, space_dimension);
        return;
    }
    text_.row("MeshVersionFormatted", written_version);
    text_.row();
    // On one line, unlike in release 0.1, whose files are known by that (legacy/mesh_files.hpp).
    text_.row(keyword(MeditSection::dimension), space_dimension);
}

void MeditWriter::begin(MeditSection section) {
    if (!binary_) {
        text_.row();
        text_.row(keyword(section));
        return;
    }
    if (!std::in_range<std::int32_t>(bytes_.size()))
        throw Error("a binary Medit file holds at most 2 GB", "save it as text");
    std::string position;
    append_bytes(position, static_cast<std::int32_t>(bytes_.size()));
    if (link_ != 0) bytes_.replace(link_, position.size(), position);
    integers(std::array{static_cast<int>(section), 0});
    link_ = bytes_.size() - position.size();
}

void MeditWriter::begin(MeditSection section, Index count) {
    begin(section);
    integers(std::array{count});
}

void MeditWriter::vertex(const Point& point, int label) {
    if (!binary_) return text_.row(Coordinates{point, space_dimension_}, label);
    for (int axis = 0; axis < space_dimension_; ++axis) append_bytes(bytes_, point[axis]);
    append_bytes(bytes_, label);
}

void MeditWriter::simplex(std::span<const Index> vertices, int label) {
    if (!binary_) return text_.row(FromOne{vertices}, label);
    for (const Index vertex : vertices) append_bytes(bytes_, vertex + 1);
    append_bytes(bytes_, label);
}

void MeditWriter::integers(std::span<const int> values) {
    if (!binary_) return text_.row(values);
    for (const int value : values) append_bytes(bytes_, value);
}

void MeditWriter::reals(std::span<const double> values) {
    if (!binary_) return text_.row(values);
    for (const double value : values) append_bytes(bytes_, value);
}

std::string MeditWriter::finish() {
    begin(MeditSection::end);
    return binary_ ? bytes_ : text_.text();
}

} // namespace ritz
