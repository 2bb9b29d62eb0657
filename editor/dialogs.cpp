#include "editor/dialogs.hpp"

#include "modules/window/desktop/file_dialog.hpp"

#include <FL/fl_ask.H>

namespace ritz::editor {

void attempt(const Action& action) {
    try {
        action();
    } catch (const std::exception& error) {
        fl_message_title("Ritz cannot do this");
        fl_alert("%s", desktop::literal_label(error.what()).c_str());
    }
}

void perform(Fl_Widget* /*widget*/, void* action) {
    attempt(*static_cast<Action*>(action));
}

Answer ask(const char* title, const std::string& question, const char* cancel, const char* usual, const char* other) {
    fl_message_title(title);
    return static_cast<Answer>(fl_choice("%s", cancel, usual, other, desktop::literal_label(question).c_str()));
}

} // namespace ritz::editor
