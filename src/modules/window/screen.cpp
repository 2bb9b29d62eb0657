// Runs the plot windows with FLTK, on a thread that the script never has to wait for.
#include "plot/screen.hpp"
#include "base/platform/processes.hpp"
#include "display.hpp"

#include "base/error.hpp"
#include "modules/window/desktop/scale.hpp"
#include "plot_window.hpp"

#include <FL/Fl.H>
#include <condition_variable>
#include <csignal>
#include <fmt/core.h>
#include <map>
#include <thread>

namespace ritz::plot {
namespace {

using namespace std::chrono_literals;

/// FLTK's state belongs to the process, so one Screen has it at a time.
std::atomic_flag& toolkit_taken() {
    static std::atomic_flag taken;
    return taken;
}

class WindowScreen final : public Screen {
public:
    explicit WindowScreen(std::string title) : title_(std::move(title)), thread_([this] { run(); }) {}

    ~WindowScreen() override {
        stopping_ = true;
        wake();
        wait_until([this] { return phase_ == Phase::ended || phase_ == Phase::lost; }, [] {});
        phase_ == Phase::lost ? thread_.detach() : thread_.join();
        if (phase_ != Phase::lost) toolkit_taken().clear();
    }

    bool has_display() {
        wait_until([this] { return phase_ != Phase::starting; }, [] {});
        return phase_ == Phase::open;
    }

    bool accepts(Integer window) override { return phase_ == Phase::open && !channel(window).closed; }

    void show(Integer window, ScenePtr scene) override {
        channel(window).history.add(std::move(scene));
        wake();
    }

    void pause(Integer window, const Check& check) override {
        const Channel& paused = channel(window);
        wait_for_user(ScriptState::paused, [&] { return paused.closed.load(); }, check);
    }

    void linger(const Check& check) override {
        const auto all_closed = [this] {
            return std::none_of(channels_.begin(), channels_.end(),
                                [](const auto& entry) { return entry.second.has_window(); });
        };
        wait_for_user(ScriptState::finished, all_closed, check);
    }

private:
    enum class Phase { starting, open, ended, lost };

    // On the script's thread, which alone adds channels.

    Channel& channel(Integer window) {
        const std::scoped_lock lock(mutex_);
        return channels_[window];
    }

    void wake() const { alarm_.ring(); }

    void wait_until(const std::function<bool()>& done, const Check& check) {
        std::unique_lock lock(mutex_);
        while (!changed_.wait_for(lock, 50ms, done)) check();
    }

    void wait_for_user(ScriptState state, const std::function<bool()>& closed, const Check& check) {
        script_ = state;
        wake();
        wait_until([&] { return phase_ != Phase::open || script_ == ScriptState::running || closed(); }, check);
        script_ = ScriptState::running;
        wake();
    }

    // On the windows' thread.

    void notify() {
        const std::scoped_lock lock(mutex_);
        changed_.notify_all();
    }

    void enter(Phase phase) {
        const std::scoped_lock lock(mutex_);
        phase_ = phase;
        changed_.notify_all();
    }

    void run() {
        // Ctrl-C is for the script, and a broken connection must not raise SIGPIPE.
        sigset_t signals;
        sigfillset(&signals);
        pthread_sigmask(SIG_BLOCK, &signals, nullptr);
        if (alarm_.descriptor() >= 0 && connect_display([this] { enter(Phase::lost); })) {
            Fl::background(236, 238, 241);
            desktop::scale_defaults(13);
            enter(Phase::open);
            serve();
        }
        enter(Phase::ended);
    }

    void serve() {
        listen(this);
        try {
            while (!stopping_) Fl::wait(1);
        } catch (const std::bad_alloc&) {
            // The windows close, and leave their memory to the script.
        }
        Fl::remove_fd(alarm_.descriptor());
        Fl::remove_timeout(listen, this);
        windows_.clear();
        flush_display();
    }

    static void listen(void* screen) {
        const auto on_alarm = [](int, void* self) { static_cast<WindowScreen*>(self)->catch_up(); };
        Fl::add_fd(static_cast<WindowScreen*>(screen)->alarm_.descriptor(), FL_READ, on_alarm, screen);
    }

    void catch_up() {
        alarm_.clear();
        if (stopping_) {
            // This also ends the loop of any dialog.
            while (Fl_Window* window = Fl::first_window()) window->hide();
            return;
        }
        // Resting for twice as long as it draws leaves most of this core to the solver.
        std::chrono::duration<double> rest = 25ms;
        for (const auto& [number, channel] : open_channels()) {
            std::unique_ptr<PlotWindow>& window = windows_[number];
            if (!window) {
                const std::string title = number == 0 ? title_ : fmt::format("{} [{}]", title_, number);
                window = std::make_unique<PlotWindow>(*channel, script_, title, static_cast<int>(windows_.size()) - 1,
                                                      [this] { notify(); });
            }
            window->refresh();
            if (window->shown() == 0) window->show();
            rest += 2 * window->drawing_time();
        }
        Fl::remove_fd(alarm_.descriptor());
        Fl::add_timeout(rest.count(), listen, this);
    }

    std::map<Integer, Channel*> open_channels() {
        const std::scoped_lock lock(mutex_);
        std::map<Integer, Channel*> open;
        for (auto& [number, channel] : channels_)
            if (channel.has_window()) open[number] = &channel;
        return open;
    }

    std::string title_;
    std::mutex mutex_;
    std::condition_variable changed_;
    std::map<Integer, Channel> channels_;
    std::map<Integer, std::unique_ptr<PlotWindow>> windows_;
    std::atomic<Phase> phase_ = Phase::starting;
    std::atomic<ScriptState> script_ = ScriptState::running;
    std::atomic<bool> stopping_ = false;
    /// Readable when the script has something new for the windows.
    platform::Doorbell alarm_;
    std::thread thread_;
};

std::unique_ptr<Screen> open_screen(const std::string& title) {
    if (toolkit_taken().test_and_set()) return nullptr;
    auto screen = std::make_unique<WindowScreen>(title);
    if (!screen->has_display())
        throw Error(fmt::format("cannot open the display `{}`", display_name()),
                    "`-nw` runs without a window, and `--plots DIR` saves the plots as files");
    return screen;
}

} // namespace
} // namespace ritz::plot

extern "C" const ritz::plot::WindowModule ritz_window{ritz::plot::open_screen};
