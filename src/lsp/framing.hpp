// Cuts a stream of bytes into the messages of the Language Server Protocol, and finds its step again after a bad one.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace ritz::lsp {

struct Frame {
    std::string content;
    /// What is wrong, if there is no content to read.
    std::string fault;
};

class FrameReader {
public:
    void add(std::string_view bytes) { pending_ += bytes; }
    /// None until a whole one has come.
    std::optional<Frame> next();

private:
    std::optional<Frame> read_header();

    std::string pending_;
    /// Of the content whose header has been read.
    std::optional<std::size_t> length_;
    std::string fault_;
};

/// With its header.
std::string framed(std::string_view content);

} // namespace ritz::lsp
