#include "editor/vocabulary.hpp"

#include "syntax/highlight.hpp"

namespace ritz::editor {

Vocabulary::Vocabulary() {
    for (const NameHelp& entry : language_reference()) {
        entries_[entry.name].push_back(entry);
        if (entry.starts_declaration) types_.insert(entry.name);
        if (entry.name.find_first_of("[<=", 1) == std::string::npos) words_.insert(entry.name);
        words_.insert(entry.options.begin(), entry.options.end());
    }
    for (const std::string_view word : reserved_words()) words_.emplace(word);
}

Help Vocabulary::help(std::string_view name) const {
    const auto found = entries_.find(name);
    if (found == entries_.end()) return {};
    const std::vector<NameHelp>& entries = found->second;
    Help help;
    for (auto entry = entries.begin(); entry != entries.end(); ++entry) {
        help.push_back({Style::type, entry->signature + '\n'});
        const auto next = entry + 1;
        if (next != entries.end() && next->help == entry->help && next->options == entry->options) continue;
        help.push_back({Style::plain, entry->help + '\n'});
        std::string options;
        for (const std::string& option : entry->options) options += option + "= ";
        help.push_back({Style::remark, options.empty() ? "\n" : options + "\n\n"});
    }
    return help;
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
