// The help of a name, as the text that a client shows.
#pragma once

#include "analysis/vocabulary.hpp"

namespace ritz::lsp {

/// The signatures, each run of them followed by the help that it shares. As Markdown, a script's own comments are
/// escaped, so that they stay text.
std::string help_text(const analysis::HelpEntries& entries, bool as_markdown);

} // namespace ritz::lsp
