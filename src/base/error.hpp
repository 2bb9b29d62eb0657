// The exception for every failure that a user can cause.
// Numerical code throws it without a place; the runtime adds the script's line.
#pragma once

#include <fmt/core.h>
#include <functional>
#include <stdexcept>
#include <string>

namespace ritz {

/// The values are the program's exit codes.
enum class ErrorKind { compile = 1, plugin = 2, mesher = 5, runtime = 8 };

class Error : public std::runtime_error {
public:
    /// `message` gives the cause in the user's terms, in lower case and without a full stop; `help` gives the fix.
    explicit Error(const std::string& message, std::string help = {}, ErrorKind kind = ErrorKind::runtime)
        : std::runtime_error(message), help_(std::move(help)), kind_(kind) {}

    const std::string& help() const { return help_; }
    ErrorKind kind() const { return kind_; }

private:
    std::string help_;
    ErrorKind kind_;
};

[[noreturn]] void fail_formatted(fmt::string_view format, fmt::format_args arguments);

/// Throws a run-time Error.
template <class... Arguments>
[[noreturn]] void fail(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
#if FMT_VERSION >= 110000
    fail_formatted(format.get(), fmt::make_format_args(arguments...));
#else
    fail_formatted(format, fmt::make_format_args(arguments...));
#endif
}

/// Receives what is doubtful but has a defined result.
using WarningSink = std::function<void(const std::string& message)>;

} // namespace ritz
