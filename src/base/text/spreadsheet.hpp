// Puts text into a CSV file, so that it stays text.
#pragma once

#include <string>

namespace ritz {

/// Quoted if it holds a separator, and marked with `'` if a spreadsheet would compute with it.
std::string text_cell(std::string text);

} // namespace ritz
