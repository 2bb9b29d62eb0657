// The marks of a class, for a spreadsheet and for a browser.
#pragma once

#include "regression/marking/marks.hpp"

namespace ritz::regression {

/// "20 students: a mean of 3.1 out of 4, and 12 with full marks"
std::string summary(const std::vector<Sheet>& sheets, const std::vector<StudentMarks>& marks);

/// The columns are `student`, `mark`, one for each question, and `reason`.
std::string csv_marks(const std::vector<Sheet>& sheets, const std::vector<StudentMarks>& marks);
/// A table, then each student's answers, pictures, output and source.
std::string html_marks(const std::string& title, const std::vector<Sheet>& sheets,
                       const std::vector<StudentMarks>& marks);

} // namespace ritz::regression
