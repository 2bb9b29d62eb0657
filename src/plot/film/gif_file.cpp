#include "plot/film/gif_file.hpp"

#include "base/error.hpp"
#include "base/files/files.hpp"
#include "base/files/sandbox.hpp"
#include "base/process/module.hpp"
#include "plot/picture.hpp"

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>

namespace ritz::plot {
namespace {

/// The signature, and the description of the screen.
constexpr std::size_t header_size = 13;
/// Browsers slow down what asks for less.
constexpr int shortest_delay = 2;

int centiseconds_of(double frames_per_second) {
    return std::max(static_cast<int>(std::lround(100 / frames_per_second)), shortest_delay);
}

std::string encode_frame(const Figure& frame, double scale, int centiseconds, bool is_first) {
    return load_module<PictureModule>("picture").encode_gif(to_pixels(frame, scale), centiseconds, is_first);
}

} // namespace

GifFile::GifFile(std::string path, double frames_per_second)
    : path_(std::move(path)), centiseconds_(centiseconds_of(frames_per_second)) {}

void GifFile::add(const Figure& frame, double scale) {
    std::error_code missing;
    // If the script has removed or replaced the file meanwhile, the film starts again.
    const bool is_first = size_ == 0 || std::filesystem::file_size(path_, missing) != size_;
    const std::string bytes = encode_frame(frame, scale, centiseconds_, is_first);
    if (is_first) {
        write_file(path_, bytes);
        size_ = bytes.size();
    } else {
        append(std::string_view(bytes).substr(header_size));
        size_ += bytes.size() - header_size - 1;
    }
}

/// The blocks take the place of the byte that ends the file. That is overwritten last, as no reader looks beyond it.
void GifFile::append(std::string_view blocks) const {
    require_writable(path_);
    std::fstream file(path_, std::ios::in | std::ios::out | std::ios::binary);
    const auto end = static_cast<std::streamoff>(size_);
    file.seekp(end).write(blocks.data() + 1, std::ssize(blocks) - 1).flush();
    file.seekp(end - 1).put(blocks[0]).flush();
    if (file) return;
    const std::string cause = std::strerror(errno);
    file.close();
    std::error_code ignored;
    std::filesystem::resize_file(path_, size_, ignored);
    fail("cannot add a frame to `{}`: {}", path_, cause);
}

GifBytes::GifBytes(std::string& bytes, double frames_per_second)
    : bytes_(bytes), centiseconds_(centiseconds_of(frames_per_second)) {}

void GifBytes::add(const Figure& frame, double scale) {
    const std::string encoded = encode_frame(frame, scale, centiseconds_, bytes_.empty());
    if (bytes_.empty())
        bytes_ = encoded;
    else
        bytes_.replace(bytes_.size() - 1, 1, encoded, header_size);
}

} // namespace ritz::plot
