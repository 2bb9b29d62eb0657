// The language's names, as the editor colours, completes and explains them.
#pragma once

#include "api/ritz.hpp"
#include "editor/panes/styles.hpp"

#include <map>
#include <set>

namespace ritz::editor {

class Vocabulary {
public:
    Vocabulary();

    bool is_type(std::string_view name) const { return types_.contains(name); }
    bool is_built_in(std::string_view name) const { return entries_.contains(name); }

    /// Every signature of a name, or of a member such as ".n", with its help. Empty for a name of the script's own.
    Help help(std::string_view name) const;
    /// The names of the language, of its options and of the script that start so, in order.
    std::vector<std::string> completions(std::string_view start, std::string_view script) const;

private:
    std::map<std::string, std::vector<NameHelp>, std::less<>> entries_;
    std::set<std::string, std::less<>> types_;
    std::set<std::string, std::less<>> words_;
};

} // namespace ritz::editor
