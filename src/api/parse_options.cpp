#include "api/parse_options.hpp"

#include "base/process/module.hpp"
#include "builtins/standard_library.hpp"
#include "compile/catalogue.hpp"

namespace ritz {

ParseOptions parse_options(const Settings& settings, const UnsavedFiles& unsaved) {
    ParseOptions options{standard_library().catalogue().type_words(), settings.include_folders, settings.definitions};
    options.is_built_in = [&catalogue = standard_library().catalogue()](std::string_view name) {
        return catalogue.value_named(name) != nullptr || !catalogue.functions_named(name).empty();
    };
    options.library_folder = find_installed("share/ritz/stdlib");
    options.include_folders.push_back(options.library_folder);
    options.unsaved_files = unsaved;
    return options;
}

} // namespace ritz
