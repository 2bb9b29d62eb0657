// `ritz --lsp`: a server of the Language Server Protocol, version 3.17.
#pragma once

#include "runtime/settings.hpp"

#include <functional>
#include <memory>
#include <optional>
#include <string_view>

namespace ritz::lsp {

/// It answers each request at once. No bytes make it throw.
class Server {
public:
    /// Scripts are checked with the settings' folders and macros. `send` takes the bytes for the client.
    Server(Settings settings, std::function<void(std::string_view)> send);
    Server(const Server&) = delete;
    Server& operator=(const Server&) = delete;
    ~Server();

    /// Any part of the client's stream.
    void receive(std::string_view bytes);

    /// Whether a text has changed since the last check.
    bool is_check_due() const;
    /// Sends the errors and warnings of the open documents.
    void check();

    /// Set once the client has said `exit`: 0 after `shutdown`, and 1 without it.
    std::optional<int> exit_code() const;

private:
    class Conversation;
    std::unique_ptr<Conversation> conversation_;
};

/// Serves on standard input and output, and gives the process's exit code.
int serve(const Settings& settings);

} // namespace ritz::lsp
