// The parts that the HTML reports share. A report is one page that needs no other file, and runs no script.
#pragma once

#include "regression/trial.hpp"

namespace ritz::regression {

/// For what may hold a file's name, in any encoding.
std::string escaped_name(const std::string& name);

/// `body` is HTML.
std::string html_page(const std::string& title, const std::string& body);

/// A run's pictures, output and messages.
std::string html_results(const Outcome& outcome, bool open);
std::string html_source(const std::string& path, bool open);

} // namespace ritz::regression
