#include "cli/reference_page.hpp"

#include "api/ritz.hpp"
#include "base/diagnostic.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace ritz {
namespace {

/// Signatures that share their help stand together above it.
std::string describe(const std::vector<NameHelp>& entries) {
    std::string text;
    for (auto entry = entries.begin(); entry != entries.end(); ++entry) {
        text += fmt::format("    {}\n", entry->signature);
        const auto next = entry + 1;
        if (next != entries.end() && next->help == entry->help && next->options == entry->options) continue;
        text += fmt::format("\n{}\n", entry->help);
        if (!entry->options.empty()) text += fmt::format("Options: `{}`.\n", fmt::join(entry->options, "`, `"));
        text += '\n';
    }
    return text;
}

} // namespace

std::string describe_name(const std::string& name) {
    std::vector<NameHelp> found;
    std::vector<std::string> known;
    for (const NameHelp& entry : language_reference()) {
        if (entry.name == name || entry.name == "." + name || (entry.topic == "Options" && entry.name == name + "="))
            found.push_back(entry);
        known.push_back(entry.name);
    }
    if (!found.empty()) return describe(found);
    const std::string nearest = nearest_name(name, known);
    throw Error(fmt::format("the language has no name `{}`", name),
                nearest.empty() ? "`ritz --doc` lists them all" : fmt::format("did you mean `{}`?", nearest));
}

std::string reference_page() {
    std::vector<std::vector<NameHelp>> topics;
    for (const NameHelp& entry : language_reference()) {
        // The page explains each option once, and not under every name that takes it.
        if (entry.topic == "Options" && !entry.name.ends_with('=')) continue;
        const auto topic = std::find_if(topics.begin(), topics.end(),
                                        [&](const auto& entries) { return entries.front().topic == entry.topic; });
        (topic != topics.end() ? *topic : topics.emplace_back()).push_back(entry);
    }
    std::string page = "# Reference\n\n";
    for (std::vector<NameHelp>& entries : topics) {
        std::stable_sort(entries.begin(), entries.end(), [](const auto& a, const auto& b) { return a.name < b.name; });
        page += fmt::format("## {}\n\n{}", entries.front().topic, describe(entries));
    }
    return page;
}

} // namespace ritz
