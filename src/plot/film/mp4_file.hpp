// An MP4 film, made by ffmpeg. Frames are encoded in batches, and each batch replaces the file in one step by a longer
// one. No encoder outlives a call, so none can be cut short with the script.
#pragma once

#include "plot/film/film.hpp"

namespace ritz::plot {

class Mp4File final : public FilmFile {
public:
    /// Throws an Error if ffmpeg is missing, or may not be started.
    Mp4File(std::string path, double frames_per_second);

    void add(const Figure& frame, double scale) override;
    void flush() override;

private:
    void run_ffmpeg(const std::string& folder, std::vector<std::string> arguments) const;

    std::string path_;
    std::string rate_;
    std::string ffmpeg_;
    /// As PNG files.
    std::vector<std::string> waiting_;
    /// The frames before those, as a bare H.264 stream, to which more can be appended.
    std::string stream_;
    std::size_t encoded_count_ = 0;
};

} // namespace ritz::plot
