#include "gif.hpp"

#include "base/error.hpp"

#include <gif_lib.h>
#include <memory>
#include <unordered_map>

namespace ritz::plot {
namespace {

constexpr int table_size = 256;

struct IndexedImage {
    std::array<GifColorType, table_size> table{};
    std::vector<GifPixelType> pixels;
};

struct UsedColour {
    Colour colour = white;
    double count = 0;
    /// To the nearest colour in the table so far.
    double squared_distance = 1e6;
    int nearest = 0;
};

GifColorType channels(Colour colour) {
    return {GifByteType(colour >> 16), GifByteType(colour >> 8), GifByteType(colour)};
}

/// Takes each time the colour whose lack costs the most. The paper and the bands, which have the most pixels, are
/// thus exact, and do not flicker from frame to frame.
IndexedImage reduce_colours(const Image& image) {
    std::vector<UsedColour> used;
    std::unordered_map<Colour, std::uint32_t> numbers;
    std::vector<std::uint32_t> pixels;
    pixels.reserve(image.pixels.size());
    for (const Colour pixel : image.pixels) {
        const bool repeats = !pixels.empty() && used[pixels.back()].colour == pixel;
        pixels.push_back(repeats ? pixels.back() : numbers.try_emplace(pixel, used.size()).first->second);
        if (pixels.back() == used.size()) used.push_back({pixel});
        ++used[pixels.back()].count;
    }
    IndexedImage indexed;
    for (int entry = 0; entry < table_size; ++entry) {
        const auto cost = [](const UsedColour& colour) { return colour.count * colour.squared_distance; };
        const GifColorType chosen = indexed.table[entry] = channels(std::ranges::max_element(used, {}, cost)->colour);
        for (UsedColour& colour : used) {
            const GifColorType own = channels(colour.colour);
            const Point gap{1.0 * own.Red - chosen.Red, 1.0 * own.Green - chosen.Green, 1.0 * own.Blue - chosen.Blue};
            if (dot(gap, gap) < colour.squared_distance) colour = {colour.colour, colour.count, dot(gap, gap), entry};
        }
    }
    indexed.pixels.reserve(pixels.size());
    for (const std::uint32_t number : pixels) indexed.pixels.push_back(GifPixelType(used[number].nearest));
    return indexed;
}

int append(GifFileType* file, const GifByteType* data, int length) noexcept try {
    static_cast<std::string*>(file->UserData)->append(reinterpret_cast<const char*>(data), length);
    return length;
} catch (const std::bad_alloc&) {
    return 0;
}

} // namespace

std::string encode_gif(const Image& image, int centiseconds, bool loops) {
    IndexedImage indexed = reduce_colours(image);
    std::string bytes;
    const auto close = [](GifFileType* opened) { EGifCloseFile(opened, nullptr); };
    std::unique_ptr<GifFileType, decltype(close)> file(EGifOpen(&bytes, append, nullptr), close);
    if (!file) throw std::bad_alloc();
    const auto check = [&](int status) {
        if (status != GIF_OK) fail("cannot encode the frame: giflib reports the error {}", file->Error);
    };
    EGifSetGifVersion(file.get(), true);
    check(EGifPutScreenDesc(file.get(), image.width, image.height, 8, 0, nullptr));
    if (loops) {
        constexpr std::string_view application = "NETSCAPE2.0";
        constexpr std::array<GifByteType, 3> forever{1, 0, 0};
        check(EGifPutExtensionLeader(file.get(), APPLICATION_EXT_FUNC_CODE));
        check(EGifPutExtensionBlock(file.get(), application.size(), application.data()));
        check(EGifPutExtensionBlock(file.get(), forever.size(), forever.data()));
        check(EGifPutExtensionTrailer(file.get()));
    }
    const GraphicsControlBlock timing{DISPOSE_DO_NOT, false, centiseconds, NO_TRANSPARENT_COLOR};
    std::array<GifByteType, 4> block{};
    EGifGCBToExtension(&timing, block.data());
    check(EGifPutExtension(file.get(), GRAPHICS_EXT_FUNC_CODE, block.size(), block.data()));
    const ColorMapObject table{table_size, 8, false, indexed.table.data()};
    check(EGifPutImageDesc(file.get(), 0, 0, image.width, image.height, false, &table));
    check(EGifPutLine(file.get(), indexed.pixels.data(), static_cast<int>(indexed.pixels.size())));
    // This writes the last byte.
    file.reset();
    return bytes;
}

} // namespace ritz::plot
