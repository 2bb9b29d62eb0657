// The library's declarations, as text.
#include "api/ritz.hpp"
#include "builtins/standard_library.hpp"
#include "compile/catalogue.hpp"

#include <algorithm>

namespace ritz {

std::string version() {
    return RITZ_VERSION;
}

std::vector<NameHelp> language_reference() {
    std::vector<NameHelp> reference;
    for (const auto& entry : standard_library().catalogue().entries) {
        NameHelp& name = reference.emplace_back(
            NameHelp{std::string(entry.topic), entry.name, entry.name, {}, std::string(entry.help)});
        name.starts_declaration = entry.overload == nullptr;
        if (name.starts_declaration) continue;
        name.signature = entry.overload->signature();
        for (const Option& option : entry.overload->options)
            if (std::find(name.options.begin(), name.options.end(), option.name) == name.options.end())
                name.options.emplace_back(option.name);
    }
    return reference;
}

} // namespace ritz
