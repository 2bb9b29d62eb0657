// The bar that finds and replaces text in the script.
#pragma once

#include "editor/panes/script_view.hpp"

#include <FL/Fl_Box.H>
#include <FL/Fl_Check_Button.H>
#include <FL/Fl_Input.H>

namespace ritz::editor {

class FindBar : public Fl_Group {
public:
    static constexpr int bar_height = 64;

    FindBar(int top, int width);

    void search_in(ScriptView& script) { script_ = &script; }
    /// Takes the keyboard, and the selected text to look for.
    void start();
    /// From the selection on, and round the end.
    void find(bool forwards);

    int handle(int event) override;

private:
    /// Where each match starts.
    std::vector<int> matches() const;
    void replace_one();
    void replace_all();
    void report(const std::string& text);

    ScriptView* script_ = nullptr;
    Fl_Input *wanted_, *replacement_;
    Fl_Check_Button *match_case_, *whole_names_;
    Fl_Box* result_;
};

} // namespace ritz::editor
