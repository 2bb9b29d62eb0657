// The library's declarations, its keywords and its options, as text.
#include "api/ritz.hpp"
#include "builtins/help/help.hpp"
#include "builtins/standard_library.hpp"
#include "compile/catalogue.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sstream>

namespace ritz {
namespace {

std::vector<std::string> words_of(std::string_view list) {
    std::istringstream text{std::string(list)};
    return {std::istream_iterator<std::string>(text), {}};
}

class OptionIndex {
public:
    OptionIndex() {
        for (const auto groups : {solver_option_help(), petsc_option_help(), mesh_option_help(), output_option_help()})
            for (const OptionGroup& group : groups)
                for (const std::string& owner :
                     group.owners.empty() ? std::vector<std::string>(1) : words_of(group.owners))
                    for (const OptionHelp& option : group.options)
                        for (std::string& name : words_of(option.names))
                            by_owner_[owner].emplace_back(std::move(name), option.help);
    }

    /// The options whose help names this owner, in their order.
    std::vector<std::string> options_of(const std::string& owner) const {
        std::vector<std::string> names;
        if (const auto found = by_owner_.find(owner); found != by_owner_.end())
            for (const auto& [name, help] : found->second) names.push_back(name);
        return names;
    }

    /// Empty if it has none.
    std::string help(const std::string& owner, const std::string& option) const {
        for (const std::string& key : {owner, std::string()})
            if (const auto found = by_owner_.find(key); found != by_owner_.end())
                for (const auto& [name, text] : found->second)
                    if (name == option) return std::string(text);
        return {};
    }

private:
    std::map<std::string, std::vector<std::pair<std::string, std::string_view>>> by_owner_;
};

NameHelp describe(const Library::Catalogue::Entry& entry, const OptionIndex& index) {
    NameHelp name{std::string(entry.topic), entry.name, entry.name, {}, std::string(entry.help)};
    name.starts_declaration = entry.overload == nullptr;
    if (entry.overload != nullptr) {
        name.signature = entry.overload->signature();
        for (const Option& option : entry.overload->options)
            if (std::ranges::count(name.options, option.name) == 0) name.options.emplace_back(option.name);
    } else if (standard_library().catalogue().keyword_declarers.contains(entry.name)) {
        name.options = index.options_of(entry.name);
    }
    return name;
}

std::vector<NameHelp> option_entries(const std::vector<NameHelp>& names, const OptionIndex& index) {
    std::map<std::string, std::vector<std::string>> lines_by_owner;
    std::map<std::pair<std::string, std::string>, std::set<std::string>> owners_by_meaning;
    for (const NameHelp& owner : names)
        for (const std::string& option : owner.options) {
            const std::string help = index.help(owner.name, option);
            if (!help.empty() && owners_by_meaning[{option + "=", help}].insert(owner.name).second)
                lines_by_owner[owner.name].push_back(fmt::format("- `{}=`: {}", option, help));
        }
    std::vector<NameHelp> entries;
    for (const auto& [owner, lines] : lines_by_owner)
        entries.push_back({"Options", owner, "options of " + owner, {}, fmt::format("{}", fmt::join(lines, "\n"))});
    for (const auto& [meaning, owners] : owners_by_meaning)
        entries.push_back({"Options",
                           meaning.first,
                           fmt::format("{} of {}", meaning.first, fmt::join(owners, ", ")),
                           {},
                           meaning.second});
    return entries;
}

} // namespace

std::string version() {
    return RITZ_VERSION;
}

std::vector<NameHelp> language_reference() {
    std::vector<NameHelp> reference;
    for (const auto& [name, usage, help] : keyword_help())
        reference.push_back({"Keywords", std::string(name), std::string(usage), {}, std::string(help)});
    const OptionIndex index;
    for (const auto& entry : standard_library().catalogue().entries) reference.push_back(describe(entry, index));
    std::ranges::move(option_entries(reference, index), std::back_inserter(reference));
    return reference;
}

} // namespace ritz
