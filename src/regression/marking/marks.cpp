#include "regression/marking/marks.hpp"

#include "base/text/encoding.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace ritz::regression {
namespace {

std::string tagged(const Check& check, const std::string& secret) {
    return fmt::format("/*{}:{}*/ {}", secret, check.line, check.expression);
}

/// `--evaluate` prints "EXPRESSION = value", or "EXPRESSION has no value: cause".
Finding evaluated(const Check& check, std::string_view output, const std::string& secret) {
    const std::string tag = tagged(check, secret);
    const std::size_t found = output.rfind(tag);
    if (found == std::string_view::npos) return {};
    std::string_view rest = output.substr(found + tag.size());
    rest = rest.substr(0, rest.find('\n'));
    if (rest.starts_with(" = ")) return {leading_numbers(rest.substr(3))};
    return {std::nullopt, std::string(trimmed(rest.substr(rest.find(':') + 1)))};
}

std::string shown(const Answer& answer) {
    constexpr std::size_t longest = 40;
    if (answer.numbers.size() == 1 && answer.text.size() > 12) return fmt::format("{:.8g}", answer.numbers.front());
    const std::string text = decode_text(answer.text);
    return text.size() <= longest ? text : text.substr(0, next_boundary(text, longest)) + "...";
}

std::string describe_loss(const Check& check, const Finding& finding) {
    const std::string subject = check.expression.empty() ? "" : fmt::format("`{}` ", check.expression);
    if (finding.answer) return fmt::format("{}is {}, not {}", subject, shown(*finding.answer), shown(*check.wanted));
    if (check.expression.empty()) return "not printed";
    return subject + (finding.cause.empty() ? "was not evaluated" : "has no value: " + decode_text(finding.cause));
}

} // namespace

std::string Work::loss(std::size_t question) const {
    if (runs.empty()) return "no script";
    for (std::size_t run = 0; run < runs.size(); ++run) {
        const auto& [arguments, checks] = sheet->runs[run];
        for (std::size_t i = 0; i < checks.size(); ++i) {
            const Finding& finding = runs[run].findings[i];
            if (checks[i].question != question ||
                (finding.answer && agrees(*finding.answer, *checks[i].wanted, checks[i].tolerance)))
                continue;
            const std::string loss = describe_loss(checks[i], finding);
            return arguments.empty() ? loss : fmt::format("with `{}`, {}", fmt::join(arguments, " "), loss);
        }
    }
    return {};
}

double Work::points(std::size_t question) const {
    return loss(question).empty() ? sheet->questions[question].points : 0;
}

std::vector<std::string> Work::reasons() const {
    std::vector<std::string> all;
    if (!choice.remark.empty()) all.push_back(choice.remark);
    const auto failed = std::ranges::find_if(runs, [](const MarkedRun& run) { return !run.outcome.reason.empty(); });
    if (failed != runs.end()) all.push_back(decode_text(failed->outcome.reason));
    const bool has_answers = std::ranges::any_of(runs, [](const MarkedRun& run) {
        return std::ranges::any_of(run.findings, [](const Finding& finding) { return finding.answer.has_value(); });
    });
    if (!has_answers && (runs.empty() || failed != runs.end())) return all;
    for (std::size_t question = 0; question < sheet->questions.size(); ++question)
        if (const std::string cause = loss(question); !cause.empty())
            all.push_back(fmt::format("{}: {}", sheet->questions[question].title, cause));
    return all;
}

double StudentMarks::mark() const {
    double sum = 0;
    for (const Work& work : works)
        for (std::size_t question = 0; question < work.sheet->questions.size(); ++question)
            sum += work.points(question);
    return sum;
}

std::string StudentMarks::reasons() const {
    std::vector<std::string> all;
    for (const Work& work : works)
        for (const std::string& reason : work.reasons())
            all.push_back(works.size() > 1 ? fmt::format("{}: {}", work.sheet->name, reason) : reason);
    return fmt::format("{}", fmt::join(all, "; "));
}

double full_mark(const std::vector<Sheet>& sheets) {
    double sum = 0;
    for (const Sheet& sheet : sheets)
        for (const Question& question : sheet.questions) sum += question.points;
    return sum;
}

std::vector<std::string> evaluation_flags(const SheetRun& run, const std::string& secret) {
    std::vector<std::string> flags;
    for (const Check& check : run.checks)
        if (!check.expression.empty()) flags.insert(flags.end(), {"--evaluate", tagged(check, secret)});
    return flags;
}

std::vector<Finding> find_in_output(const SheetRun& run, std::string_view output, const std::string& secret) {
    std::vector<SoughtName> names;
    for (const Check& check : run.checks)
        if (check.expression.empty() && std::ranges::count(names, check.name, &SoughtName::name) == 0)
            names.push_back({check.name, check.wanted && check.wanted->numbers.empty()});
    const std::vector<std::vector<Answer>> answers = find_answers(output.substr(0, output.find("/*" + secret)), names);

    std::vector<Finding> findings;
    for (auto check = run.checks.begin(); check != run.checks.end(); ++check) {
        if (!check->expression.empty()) {
            findings.push_back(evaluated(*check, output, secret));
            continue;
        }
        const auto is_alike = [&](const Check& other) { return other.expression.empty() && other.name == check->name; };
        const std::vector<Answer>& given =
            answers[std::ranges::find(names, check->name, &SoughtName::name) - names.begin()];
        // Of more values than were asked for, the last ones count, so it does not pay to print every guess.
        const auto surplus =
            std::max<std::ptrdiff_t>(std::ssize(given) - std::ranges::count_if(run.checks, is_alike), 0);
        const auto position = surplus + std::count_if(run.checks.begin(), check, is_alike);
        findings.push_back(position < std::ssize(given) ? Finding{given[position]} : Finding());
    }
    return findings;
}

std::string without_evaluations(std::string output, const std::string& secret) {
    return output.erase(std::min(output.find("\n/*" + secret), output.size()));
}

} // namespace ritz::regression
