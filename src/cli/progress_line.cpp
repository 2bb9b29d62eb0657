#include "cli/progress_line.hpp"

#include <cstdio>
#include <cstdlib>
#include <sys/ioctl.h>
#include <unistd.h>

namespace ritz {

class ProgressLine::Buffer final : public std::streambuf {
public:
    Buffer(ProgressLine& line, std::FILE* file) : line_(line), file_(file), on_terminal_(isatty(fileno(file)) != 0) {}

private:
    std::streamsize xsputn(const char* text, std::streamsize count) override {
        const std::lock_guard lock(line_.mutex_);
        if (on_terminal_ && count > 0) {
            line_.erase();
            line_.at_line_start_ = text[count - 1] == '\n';
        }
        return static_cast<std::streamsize>(std::fwrite(text, 1, count, file_));
    }

    int_type overflow(int_type letter) override {
        const char byte = traits_type::to_char_type(letter);
        return letter == traits_type::eof() || xsputn(&byte, 1) == 1 ? traits_type::not_eof(letter)
                                                                     : traits_type::eof();
    }

    int sync() override { return std::fflush(file_); }

    ProgressLine& line_;
    std::FILE* file_;
    bool on_terminal_;
};

ProgressLine::ProgressLine()
    : output_buffer_(std::make_unique<Buffer>(*this, stdout)), error_buffer_(std::make_unique<Buffer>(*this, stderr)),
      output_(output_buffer_.get()), errors_(error_buffer_.get()) {}

ProgressLine::~ProgressLine() {
    hide();
}

bool ProgressLine::is_possible() {
    const char* terminal = std::getenv("TERM");
    return isatty(STDERR_FILENO) != 0 && terminal != nullptr && std::string_view(terminal) != "dumb";
}

void ProgressLine::show(std::string text) {
    const std::lock_guard lock(mutex_);
    if (!at_line_start_ || tcgetpgrp(STDERR_FILENO) != getpgrp()) return;
    // A line that wrapped could not be erased.
    winsize window{};
    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0 && text.size() >= window.ws_col)
        text.erase(0, text.size() - window.ws_col + 1);
    for (char& byte : text)
        if (static_cast<unsigned char>(byte) < ' ') byte = '?';
    std::fprintf(stderr, "\r\033[2m%s\033[0m\033[K\r", text.c_str());
    shown_ = true;
}

void ProgressLine::hide() {
    const std::lock_guard lock(mutex_);
    erase();
}

void ProgressLine::erase() {
    if (shown_) std::fputs("\r\033[K", stderr);
    shown_ = false;
}

} // namespace ritz
