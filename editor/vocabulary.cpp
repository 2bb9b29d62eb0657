#include "editor/vocabulary.hpp"

#include "syntax/highlight.hpp"

#include <fmt/core.h>

namespace ritz::editor {

Vocabulary::Vocabulary() {
    for (const NameHelp& entry : language_reference()) {
        entries_[entry.name].push_back(entry);
        // A type, or a word such as `varf`, has no signature but its name.
        if (entry.signature == entry.name) types_.insert(entry.name);
        if (entry.name.find_first_of("[<=", 1) == std::string::npos) words_.insert(entry.name);
        words_.insert(entry.options.begin(), entry.options.end());
    }
    for (const std::string_view word : reserved_words()) words_.emplace(word);
}

std::string Vocabulary::help(std::string_view name) const {
    const auto found = entries_.find(name);
    if (found == entries_.end()) return {};
    const std::vector<NameHelp>& entries = found->second;
    std::string text;
    for (auto entry = entries.begin(); entry != entries.end(); ++entry) {
        text += entry->signature + '\n';
        const auto next = entry + 1;
        if (next != entries.end() && next->help == entry->help && next->options == entry->options) continue;
        text += entry->help + '\n';
        std::string options;
        for (const std::string& option : entry->options) options += fmt::format(" {}=", option);
        text += options.empty() ? "\n" : fmt::format("Options:{}\n\n", options);
    }
    return text;
}

std::vector<std::string> Vocabulary::completions(std::string_view start, std::string_view script) const {
    std::set<std::string_view> names;
    for (auto word = words_.lower_bound(start); word != words_.end() && word->starts_with(start); ++word)
        names.insert(*word);
    for (const auto& [token_class, begin, end] : classify_tokens(script))
        if (const std::string_view name = script.substr(begin, end - begin);
            token_class == TokenClass::name && name.starts_with(start) && name != start)
            names.insert(name);
    return {names.begin(), names.end()};
}

} // namespace ritz::editor
