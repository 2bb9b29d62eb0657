#include "base/diagnostic.hpp"

#include "base/text/encoding.hpp"

#include <algorithm>
#include <cctype>

namespace ritz {
namespace {

/// Control characters in a script or in a value must not reach the terminal.
std::string printable(std::string_view text) {
    std::string shown(text);
    for (char& byte : shown)
        if (byte != '\n' && std::iscntrl(static_cast<unsigned char>(byte)) != 0) byte = ' ';
    return shown;
}

/// The line that holds `location`, cut around it if very long, and a line of marks under it.
std::string excerpt(Location location, const Sources& sources) {
    constexpr std::size_t reach = 160;
    const std::string_view text = sources.file(location.file).text;
    const std::size_t begin = location.begin;
    const std::size_t line_start = text.substr(0, begin).rfind('\n') + 1;
    const std::size_t first =
        std::min(begin, next_boundary(text, std::max(line_start, begin - std::min(begin, reach))));
    const std::size_t last = next_boundary(text, std::min(text.find('\n', begin), begin + reach));

    const auto width = [&](std::size_t from, std::size_t to) { return count_characters(text.substr(from, to - from)); };
    const std::size_t marked = width(begin, std::clamp<std::size_t>(location.end, begin, last));
    return fmt::format("{:5} | {}\n      | {}^{}\n", sources.position(location).line,
                       printable(text.substr(first, last - first)), std::string(width(first, begin), ' '),
                       std::string(std::max<std::size_t>(marked, 1) - 1, '~'));
}

std::string paragraph(Location location, std::string_view label, std::string_view message, const Sources& sources) {
    if (!location.known()) return fmt::format("ritz: {}: {}\n", label, printable(message));
    const auto [line, column] = sources.position(location);
    return fmt::format("{}:{}:{}: {}: {}\n{}", printable(sources.file(location.file).name), line, column, label,
                       printable(message), excerpt(location, sources));
}

/// Insertions, deletions, replacements and swaps of neighbours, ignoring case.
std::size_t edit_distance(std::string_view a, std::string_view b) {
    const auto same = [](unsigned char p, unsigned char q) { return std::tolower(p) == std::tolower(q); };
    std::vector<std::vector<std::size_t>> cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
    for (std::size_t i = 0; i <= a.size(); ++i) {
        for (std::size_t j = 0; j <= b.size(); ++j) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            const std::size_t replaced = cost[i - 1][j - 1] + (same(a[i - 1], b[j - 1]) ? 0 : 1);
            cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, replaced});
            if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) && same(a[i - 2], b[j - 1]))
                cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[a.size()][b.size()];
}

} // namespace

std::string render(const Diagnostic& diagnostic, const Sources& sources) {
    constexpr std::size_t most_macros_shown = 4;
    std::string text =
        paragraph(sources.outermost(diagnostic.location), diagnostic.severity == Severity::error ? "error" : "warning",
                  diagnostic.message, sources);

    std::vector<Location> inside_macros;
    for (Location at = diagnostic.location; at.expansion >= 0; at = sources.expansion(at.expansion).use)
        inside_macros.insert(inside_macros.begin(), at);
    inside_macros.resize(std::min(inside_macros.size(), most_macros_shown));
    for (const Location& at : inside_macros)
        text += paragraph(at, "note", fmt::format("in the macro `{}`", sources.expansion(at.expansion).macro), sources);

    for (const Note& note : diagnostic.notes)
        text += paragraph(sources.outermost(note.location), "note", note.message, sources);
    if (!diagnostic.help.empty()) text += fmt::format("help: {}\n", printable(diagnostic.help));
    return text;
}

std::string nearest_name(std::string_view name, const std::vector<std::string>& candidates) {
    constexpr std::size_t longest_name = 100;
    if (name.size() > longest_name) return {};
    std::string nearest;
    std::size_t bound = name.size() / 3 + 1;
    for (const std::string& candidate : candidates) {
        if (candidate == name || candidate.size() > longest_name) continue;
        if (const std::size_t distance = edit_distance(name, candidate); distance < bound) {
            bound = distance;
            nearest = candidate;
        }
    }
    return nearest;
}

} // namespace ritz
