// Plots that a host shows by itself.
#include "api/state.hpp"
#include "builtins/plot/plotter.hpp"
#include "plot/film/gif_file.hpp"
#include "plot/picture.hpp"

namespace ritz {
namespace {

const plot::Scene& scene_of(const ShownPlot& shown) {
    if (!shown.scene) fail("this plot is none that a script has made");
    return *static_cast<const plot::Scene*>(shown.scene.get());
}

} // namespace

std::string png_of(const ShownPlot& plot) {
    return plot::encode_picture(scene_of(plot), plot::Format::png);
}

std::string gif_of(std::span<const ShownPlot> frames, double frames_per_second) {
    if (frames.empty() || !(frames_per_second >= 0.1))
        fail("a film needs a frame, and a rate of at least 0.1 frames in a second");
    std::string bytes;
    plot::Film film(std::make_unique<plot::GifBytes>(bytes, frames_per_second));
    for (const ShownPlot& frame : frames) film.add(scene_of(frame));
    return bytes;
}

void Interpreter::on_plot(std::function<void(const ShownPlot&)> show) {
    auto& listener = state_->session.service<Plotter>().listener;
    listener = nullptr;
    if (!show) return;
    listener = [show = std::move(show), &state = *state_](plot::ScenePtr scene, bool pause, const std::string& film) {
        show({state.running().value_or(Place()), pause, film, std::move(scene)});
    };
}

void Interpreter::end_plots() {
    const bool had_exited = state_->exited;
    state_->execute([this] { state_->session.service<Plotter>().start_afresh(); });
    state_->exited = had_exited;
}

} // namespace ritz
