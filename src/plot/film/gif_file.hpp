// An animated GIF that is whole after each frame, and even while one is being written.
#pragma once

#include "plot/film/film.hpp"

namespace ritz::plot {

class GifFile final : public FilmFile {
public:
    GifFile(std::string path, double frames_per_second);

    void add(const Figure& frame, double scale) override;

private:
    void append(std::string_view blocks) const;

    std::string path_;
    int centiseconds_;
    /// What has been written.
    std::uintmax_t size_ = 0;
};

/// The same film, in a string that outlives it.
class GifBytes final : public FilmFile {
public:
    GifBytes(std::string& bytes, double frames_per_second);

    void add(const Figure& frame, double scale) override;

private:
    std::string& bytes_;
    int centiseconds_;
};

} // namespace ritz::plot
