// Where a run's time goes. A thread samples the running statement and phase, so the script itself pays nothing.
#pragma once

#include "runtime/node.hpp"
#include "runtime/session.hpp"

#include <map>
#include <mutex>
#include <thread>

namespace ritz {

enum class Phase { other, mesh, assembly };

class Profile : public Service {
public:
    explicit Profile(Session& session) : session_(session) {}

    /// Before the script is compiled. The built-ins whose result is a `mesh_type` count as Phase::mesh.
    void start(const Type& mesh_type);
    void stop() { sampler_ = {}; }

    /// The compiler passes each call through this.
    NodePtr mark_phase(NodePtr call);

    /// The seconds of each statement since the last call, which must come before a statement is freed.
    std::map<const Location*, double> take_samples();

    /// Seconds, for whoever takes the samples to add up.
    std::map<std::string, double> lines;
    /// Seconds. Read them after stop().
    std::map<Phase, double> phases;

    /// Marks a phase for as long as it lives.
    class During {
    public:
        During(Session& session, Phase phase)
            : current_(session.service<Profile>().phase_), earlier_(current_.load(std::memory_order_relaxed)) {
            current_.store(phase, std::memory_order_relaxed);
        }
        During(const During&) = delete;
        During& operator=(const During&) = delete;
        ~During() { current_.store(earlier_, std::memory_order_relaxed); }

    private:
        std::atomic<Phase>& current_;
        Phase earlier_;
    };

private:
    Session& session_;
    const Type* mesh_type_ = nullptr;
    std::atomic<Phase> phase_ = Phase::other;
    std::mutex samples_mutex_;
    std::map<const Location*, double> samples_;
    std::jthread sampler_;
};

} // namespace ritz
