// The channels and signals between processes, and between threads that wait on descriptors.
#pragma once

#include <array>
#include <csignal>
#include <cstddef>
#include <optional>
#include <string_view>

namespace ritz::platform {

/// Two descriptors that a started program does not inherit. A pipe is read from the first.
using Ends = std::array<int, 2>;

/// On failure these give nothing, and set `errno`.
std::optional<Ends> open_pipe();
std::optional<Ends> open_socket_pair();

/// No less than a pipe can hold.
std::size_t pipe_capacity(int descriptor);
/// Writes to a socket, and raises no signal if nothing reads it any more.
void send_quietly(int socket, std::string_view text);

/// Has SIGTERM sent to this process when its parent ends, where the system can. It is safe between fork and exec.
void end_with_parent();

/// Takes one of these blocked signals if it is pending, and never waits.
bool take_pending_signal(const sigset_t& signals);

/// Wakes a thread that waits for descriptors. Any thread or signal handler may ring it, and never waits.
class Doorbell {
public:
    Doorbell();
    Doorbell(const Doorbell&) = delete;
    Doorbell& operator=(const Doorbell&) = delete;
    ~Doorbell();

    /// It is readable from a `ring` to the next `clear`. Negative if the system had none to give.
    int descriptor() const { return ends_[0]; }
    void ring() const;
    void clear() const;
    /// Waits that long for a ring, and takes just one.
    bool take_ring(int milliseconds) const;

private:
    Ends ends_;
};

} // namespace ritz::platform
