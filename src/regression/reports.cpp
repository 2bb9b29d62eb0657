#include "regression/reports.hpp"

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/markup.hpp"
#include "syntax/highlight.hpp"

#include <algorithm>
#include <array>

namespace ritz::regression {
namespace {

constexpr std::string_view page_head = R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<style>
body { font: 15px/1.5 system-ui, sans-serif; color: #1f2328; max-width: 1100px; margin: 2em auto; padding: 0 1em; }
h1, h2, td, .reason { overflow-wrap: anywhere; }
h2 { font-size: 1.15em; border-top: 1px solid #d0d7de; margin-top: 2em; padding-top: 1em; }
a { color: #0a58ca; text-decoration: none; }
table { border-collapse: collapse; }
td { padding: 0.15em 1.2em 0.15em 0; vertical-align: top; }
td:nth-child(-n+3) { white-space: nowrap; }
small, summary { color: #59636e; font-weight: normal; }
summary { cursor: pointer; }
.verdict { font: 600 12px sans-serif; padding: 2px 8px; border-radius: 1em; background: #d9f5df; color: #116329; }
.failed { background: #ffe0de; }
.failed, .reason, .errors { color: #b3261e; }
.pictures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(450px, 100%), 1fr)); gap: 8px; }
img { width: 100%; border: 1px solid #d0d7de; box-sizing: border-box; }
pre { font: 13px/1.4 ui-monospace, monospace; background: #f6f8fa; margin: 0.3em 0 0.8em; padding: 0.8em;
      max-height: 30em; overflow: auto; tab-size: 4; }
.keyword { color: #8a1fa8; } .number { color: #0550ae; } .string { color: #a34a00; } .comment { color: #5c7260; }
</style>
)";

/// For what may hold a file's name, in any encoding.
std::string escaped_name(const std::string& name) {
    return escape_markup(decode_text(name));
}

std::string_view style_of(TokenClass token_class) {
    switch (token_class) {
    case TokenClass::keyword:
    case TokenClass::directive: return "keyword";
    case TokenClass::number: return "number";
    case TokenClass::string: return "string";
    case TokenClass::comment: return "comment";
    default: return {};
    }
}

std::string highlighted(std::string_view source) {
    std::string html;
    std::size_t done = 0;
    for (const auto& [token_class, begin, end] : classify_tokens(source)) {
        if (style_of(token_class).empty()) continue;
        html += fmt::format(R"({}<span class="{}">{}</span>)", escape_markup(source.substr(done, begin - done)),
                            style_of(token_class), escape_markup(source.substr(begin, end - begin)));
        done = end;
    }
    return html + escape_markup(source.substr(done));
}

std::string source_of(const Script& script) {
    try {
        return highlighted(read_text(script.path));
    } catch (const Error& error) {
        return escaped_name(error.what());
    }
}

std::string badge(Verdict verdict) {
    return fmt::format(R"(<span class="verdict {0}">{0}</span>)", word_for(verdict));
}

std::string section(const Outcome& outcome, std::size_t number) {
    std::string html = fmt::format("<h2 id=\"script{}\">{} {} <small>{:.2f} s</small></h2>\n", number,
                                   escaped_name(outcome.script->name), badge(outcome.verdict), outcome.seconds);
    if (!outcome.reason.empty()) html += fmt::format("<p class=\"reason\">{}</p>\n", escaped_name(outcome.reason));
    html += "<div class=\"pictures\">\n";
    for (const std::string& picture : outcome.pictures)
        html += fmt::format("<img alt=\"A plot of the script\" src=\"data:image/png;base64,{}\">\n", base64(picture));
    html += "</div>\n";
    if (outcome.plot_count > outcome.pictures.size())
        html += fmt::format("<small>{} of {} plots</small>\n", outcome.pictures.size(), outcome.plot_count);

    const auto add_text = [&](std::string_view title, std::string_view style, const std::string& content, bool open) {
        if (content.empty()) return;
        html += fmt::format("<details{}><summary>{}</summary><pre class=\"{}\">\n{}</pre></details>\n",
                            open ? " open" : "", title, style, content);
    };
    add_text("Output", "output", escape_markup(outcome.output), true);
    add_text("Messages", "errors", escape_markup(outcome.errors), true);
    add_text("Source", "source", source_of(*outcome.script), outcome.verdict == Verdict::failed);
    return html;
}

} // namespace

std::string_view word_for(Verdict verdict) {
    constexpr std::array<std::string_view, 4> words{"ran", "matched", "recorded", "failed"};
    return words[static_cast<std::size_t>(verdict)];
}

std::size_t count_of(Verdict verdict, const std::vector<Outcome>& outcomes) {
    return std::count_if(outcomes.begin(), outcomes.end(),
                         [&](const Outcome& outcome) { return outcome.verdict == verdict; });
}

std::string summary(const std::vector<Outcome>& outcomes) {
    std::string text = fmt::format("{} script{}:", outcomes.size(), outcomes.size() == 1 ? "" : "s");
    for (const Verdict verdict : {Verdict::matched, Verdict::recorded, Verdict::ran})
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
    return fmt::format("{0}<title>{1}</title>\n<h1>{1}</h1>\n<p>{2}</p>\n<table>\n{3}</table>\n{4}</html>\n", page_head,
                       escaped_name(title), summary(outcomes), rows, sections);
}

} // namespace ritz::regression
