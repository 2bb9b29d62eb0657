#include "builtins/plot/plotter.hpp"

#include "base/files/sandbox.hpp"
#include "base/platform/desktop.hpp"
#include "base/process/module.hpp"
#include "plot/picture.hpp"

#include <cstdlib>
#include <filesystem>

namespace ritz {

Plotter::Plotter(Session& session)
    : never_waits(!session.settings.wait), has_no_window(!session.settings.window), session_(session) {}

bool Plotter::wants(Integer window) {
    return listener || !session_.settings.plot_folder.empty() ||
           session_.team.once([&] { return int{screen_for(window) != nullptr}; }) != 0;
}

void Plotter::show(plot::Scene scene, Integer window, bool pause, const std::string& film) {
    if (scene.panels.empty())
        show_unshown_panels(window);
    else
        pictures_[window].is_shown = true;
    if (!session_.settings.plot_folder.empty()) save_in_folder(scene);
    const auto shared = std::make_shared<const plot::Scene>(std::move(scene));
    if (listener) {
        // What was printed before the plot comes before it.
        session_.settings.output->flush();
        listener(shared, pause, film);
    }
    plot::Screen* screen = screen_for(window);
    if (screen == nullptr) return;
    screen->show(window, shared);
    if (!pause || never_waits) return;
    session_.flush();
    screen->pause(window, [this] { session_.check_interruption(); });
}

void Plotter::show_unshown_panels(Integer window) {
    const auto picture = pictures_.find(window);
    if (picture != pictures_.end() && !picture->second.is_shown) show(picture->second.scene, window, false);
}

plot::Scene Plotter::add_panel(plot::Scene panel, PanelPlace place, Integer window) {
    auto& [scene, is_shown] = pictures_[window];
    const int count = place.rows * place.columns;
    if (std::ssize(scene.panels) != count || scene.panel_columns != place.columns || scene.panels[place.number]) {
        show_unshown_panels(window);
        scene = {.panels = std::vector<plot::ScenePtr>(count), .panel_columns = place.columns};
    }
    if (panel.paper.size) scene.paper.size = panel.paper.size;
    if (panel.paper.font_size) scene.paper.font_size = panel.paper.font_size;
    scene.panels[place.number] = std::make_shared<const plot::Scene>(std::move(panel));
    is_shown = false;
    return scene;
}

void Plotter::add_frame(const plot::Scene& scene, const std::string& path, double frames_per_second) {
    session_.team.once([&] {
        const std::scoped_lock lock(films_mutex_);
        const std::string place = std::filesystem::absolute(path).lexically_normal();
        films_.try_emplace(place, place, frames_per_second).first->second.add(scene);
    });
}

void Plotter::flush() {
    const std::scoped_lock lock(films_mutex_);
    // One film's failure must not cost the others their last frames.
    std::exception_ptr failure;
    for (auto& [path, film] : films_) {
        try {
            film.flush();
        } catch (const Error&) {
            failure = std::current_exception();
        }
    }
    if (failure) std::rethrow_exception(failure);
}

void Plotter::finish() {
    for (const auto& [window, picture] : pictures_) show_unshown_panels(window);
    if (screen_ && !never_waits) screen_->linger([this] { session_.check_interruption(); });
}

void Plotter::start_afresh() {
    for (const auto& [window, picture] : pictures_) show_unshown_panels(window);
    pictures_.clear();
    flush();
    const std::scoped_lock lock(films_mutex_);
    films_.clear();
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
    session_.team.once([&] { plot::save_picture(scene, path, plot::Format::png); });
}

} // namespace ritz
