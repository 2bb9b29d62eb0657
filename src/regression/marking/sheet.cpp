#include "regression/marking/sheet.hpp"

#include "base/diagnostic.hpp"
#include "base/files/files.hpp"
#include "regression/plan.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <filesystem>
#include <map>

namespace ritz::regression {
namespace {

namespace fs = std::filesystem;

constexpr auto comment_words =
    std::to_array<std::string_view>({"arguments", "evaluate", "points", "tolerance", "absolute"});

/// The words of the comments `// word: text` on a line, with their texts.
using Comments = std::map<std::string, std::string, std::less<>>;

/// What follows the last `,` or `;` that is outside brackets, as the name in ` m2, u(0, 1)` does.
std::string_view last_label(std::string_view text) {
    int depth = 0;
    for (std::size_t i = text.size(); i-- > 0;) {
        depth += text[i] == ')' || text[i] == ']' ? 1 : text[i] == '(' || text[i] == '[' ? -1 : 0;
        if (depth <= 0 && (text[i] == ',' || text[i] == ';')) return trimmed(text.substr(i + 1));
    }
    return trimmed(text);
}

bool is_name(std::string_view label) {
    return std::ranges::any_of(label, [](unsigned char byte) { return std::isalpha(byte) != 0 || byte >= 0x80; });
}

bool has_decimal_comma(const Answer& start, std::string_view value) {
    const std::string_view rest = value.substr(start.text.size());
    return start.text.find_first_not_of("-0123456789") == std::string::npos && rest.size() > 1 && rest[0] == ',' &&
           std::isdigit(static_cast<unsigned char>(rest[1])) != 0;
}

class SheetReader {
public:
    SheetReader(const fs::path& path, Tolerance tolerance)
        : sheet_{path, path.stem(), read_text(path), {}, {SheetRun()}}, tolerance_(tolerance) {}

    Sheet read() {
        const std::string_view text = sheet_.text;
        for (std::size_t begin = 0; begin < text.size(); ++line_) {
            const std::string_view line = text.substr(begin, end_of_line(text, begin) - begin);
            read_line(line);
            line_ += static_cast<int>(std::ranges::count(line, '\n'));
            begin += line.size() + 1;
        }
        end_run();
        if (sheet_.questions.empty())
            throw Error(fmt::format("the record `{}` has no question", sheet_.path),
                        "each is a line `name = value`, as `cout << \"area = \" << area << endl;` prints");
        return sheet_;
    }

private:
    [[noreturn]] void refuse(const std::string& cause, const std::string& help = {}) const {
        throw Error(fmt::format("{}:{}: {}", sheet_.path, line_, cause), help);
    }

    Comments read_comments(std::string_view text) const {
        Comments comments;
        while (!text.empty()) {
            const std::string_view comment = trimmed(text.substr(2, text.find("//", 2) - 2));
            text.remove_prefix(std::min(text.find("//", 2), text.size()));
            const std::size_t colon = comment.find(':');
            if (colon == std::string_view::npos) continue;
            std::string word(trimmed(comment.substr(0, colon)));
            std::ranges::transform(word, word.begin(), [](unsigned char letter) { return std::tolower(letter); });
            const std::string nearest = word.starts_with("weight")
                                            ? "points"
                                            : nearest_name(word, {comment_words.begin(), comment_words.end()});
            if (std::ranges::count(comment_words, word) != 0)
                comments[word] = trimmed(comment.substr(colon + 1));
            else if (!nearest.empty())
                refuse(fmt::format("`// {}:` means nothing in a record", word),
                       fmt::format("did you mean `{}`?", nearest));
        }
        return comments;
    }

    std::optional<double> number_in(const Comments& comments, std::string_view word) const {
        const auto found = comments.find(word);
        if (found == comments.end()) return {};
        const std::optional<Answer> value = leading_numbers(found->second);
        if (!value || value->text != found->second || value->numbers.size() != 1 || !std::isfinite(value->numbers[0]) ||
            value->numbers[0] < 0)
            refuse(fmt::format("`// {}:` takes a number from 0 up, such as 0.5, not `{}`", word, found->second));
        return value->numbers[0];
    }

    void read_line(std::string_view line) {
        const std::size_t slashes = std::min(line.find("//"), line.size());
        const Comments comments = read_comments(line.substr(slashes));
        std::vector<Check> checks = read_checks(line.substr(0, slashes));
        if (comments.contains("arguments")) {
            if (!checks.empty()) refuse("`// arguments:` starts a run, and has a line of its own");
            end_run();
            sheet_.runs.push_back({split_arguments(comments.at("arguments"))});
            run_line_ = line_;
        }
        if (checks.empty() && comments.size() > comments.count("arguments"))
            refuse("this comment belongs after a question, on the line of its `name = value`");
        if (comments.contains("evaluate") && (checks.size() != 1 || comments.at("evaluate").empty()))
            refuse("`// evaluate:` takes an expression, after one `name = value`");
        for (Check& check : checks) add(std::move(check), comments);
    }

    std::vector<Check> read_checks(std::string_view line) const {
        std::vector<Check> checks;
        const bool has_one_sign = std::ranges::count(line, '=') == 1;
        for (std::size_t sign = 0; (sign = line.find('=')) != std::string_view::npos;) {
            const std::string_view name = last_label(line.substr(0, sign));
            line = trimmed(line.substr(sign + 1));
            std::optional<Answer> value = leading_numbers(line);
            if (value && is_name(name) && has_one_sign && has_decimal_comma(*value, line))
                refuse(fmt::format("`{}` has a decimal comma", line), "write a point");
            const bool is_open = line.starts_with('?');
            if (!value && !is_open && has_one_sign && !line.empty() && !line.starts_with("<any>"))
                value = Answer{std::string(line)};
            if (!is_name(name) || (!value && !is_open)) continue;
            const auto begin = static_cast<std::size_t>(line.data() - sheet_.text.data());
            const std::size_t length = value ? value->text.size() : 1;
            checks.push_back({.name = std::string(name), .wanted = value, .begin = begin, .end = begin + length});
            line.remove_prefix(length);
        }
        return checks;
    }

    /// The nth value of a name in one run, and the nth in another, or the nth that is evaluated, are one question.
    void add(Check check, const Comments& comments) {
        if (comments.contains("evaluate")) check.expression = comments.at("evaluate");
        check.tolerance = {number_in(comments, "tolerance").value_or(tolerance_.relative),
                           number_in(comments, "absolute").value_or(tolerance_.absolute)};
        check.line = line_;
        std::vector<Check>& checks = sheet_.runs.back().checks;
        const auto earlier = std::ranges::count_if(checks, [&](const Check& other) {
            return other.name == check.name && other.expression.empty() == check.expression.empty();
        });
        const std::string title = earlier == 0 ? check.name : fmt::format("{} ({})", check.name, earlier + 1);
        std::vector<Question>& questions = sheet_.questions;
        check.question = std::ranges::find(questions, title, &Question::title) - questions.begin();
        if (check.question == questions.size()) questions.push_back({title});
        if (const std::optional<double> points = number_in(comments, "points"))
            questions[check.question].points = *points;
        checks.push_back(std::move(check));
    }

    void end_run() {
        if (!sheet_.runs.back().checks.empty()) return;
        sheet_.runs.pop_back();
        if (run_line_ == 0) return;
        line_ = run_line_;
        refuse("no question follows these arguments", "repeat each `name = value` that the run is to check");
    }

    Sheet sheet_;
    Tolerance tolerance_;
    int line_ = 1;
    /// Of the last `// arguments:`, or 0.
    int run_line_ = 0;
};

} // namespace

std::vector<Sheet> read_sheets(const std::string& path, Tolerance tolerance) {
    std::error_code error;
    if (!fs::is_directory(path, error)) return {SheetReader(path, tolerance).read()};
    std::vector<fs::path> records;
    for (const fs::directory_entry& entry : fs::directory_iterator(path, error))
        if (entry.path().extension() == ".expected" && !entry.path().filename().string().starts_with('.'))
            records.push_back(entry.path());
    if (records.empty())
        throw Error(fmt::format("there is no `.expected` record in `{}`", path),
                    fmt::format("`ritz --test SOLUTION.edp --record --expected {}` writes one", path));
    std::ranges::sort(records);
    std::vector<Sheet> sheets;
    for (const fs::path& record : records) sheets.push_back(SheetReader(record, tolerance).read());
    return sheets;
}

bool has_marking_comments(std::string_view record) {
    return std::ranges::any_of(comment_words, [&](std::string_view word) {
        return record.find(fmt::format("// {}:", word)) != std::string_view::npos;
    });
}

} // namespace ritz::regression
