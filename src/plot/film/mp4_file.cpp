#include "plot/film/mp4_file.hpp"

#include "base/error.hpp"
#include "base/files/files.hpp"
#include "base/files/sandbox.hpp"
#include "base/files/temporary_folder.hpp"
#include "base/process/module.hpp"
#include "base/process/programs.hpp"
#include "plot/picture.hpp"

#include <utility>

namespace ritz::plot {
namespace {

/// The most that a killed run loses. The first batch is one frame, so that a failure shows at once.
constexpr std::size_t frames_in_batch = 50;

} // namespace

Mp4File::Mp4File(std::string path, double frames_per_second)
    : path_(std::move(path)), rate_(fmt::format("{}", frames_per_second)), ffmpeg_(find_program("ffmpeg")) {
    require_unrestricted("starting ffmpeg for an MP4 film; a `.gif` needs no other program");
    if (ffmpeg_.empty())
        throw Error("an MP4 film needs the program ffmpeg, which is not installed",
                    "install ffmpeg, or end the film's name with `.gif`");
}

void Mp4File::add(const Figure& frame, double scale) {
    waiting_.push_back(load_module<PictureModule>("picture").encode(frame, Format::png, scale));
    if (encoded_count_ == 0 || waiting_.size() >= frames_in_batch) flush();
}

void Mp4File::flush() {
    if (waiting_.empty()) return;
    // After a failure they are not tried again, which would report it twice.
    const std::vector<std::string> frames = std::exchange(waiting_, {});
    const TemporaryFolder folder;
    const auto inside = [&](const std::string& name) { return folder.path() + '/' + name; };
    for (std::size_t i = 0; i < frames.size(); ++i) write_file(inside(fmt::format("{}.png", i)), frames[i]);
    // Players want even sizes and halved chroma. With no B frames, the order in the stream is the order in time.
    run_ffmpeg(folder.path(),
               {"-framerate", rate_, "-i", "%d.png", "-vf", "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white", "-pix_fmt",
                "yuv420p", "-colorspace", "smpte170m", "-bf", "0", "-crf", "18", "batch.h264"});
    stream_ += read_bytes(inside("batch.h264"));
    encoded_count_ += frames.size();
    write_file(inside("all.h264"), stream_);
    run_ffmpeg(folder.path(), {"-r", rate_, "-i", "all.h264", "-c", "copy", "-movflags", "+faststart", "film.mp4"});
    write_file(path_, read_bytes(inside("film.mp4")));
}

void Mp4File::run_ffmpeg(const std::string& folder, std::vector<std::string> arguments) const {
    arguments.insert(arguments.begin(), {ffmpeg_, "-nostdin", "-loglevel", "error"});
    const ProgramResult result = run_program(arguments, folder);
    if (result.exit_code != 0)
        throw Error(
            fmt::format("ffmpeg could not make `{}`: {}", path_, result.errors.substr(0, result.errors.find('\n'))),
            "a film whose name ends with `.gif` needs no other program");
}

} // namespace ritz::plot
