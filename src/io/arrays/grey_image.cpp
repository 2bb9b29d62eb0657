#include "io/arrays/grey_image.hpp"

#include "base/files/files.hpp"
#include "io/scanning/byte_scanner.hpp"
#include "io/scanning/text_scanner.hpp"
#include "io/scanning/text_writer.hpp"

namespace ritz {
namespace {

constexpr int byte_levels = 256;

template <class Scanner, class Next>
void read_levels(const Scanner& scanner, bool has_colours, int greatest, const Next& next, GreyImage& image) {
    const double scale = greatest < byte_levels ? byte_levels : byte_levels * byte_levels;
    const auto level = [&] {
        const int sample = next();
        if (sample < 0 || sample > greatest)
            scanner.reject(fmt::format("the sample {} is not between 0 and {}", sample, greatest));
        return sample / scale;
    };
    for (Integer pixel = 0; pixel < Integer{image.width} * image.height; ++pixel) {
        double grey = level();
        if (has_colours) {
            // The weights of ITU-R BT.601, in a form that leaves a grey as it is.
            const double red = grey;
            grey += 0.587 * (level() - red);
            grey += 0.114 * (level() - red);
        }
        image.levels.push_back(grey);
    }
}

} // namespace

GreyImage read_grey_image(const std::string& path) {
    const std::string content = read_bytes(path);
    const std::string_view mark = std::string_view(content).substr(0, 2);
    if (mark != "P2" && mark != "P3" && mark != "P5" && mark != "P6")
        throw Error(fmt::format("`{}` is not a PGM or PPM picture", path), "convert it to one of these first");
    TextScanner scanner(path, content);
    scanner.seek(mark.size());
    GreyImage image{.width = scanner.count("columns"), .height = scanner.count("lines")};
    if (image.width == 0 || image.height == 0) scanner.reject("the picture is empty");
    const int greatest = scanner.integer("the greatest sample");
    if (greatest < 1 || greatest >= byte_levels * byte_levels)
        scanner.reject("the greatest sample must be from 1 to 65535");
    const bool has_colours = mark == "P3" || mark == "P6";
    if (mark == "P2" || mark == "P3") {
        read_levels(scanner, has_colours, greatest, [&] { return scanner.integer("a sample"); }, image);
        return image;
    }
    ByteScanner bytes(path, content, std::endian::native != std::endian::big);
    bytes.skip(scanner.position() + 1);
    const auto next = [&]() -> int {
        return greatest < byte_levels ? bytes.read<std::uint8_t>() : bytes.read<std::uint16_t>();
    };
    read_levels(bytes, has_colours, greatest, next, image);
    return image;
}

int grey_sample(double level) {
    if (std::isnan(level)) fail("a level of grey is not a number");
    return static_cast<int>(std::clamp(level * byte_levels, 0.0, byte_levels - 1.0));
}

void write_grey_image(const std::string& path, const GreyImage& image) {
    if (image.levels.empty()) fail("an empty table is no picture");
    // The format allows 70 characters on a line.
    constexpr std::size_t samples_per_line = 16;
    std::vector<int> samples(image.levels.size());
    std::ranges::transform(image.levels, samples.begin(), grey_sample);
    TextWriter out;
    out.row("P2");
    out.row(image.width, image.height);
    out.row(byte_levels - 1);
    for (std::size_t first = 0; first < samples.size(); first += samples_per_line)
        out.row(std::span(samples).subspan(first, std::min(samples_per_line, samples.size() - first)));
    write_file(path, out.text());
}

} // namespace ritz
