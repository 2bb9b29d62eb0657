// The server's loop on the standard streams.
#include "lsp/server.hpp"

#include <array>
#include <cerrno>
#include <cstdio>
#include <poll.h>
#include <unistd.h>

namespace ritz::lsp {

int serve(const Settings& settings) {
    constexpr int typing_pause_milliseconds = 100;
    Server server(settings, [](std::string_view bytes) {
        std::fwrite(bytes.data(), 1, bytes.size(), stdout);
        std::fflush(stdout);
    });
    std::array<char, 65536> bytes{};
    while (std::ferror(stdout) == 0) {
        if (const std::optional<int> exit_code = server.exit_code()) return *exit_code;
        pollfd input{STDIN_FILENO, POLLIN, 0};
        if (poll(&input, 1, server.is_check_due() ? typing_pause_milliseconds : -1) == 0) {
            server.check();
            continue;
        }
        const ssize_t count = read(STDIN_FILENO, bytes.data(), bytes.size());
        if (count > 0)
            server.receive({bytes.data(), static_cast<std::size_t>(count)});
        else if (count == 0 || (errno != EINTR && errno != EAGAIN))
            break;
    }
    // The client has gone without a word.
    return 1;
}

} // namespace ritz::lsp
