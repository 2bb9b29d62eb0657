// The editor's questions and complaints.
#pragma once

#include <FL/Fl_Widget.H>
#include <functional>
#include <string>

namespace ritz::editor {

using Action = std::function<void()>;

/// Shows a failure in a dialog, since no exception may pass through FLTK.
void attempt(const Action& action);

/// An FLTK callback that attempts the Action that it is given.
void perform(Fl_Widget* widget, void* action);

/// Escape gives `cancel`, and Enter `usual`.
enum class Answer { cancel, usual, other };

Answer ask(const char* title, const std::string& question, const char* cancel, const char* usual,
           const char* other = nullptr);

} // namespace ritz::editor
