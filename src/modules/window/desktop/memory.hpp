// What the windows remember from one run to the next: short texts, in the user's state folder.
#pragma once

#include <filesystem>
#include <string>

namespace ritz::desktop {

/// Empty if the user has no home.
std::filesystem::path state_folder();

/// Neither fails: without its memory a window starts as it did the first time.
std::string recall(const std::string& name);
void remember(const std::string& name, const std::string& text);

/// `usual`, unless a number between the bounds is remembered.
int recall_number(const std::string& name, int usual, int least, int most);

} // namespace ritz::desktop
