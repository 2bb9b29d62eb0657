#include "regression/reports.hpp"

#include "base/error.hpp"
#include "base/text/markup.hpp"
#include "regression/page.hpp"

#include <algorithm>
#include <array>

namespace ritz::regression {
namespace {

std::string badge(Verdict verdict) {
    return fmt::format(R"(<span class="verdict {0}">{0}</span>)", word_for(verdict));
}

std::string section(const Outcome& outcome, std::size_t number) {
    std::string html = fmt::format("<h2 id=\"script{}\">{} {} <small>{:.2f} s</small></h2>\n", number,
                                   escaped_name(outcome.script->name), badge(outcome.verdict), outcome.seconds);
    if (!outcome.reason.empty()) html += fmt::format("<p class=\"reason\">{}</p>\n", escaped_name(outcome.reason));
    return html + html_results(outcome, true) + html_source(outcome.script->path, outcome.verdict == Verdict::failed);
}

} // namespace

std::string_view word_for(Verdict verdict) {
    constexpr std::array<std::string_view, 5> words{"ran", "matched", "recorded", "failed", "skipped"};
    return words[static_cast<std::size_t>(verdict)];
}

std::size_t count_of(Verdict verdict, const std::vector<Outcome>& outcomes) {
    return std::count_if(outcomes.begin(), outcomes.end(),
                         [&](const Outcome& outcome) { return outcome.verdict == verdict; });
}

std::string summary(const std::vector<Outcome>& outcomes) {
    std::string text = fmt::format("{} script{}:", outcomes.size(), outcomes.size() == 1 ? "" : "s");
    for (const Verdict verdict : {Verdict::matched, Verdict::recorded, Verdict::ran, Verdict::skipped})
        if (const std::size_t count = count_of(verdict, outcomes))
            text +=
                fmt::format(" {} {}{},", count, word_for(verdict), verdict == Verdict::ran ? " without a record" : "");
    return text + fmt::format(" {} failed", count_of(Verdict::failed, outcomes));
}

std::string junit_report(const std::string& title, const std::vector<Outcome>& outcomes) {
    std::string cases;
    double seconds = 0;
    for (const Outcome& outcome : outcomes) {
        seconds += outcome.seconds;
        cases += fmt::format("  <testcase classname=\"{}\" name=\"{}\" time=\"{:.3f}\">\n", escaped_name(title),
                             escaped_name(outcome.script->name), outcome.seconds);
        if (outcome.verdict == Verdict::failed)
            cases += fmt::format("    <failure message=\"{0}\">{0}</failure>\n", escaped_name(outcome.reason));
        if (outcome.verdict == Verdict::skipped)
            cases += fmt::format("    <skipped message=\"{}\"/>\n", escaped_name(outcome.reason));
        cases += fmt::format("    <system-out>{}</system-out>\n    <system-err>{}</system-err>\n  </testcase>\n",
                             escape_markup(outcome.output), escape_markup(outcome.errors));
    }
    return fmt::format(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
        "<testsuite name=\"{}\" tests=\"{}\" failures=\"{}\" errors=\"0\" time=\"{:.3f}\">\n{}</testsuite>\n",
        escaped_name(title), outcomes.size(), count_of(Verdict::failed, outcomes), seconds, cases);
}

std::string html_report(const std::string& title, const std::vector<Outcome>& outcomes) {
    std::string rows, sections;
    for (std::size_t i = 0; i < outcomes.size(); ++i) {
        const Outcome& outcome = outcomes[i];
        rows += fmt::format(
            "<tr><td>{}<td><a href=\"#script{}\">{}</a><td><small>{:.2f} s</small><td class=\"reason\">{}\n",
            badge(outcome.verdict), i, escaped_name(outcome.script->name), outcome.seconds,
            escaped_name(outcome.reason));
        sections += section(outcome, i);
    }
    return html_page(title, fmt::format("<p>{}</p>\n<table>\n{}</table>\n{}", summary(outcomes), rows, sections));
}

} // namespace ritz::regression
