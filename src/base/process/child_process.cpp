#include "base/process/child_process.hpp"

#include "base/error.hpp"
#include "base/platform/processes.hpp"

#include <array>
#include <csignal>
#include <cstring>
#include <fcntl.h>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

namespace ritz {
namespace {

/// `streams` become its standard input, output and error. Returns -1 on failure, as fork does.
pid_t spawn(const std::vector<std::string>& arguments, const std::string& folder, std::array<int, 3> streams) {
    constexpr int not_started_exit_code = 127;
    std::vector<char*> words;
    for (const std::string& argument : arguments) words.push_back(const_cast<char*>(argument.c_str()));
    words.push_back(nullptr);

    const pid_t id = fork();
    // On both sides, so that the group exists whichever goes on first.
    if (id >= 0) setpgid(id, id);
    if (id != 0) return id;
    // This is what posix_spawn cannot do: a script must not outlive the program that would stop it.
    platform::end_with_parent();
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, nullptr);
    for (int target = 0; target < 3; ++target) dup2(streams[target], target);
    if (chdir(folder.c_str()) == 0) execv(words.front(), words.data());
    _exit(not_started_exit_code);
}

} // namespace

void ChildProcess::Descriptor::close() {
    if (number >= 0) ::close(number);
    number = -1;
}

std::string ChildProcess::Descriptor::read() {
    if (number < 0) return {};
    // No less than a pipe holds, so that one call gets all that an ended process has left.
    std::string text(platform::pipe_capacity(number), '\0');
    const ssize_t count = ::read(number, text.data(), text.size());
    if (count == 0) close();
    text.resize(std::max<ssize_t>(count, 0));
    return text;
}

ChildProcess::ChildProcess(const std::vector<std::string>& arguments, const std::string& folder) {
    const auto require = [&](bool succeeded) {
        if (!succeeded) fail("cannot start `{}` in `{}`: {}", arguments.front(), folder, std::strerror(errno));
    };
    std::array<Descriptor, 3> far_ends;
    const auto connect = [&](Descriptor& near, Descriptor& far, bool is_input) {
        // Unlike a pipe, a socket can be written to without a signal when nothing reads it any more.
        const auto ends = is_input ? platform::open_socket_pair() : platform::open_pipe();
        require(ends.has_value());
        near.number = ends->front();
        far.number = ends->back();
        fcntl(near.number, F_SETFL, O_NONBLOCK);
    };
    connect(input_, far_ends[0], true);
    connect(output_, far_ends[1], false);
    connect(errors_, far_ends[2], false);
    require(access(arguments.front().c_str(), X_OK) == 0 && access(folder.c_str(), X_OK) == 0);
    id_ = spawn(arguments, folder, {far_ends[0].number, far_ends[1].number, far_ends[2].number});
    require(id_ > 0);
}

ChildProcess::~ChildProcess() {
    // It is reaped only here, so its number cannot have passed to another process.
    kill(-id_, SIGKILL);
    while (waitpid(id_, nullptr, 0) < 0 && errno == EINTR) {
    }
}

void ChildProcess::wait_for_output(const std::vector<const ChildProcess*>& processes, int milliseconds) {
    std::vector<pollfd> watched;
    for (const ChildProcess* process : processes)
        for (const int number : {process->output_.number, process->errors_.number})
            watched.push_back({number, POLLIN, 0});
    poll(watched.data(), watched.size(), milliseconds);
}

void ChildProcess::send_input(std::string_view text) const {
    platform::send_quietly(input_.number, text);
}

void ChildProcess::interrupt() const {
    kill(-id_, SIGINT);
}

std::optional<int> ChildProcess::exit_code() const {
    siginfo_t end{};
    if (waitid(P_PID, id_, &end, WEXITED | WNOHANG | WNOWAIT) != 0 || end.si_pid == 0) return {};
    return end.si_code == CLD_EXITED ? end.si_status : -end.si_status;
}

} // namespace ritz
