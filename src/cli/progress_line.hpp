// A line at the foot of the terminal that shows what a long run is doing, and gives way to whatever it prints.
#pragma once

#include <memory>
#include <mutex>
#include <ostream>
#include <string>

namespace ritz {

class ProgressLine {
public:
    ProgressLine();
    ProgressLine(const ProgressLine&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;
    ~ProgressLine();

    /// Whether standard error is a terminal that can erase a line.
    static bool is_possible();

    /// What the script must print to, in place of the standard streams.
    std::ostream& output() { return output_; }
    std::ostream& errors() { return errors_; }

    /// From any thread. Does nothing while the script is in the middle of a line of its own.
    void show(std::string text);
    void hide();

private:
    class Buffer;
    void erase();

    std::mutex mutex_;
    bool shown_ = false;
    bool at_line_start_ = true;
    std::unique_ptr<Buffer> output_buffer_, error_buffer_;
    std::ostream output_, errors_;
};

} // namespace ritz
