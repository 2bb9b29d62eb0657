#include "base/process/forked_call.hpp"

#include "base/error.hpp"
#include "base/platform/processes.hpp"

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>
#include <utility>

namespace ritz {
namespace {

[[noreturn]] void fail_to_fork() {
    fail("cannot start a second process: {}", std::strerror(errno));
}

/// A pipe from the copy, and what has come through it.
class ReturnPipe {
public:
    ReturnPipe() {
        const auto ends = platform::open_pipe();
        if (!ends) fail_to_fork();
        ends_ = *ends;
    }
    ReturnPipe(const ReturnPipe&) = delete;
    ReturnPipe& operator=(const ReturnPipe&) = delete;
    ~ReturnPipe() { close_end(ends_[0]), close_end(ends_[1]); }

    int reading_end() const { return ends_[0]; }
    int writing_end() const { return ends_[1]; }
    void stop_writing() { close_end(ends_[1]); }

    void receive() {
        std::array<char, 1 << 16> block;
        const ssize_t count = read(ends_[0], block.data(), block.size());
        if (count > 0) received.append(block.data(), count);
        if (count == 0 || (count < 0 && errno != EINTR)) close_end(ends_[0]);
    }

    std::string received;

private:
    static void close_end(int& end) {
        if (end >= 0) close(std::exchange(end, -1));
    }

    platform::Ends ends_;
};

/// Kills the copy if it is not waited for.
class ForkedCopy {
public:
    explicit ForkedCopy(pid_t id) : id_(id) {}
    ForkedCopy(const ForkedCopy&) = delete;
    ForkedCopy& operator=(const ForkedCopy&) = delete;
    ~ForkedCopy() {
        if (id_ == 0) return;
        kill(id_, SIGKILL);
        wait_for_signal();
    }

    int wait_for_signal() {
        int status = 0;
        while (waitpid(id_, &status, 0) < 0 && errno == EINTR) {
        }
        id_ = 0;
        return WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    }

private:
    pid_t id_;
};

bool write_all(int descriptor, std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t count = write(descriptor, bytes.data(), bytes.size());
        if (count < 0 && errno != EINTR) return false;
        if (count > 0) bytes.remove_prefix(count);
    }
    return true;
}

void leave_the_parent() {
    // Ctrl-C goes to the parent alone, which decides.
    setpgid(0, 0);
    for (const int number : {SIGTERM, SIGINT, SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL}) std::signal(number, SIG_DFL);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, nullptr);
    platform::end_with_parent();
    // If the library calls `exit`, this runs before all that would close the parent's files and connections.
    std::atexit([] { _exit(EXIT_FAILURE); });
}

/// The result is followed by its size, which shows that it is whole.
[[noreturn]] void work_and_end(const std::function<std::string()>& work, int result_end, int printed_end) noexcept {
    leave_the_parent();
    dup2(printed_end, STDOUT_FILENO);
    dup2(printed_end, STDERR_FILENO);
    std::setvbuf(stdout, nullptr, _IONBF, 0);
    try {
        const std::string result = work();
        const std::size_t size = result.size();
        if (write_all(result_end, result)) write_all(result_end, {reinterpret_cast<const char*>(&size), sizeof size});
    } catch (const std::exception& error) {
        write_all(printed_end, error.what());
    }
    _exit(EXIT_SUCCESS);
}

std::optional<std::string> whole_result(std::string bytes) {
    std::size_t size = 0;
    if (bytes.size() < sizeof size) return {};
    std::memcpy(&size, bytes.data() + bytes.size() - sizeof size, sizeof size);
    if (size != bytes.size() - sizeof size) return {};
    bytes.resize(size);
    return bytes;
}

} // namespace

ForkedOutcome call_forked(const std::function<std::string()>& work, const std::function<void()>& poll) {
    constexpr int poll_milliseconds = 50;
    ReturnPipe result, printed;
    // Or the copy would print it again.
    std::fflush(stdout);
    const pid_t id = fork();
    if (id < 0) fail_to_fork();
    if (id == 0) work_and_end(work, result.writing_end(), printed.writing_end());

    ForkedCopy copy(id);
    result.stop_writing();
    printed.stop_writing();
    while (result.reading_end() >= 0 || printed.reading_end() >= 0) {
        std::array<pollfd, 2> watched{{{result.reading_end(), POLLIN, 0}, {printed.reading_end(), POLLIN, 0}}};
        ::poll(watched.data(), watched.size(), poll_milliseconds);
        if (watched[0].revents != 0) result.receive();
        if (watched[1].revents != 0) printed.receive();
        if (poll) poll();
    }
    return {whole_result(std::move(result.received)), std::move(printed.received), copy.wait_for_signal()};
}

} // namespace ritz
