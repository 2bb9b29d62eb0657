// A film that grows by one scene at a time, as a GIF or an MP4 file.
#pragma once

#include "plot/page/panels.hpp"

namespace ritz::plot {

/// One format's way of adding frames, which all have one size.
class FilmFile {
public:
    virtual ~FilmFile() = default;
    virtual void add(const Figure& frame, double scale) = 0;
    /// Writes what it has held back. More frames may follow.
    virtual void flush() {}
};

/// All its functions throw an Error if they fail, and leave a file that plays.
class Film {
public:
    /// The extension chooses the format. Nothing is written yet.
    Film(const std::string& path, double frames_per_second);
    explicit Film(std::unique_ptr<FilmFile> file) : file_(std::move(file)) {}

    /// The first scene replaces the file, and sets the size of the frames.
    void add(const Scene& scene);
    /// Afterwards the file has every frame.
    void flush();

private:
    std::unique_ptr<FilmFile> file_;
    std::optional<Sheet> sheet_;
    double scale_ = 1;
};

} // namespace ritz::plot
