// A script that runs in a process of its own, so that nothing it does can harm the editor.
#pragma once

#include "base/files/temporary_folder.hpp"
#include "base/process/child_process.hpp"
#include "editor/document.hpp"
#include "editor/panes/text_pane.hpp"

#include <chrono>

namespace ritz::editor {

class ScriptRun {
public:
    /// A document with a file of its own has been saved, and runs in its folder. Any other runs from a temporary
    /// copy of `texts`, which names it and the parts beside it, and works in a folder that lasts.
    ScriptRun(const Document& document, const UnsavedFiles& texts, TextPane& output);

    const std::string& working_folder() const { return working_folder_; }

    /// Shows what the script has printed. False once it has ended.
    bool advance();
    void send_line(const std::string& line);
    /// As Ctrl-C does. A script that does not answer is killed.
    void stop();

private:
    using Clock = std::chrono::steady_clock;

    TextPane& output_;
    std::optional<TemporaryFolder> scratch_;
    std::string working_folder_;
    /// Of the temporary copy, with its slash. Messages are shown without it.
    std::string copy_folder_;
    std::optional<ChildProcess> process_;
    Clock::time_point start_ = Clock::now();
    std::optional<Clock::time_point> stop_request_;
};

} // namespace ritz::editor
