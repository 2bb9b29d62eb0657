#include "regression/page.hpp"

#include "base/error.hpp"
#include "base/files/files.hpp"
#include "base/text/markup.hpp"
#include "syntax/highlight.hpp"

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
h3, h4 { font-size: 1em; margin: 0.8em 0 0.2em; }
.marks { overflow-x: auto; }
.marks th { text-align: left; vertical-align: bottom; }
.marks th, .marks td { padding: 0.2em 0.6em; border-bottom: 1px solid #d0d7de; }
.marks .reason { font-size: 0.9em; min-width: 20em; }
.earned, .lost { text-align: center; white-space: nowrap; }
.earned { background: #d9f5df; } .lost { background: #ffe0de; }
</style>
)";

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

std::string details(std::string_view title, std::string_view style, const std::string& content, bool open) {
    if (content.empty()) return {};
    return fmt::format("<details{}><summary>{}</summary><pre class=\"{}\">\n{}</pre></details>\n", open ? " open" : "",
                       title, style, content);
}

} // namespace

std::string escaped_name(const std::string& name) {
    return escape_markup(decode_text(name));
}

std::string html_page(const std::string& title, const std::string& body) {
    return fmt::format("{0}<title>{1}</title>\n<h1>{1}</h1>\n{2}</html>\n", page_head, escaped_name(title), body);
}

std::string html_results(const Outcome& outcome, bool open) {
    std::string html = "<div class=\"pictures\">\n";
    for (const std::string& picture : outcome.pictures)
        html += fmt::format("<img alt=\"A plot of the script\" src=\"data:image/png;base64,{}\">\n", base64(picture));
    html += "</div>\n";
    if (outcome.plot_count > outcome.pictures.size())
        html += fmt::format("<small>{} of {} plots</small>\n", outcome.pictures.size(), outcome.plot_count);
    return html + details("Output", "output", escape_markup(outcome.output), open) +
           details("Messages", "errors", escape_markup(outcome.errors), open);
}

std::string html_source(const std::string& path, bool open) {
    try {
        return details("Source", "source", highlighted(read_text(path)), open);
    } catch (const Error& error) {
        return details("Source", "source", escaped_name(error.what()), open);
    }
}

} // namespace ritz::regression
