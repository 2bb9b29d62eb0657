#include "io/arrays/csv_file.hpp"

#include "base/error.hpp"
#include "base/files/files.hpp"
#include "base/text/letter_case.hpp"
#include "base/text/spreadsheet.hpp"
#include "io/arrays/csv_cells.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <span>

namespace ritz {
namespace {

std::string excerpt(std::string_view cell) {
    const std::size_t size = next_boundary(cell, 60);
    return fmt::format("`{}{}`", cell.substr(0, size), size < cell.size() ? "..." : "");
}

std::string_view cell_of(const CsvRow& row, std::size_t column) {
    return column < row.cells.size() ? row.cells[column] : std::string_view();
}

bool is_number(std::string_view cell) {
    return number_in_cell(cell, '.', true) || number_in_cell(cell, ',', true);
}

/// Neither a number, nor a slip in one, nor what a spreadsheet writes in place of one.
bool is_word(std::string_view cell) {
    const std::size_t start = std::min(cell.find_first_not_of("+-.$(<>~"), cell.size());
    const bool is_fault = cell.starts_with('#') && (cell.ends_with('!') || cell.ends_with('?') || cell.ends_with("##"));
    return !is_missing_value(cell) && !is_fault && cell.substr(start).find_first_of("0123456789") != 0;
}

/// A title or a header. A row with any number, or with no word, is data.
bool is_text(const CsvRow& row) {
    return row.is_remark || (std::ranges::none_of(row.cells, is_number) && std::ranges::any_of(row.cells, is_word));
}

/// One word above a number could be a slip in the data, so it takes two.
bool holds_units(const CsvRow& row, const CsvRow& next) {
    std::size_t count = 0;
    for (std::size_t column = 0; column < row.cells.size(); ++column)
        if (is_word(row.cells[column]) && is_number(cell_of(next, column))) ++count;
    return is_text(row) && count > 1;
}

/// Of the rows above the data, the first of the widest: a title is narrower, or is followed by an empty row.
/// A remark serves only if it has a name for each column.
const CsvRow* header_among(std::span<const CsvRow> rows, std::size_t width) {
    const CsvRow* header = nullptr;
    bool follows_gap = false;
    for (const CsvRow& row : rows) {
        const std::size_t filled = row.filled_count();
        const bool fits = row.is_remark ? filled == width : filled > 1 || (filled == 1 && width <= 1);
        if (fits &&
            (header == nullptr || header->is_remark || filled >= header->filled_count() + (follows_gap ? 0 : 1)))
            header = &row;
        follows_gap = filled == 0;
    }
    return header;
}

std::string name_in(std::string_view cell) {
    if (cell.starts_with('\'')) cell.remove_prefix(1);
    std::string name(cell);
    for (std::size_t quote = name.find("\"\""); quote != std::string::npos; quote = name.find("\"\"", quote + 1))
        name.erase(quote, 1);
    return name;
}

class CsvReader {
public:
    CsvReader(const std::string& path, const CsvRequest& request)
        : path_(path), request_(request), text_(read_text(path)), marks_(request.marks) {}

    CsvTable read() {
        split_rows();
        if (request_.columns.empty())
            find_all_columns();
        else
            find_named_columns();
        drop_empty_rows();
        if (header_ && rows_.size() > 1 && holds_units(rows_[0], rows_[1])) rows_.erase(rows_.begin());
        check_widths();
        if (marks_.decimal == 0) marks_.decimal = find_decimal_mark();
        CsvTable table{.column_count = columns_.size()};
        for (const std::size_t column : columns_)
            if (header_) table.names.push_back(name_in(cell_of(*header_, column)));
        for (const CsvRow& row : rows_)
            for (const std::size_t column : columns_) table.values.push_back(value_at(row, column));
        return table;
    }

private:
    [[noreturn]] void reject(const CsvRow& row, const std::string& cause, const std::string& help) const {
        throw Error(fmt::format("`{}`, line {}: {}", path_, row.line, cause), help);
    }

    void split_rows() {
        if (text_.find('\0') != std::string::npos || text_.starts_with("PK\3\4"))
            throw Error(fmt::format("`{}` is not text", path_), "in a spreadsheet, save it as CSV");
        // Lines that are left out become empty, so that the others keep their numbers.
        std::size_t end = 0, lines = 0;
        for (; lines < request_.skipped_lines && end < text_.size(); ++lines)
            end = std::min(text_.find('\n', end), text_.size() - 1) + 1;
        text_.replace(0, end, lines, '\n');
        // Excel's own way to name the separator.
        if (const std::string_view first = std::string_view(text_).substr(0, text_.find('\n'));
            first.starts_with("sep=") && first.size() == 5) {
            if (marks_.separator == 0) marks_.separator = first.back();
            text_.erase(0, first.size());
        }
        is_separator_guessed_ = marks_.separator == 0;
        if (is_separator_guessed_) marks_.separator = likely_separator(text_, marks_.decimal);
        rows_ = split_csv(path_, text_, marks_.separator);
        const auto is_filled = [](const CsvRow& row) { return row.filled_count() > 0; };
        rows_.erase(rows_.begin(), std::ranges::find_if(rows_, is_filled));
        if (rows_.empty()) fail("`{}` holds no table", path_);
        while (rows_.back().cells.size() == 1 && !is_filled(rows_.back())) rows_.pop_back();
    }

    void find_all_columns() {
        const auto data =
            std::ranges::find_if(rows_, [](const CsvRow& row) { return row.filled_count() > 0 && !is_text(row); });
        std::vector<bool> is_used;
        const auto mark_columns = [&](const CsvRow& row) {
            is_used.resize(std::max(is_used.size(), row.cells.size()));
            for (std::size_t column = 0; column < row.cells.size(); ++column)
                if (!row.cells[column].empty()) is_used[column] = true;
        };
        for (const CsvRow& row : std::span(data, rows_.end()))
            if (!row.is_remark) mark_columns(row);
        const CsvRow* header = header_among({rows_.begin(), data}, std::ranges::count(is_used, true));
        if (header != nullptr) mark_columns(header_.emplace(*header));
        for (std::size_t column = 0; column < is_used.size(); ++column)
            if (is_used[column]) columns_.push_back(column);
        if (columns_.empty()) fail("`{}` holds no table", path_);
        rows_.erase(rows_.begin(), header != nullptr ? rows_.begin() + (header - rows_.data()) + 1 : data);
    }

    /// The columns of that name, or else those that differ from it in case alone.
    static std::vector<std::size_t> columns_named(const CsvRow& row, const std::string& name) {
        std::vector<std::size_t> same, alike;
        for (std::size_t column = 0; column < row.cells.size(); ++column) {
            const std::string own = name_in(row.cells[column]);
            if (in_lower_case(own) == in_lower_case(name)) (own == name ? same : alike).push_back(column);
        }
        return same.empty() ? alike : same;
    }

    void find_named_columns() {
        const auto match_count = [&](const CsvRow& row) {
            return std::ranges::count_if(request_.columns,
                                         [&](const std::string& name) { return !columns_named(row, name).empty(); });
        };
        constexpr std::ptrdiff_t most_titles = 1000;
        const auto last = rows_.begin() + std::min(most_titles, std::ssize(rows_));
        const auto header = std::ranges::max_element(rows_.begin(), last, {}, match_count);
        header_ = *header;
        for (const std::string& name : request_.columns) {
            const std::vector<std::size_t> found = columns_named(*header, name);
            if (found.size() != 1)
                reject(*header, fmt::format("there is {} column `{}`", found.empty() ? "no" : "more than one", name),
                       fmt::format("this line holds {}", excerpt(fmt::format("{}", fmt::join(header->cells, ", ")))));
            columns_.push_back(found.front());
        }
        rows_.erase(rows_.begin(), header + 1);
    }

    void drop_empty_rows() {
        const std::size_t width = header_ ? header_->cells.size() : columns_.back() + 1;
        std::erase_if(rows_, [&](const CsvRow& row) {
            // With one column, an empty line is an empty cell.
            const bool lacks_values = width == 1 || (request_.missing && row.cells.size() > 1);
            return row.is_remark || (row.filled_count() == 0 && !lacks_values);
        });
    }

    /// Cells that have slipped into the next column would otherwise be read as its own.
    void check_widths() const {
        if (rows_.empty()) return;
        const auto used_width = [](const CsvRow& row) -> std::size_t {
            return row.cells.rend() -
                   std::find_if_not(row.cells.rbegin(), row.cells.rend(), std::mem_fn(&std::string_view::empty));
        };
        const CsvRow& model = header_ ? *header_ : rows_.front();
        for (const CsvRow& row : rows_)
            if (row.cells.size() < used_width(model) || used_width(row) > model.cells.size())
                reject(row,
                       fmt::format("this row has {} cells, and line {} has {}", row.cells.size(), model.line,
                                   model.cells.size()),
                       "if a cell holds the separator, put it in quotes; `separator=`, `decimal=` and `skip=` describe "
                       "the file");
    }

    bool spaces_group() const { return marks_.separator == ';' || marks_.separator == '\t'; }

    /// `1,5` on every line is one column to a spreadsheet in much of the world.
    void require_clear_commas() const {
        const auto could_be_one_number = [](const CsvRow& row) {
            if (row.cells.size() != 2 || row.cells[0].data() + row.cells[0].size() + 1 != row.cells[1].data())
                return false;
            const std::string_view both(row.cells[0].data(), row.cells[1].data() + row.cells[1].size());
            return both.find('.') == std::string_view::npos && number_in_cell(both, ',', false);
        };
        if (is_separator_guessed_ && marks_.separator == ',' && !header_ && !rows_.empty() &&
            std::ranges::all_of(rows_, could_be_one_number))
            reject(rows_.front(), "the commas may separate two columns, or be decimal commas",
                   R"(give `separator=","` or `decimal=","`)");
    }

    /// The first number that can be read in only one way decides.
    char find_decimal_mark() const {
        require_clear_commas();
        std::optional<std::pair<const CsvRow*, std::string_view>> doubtful;
        for (const CsvRow& row : rows_)
            for (const std::size_t column : columns_) {
                const std::string_view cell = cell_of(row, column);
                if (cell.find_first_of(".,") == std::string_view::npos) continue;
                const auto with_point = number_in_cell(cell, '.', spaces_group());
                const auto with_comma = number_in_cell(cell, ',', spaces_group());
                if (with_point.has_value() != with_comma.has_value()) return with_point ? '.' : ',';
                // Where commas separate, or nothing does, a point is a decimal point.
                const bool is_clear = cell.find(',') == std::string_view::npos && !spaces_group();
                if (with_point && !is_clear && !doubtful) doubtful.emplace(&row, cell);
            }
        if (doubtful)
            reject(*doubtful->first, fmt::format("{} may have decimals or thousands", excerpt(doubtful->second)),
                   R"(give `decimal="."` or `decimal=","`)");
        return '.';
    }

    double value_at(const CsvRow& row, std::size_t column) const {
        const std::string_view cell = cell_of(row, column);
        if (const auto number = number_in_cell(cell, marks_.decimal, spaces_group())) return *number;
        if (is_missing_value(cell) && request_.missing) return *request_.missing;
        const std::string_view name = header_ ? cell_of(*header_, column) : "";
        const std::string place = "column " + (name.empty() ? std::to_string(column + 1) : excerpt(name));
        if (is_missing_value(cell))
            reject(row, place + " has no value", "`missing=` gives the number that stands for such a cell");
        if (number_in_cell(cell, marks_.decimal == '.' ? ',' : '.', spaces_group()))
            reject(row, fmt::format("{} holds {}, but the decimal mark is `{}`", place, excerpt(cell), marks_.decimal),
                   "write all the numbers alike");
        reject(row, fmt::format("{} holds {}, which is not a number", place, excerpt(cell)),
               marks_.separator == 0 && cell.find(' ') != std::string_view::npos
                   ? R"(if blanks separate the columns, give `separator=" "`)"
                   : "`columns=` chooses columns by name, and `skip=` passes over the first lines");
    }

    const std::string& path_;
    const CsvRequest& request_;
    std::string text_;
    CsvMarks marks_;
    bool is_separator_guessed_ = false;
    std::optional<CsvRow> header_;
    /// Those of data, once the header is found.
    std::vector<CsvRow> rows_;
    std::vector<std::size_t> columns_;
};

/// `may_be_whole` is false where a whole number would leave the file open to two readings.
std::string number_cell(double value, char decimal, bool may_be_whole) {
    if (!std::isfinite(value)) return std::isnan(value) ? "NaN" : value > 0 ? "Inf" : "-Inf";
    std::string cell = fmt::format("{}", value);
    if (!may_be_whole && cell.find('.') == std::string::npos) cell.insert(std::min(cell.find('e'), cell.size()), ".0");
    std::ranges::replace(cell, '.', decimal);
    return cell;
}

} // namespace

CsvTable read_csv(const std::string& path, const CsvRequest& request) {
    return CsvReader(path, request).read();
}

void write_csv(const std::string& path, const CsvTable& table, CsvMarks marks) {
    if (marks.decimal == 0) marks.decimal = '.';
    if (marks.separator == 0) marks.separator = marks.decimal == ',' ? ';' : ',';
    std::string text;
    for (std::size_t column = 0; column < table.names.size(); ++column) {
        const std::string cell = text_cell(table.names[column]);
        const bool needs_quotes = !cell.starts_with('"') && cell.find(marks.separator) != std::string::npos;
        text += (needs_quotes ? '"' + cell + '"' : cell) + (column + 1 < table.names.size() ? marks.separator : '\n');
    }
    // Excel takes a file without this mark for one in a local encoding.
    if (std::ranges::any_of(text, [](unsigned char byte) { return byte >= 0x80; })) text.insert(0, "\uFEFF");
    const bool may_be_whole = !table.names.empty() || table.column_count != 2 || marks.separator != ',';
    for (std::size_t i = 0; i < table.values.size(); ++i)
        text += number_cell(table.values[i], marks.decimal, may_be_whole) +
                ((i + 1) % table.column_count != 0 ? marks.separator : '\n');
    write_file(path, text);
}

} // namespace ritz
