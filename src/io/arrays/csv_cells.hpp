// The cells of a CSV file, and the numbers in them as spreadsheets write those.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ritz {

struct CsvRow {
    /// Without their quotes, and without blanks around them.
    std::vector<std::string_view> cells;
    std::size_t line = 0;
    /// It starts with `# `, which is not a part of its first cell. NumPy writes headers so.
    bool is_remark = false;

    /// How many are not empty.
    std::size_t filled_count() const;
};

/// The first of tab, `;`, `|` and `,` that most lines have outside quotes, or 0. `excluded` is not considered.
char likely_separator(std::string_view text, char excluded);

/// With the separator ' ', any run of blanks separates. Throws an Error for a quote that is not closed.
std::vector<CsvRow> split_csv(const std::string& path, std::string_view text, char separator);

/// `decimal` is '.' or ','. The other may stand between groups of three digits, as may `'` and a no-break space, and
/// with `spaces_group` a plain one.
std::optional<double> number_in_cell(std::string_view cell, char decimal, bool spaces_group);

/// Empty, or one of the words for a value that is not there: "NA", "#N/A".
bool is_missing_value(std::string_view cell);

} // namespace ritz
