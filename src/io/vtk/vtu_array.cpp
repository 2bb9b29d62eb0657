#include "io/vtk/vtu_array.hpp"

#include "base/memory.hpp"
#include "base/process/module.hpp"
#include "io/scanning/text_scanner.hpp"
#include "io/vtk/vtk_grid.hpp"

#include <cctype>
#include <charconv>

namespace ritz {
namespace {

constexpr const char* damaged = "the file is truncated or damaged";

/// Negative if it is no digit.
int base64_digit(char letter) {
    if (letter >= 'A' && letter <= 'Z') return letter - 'A';
    if (letter >= 'a' && letter <= 'z') return letter - 'a' + 26;
    if (letter >= '0' && letter <= '9') return letter - '0' + 52;
    if (letter == '+') return 62;
    return letter == '/' ? 63 : -1;
}

} // namespace

/// The stored bytes of one array.
class VtuArrays::Stream {
public:
    Stream(const VtuArrays& file, const XmlElement& array, std::string_view source, bool is_raw)
        : file_(file), array_(array), source_(source), is_raw_(is_raw) {}

    std::string take(std::uint64_t count) {
        if (count > source_.size()) reject("ends too soon");
        if (!is_raw_) return decode(count);
        const std::string_view taken = source_.substr(0, count);
        source_.remove_prefix(count);
        return std::string(taken);
    }

    /// A number of the header.
    std::uint64_t size() {
        const bool is_wide = file_.root_.attribute("header_type") == "UInt64";
        const std::string image = take(is_wide ? 8 : 4);
        ByteScanner bytes(file_.path_, image, file_.is_swapped());
        return is_wide ? bytes.read<std::uint64_t>() : bytes.read<std::uint32_t>();
    }

    [[noreturn]] void reject(std::string_view fault) const {
        file_.reject(array_, fmt::format("the array `{}` {}", array_.attribute("Name"), fault), damaged);
    }

private:
    /// The header may be encoded apart from the data, so that padding comes between them.
    std::string decode(std::uint64_t count) {
        std::string bytes;
        for (; bytes.size() < count; source_.remove_prefix(1)) {
            if (source_.empty()) reject("ends too soon");
            if (const int digit = base64_digit(source_.front()); digit >= 0) {
                bits_ = bits_ << 6 | digit;
                bit_count_ += 6;
                if (bit_count_ >= 8) bytes += static_cast<char>(bits_ >> (bit_count_ -= 8));
            } else if (source_.front() == '=') {
                bit_count_ = 0;
            } else if (std::isspace(static_cast<unsigned char>(source_.front())) == 0) {
                reject("is not in base64");
            }
        }
        return bytes;
    }

    const VtuArrays& file_;
    const XmlElement& array_;
    std::string_view source_;
    bool is_raw_;
    /// The last digits, of which the lowest `bit_count_` bits are in no byte yet.
    unsigned bits_ = 0;
    int bit_count_ = 0;
};

bool VtuArrays::is_swapped() const {
    return (root_.attribute("byte_order") == "BigEndian") != (std::endian::native == std::endian::big);
}

/// The header gives the number of blocks, the size of each and that of a shorter last one, and then their stored sizes.
std::string VtuArrays::inflated(const XmlElement& array, Stream& stream) const {
    if (const std::string_view method = root_.attribute("compressor"); method != "vtkZLibDataCompressor")
        reject(array, fmt::format("the compressor `{}` is not supported", method),
               "save the file with zlib's compression, or with none");
    const std::uint64_t block_count = stream.size();
    const std::uint64_t full_size = stream.size();
    const std::uint64_t last_size = stream.size();
    std::vector<std::uint64_t> stored_sizes;
    while (stored_sizes.size() < block_count) stored_sizes.push_back(stream.size());

    constexpr std::uint64_t best_ratio_of_zlib = 1032;
    const auto& module = load_module<XmlModule>("xml");
    std::string bytes;
    for (std::uint64_t block = 0; block < block_count; ++block) {
        const std::string stored = stream.take(stored_sizes[block]);
        const std::uint64_t size = block + 1 == block_count && last_size != 0 ? last_size : full_size;
        if (size > best_ratio_of_zlib * stored.size()) stream.reject("cannot be decompressed");
        bytes.resize(bytes.size() + size);
        if (!module.inflate(stored, std::span(bytes).last(size))) stream.reject("cannot be decompressed");
    }
    return bytes;
}

std::string VtuArrays::bytes(const XmlElement& array) const {
    const std::string_view format = array.attribute("format");
    const bool is_appended = format == "appended";
    if (!is_appended && format != "binary")
        reject(array, fmt::format("an array's `format` is ascii, binary or appended, not `{}`", format));
    const std::string_view source =
        is_appended ? appended_.substr(std::min<std::size_t>(count(array, "offset"), appended_.size())) : array.text;
    Stream stream(*this, array, source, is_appended && is_appended_raw_);
    return root_.attribute("compressor").empty() ? stream.take(stream.size()) : inflated(array, stream);
}

std::vector<double> VtuArrays::values(const XmlElement& array, std::int64_t expected) const {
    std::vector<double> values;
    if (array.attribute("format") == "ascii") {
        // With the lines before it, so that a message gives the right one.
        const std::string text = std::string(array.line - 1, '\n') + array.text;
        for (TextScanner scanner(path_, text); !scanner.at_end();) values.push_back(scanner.value("a number"));
    } else {
        const VtkNumberType* type = VtkNumberType::find(in_capitals(array.attribute("type")));
        if (type == nullptr) reject(array, fmt::format("`{}` is not a type of number", array.attribute("type")));
        const std::string image = bytes(array);
        Integer count = std::ssize(image) * 8 / type->bits;
        if (type->bits == 1 && expected >= 0) count = std::min(count, expected);
        require_memory(double(count) * sizeof(double), fmt::format("an array of `{}`", path_));
        ByteScanner scanner(path_, image, is_swapped());
        values = type->read(scanner, count);
    }
    if (expected >= 0 && std::ssize(values) != expected)
        reject(array, fmt::format("the array `{}` has {} numbers, and should have {}", array.attribute("Name"),
                                  values.size(), expected));
    return values;
}

std::int64_t VtuArrays::count(const XmlElement& element, const std::string& attribute) const {
    std::string_view text = element.attribute(attribute);
    text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
    std::int64_t number = -1;
    std::from_chars(text.data(), text.data() + text.size(), number);
    const bool is_too_large = attribute != "offset" && number > std::numeric_limits<Index>::max();
    if (number < 0 || is_too_large) reject(element, fmt::format("`{}` should be a count, not `{}`", attribute, text));
    return number;
}

void VtuArrays::reject(const XmlElement& element, const std::string& cause, const std::string& help) const {
    throw Error(fmt::format("`{}`, line {}: {}", path_, element.line, cause), help);
}

} // namespace ritz
