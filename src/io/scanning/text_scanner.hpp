// Reads the words and numbers of a text file. Its errors name the file, the line and what was expected there.
#pragma once

#include "base/numbers.hpp"

#include <string>
#include <string_view>

namespace ritz {

/// Words are separated by any blank, no-break spaces and line ends included, and `#` starts a comment.
/// `what` completes "expected ...": "a coordinate".
class TextScanner {
public:
    /// `text` is decoded (base/files/files.hpp) and must outlive the scanner.
    TextScanner(std::string path, std::string_view text) : path_(std::move(path)), text_(text) {}

    bool at_end();
    /// Whether the current line has no more words.
    bool at_line_end() const;
    /// The next word, which stays to be read; empty at the end.
    std::string_view peek();
    /// A quoted text is one word.
    std::string_view word(std::string_view what);
    /// What is left of the current line.
    std::string_view line();

    /// For files in which binary data follows a line of text.
    std::size_t position() const { return position_; }
    void seek(std::size_t position) { position_ = position; }

    double real(std::string_view what);
    /// A value of a field, which unlike real() may be `inf` or `nan`.
    double value(std::string_view what);
    int integer(std::string_view what);
    /// The number of `items` that follow. Do not allocate for them at once: the file may end before they do.
    Index count(std::string_view items);

    /// Says which record is being read ("vertex", 3 of 40), should the file end within it.
    void within(std::string_view item, Index number, Index count) { record_ = {item, number, count}; }
    /// Throws an Error at the last word read.
    [[noreturn]] void reject(const std::string& cause, const std::string& help = {}) const;

private:
    struct Record {
        std::string_view item;
        Index number = 0;
        Index count = 0;
    };

    std::size_t blank_length(std::size_t at) const;
    [[noreturn]] void reject_number(std::string_view word, std::string_view what) const;

    std::string path_;
    std::string_view text_;
    std::size_t position_ = 0;
    Record record_;
};

} // namespace ritz
