#include "io/arrays/npy_format.hpp"

#include "base/memory.hpp"
#include "io/scanning/byte_scanner.hpp"

#include <charconv>
#include <cmath>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <optional>
#include <utility>

namespace ritz {
namespace {

constexpr std::string_view npy_magic = "\x93NUMPY";
constexpr bool is_little_endian = std::endian::native == std::endian::little;

struct NpyHeader {
    /// As in "<f8": the byte order, the kind of number, and its size.
    std::string type;
    char kind = 0;
    std::size_t item_bytes = 0;
    bool is_swapped = false;
    bool first_index_fastest = false;
    ArrayShape shape;
    std::string_view data;
};

[[noreturn]] void reject_header(const std::string& path) {
    throw Error(fmt::format("the header of `{}` cannot be read", path), "the file is damaged");
}

std::string_view without_blanks(std::string_view text) {
    return text.substr(std::min(text.find_first_not_of(" \t\n"), text.size()));
}

/// The text from a key's value on, in Python's notation for a dictionary.
std::string_view value_of_key(std::string_view dictionary, std::string_view key, const std::string& path) {
    for (const char quote : {'\'', '"'}) {
        const std::size_t start = dictionary.find(fmt::format("{0}{1}{0}", quote, key));
        if (start == std::string_view::npos) continue;
        const std::string_view rest = without_blanks(dictionary.substr(start + key.size() + 2));
        if (rest.starts_with(':')) return without_blanks(rest.substr(1));
    }
    reject_header(path);
}

ArrayShape read_shape(std::string_view text, const std::string& path) {
    constexpr std::size_t most_dimensions = 64;
    if (!text.starts_with('(')) reject_header(path);
    ArrayShape shape;
    for (text = without_blanks(text.substr(1)); !text.starts_with(')');) {
        const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), shape.emplace_back());
        if (error != std::errc() || shape.size() > most_dimensions || std::cmp_greater(shape.back(), INT64_MAX))
            reject_header(path);
        text.remove_prefix(end - text.data());
        // Python 2 marks long integers.
        text = without_blanks(text.substr(text.starts_with('L') ? 1 : 0));
        if (text.starts_with(','))
            text = without_blanks(text.substr(1));
        else if (!text.starts_with(')'))
            reject_header(path);
    }
    return shape;
}

void read_type(std::string_view text, NpyHeader& header, const std::string& path) {
    if (text.starts_with('['))
        throw Error(fmt::format("`{}` holds records with named fields", path), "save one field, or a plain table");
    const std::size_t end = text.empty() ? std::string_view::npos : text.find(text.front(), 1);
    if (end == std::string_view::npos) reject_header(path);
    std::string_view type = text.substr(1, end - 1);
    header.type = type;
    header.is_swapped = type.starts_with(is_little_endian ? '>' : '<');
    if (type.find_first_of("<>|=") == 0) type.remove_prefix(1);
    if (type.empty()) reject_header(path);
    header.kind = type.front();
    if (std::from_chars(type.begin() + 1, type.end(), header.item_bytes).ptr != type.end()) header.item_bytes = 0;
}

NpyHeader read_header(const std::string& path, std::string_view bytes) {
    if (bytes.starts_with("PK"))
        throw Error(fmt::format("`{}` is an archive of arrays", path), "save one array with `numpy.save`");
    if (!bytes.starts_with(npy_magic))
        throw Error(fmt::format("`{}` is not a `.npy` file", path), "write it with `numpy.save`");
    ByteScanner scanner(path, bytes, !is_little_endian);
    scanner.skip(npy_magic.size());
    const int version = scanner.read<std::uint8_t>();
    scanner.skip(1);
    if (version < 1 || version > 3) fail("`{}` has version {} of NumPy's format, and Ritz reads 1 to 3", path, version);
    const std::size_t length = version == 1 ? scanner.read<std::uint16_t>() : scanner.read<std::uint32_t>();
    scanner.skip(length);
    const std::string_view dictionary = bytes.substr(scanner.position() - length, length);

    NpyHeader header{.data = bytes.substr(scanner.position())};
    read_type(value_of_key(dictionary, "descr", path), header, path);
    const std::string_view order = value_of_key(dictionary, "fortran_order", path);
    header.first_index_fastest = order.starts_with("True");
    if (!header.first_index_fastest && !order.starts_with("False")) reject_header(path);
    header.shape = read_shape(value_of_key(dictionary, "shape", path), path);
    return header;
}

/// Throws an Error unless the data has just the size that the header gives it.
std::size_t count_items(const NpyHeader& header, const std::string& path) {
    double count = std::ranges::count(header.shape, 0) > 0 ? 0 : 1;
    for (const std::size_t size : header.shape) count *= static_cast<double>(size);
    const double needed = count * static_cast<double>(header.item_bytes);
    if (needed != static_cast<double>(header.data.size()))
        throw Error(fmt::format("`{}` has {} bytes of data, and its shape {} needs {}", path, header.data.size(),
                                shape_text(header.shape), needed),
                    "the file is truncated, or holds more than one array");
    return static_cast<std::size_t>(count);
}

double from_half_precision(std::uint16_t bits) {
    const int exponent = (bits >> 10) & 31, fraction = bits & 1023;
    const double special = fraction == 0 ? HUGE_VAL : std::nan("");
    const double size = exponent == 31  ? special
                        : exponent == 0 ? std::ldexp(fraction, -24)
                                        : std::ldexp(1024 + fraction, exponent - 25);
    return bits >> 15 != 0 ? -size : size;
}

/// None if T cannot hold the value.
template <class T, class Stored>
std::optional<T> exactly(Stored value) {
    constexpr double past_integers = 0x1p63;
    if constexpr (std::is_integral_v<T> && std::is_integral_v<Stored>) {
        return std::in_range<T>(value) ? std::optional(static_cast<T>(value)) : std::nullopt;
    } else if constexpr (std::is_integral_v<T>) {
        const bool is_whole = std::abs(value) < past_integers && value == std::trunc(value);
        return is_whole ? exactly<T>(static_cast<Integer>(value)) : std::nullopt;
    } else if constexpr (std::is_integral_v<Stored>) {
        const auto real = static_cast<double>(value);
        const bool fits =
            real < (std::is_signed_v<Stored> ? 1 : 2) * past_integers && static_cast<Stored>(real) == value;
        return fits ? std::optional<T>(real) : std::nullopt;
    } else {
        return value;
    }
}

template <class T, class Stored>
T read_item(ByteScanner& scanner) {
    const auto stored = scanner.read<Stored>();
    if (const std::optional<T> value = exactly<T>(stored)) return *value;
    const char* type = std::is_integral_v<T> ? "int" : "real";
    scanner.reject(fmt::format("the number {} does not fit in the type `{}`", stored, type),
                   "use an array of its own type");
}

template <class T>
using ItemReader = T (*)(ByteScanner&);

/// Null for a type that is not read.
template <class T>
ItemReader<T> item_reader(std::string_view type) {
    if constexpr (is_complex<T>) {
        if (type == "c8") return [](ByteScanner& s) { return T{s.read<float>(), s.read<float>()}; };
        if (type == "c16") return [](ByteScanner& s) { return T{s.read<double>(), s.read<double>()}; };
    }
    if constexpr (!std::is_integral_v<T>)
        if (type == "f2") return [](ByteScanner& s) { return T(from_half_precision(s.read<std::uint16_t>())); };
    const std::pair<std::string_view, ItemReader<T>> readers[] = {
        {"f8", read_item<T, double>},        {"f4", read_item<T, float>},        {"b1", read_item<T, std::uint8_t>},
        {"i1", read_item<T, std::int8_t>},   {"i2", read_item<T, std::int16_t>}, {"i4", read_item<T, std::int32_t>},
        {"i8", read_item<T, std::int64_t>},  {"u1", read_item<T, std::uint8_t>}, {"u2", read_item<T, std::uint16_t>},
        {"u4", read_item<T, std::uint32_t>}, {"u8", read_item<T, std::uint64_t>}};
    for (const auto& [name, reader] : readers)
        if (name == type) return reader;
    return nullptr;
}

/// From the order in which the first index runs fastest.
template <class T>
std::vector<T> with_last_index_fastest(const std::vector<T>& values, const ArrayShape& shape) {
    std::vector<T> ordered(values.size());
    for (std::size_t from = 0; from < values.size(); ++from) {
        std::size_t to = 0, rest = from;
        for (const std::size_t size : shape) {
            to = to * size + rest % size;
            rest /= size;
        }
        ordered[to] = values[from];
    }
    return ordered;
}

std::string with_header(std::string_view type, const ArrayShape& shape, std::string_view data) {
    constexpr std::size_t alignment = 64, before_dictionary = 10;
    std::string dictionary =
        fmt::format("{{'descr': '{}', 'fortran_order': False, 'shape': {}, }}", type, shape_text(shape));
    dictionary.append(alignment - 1 - (before_dictionary + dictionary.size()) % alignment, ' ').push_back('\n');
    std::string bytes(npy_magic);
    bytes += {1, 0};
    append_bytes(bytes, static_cast<std::uint16_t>(dictionary.size()), std::endian::little);
    bytes.append(dictionary).append(data);
    return bytes;
}

} // namespace

std::string shape_text(const ArrayShape& shape) {
    return fmt::format("({}{})", fmt::join(shape, ", "), shape.size() == 1 ? "," : "");
}

template <class T>
std::string encode_npy(const ArrayShape& shape, std::span<const T> values) {
    const char kind = is_complex<T> ? 'c' : std::is_integral_v<T> ? 'i' : 'f';
    return with_header(fmt::format("{}{}{}", is_little_endian ? '<' : '>', kind, sizeof(T)), shape,
                       {reinterpret_cast<const char*>(values.data()), values.size_bytes()});
}

template <class T>
ShapedArray<T> decode_npy(const std::string& path, std::string_view bytes) {
    const NpyHeader header = read_header(path, bytes);
    if (header.kind == 'c' && !is_complex<T>)
        throw Error(fmt::format("`{}` holds complex numbers", path), "read it into a complex array");
    const ItemReader<T> read = item_reader<T>(fmt::format("{}{}", header.kind, header.item_bytes));
    if (read == nullptr)
        throw Error(fmt::format("`{}` holds values of NumPy's type `{}`, which cannot be read here", path, header.type),
                    "convert them before saving, as with `astype(float)`");
    const std::size_t count = count_items(header, path);
    require_memory(static_cast<double>(count) * sizeof(T), fmt::format("the array of `{}`", path));
    ByteScanner scanner(path, bytes, header.is_swapped);
    scanner.skip(bytes.size() - header.data.size());
    std::vector<T> values(count);
    for (T& value : values) value = read(scanner);
    if (header.first_index_fastest) values = with_last_index_fastest(values, header.shape);
    return {header.shape, std::move(values)};
}

std::string encode_npy_text(std::string_view text) {
    // NumPy has no strings of length 0, and pads shorter ones with zeros.
    const std::string_view data = text.empty() ? std::string_view("\0", 1) : text;
    return with_header(fmt::format("|S{}", data.size()), {}, data);
}

std::string decode_npy_text(const std::string& path, std::string_view bytes) {
    const NpyHeader header = read_header(path, bytes);
    if (header.kind != 'S' || count_items(header, path) != 1) fail("`{}` holds no text", path);
    return std::string(header.data.substr(0, header.data.find_last_not_of('\0') + 1));
}

template std::string encode_npy(const ArrayShape&, std::span<const Index>);
template std::string encode_npy(const ArrayShape&, std::span<const Integer>);
template std::string encode_npy(const ArrayShape&, std::span<const double>);
template std::string encode_npy(const ArrayShape&, std::span<const Complex>);
template ShapedArray<Index> decode_npy(const std::string&, std::string_view);
template ShapedArray<Integer> decode_npy(const std::string&, std::string_view);
template ShapedArray<double> decode_npy(const std::string&, std::string_view);
template ShapedArray<Complex> decode_npy(const std::string&, std::string_view);

} // namespace ritz
