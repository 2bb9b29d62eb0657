// Asks the compiler about a script. Nothing is run, printed or written.
#pragma once

#include "analysis/vocabulary.hpp"
#include "analysis/workspace.hpp"
#include "base/diagnostic.hpp"

namespace ritz::analysis {

/// A second place that explains a finding.
struct Remark {
    FileSpan place;
    std::string message;
};

struct Finding {
    FileSpan place;
    Severity severity = Severity::error;
    std::string cause;
    std::string help;
    std::vector<Remark> remarks;
};

/// The errors and the warnings of `ritz --check`.
std::vector<Finding> check_script(const Workspace& workspace, const std::string& script);

/// A function that the script of `members_of_probed` calls once, on an expression.
inline constexpr std::string_view probe_name = "probed_expression__";

/// The members of that expression's value. The rest of the script may have errors; if the expression has, there is no
/// answer.
std::optional<HelpEntries> members_of_probed(const Workspace& workspace, const std::string& script);

} // namespace ritz::analysis
