#include "values/streams/command_pipe.hpp"

#include "base/error.hpp"
#include "base/files/sandbox.hpp"

#include <fcntl.h>
#include <unistd.h>

namespace ritz {

CommandPipe::CommandPipe(const Team& team, const std::string& command, bool reads)
    : team_(team), reads_(reads), output_(this, fmt::format("to the command `{}`", command)),
      input_(this, fmt::format("the output of `{}`", command)) {
    require_unrestricted("running commands");
    team.once([&] {
        pipe_ = popen(command.c_str(), reads ? "r" : "w");
        if (pipe_ == nullptr) fail("cannot start the command: {}", std::strerror(errno));
        // A later command that inherited the pipe would keep this one from seeing its end.
        fcntl(fileno(pipe_), F_SETFD, FD_CLOEXEC);
    });
}

void CommandPipe::close() {
    if (pipe_ != nullptr) pclose(std::exchange(pipe_, nullptr));
}

OutputStream& CommandPipe::output() {
    if (reads_) throw Error("this `pstream` is for reading", "open it with \"w\" to write to its command");
    return output_;
}

InputStream& CommandPipe::input() {
    if (!reads_) throw Error("this `pstream` is for writing", "open it with \"r\" to read its command's output");
    return input_;
}

Bytes CommandPipe::read_some() {
    constexpr std::size_t most_bytes = 1 << 16;
    if (pipe_ == nullptr) return {};
    Bytes bytes(most_bytes, '\0');
    ssize_t count = -1;
    while ((count = read(fileno(pipe_), bytes.data(), bytes.size())) < 0)
        if (errno != EINTR) fail("cannot read the command's output: {}", std::strerror(errno));
    bytes.resize(count);
    return bytes;
}

int CommandPipe::underflow() {
    unread_ = team_.ask_leader([this] { return read_some(); });
    setg(unread_.data(), unread_.data(), unread_.data() + unread_.size());
    return unread_.empty() ? traits_type::eof() : traits_type::to_int_type(unread_.front());
}

int CommandPipe::overflow(int letter) {
    const char byte = traits_type::to_char_type(letter);
    return letter == traits_type::eof() || xsputn(&byte, 1) == 1 ? traits_type::not_eof(letter) : traits_type::eof();
}

std::streamsize CommandPipe::xsputn(const char* text, std::streamsize count) {
    if (pipe_ == nullptr) return team_.leads() ? 0 : count;
    std::streamsize written = 0;
    while (written < count) {
        const ssize_t more = write(fileno(pipe_), text + written, count - written);
        if (more < 0 && errno != EINTR) break;
        written += std::max<ssize_t>(more, 0);
    }
    return written;
}

} // namespace ritz
