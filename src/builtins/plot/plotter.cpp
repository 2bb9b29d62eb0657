#include "builtins/plot/plotter.hpp"

#include "base/module.hpp"
#include "base/platform/desktop.hpp"
#include "base/sandbox.hpp"
#include "plot/picture.hpp"

#include <cstdlib>
#include <filesystem>

namespace ritz {

Plotter::Plotter(Session& session)
    : never_waits(!session.settings.wait), has_no_window(!session.settings.window), session_(session) {}

bool Plotter::wants(Integer window) {
    return !session_.settings.plot_folder.empty() ||
           session_.team.once([&] { return int{screen_for(window) != nullptr}; }) != 0;
}

void Plotter::show(plot::Scene scene, Integer window, bool pause) {
    if (!session_.settings.plot_folder.empty()) save_in_folder(scene);
    plot::Screen* screen = screen_for(window);
    if (screen == nullptr) return;
    screen->show(window, std::make_shared<const plot::Scene>(std::move(scene)));
    if (!pause || never_waits) return;
    session_.flush();
    screen->pause(window, [this] { session_.check_interruption(); });
}

void Plotter::finish() {
    if (screen_ && !never_waits) screen_->linger([this] { session_.check_interruption(); });
}

plot::Screen* Plotter::screen_for(Integer window) {
    if (has_no_window || !session_.settings.window) return nullptr;
    if (!std::exchange(screen_tried_, true)) open_screen();
    return screen_ && screen_->accepts(window) ? screen_.get() : nullptr;
}

void Plotter::open_screen() {
    if (!platform::names_display()) return;
    const std::filesystem::path script = session_.sources.file(0).name;
    try {
        screen_ = load_module<plot::WindowModule>("window").open(script.filename());
    } catch (const Error& error) {
        session_.warn(fmt::format("plots will not be shown: {}", error.what()), error.help());
    }
}

void Plotter::save_in_folder(const plot::Scene& scene) {
    const std::filesystem::path folder = session_.settings.plot_folder;
    require_writable(folder);
    std::error_code failure;
    std::filesystem::create_directories(folder, failure);
    if (failure) fail("cannot make the folder `{}` for the plots: {}", folder.string(), failure.message());
    const std::string path = folder / fmt::format("plot-{:04}.png", ++saved_count_);
    session_.team.once([&] { plot::save_picture(scene, scene.view, path, plot::Format::png); });
}

} // namespace ritz
