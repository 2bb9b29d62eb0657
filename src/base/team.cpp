#include "base/team.hpp"

#include "base/error.hpp"

namespace ritz {
namespace {

constexpr char success = '\0';

/// The result, or the error's message and help, followed by one byte that tells which.
Bytes attempt(const std::function<Bytes()>& action) {
    try {
        return action() + success;
    } catch (const Error& error) {
        return Bytes(error.what()) + '\0' + error.help() + static_cast<char>(error.kind());
    }
}

} // namespace

void Team::wait() const {
    if (ranks_ && !is_failing()) ranks_->barrier();
}

Bytes Team::ask_leader(const std::function<Bytes()>& action) const {
    if (!ranks_) return action();
    ranks_->barrier();
    Bytes answer = leads() ? attempt(action) : Bytes();
    ranks_->broadcast(answer, 0);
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
