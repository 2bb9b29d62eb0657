#include "base/platform/processes.hpp"

#include "base/platform/system.hpp"

#include <cerrno>
#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#if RITZ_LINUX
#include <sys/prctl.h>
#endif

namespace ritz::platform {

#if RITZ_LINUX

std::optional<Ends> open_pipe() {
    if (Ends ends{}; pipe2(ends.data(), O_CLOEXEC) == 0) return ends;
    return {};
}

std::optional<Ends> open_socket_pair() {
    if (Ends ends{}; socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) == 0) return ends;
    return {};
}

void end_with_parent() {
    prctl(PR_SET_PDEATHSIG, SIGTERM);
}

#else

namespace {

/// A program that another thread starts just before this does inherit them.
Ends kept_from_programs(Ends ends) {
    for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
    return ends;
}

} // namespace

std::optional<Ends> open_pipe() {
    if (Ends ends{}; pipe(ends.data()) == 0) return kept_from_programs(ends);
    return {};
}

std::optional<Ends> open_socket_pair() {
    if (Ends ends{}; socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) == 0) return kept_from_programs(ends);
    return {};
}

void end_with_parent() {}

#endif

std::size_t pipe_capacity([[maybe_unused]] int descriptor) {
#if RITZ_LINUX
    if (const int bytes = fcntl(descriptor, F_GETPIPE_SZ); bytes > 0) return bytes;
#endif
    return 64 << 10;
}

void send_quietly(int socket, std::string_view text) {
    send(socket, text.data(), text.size(), MSG_NOSIGNAL);
}

bool take_pending_signal(const sigset_t& signals) {
    sigset_t pending;
    if (sigpending(&pending) != 0) return false;
    for (int signal = 1; signal < NSIG; ++signal)
        if (sigismember(&signals, signal) == 1 && sigismember(&pending, signal) == 1)
            return sigwait(&signals, &signal) == 0;
    return false;
}

Doorbell::Doorbell() : ends_(open_pipe().value_or(Ends{-1, -1})) {
    for (const int end : ends_) fcntl(end, F_SETFL, O_NONBLOCK);
}

Doorbell::~Doorbell() {
    for (const int end : ends_)
        if (end >= 0) close(end);
}

void Doorbell::ring() const {
    // A pipe that is full is readable already.
    [[maybe_unused]] const ssize_t written = write(ends_[1], "", 1);
}

bool Doorbell::take_ring(int milliseconds) const {
    pollfd watched{ends_[0], POLLIN, 0};
    while (poll(&watched, 1, milliseconds) < 0 && errno == EINTR) {
    }
    char ring = 0;
    return read(ends_[0], &ring, 1) == 1;
}

void Doorbell::clear() const {
    std::array<char, 4096> rings{};
    while (read(ends_[0], rings.data(), rings.size()) > 0) {
    }
}

} // namespace ritz::platform
