#include "base/communicator.hpp"

#include "base/error.hpp"

namespace ritz {
namespace {

/// MPI's state is the process's. Only the thread that runs the script may speak for it.
CommunicatorPtr& team_of_thread() {
    thread_local CommunicatorPtr ranks;
    return ranks;
}

/// Leaves the team for a while, so that what the leader does alone never waits for the others.
class Alone {
public:
    Alone() : ranks_(std::move(team_of_thread())) {}
    Alone(const Alone&) = delete;
    Alone& operator=(const Alone&) = delete;
    ~Alone() { set_team(std::move(ranks_)); }

private:
    CommunicatorPtr ranks_;
};

constexpr char success = '\0';

/// The result, or the error's message and help, followed by one byte that tells which.
Bytes attempt(const std::function<Bytes()>& action) {
    const Alone alone;
    try {
        return action() + success;
    } catch (const Error& error) {
        return Bytes(error.what()) + '\0' + error.help() + static_cast<char>(error.kind());
    }
}

} // namespace

const CommunicatorPtr& team() {
    return team_of_thread();
}

void set_team(CommunicatorPtr ranks) {
    team_of_thread() = std::move(ranks);
}

bool leads_team() {
    return !team() || team()->rank() == 0;
}

void wait_for_team() {
    if (team() && !is_failing()) team()->barrier();
}

Bytes ask_leader(const std::function<Bytes()>& action) {
    if (!team()) return action();
    team()->barrier();
    Bytes answer = leads_team() ? attempt(action) : Bytes();
    team()->broadcast(answer, 0);
    const char outcome = answer.back();
    answer.pop_back();
    if (outcome == success) return answer;
    const std::size_t end = answer.find('\0');
    throw Error(answer.substr(0, end), answer.substr(end + 1), static_cast<ErrorKind>(outcome));
}

bool is_failing() {
    return std::uncaught_exceptions() > 0 || std::current_exception() != nullptr;
}

} // namespace ritz
