// Undo and redo, to any depth. FLTK's own buffer remembers one step.
#pragma once

#include <FL/Fl_Text_Buffer.H>
#include <optional>
#include <string>
#include <vector>

namespace ritz::editor {

/// Copies a text that FLTK has allocated, and frees it.
std::string take_text(char* allocated);

class History {
public:
    /// Records every change of `buffer` from now on.
    explicit History(Fl_Text_Buffer& buffer);
    History(const History&) = delete;
    History& operator=(const History&) = delete;
    ~History();

    /// The next change starts a new step. Until then, changes are undone together.
    void end_step() { step_open_ = false; }
    void clear();

    /// These give where the cursor belongs, or nothing if there was no step.
    std::optional<int> undo() { return reverse(done_, undone_); }
    std::optional<int> redo() { return reverse(undone_, done_); }

private:
    struct Change {
        int position;
        std::string removed, inserted;
    };
    using Steps = std::vector<std::vector<Change>>;

    static void record(int position, int inserted, int removed, int restyled, const char* removed_text, void* history);
    std::optional<int> reverse(Steps& from, Steps& to);

    Fl_Text_Buffer& buffer_;
    Steps done_, undone_;
    bool step_open_ = false;
    bool reversing_ = false;
};

} // namespace ritz::editor
