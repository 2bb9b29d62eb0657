// The text of `ritz --doc`.
#pragma once

#include <string>

namespace ritz {

/// Every signature of one name, keyword or option, and its options. Throws an Error if the language lacks it.
std::string describe_name(const std::string& name);

/// The whole reference, in Markdown.
std::string reference_page();

} // namespace ritz
