// Scripts written as Markdown documents, whose code stands in blocks fenced by ~~~freefem or ```freefem.
#pragma once

#include <string>
#include <string_view>

namespace ritz::syntax {

bool is_markdown(std::string_view file_name);

/// The document with all but its code turned to spaces, so that lines and columns stay as they are.
std::string code_of_markdown(std::string_view document);

} // namespace ritz::syntax
