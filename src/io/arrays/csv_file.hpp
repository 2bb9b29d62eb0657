// Tables of numbers in CSV files. What could be read in two ways is an Error that names the line and the option to
// give.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace ritz {

struct CsvTable {
    /// Empty without a header.
    std::vector<std::string> names;
    std::size_t column_count = 0;
    /// Row after row.
    std::vector<double> values;

    std::size_t row_count() const { return column_count > 0 ? values.size() / column_count : 0; }
};

/// 0 for what is to be found from the file or, in writing, for `,` and `.`.
struct CsvMarks {
    char separator = 0;
    char decimal = 0;
};

struct CsvRequest {
    CsvMarks marks;
    /// By their names in the header; all if it is empty.
    std::vector<std::string> columns;
    std::size_t skipped_lines = 0;
    /// Stands for an empty cell, which is otherwise an Error.
    std::optional<double> missing;
};

CsvTable read_csv(const std::string& path, const CsvRequest& request = {});

/// Numbers have the fewest digits that read back exactly.
void write_csv(const std::string& path, const CsvTable& table, CsvMarks marks = {});

} // namespace ritz
