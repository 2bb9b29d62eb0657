// The pane that holds the script: colours, line numbers, underlined errors, completion and indentation.
#pragma once

#include "analysis/assistant.hpp"
#include "editor/panes/history.hpp"
#include "editor/panes/styles.hpp"

#include <FL/Fl_Text_Editor.H>
#include <functional>

namespace ritz::editor {

bool is_name_letter(char letter);

/// A compile error, and the bytes that it is about.
struct Mistake {
    int begin = 0;
    int end = 0;
    Message message;
};

/// Comes first among ScriptView's bases, since FLTK's widget uses its buffers to its end.
struct ScriptBuffers {
    Fl_Text_Buffer script;
    Styles styles;
};

class ScriptView : private ScriptBuffers, public Fl_Text_Editor {
public:
    ScriptView(int x, int y, int width, int height);
    ~ScriptView() override;

    const std::string& text() const { return text_; }
    /// Forgets the history. The name tells whether the text is Markdown.
    void load(const std::string& text, const std::string& file_name);
    void rename(const std::string& file_name);
    void set_font_size(int size);

    /// One step of the history.
    void replace(int begin, int end, const std::string& text);
    void undo() { after_history(history_.undo()); }
    void redo() { after_history(history_.redo()); }
    /// Runs one of Fl_Text_Editor's commands, as one step.
    void command(Key_Func function);
    void toggle_comments();
    /// Completes the name before the cursor, or lists the choices.
    void complete();

    /// Both count from 1; a column counts characters.
    int position_of(int line, int column) const;
    std::pair<int, int> cursor_line_and_column() const;
    /// Selects, and puts the cursor at the end.
    void select(int begin, int end);
    std::pair<int, int> selection() const;

    const std::vector<Mistake>& mistakes() const { return mistakes_; }
    void set_mistakes(std::vector<Mistake> mistakes);
    /// On the completion that is chosen, the error on the cursor's line, or the name at the cursor.
    Help help() const;
    /// After a change that is not of this text, such as one of an included file.
    void forget_names();

    /// After every change of the text.
    std::function<void()> on_change;
    /// For the present texts of all the tabs.
    std::function<std::unique_ptr<analysis::Assistant>()> make_assistant;

    int handle(int event) override;

protected:
    void draw() override;

private:
    enum class Typing { nothing, word, erasure };

    static void changed(int position, int inserted, int removed, int restyled, const char* removed_text, void* view);
    void colour();
    void after_history(std::optional<int> cursor);
    int handle_key();
    void break_line();
    void press_tab();
    /// Rewrites the lines that the selection touches.
    void change_lines(const std::function<void(std::vector<std::string>&)>& change);

    const analysis::Assistant& assistant() const;
    /// Just after `name(`, the parameters are what is wanted.
    const Help& help_on_name(int cursor) const;
    int name_start(int position) const;
    void offer_completions(bool asked);
    bool steer_completions(int key);
    void accept_completion();
    void close_completions();

    void draw_underline(const Mistake& mistake) const;
    void draw_completions();

    /// These are made when they are first needed after a change: the help is asked for many times a second.
    mutable std::unique_ptr<analysis::Assistant> assistant_;
    mutable std::optional<std::pair<int, Help>> help_at_;
    History history_;
    std::string text_, file_name_;
    Typing typing_ = Typing::nothing;
    std::vector<Mistake> mistakes_;

    struct Completions {
        std::vector<analysis::Completion> names;
        int chosen = 0;
        /// The user has asked for the list or moved in it, so Enter accepts and does not break the line.
        bool wanted = false;
        /// Where it was drawn, and the name at its top.
        int x = 0, y = 0, width = 0, height = 0, first = 0;
    } completions_;
};

} // namespace ritz::editor
