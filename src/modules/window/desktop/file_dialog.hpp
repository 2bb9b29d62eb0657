// Asks for a file. FLTK's own dialog rewrites the name as it is typed, and does not follow the screen's scale.
#pragma once

#include <string>
#include <vector>

namespace ritz::desktop {

struct FileQuestion {
    std::string title;
    std::string folder;
    /// Offered for saving. If it is empty, the file is to be opened, and must exist.
    std::string name;
    /// Of the files that are listed, in lower case and with their dots.
    std::vector<std::string> extensions;
};

/// An absolute path, or nothing if the user has cancelled.
std::string choose_file(const FileQuestion& question);

/// Makes a text that FLTK shows as it is in a label, where `@` would start a symbol.
std::string literal_label(const std::string& text);

} // namespace ritz::desktop
