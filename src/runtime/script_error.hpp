// What stops a script: an error at a place in it, or its own call of exit.
#pragma once

#include "base/diagnostic.hpp"

#include <exception>

namespace ritz {

class ScriptError : public std::exception {
public:
    explicit ScriptError(Diagnostic content) : diagnostic(std::move(content)) {}
    const char* what() const noexcept override { return diagnostic.message.c_str(); }

    Diagnostic diagnostic;
};

/// A script cannot catch these two.
struct ExitRequest {
    int code = 0;
};
struct Interruption {};

[[noreturn]] void compile_error(Location location, std::string message, std::string help = {});

/// From inside a handler: rethrows a failure that has no place yet as a ScriptError at `location`.
[[noreturn]] void rethrow_at(Location location);

} // namespace ritz
