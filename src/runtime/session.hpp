// What one interpreter's script shares while it runs: settings, streams, threads, and the built-ins' own state.
#pragma once

#include "base/error.hpp"
#include "base/source.hpp"
#include "base/team.hpp"
#include "base/thread_pool.hpp"
#include "runtime/settings.hpp"
#include "runtime/type.hpp"

#include <atomic>
#include <map>
#include <typeinfo>

namespace ritz {

class Session;

/// State that some built-ins keep for the length of a session: a cache, a window, the open files.
/// It is made on first use, from a Session& if it has such a constructor.
class Service {
public:
    Service() = default;
    Service(const Service&) = delete;
    Service& operator=(const Service&) = delete;
    virtual ~Service() = default;

    /// Writes out what is pending, when the script ends for any reason. May throw an Error. After Ctrl-C during a
    /// long computation it is called from another thread.
    virtual void flush() {}
    /// Then, if the script ended well: the last plot waits here.
    virtual void finish() {}
};

class Session {
public:
    explicit Session(Settings initial_settings);
    Session(const Session&) = delete;
    Session& operator=(const Session&) = delete;
    ~Session();

    template <class State>
    State& service() {
        if (Service* found = find_service(typeid(State))) return static_cast<State&>(*found);
        if constexpr (std::is_constructible_v<State, Session&>)
            return static_cast<State&>(add_service(typeid(State), std::make_unique<State>(*this)));
        else
            return static_cast<State&>(add_service(typeid(State), std::make_unique<State>()));
    }
    /// Before compiled code runs: takes up the ranks as a team, unless the script tells them apart.
    void arrange_ranks();
    void flush();
    void finish();

    /// Reports each kind of message once for each statement, however often that runs.
    void warn(const std::string& message, const std::string& help = {});
    /// For what the compiler finds doubtful: once for each place, however often a macro repeats it.
    void warn_at(Location place, const std::string& message, const std::string& help);
    WarningSink warning_sink() {
        return [this](const std::string& message) { warn(message); };
    }

    /// Throws an Interruption if one was asked for. Loops that may run long call it.
    void check_interruption() const {
        if (interrupted.load(std::memory_order_relaxed)) stop();
    }
    /// Of the statement that is running.
    Location location() const;

    Settings settings;
    Sources sources;
    ThreadPool threads;
    const std::shared_ptr<Job> job;
    Team team;
    /// Set when the script is found to use one of MPI's names.
    bool tells_ranks_apart = false;
    Integer verbosity;
    std::atomic<const Location*> running = nullptr;
    std::atomic<bool> interrupted = false;

private:
    [[noreturn]] static void stop();
    Service* find_service(const std::type_info& key) const;
    Service& add_service(const std::type_info& key, std::unique_ptr<Service> service);

    std::vector<std::pair<const std::type_info*, std::unique_ptr<Service>>> services_;
    /// By the file and the start of a place, its messages so far without their numbers.
    std::map<std::pair<Integer, Integer>, std::vector<std::string>> warned_;
};

} // namespace ritz
