// What can be fuzzed. A target takes any bytes, and must return: a crash, a hang or a stray exception is a finding.
#pragma once

#include <span>
#include <string_view>

namespace ritz::fuzz {

struct Target {
    std::string_view name;
    void (*run)(std::string_view input);
};

/// The stages that a script goes through before it runs, and what an editor asks about one.
std::span<const Target> language_targets();

/// The readers of files. They work in the current folder.
std::span<const Target> file_targets();

} // namespace ritz::fuzz
