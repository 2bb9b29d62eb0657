#include "io/arrays/matrix_files.hpp"

#include "algebra/sparse/row_builder.hpp"
#include "algebra/sparse/sparse_operations.hpp"
#include "base/files/files.hpp"
#include "io/scanning/byte_scanner.hpp"
#include "io/scanning/text_scanner.hpp"
#include "io/scanning/text_writer.hpp"

#include <cctype>
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace ritz {
namespace {

constexpr std::string_view text_mark = "%%MatrixMarket";
constexpr std::string_view binary_mark = "%%MatrixMarketBinary";

struct Banner {
    bool is_dense = false;
    std::string field, symmetry;
    Index row_count = 0, column_count = 0, entry_count = 0;
};

std::string one_of(TextScanner& scanner, std::initializer_list<std::string_view> choices) {
    const std::string expected = fmt::format("`{}`", fmt::join(choices, "` or `"));
    std::string word(scanner.word(expected));
    for (char& letter : word) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    if (std::ranges::count(choices, word) == 0) scanner.reject("expected " + expected);
    return word;
}

Banner read_banner(TextScanner& scanner) {
    if (const std::string_view mark = scanner.word("`%%MatrixMarket`"); mark != text_mark && mark != binary_mark)
        scanner.reject("a Matrix Market file starts with `%%MatrixMarket`");
    one_of(scanner, {"matrix"});
    Banner banner{.is_dense = one_of(scanner, {"coordinate", "array"}) == "array"};
    banner.field = banner.is_dense ? one_of(scanner, {"real", "integer", "complex"})
                                   : one_of(scanner, {"real", "integer", "complex", "pattern"});
    banner.symmetry = one_of(scanner, {"general", "symmetric", "skew-symmetric", "hermitian"});
    while (scanner.peek().starts_with('%')) {
        scanner.word("a comment");
        if (!scanner.at_line_end()) scanner.line();
    }
    banner.row_count = scanner.count("rows");
    banner.column_count = scanner.count("columns");
    if (!banner.is_dense) banner.entry_count = scanner.count("entries");
    if (banner.symmetry != "general" && banner.row_count != banner.column_count)
        scanner.reject(fmt::format("a {} matrix must be square", banner.symmetry));
    return banner;
}

/// Collects the entries of a file, and those that its symmetry implies.
template <class Scalar>
class EntryList {
public:
    explicit EntryList(const Banner& banner) : banner_(banner) {}

    /// The indices count from 1. `next` gives the next real of the file.
    template <class Scanner, class Next>
    void add(const Scanner& scanner, Index row, Index column, const Next& next) {
        if (row < 1 || row > banner_.row_count || column < 1 || column > banner_.column_count)
            scanner.reject(fmt::format("the entry ({}, {}) is outside a matrix of {} by {}", row, column,
                                       banner_.row_count, banner_.column_count));
        Scalar value = banner_.field == "pattern" ? 1 : next();
        if constexpr (is_complex<Scalar>)
            if (banner_.field == "complex") value.imag(next());
        if (banner_.is_dense && value == Scalar{}) return;
        entries_.push_back({row - 1, column - 1, value});
        if (row == column || banner_.symmetry == "general") return;
        const Scalar mirrored = banner_.symmetry == "symmetric"   ? value
                                : banner_.symmetry == "hermitian" ? conjugate(value)
                                                                  : -value;
        entries_.push_back({column - 1, row - 1, mirrored});
    }

    SparseMatrix<Scalar> matrix() const { return from_triplets(banner_.row_count, banner_.column_count, entries_); }

private:
    const Banner& banner_;
    std::vector<Triplet<Scalar>> entries_;
};

template <class Scalar>
void read_text_entries(TextScanner& scanner, const Banner& banner, EntryList<Scalar>& entries) {
    const auto next = [&] { return scanner.value("the value of an entry"); };
    for (Index k = 0; k < banner.entry_count; ++k) {
        scanner.within("entry", k, banner.entry_count);
        const Index row = scanner.integer("the number of a row");
        entries.add(scanner, row, scanner.integer("the number of a column"), next);
    }
    const Index below = banner.symmetry == "skew-symmetric" ? 1 : 0;
    for (Index column = 0; banner.is_dense && banner.row_count > 0 && column < banner.column_count; ++column)
        for (Index row = banner.symmetry == "general" ? 0 : column + below; row < banner.row_count; ++row)
            entries.add(scanner, row + 1, column + 1, next);
    if (scanner.at_end() || scanner.word("the end").starts_with('%')) return;
    scanner.reject("the file goes on after the entries that it announces");
}

template <class Scalar>
void read_binary_entries(ByteScanner& scanner, const Banner& banner, EntryList<Scalar>& entries) {
    if (banner.is_dense) scanner.reject("a binary file must list its entries by `coordinate`");
    for (Index k = 0; k < banner.entry_count; ++k) {
        const auto row = scanner.read<std::int32_t>();
        entries.add(scanner, row, scanner.read<std::int32_t>(), [&] { return scanner.read<double>(); });
    }
}

/// A complex number is two.
template <class Scalar>
std::span<const double> reals_of(std::span<const Scalar> values) {
    return {reinterpret_cast<const double*>(values.data()), values.size_bytes() / sizeof(double)};
}

/// Lines of Fortran's fixed fields.
struct Cards {
    template <class Number>
    explicit Cards(std::span<const Number> numbers) {
        constexpr std::size_t per_line = std::is_integral_v<Number> ? 8 : 4;
        for (std::size_t i = 0; i < numbers.size(); ++i) {
            if constexpr (std::is_integral_v<Number>)
                text += fmt::format("{:10}", numbers[i] + Integer{1});
            else
                text += fmt::format("{:20.12e}", numbers[i]);
            if ((i + 1) % per_line != 0 && i + 1 != numbers.size()) continue;
            text += '\n';
            ++count;
        }
    }

    std::string text;
    Integer count = 0;
};

} // namespace

template <class Scalar>
SparseMatrix<Scalar> read_matrix_market(const std::string& path) {
    std::string content = read_bytes(path);
    const bool is_binary = content.starts_with(binary_mark);
    if (!is_binary) content = decode_text(std::move(content));
    TextScanner scanner(path, content);
    const Banner banner = read_banner(scanner);
    if (banner.field == "complex" && !is_complex<Scalar>)
        throw Error(fmt::format("`{}` holds a complex matrix", path), "read it into a `matrix<complex>`");
    EntryList<Scalar> entries(banner);
    if (is_binary) {
        ByteScanner bytes(path, content, false);
        bytes.skip(std::min(content.find('\n', scanner.position()), content.size()) + 1);
        read_binary_entries(bytes, banner, entries);
    } else {
        read_text_entries(scanner, banner, entries);
    }
    return entries.matrix();
}

template <class Scalar>
void write_matrix_market(const std::string& path, const SparseMatrix<Scalar>& matrix, bool binary) {
    TextWriter text;
    text.row(binary ? binary_mark : text_mark, "matrix coordinate", is_complex<Scalar> ? "complex" : "real", "general");
    text.row(matrix.row_count(), matrix.column_count(), matrix.values.size());
    std::string bytes;
    for_each_entry(matrix, [&](Index row, Index column, Scalar value) {
        const std::span<const double> parts = reals_of<Scalar>({&value, 1});
        if (!binary) return text.row(row + 1, column + 1, parts);
        append_bytes<std::int32_t>(bytes, row + 1);
        append_bytes<std::int32_t>(bytes, column + 1);
        for (const double part : parts) append_bytes(bytes, part);
    });
    write_file(path, text.text() + bytes);
}

template <class Scalar>
void write_harwell_boeing(const std::string& path, const SparseMatrix<Scalar>& matrix,
                          std::span<const Scalar> right_side, std::string title) {
    if (!right_side.empty() && std::ssize(right_side) != matrix.row_count())
        fail("the matrix has {} rows, and the right side has size {}", matrix.row_count(), right_side.size());
    constexpr std::size_t title_width = 72;
    // The fields are counted in bytes, and the title is one line.
    std::ranges::replace_if(title, [](unsigned char byte) { return byte < ' ' || byte > '~'; }, '?');
    title.resize(title_width, ' ');
    const SparseMatrix<Scalar> by_columns = transpose(matrix);
    const Cards starts{std::span(by_columns.pattern->row_starts)};
    const Cards rows{std::span(by_columns.pattern->columns)};
    const Cards values{reals_of<Scalar>(by_columns.values)};
    const Cards side{reals_of(right_side)};
    std::string text = fmt::format("{}{:>8}\n", title, "KEY");
    text += fmt::format("{:14}{:14}{:14}{:14}{:14}\n", starts.count + rows.count + values.count + side.count,
                        starts.count, rows.count, values.count, side.count);
    text += fmt::format("{}{}A{:25}{:14}{:14}{:14}\n", is_complex<Scalar> ? 'C' : 'R',
                        matrix.row_count() == matrix.column_count() ? 'U' : 'R', matrix.row_count(),
                        matrix.column_count(), matrix.values.size(), 0);
    text += fmt::format("{0:16}{0:16}{1:20}{1:20}\n", "(8I10)", "(4E20.12)");
    if (!right_side.empty()) text += fmt::format("F{:27}{:14}\n", 1, 0);
    write_file(path, text + starts.text + rows.text + values.text + side.text);
}

#define RITZ_INSTANTIATE(Scalar)                                                                                       \
    template SparseMatrix<Scalar> read_matrix_market(const std::string&);                                              \
    template void write_matrix_market(const std::string&, const SparseMatrix<Scalar>&, bool);                          \
    template void write_harwell_boeing(const std::string&, const SparseMatrix<Scalar>&, std::span<const Scalar>,       \
                                       std::string);
RITZ_INSTANTIATE(double)
RITZ_INSTANTIATE(Complex)

} // namespace ritz
