#include "io/arrays/csv_cells.hpp"

#include "base/error.hpp"
#include "base/text/letter_case.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

namespace ritz {
namespace {

constexpr std::string_view digits = "0123456789";

std::string_view without_padding(std::string_view cell) {
    constexpr auto blanks =
        std::to_array<std::string_view>({" ", "\t", "\u00A0", "\u202F", "\u200B", "\uFEFF", "\x1A"});
    for (std::size_t size = 0; size != cell.size();) {
        size = cell.size();
        for (const std::string_view blank : blanks) {
            if (cell.starts_with(blank)) cell.remove_prefix(blank.size());
            if (cell.ends_with(blank)) cell.remove_suffix(blank.size());
        }
    }
    return cell;
}

class CellSplitter {
public:
    CellSplitter(const std::string& path, std::string_view text, char separator)
        : path_(path), rest_(text), ends_(separator == ' ' ? "\n \t" : std::string{'\n', separator}),
          blanks_(separator == '\t' ? " " : " \t") {
        if (separator == 0) ends_.pop_back();
    }

    bool at_end() const { return rest_.empty(); }

    CsvRow next_row() {
        CsvRow row{.line = line_};
        row.is_remark = rest_.starts_with("# ") || rest_.starts_with("#\n");
        rest_.remove_prefix(row.is_remark ? 1 : 0);
        for (bool more = true; more;) {
            skip_blanks();
            // A remark's quotes need not be closed.
            row.cells.push_back(
                without_padding(rest_.starts_with('"') && !row.is_remark ? quoted_cell() : plain_cell()));
            more = !rest_.empty() && rest_.front() != '\n';
            rest_.remove_prefix(rest_.empty() ? 0 : 1);
        }
        ++line_;
        return row;
    }

private:
    void skip_blanks() { rest_.remove_prefix(std::min(rest_.find_first_not_of(blanks_), rest_.size())); }

    std::string_view plain_cell() {
        const std::string_view cell = rest_.substr(0, rest_.find_first_of(ends_));
        rest_.remove_prefix(cell.size());
        return cell;
    }

    std::string_view quoted_cell() {
        std::size_t end = rest_.find('"', 1);
        while (end != std::string_view::npos && rest_.substr(end).starts_with("\"\"")) end = rest_.find('"', end + 2);
        if (end == std::string_view::npos)
            throw Error(fmt::format("`{}`, line {}: a quote is never closed", path_, line_),
                        "the file may be truncated");
        const std::string_view cell = rest_.substr(1, end - 1);
        line_ += std::ranges::count(cell, '\n');
        rest_.remove_prefix(end + 1);
        if (!without_padding(plain_cell()).empty())
            throw Error(fmt::format("`{}`, line {}: there is text after a closing quote", path_, line_),
                        "write a quote within a cell twice, or give the right `separator=`");
        return cell;
    }

    const std::string& path_;
    std::string_view rest_;
    std::string ends_;
    std::string_view blanks_;
    std::size_t line_ = 1;
};

/// Moves the digits before the decimal mark to `plain`. Groups count only if they are of three digits.
void take_whole_part(std::string_view& cell, std::string& plain, char decimal, bool spaces_group) {
    const std::string_view first = cell.substr(0, cell.find_first_not_of(digits));
    plain += first;
    cell.remove_prefix(first.size());
    if (first.empty() || first.size() > 3 || first.front() == '0') return;
    const std::array<std::string_view, 7> marks{decimal == '.' ? "," : ".", "'", "\u2019", "\u00A0", "\u202F", "\u2009",
                                                spaces_group ? " " : "'"};
    const auto* mark = std::ranges::find_if(marks, [&](std::string_view one) { return cell.starts_with(one); });
    if (mark == marks.end()) return;
    while (cell.starts_with(*mark) &&
           std::min(cell.find_first_not_of(digits, mark->size()), cell.size()) == mark->size() + 3) {
        plain += cell.substr(mark->size(), 3);
        cell.remove_prefix(mark->size() + 3);
    }
}

} // namespace

std::size_t CsvRow::filled_count() const {
    return cells.size() - std::ranges::count(cells, std::string_view());
}

char likely_separator(std::string_view text, char excluded) {
    constexpr std::string_view candidates = "\t;|,";
    std::array<std::size_t, candidates.size()> counts{}, last_lines{};
    std::size_t lines = 0;
    bool is_quoted = false, at_start = true, is_remark = false;
    for (const char byte : text) {
        if (at_start && byte != '\n') {
            is_remark = byte == '#';
            lines += is_remark ? 0 : 1;
        }
        is_quoted = is_quoted != (byte == '"' && !is_remark);
        at_start = byte == '\n' && !is_quoted;
        const std::size_t found = is_quoted || is_remark ? std::string_view::npos : candidates.find(byte);
        if (found != std::string_view::npos && std::exchange(last_lines[found], lines) != lines) ++counts[found];
    }
    for (std::size_t i = 0; i < candidates.size(); ++i)
        if (candidates[i] != excluded && 2 * counts[i] > lines) return candidates[i];
    return 0;
}

std::vector<CsvRow> split_csv(const std::string& path, std::string_view text, char separator) {
    std::vector<CsvRow> rows;
    for (CellSplitter splitter(path, text, separator); !splitter.at_end();) rows.push_back(splitter.next_row());
    return rows;
}

std::optional<double> number_in_cell(std::string_view cell, char decimal, bool spaces_group) {
    constexpr std::string_view typographic_minus = "\u2212";
    std::string plain = cell.starts_with('-') || cell.starts_with(typographic_minus) ? "-" : "";
    cell.remove_prefix(cell.starts_with(typographic_minus) ? typographic_minus.size()
                       : cell.find_first_of("+-") == 0     ? 1
                                                           : 0);
    if (cell.find_first_of("+-") == 0 || cell.ends_with(',') || cell.ends_with(')')) return {};
    take_whole_part(cell, plain, decimal, spaces_group);
    if (cell.find(decimal == '.' ? ',' : '.') != std::string_view::npos) return {};
    // Fortran writes its exponents with D.
    for (const char byte : cell) plain += byte == ',' ? '.' : byte == 'D' || byte == 'd' ? 'e' : byte;
    double number = 0;
    const auto [end, error] = std::from_chars(plain.data(), plain.data() + plain.size(), number);
    return error == std::errc() && end == plain.data() + plain.size() ? std::optional(number) : std::nullopt;
}

bool is_missing_value(std::string_view cell) {
    constexpr auto words = std::to_array<std::string_view>({"", "na", "n/a", "#n/a", "null", "none", "-"});
    return std::ranges::count(words, in_lower_case(std::string(cell))) > 0;
}

} // namespace ritz
