#include "analysis/vocabulary.hpp"

#include <algorithm>
#include <fmt/core.h>

namespace ritz::analysis {

const std::map<std::string, HelpEntries, std::less<>>& vocabulary() {
    static const auto entries = [] {
        std::map<std::string, HelpEntries, std::less<>> by_name;
        for (const NameHelp& entry : language_reference()) by_name[entry.name].push_back(entry);
        return by_name;
    }();
    return entries;
}

HelpEntries built_in_help(std::string_view name) {
    const auto found = vocabulary().find(name);
    return found != vocabulary().end() ? found->second : HelpEntries();
}

bool is_built_in_type(std::string_view name) {
    const auto found = vocabulary().find(name);
    return found != vocabulary().end() && std::ranges::any_of(found->second, &NameHelp::starts_declaration);
}

HelpEntries option_help(std::string_view owner, const std::string& option) {
    HelpEntries meanings = built_in_help(option + "=");
    // The signature reads "hmin= of adaptmesh, mmg2d".
    std::erase_if(meanings, [listed = fmt::format(" {},", owner)](const NameHelp& meaning) {
        return (meaning.signature + ",").find(listed) == std::string::npos;
    });
    return meanings;
}

} // namespace ritz::analysis
