// Shows the pages of the manual. Their scripts, and the examples that they link to, open in the editor.
#pragma once

#include <FL/Fl_Double_Window.H>
#include <FL/Fl_Help_View.H>
#include <functional>
#include <string>
#include <vector>

namespace ritz::editor {

class ManualWindow : public Fl_Double_Window {
public:
    ManualWindow();
    ~ManualWindow() override;

    /// Such as "tutorial". Throws an Error if the manual is not installed.
    void show_page(const std::string& name);

    std::function<void(const std::string& text)> on_script;
    std::function<void(const std::string& path)> on_example;

private:
    void load(const std::string& path);
    /// Puts a link to each whole script after its last block.
    std::string with_script_links(const std::string& markdown);
    static const char* resolve(Fl_Widget* view, const char* target);
    static void follow(void* window);

    Fl_Help_View* view_;
    std::vector<std::string> scripts_;
    /// The view must not be given another page while it handles the click.
    std::string clicked_;
};

} // namespace ritz::editor
