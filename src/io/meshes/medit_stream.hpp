// The sections and numbers of Medit's files, for meshes and solutions alike, as text or binary.
#pragma once

#include "io/scanning/byte_scanner.hpp"
#include "io/scanning/text_scanner.hpp"
#include "io/scanning/text_writer.hpp"

#include <optional>
#include <vector>

namespace ritz {

/// The values are the codes of the binary form.
enum class MeditSection {
    other = 0,
    dimension = 3,
    vertices = 4,
    edges = 5,
    triangles = 6,
    quadrilaterals = 7,
    tetrahedra = 8,
    prisms = 9,
    hexahedra = 10,
    quadratic_triangles = 24,
    quadratic_edges = 25,
    quadratic_quadrilaterals = 27,
    quadratic_tetrahedra = 30,
    quadratic_hexahedra = 33,
    pyramids = 49,
    end = 54,
    solution_at_vertices = 62,
    solution_at_edges = 63,
    solution_at_triangles = 64,
    solution_at_tetrahedra = 66,
    quadratic_prisms = 86,
    quadratic_pyramids = 87,
};

std::string_view keyword(MeditSection section);
bool is_binary_medit(std::string_view bytes);
/// If `path` does not exist, the binary or else the text file that has `extension` (".mesh") added, if that does.
std::string with_implied_extension(const std::string& path, const std::string& extension);

class MeditReader {
public:
    /// `content` is binary, or decoded text, and must outlive the reader.
    MeditReader(const std::string& path, std::string_view content);

    /// Moves to the next section, past what is left of an `other` one. Reads `Dimension` by itself.
    MeditSection next_section();
    /// Lets next_section pass over what is left of this one.
    void skip_section() { section_ = MeditSection::other; }
    /// Sections come in any order. Gives a reader at the start of a later one, if the file has it.
    std::optional<MeditReader> find_later(MeditSection wanted) const;
    /// Throws an Error if the file does not give it.
    int space_dimension() const;

    /// How many words the next line holds, if this one has no more. Zero in a binary file.
    int words_on_next_line() const;

    Index count(std::string_view items);
    int integer(std::string_view what);
    double real(std::string_view what);
    /// Of a field: it need not be finite.
    double value() { return text_ ? text_->value("a value") : real("a value"); }
    /// An integer that keeps four bytes in every version of the format.
    int short_integer(std::string_view what);

    void within(std::string_view item, Index number, Index count);
    [[noreturn]] void reject(const std::string& cause, const std::string& help = {}) const;

private:
    MeditSection next_in_text();
    MeditSection next_in_binary();

    std::optional<TextScanner> text_;
    std::optional<ByteScanner> binary_;
    int version_ = 0;
    int space_dimension_ = 0;
    MeditSection section_ = MeditSection::other;
    std::size_t section_end_ = 0;
};

class MeditWriter {
public:
    MeditWriter(bool binary, int space_dimension);

    void begin(MeditSection section, Index count);
    void vertex(const Point& point, int label);
    void simplex(std::span<const Index> vertices, int label);
    void integers(std::span<const int> values);
    void reals(std::span<const double> values);
    /// The whole file.
    std::string finish();

private:
    void begin(MeditSection section);

    bool binary_;
    int space_dimension_;
    TextWriter text_;
    std::string bytes_;
    /// Where the current section records the position of the next.
    std::size_t link_ = 0;
};

} // namespace ritz
