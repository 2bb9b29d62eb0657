// The ranks that run one script in step, on the same data, and share out its work.
#pragma once

#include "base/communicator.hpp"

namespace ritz {

/// It has no ranks in a serial run, nor when the script itself tells the ranks apart. It then leads, and never waits.
class Team {
public:
    explicit Team(CommunicatorPtr ranks = nullptr) : ranks_(std::move(ranks)) {}
    Team(const Team&) = delete;
    Team& operator=(const Team&) = delete;

    const CommunicatorPtr& ranks() const { return ranks_; }
    void regroup(CommunicatorPtr ranks) { ranks_ = std::move(ranks); }

    /// Whether this process writes the team's files.
    bool leads() const { return !ranks_ || ranks_->rank() == 0; }

    /// Lets the leader finish what the others are about to read. Does nothing while an error is on its way, as the
    /// others may never come.
    void wait() const;

    /// Once all have come, the leader alone runs `action`, which must not communicate. All get its result, or its
    /// Error.
    Bytes ask_leader(const std::function<Bytes()>& action) const;

    /// The same, for an action that gives a number or nothing.
    template <class Action>
    auto once(const Action& action) const {
        using Result = decltype(action());
        if (!ranks_) return action();
        if constexpr (std::is_void_v<Result>)
            ask_leader([&] { return action(), Bytes(); });
        else
            return from_bytes<Result>(ask_leader([&] { return to_bytes<Result>(std::vector{action()}); })).front();
    }

private:
    CommunicatorPtr ranks_;
};

/// Whether an exception is being thrown or handled. The other ranks may know nothing of it, so no destructor may
/// wait for them.
bool is_failing();

} // namespace ritz
